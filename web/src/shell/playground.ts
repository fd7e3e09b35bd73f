// Ties the work to what shows it: whenever it changes, it is kept, analysed and run.

import type { EditorState } from "@codemirror/state";
import { lineNumbers, placeholder } from "@codemirror/view";
import { forgetPlaces, type Item, isView, itemsOf } from "../cards/items.ts";
import { Notebook } from "../cards/notebook.ts";
import { element, find, notify } from "../dom.ts";
import { Editor } from "../editor/editor.ts";
import { Prompt } from "../editor/prompt.ts";
import { Engine, Halted } from "../engine/engine.ts";
import type { Session } from "../engine/session.ts";
import type { Analysis } from "../engine/types.ts";
import { isHandout } from "../work/questions.ts";
import { type Kept, save } from "../work/store.ts";
import { type File, isHomework, isSystem, type Work } from "../work/work.ts";
import { watchActivity } from "./activity.ts";
import { Bases } from "./bases.ts";
import { Handout } from "./handout.ts";
import { fillLanguageMenus, fillViewMenu } from "./menus.ts";
import { offerExport } from "./sharing.ts";
import { SystemPane } from "./system.ts";
import { drawTabs } from "./tabs.ts";

/** How long typing must pause before the text is coloured, and before it is run. */
const [COLOUR_MS, RUN_MS] = [30, 250];
/** How long a run is waited for once its text has changed, before it is ended. */
const WORTH_WAITING_MS = 200;

const SAVING = {
  saved: "Saved in this browser",
  copied: "Saved as a copy",
  full: "Not saved: the browser's storage is full",
  blocked: "Not saved: the browser's storage is blocked",
};

export class Playground {
  readonly editor: Editor;
  readonly notebook = new Notebook(find("#replies"), this);
  /** One worker runs, and the other only reads, so that typing never waits for a run. */
  readonly #runner: Bases;
  readonly #reader: Bases;
  readonly #prompt: Prompt;
  readonly #system = new SystemPane(find("#system"), this);
  readonly #handout = new Handout(find("#handout"), this);
  /** So that each tab keeps its own undoing. */
  readonly #states = new WeakMap<File, EditorState>();
  #shown: File | null = null;
  #timers: ReturnType<typeof setTimeout>[] = [];
  #turn = 0;
  #running: Promise<unknown> = Promise.resolve();
  /** Whether there are edits that nothing holds but this page. */
  isAtRisk = false;

  constructor(
    module: Promise<WebAssembly.Module>,
    private kept: Kept,
    /** Present in a page that shows one view alone, and keeps nothing. */
    private embed?: number | "first",
  ) {
    [this.#runner, this.#reader] = [new Bases(new Engine(module)), new Bases(new Engine(module))];
    watchActivity(this.#runner.engine);
    this.editor = new Editor(find("#editor"), "", {
      label: "Program",
      extensions: [lineNumbers(), placeholder("Type an expression, such as (\\x. x + 1) 2")],
      onEdit: (text) => this.edit(text),
      complete: (before, after) => this.complete(before, after),
    });
    this.#prompt = new Prompt(find("#prompt"), {
      context: async () => ({
        session: await this.reading(),
        earlier: [this.file.text, ...this.work.entries].join("\n"),
      }),
      run: (entry) => this.#enter(entry),
    });
    this.open(kept);
    // Both workers start at once.
    this.#runner.engine.task(async () => {}).catch(() => {});
  }

  get work(): Work {
    return this.kept.work;
  }

  get file(): File {
    return this.work.files[this.work.tab];
  }

  /** A session that is never busy for long. */
  async reading(): Promise<Session> {
    return (await this.#reader.for(this.work)).session;
  }

  async complete(before: string, after: string) {
    return (await this.reading()).complete(this.file.name, before, after);
  }

  open(kept: Kept) {
    this.kept = kept;
    this.#prompt.history = this.work.entries;
    this.isAtRisk = false;
    this.notebook.element.replaceChildren();
    find<HTMLInputElement>("#title").value = this.work.title;
    find("#saving").textContent = kept.id === null ? "" : SAVING.saved;
    find("#note").replaceChildren(...(this.work.note ? [element("p", "", this.work.note)] : []));
    this.refile(false);
  }

  refile(isEdit: boolean) {
    if (this.#shown) this.#states.set(this.#shown, this.editor.view.state);
    this.#shown = this.file;
    const state = this.#states.get(this.file);
    this.editor.view.setState(state?.doc.toString() === this.file.text ? state : this.editor.stateOf(this.file.text));
    const mode = isSystem(this.file)
      ? "system"
      : isHandout(this.file.text) && this.embed === undefined
        ? "handout"
        : "replies";
    this.#showAs(mode);
    drawTabs(find("#tabs"), this);
    find("#page").scrollTop = 0;
    this.change({}, isEdit);
  }

  showAsText() {
    this.editor.view.setState(this.editor.stateOf(this.file.text));
    this.#showAs("replies");
    this.change({}, false);
  }

  #showAs(mode: "replies" | "system" | "handout") {
    document.body.dataset.mode = mode;
    for (const pane of ["replies", "system", "handout"]) find(`#${pane}`).hidden = pane !== mode;
    if (mode === "handout") this.#handout.open();
    else this.#handout.close();
  }

  /** Changes what the menus say, and runs all again. */
  change(choices: Partial<Work>, isEdit = this.kept.id !== null) {
    Object.assign(this.work, choices);
    fillViewMenu(this.work);
    this.keep(isEdit);
    this.notebook.reset();
    this.run();
  }

  changeRivals(rivals: string[]) {
    this.change({ rivals });
  }

  use(strategy: string) {
    const script = this.work.files.findIndex((file) => !isSystem(file));
    Object.assign(this.work, { strategy, tab: Math.max(0, script) });
    this.refile(true);
  }

  offerExport(session: () => Promise<Session>, item?: number) {
    offerExport(session, this.work, item);
  }

  keep(isEdit: boolean) {
    if (this.embed !== undefined) return;
    document.title = `${this.work.title} · stepl`;
    const outcome = save(this.kept, isEdit);
    if (outcome === "untouched") return;
    const wasAtRisk = this.isAtRisk;
    this.isAtRisk = outcome === "full" || outcome === "blocked";
    find("#saving").textContent = SAVING[outcome];
    find("#saving").classList.toggle("failed", this.isAtRisk);
    if (this.isAtRisk && !wasAtRisk) notify(`${SAVING[outcome]}. Use Download or Share to keep your work.`);
    if (outcome === "copied")
      notify("Another tab has changed this work, so this tab goes on in a copy. Both are under Examples.");
  }

  edit(text: string) {
    this.file.text = text;
    this.keep(true);
    document.body.ariaBusy = "true";
    this.#timers.forEach(clearTimeout);
    this.#timers = [setTimeout(() => this.#analyse().catch(() => {}), COLOUR_MS), setTimeout(() => this.run(), RUN_MS)];
  }

  #enter(entry: string) {
    const isMoving = /^(:(step|explore|reduce|next|back|goto|choose)\b|$)/.test(this.work.entries.at(-1) ?? ":");
    if (entry === "" && !isMoving) return;
    this.work.entries.push(entry);
    this.keep(true);
    this.run(true);
  }

  clearEntries() {
    this.work.entries = [];
    this.keep(true);
    this.run();
  }

  async #analyse(): Promise<Analysis> {
    const [file, { name, text }] = [this.file, this.file];
    const unread = { items: [], tokens: [], problems: [], isCut: true };
    // The menus, not the ending, say how a script is read.
    const analysis = await (await this.reading()).analyse(isSystem(file) ? name : "program", text).catch(() => unread);
    if (file !== this.file || text !== file.text) return analysis;
    if (isHomework(file)) analysis.problems = [];
    if (document.body.dataset.mode === "handout") this.#handout.mark(analysis);
    else this.editor.mark(analysis);
    return analysis;
  }

  /** An entry waits for the run before it, where a change of the text makes that run useless. */
  async run(isEntry = false) {
    const turn = ++this.#turn;
    const isLatest = () => turn === this.#turn;
    document.body.ariaBusy = "true";
    if (isEntry) await this.#running;
    else for (const pane of [this.notebook, this.#handout]) pane.abandon();
    if (!isLatest()) return;
    this.#running = this.#runFile(isLatest, isEntry).catch((error) => {
      if (!(error instanceof Halted)) throw error;
      if (isLatest()) notify(error.message);
    });
    await this.#running;
    if (isLatest()) document.body.ariaBusy = "false";
  }

  async #runFile(isLatest: () => boolean, isEntry: boolean) {
    const [work, file, { text }] = [this.work, this.file, this.file];
    const [analysis] = await Promise.all([this.#analyse(), isEntry || this.#runner.engine.settle(WORTH_WAITING_MS)]);
    if (!isLatest()) return;
    if (isSystem(file)) return this.#system.update(this.#runner.blank(work), file);
    const { session, refusal } = await this.#runner.for(work);
    const offered = await session.describe();
    if (!isLatest()) return;
    fillLanguageMenus(work, offered);
    if (document.body.dataset.mode === "handout") return this.#handout.check(session, analysis, isLatest);
    if (refusal) return this.notebook.showAlone([refusal]);
    if (isHomework(file)) return this.notebook.showAlone(await session.grade(file.name, text));
    const items = [
      ...itemsOf(text, analysis),
      ...work.entries.map((entry): Item => ({ text: entry, start: 0, line: 0, kind: "entry" })),
    ];
    forgetPlaces(work, items);
    this.notebook.only = this.embed === "first" ? Math.max(0, items.findIndex(isView)) : this.embed;
    if (isEntry) this.notebook.fresh = items.length - 1;
    find("#clear").hidden = work.entries.length === 0;
    const last = await this.notebook.update(session, items);
    if (last) find("#prompt-name").textContent = `${(await last.describe()).strategy}›`;
  }
}
