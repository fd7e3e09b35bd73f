// Storage, links, files and downloads.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import {
  count,
  downloaded,
  enter,
  example,
  folder,
  linkTo,
  PLAYGROUND,
  program,
  sees,
  text,
  texts,
  visit,
  visitor,
  write,
} from "./browser.js";

const source = (page, expected) => sees(page, "#editor .cm-line", expected);

async function kept(page) {
  await page.click("#examples");
  const titles = await texts(page, ".kept strong");
  await page.keyboard.press("Escape");
  return titles;
}

test("work survives a reload and a closed tab, and an example does not replace it", async () => {
  const page = await visit();
  await write(page, "#editor", "1 + 2 + 3");
  await sees(page, "output", /of 2$/);
  await page.click(".next");
  await enter(page, "let a = 5");
  await sees(page, ".entry", "let a = 5");
  await page.reload();
  await sees(page, "output", "step 1 of 2");
  await sees(page, ".entry", "let a = 5");
  await example(page, "References");
  await page.close();
  await source(await visit(PLAYGROUND, page.context()), "1 + 2 + 3");
});

test("two tabs do not overwrite each other", async () => {
  const one = await visit();
  await write(one, "#editor", "1");
  const other = await visit(PLAYGROUND, one.context());
  await write(other, "#editor", "2");
  await one.bringToFront();
  await write(one, "#editor", "3");
  await sees(one, ".notice", /goes on in a copy/);
  await Promise.all([one.reload(), other.reload()]);
  await Promise.all([source(one, "3"), source(other, "2")]);
  assert.equal((await kept(one)).length, 2);
});

test("a link holds the whole state, and opening it leaves one's own work alone", async () => {
  const sender = await program("(λx. x + x) (2 * 3)", { title: "Sent" });
  await sender.selectOption("#strategy", "lazy");
  await sees(sender, "output", "step 0 of 4");
  await sender.click(".next");
  await sees(sender, "output", "step 1 of 4");
  await sender.click("#share");
  const link = await sender.getByLabel("Link").inputValue();
  const page = await program("", { title: "Mine" });
  await write(page, "#editor", "my_own");
  await page.goto(link);
  await sees(page, ".current .body > code", "2 ∗ 3 + 2 ∗ 3");
  await write(page, "#editor", "edited");
  await page.reload();
  await source(page, "edited");
  assert.deepEqual(await kept(page), ["Sent", "Mine"]);
  await example(page, "Mine");
  await source(page, "my_own");
});

test("a damaged or odd link does no harm", async () => {
  const page = await visit(linkTo("1 + 2").slice(0, -9));
  assert.match(await text(page, ".notice"), /damaged/);
  const odd = {
    view: "constructor",
    tab: 9,
    strategy: ["x"],
    entries: [7],
    progress: { "steps eager 1 + 2": { place: -1, lines: ["x"] } },
  };
  await page.goto(linkTo("1 + 2", odd));
  await sees(page, ".step:first-child .body > code", "1 + 2");
});

test("the text of a link stays text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const work = {
    title: markup,
    note: markup,
    entries: [markup],
    strategy: markup,
    files: [{ name: markup, text: "" }],
  };
  const page = await program(`-- ${markup}\n${markup}`, work);
  assert.equal(await text(page, "#note"), markup);
  await page.selectOption("#strategy", "eager");
  await sees(page, ".entry", markup);
  await kept(page);
  assert.equal(await count(page, "img:not(.cm-widgetBuffer)"), 0);
});

test("one view is embedded in a sandboxed frame", async () => {
  const page = await program("let a = 1\n7\n(a + 2) * 3");
  await page.click(".card:last-child .export");
  const frame = await page.getByLabel("Embedding code").inputValue();
  writeFileSync(join(folder, "course.html"), frame.replace("<iframe", '<iframe sandbox="allow-scripts"'));
  await page.goto(pathToFileURL(join(folder, "course.html")).href);
  const inner = page.frameLocator("iframe");
  await inner.locator(".next").click();
  await inner.locator('.current :text-is("E-Add")').waitFor();
  assert.equal(await inner.locator(".card:visible, #editor:visible, #top:visible").count(), 1);
});

test("files open by the button and by a drop", async () => {
  const page = await visit();
  const file = (name, buffer) => page.setInputFiles("#picker", { name, mimeType: "text/plain", buffer });
  await file("terms.lam", Buffer.from("\ufeff(λx. x x) y\r\n", "utf16le"));
  await sees(page, ".term", "y y");
  await file("hw.lc", Buffer.from("eval one : (\\x -> x) y =b> y\neval two : (\\x -> x) y =b> z"));
  await sees(page, ".verdict > span", /^✓ one:✗ two:/);
  await file("photo.png", Buffer.from([137, 80, 0, 0]));
  await sees(page, ".notice", "photo.png is not a text file.");
  const dataTransfer = await page.evaluateHandle(() => {
    const made = new DataTransfer();
    made.items.add(new File(["sort A = One\njudgment j : A => Int\nrule [Only]\n  One{} => 1\n"], "tiny.dops"));
    return made;
  });
  await page.dispatchEvent("#editor .cm-content", "drop", { dataTransfer });
  await sees(page, ".book .rule", "Only");
  assert.deepEqual(await texts(page, ".tab"), ["hw.lc", "tiny.dops"]);
});

test("every export can be downloaded", async () => {
  const page = await program("(1 + 2) * 3", { title: "My tree", view: "tree", strategy: "environment" });
  await page.click(".export");
  const contents = {
    svg: "<svg",
    png: "PNG",
    pdf: "%PDF",
    tex: "\\begin{document}",
    typ: "Mul",
    html: "<script",
    md: "Mul",
    txt: "Mul",
    drv: "by Mul {",
    dot: "digraph",
    json: '"size":5',
  };
  assert.deepEqual(
    await texts(page, ".formats strong"),
    Object.keys(contents).map((ending) => `.${ending}`),
  );
  for (const [ending, expected] of Object.entries(contents)) {
    const { name, bytes } = await downloaded(page, () => page.click(`strong:text-is(".${ending}")`));
    assert.equal(name, `my-tree.${ending}`);
    assert.ok(bytes.includes(expected), name);
  }
  await page.keyboard.press("Escape");
  await page.selectOption("#strategy", "eager");
  await page.selectOption("#view", "steps");
  await page.click(".view:has(.walk) .export");
  assert.match(String((await downloaded(page, () => page.click("text=.txt"))).bytes), /→ 9 +E-Mul/);
  await page.keyboard.press("Escape");
  await enter(page, ":trace 4 * 5");
  assert.match(String((await downloaded(page, () => enter(page, ":export typed.txt"))).bytes), /→ 20/);
  assert.equal(String((await downloaded(page, () => page.click("#save"))).bytes), "(1 + 2) * 3");
});

test("when the storage is full, the page says so and the older save stands", async () => {
  const page = await visit();
  await write(page, "#editor", "1 + 1");
  await page.evaluate(() => {
    for (let [size, key] = [1 << 22, 0]; size >= 1; key++) {
      try {
        localStorage.setItem(`filler ${key}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  const longer = `2 + 2 -- ${"long ".repeat(40)}`;
  await write(page, "#editor", longer);
  await sees(page, "#saving", /storage is full/);
  assert.equal(String((await downloaded(page, () => example(page, "References"))).bytes), longer);
  await example(page, "One step at a time");
  await source(page, "1 + 1");
});

test("when the storage is blocked, the page works and says so", async () => {
  const context = await visitor();
  await context.addInitScript(() => {
    const get = () => {
      throw new DOMException("denied", "SecurityError");
    };
    for (const name of ["localStorage", "sessionStorage"]) Object.defineProperty(window, name, { get });
  });
  const page = await visit(PLAYGROUND, context);
  await write(page, "#editor", ":assert 1 < 2");
  await sees(page, ".verdict", /✓/);
  assert.match(await text(page, "#saving"), /storage is blocked/);
  assert.deepEqual(await kept(page), []);
});
