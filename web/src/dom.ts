// The few helpers that the page needs beyond those of the views.

import { element } from "#views/script/text.js";
import { button } from "#views/script/widgets.js";

export { button, element };

export function find<T extends HTMLElement = HTMLElement>(selector: string): T {
  const found = document.querySelector<T>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

/** A button whose face says all. */
export function action(text: string, act: () => unknown, classes = "plain"): HTMLButtonElement {
  return button(classes, text, "", act);
}

export function field(label: string, value: string, onEnter?: () => unknown): HTMLInputElement {
  const made = element("input", "field");
  Object.assign(made, { type: "text", value, ariaLabel: label, spellcheck: false, autocomplete: "off" });
  made.autocapitalize = "off";
  made.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    onEnter?.();
  });
  return made;
}

/** Groups of options, each a value and its words. A group named "" has no heading. */
export type Options = Record<string, [string, string][]>;

export function fill(menu: HTMLSelectElement, groups: Options, chosen: string) {
  menu.replaceChildren();
  for (const [label, options] of Object.entries(groups).filter(([, options]) => options.length > 0)) {
    const parent = label ? menu.appendChild(Object.assign(element("optgroup", ""), { label })) : menu;
    parent.append(...options.map(([value, words]) => new Option(words, value)));
  }
  if (![...menu.options].some((option) => option.value === chosen)) menu.append(new Option(chosen, chosen));
  menu.value = chosen;
}

export function menu(label: string, groups: Options, chosen: string, act: (value: string) => void) {
  const made = element("select", "");
  made.ariaLabel = label;
  fill(made, groups, chosen);
  made.addEventListener("change", () => act(made.value));
  return made;
}

export function named(names: string[]): [string, string][] {
  return names.map((name) => [name, name]);
}

export function download(name: string, contents: BlobPart) {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  Object.assign(element("a", ""), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Shows a dialog, which is removed once it is closed. */
export function dialog(title: string, classes: string, ...contents: (Node | string)[]): HTMLDialogElement {
  const close = button("plain close", "✕", "Close", () => made.close());
  close.ariaLabel = "Close";
  const head = element("div", "dialog-head", element("h2", "", title), close);
  const made = element("dialog", classes, element("div", "dialog-body", head, ...contents));
  made.ariaLabel = title;
  made.addEventListener("close", () => made.remove());
  made.addEventListener("pointerdown", ({ target }) => target === made && made.close());
  document.body.append(made);
  made.showModal();
  return made;
}

/** Tells of something that needs no answer. */
export function notify(text: string) {
  const notice = element("p", "notice", text);
  find("#notices").replaceChildren(notice);
  setTimeout(() => notice.remove(), 8000);
}
