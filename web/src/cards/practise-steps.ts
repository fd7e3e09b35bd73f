// Practice: click the next redex, type the next term, and have `:check` say what is wrong.

import { code, prose, sentence } from "#views/script/text.js";
import { rowAt, traceRow } from "#views/script/trace.js";
import { action, element, field } from "../dom.ts";
import { withSigns } from "../editor/signs.ts";
import { pickable } from "./picking.ts";
import { ending, fault, plain, replyView } from "./replies.ts";
import { command, expect, type Live, type Subject } from "./subject.ts";

export async function practiseSteps(subject: Subject): Promise<Live> {
  await subject.session.run(":set where off\n:set style context\n:set hints off");
  const opening = command("step", subject.text);
  const first = expect("position", await subject.session.reply(opening), opening).body;
  const exercise = new Exercise(subject, first, (await subject.session.describe()).strategy);
  const tools = [action("Start again", () => exercise.restart(), "control")];
  return { title: "Practice", content: exercise.element, tools, start: () => exercise.resume() };
}

class Exercise {
  readonly #rows = element("div", "walk");
  readonly #task = element("div", "task");
  readonly #feedback = Object.assign(element("div", "feedback"), { role: "status" });
  readonly element = element("div", "practice", this.#rows, this.#task, this.#feedback);
  /** The states that have been reached, and the successor that was taken from each, from 1. */
  #way: Position[];
  #turns: number[] = [];

  constructor(
    private subject: Subject,
    private first: Position,
    private strategy: string,
  ) {
    this.#way = [first];
  }

  get #now(): Position {
    return this.#way[this.#way.length - 1];
  }

  /** Each line of progress is the number of a successor, and the answer that was typed for it. */
  async resume() {
    for (const line of this.subject.progress.lines)
      if (!this.#now.end) await this.#take(Number.parseInt(line, 10) || 1);
    this.#askForRedex(false);
  }

  restart() {
    [this.#way, this.#turns, this.subject.progress.lines] = [[this.first], [], []];
    this.subject.keep(true);
    this.#askForRedex(true);
  }

  async #successor(number: number): Promise<Position> {
    const moves = [...this.#turns, number].map((turn) => `:choose ${turn}`);
    return expect("position", await this.subject.session.peek(":goto 0", ...moves)).body;
  }

  async #take(number: number) {
    this.#way.push(await this.#successor(number));
    this.#turns.push(number);
  }

  /** Draws the steps so far, with only this stretch of the last term marked. */
  #draw(redex?: Pair): HTMLElement {
    const rows = this.#way.map((position) => {
      const term = position === this.#now ? { ...position.state.term, redex: redex && [redex] } : position.state.term;
      const state = { ...position.state, term: { ...term, result: undefined }, notes: [] };
      return traceRow({ ...rowAt(position), state }, null);
    });
    rows[rows.length - 1].classList.add("current");
    this.#rows.replaceChildren(...rows);
    this.#feedback.replaceChildren();
    return rows[rows.length - 1].querySelector<HTMLElement>(".body > code") ?? this.#rows;
  }

  #askForRedex(takesFocus: boolean) {
    const { state, choices, redexes, end } = this.#now;
    const term = this.#draw();
    if (end) {
      this.#task.replaceChildren();
      this.#feedback.replaceChildren(element("p", "good", "✓ That was the last step."), ending(end));
      return;
    }
    const marked = (doc: Doc | null) => (doc?.text === state.term.text ? (doc.redex ?? []) : []);
    const right = choices.length > 0 ? choices.map(({ before }) => marked(before).at(0)) : [marked(state.term).at(0)];
    // Where the rules mark no redex, there is only the next term to ask for.
    if (right.includes(undefined)) return this.#askForTerm(undefined, takesFocus);
    const all = new Map([...(right as Pair[]), ...marked(redexes)].map((range) => [String(range), range]));
    const ranges = [...all.values()].sort((a, b) => a[0] - b[0] || b[1] - a[1]);
    const pick = (index: number) => {
      if (right.some((range) => String(range) === String(ranges[index]))) return this.#askForTerm(ranges[index], true);
      const why =
        index < 0
          ? "No rule rewrites that part as it stands."
          : `That is a redex, but \`${this.strategy}\` does not take it yet.`;
      this.#say(prose(why));
    };
    const picker = pickable(term, ranges, pick);
    const keys = ranges.map(([start, end], index) => {
      const key = action("", () => pick(index), "chip");
      key.append(code(plain(state.term.text.slice(start, Math.min(end, start + 60)))));
      picker.link(key, index);
      return key;
    });
    const list = element("details", "", element("summary", "", "Choose from a list"), element("div", "chips", ...keys));
    this.#task.replaceChildren(element("p", "question", "Click the redex that is rewritten next."), list);
    if (takesFocus) list.querySelector("summary")?.focus();
  }

  #askForTerm(redex: Pair | undefined, takesFocus: boolean) {
    const { state, choices } = this.#now;
    this.#draw(redex);
    const chosen = Math.max(
      0,
      choices.findIndex(({ before }) => redex && String(before.redex?.[0]) === String(redex)),
    );
    const input = withSigns(field("The next term", state.term.text, () => this.#check(input.value)));
    const reveal = async () => {
      input.value = (await this.#successor(chosen + 1)).state.term.text;
      input.focus();
    };
    const buttons = [action("Check", () => this.#check(input.value), "primary"), action("Show me", reveal)];
    const question = redex ? "Yes. Now rewrite it, to give the whole next term." : "Edit this into the next term.";
    this.#task.replaceChildren(element("p", "question", question), element("div", "answer", input, ...buttons));
    if (takesFocus) input.focus();
    if (takesFocus && redex) input.setSelectionRange(...redex);
  }

  async #check(answer: string) {
    const { text, session, progress, keep } = this.subject;
    const now = this.#now;
    const earlier = [text, ...progress.lines.map((line) => line.replace(/^\d+ /, ""))];
    const chain = (...terms: string[]) => command("check", `${terms.join("\n--> ")}\n...`);
    const claim = chain(...earlier, answer);
    const reply = await session.peek(claim);
    if (now !== this.#now) return;
    if (reply.kind === "error") return this.#say(fault(reply.body, claim));
    if (reply.kind !== "answer") return this.#say(replyView(reply).content);
    if (!reply.body.holds) return this.#say(sentence(reply.body.reason ?? reply.body.summary));
    // Any successor holds, so the one that was written is the one to go on from.
    const alike = now.choices.map(({ after }) => command("check", `${after.text}\n=== ${answer}\n...`));
    const number =
      Math.max(
        0,
        (await session.look(...alike)).replies.findIndex((verdict) => !verdict.failed),
      ) + 1;
    if (now !== this.#now) return;
    await this.#take(number);
    progress.lines = [...progress.lines, `${number} ${answer}`];
    keep(true);
    this.#askForRedex(true);
  }

  #say(mistake: HTMLElement) {
    this.#feedback.replaceChildren(element("div", "mistake", mistake));
  }
}
