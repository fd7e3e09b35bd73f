// Any reply as a view, and the frame that gives a view its controls.

import { graphView } from "./graph.js";
import { treeView } from "./growth.js";
import { code, element, markBinding, prose, sentence, spelt } from "./text.js";
import { traceView } from "./trace.js";
import { inference } from "./tree.js";
import { definitions, scrollable } from "./widgets.js";

/** @param {Reply} reply @returns {View} */
export function viewOf(reply) {
  switch (reply.kind) {
    case "derivation":
      return treeView(reply);
    case "trace":
      return traceView(reply);
    case "graph":
      return graphView(reply);
    case "compare":
      return comparisonView(reply);
    case "rules":
      return rulesView(reply);
    default:
      return { title: "stepl", content: scrollable(element("pre", "", spelt(reply.shown.text, new Map()))) };
  }
}

/** Puts a view at the end of `parent`, which must be in the page. @param {View} view @param {ParentNode} parent */
export function mount({ content, player, tools = [], start }, parent) {
  const controls = [...(player ? [player.element] : []), ...(tools.length ? [element("div", "tools", ...tools)] : [])];
  const frame = element("div", "view", ...(controls.length ? [element("div", "controls", ...controls)] : []), content);
  frame.tabIndex = -1;
  frame.addEventListener("pointerover", markBinding);
  frame.addEventListener("keydown", (event) => {
    if (!(event.target instanceof Element && event.target.matches("select, [type=text]"))) player?.onKey(event);
  });
  parent.append(frame);
  return start?.();
}

/** @param {CompareReply} reply @returns {View} */
function comparisonView({ body: comparison, shown }) {
  const row = (/** @type {Doc[]} */ cells, /** @type {number} */ index) =>
    element("tr", "", ...cells.map((cell) => element(index === 0 ? "th" : "td", "", code(cell))));
  const table = element("table", "", ...shown.rows.map(row));
  const partings = comparison.partings.flatMap(([where, nextTerms]) => [sentence(where), definitions(nextTerms, "→")]);
  const content = element("div", "", element("p", "", code(comparison.subject)), table, ...partings);
  return { title: "Comparison of strategies", content };
}

/** @param {Inference} rule */
export function figure({ name, premises, conclusion }) {
  return inference(premises.map(code), element("div", "node", code(conclusion), element("span", "rule", name)), name);
}

/** @param {RulesReply} reply @returns {View} */
function rulesView({ body: book }) {
  const sections = book.sections.flatMap(({ heading, grammar, rules, notes }) => [
    ...(heading ? [element("h2", "", heading)] : []),
    definitions(grammar, "::="),
    ...(rules.length ? [element("div", "rules", ...rules.map(figure))] : []),
    ...notes.map(prose),
  ]);
  return { title: book.title, content: element("div", "", ...sections) };
}
