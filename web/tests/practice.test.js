// Practice, and a handout from the sheet to its marks.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { count, downloaded, example, folder, program, sees, stepl, text, visit, write } from "./browser.js";

const TERM = ".current .body > code";

async function answer(page, words, label = "The next term") {
  await page.getByLabel(label).fill(words);
  await page.keyboard.press("Enter");
}

const pick = (page, rule) => page.click(`.chip:text-is("${rule}")`);
const goal = (page, judgment) => sees(page, ".selected code", judgment);

test("steps are practised: the redex, then the term, with each mistake named", async () => {
  const page = await program("(λx. x * x) (1 + 2)", { view: "practise-steps" });
  assert.equal(await count(page, ".redex"), 0);
  await page.click(`${TERM} .binder`);
  await sees(page, ".mistake", /eager does not take it yet/);
  await page.click(`${TERM} :text-is("+")`);
  await answer(page, "3 * 3");
  await sees(page, ".mistake", /several steps/);
  await answer(page, "(\\y. y * y) 3 )");
  await page.waitForSelector(".mistake .fault");
  await answer(page, "(\\y. y * y) 3");
  await sees(page, TERM, "(λx. x ∗ x) 3");
  await page.reload();
  await sees(page, TERM, "(λx. x ∗ x) 3");
  await page.click(`${TERM} .binder`);
  await page.click("text=Show me");
  await page.waitForFunction(() => document.activeElement.value === "3 * 3");
  await page.keyboard.press("Enter");
  await sees(page, TERM, "3 ∗ 3");
  // The last step is taken by keyboard alone.
  for (const key of ["Enter", "Tab", "Enter", "9", "Enter"]) await page.keyboard.press(key);
  await sees(page, ".feedback", /last step.*value after 3 steps/);
});

test("a derivation is built from its root, and each node is checked at once", async () => {
  const page = await visit();
  await example(page, "Build a derivation");
  await pick(page, "Num");
  await sees(page, ".mistake", /does not apply/);
  await pick(page, "App");
  await goal(page, "∅ ⊢ λx. x ⇓ ?");
  await pick(page, "Lam");
  await answer(page, "⟨λx. x, ∅⟩", "Blank 1");
  await goal(page, "∅ ⊢ 1 + 2 ⇓ ?");
  await pick(page, "Add");
  for (const number of ["1", "2"]) {
    await goal(page, `∅ ⊢ ${number} ⇓ ?`);
    await pick(page, "Num");
    await answer(page, number, "Blank 1");
  }
  await goal(page, "∅ ⊢ 1 + 2 ⇓ ?");
  await answer(page, "4", "Blank 1");
  await sees(page, ".mistake", /wrong value/);
  await answer(page, "3", "Blank 1");
  await goal(page, "x ↦ 3 ⊢ x ⇓ ?");
  await page.reload();
  await pick(page, "Var");
  await answer(page, "3", "Blank 1");
  await goal(page, "∅ ⊢ (λx. x) (1 + 2) ⇓ ?");
  await answer(page, "3", "Blank 1");
  await sees(page, ".feedback", /complete: 6 nodes/);
  const { bytes } = await downloaded(page, () => page.click("text=Download it as text"));
  assert.match(stepl("--json", "-s", "environment", "-e", `:check ${bytes}`), /"holds":true/);
});

test("a typing tree is built, with a hint and an undo", async () => {
  const page = await program("λn:int. n", { view: "practise-typing" });
  await page.click(".question button");
  await sees(page, ".chip:visible", "T-Lam");
  await pick(page, "T-Lam");
  await goal(page, "n: int ⊢ n : ?");
  await page.click("text=Undo");
  await goal(page, "∅ ⊢ λn:int. n : ?");
  await pick(page, "T-Lam");
  await goal(page, "n: int ⊢ n : ?");
  await pick(page, "T-Var");
  await answer(page, "int", "Blank 1");
  await goal(page, "∅ ⊢ λn:int. n : ?");
  await answer(page, "int -> int", "Blank 1");
  await sees(page, ".feedback", /complete: 2 nodes/);
});

test("a proof in a system of rules may take any rule that fits", async () => {
  const rules = readFileSync(new URL("../../prelude/logic/natural-deduction.rules", import.meta.url), "utf8");
  const files = [{ name: "logic.rules", text: rules }];
  const page = await program("p ∧ q ⊢ q", { view: "practise-tree", strategy: "logic", files });
  await pick(page, "And-E2");
  await page.click("text=Fill in");
  await answer(page, "p", "Blank 1");
  await goal(page, "p ∧ q ⊢ p ∧ q");
  await pick(page, "Ax");
  await sees(page, ".feedback", /complete: 2 nodes/);
});

const SHEET = `title = "Week <2>"
[[question]]
name = "square"
points = 3
ask = "steps"
term = '(\\x. x * x) (1 + 2)'
[[question]]
name = "unused"
ask = "result"
strategy = "lazy"
term = '(\\x. 7) (1 / 0)'
[[question]]
name = "twice"
ask = "define"
text = "Define twice."
tests = ":assert twice (\\\\n. n + 1) 0 ~> 2"
answer = "let twice f x = f (f x)"
`;

test("a handout opens as its questions, and the saved file gets full marks", async () => {
  writeFileSync(join(folder, "sheet.toml"), SHEET);
  stepl("sheet", "sheet.toml", "-o", "week2.stepl");
  const page = await visit();
  await page.setInputFiles("#picker", join(folder, "week2.stepl"));
  await sees(page, "#handout h2", "Week <2>");
  assert.equal(await count(page, ".marks:visible"), 0);
  await page.getByLabel("Your name").fill("Ada");
  const asking = (number) => `.asking:nth-of-type(${number})`;
  await write(page, asking(1), ":check (\\x. x * x) (1 + 2)\n  --> 3 * 3");
  await sees(page, `${asking(1)} .marks`, /✗.*several steps/s);
  await write(page, asking(1), ":check (\\x. x * x) (1 + 2)\n  --> (\\x. x * x) 3\n  --> 3 * 3\n  --> 9");
  await sees(page, `${asking(1)} .verdict`, /✓/);
  await write(page, asking(2), ":answer 7");
  await write(page, asking(3), "let twice f x = f (f x)");
  await page.reload();
  await sees(page, `${asking(3)} .cm-line`, "let twice f x = f (f x)");
  assert.match(await text(page, `${asking(2)} pre`), /1 \/ 0/);
  const { name, bytes } = await downloaded(page, () => page.click("text=Save the file to hand in"));
  writeFileSync(join(folder, name), bytes);
  const total = JSON.parse(stepl("grade", "--json", "sheet.toml", name).trim().split("\n").at(-1));
  assert.deepEqual([total.student, total.points, total.max], ["Ada", 5, 5]);
});
