// One run, or several side by side, under one player.

import { Player } from "#views/script/player.js";
import { keyToMarks } from "#views/script/trace.js";
import { toggle } from "#views/script/widgets.js";
import { action, element, menu, named } from "../dom.ts";
import { replyView } from "./replies.ts";
import { command, expect, type Live, Refusal, type Subject } from "./subject.ts";
import { Walk } from "./walk.ts";

/** `opening` is `step`, or `reduce` for any redex. */
export async function stepsView(subject: Subject, opening: string): Promise<Live> {
  const { text, session, progress } = subject;
  const walk = await Walk.open(session, command(opening, text), progress.lines);
  const view = playing([walk], subject, element("div", "", walk.element, keyToMarks()));
  walk.onChoose = async (step, number) => {
    progress.lines = [...progress.lines.filter((choice) => Number.parseInt(choice, 10) < step), `${step} ${number}`];
    await walk.choose(step, number);
    view.player.isOpenEnded = true;
    view.player.jump(step + 1);
  };
  return { ...view, command: ":show" };
}

/** Under a big-step strategy there are calls in place of steps. */
export async function stepsOrCallsView(subject: Subject): Promise<Live> {
  try {
    return await stepsView(subject, "step");
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const tracing = command("trace", subject.text);
    return { ...replyView(expect("trace", await subject.session.peek(tracing), tracing)), command: tracing };
  }
}

export async function sidesView(subject: Subject, rivals: string[], change: (rivals: string[]) => void): Promise<Live> {
  const { strategies } = await subject.session.describe();
  const walks: Walk[] = [];
  const columns = element("div", "columns");
  for (const [index, name] of rivals.entries()) {
    const options = { "": named(strategies), Column: rivals.length > 2 ? named(["remove"]) : [] };
    const choose = (other: string) =>
      change(other === "remove" ? rivals.toSpliced(index, 1) : rivals.with(index, other));
    const column = columns.appendChild(element("div", "column", menu(`Strategy ${index + 1}`, options, name, choose)));
    try {
      const session = await subject.session.branch();
      expect("ok", await session.reply(`:strategy ${name}`));
      walks.push(await Walk.open(session, command("step", subject.text)));
      column.append(walks[walks.length - 1].element);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      column.append(replyView(error.reply, error.source).content);
    }
  }
  const view = playing(walks, subject, columns);
  const another = ["need", "normal", "eager", "lazy"].find((name) => !rivals.includes(name)) ?? "eager";
  if (rivals.length < 3) view.tools.push(action("Add one", () => change([...rivals, another]), "control"));
  return { ...view, command: command("compare", `${rivals.join(",")}: ${subject.text}`) };
}

function playing(walks: Walk[], { progress, keep }: Subject, content: HTMLElement) {
  const player = new Player(0, async (place) => {
    const shown = [];
    for (const walk of walks) shown.push(await walk.show(place));
    const furthest = shown.toSorted((a, b) => b.step - a.step).at(0);
    player.last = Math.max(0, ...walks.map((walk) => walk.last));
    player.isOpenEnded = walks.some((walk) => !walk.hasEnded);
    const isMeasured = !player.isOpenEnded && !walks.some((walk) => walk.hasForked);
    const caption = `step ${(furthest?.step ?? 0).toLocaleString("en")}`;
    const last = furthest?.row.parentElement?.querySelector(".choices, .ending") ?? furthest?.row;
    return { caption: isMeasured ? `${caption} of ${player.last.toLocaleString("en")}` : caption, focus: last };
  });
  player.isOpenEnded = true;
  player.onMove = (place) => {
    progress.place = place;
    keep(false);
  };
  for (const walk of walks) walk.onJump = (step) => player.jump(step);
  const showAll = toggle("Show all", (isOn) => {
    for (const walk of walks) walk.showsAll = isOn;
    player.go(player.place, false);
  });
  const tools: HTMLElement[] = [showAll];
  return { title: "Steps", content, player, tools, start: () => player.go(progress.place, false) };
}
