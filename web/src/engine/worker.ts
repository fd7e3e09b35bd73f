// Holds sessions of the WebAssembly module, and answers requests about them one at a time.

import { type Host, initSync, Session } from "../../generated/engine.js";
import type { Analysis, Completions, Description, Files, Ran, Step, Written } from "./types.ts";

/** How long an answer for the editor may take. */
const PATIENCE_MS = 3000;
const PROGRESS_MS = 200;

const sessions = new Map<number, Session>();
let memory: WebAssembly.Memory | undefined;
let files: Files = {};
/** What `:save` wrote, which `:load` may read again. */
const saved = new Map<string, Uint8Array>();
let written: Written[] = [];
let deadline = Infinity;
let lastTold = 0;

const host: Host = {
  read: (name) => (Object.hasOwn(files, name) ? new TextEncoder().encode(files[name]) : saved.get(name)),
  write(name, bytes) {
    const copy = bytes.slice();
    if (name.endsWith(".stepl")) saved.set(name, copy);
    if (!name.endsWith(".bak")) written.push({ name, bytes: copy });
  },
  isLate: () => deadline < Infinity && performance.now() > deadline,
  milliseconds: () => performance.now(),
  tell(steps) {
    if (performance.now() - lastTold < PROGRESS_MS) return;
    lastTold = performance.now();
    postMessage({ steps });
  },
};

function session(id: number): Session {
  const found = sessions.get(id);
  if (!found) throw new Error("the session is gone");
  return found;
}

function take(taker: Session, { text, how }: Step): string {
  if (how !== "absorb") return taker.run(text, how === "prompt");
  taker.absorb(text);
  return "[]";
}

function promptly<T>(ask: () => string): T {
  deadline = performance.now() + PATIENCE_MS;
  const answer = { ...JSON.parse(ask()), isCut: host.isLate() };
  deadline = Infinity;
  return answer;
}

const requests = {
  start(module: WebAssembly.Module) {
    memory = initSync({ module }).memory;
    sessions.set(0, new Session(host, false));
  },
  setFiles(latest: Files) {
    files = latest;
  },
  /** Session 0 is always new. */
  branch(id: number, parent: number, steps: Step[]) {
    sessions.set(id, session(parent).branch());
    for (const step of steps) take(session(id), step);
  },
  close(id: number) {
    sessions.get(id)?.free();
    sessions.delete(id);
  },
  run(id: number, steps: Step[]): Ran {
    written = [];
    return { replies: steps.flatMap((step) => JSON.parse(take(session(id), step))), written };
  },
  grade: (id: number, name: string, text: string): Reply[] => JSON.parse(session(id).grade(name, text)),
  describe: (id: number): Description => JSON.parse(session(id).describe()),
  isComplete: (id: number, entry: string) => session(id).isComplete(entry),
  analyse: (id: number, name: string, text: string) => promptly<Analysis>(() => session(id).analyse(name, text)),
  complete: (id: number, name: string, before: string, after: string) =>
    promptly<Completions>(() => session(id).complete(name, before, after)),
};

export type Requests = typeof requests;

self.onmessage = ({ data: [name, ...parameters] }: MessageEvent<[keyof Requests, ...unknown[]]>) => {
  try {
    const answer = Reflect.apply(requests[name], null, parameters);
    postMessage({ answer, bytes: memory?.buffer.byteLength });
  } catch (error) {
    // Firefox throws an error of its own when the call stack is full.
    const isTooDeep = error instanceof Error && /call stack|recursion/i.test(error.message);
    postMessage({ crash: isTooDeep ? "deep" : "crash" });
  }
};
