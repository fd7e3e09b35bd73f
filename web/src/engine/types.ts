// What a worker answers with, beside the view model.

export interface Range {
  start: number;
  end: number;
}

export interface Analysis {
  items: { range: Range; is_expression: boolean }[];
  tokens: { range: Range; kind: string }[];
  problems: { range: Range; is_error: boolean; message: string }[];
  /** Whether time ran out before the end of the file. */
  isCut: boolean;
}

export interface Completions {
  typed: string;
  words: string[];
}

export interface Description {
  strategy: string;
  notation: string;
  strategies: string[];
  shipped: string[];
  notations: string[];
  commands: { name: string; usage: string; summary: string }[];
}

export interface Written {
  name: string;
  bytes: Uint8Array<ArrayBuffer>;
}

export interface Ran {
  replies: Reply[];
  written: Written[];
}

/** A text that a session has been given, and which brings it back to the same state after a restart. */
export interface Step {
  text: string;
  how: "script" | "prompt" | "absorb";
}

export type Files = Record<string, string>;
