// A worker that can be ended at any moment. That is the only way to stop a run without shared memory, which a page
// opened from a file does not have.

import type { Files } from "./types.ts";
import type { Requests } from "./worker.ts";
import EngineWorker from "./worker.ts?worker&inline";

/** WebAssembly never gives memory back, so a worker that has grown beyond this is replaced. */
const MOST_BYTES = 400 << 20;

const EXCUSES = {
  stopped: "Stopped. The definitions are kept.",
  deep: "This is nested too deeply for a browser. stepl in a terminal has no such limit. The definitions are kept.",
  crash: "This run ended unexpectedly, perhaps for want of memory. The definitions are kept.",
};

/** A request ended with its worker. */
export class Halted extends Error {
  constructor(readonly why: keyof typeof EXCUSES) {
    super(EXCUSES[why]);
  }
}

export type Send = <Name extends keyof Requests>(
  name: Name,
  ...parameters: Parameters<Requests[Name]>
) => Promise<ReturnType<Requests[Name]>>;

export function compile(packed: string): Promise<WebAssembly.Module> {
  const bytes = new Blob([fromBase64(packed)]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compileStreaming(new Response(bytes, { headers: { "Content-Type": "application/wasm" } }));
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  if (typeof Uint8Array.fromBase64 === "function") return Uint8Array.fromBase64(text);
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

export class Engine {
  /** Counts the workers. A session lives in one of them. */
  generation = 0;
  /** Hears when a task starts or ends, and how many steps it has taken. */
  onActivity: (steps: number | null) => void = () => {};
  #files: Files = {};
  #filesSent: Files | null = null;
  #worker: Worker | null = null;
  #pending: { resolve(answer: never): void; reject(halt: Halted): void } | null = null;
  #queue: Promise<unknown> = Promise.resolve();
  #stops = 0;
  #isBloated = false;
  #isStarted = false;

  constructor(private module: Promise<WebAssembly.Module>) {}

  /** What `:load` can read. */
  set files(files: Files) {
    this.#files = files;
  }

  /** Waits for the tasks so far, but no longer than this. */
  async settle(milliseconds: number) {
    const timer = setTimeout(() => this.#isStarted && this.stop(), milliseconds);
    await this.#queue;
    clearTimeout(timer);
  }

  /** Runs a task after those that came before it, with the worker to itself. */
  task<T>(work: (send: Send) => Promise<T>): Promise<T> {
    const stops = this.#stops;
    const done = this.#queue.then(async () => {
      if (stops !== this.#stops) throw new Halted("stopped");
      this.onActivity(0);
      try {
        await this.#prepare();
        return await work(this.#send);
      } finally {
        this.onActivity(null);
      }
    });
    this.#queue = done.catch(() => {});
    return done;
  }

  /** Ends the present task, and those that wait. */
  stop() {
    this.#stops++;
    this.#end("stopped");
  }

  async #prepare() {
    const module = await this.module;
    if (this.#isBloated) this.#end("stopped");
    if (!this.#worker) {
      this.#worker = new EngineWorker();
      this.#worker.onmessage = ({ data }) => this.#receive(data);
      this.#worker.onerror = () => this.#end("crash");
      await this.#send("start", module);
      this.#isStarted = true;
    }
    if (this.#filesSent !== this.#files) {
      this.#filesSent = this.#files;
      await this.#send("setFiles", this.#files);
    }
  }

  #send: Send = (name, ...parameters) =>
    new Promise((resolve, reject) => {
      if (!this.#worker) return reject(new Halted("stopped"));
      this.#pending = { resolve, reject };
      this.#worker.postMessage([name, ...parameters]);
    });

  #receive(message: { steps: number } | { crash: "deep" | "crash" } | { answer: never; bytes: number }) {
    if ("steps" in message) return this.onActivity(message.steps);
    if ("crash" in message) return this.#end(message.crash);
    this.#isBloated = message.bytes > MOST_BYTES;
    this.#pending?.resolve(message.answer);
    this.#pending = null;
  }

  #end(why: Halted["why"]) {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#pending?.reject(new Halted(why));
    this.#worker = this.#pending = this.#filesSent = null;
    this.#isBloated = this.#isStarted = false;
    this.generation++;
  }
}
