// Times the playground beside the binary, in one run: `node web/bench.js BINARY`. Exits 1 if a target is missed.

import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { deflateSync } from "node:zlib";
import { chromium } from "playwright-core";

const MOST_RATIO = 3;
const MOST_READY_MS = 1000;
const WORK = fileURLToPath(new URL("../benches/work.stepl", import.meta.url));
const PAGE = new URL("dist/index.html", import.meta.url).href;
const RUNS = [
  ["eager", "fib 28"],
  ["environment", "fib 35"],
  ["environment", "queens 11"],
  ["need", "primes 1000"],
  ["substitution", "fib 27"],
];

const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
const system = await browser.newBrowserCDPSession();
const idle = (page) => page.waitForSelector('body[aria-busy="false"]');

async function rendererSeconds() {
  const { processInfo } = await system.send("SystemInfo.getProcessInfo");
  return processInfo.filter(({ type }) => type === "renderer").reduce((sum, { cpuTime }) => sum + cpuTime, 0);
}

function native(strategy, term) {
  const command = [process.argv[2], "--set", "limit=off", "-s", strategy, WORK, "-e", term];
  const { stdout, stderr } = spawnSync("bash", ["-c", 'TIMEFORMAT="%U %S"; time "$@"', "-", ...command], {
    encoding: "utf8",
  });
  const [user, kernel] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { seconds: user + kernel, answer: stdout.trim().split("\n").at(-1) };
}

/** The first run in a new page, so the time includes that of optimising the module. */
async function inBrowser(strategy, term) {
  const files = [{ name: "work.stepl", text: `:set limit off\n${readFileSync(WORK, "utf8")}` }];
  const page = await browser.newPage();
  page.setDefaultTimeout(300_000);
  await page.goto(`${PAGE}#work=${deflateSync(JSON.stringify({ files, strategy })).toString("base64url")}`);
  await idle(page);
  await page.locator("#prompt .cm-content").fill(term);
  await page.waitForTimeout(1000);
  const before = await rendererSeconds();
  await page.keyboard.press("Enter");
  const answer = await page.evaluate(async () => {
    while (!document.querySelector(".term")) await new Promise((wake) => setTimeout(wake, 50));
    return document.querySelector(".term").textContent;
  });
  const seconds = (await rendererSeconds()) - before;
  await page.close();
  return { seconds, answer };
}

async function ready() {
  const page = await browser.newPage();
  await page.addInitScript(() => {
    const note = () =>
      document.querySelector(".current") && Object.assign(window, { ready: window.ready ?? performance.now() });
    new MutationObserver(note).observe(document, { childList: true, subtree: true });
  });
  await page.goto(PAGE);
  await idle(page);
  const milliseconds = await page.evaluate(() => window.ready);
  await page.close();
  return { seconds: milliseconds / 1000 };
}

async function best(measure) {
  const runs = [await measure(), await measure(), await measure()];
  return runs.sort((a, b) => a.seconds - b.seconds)[0];
}

function report(line, isMet) {
  console.log(`${isMet ? "ok    " : "MISSED"} ${line}`);
  if (!isMet) process.exitCode = 1;
}

const start = Math.round(1000 * (await best(ready)).seconds);
report(`the first example is on the screen after ${start} ms`, start < MOST_READY_MS);
for (const [strategy, term] of RUNS) {
  const [ours, theirs] = [await inBrowser(strategy, term), await best(() => native(strategy, term))];
  if (ours.answer !== theirs.answer) throw new Error(`answers differ: ${ours.answer} and ${theirs.answer}`);
  const ratio = ours.seconds / theirs.seconds;
  const times = `${ours.seconds.toFixed(2)} s against ${theirs.seconds.toFixed(2)} s`;
  report(`${strategy}: ${term}: ${ratio.toFixed(1)} times as long, ${times}`, ratio <= MOST_RATIO);
}
await browser.close();
