// A derivation that grows event by event.

import { Player } from "./player.js";
import { element, sentence } from "./text.js";
import { TreeView } from "./tree.js";
import { button, legend } from "./widgets.js";

/**
 * @param {TreeReply} reply
 * @param {(events: number) => Promise<TreeReply | null>} [regrown] gives the same tree after more events, if it can
 * @returns {View}
 */
export function treeView(reply, regrown) {
  const view = new TreeView(reply.body);
  const notes = element("div", "");
  const content = element("div", "", view.element, notes);
  /** @type {ReturnType<typeof eventsOf>} */
  let events = [];
  const take = (/** @type {TreeReply} */ { body: tree, shown }) => {
    events = eventsOf(tree);
    // The last place is the tree as it stands, whose last event may be that of a node which is left out.
    player.last = events.length - (events.at(-1)?.time === tree.events ? 1 : 0);
    player.isOpenEnded = regrown !== undefined && tree.status === "open" && tree.omitted === 0 && !tree.reason;
    notes.replaceChildren(element("div", "status", sentence(shown.status)), ...legend(tree.legend));
  };
  const show = (/** @type {number} */ wanted) => {
    const place = Math.min(wanted, player.last);
    const [event, goesOn, hadFocus] = [events.at(place), place < player.end(), view.element.matches(":focus-within")];
    [view.now, view.active] = [event?.time ?? view.tree.events, goesOn ? (event?.id ?? -1) : -1];
    view.grow = goesOn ? () => player.jump(place + 1) : null;
    view.unfoldTo(view.active);
    view.draw();
    if (hadFocus) (view.growButton ?? view.element).focus({ preventScroll: true });
    content.classList.toggle("replaying", goesOn);
    const total = player.isOpenEnded ? "" : ` of ${view.tree.events.toLocaleString("en")}`;
    const happening = event ? `: ${view.nodes[event.id].rule} ${event.verb}` : "";
    return { caption: `event ${view.now.toLocaleString("en")}${total}${happening}`, focus: view.find(view.active) };
  };
  const extend = async (/** @type {number} */ place) => {
    const larger = await regrown?.(Math.max(2 * view.tree.events, place + 1));
    player.isOpenEnded = false;
    if (larger) {
      view.take(larger.body);
      take(larger);
    }
    return show(place);
  };
  const player = new Player(0, (place) => (place > player.last && player.isOpenEnded ? extend(place) : show(place)));
  take(reply);
  const canReplay = reply.body.nodes[0].question !== null && reply.body.nodes[0].started === 1;
  const isLarge = reply.body.nodes.length > TreeView.FIRST_NODES;
  const folds = [
    button("control unfold-all", "Unfold all", "Show every node", () => view.foldAll(true)),
    button("control fold-all", "Fold all", "Show only the root", () => view.foldAll(false)),
  ];
  return {
    title: "Derivation",
    content,
    player: canReplay ? player : undefined,
    tools: [...(isLarge || player.isOpenEnded ? folds : []), view.layoutButton],
    hint: "Click a rule to fold it. The arrow keys replay the tree's growth. Point at a variable to see its binder.",
    start: () => (canReplay ? player.go(player.isOpenEnded ? 0 : player.last, false) : view.draw()),
  };
}

/** The starts and finishes of the nodes that are here, in order. @param {Tree} tree */
function eventsOf(tree) {
  const events = tree.nodes.flatMap(({ started, finished }, id) => [
    { time: started, id, verb: "starts" },
    ...(finished === null ? [] : [{ time: finished, id, verb: "finishes" }]),
  ]);
  return events.sort((a, b) => a.time - b.time);
}
