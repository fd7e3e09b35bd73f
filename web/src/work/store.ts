// Keeps work in the browser. Each tab holds what it shows, for a reload; what has been edited is also kept for good.

import { type Work, workOf } from "./work.ts";

const SHELF = "stepl:work:";
const TAB = "stepl:tab";

export interface Kept {
  /** Null until the work is edited. */
  id: string | null;
  /** Changes with each save, which is how a tab learns that another has saved since. */
  revision: string;
  time: number;
  work: Work;
}

export type Outcome = "saved" | "copied" | "untouched" | "full" | "blocked";

const fresh = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

/** Storage throws when it is blocked, and may hold anything. */
function read(storage: () => Storage, key: string): Kept | null {
  try {
    const { id, revision, time, work } = JSON.parse(storage().getItem(key) ?? "");
    return { id: id === null ? null : String(id), revision, time: Number(time), work: workOf(work) };
  } catch {
    return null;
  }
}

function write(storage: () => Storage, key: string, kept: Kept): Outcome {
  try {
    storage().setItem(key, JSON.stringify(kept));
    return "saved";
  } catch (error) {
    return error instanceof DOMException && error.name === "QuotaExceededError" ? "full" : "blocked";
  }
}

export function unsaved(work: Work): Kept {
  return { id: null, revision: "", time: 0, work };
}

/** The latest first. */
export function shelf(): Kept[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(SHELF));
    return keys.flatMap((key) => read(() => localStorage, key) ?? []).sort((a, b) => b.time - a.time);
  } catch {
    return [];
  }
}

/** What this tab showed before a reload, or else the latest work. */
export function resume(): Kept | undefined {
  return read(() => sessionStorage, TAB) ?? shelf()[0];
}

/** Whether it would come back after a reload. */
export function hold(kept: Kept): boolean {
  if (write(() => sessionStorage, TAB, kept) === "saved") return true;
  try {
    // An older state must not pass for this one.
    sessionStorage.removeItem(TAB);
  } catch {
    // Then there is none.
  }
  return false;
}

/** If another tab has saved the same work meanwhile, an edit here makes a copy. */
export function save(kept: Kept, isEdit: boolean): Outcome {
  let outcome: Outcome = "untouched";
  if (isEdit) {
    const stored = kept.id === null ? null : read(() => localStorage, SHELF + kept.id);
    const clashes = stored !== null && stored.revision !== kept.revision;
    const next = { ...kept, id: kept.id === null || clashes ? fresh() : kept.id, revision: fresh(), time: Date.now() };
    outcome = write(() => localStorage, SHELF + next.id, next);
    if (outcome === "saved") Object.assign(kept, next);
    if (outcome === "saved" && clashes) outcome = "copied";
  }
  hold(kept);
  return outcome;
}

export function discard({ id }: Kept) {
  localStorage.removeItem(SHELF + id);
}
