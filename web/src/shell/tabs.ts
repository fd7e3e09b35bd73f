// A tab for each file, and the dialogs that add, rename and remove one.

import starter from "../../examples/arithmetic.rules?raw";
import dopsStarter from "../../examples/counter.dops?raw";
import { action, button, dialog, download, element, field } from "../dom.ts";
import { freeName } from "../work/opening.ts";
import type { File, Work } from "../work/work.ts";

export interface Owner {
  readonly work: Work;
  /** The files, or which of them is shown, have changed. */
  refile(isEdit: boolean): void;
}

export function drawTabs(bar: HTMLElement, owner: Owner) {
  const { work } = owner;
  const hadFocus = bar.matches(":focus-within");
  const tabs = work.files.map((file, index) => {
    const tab = action(
      file.name,
      () => {
        work.tab = index;
        owner.refile(false);
      },
      "tab",
    );
    tab.ariaCurrent = String(index === work.tab);
    return tab;
  });
  const more = button("plain", "⋯", "Rename, download or remove this file", () => manage(work.files[work.tab], owner));
  more.ariaLabel = more.title;
  bar.replaceChildren(
    ...tabs,
    action("+ Your own rules", () => add(owner), "plain add"),
    more,
  );
  if (hadFocus) tabs[work.tab].focus();
}

function add(owner: Owner) {
  const kind = (title: string, summary: string, name: string, text: string) => {
    const choose = () => {
      const { work } = owner;
      work.tab = work.files.push({ name: freeName(name, work.files), text }) - 1;
      box.close();
      owner.refile(true);
    };
    const tile = action("", choose, "tile");
    tile.append(element("strong", "", title), element("span", "", summary));
    return tile;
  };
  const kinds = [
    kind(
      "Rules as on paper",
      "A .rules file: a grammar, judgments, inference rules, and properties to test.",
      "mine.rules",
      starter,
    ),
    kind("Rules as functions", "A .dops file: typed rules that are tried in order.", "mine.dops", dopsStarter),
  ];
  const box = dialog(
    "Your own rules",
    "",
    element("p", "", "Each starts as a small example for you to change."),
    element("div", "tiles", ...kinds),
  );
}

function manage(file: File, owner: Owner) {
  const { work } = owner;
  const rename = () => {
    const wanted = name.value.replace(/["\s]+/g, "-").replace(/^-|-$/g, "");
    if (wanted && wanted !== file.name) file.name = freeName(wanted, work.files);
    box.close();
    owner.refile(true);
  };
  const name = field("Name", file.name, rename);
  const remove = action(
    "Remove",
    () => {
      if (remove.textContent === "Remove") {
        remove.textContent = "Remove it for good?";
        return;
      }
      work.files.splice(work.tab, 1);
      work.tab = 0;
      box.close();
      owner.refile(true);
    },
    "plain danger",
  );
  remove.disabled = work.files.length === 1;
  const others = element(
    "div",
    "toolbar",
    action("Download", () => download(file.name, file.text), "outlined"),
    remove,
  );
  const box = dialog(file.name, "", element("div", "answer", name, action("Rename", rename, "primary")), others);
}
