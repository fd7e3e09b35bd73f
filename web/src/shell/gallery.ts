// The examples, and the work that this browser has kept.

import { action, button, dialog, element } from "../dom.ts";
import { discard, type Kept, shelf, unsaved } from "../work/store.ts";
import { type Work, workOf } from "../work/work.ts";
import { EXAMPLES } from "./examples.ts";

export function firstExample(): Work {
  return workOf(Object.values(EXAMPLES)[0][0]);
}

export function showGallery(open: (kept: Kept) => void) {
  const tile = (title: string, summary: string, kept: () => Kept) => {
    const made = action(
      "",
      () => {
        box.close();
        open(kept());
      },
      "tile",
    );
    made.append(element("strong", "", title), element("span", "", summary));
    return made;
  };
  const own = shelf().map((kept) => {
    const when = new Date(kept.time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const remove = button("plain danger", "Delete", `Delete ${kept.work.title}`, () => {
      if (remove.textContent === "Delete") {
        remove.textContent = "For good?";
        return;
      }
      discard(kept);
      entry.remove();
    });
    const entry = element(
      "div",
      "kept",
      tile(kept.work.title, when, () => kept),
      remove,
    );
    return entry;
  });
  const blank = tile("A blank page", "Start a program of your own.", () => unsaved(workOf({})));
  const groups = Object.entries(EXAMPLES).flatMap(([heading, examples]) => [
    element("h3", "", heading),
    element(
      "div",
      "tiles",
      ...examples.map((example) => tile(example.title, example.summary, () => unsaved(workOf(example)))),
    ),
  ]);
  const yours = [element("h3", "", "Your work"), element("div", "tiles own", blank, ...own)];
  const box = dialog("Examples", "gallery", ...(own.length > 0 ? [...yours, ...groups] : [...groups, ...yours]));
}
