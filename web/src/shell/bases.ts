// The session that a program starts in: it has the work's own systems, and the strategy and notation of the menus.

import type { Engine } from "../engine/engine.ts";
import { Session } from "../engine/session.ts";
import { type File, isSystem, stem, type Work } from "../work/work.ts";

export interface Base {
  session: Session;
  /** Why the chosen strategy or notation is not in force. */
  refusal: Reply | null;
}

export class Bases {
  #key = "";
  #base: Promise<Base> | null = null;

  constructor(readonly engine: Engine) {}

  /** The same one, until anything but the text of the shown file changes. */
  for(work: Work): Promise<Base> {
    const others = work.files.filter((_, index) => index !== work.tab);
    this.engine.files = Object.fromEntries(work.files.map(({ name, text }) => [name, text]));
    const key = JSON.stringify([others, work.strategy, work.notation]);
    if (key !== this.#key || !this.#base) {
      const base = this.#make(others.filter(isSystem), work);
      base.catch(() => {
        if (base === this.#base) this.#base = null;
      });
      [this.#key, this.#base] = [key, base];
    }
    return this.#base;
  }

  /** With nothing loaded or chosen. */
  blank(work: Work): Session {
    this.engine.files = Object.fromEntries(work.files.map(({ name, text }) => [name, text]));
    return new Session(this.engine);
  }

  async #make(systems: File[], { strategy, notation }: Work): Promise<Base> {
    const session = new Session(this.engine);
    const own = systems.find(({ name }) => stem(name) === strategy);
    const replies = [];
    for (const system of systems) {
      const loaded = await session.reply(`:load "${system.name}"`);
      if (system === own) replies.push(loaded);
    }
    let chosen = await session.reply(`:strategy ${strategy}`);
    if (chosen.failed && !own) chosen = await session.reply(`:load ${strategy}\n:strategy ${strategy}`);
    replies.push(chosen, await session.reply(`:notation ${notation}`));
    return { session, refusal: replies.find((reply) => reply.failed) ?? null };
  }
}
