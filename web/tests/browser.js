// Opens pages in headless Chromium, and fails any test in which a page throws or fetches.
// CHROMIUM names the browser, if it is not `chromium` on the PATH; STEPL names the binary.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach } from "node:test";
import { deflateSync } from "node:zlib";
import { chromium } from "playwright-core";

export const PLAYGROUND = new URL("../dist/index.html", import.meta.url).href;
export const PHONE = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true };
export const folder = mkdtempSync(join(tmpdir(), "stepl-web-"));

const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
const faults = [];

afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(faults.splice(0), []);
});

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** A browser profile of its own. */
export async function visitor(options = {}) {
  const context = await browser.newContext({ offline: true, viewport: { width: 1366, height: 768 }, ...options });
  context.setDefaultTimeout(60_000);
  context.on("weberror", (error) => faults.push(error.error().message));
  context.on("request", (request) => {
    if (!request.isNavigationRequest() && !/^(blob|data):/.test(request.url())) faults.push(`fetched ${request.url()}`);
  });
  return context;
}

export function linkTo(text, work = {}) {
  const files = [{ name: "program.stepl", text }, ...(work.files ?? [])];
  return `${PLAYGROUND}#work=${deflateSync(JSON.stringify({ ...work, files })).toString("base64url")}`;
}

export async function visit(address = PLAYGROUND, context = undefined) {
  const page = await (context ?? (await visitor())).newPage();
  await page.goto(address);
  await idle(page);
  return page;
}

export const program = (text, work) => visit(linkTo(text, work));
export const idle = (page) => page.waitForSelector('body[aria-busy="false"]', { state: "attached" });
export const texts = (page, selector) => page.locator(selector).allTextContents();
export const text = async (page, selector) => (await texts(page, selector)).join("");
export const count = (page, selector) => page.locator(selector).count();

/** Waits until what the selector finds has this text, or text that matches. */
export async function sees(page, selector, expected) {
  const fits = (found) => (expected instanceof RegExp ? expected.test(found) : found === expected);
  for (const end = Date.now() + 60_000; Date.now() < end; await page.waitForTimeout(40)) {
    if (fits(await text(page, selector))) return;
  }
  assert.fail(`${selector} has "${await text(page, selector)}", not "${expected}"`);
}

export async function example(page, title) {
  await page.click("#examples");
  await page.click(`.tile:has(strong:text-is("${title}")) >> nth=0`);
  await idle(page);
}

/** Replaces the text of an editor. */
export async function write(page, within, text) {
  await page.click(`${within} .cm-content`);
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

export async function enter(page, entry) {
  await write(page, "#prompt", entry);
  await page.keyboard.press("Enter");
}

export async function downloaded(page, act) {
  // Chromium silently drops a page's eleventh download within one second.
  await page.waitForTimeout(150);
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

export function stepl(...words) {
  try {
    return execFileSync(process.env.STEPL, words, { cwd: folder, encoding: "utf8", stdio: "pipe" });
  } catch (failure) {
    if (failure.status === 1) return failure.stdout;
    throw failure;
  }
}
