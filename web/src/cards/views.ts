// What each choice in the View menu makes of an expression.

import { treeView } from "#views/script/growth.js";
import type { Work } from "../work/work.ts";
import { practiseSteps } from "./practise-steps.ts";
import { practiseTree } from "./practise-tree.ts";
import { replyView } from "./replies.ts";
import { sidesView, stepsOrCallsView, stepsView } from "./steps.ts";
import { command, expect, type Live, type Subject } from "./subject.ts";

/** A tree that is not whole after so many events is shown at its root, to be grown. */
const FIRST_EVENTS = 1000;
const MOST_NODES = 20_000;

export function liveView(subject: Subject, work: Work, changeRivals: (rivals: string[]) => void): Promise<Live> {
  switch (work.view) {
    case "tree":
      return growingTree(subject, "");
    case "typing":
      return growingTree(subject, "typing ");
    case "sides": {
      const usual = work.notation === "lambda" ? ["normal", "applicative"] : ["eager", "lazy"];
      return sidesView(subject, work.rivals.length > 1 ? work.rivals : usual, changeRivals);
    }
    case "redex":
      return stepsView(subject, "reduce");
    case "graph":
      return graph(subject);
    case "practise-steps":
      return practiseSteps(subject);
    case "practise-tree":
      return practiseTree(subject, "");
    case "practise-typing":
      return practiseTree(subject, "typing ");
    default:
      return stepsOrCallsView(subject);
  }
}

async function graph({ text, session }: Subject): Promise<Live> {
  const graphing = command("graph", text);
  return { ...replyView(expect("graph", await session.peek(graphing), graphing)), command: graphing };
}

async function growingTree({ text, session, progress, keep }: Subject, judgment: string): Promise<Live> {
  const opening = command("explore", judgment + text);
  expect("derivation", await session.reply(opening), opening);
  await session.run(`:set show ${MOST_NODES}`);
  const grown = async (events: number) => {
    const reply = await session.peek(`:goto ${Math.min(events, 2 * MOST_NODES)}`, ":show tree");
    return expect("derivation", reply);
  };
  const view = treeView(await grown(Math.max(FIRST_EVENTS, progress.place + 1)), grown);
  const { player } = view;
  const start = async () => {
    await (progress.lines.length > 0 && player ? player.go(progress.place, false) : view.start?.());
    if (!player) return;
    player.onMove = (place) => {
      // A place of 0 alone would not tell the root from a tree that was never touched.
      Object.assign(progress, { place, lines: ["moved"] });
      keep(false);
    };
  };
  return { ...view, start, command: ":show" };
}
