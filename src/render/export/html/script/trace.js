// A run to step through.

import { Player } from "./player.js";
import { code, element, sentence } from "./text.js";
import { TreeView } from "./tree.js";
import { button, guides, LongList, legend, toggle } from "./widgets.js";

/** Steps that have not been reached are hidden, until a switch shows them. @param {TraceReply} reply @returns {View} */
export function traceView({ body, shown: { rows, closing } }) {
  const list = new LongList("trace", rows.length, (index) => {
    const row = traceRow(rows[index]);
    row.firstChild?.addEventListener("click", () => player.jump(index));
    return row;
  });
  const counts = rows.some((row) => row.depth !== null) ? "call" : "step";
  const numberAt = (/** @type {number} */ place) => {
    while (place > 0 && rows[place].number === null) place--;
    return (rows[place].number ?? 0).toLocaleString("en");
  };
  const status = element("div", "status", ...closing.map(sentence));
  const content = element("div", "veiled", list.element, status, ...legend(body.legend));
  if (counts === "step") content.append(keyToMarks());
  const mark = (/** @type {Element} */ row, /** @type {boolean} */ isCurrent) => {
    row.classList.toggle("current", isCurrent);
    row.parentElement?.classList.toggle("latest", isCurrent);
  };
  let current = list.row(0);
  const player = new Player(rows.length - 1, (place) => {
    mark(current, false);
    current = list.row(place);
    mark(current, true);
    content.classList.toggle("ended", place === player.last);
    return { caption: `${counts} ${numberAt(place)} of ${numberAt(player.last)}`, focus: current.firstElementChild };
  });
  const derivations = counts === "step" ? " Click a rule for the derivation of its step." : "";
  return {
    title: `Trace under ${body.end.strategy}`,
    content,
    player,
    tools: [toggle("Show all", (isOn) => content.classList.toggle("veiled", !isOn))],
    hint: `The arrow keys step.${derivations} Point at a variable to see its binder.`,
    start: () => player.go(0, false),
  };
}

export function keyToMarks() {
  const sample = (/** @type {string} */ mark, /** @type {string} */ text) => element("span", `sample ${mark}`, text);
  const samples = [sample("redex", "next redex"), sample("context", "its context"), sample("result", "last result")];
  return element("p", "key", ...samples);
}

/** The row of a place in an open trace. @param {Position} position @returns {TraceRow} */
export function rowAt({ step, state, rule, congruences }) {
  const label = [...congruences, rule ?? ""].join(", ");
  const number = step > 0 ? step : null;
  return { number, sign: rule ? "→" : "", depth: null, state, label: { text: label, roles: `${label.length}r` } };
}

/** @param {TraceRow} row @param {(() => Promise<Tree | null | undefined>) | null} why gives its step's derivation */
export function traceRow(row, why = async () => row.derivation) {
  const term = row.sign === "⋮" ? sentence(row.state.term) : code(row.state.term);
  if (row.state.term.redex) for (const span of term.querySelectorAll(":not(.redex)")) span.classList.add("context");
  const cells = row.state.store.flatMap(([name, contents]) => [", ", code(name), " ↦ ", code(contents)]).slice(1);
  const store = cells.length > 0 ? [element("code", "store", ...cells)] : [];
  const line = element(
    "div",
    "row",
    element("span", "number", String(row.number ?? "")),
    ...guides(row.depth ?? 0),
    ...(row.depth !== null && row.sign === "" ? [] : [element("code", "sign", row.sign)]),
    element("div", "body", term, ...store, ...row.state.notes.map((note) => element("div", "note", sentence(note)))),
  );
  const step = element("div", "step", line);
  if (row.sign === "→" && row.label.text && why) line.append(derivationButton(row.label, step, why));
  else line.append(element("span", "rule", code(row.label)));
  return step;
}

/**
 * Opens the derivation of a step beneath it, or closes it.
 * @param {Doc} label @param {HTMLElement} step @param {() => Promise<Tree | null | undefined>} why
 */
function derivationButton(label, step, why) {
  const made = button("rule why", code(label), "The derivation of this step", async () => {
    const tree = await why();
    const open = step.querySelector(".derivation");
    made.ariaExpanded = String(!open);
    if (open) {
      open.remove();
    } else if (tree) {
      const view = new TreeView(tree);
      step.append(element("div", "derivation", view.element, ...legend(tree.legend)));
      view.draw();
    } else {
      const excuse = "This derivation is left out, to keep the page small. In stepl, :step, :goto and :why show it.";
      step.append(element("p", "derivation omitted", excuse));
    }
  });
  made.ariaExpanded = "false";
  return made;
}
