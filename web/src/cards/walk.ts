// A run that is open in a session, and the rows of the steps that have been reached.

import { code, counted } from "#views/script/text.js";
import { rowAt, traceRow } from "#views/script/trace.js";
import { legend } from "#views/script/widgets.js";
import { button, element } from "../dom.ts";
import type { Session } from "../engine/session.ts";
import { pickable } from "./picking.ts";
import { ending } from "./replies.ts";
import { expect } from "./subject.ts";

/** How many earlier steps stay in sight, however long the run; and how many later ones a switch shows. */
const [BEHIND, AHEAD] = [40, 200];
/** How far a run is followed unasked, to learn its length. */
const PROBE = [":set seconds 0.2", ":goto 5000", ":set seconds off"];

export function isFinal({ end }: Position): boolean {
  return end !== null && ["value", "stuck", "raised"].includes(end.outcome);
}

export class Walk {
  readonly element = element("div", "walk");
  /** The last step that is known, and whether the run ends there. */
  last = 0;
  hasEnded = false;
  showsAll = false;
  /** Whether the term has had several successors, so that its length depends on the reader. */
  hasForked = false;
  onJump: (step: number) => void = () => {};
  onChoose: (step: number, number: number) => void = () => {};
  #rows = new Map<number, { position: Position; row: HTMLElement }>();
  #unpick = () => {};

  private constructor(private session: Session) {}

  /** `choices` are those of `onChoose`, each as "step number". */
  static async open(session: Session, opening: string, choices: string[] = []): Promise<Walk> {
    const walk = new Walk(session);
    walk.hasForked = expect("position", await session.reply(opening), opening).body.choices.length > 0;
    await session.run(":set limit 1000000");
    for (const [step, number] of choices
      .filter((choice) => /^\d+ \d+$/.test(choice))
      .map((choice) => choice.split(" ").map(Number)))
      await walk.choose(step, number);
    if (!walk.hasForked) {
      const [, probed] = (await session.look(...PROBE)).replies;
      if (probed?.kind === "position" && isFinal(probed.body)) walk.#learn(probed.body);
    }
    return walk;
  }

  async choose(step: number, number: number) {
    await this.session.run(`:goto ${step}\n:choose ${number}`);
    for (const known of [...this.#rows.keys()]) if (known >= step) this.#rows.delete(known);
    [this.last, this.hasEnded, this.hasForked] = [step + 1, false, true];
  }

  /** Shows the run up to a step, or as near to it as it goes, and gives the step and its row. */
  async show(wanted: number): Promise<{ step: number; row: HTMLElement }> {
    const reached = await this.#reach(wanted);
    const { step } = reached;
    const [first, last] = [Math.max(0, step - BEHIND), this.showsAll ? (await this.#reach(step + AHEAD)).step : step];
    const steps = Array.from({ length: last - first + 1 }, (_, index) => first + index);
    const missing = steps.filter((step) => !this.#rows.has(step));
    const { replies } = missing.length
      ? await this.session.look(...missing.map((step) => `:goto ${step}`))
      : { replies: [] };
    for (const reply of replies) this.#add(expect("position", reply).body);
    for (const known of [...this.#rows.keys()]) if (known < first || known > last) this.#rows.delete(known);
    const shown = steps.flatMap((step) => this.#rows.get(step) ?? []);
    for (const { position, row } of shown) row.classList.toggle("current", position.step === step);
    const row = this.#rows.get(step)?.row ?? this.element;
    const end = (last === step ? reached : shown.at(-1)?.position)?.end;
    const earlier = button("more", `⋮ ${counted(first, "earlier step")}`, "Go back to them", () =>
      this.onJump(first - 1),
    );
    const names = new Map(shown.flatMap(({ position }) => position.legend.map((entry) => [entry[0].text, entry])));
    const hadFocus = this.element.matches(":focus-within");
    this.element.replaceChildren(
      ...(first > 0 ? [earlier] : []),
      ...shown.map(({ row }) => row),
      ...this.#offer(reached, row),
      ...(end ? [ending(end)] : []),
      ...legend([...names.values()]),
    );
    if (hadFocus)
      (this.element.querySelector<HTMLElement>(".choice") ?? this.element.closest<HTMLElement>(".view"))?.focus({
        preventScroll: true,
      });
    return { step, row };
  }

  async #reach(wanted: number): Promise<Position> {
    const step = this.hasEnded ? Math.min(wanted, this.last) : wanted;
    const known = this.#rows.get(step)?.position;
    if (known) return known;
    const moves = step === Infinity ? [`:goto ${this.last}`, ":continue"] : [`:goto ${step}`];
    const position = expect("position", await this.session.peek(...moves)).body;
    this.#learn(position);
    return position;
  }

  #learn(position: Position) {
    this.last = Math.max(this.last, position.step);
    this.hasEnded ||= isFinal(position);
    this.hasForked ||= position.choices.length > 0;
  }

  #add(position: Position) {
    const row = traceRow(rowAt(position), async () => {
      const why = await this.session.peek(`:goto ${position.step}`, ":why");
      return why.kind === "derivation" ? why.body : null;
    });
    row.firstChild?.addEventListener("click", ({ target }) => {
      if (!row.matches(".current") && !(target as Element).closest("button")) this.onJump(position.step);
    });
    this.#rows.set(position.step, { position, row });
  }

  /** Lets each successor be taken, by its redex in the term or by its line beneath. */
  #offer({ step, state, choices }: Position, row: HTMLElement): HTMLElement[] {
    this.#unpick();
    const term = row.querySelector<HTMLElement>(".body > code");
    if (choices.length === 0 || !term || this.showsAll) return [];
    const ranges = choices.map(({ before }) => (before.text === state.term.text ? before.redex?.[0] : undefined));
    const picker = pickable(term, ranges, (index) => index >= 0 && this.onChoose(step, index + 1));
    this.#unpick = picker.remove;
    const lines = choices.map(({ rule, after }, index) => {
      const line = button("row choice", element("span", "sign", "→"), "Take this step", () =>
        this.onChoose(step, index + 1),
      );
      line.append(element("span", "body", code(after)), element("span", "rule", rule));
      picker.link(line, index);
      return line;
    });
    return [
      element(
        "div",
        "choices",
        element(
          "p",
          "note",
          `${counted(lines.length, "way")} to go on. Click one${ranges.some(Boolean) ? ", or its redex" : ""}.`,
        ),
        ...lines,
      ),
    ];
  }
}
