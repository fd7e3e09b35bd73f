// A `.rules` or `.dops` file, typeset as it is typed.

import { prose } from "#views/script/text.js";
import { mount } from "#views/script/views.js";
import { fault, replyView } from "../cards/replies.ts";
import { action, element } from "../dom.ts";
import type { Session } from "../engine/session.ts";
import { type File, stem } from "../work/work.ts";

export interface Owner {
  use(strategy: string): void;
  offerExport(session: () => Promise<Session>): void;
}

export class SystemPane {
  readonly #tools = element("div", "toolbar");
  readonly #verdict = Object.assign(element("div", "verdicts"), { role: "status" });
  readonly #book = element("div", "book");
  #name = "";
  #turn = 0;

  constructor(
    pane: HTMLElement,
    private owner: Owner,
  ) {
    pane.append(this.#tools, this.#verdict, this.#book);
  }

  /** While the file has an error, the last rules that were right stay in sight. */
  async update(session: Session, { name, text }: File) {
    const turn = ++this.#turn;
    const loaded = await session.reply(`:load "${name}"`);
    const rules = loaded.failed ? null : await session.reply(`:strategy ${stem(name)}\n:rules`);
    if (turn !== this.#turn) return;
    if (name !== this.#name) this.#book.replaceChildren();
    this.#name = name;
    this.#book.classList.toggle("stale", rules === null);
    const faults = loaded.kind === "error" ? [loaded.body, ...loaded.body.others] : [];
    this.#verdict.replaceChildren(
      ...faults.map((error) => fault(error, text, name)),
      ...loaded.warnings.map((warning) => element("div", "warning", prose(warning))),
    );
    const tools = [
      action("Test the properties", () => this.#test(session, turn), "primary"),
      action("Run the program with these rules", () => this.owner.use(stem(name)), "outlined"),
      action("Download the figure", () => this.owner.offerExport(() => session.peek(":rules").then(() => session))),
    ];
    tools[0].hidden = !/\.rules$/i.test(name);
    for (const tool of tools) tool.disabled = rules === null;
    this.#tools.replaceChildren(...tools);
    if (rules === null) return;
    const view = replyView(rules);
    this.#book.replaceChildren(element("h2", "", view.title));
    mount(view, this.#book);
  }

  async #test(session: Session, turn: number) {
    this.#verdict.replaceChildren(element("p", "note", "Looking for counterexamples…"));
    const view = await session
      .peek(":test")
      .then(replyView, (halt) => ({ title: "", content: element("p", "halted", halt.message) }));
    if (turn !== this.#turn) return;
    this.#verdict.replaceChildren();
    mount(view, this.#verdict);
  }
}
