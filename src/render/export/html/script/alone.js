// One reply with no session behind it: as a whole page, or as an element of someone else's.

import { element } from "./text.js";
import { mount, viewOf } from "./views.js";
import { button, icon } from "./widgets.js";

export function themeButton() {
  const moon = icon("M13.5 9.5A6 6 0 0 1 6.5 2.5a6 6 0 1 0 7 7z");
  return button("control theme", moon, "Light or dark", () => {
    const { style } = document.documentElement;
    const scheme = style.colorScheme || (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
    style.colorScheme = scheme === "dark" ? "light" : "dark";
  });
}

/** @param {Reply} reply */
export function showPage(reply) {
  const [view, main] = [viewOf(reply), element("main", "")];
  document.title = view.title;
  document.body.className = "stepl";
  document.body.append(element("header", "", element("h1", "", view.title), themeButton()), main);
  if (view.hint) document.body.append(element("footer", "", view.hint));
  document.addEventListener("keydown", (event) => event.defaultPrevented || view.player?.onKey(event));
  mount(view, main);
}

/** Has each `<stepl-view data-reply="…">` draw its reply, out of reach of the page's styles. @param {string} styles */
export function defineElement(styles) {
  if (customElements.get("stepl-view")) return;
  class ViewElement extends HTMLElement {
    connectedCallback() {
      if (this.shadowRoot) return;
      const frame = element("div", "stepl");
      // Light text around it tells of a dark theme.
      const isDark = Number(getComputedStyle(this).color.match(/\d+/)?.[0]) > 127;
      Object.assign(this.style, { display: "block", colorScheme: isDark ? "dark" : "light", fontSize: "15px" });
      this.attachShadow({ mode: "open" }).append(element("style", "", styles), frame);
      mount(viewOf(JSON.parse(this.dataset.reply ?? "")), frame);
    }
  }
  customElements.define("stepl-view", ViewElement);
}
