// Practice: pick a rule for a goal, and fill in what it leaves open.

import { code, counted, sentence } from "#views/script/text.js";
import { inference, shrinkToFit } from "#views/script/tree.js";
import { figure } from "#views/script/views.js";
import { scrollable } from "#views/script/widgets.js";
import { action, download, element, field } from "../dom.ts";
import { withSigns } from "../editor/signs.ts";
import { findingOf, Goal } from "./goal.ts";
import { command, expect, type Live, type Subject } from "./subject.ts";

/** One thing that was done to a node, which is known by its place in pre-order. */
type Move = { node: number; rule?: string; answers?: string[] };

export async function practiseTree(subject: Subject, judgment: string): Promise<Live> {
  const { text, session } = subject;
  await session.run(":set hints off");
  const opening = command("explore", judgment + text);
  const [root] = expect("derivation", await session.peek(opening), opening).body.nodes;
  const typing = judgment ? await session.peek(":rules typing") : null;
  const book = expect("rules", typing?.kind === "rules" ? typing : await session.peek(":rules")).body;
  const builder = new Builder(
    subject,
    root.judgment,
    book.sections.flatMap((section) => section.rules),
  );
  const tools = [
    action("Undo", () => builder.redo(subject.progress.lines.slice(0, -1)), "control"),
    action("Start again", () => builder.redo([]), "control"),
  ];
  return { title: "Practice", content: builder.element, tools, start: () => builder.replay() };
}

class Builder {
  readonly #tree = scrollable(element("div", "tree"));
  readonly #task = element("div", "task");
  readonly #feedback = Object.assign(element("div", "feedback"), { role: "status" });
  readonly element = element("div", "practice", this.#tree, this.#feedback, this.#task);
  #root: Goal;
  /** Moves are made one after another, however quickly they are asked for. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(
    private subject: Subject,
    private question: Doc,
    private rules: Inference[],
  ) {
    this.#root = new Goal(question, null);
  }

  async replay() {
    this.#root = new Goal(this.question, null);
    for (const line of this.subject.progress.lines) await this.#make(moveOf(line));
    this.#select(this.#root.next, false);
  }

  redo(lines: string[]) {
    this.subject.progress.lines = lines;
    this.subject.keep(true);
    return this.replay();
  }

  /** Gives the reason if the move is refused, and the tree is then as it was. */
  async #make({ node, rule, answers }: Move): Promise<Doc | null> {
    const goal = this.#root.all.at(node);
    if (!goal) return null;
    const before = { rule: goal.rule, premises: goal.premises, answers: goal.answers };
    const siblings = goal.parent?.premises.slice();
    if (rule) Object.assign(goal, { rule, premises: [] });
    if (answers?.length === goal.answers.length) {
      goal.answers = answers;
      goal.dropLaterPremises();
    }
    await goal.review(this.subject.session);
    // If a node is right and its parent then fails, it is the parent's rule that must change.
    const fault = goal.fault ?? (rule || goal.isRight ? null : (goal.parent?.fault ?? null));
    if (!fault) return null;
    Object.assign(goal, before);
    if (goal.parent && siblings) goal.parent.premises = siblings;
    await goal.review(this.subject.session);
    return fault;
  }

  #try(goal: Goal, change: Omit<Move, "node">) {
    const attempt = async () => {
      const move = { node: this.#root.all.indexOf(goal), ...change };
      if (move.node < 0) return;
      const fault = await this.#make(move);
      if (fault) return this.#say(fault);
      this.subject.progress.lines = [...this.subject.progress.lines, JSON.stringify(move)];
      this.subject.keep(true);
      this.#select(this.#root.next, true);
    };
    this.#turn = this.#turn.then(attempt, attempt);
  }

  #select(goal: Goal | null, takesFocus: boolean) {
    this.#tree.replaceChildren(this.#proof(this.#root, goal));
    shrinkToFit(this.#tree);
    this.#feedback.replaceChildren();
    if (goal?.fault) this.#say(goal.fault);
    if (goal) {
      const needsRule = goal.rule === null || goal.isRight || goal.fault !== null || goal.next !== goal;
      this.#task.replaceChildren(...this.#blanks(goal, needsRule), ...(needsRule ? this.#palette(goal) : []));
    } else {
      const size = counted(this.#root.all.length, "node");
      this.#feedback.replaceChildren(element("p", "good", `✓ The derivation is complete: ${size}, all right.`));
      this.#task.replaceChildren(
        action("Download it as text", () => download("tree.drv", `${this.#root.written()}\n`)),
      );
    }
    if (takesFocus)
      this.#task
        .querySelector<HTMLElement>(goal?.rule ? "input, button" : "button.chip, button")
        ?.focus({ preventScroll: true });
  }

  #proof(goal: Goal, selected: Goal | null): HTMLElement {
    const judgment = action("", () => this.#select(goal, true), "judgment");
    judgment.append(code(goal.judgment));
    const name = goal.rule ?? "?";
    const node = element("div", "node", judgment, element("span", "rule", name));
    node.classList.toggle("open", !goal.isRight);
    node.classList.toggle("selected", goal === selected);
    return inference(
      goal.premises.map((premise) => this.#proof(premise, selected)),
      node,
      name,
    );
  }

  /** The judgment with a field for each blank. Before a rule is picked, filling them is optional. */
  #blanks(goal: Goal, isOptional: boolean): HTMLElement[] {
    if (goal.answers.length === 0) return [];
    const check = (): void => this.#try(goal, { answers: fields.map((input) => input.value.trim()) });
    const fields = goal.answers.map((answer, index) => withSigns(field(`Blank ${index + 1}`, answer, check)));
    const line = goal.pieces.flatMap((piece, index) => [code(piece), ...fields.slice(index, index + 1)]);
    const answer = element("div", "answer blanks", element("div", "", ...line), action("Check", check, "primary"));
    if (isOptional) return [element("details", "", element("summary", "", "Fill in the ? first"), answer)];
    const hint = async () => {
      const { session } = this.subject;
      const claim = goal.claim(goal.rule ?? "", goal.premises);
      const { replies } = await session.look(":set hints on", claim, ":set hints off");
      const { reason } = findingOf(replies[1]);
      if (reason) this.#say(reason);
    };
    answer.append(action("Hint", hint));
    const rule = this.rules.filter(({ name }) => name === goal.rule).map(figure);
    return [element("p", "question", "Fill in what the rule gives."), answer, element("div", "rules preview", ...rule)];
  }

  #palette(goal: Goal): HTMLElement[] {
    const preview = element("div", "rules preview");
    // The lines of a grammar have no name.
    const names = [...new Set(this.rules.map(({ name }) => name))].filter(Boolean);
    const chips = names.map((name) => {
      const chip = action(name, () => this.#try(goal, { rule: name }), "chip rule");
      const show = () => preview.replaceChildren(...this.rules.filter((rule) => rule.name === name).map(figure));
      for (const event of ["pointerenter", "focus"]) chip.addEventListener(event, show);
      return chip;
    });
    const narrow = async () => {
      const { replies } = await this.subject.session.look(...names.map((name) => goal.claim(name, [])));
      for (const [index, { reason, missing }] of replies.map(findingOf).entries())
        chips[index].hidden = !!reason && !missing;
    };
    const question = element("p", "question", "Which rule concludes the marked goal? ", action("Hint", narrow));
    return [question, element("div", "chips", ...chips), preview];
  }

  #say(reason: Doc) {
    this.#feedback.replaceChildren(element("div", "mistake", sentence(reason)));
  }
}

/** A line may come from a link, and hold anything. */
function moveOf(line: string): Move {
  try {
    const { node, rule, answers } = JSON.parse(line);
    return { node: Number(node), rule: rule && String(rule), answers: answers?.map(String) };
  } catch {
    return { node: 0 };
  }
}
