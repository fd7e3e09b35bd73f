// Links, and a view as a file.

import { replyView } from "../cards/replies.ts";
import { action, dialog, download, element, field, menu } from "../dom.ts";
import type { Session } from "../engine/session.ts";
import { linkTo } from "../work/link.ts";
import type { Work } from "../work/work.ts";

const FORMATS = {
  svg: "a picture that scales",
  png: "a picture for anywhere",
  pdf: "to print or project",
  tex: "LaTeX",
  typ: "Typst",
  html: "a page to click through",
  md: "Markdown",
  txt: "as in a terminal",
  drv: "a tree for :check",
  dot: "Graphviz",
  json: "for programs",
};

const PAGES: [string, string][] = [
  ["", "the format's usual size"],
  [":set page fit", "cropped to fit"],
  [":set page a4", "A4"],
  [":set page letter", "Letter"],
  [":set page slide", "slides"],
  [":set page slide\n:set reveal on", "slides, a step at a time"],
];

/** A text to copy. Where the clipboard is refused, as in many frames, it is left selected. */
function copyable(label: string, text: string): HTMLElement {
  const input = Object.assign(field(label, text), { readOnly: true });
  const copy = action(
    "Copy",
    async () => {
      input.select();
      const isCopied = await navigator.clipboard?.writeText(text).then(
        () => true,
        () => false,
      );
      copy.textContent = isCopied ? "Copied" : "Press Ctrl+C";
    },
    "primary",
  );
  return element("div", "answer", input, copy);
}

export async function share(work: Work) {
  const what = "This link holds everything: the files, the menus, and how far you have come. Nothing is uploaded.";
  const local =
    "This page is a file on your computer, so the link works only here. Put the file on any web site to share links.";
  const caveat = location.protocol === "file:" ? [element("p", "aside", local)] : [];
  const embed = element("p", "aside", "To put one view in a course page, use the ↓ button beside it.");
  dialog("Share", "", element("p", "", what), copyable("Link", await linkTo(work)), ...caveat, embed);
}

/** `item` is the number of the view's item, if it can be embedded. */
export async function offerExport(viewed: () => Promise<Session>, work: Work, item?: number) {
  const status = Object.assign(element("div", "stepl"), { role: "status" });
  const page = menu("Page", { "": PAGES }, "", () => {});
  const name =
    work.title
      .replace(/[^\p{L}\d]+/gu, "-")
      .replace(/^-|-$/g, "")
      .toLowerCase() || "view";
  const save = async (ending: string) => {
    status.replaceChildren("Drawing…");
    try {
      const session = await (await viewed()).branch();
      const { replies, written } = await session.look(page.value, `:export! ${name}.${ending}`);
      for (const file of written) download(file.name, file.bytes);
      status.replaceChildren(...replies.slice(-1).map((reply) => replyView(reply).content));
    } catch (halt) {
      status.replaceChildren(halt instanceof Error ? halt.message : "");
    }
  };
  const formats = Object.entries(FORMATS).map(([ending, use]) => {
    const tile = action("", () => save(ending), "tile");
    tile.append(element("strong", "", `.${ending}`), element("span", "", use));
    return tile;
  });
  const parts: HTMLElement[] = [
    element("label", "", "Page ", page),
    element("div", "tiles formats", ...formats),
    status,
  ];
  if (item !== undefined) {
    const frame = Object.assign(element("iframe", ""), { width: "100%", height: "420", title: work.title });
    frame.setAttribute("src", await linkTo(work, item));
    parts.push(element("h3", "", "Or show it alone in a course page"), copyable("Embedding code", frame.outerHTML));
  }
  dialog("Download this view", "", ...parts);
}
