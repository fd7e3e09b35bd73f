// Packs what the page embeds into generated/: the module, compressed, and the signs of the mathematical font.

import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import subsetFont from "subset-font";

/** Greek, punctuation and scripts, letterlike signs, arrows and operators, shapes, brackets and long arrows. */
const SIGNS = [
  [0x20, 0xff],
  [0x391, 0x3f5],
  [0x1d62, 0x1d6a],
  [0x2010, 0x209c],
  [0x2100, 0x22ff],
  [0x25a0, 0x25cf],
  [0x2713, 0x2717],
  [0x27e6, 0x27ff],
];

const signs = SIGNS.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, at) => first + at));
const font = readFileSync("node_modules/@fontsource/stix-two-math/files/stix-two-math-latin-400-normal.woff2");
const options = { targetFormat: "woff2", noLayoutClosure: true };
writeFileSync("generated/signs.woff2", await subsetFont(font, String.fromCodePoint(...signs), options));
writeFileSync("generated/engine.wasm.gz", gzipSync(readFileSync("generated/engine_bg.wasm"), { level: 9 }));
