// Clicks through exported pages.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { count, folder, PHONE, stepl, text, texts, visitor } from "./browser.js";

const FIB = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)";

async function open(script, options) {
  stepl("-e", script, "-e", ":export page.html");
  const page = await (await visitor(options)).newPage();
  await page.goto(pathToFileURL(join(folder, "page.html")).href);
  return page;
}

const judgments = async (page) => (await texts(page, ".node code")).sort();

test("a tree folds and unfolds, as bars and as an outline", async () => {
  const page = await open(":environment\n:derive (1 + 2) * 3");
  for (const look of [".proof", ".outline"]) {
    assert.ok(await count(page, look));
    assert.equal(await count(page, ".node"), 5);
    await page.click(".fold:has-text('Add')");
    assert.deepEqual(await judgments(page), ["∅ ⊢ (1 + 2) * 3 ⇓ 9", "∅ ⊢ 1 + 2 ⇓ 3", "∅ ⊢ 3 ⇓ 3"]);
    await page.click(".more:has-text('2 premises')");
    assert.equal(await count(page, ".node"), 5);
    await page.click(".layout");
  }
});

test("a tree replays its growth event by event", async () => {
  const page = await open(":environment\n:derive 1 + 2");
  const events = [
    ["Home", "∅ ⊢ 1 + 2 ⇓ ?", 1],
    ["ArrowRight", "∅ ⊢ 1 ⇓ ?", 2],
    ["ArrowRight", "∅ ⊢ 1 ⇓ 1", 2],
    ["ArrowRight", "∅ ⊢ 2 ⇓ ?", 3],
    ["ArrowLeft", "∅ ⊢ 1 ⇓ 1", 2],
  ];
  for (const [key, current, nodes] of events) {
    await page.keyboard.press(key);
    assert.deepEqual([await text(page, ".current code"), await count(page, ".node")], [current, nodes]);
  }
  await page.click(".grow");
  assert.equal(await text(page, ".current code"), "∅ ⊢ 2 ⇓ ?");
  await page.click(".play");
  await page.waitForSelector("output:has-text('event 6 of 6: Add finishes')");
});

test("a blocked tree looks it, but not before it blocks", async () => {
  const page = await open(":environment\n:derive (1 + true) * 3");
  assert.equal(await text(page, ".blocked .rule"), "Add ✗");
  assert.equal(await page.$eval(".blocked", (node) => getComputedStyle(node).borderTopStyle), "dashed");
  assert.match(await text(page, ".status"), /^blocked: /);
  await page.click(".back");
  assert.equal(await count(page, ".blocked"), 0);
  assert.equal(await page.isVisible(".status"), false);
});

test("a trace steps with the arrow keys, and opens a step's derivation", async () => {
  const page = await open(":trace (1 + 2) * 4 + 5");
  const marked = async () => [await text(page, ".current .redex"), await text(page, ".current .context")];
  assert.deepEqual(await marked(), ["1 + 2", "() * 4 + 5"]);
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await marked(), ["3 * 4", " + 5"]);
  assert.equal(await text(page, "output"), "step 1 of 3");
  await page.keyboard.press("ArrowLeft");
  assert.equal(await text(page, "output"), "step 0 of 3");
  await page.keyboard.press("End");
  await page.click(".why:has-text('E-Mul')");
  assert.deepEqual(await texts(page, ".derivation .rule"), ["E-Mul", "E-Ctx"]);
  assert.match((await judgments(page))[0], /^3 \* 4 \+ 5 . 12 \+ 5$/);
  await page.click(".why:has-text('E-Mul')");
  assert.equal(await count(page, ".derivation"), 0);
});

test("steps are hidden until they are reached, or a switch shows them", async () => {
  const page = await open(":trace (1 + 2) * 4 + 5");
  const shown = async () => [await count(page, ".step:visible"), await page.isVisible(".status")];
  assert.deepEqual(await shown(), [1, false]);
  await page.click(".next");
  assert.deepEqual(await shown(), [2, false]);
  await page.check("text=Show all");
  assert.deepEqual(await shown(), [4, true]);
  await page.uncheck("text=Show all");
  await page.click(".last");
  assert.deepEqual(await shown(), [4, true]);
});

test("pointing at a variable marks its own binder", async () => {
  const page = await open(":environment\n:derive \\x. (\\x. x) x");
  // The judgment has the term twice, so eight mentions of x.
  const mentions = page.locator(".node :is(.binder, .variable)");
  for (const [pointed, expected] of [
    [2, [1, 2]],
    [3, [0, 3]],
    [7, [4, 7]],
    [5, [5, 6]],
  ]) {
    await mentions.nth(pointed).hover();
    const marked = await mentions.evaluateAll((all) => all.flatMap((it, at) => (it.matches(".bound") ? [at] : [])));
    assert.deepEqual(marked, expected);
  }
  await page.hover("h1");
  assert.equal(await count(page, ".bound"), 0);
});

test("a graph is drawn", async () => {
  const page = await open(":graph (\\x. x x) ((\\y. y) z)");
  assert.deepEqual([await count(page, ".vertex"), await count(page, ".drawing path")], [6, 7]);
  assert.equal(await text(page, ".normal-form"), "z z");
  await page.hover(".normal-form");
  assert.equal(await count(page, ".near"), 3);
});

test("names stay text", async () => {
  const names = "<= & % &amp </script> <!x <b>bold</b> a_b' α₁ 名前";
  const page = await open(`:notation lambda\n:strategy normal\n:trace f ${names}`);
  assert.equal(await text(page, ".current .body"), `f ${names}`);
  assert.equal(await count(page, "b"), 0);
});

test("the page follows a light or dark setting, until the reader changes it", async () => {
  for (const colorScheme of ["light", "dark"]) {
    const page = await open(":trace 1 + 2", { colorScheme });
    const red = () => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]));
    assert.equal((await red()) < 128, colorScheme === "dark");
    await page.click(".theme");
    assert.equal((await red()) < 128, colorScheme === "light");
  }
});

test("every view fits a phone", async () => {
  const views = [":trace fib 3", ":environment\n:derive fib 6", ":compare range 1 40", ":rules", ":graph fib (id 1)"];
  for (const view of views) {
    const page = await open(`${FIB}\n:set view-limit 200\n${view}`, PHONE);
    assert.ok(await count(page, "main code"), view);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width, view);
  }
});

test("of more than 10,000 nodes, only those near the screen are made", async () => {
  const bushy = `${FIB}\n:derive fib 14`;
  const deep = "let rec sum n = if n = 0 then 0 else n + sum (n - 1)\n:derive sum 1000";
  for (const tree of [bushy, deep]) {
    const page = await open(`:environment\n${tree}`);
    assert.ok(await page.$eval("#data", (data) => JSON.parse(data.text).body.nodes.length > 10_000));
    await page.click(".unfold-all");
    await page.locator("input").fill("15000");
    assert.match(await text(page, "output"), /^event 15,001 of/);
    assert.ok(await page.$eval(".current", (node) => Math.abs(node.getBoundingClientRect().top - 400) < 400));
    assert.ok((await count(page, ".node")) < 1000);
    await page.click(".fold-all");
    assert.equal(await count(page, ".node"), 1);
  }
});

test("a long trace can be scrolled to its end", async () => {
  const page = await open("let rec count n = if n = 0 then 0 else count (n - 1)\n:trace count 2500");
  assert.ok((await count(page, ".step")) < 1000);
  await page.check("text=Show all");
  await page.locator("footer").scrollIntoViewIfNeeded();
  await page.waitForSelector(".why:has-text('E-IfTrue')");
});
