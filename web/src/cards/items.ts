// The items of a program, and the progress that is kept for each.

import type { Analysis } from "../engine/types.ts";
import type { Work } from "../work/work.ts";

export interface Item {
  text: string;
  /** Its place in its file, and its line there, from 0. */
  start: number;
  line: number;
  kind: "expression" | "statement" | "entry";
}

/** If the analysis did not reach the end, the rest is run as one item. */
export function itemsOf(text: string, { items, isCut }: Analysis): Item[] {
  const rest = { range: { start: items.at(-1)?.range.start ?? 0, end: text.length }, is_expression: false };
  let [line, counted] = [0, 0];
  return (isCut ? [...items.slice(0, -1), rest] : items).map(({ range, is_expression }) => {
    for (; counted < range.start; counted++) if (text[counted] === "\n") line++;
    return {
      text: text.slice(range.start, range.end),
      start: range.start,
      line,
      kind: is_expression ? "expression" : "statement",
    };
  });
}

export function isView({ kind, text }: Item): boolean {
  return kind === "expression" || /^:(trace|derive|typing|compare|graph|rules|safety)\b/.test(text);
}

export function progressKey({ view, strategy }: Work, text: string): string {
  return `${view} ${strategy} ${text}`;
}

/** Drops the places in expressions that are gone. Answers stay, since a slip of the hand must not cost them. */
export function forgetPlaces({ progress }: Work, items: Item[]) {
  const texts = new Set(items.map(({ text }) => text));
  for (const key of Object.keys(progress)) {
    if (!/^(practise|question)/.test(key) && !texts.has(key.replace(/^\S+ \S+ /, ""))) delete progress[key];
  }
}
