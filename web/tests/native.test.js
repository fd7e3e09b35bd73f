// The module, in Chromium, gives the JSON that the binary gives.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { stepl, visit } from "./browser.js";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

/** Runs in the page, on the module that the page holds. */
async function runAll([glue, scripts]) {
  const engine = await import(URL.createObjectURL(new Blob([glue], { type: "text/javascript" })));
  const packed = Uint8Array.from(atob(document.querySelector("#engine").text), (byte) => byte.charCodeAt(0));
  const bytes = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  await engine.default({ module_or_path: await new Response(bytes).arrayBuffer() });
  const host = { read() {}, write() {}, isLate: () => false, milliseconds: () => 0, tell() {} };
  return scripts.map((script) => JSON.parse(new engine.Session(host, true).run(script, false)));
}

test("a sample of the acceptance cases gives the same JSON", async () => {
  const found = read("cases.txt").matchAll(/^=== (.*?)(?: \[([\w-]+)\])?\n((?:(?!=== ).*\n)*)/gm);
  const cases = [...found].map(([, name, strategy = "eager", text]) => ({
    name,
    script: `:strategy ${strategy}\n${text}`,
  }));
  assert.ok(cases.length > 40);
  const page = await visit();
  const inBrowser = await page.evaluate(runAll, [read("../generated/engine.js"), cases.map(({ script }) => script)]);
  // The two hosts call the script by different names.
  const unnamed = (replies) => replies.map(({ file, ...reply }) => reply);
  for (const [index, { name, script }] of cases.entries()) {
    const native = stepl("--json", "-e", script)
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    assert.deepEqual(unnamed(inBrowser[index]), unnamed(native), name);
  }
});
