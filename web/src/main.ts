// Starts the playground, and gives its buttons and menus their jobs.

import "#views/views.css";
import "./styles/fonts.css";
import "./styles/shell.css";
import "./styles/editor.css";
import "./styles/cards.css";
import { themeButton } from "#views/script/alone.js";
import { TYPESET } from "#views/script/text.js";
import { action, download, element, find, notify } from "./dom.ts";
import { compile, Halted } from "./engine/engine.ts";
import { firstExample, showGallery } from "./shell/gallery.ts";
import { showHelp } from "./shell/help.ts";
import { Playground } from "./shell/playground.ts";
import { share } from "./shell/sharing.ts";
import { type Link, linkTo, readLink } from "./work/link.ts";
import { freeName, readFile, workFor } from "./work/opening.ts";
import { hold, type Kept, resume, unsaved } from "./work/store.ts";
import { isSystem, type ViewName } from "./work/work.ts";

const SIGN_KEYS = "λ → ⟶ ⇓ ⊢ ↦ ∅ Γ ⟨ ⟩ □";

// stepl reads each of these back, so a term can be copied from the page.
for (const [typed, set] of Object.entries({ "->": "→", "*": "∗", "-": "−" })) TYPESET.set(typed, set);

const module = compile(find("#engine").textContent);
module.catch(() => notify("This browser cannot run the playground: it needs WebAssembly."));
// A view that was stopped while it moved simply stays where it was.
addEventListener("unhandledrejection", (event) => {
  if (!(event.reason instanceof Halted)) return;
  event.preventDefault();
  notify(event.reason.message);
});

async function followLink(): Promise<Link | null> {
  const link = await readLink(location.hash).catch(
    () => notify("This link is damaged. Perhaps it was cut short.") ?? null,
  );
  // Once the tab holds the work, a reload must bring back its edits and not the link.
  if (link && link.embed === undefined && hold(unsaved(link.work)))
    history.replaceState(null, "", location.href.split("#")[0]);
  return link;
}

const link = await followLink();
const playground = new Playground(
  module,
  link ? unsaved(link.work) : (resume() ?? unsaved(firstExample())),
  link?.embed,
);

/** Work that could not be saved would be lost by opening another, so it is downloaded first. */
function open(kept: Kept) {
  if (playground.isAtRisk) {
    downloadAll();
    notify("Your work could not be saved in the browser, so it has been downloaded.");
  }
  playground.open(kept);
}

function downloadAll() {
  for (const { name, text } of playground.work.files) download(name, text);
}

async function openFiles(given: Iterable<File>) {
  const read = await Promise.all([...given].map((file) => readFile(file).catch((error) => notify(error.message))));
  const files = read.filter((file) => file !== undefined);
  if (files.length === 0) return;
  if (!files.every(isSystem)) return open(unsaved(workFor(files)));
  const { work } = playground;
  for (const { name, text } of files) work.tab = work.files.push({ name: freeName(name, work.files), text }) - 1;
  playground.refile(true);
}

function on(selector: string, event: string, act: (value: string) => unknown) {
  const control = find<HTMLInputElement>(selector);
  control.addEventListener(event, () => act(control.value));
}

const picker = find<HTMLInputElement>("#picker");
on("#examples", "click", () => showGallery(open));
on("#open", "click", () => picker.click());
on("#picker", "change", () => {
  openFiles([...(picker.files ?? [])]);
  picker.value = "";
});
on("#save", "click", downloadAll);
on("#share", "click", () => share(playground.work));
on("#help", "click", async () =>
  showHelp((await (await playground.reading()).describe()).commands, find("#licences").textContent),
);
on("#clear", "click", () => playground.clearEntries());
on("#strategy", "change", (strategy) => playground.change({ strategy }));
on("#notation", "change", (notation) => playground.change({ notation }));
on("#view", "change", (view) => playground.change({ view: view as ViewName }));
on("#title", "change", (title) => {
  playground.work.title = title.trim() || "Untitled";
  playground.keep(true);
});
find("nav").append(themeButton());
// The editor keeps the focus, and with it a phone's keyboard.
find("#signs").addEventListener("pointerdown", (event) => event.preventDefault());
find("#signs").append(...SIGN_KEYS.split(" ").map((sign) => action(sign, () => playground.editor.insert(sign))));

// With nothing else in focus, the arrow keys move the first view.
document.addEventListener("keydown", (event) => {
  if (event.target !== document.body || !["ArrowLeft", "ArrowRight"].includes(event.key)) return;
  document
    .querySelector(".card:not([hidden]) .view:has(.player)")
    ?.dispatchEvent(new KeyboardEvent("keydown", { key: event.key }));
});

if (link?.embed === undefined) {
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  const drop = (event: DragEvent) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    openFiles(event.dataTransfer?.files ?? []);
  };
  addEventListener("drop", drop, { capture: true });
  addEventListener("beforeunload", (event) => playground.isAtRisk && event.preventDefault());
} else {
  document.body.classList.add("embedded");
  find("#page").prepend(element("h1", "unseen", link.work.title));
  Object.assign(find("#whole"), { hidden: false, href: await linkTo(link.work) });
}

addEventListener("hashchange", async () => {
  const next = await followLink();
  if (next && (next.embed ?? link?.embed) !== undefined) location.reload();
  else if (next) open(unsaved(next.work));
});
