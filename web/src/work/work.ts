// All that a visitor has made or chosen. It is what is stored, and what a link holds.

export const VIEWS = {
  steps: "Steps",
  tree: "Derivation tree",
  typing: "Typing tree",
  sides: "Side by side",
  redex: "Any redex",
  graph: "Graph",
  result: "Result only",
  "practise-steps": "Practise: steps",
  "practise-tree": "Practise: derivation",
  "practise-typing": "Practise: typing",
};

export type ViewName = keyof typeof VIEWS;

export interface File {
  name: string;
  text: string;
}

/** How far someone has come in one view. */
export interface Progress {
  place: number;
  /** Choices or answers, in the view's own words. */
  lines: string[];
}

export interface Work {
  title: string;
  /** What an example says of itself. */
  note: string;
  /** Never empty. */
  files: File[];
  tab: number;
  strategy: string;
  notation: string;
  view: ViewName;
  /** The strategies that stand side by side. */
  rivals: string[];
  /** What was typed at the prompt. */
  entries: string[];
  progress: Record<string, Progress>;
}

export function isSystem({ name }: File): boolean {
  return /\.(rules|dops)$/i.test(name);
}

/** Whether it holds only claims, for `stepl check`. */
export function isHomework({ name }: File): boolean {
  return /\.(lc|drv)$/i.test(name);
}

export function stem(name: string): string {
  return name.replace(/\.[^.]*$/, "");
}

const record = (data: unknown) => (typeof data === "object" && data ? data : {}) as Record<string, unknown>;
const list = (data: unknown): unknown[] => (Array.isArray(data) ? data : []);
const text = (data: unknown, otherwise = "") => (typeof data === "string" ? data : otherwise);
const texts = (data: unknown) => list(data).map((item) => text(item));
const count = (data: unknown) => (Number.isSafeInteger(data) ? Math.max(0, Number(data)) : 0);
/** Names go into commands, so they are one line. */
const line = (data: unknown, otherwise = "") => text(data).replace(/\s+/g, " ").trim() || otherwise;

/** Makes a whole work of data from anywhere: what is missing or of the wrong type takes its default. */
export function workOf(data: unknown): Work {
  const given = record(data);
  const files = list(given.files).map((file) => ({
    name: line(record(file).name, "program.stepl"),
    text: text(record(file).text),
  }));
  const progress = Object.entries(record(given.progress)).map(([key, kept]) => [
    key,
    { place: count(record(kept).place), lines: texts(record(kept).lines) },
  ]);
  return {
    title: line(given.title, "Untitled"),
    note: text(given.note),
    files: files.length > 0 ? files : [{ name: "program.stepl", text: "" }],
    tab: count(given.tab) < files.length ? count(given.tab) : 0,
    strategy: line(given.strategy, "eager"),
    notation: line(given.notation, "ml"),
    view: Object.hasOwn(VIEWS, text(given.view)) ? (given.view as ViewName) : "steps",
    rivals: list(given.rivals)
      .slice(0, 4)
      .map((name) => line(name, "eager")),
    entries: texts(given.entries),
    progress: Object.fromEntries(progress),
  };
}
