// Controls and lists that the views share.

import { code, element, svg } from "./text.js";

/** @param {string} classes @param {Node | string} face @param {string} meaning @param {() => void} act */
export function button(classes, face, meaning, act) {
  const made = element("button", classes, face);
  made.type = "button";
  made.title = meaning;
  if (face instanceof SVGElement) made.ariaLabel = meaning;
  made.addEventListener("click", act);
  return made;
}

/** @param {string} path on a grid of 16 by 16 */
export function icon(path) {
  return svg("svg", { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: path }));
}

/** @param {string} text @param {(isOn: boolean) => void} act */
export function toggle(text, act) {
  const box = element("input", "");
  box.type = "checkbox";
  box.addEventListener("change", () => act(box.checked));
  return element("label", "control", box, text);
}

/** `name sign meaning` for each entry. @param {Table} table @param {string} sign */
export function definitions(table, sign) {
  const row = (/** @type {number} */ index) =>
    element("div", "definition", code(table[index][0]), element("code", "symbol", sign), code(table[index][1]));
  return new LongList("definitions", table.length, row).element;
}

/** @param {Table} table */
export function legend(table) {
  return table.length === 0
    ? []
    : [element("div", "legend", element("span", "faint", "where"), definitions(table, "="))];
}

/** A list whose rows are made only as they come near the screen. */
export class LongList {
  static CHUNK = 50;

  /** @param {string} classes @param {number} length @param {(index: number) => HTMLElement} makeRow */
  constructor(classes, length, makeRow) {
    this.length = length;
    this.makeRow = makeRow;
    this.chunks = Array.from({ length: Math.ceil(length / LongList.CHUNK) }, () => element("div", "chunk"));
    this.element = element("div", classes, ...this.chunks);
    const onSight = (/** @type {IntersectionObserverEntry[]} */ entries) => {
      for (const { isIntersecting, target } of entries) {
        if (isIntersecting) this.fill(this.chunks.indexOf(/** @type {HTMLDivElement} */ (target)));
      }
    };
    const observer = new IntersectionObserver(onSight, { rootMargin: "100% 0px" });
    for (const chunk of this.chunks.slice(1)) observer.observe(chunk);
    if (length > 0) this.fill(0);
  }

  /** @param {number} index */
  row(index) {
    const number = Math.floor(index / LongList.CHUNK);
    // Neighbours that were filled later would move the row.
    for (const near of [number - 1, number, number + 1]) if (near in this.chunks) this.fill(near);
    return this.chunks[number].children[index % LongList.CHUNK];
  }

  /** @param {number} number */
  fill(number) {
    const [chunk, start] = [this.chunks[number], number * LongList.CHUNK];
    if (chunk.hasChildNodes()) return;
    for (let index = start; index < Math.min(start + LongList.CHUNK, this.length); index++) {
      chunk.append(this.makeRow(index));
    }
  }
}

/** Indents a row. A deep one starts again from the left, and says how deep it is. @param {number} depth */
export function guides(depth) {
  const most = Math.max(8, Math.floor(innerWidth / 80));
  const dropped = Math.floor(Math.max(0, depth - 1) / most) * most;
  const lines = element("span", "guides");
  lines.style.setProperty("--depth", String(depth - dropped));
  return dropped > 0 ? [element("span", "dropped", `+${dropped}`), lines] : [lines];
}

/** A box that may scroll, which a keyboard must be able to reach. @param {HTMLElement} box */
export function scrollable(box) {
  box.tabIndex = 0;
  return box;
}
