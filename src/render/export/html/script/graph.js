// A reduction graph: its terms are elements, laid over a drawing of its arrows.

import { code, element, sentence, svg } from "./text.js";
import { LongList, scrollable } from "./widgets.js";

/** @param {GraphReply} reply @returns {View} */
export function graphView(reply) {
  const { body: graph, shown } = reply;
  const [width, height] = shown.drawing.size;
  const arrows = graph.edges.map((edge, index) => arrow(edge, shown.drawing.arrows[index]));
  const lines = svg("svg", { viewBox: `0 0 ${width} ${height}`, "aria-hidden": "true" });
  for (const drawn of arrows) lines.append(drawn);
  const drawing = element("div", "drawing", lines);
  Object.assign(drawing.style, { width: `${width}ch`, height: `${height}ch` });
  graph.nodes.forEach((_, number) => {
    const box = graphNode(reply, number);
    const touch = (/** @type {boolean} */ isOver) => {
      for (const [index, { from, to }] of graph.edges.entries()) {
        arrows[index].classList.toggle("near", isOver && [from, to].includes(number));
      }
    };
    box.addEventListener("pointerenter", () => touch(true));
    box.addEventListener("pointerleave", () => touch(false));
    drawing.append(box);
  });
  const frame = scrollable(element("div", "graph", drawing));
  const row = (/** @type {number} */ number) => {
    const [term, successors] = [graph.nodes[number], shown.successors[number]];
    const cells = [element("span", "number", String(number)), element("div", "body", code(term))];
    return element("div", "row", ...cells, element("span", "successors", code(successors)));
  };
  const sample = (/** @type {string} */ classes, /** @type {string} */ text) =>
    element("span", `path ${classes}`, text);
  const samples = [
    sample("normal", "normal order"),
    sample("applicative", "applicative order"),
    sample("normal applicative", "both"),
  ];
  const key = graph.edges.some((edge) => edge.normal || edge.applicative) ? [element("p", "key", ...samples)] : [];
  const terms = new LongList("terms", graph.nodes.length, row).element;
  const list = element("details", "", element("summary", "faint", "The terms as a list"), terms);
  const [summary, ...marks] = shown.closing.map(sentence);
  list.append(...marks);
  return {
    title: "Reduction graph",
    content: element("div", "", frame, ...key, summary, list),
    hint: "A double border marks a term that cannot step, and a dashed one a term whose steps are not all here.",
    start: () => {
      frame.scrollLeft = (shown.drawing.boxes[0][0][0] / width) * frame.scrollWidth - frame.clientWidth / 2;
    },
  };
}

/** @param {GraphReply} reply @param {number} number */
function graphNode({ body, shown }, number) {
  const [[x, y], [width, height]] = shown.drawing.boxes[number];
  const box = element("div", "vertex", code(shown.labels[number]));
  box.classList.toggle("normal-form", body.ends.includes(number));
  box.classList.toggle("unexplored", body.unexplored.includes(number));
  box.dataset.number = String(number);
  Object.assign(box.style, {
    left: `${x - width / 2}ch`,
    top: `${y - height / 2}ch`,
    width: `${width}ch`,
    height: `${height}ch`,
  });
  return box;
}

/** @param {Graph["edges"][number]} edge @param {Pair[]} points */
function arrow({ normal, applicative }, points) {
  const [[x0, y0], [x, y]] = points.slice(-2);
  const degrees = (Math.atan2(y - y0, x - x0) * 180) / Math.PI;
  const made = svg("g", { class: `path${normal ? " normal" : ""}${applicative ? " applicative" : ""}` });
  made.append(
    svg("path", { d: `M ${points[0]} C ${points.slice(1).join(" ")}` }),
    svg("polygon", { points: "0,0 -1,0.45 -1,-0.45", transform: `translate(${x} ${y}) rotate(${degrees})` }),
  );
  return made;
}
