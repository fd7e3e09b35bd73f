// The replies to a program and to the prompt, a card for each item. Only what follows a change is run again.

import { mount } from "#views/script/views.js";
import { button, icon } from "#views/script/widgets.js";
import { action, download, element } from "../dom.ts";
import { Halted } from "../engine/engine.ts";
import { isMove, type Session } from "../engine/session.ts";
import type { Written } from "../engine/types.ts";
import type { Work } from "../work/work.ts";
import { type Item, progressKey } from "./items.ts";
import { replyView } from "./replies.ts";
import { type Live, Refusal } from "./subject.ts";
import { liveView } from "./views.ts";

interface Cell extends Item {
  before: Session;
  /** Whether it moves in a trace or a tree, which no branch of the session has open. */
  moves: boolean;
  /** Whether its reply may name a line. */
  hasFailed: boolean;
}

export interface Owner {
  readonly work: Work;
  keep(isEdit: boolean): void;
  run(): void;
  changeRivals(rivals: string[]): void;
  /** Offers the last view of a session as files. */
  offerExport(session: () => Promise<Session>, item: number): void;
}

/** After Stop only these are run, so that the rest of the program cannot hold things up again. */
const DECLARATION = /^(?!:)|^:(load|strategy|notation|set|eager|lazy|environment|substitution)\b/;
const EXPORTED = ["trace", "derivation", "graph", "compare", "rules", "position"];

export class Notebook {
  /** The entry that has just been typed, whose card is brought into sight and whose files are downloaded. */
  fresh: number | null = null;
  /** If set, only this item is shown. */
  only: number | undefined;
  #cells: Cell[] = [];
  #base: Session | null = null;
  /** The session after the last cell, unless a run was cut short. */
  #tip: Session | null = null;
  #turn = 0;
  #isStopped = false;

  constructor(
    readonly element: HTMLElement,
    private owner: Owner,
  ) {}

  /** Makes the next update start from the first item. */
  reset() {
    this.#base = null;
    this.abandon();
  }

  abandon() {
    this.#turn++;
  }

  /** Gives the session after the last item, or null if a later update has taken over. */
  async update(base: Session, items: Item[]): Promise<Session | null> {
    const turn = ++this.#turn;
    const first = base === this.#base ? this.#firstChange(items) : 0;
    const from = first === 0 ? base : (this.#cells.at(first)?.before ?? this.#tip ?? base);
    const isTip = from === this.#tip;
    const session = isTip ? from : await from.branch();
    if (turn !== this.#turn) return null;
    [this.#base, this.#tip, this.#isStopped, this.#cells.length] = [base, null, false, first];
    const cards = this.element.children;
    while (cards.length > items.length) cards[items.length].remove();
    for (const card of [...cards].slice(first)) card.classList.add("stale");
    for (const [index, item] of [...items.entries()].slice(first)) {
      const before = await again(() => session.branch());
      if (turn !== this.#turn) return null;
      const cell = { ...item, before, moves: false, hasFailed: false };
      const views = await this.#run(cell, index, session).catch((error) => [this.#excuse(error, cell)]);
      if (turn !== this.#turn) return null;
      this.#cells.push(cell);
      await this.#show(cell, index, views);
      if (turn !== this.#turn) return null;
    }
    this.#tip = session;
    return session;
  }

  /** Replies that belong to no item. */
  showAlone(replies: Reply[]) {
    this.reset();
    this.element.replaceChildren(...replies.map((reply) => element("article", "card brief", replyView(reply).content)));
  }

  #firstChange(items: Item[]): number {
    const isSame = (cell: Cell, item?: Item) =>
      cell.text === item?.text && cell.kind === item.kind && (!cell.hasFailed || cell.line === item.line);
    const changed = this.#cells.findIndex((cell, index) => !isSame(cell, items[index]));
    if (changed < 0 && this.#tip) return this.#cells.length;
    const first = changed < 0 ? Math.max(0, this.#cells.length - 1) : changed;
    const opened = this.#cells.findIndex((cell) => cell.moves);
    return opened < 0 ? first : Math.min(first, opened);
  }

  async #run(cell: Cell, index: number, session: Session): Promise<Live[]> {
    const { work } = this.owner;
    if (this.#isStopped && (cell.kind !== "statement" || !DECLARATION.test(cell.text)))
      return [this.#notRun("Not run.")];
    const isHidden = this.only !== undefined && this.only !== index;
    if (cell.kind === "expression" && (work.view !== "result" || isHidden)) {
      await session.run(cell.text, "absorb");
      if (isHidden) return [];
      const key = progressKey(work, cell.text);
      const progress = work.progress[key] ?? { place: 0, lines: [] };
      const keep = (isAnswer: boolean) => {
        work.progress[key] = progress;
        this.owner.keep(isAnswer);
      };
      const own = await cell.before.branch();
      const view = await liveView({ text: cell.text, session: own, progress, keep }, work, (rivals) =>
        this.owner.changeRivals(rivals),
      );
      return [view.command ? this.#exportable(view, index, async () => after(own, view.command)) : view];
    }
    // Blank lines keep the line numbers in a reply true.
    const source = "\n".repeat(cell.line) + cell.text;
    const { replies, written } = await session.run(source, cell.kind === "entry" ? "prompt" : "script");
    [cell.moves, cell.hasFailed] = [replies.some(isMove), replies.some((reply) => reply.failed)];
    const shown = replies.some((reply) => EXPORTED.includes(reply.kind)) && (await session.branch());
    const views = replies.map((reply) => {
      const view = replyView(reply, source);
      return shown && EXPORTED.includes(reply.kind) && !isMove(reply)
        ? this.#exportable(view, index, async () => shown)
        : view;
    });
    if (this.fresh === index) for (const { name, bytes } of written) download(name, bytes);
    return [...views, ...written.map(fileView)];
  }

  #exportable(view: Live, index: number, session: () => Promise<Session>): Live {
    const act = () => this.owner.offerExport(session, index);
    const tool = button(
      "control export",
      icon("M8 2v8M4.5 7L8 10.5 11.5 7M3 13.5h10"),
      "Download or embed this view",
      act,
    );
    return { ...view, tools: [...(view.tools ?? []), tool] };
  }

  #excuse(error: unknown, cell: Cell): Live {
    cell.hasFailed = true;
    if (error instanceof Refusal) return replyView(error.reply, error.source);
    if (!(error instanceof Halted)) throw error;
    this.#isStopped ||= error.why === "stopped";
    return this.#notRun(error.message);
  }

  #notRun(why: string): Live {
    const retry = action("Run again", () => {
      this.reset();
      this.owner.run();
    });
    return { title: "", content: element("p", "halted", why, " ", retry) };
  }

  async #show(cell: Cell, index: number, views: Live[]) {
    const isLive = cell.kind === "expression" && this.owner.work.view !== "result";
    const isDefinition = views.length > 0 && views.every((view) => view.title === "definition");
    const card = element("article", isDefinition ? "card brief" : "card");
    card.hidden = this.only !== undefined && this.only !== index;
    if (cell.kind === "entry" || !(isDefinition || (isLive && !cell.hasFailed))) {
      card.append(element("p", cell.kind === "entry" ? "asked entry" : "asked", cell.text.slice(0, 300) || ":next"));
    }
    const old = this.element.children.item(index);
    // Holding the height keeps the page from jumping while the new view fetches its first rows.
    card.style.minHeight = `${old?.getBoundingClientRect().height ?? 0}px`;
    if (old) old.replaceWith(card);
    else this.element.append(card);
    try {
      for (const view of views) await mount(view, card);
    } catch (error) {
      card.replaceChildren(this.#excuse(error, cell).content);
    }
    card.style.minHeight = "";
    if (this.fresh !== index) return;
    this.fresh = null;
    card.scrollIntoView({ block: "nearest" });
  }
}

/** A request that only waited behind a run is ended with it, and can simply be made again. */
function again<T>(request: () => Promise<T>): Promise<T> {
  return request().catch(request);
}

async function after(session: Session, command = ""): Promise<Session> {
  await session.look(command);
  return session.branch();
}

function fileView({ name, bytes }: Written): Live {
  return { title: name, content: action(`Download ${name}`, () => download(name, bytes), "outlined") };
}
