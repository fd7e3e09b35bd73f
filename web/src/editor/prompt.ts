// The prompt: Enter runs an entry once it is whole, and the arrows bring back earlier ones.

import { closeCompletion } from "@codemirror/autocomplete";
import { keymap, placeholder } from "@codemirror/view";
import type { Session } from "../engine/session.ts";
import { Editor } from "./editor.ts";

export interface Listener {
  /** A session that is never busy, and the text whose names an entry may use. */
  context(): Promise<{ session: Session; earlier: string }>;
  run(entry: string): void;
}

export class Prompt {
  readonly editor: Editor;
  #history: string[] = [];
  /** The entry that is shown. The last is the one being written. */
  #place = 0;
  #draft = "";
  #entering = Promise.resolve();

  constructor(
    parent: Element,
    private listener: Listener,
  ) {
    const keys = keymap.of([
      { key: "Enter", run: () => this.#enter() },
      { key: "ArrowUp", run: () => this.#recall(-1) },
      { key: "ArrowDown", run: () => this.#recall(1) },
    ]);
    this.editor = new Editor(parent, "", {
      label: "Prompt",
      extensions: [keys, placeholder("Try an expression, or :help")],
      onEdit: (text) => this.#colour(text).catch(() => {}),
      complete: async (before, after) => {
        const { session, earlier } = await listener.context();
        return session.complete("", `${earlier}\n${before}`, after);
      },
    });
  }

  set history(entries: string[]) {
    this.#history = entries.filter((entry) => entry.trim());
    this.#place = this.#history.length;
  }

  async #colour(text: string) {
    const { session } = await this.listener.context();
    const { tokens } = await session.analyse("", text);
    if (text === this.editor.text) this.editor.mark({ tokens, problems: [] });
  }

  /** The line is taken at once, so that what is typed ahead starts the next. If it is not whole, it comes back. */
  #enter(): boolean {
    const line = this.editor.text;
    closeCompletion(this.editor.view);
    this.editor.text = "";
    this.#entering = this.#entering.then(async () => {
      const { session } = await this.listener.context();
      if (/\n\s*$/.test(line) || (await session.isComplete(line).catch(() => true))) {
        this.history = [...this.#history, line.trim()];
        this.listener.run(line.trim());
      } else {
        this.editor.text = `${line}\n  ${this.editor.text}`;
      }
    });
    return true;
  }

  #recall(by: number): boolean {
    const { doc, selection } = this.editor.view.state;
    const isAtEdge = doc.lineAt(selection.main.head).number === (by < 0 ? 1 : doc.lines);
    const place = this.#place + by;
    if (!isAtEdge || place < 0 || place > this.#history.length) return false;
    if (this.#place === this.#history.length) this.#draft = this.editor.text;
    this.#place = place;
    this.editor.text = this.#history[place] ?? this.#draft;
    return true;
  }
}
