// Every example and dialog: it works, it fits a phone, and axe finds nothing serious, in light and in dark.

import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { test } from "node:test";
import AxeBuilder from "@axe-core/playwright";
import { count, example, PHONE, PLAYGROUND, sees, texts, visit, visitor } from "./browser.js";

const SCREENS = [
  "One step at a time",
  "Eager, lazy, by need",
  "Typing",
  "Choose the redex",
  "Every path at once",
  "Take the steps yourself",
  "Build a derivation",
  "A handout",
  "Write the rules",
];

async function accessible(page, screen) {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  assert.deepEqual(
    serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${screen}: ${id}: ${html}`)),
    [],
  );
}

test("the page is under 6 MB", () => {
  assert.ok(statSync(new URL(PLAYGROUND)).size < 6_000_000);
});

test("every example runs without an error, and fits a phone", async () => {
  const page = await visit(PLAYGROUND, await visitor(PHONE));
  await page.click("#examples");
  const titles = await texts(page, ".tiles:not(.own) strong");
  await page.keyboard.press("Escape");
  assert.ok(titles.length > 25);
  for (const title of titles) {
    await example(page, title);
    assert.ok(await count(page, "#page :is(code, .verdict):visible"), title);
    assert.deepEqual(await texts(page, ":is(.fault, .halted, .warning, .cm-lintRange):visible"), [], title);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width, title);
    if (await count(page, '[data-mode="system"]')) {
      await page.click(".tab >> nth=0");
      await page.waitForSelector("#replies .player");
    }
  }
});

for (const [name, options] of Object.entries({
  "wide and light": {},
  "narrow and dark": { ...PHONE, colorScheme: "dark" },
})) {
  test(`axe finds nothing serious: ${name}`, async () => {
    const page = await visit(PLAYGROUND, await visitor(options));
    for (const opener of ["#examples", "#share", "#help", ".export", ".add"]) {
      await page.click(opener);
      await page.waitForSelector("dialog");
      await accessible(page, opener);
      await page.keyboard.press("Escape");
    }
    for (const screen of SCREENS) {
      await example(page, screen);
      await accessible(page, screen);
    }
  });
}

test("the keyboard alone reaches an example, passes the editor, and steps", async () => {
  const page = await visit();
  const tabTo = async (selector) => {
    for (let presses = 0; presses < 60 && !(await count(page, `${selector}:focus`)); presses++)
      await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
  };
  await tabTo("#examples");
  await tabTo('.tile:has-text("References")');
  await sees(page, "output", /^step 0/);
  await tabTo(".next");
  await sees(page, ".current .store", "ℓ1 ↦ 1");
});
