// A handout, shown as its questions. The file stays the one truth: each answer is a stretch of it.

import { prose } from "#views/script/text.js";
import { type Item, itemsOf } from "../cards/items.ts";
import { Notebook, type Owner } from "../cards/notebook.ts";
import { action, download, element, field } from "../dom.ts";
import { Editor } from "../editor/editor.ts";
import type { Session } from "../engine/session.ts";
import type { Analysis, Completions } from "../engine/types.ts";
import { commentsOf, type Question, type Sheet, sheetOf, sign, studentOf, textOf } from "../work/questions.ts";
import { type File, stem } from "../work/work.ts";

interface Keeper extends Owner {
  readonly file: File;
  edit(text: string): void;
  complete(before: string, after: string): Promise<Completions>;
  showAsText(): void;
}

export class Handout {
  #sheet: Sheet = { head: "", questions: [] };
  #parts: { question: Question; editor: Editor; notebook: Notebook }[] = [];

  constructor(
    private pane: HTMLElement,
    private keeper: Keeper,
  ) {}

  close() {
    this.abandon();
    for (const { editor } of this.#parts.splice(0)) editor.view.destroy();
    this.pane.replaceChildren();
  }

  open() {
    this.close();
    this.#sheet = sheetOf(this.keeper.file.text);
    const [title] = commentsOf(this.#sheet.head).filter((line) => !line.startsWith("Exported by"));
    const student = field("Your name", studentOf(this.#sheet));
    student.addEventListener("input", () => {
      sign(this.#sheet, student.value);
      this.keeper.edit(textOf(this.#sheet));
    });
    const save = () => download(`${stem(this.keeper.file.name)}.stepl`, this.keeper.file.text);
    this.pane.replaceChildren(
      element("h2", "", title ?? this.keeper.work.title),
      element("label", "answer student", "Your name", student),
      ...this.#sheet.questions.map((question, index) => this.#section(question, index + 1)),
      element(
        "div",
        "toolbar",
        action("Save the file to hand in", save, "primary"),
        action("Edit it as text", () => this.keeper.showAsText()),
      ),
    );
  }

  #section(question: Question, number: number): HTMLElement {
    const comments = commentsOf(question.lead);
    const isTerm = (line: string) => line.startsWith("    ");
    const [, points = "", words] =
      /^(?:\((.*? points?)\) )?(.*)/.exec(comments.filter((line) => !isTerm(line)).join(" ")) ?? [];
    const term = comments.filter(isTerm).map((line) => line.slice(4));
    const strategy = /^:strategy (.*)/m.exec(question.lead)?.[1];
    const facts = element("span", "", [points, strategy && `under ${strategy}`].filter(Boolean).join(", "));
    const [box, replies] = [element("div", "writing"), element("div", "marks")];
    // An answer that has not been begun is not yet wrong.
    const key = `question - ${question.name}`;
    replies.hidden = !(key in this.keeper.work.progress);
    const begin = () => {
      this.keeper.work.progress[key] = { place: 0, lines: ["begun"] };
      [replies.hidden, check.hidden] = [false, true];
    };
    const check = Object.assign(action("Check", begin, "outlined"), { hidden: !replies.hidden });
    const editor = new Editor(box, question.answer, {
      label: `Answer to question ${number}`,
      onEdit: (text) => {
        question.answer = text;
        begin();
        this.keeper.edit(textOf(this.#sheet));
      },
      complete: (before, after) =>
        this.keeper.complete(textOf(this.#sheet).slice(0, this.#start(question)) + before, after),
    });
    this.#parts.push({ question, editor, notebook: new Notebook(replies, this.keeper) });
    const given = term.length > 0 ? [element("pre", "", element("code", "", term.join("\n")))] : [];
    return element(
      "section",
      "asking",
      element("h3", "", `${number}. ${question.name}`, facts),
      prose(words ?? ""),
      ...given,
      box,
      check,
      replies,
    );
  }

  /** Where a question's answer starts in the file. */
  #start(question: Question): number {
    const { head, questions } = this.#sheet;
    return textOf({ head, questions: questions.slice(0, questions.indexOf(question)) }).length + question.lead.length;
  }

  mark(analysis: Analysis) {
    for (const { question, editor, notebook } of this.#parts) {
      editor.mark(notebook.element.hidden ? { ...analysis, problems: [] } : analysis, this.#start(question));
    }
  }

  /** Runs the file, with the replies to each answer beneath it. */
  async check(base: Session, analysis: Analysis, isLatest: () => boolean) {
    const items = itemsOf(textOf(this.#sheet), analysis).map((item): Item => ({ ...item, kind: "statement" }));
    let [session, done]: [Session | null, number] = [base, 0];
    for (const { question, notebook } of this.#parts) {
      const start = this.#start(question);
      const within = (from: number, to: number): Item[] =>
        items.filter((item) => from <= item.start && item.start < to);
      if (!session || !isLatest()) return;
      const ready: Session = await session.branch();
      for (const { text } of within(done, start)) await ready.run(text);
      done = start + question.answer.length;
      if (!isLatest()) return;
      session = await notebook.update(ready, within(start, done));
    }
  }

  abandon() {
    for (const { notebook } of this.#parts) notebook.abandon();
  }
}
