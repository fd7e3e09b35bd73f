// A session that outlives its worker: it remembers the texts that changed it, and gives them to the next one.

import type { Engine, Send } from "./engine.ts";
import type { Ran, Step } from "./types.ts";

/** The latest step first. Branches share their past. */
type Past = { step: Step; earlier: Past } | null;

let lastId = 0;
const forgotten = new FinalizationRegistry<{ engine: Engine; id: number }>(({ engine, id }) => {
  engine.task((send) => send("close", id)).catch(() => {});
});

export class Session {
  #id = ++lastId;
  #past: Past = null;
  /** Of the worker that holds it. */
  #generation = -1;

  constructor(private engine: Engine) {
    forgotten.register(this, { engine, id: this.#id });
  }

  /** A copy, with no trace or tree open. */
  branch(): Promise<Session> {
    return this.#ask(async (send, id) => {
      const copy = new Session(this.engine);
      await send("branch", copy.#id, id, []);
      [copy.#past, copy.#generation] = [this.#past, this.#generation];
      return copy;
    });
  }

  /** Runs a text, and remembers it if its replies show that it may have changed the session. */
  run(text: string, how: Step["how"] = "script"): Promise<Ran> {
    return this.#ask(async (send, id) => {
      const ran = await send("run", id, [{ text, how }]);
      if (how === "absorb" || ran.replies.some(mayHaveChanged)) {
        this.#past = { step: { text, how }, earlier: this.#past };
      }
      return ran;
    });
  }

  /** The last reply to a text that is remembered. */
  async reply(text: string): Promise<Reply> {
    return last((await this.run(text)).replies);
  }

  /** Runs commands that are not remembered, since each says for itself where it starts. */
  look(...texts: string[]): Promise<Ran> {
    const steps = texts.map((text): Step => ({ text, how: "script" }));
    return this.#ask((send, id) => send("run", id, steps));
  }

  /** The last reply of [look]. */
  async peek(...texts: string[]): Promise<Reply> {
    return last((await this.look(...texts)).replies);
  }

  grade(name: string, text: string) {
    return this.#ask((send, id) => send("grade", id, name, text));
  }

  describe() {
    return this.#ask((send, id) => send("describe", id));
  }

  isComplete(entry: string) {
    return this.#ask((send, id) => send("isComplete", id, entry));
  }

  analyse(name: string, text: string) {
    return this.#ask((send, id) => send("analyse", id, name, text));
  }

  complete(name: string, before: string, after: string) {
    return this.#ask((send, id) => send("complete", id, name, before, after));
  }

  #ask<T>(work: (send: Send, id: number) => Promise<T>): Promise<T> {
    return this.engine.task(async (send) => {
      const { generation } = this.engine;
      if (this.#generation !== generation) {
        const steps: Step[] = [];
        for (let past = this.#past; past; past = past.earlier) steps.push(past.step);
        await send("branch", this.#id, 0, steps.reverse());
        this.#generation = generation;
      }
      return work(send, this.#id);
    });
  }
}

function last(replies: Reply[]): Reply {
  const text = { text: "", roles: "" };
  return replies.at(-1) ?? { kind: "ok", body: text, shown: { text }, warnings: [], failed: false };
}

/** Whether a reply is that of a move in an open trace or tree. */
export function isMove(reply: Reply): boolean {
  return reply.kind === "position" || (reply.kind === "derivation" && reply.body.surroundings !== null);
}

function mayHaveChanged(reply: Reply): boolean {
  if (reply.kind === "result") return reply.body.store.length > 0 && reply.body.outcome !== "limit";
  return reply.kind === "definition" || reply.kind === "ok" || isMove(reply);
}
