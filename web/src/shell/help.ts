// A page of help, with every command.

import { dialog, element } from "../dom.ts";
import type { Description } from "../engine/types.ts";

const TIPS = [
  ["The program", "It runs as you type. Each expression in it is shown as the View menu says."],
  ["The prompt", "It knows the program's names, and takes any expression or command. ↑ brings back an earlier entry."],
  [
    "Signs",
    "Type \\lambda for λ, and \\to, \\vdash, \\Downarrow or \\Gamma and then a space. Plain \\x. x and -> work too.",
  ],
  [
    "Keys",
    "In a view, ← and → step, and Home and End jump. In an editor, Tab completes and F8 goes to an error. Escape stops a run.",
  ],
  [
    "Your work",
    "Once you edit it, it is kept in this browser, and listed under Examples. Drop a file on the page to open it.",
  ],
];

export function showHelp(commands: Description["commands"], licences: string) {
  const list = (classes: string, rows: string[][]) =>
    element("dl", classes, ...rows.flatMap(([term, meaning]) => [element("dt", "", term), element("dd", "", meaning)]));
  const usages = commands.map(({ usage, summary }) => [usage, summary.replaceAll("`", "")]);
  const notices = element("details", "", element("summary", "", "Licences"), element("p", "licences", licences));
  dialog("Help", "help", list("", TIPS), element("h3", "", "Commands"), list("commands", usages), notices);
}
