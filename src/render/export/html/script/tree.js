// A derivation that folds and unfolds, and replays its growth.

class TreeView {
  /** How many nodes are unfolded at first. */
  static FIRST_NODES = 120;
  /** A larger tree is outlined: browsers are slow with, or refuse, elements nested so deeply. */
  static BARS = { nodes: 500, depth: 60 };

  /** @param {Tree} tree */
  constructor(tree) {
    this.tree = tree;
    this.nodes = tree.nodes;
    /** @type {number[]} The root's is -1. */
    this.parents = [];
    /** @type {number[][]} */
    this.premises = this.nodes.map(() => []);
    /** @type {number[]} */
    const path = [];
    this.nodes.forEach((node, id) => {
      path.length = node.depth;
      this.parents.push(path.at(-1) ?? -1);
      if (id > 0) this.premises[this.parents[id]].push(id);
      path.push(id);
    });
    this.unfolded = this.nodes.map(() => false);
    this.now = tree.events;
    /** The node of the latest event, during a replay. */
    this.active = -1;
    /** @type {boolean | null} Null until the reader chooses: bars if they fit. */
    this.wantsBars = tree.style === "outline" ? false : null;
    /** @type {(id: number) => Element | undefined} */
    this.find = () => undefined;
    this.element = element("div", "tree");
    this.layoutButton = button("layout", "", "Change how the tree is drawn", () => {
      this.wantsBars = !this.element.querySelector(".proof");
      this.draw();
    });
    this.unfoldTop();
    this.unfoldTo(this.nodes.findLastIndex((node) => node.finished === null && node.depth < TreeView.FIRST_NODES));
  }

  unfoldTop() {
    const shown = [0];
    for (const id of shown) {
      if (id > 0 && shown.length + this.premises[id].length > TreeView.FIRST_NODES) break;
      this.unfolded[id] = true;
      this.premises[id].forEach((premise) => shown.push(premise));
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
    const after = node.getBoundingClientRect();
    this.element.scrollBy(after.left - before.left, 0);
    scrollBy(0, after.top - before.top);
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
      if (this.unfolded[id])
        this.started(id)
          .reverse()
          .forEach((premise) => waiting.push(premise));
    }
    return ids;
  }

  /** The element must be in the page, so that it can be measured. */
  draw() {
    const ids = this.visible();
    const canBeBars =
      ids.length <= TreeView.BARS.nodes && ids.every((id) => this.nodes[id].depth <= TreeView.BARS.depth);
    let isBars = canBeBars && this.wantsBars !== false;
    if (isBars) this.drawBars();
    // The first drawing decides, so that the look does not change under the reader's hand.
    this.wantsBars ??= isBars &&= this.element.scrollWidth <= this.element.clientWidth;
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
    const [premises, { hidden }] = [this.started(id).length, this.nodes[id]];
    if (premises > 0 && !this.unfolded[id]) {
      return [button("more", `⋮ ${counted(premises, "premise")}`, "Unfold", () => this.toggle(id))];
    }
    const isPast = this.isFinished(id) || this.now === this.tree.events;
    return hidden > 0 && isPast ? [element("span", "omitted", `⋮ ${counted(hidden, "node")} not exported`)] : [];
  }

  /** Moves through the events of the nodes that are here, and then to the tree as it was exported. */
  player() {
    const events = this.nodes.flatMap(({ started, finished }, id) => [
      { time: started, id, verb: "starts" },
      ...(finished === null ? [] : [{ time: finished, id, verb: "finishes" }]),
    ]);
    events.sort((a, b) => a.time - b.time);
    const last = events.length - (events.at(-1)?.time === this.tree.events ? 1 : 0);
    const caption = () => `event ${this.now.toLocaleString("en")} of ${this.tree.events.toLocaleString("en")}`;
    const player = new Player(last, last, (place) => {
      const event = events.at(place);
      [this.now, this.active] = [event?.time ?? this.tree.events, event?.id ?? -1];
      this.unfoldTo(this.active);
      this.draw();
      reveal(this.find(this.active) ?? this.element);
      document.body.classList.toggle("replaying", place < last);
      return event ? `${caption()}: ${this.nodes[event.id].rule} ${event.verb}` : caption();
    });
    player.caption.value = caption();
    return player;
  }
}

/**
 * Premises over a conclusion. The label hangs beside the bar, in room that is kept for a text like `name`.
 * @param {HTMLElement[]} premises @param {HTMLElement} conclusion @param {string} name
 */
function inference(premises, conclusion, name) {
  const made = element("div", "proof", element("div", "premises", ...premises), conclusion);
  made.dataset.name = name;
  return made;
}

/** @param {TreeReply} reply @param {Page} page */
function showTree({ body: tree, shown }, page) {
  const view = new TreeView(tree);
  page.name("Derivation");
  page.tools.prepend(
    button("unfold-all", "Unfold all", "Show every node", () => view.foldAll(true)),
    button("fold-all", "Fold all", "Show only the root", () => view.foldAll(false)),
    view.layoutButton,
  );
  page.header.append(view.player().element);
  page.main.append(view.element, element("div", "status", sentence(shown.status)), ...legend(tree.legend));
  page.hint("Click a rule to fold it. The arrow keys replay the tree's growth. Point at a variable to see its binder.");
  view.draw();
}
