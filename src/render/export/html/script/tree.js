// A derivation that folds and unfolds, as bars or as an outline.

import { code, counted, element } from "./text.js";
import { button, guides, LongList, scrollable } from "./widgets.js";

export class TreeView {
  /** How many nodes are unfolded at first. */
  static FIRST_NODES = 120;
  /** A larger tree is outlined: browsers are slow with, or refuse, elements nested so deeply. */
  static BARS = { nodes: 500, depth: 60 };
  /** How far bars shrink in order to fit. */
  static LEAST_SCALE = 0.62;

  /** @type {TreeNode[]} */
  nodes = [];
  /** The root's is -1. @type {number[]} */
  parents = [];
  /** @type {number[][]} */
  premises = [];
  /** @type {boolean[]} */
  unfolded = [];
  /** The node of the latest event, during a replay. */
  active = -1;
  /** Makes the next event happen, if there is one. @type {(() => void) | null} */
  grow = null;
  /** @type {HTMLElement | null} */
  growButton = null;
  /** @type {(id: number) => Element | undefined} */
  find = () => undefined;

  /** @param {Tree} tree */
  constructor(tree) {
    this.tree = tree;
    this.take(tree);
    this.now = tree.events;
    /** @type {boolean | null} Null until the reader chooses: bars if they fit. */
    this.wantsBars = tree.style === "auto" ? null : tree.style === "bars";
    this.element = scrollable(element("div", "tree"));
    this.element.addEventListener("click", ({ target }) => {
      if (target instanceof Element && target.closest(".open code") && getSelection()?.isCollapsed) this.grow?.();
    });
    this.layoutButton = button("control layout", "", "Change how the tree is drawn", () => {
      this.wantsBars = !this.element.querySelector(".proof");
      this.draw();
    });
    this.unfoldTop();
    this.unfoldTo(this.nodes.findLastIndex((node) => node.finished === null && node.depth < TreeView.FIRST_NODES));
  }

  /** Shows this tree, or a later state of the same one. @param {Tree} tree */
  take(tree) {
    [this.tree, this.nodes, this.parents] = [tree, tree.nodes, []];
    this.premises = this.nodes.map(() => []);
    this.unfolded = this.nodes.map((_, id) => this.unfolded[id] ?? false);
    /** @type {number[]} */
    const path = [];
    this.nodes.forEach((node, id) => {
      path.length = node.depth;
      this.parents.push(path.at(-1) ?? -1);
      if (id > 0) this.premises[this.parents[id]].push(id);
      path.push(id);
    });
  }

  unfoldTop() {
    const shown = [0];
    for (const id of shown) {
      if (id > 0 && shown.length + this.premises[id].length > TreeView.FIRST_NODES) break;
      if (this.nodes[id].folded) continue;
      this.unfolded[id] = true;
      for (const premise of this.premises[id]) shown.push(premise);
    }
  }

  /** @param {number} id */
  unfoldTo(id) {
    for (let below = this.parents[id] ?? -1; below >= 0; below = this.parents[below]) this.unfolded[below] = true;
  }

  /** @param {boolean} unfolded */
  foldAll(unfolded) {
    this.unfolded.fill(unfolded);
    this.draw();
  }

  /** Folds or unfolds a node, and keeps it where it is on the screen. @param {number} id */
  toggle(id) {
    const before = this.find(id)?.getBoundingClientRect();
    this.unfolded[id] = !this.unfolded[id];
    this.draw();
    const node = this.find(id);
    if (!before || !node) return;
    node.querySelector("button")?.focus({ preventScroll: true });
    this.element.scrollBy(node.getBoundingClientRect().left - before.left, 0);
    node.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** The premises that have started by now. @param {number} id */
  started(id) {
    return this.premises[id].filter((premise) => this.nodes[premise].started <= this.now);
  }

  /** The nodes to draw, in pre-order. */
  visible() {
    const [ids, waiting] = [/** @type {number[]} */ ([]), [0]];
    for (let id = waiting.pop(); id !== undefined; id = waiting.pop()) {
      ids.push(id);
      if (this.unfolded[id]) for (const premise of this.started(id).reverse()) waiting.push(premise);
    }
    return ids;
  }

  /** The element must be in the page, so that it can be measured. */
  draw() {
    const ids = this.visible();
    this.growButton = null;
    const canBeBars =
      ids.length <= TreeView.BARS.nodes && ids.every((id) => this.nodes[id].depth <= TreeView.BARS.depth);
    let isBars = canBeBars && this.wantsBars !== false;
    if (isBars) {
      this.drawBars();
      isBars = shrinkToFit(this.element) || this.wantsBars === true;
    }
    if (!isBars) this.drawOutline(ids);
    this.layoutButton.textContent = isBars ? "Outline" : "Bars";
    this.layoutButton.disabled = !canBeBars;
  }

  drawBars() {
    /** @type {Map<number, Element>} */
    const drawn = new Map();
    /** @type {(id: number) => HTMLElement} */
    const proof = (id) => {
      const above = this.unfolded[id] ? this.started(id).map(proof) : [];
      const conclusion = element("div", this.classes(id), this.judgment(id), this.label(id));
      drawn.set(id, conclusion);
      const name = conclusion.lastChild?.textContent ?? "";
      return inference([...above, ...this.leftOut(id)], conclusion, name);
    };
    this.element.replaceChildren(proof(0));
    this.find = (id) => drawn.get(id);
  }

  /** @param {number[]} ids */
  drawOutline(ids) {
    const row = (/** @type {number} */ id) => {
      const body = element("div", "body", this.judgment(id), ...this.leftOut(id));
      return element("div", `row ${this.classes(id)}`, ...guides(this.nodes[id].depth), body, this.label(id));
    };
    const list = new LongList("outline", ids.length, (index) => row(ids[index]));
    this.element.replaceChildren(list.element);
    this.find = (id) => (ids.includes(id) ? list.row(ids.indexOf(id)) : undefined);
  }

  /** @param {number} id */
  isFinished(id) {
    return (this.nodes[id].finished ?? Infinity) <= this.now;
  }

  /** The node at which the next event happens, during a replay. */
  frontier() {
    return this.active >= 0 && this.isFinished(this.active) ? this.parents[this.active] : this.active;
  }

  /** @param {number} id */
  isBlocked(id) {
    return this.nodes[id].blocked && this.now === this.tree.events;
  }

  /** @param {number} id */
  classes(id) {
    const states = { open: !this.isFinished(id), blocked: this.isBlocked(id), current: id === this.active };
    return ["node", ...Object.entries(states).flatMap(([name, holds]) => (holds ? [name] : []))].join(" ");
  }

  /** @param {number} id */
  judgment(id) {
    const { judgment, question } = this.nodes[id];
    return code(this.isFinished(id) ? judgment : (question ?? judgment));
  }

  /** The rule's name, which is the button that folds the node. @param {number} id */
  label(id) {
    const name = `${this.nodes[id].rule}${this.isBlocked(id) ? " ✗" : ""}`;
    if (this.started(id).length === 0) return element("span", "rule", name);
    const made = button("rule fold", name, this.unfolded[id] ? "Fold" : "Unfold", () => this.toggle(id));
    made.ariaExpanded = String(this.unfolded[id]);
    return made;
  }

  /** What stands for premises that are folded away, or that the export left out. @param {number} id */
  leftOut(id) {
    if (this.grow && id === this.frontier()) {
      this.growButton = button("grow", "grow", "Start the next premise, or finish this node", this.grow);
      return [this.growButton];
    }
    const [premises, { hidden }] = [this.started(id).length, this.nodes[id]];
    if (premises > 0 && !this.unfolded[id]) {
      return [button("more", `⋮ ${counted(premises, "premise")}`, "Unfold", () => this.toggle(id))];
    }
    const isPast = this.isFinished(id) || this.now === this.tree.events;
    return hidden > 0 && isPast ? [element("span", "omitted", `⋮ ${counted(hidden, "node")} left out`)] : [];
  }
}

/** Scales the one child of a box down to its width, if it stays legible. Says whether it fits. @param {Element} box */
export function shrinkToFit(box) {
  const scale = box.scrollWidth > box.clientWidth ? (box.clientWidth - 8) / box.scrollWidth : 1;
  if (box.firstChild instanceof HTMLElement) box.firstChild.style.zoom = String(Math.max(scale, TreeView.LEAST_SCALE));
  return scale >= TreeView.LEAST_SCALE;
}

/**
 * Premises over a conclusion. The label hangs beside the bar, in room that is kept for a text like `name`.
 * @param {HTMLElement[]} premises @param {HTMLElement} conclusion @param {string} name
 */
export function inference(premises, conclusion, name) {
  const made = element("div", "proof", element("div", "premises", ...premises), conclusion);
  made.dataset.name = name;
  return made;
}
