// Runs that do not end, and inputs that are large or deep.

import assert from "node:assert/strict";
import { test } from "node:test";
import { count, enter, linkTo, program, sees, text, visitor, write } from "./browser.js";

const LOOP = ":set limit off\nlet rec loop n = loop (n + 1)";
const LAST = ".card:last-child";

test("Stop ends a run, and keeps the definitions and the store", async () => {
  const page = await program(`${LOOP}\nlet r = ref 1`);
  await enter(page, "r := 41");
  await enter(page, "loop 0");
  await sees(page, "#progress", /\d steps/);
  // No worker is waited for: the reply is there before the page draws again.
  const said = await page.evaluate(async () => {
    document.querySelector("#stop").click();
    await new Promise((resolve) => setTimeout(resolve));
    return document.querySelector(".halted")?.textContent;
  });
  assert.match(said, /^Stopped/);
  await enter(page, "!r + 1");
  await sees(page, `${LAST} .term`, "42");
});

test("typing does not wait for a run, and ends it", async () => {
  const page = await (await visitor()).newPage();
  await page.goto(linkTo(`${LOOP}\nloop 0\nlet after = 1\nloop 1`, { view: "result" }));
  await sees(page, "#progress:visible", /\d steps/);
  await page.keyboard.press("Escape");
  await sees(page, "#replies", /Stopped.*after = 1.*Not run/s);
  await page.click("text=Run again");
  await sees(page, "#progress:visible", /\d steps/);
  await page.click("#prompt .cm-content");
  await page.keyboard.type("aft");
  await sees(page, ".cm-completionLabel", "after");
  await write(page, "#editor", "6 * 7");
  await sees(page, ".term", "42");
});

test("after a memory stop the session goes on", async () => {
  const big = "let rec big n = if n = 0 then 2 else let b = big (n - 1) in b * b";
  const page = await program(`let kept = 5\n${big}\nlet rec grow n l = grow (n + 1) (n :: l)`);
  await enter(page, "grow (big 21) []");
  await sees(page, LAST, /memory limit of 512 MiB/);
  await enter(page, "kept");
  await sees(page, `${LAST} .term`, "5");
});

test("input that is too deep gets a plain message", async () => {
  const deep = (open, middle, close, levels) => open.repeat(levels) + middle + close.repeat(levels);
  const shapes = [
    deep("(", "1", ")", 1000),
    deep("[", "1", "]", 290),
    deep("λx. ", "x", "", 3000),
    `:type ${deep("1 :: ", "[]", "", 3000)}`,
    deep("if true then ", "1", " else 0", 1000),
    `:derive ${deep("", "1", " + 1", 3000)}`,
    "let rec nest n = if n = 0 then () else (1, nest (n - 1))\nnest 50000",
    "nest 50000 = nest 50000",
  ];
  const page = await program(`let kept = 5\n${shapes.join("\n")}\nkept`, { view: "result" });
  assert.match(await text(page, ".card:nth-child(2)"), /nested more deeply than the limit of 300/);
  assert.doesNotMatch(await text(page, "#replies"), /unexpectedly/);
  assert.equal(await text(page, `${LAST} .term`), "5");
});

test("the Church numeral 5,000 is computed and shown", async () => {
  const page = await program(":load church\ntimes 50 100", { notation: "lambda", strategy: "normal", view: "result" });
  assert.match(await text(page, ".term"), /^λf x\. f \(f \(f /);
  assert.match(await text(page, ".ending"), /^normal form.*known as 5,?000$/);
});

test("a trace of 100,000 steps has only its last rows in the page", async () => {
  const page = await program("let rec count n = if n = 0 then 0 else count (n - 1)\ncount 25000");
  await page.click(".last");
  await sees(page, "output", "step 100,003 of 100,003");
  await page.locator(".player input").fill("50000");
  await sees(page, ".current .body > code", "count 12500");
  assert.ok((await count(page, ".step")) < 100);
});

test("a tree of 20,000 nodes has only those near the screen in the page", async () => {
  const fib = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)";
  const page = await program(`${fib}\nfib 16`, { strategy: "environment", view: "tree" });
  await page.click(".last");
  await sees(page, "output", /^event 40,000/);
  await page.click(".unfold-all");
  await page.click(".back");
  await sees(page, "output", /^event 39,999/);
  assert.ok((await count(page, ".node")) < 1000);
});
