// The editor, the prompt and the views, as a visitor uses them.

import assert from "node:assert/strict";
import { test } from "node:test";
import { count, enter, example, program, sees, text, texts, visit, write } from "./browser.js";

const TERM = ".current .body > code";

test("the page opens on a run that is under way, and the arrow keys step it", async () => {
  const page = await visit();
  assert.equal(await text(page, "output"), "step 3 of 7");
  assert.equal(await count(page, ".step"), 4);
  await page.keyboard.press("ArrowRight");
  await sees(page, TERM, "(λn. n ∗ n) (3 ∗ 3)");
  await page.click(".current .why");
  await sees(page, ".derivation .rule", "E-BetaE-Ctx");
  await page.keyboard.press("End");
  await sees(page, ".ending", "value after 7 steps");
  await page.keyboard.press("Home");
  await sees(page, ".body > code", "twice (λn. n ∗ n) (1 + 2)");
  await page.check("text=Show all");
  await sees(page, ".number", "1234567");
});

test("the editor colours, completes, makes signs and marks errors as one types", async () => {
  const page = await program(":set typecheck on\nlet zebra = 2\n", { view: "result" });
  await page.click("#editor .cm-line:last-child");
  await page.keyboard.type("(\\lambda x. x + zeb");
  await sees(page, ".cm-completionLabel", "zebra");
  await page.keyboard.press("Tab");
  await page.keyboard.type(") oops");
  await sees(page, "#editor .cm-lintRange-error", "oops");
  assert.deepEqual(await texts(page, "#editor .token-keyword"), ["let", "λ"]);
  await sees(page, ".fault mark", "oops");
  for (const _ of "oops") await page.keyboard.press("Backspace");
  await page.keyboard.type("40");
  await sees(page, ".term", "42 : int");
  assert.equal(await count(page, ".cm-lintRange"), 0);
});

test("the prompt knows the program, waits for a whole entry, and remembers", async () => {
  const page = await program("let double n = n + n");
  await enter(page, "double (1 +");
  await sees(page, "#prompt .cm-line", "double (1 +  ");
  await page.keyboard.type("2)\n:lazy\n:step double (1 + 1)\n\n");
  await sees(page, ".card:last-child .body > code", "1 + 1 + (1 + 1)");
  assert.equal(await text(page, ".term"), "6");
  await sees(page, "#prompt-name", "lazy›");
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("ArrowUp");
  assert.equal(await text(page, "#prompt .cm-line"), ":lazy");
  await write(page, "#editor", "let double n = n * 10");
  await sees(page, ".term", "30");
  await page.click("#clear");
  await sees(page, ".entry", "");
});

test("an expression that is viewed still changes the store for later items", async () => {
  const page = await program("let r = ref 1\nr := 5\n:assert !r = 5");
  assert.match(await text(page, ".verdict"), /^✓/);
});

test("the menus change the strategy, the notation and the view", async () => {
  const page = await program("(λx. 7) (1 / 0)", { view: "result" });
  assert.match(await text(page, ".ending"), /^stuck/);
  await page.selectOption("#strategy", "lazy");
  await sees(page, ".term", "7");
  await page.selectOption("#view", "typing");
  await sees(page, ".tree > .proof > .node code", "∅ ⊢ (λx. 7) (1 / 0) : int");
  await page.selectOption("#view", "steps");
  await page.selectOption("#notation", "sexp");
  await write(page, "#editor", "(+ 1 2)");
  await sees(page, TERM, "(+ 1 2)");
  await page.selectOption("#strategy", "environment");
  await sees(page, ".trace .body > code", /^\(\+ 1 2\)/);
});

test("strategies step together", async () => {
  const page = await visit();
  await example(page, "Eager, lazy, by need");
  await page.click(".next");
  await sees(page, "output", "step 1 of 4");
  assert.deepEqual((await texts(page, TERM)).slice(0, 2), ["(λx. x + x) 6", "2 ∗ 3 + 2 ∗ 3"]);
  await page.click(".last");
  await sees(page, ".ending", "value after 3 stepsvalue after 4 stepsvalue after 3 steps");
});

test("an infinite tree grows on a click, past any first portion", async () => {
  const page = await visit();
  await example(page, "A tree with no end");
  assert.equal(await count(page, ".node"), 1);
  for (let click = 0; click < 5; click++) await page.click(".grow");
  await sees(page, ".current code", "(λx. x x) (λx. x x) ⇓ ?");
  assert.equal(await count(page, ".node"), 4);
  await page.locator(".player input").fill("999");
  await page.click(".grow");
  await sees(page, "output", /^event 1,001: /);
});

test("a click takes any redex, and going back allows another", async () => {
  const page = await visit();
  await example(page, "Choose the redex");
  await page.click(`${TERM} .binder:text-is("y")`);
  await sees(page, TERM, "(λx. x x) z");
  await page.click(".back");
  await page.click(`${TERM} .binder:text-is("x")`);
  await sees(page, TERM, "(λy. y) z ((λy. y) z)");
  await page.click(".choice >> nth=1");
  await sees(page, TERM, "(λy. y) z z");
  await page.reload();
  await sees(page, TERM, "(λy. y) z z");
});

test("a click takes a successor under one's own rules", async () => {
  const page = await visit();
  await example(page, "A race");
  await page.click(".choice >> nth=1");
  await sees(page, `.walk ${TERM}`, /y ↦ 1/);
});

test("one's own rules are typeset as they are typed, tested, and run", async () => {
  const page = await program("iszero (pred (succ 0))");
  await page.click("text=+ Your own rules");
  await page.click("text=Rules as on paper");
  await sees(page, ".book .rule", /T-IsZero/);
  await page.click("text=Test the properties");
  await sees(page, ".verdicts", /✓.*Progress.*✓.*Preservation/s);
  await page.click("#editor .cm-line >> nth=0");
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.press("Enter");
  await page.keyboard.type("rule T-Bad: 0 : ");
  await page.waitForSelector("#system .fault");
  assert.match(await text(page, ".book .rule"), /T-IsZero/);
  await page.keyboard.insertText("bool");
  await sees(page, ".book .rule", /T-Bad/);
  await page.click("text=Test the properties");
  await sees(page, ".verdicts", /✗.*Progress/s);
  await page.click("text=Run the program with these rules");
  await page.click(".last");
  await sees(page, TERM, "true");
});
