// What comes of opening files.

import { type File, isSystem, stem, type Work, workOf } from "./work.ts";

const MOST_BYTES = 8 << 20;

const NOTATIONS: Record<string, string> = {
  lam: "lambda",
  lc: "lambda",
  sexp: "sexp",
  abt: "abt",
  ml: "ocaml",
  sml: "sml",
  rkt: "racket",
  scm: "racket",
};

/** Reads the encodings that stepl reads. The error says why not. */
export async function readFile(file: globalThis.File): Promise<File> {
  if (file.size > MOST_BYTES) throw new Error(`${file.name} is over the playground's limit of 8 MiB for a file.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()] ?? "utf-8";
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  if (text.includes("\0")) throw new Error(`${file.name} is not a text file.`);
  return { name: file.name, text: text.replace(/\r\n?/g, "\n") };
}

/** A new work for a script, whose ending picks its notation, and the files that came with it. */
export function workFor(files: File[]): Work {
  const [scripts, systems] = [files.filter((file) => !isSystem(file)), files.filter(isSystem)];
  const notation = NOTATIONS[scripts[0].name.replace(/.*\./, "").toLowerCase()] ?? "ml";
  const strategy = notation === "lambda" ? "normal" : "eager";
  return workOf({ title: stem(scripts[0].name), files: [...scripts, ...systems], notation, strategy, view: "result" });
}

/** `name`, or else `name-2` and so on. */
export function freeName(name: string, files: File[]): string {
  const isTaken = (wanted: string) => files.some((file) => file.name === wanted);
  let free = name;
  for (let number = 2; isTaken(free); number++) free = `${stem(name)}-${number}${name.slice(stem(name).length)}`;
  return free;
}
