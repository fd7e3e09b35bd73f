// Replies that are words and terms, set as prose and mathematics.

import { code, counted, prose, sentence } from "#views/script/text.js";
import { rowAt, traceRow } from "#views/script/trace.js";
import { inference } from "#views/script/tree.js";
import { viewOf } from "#views/script/views.js";
import { definitions, legend } from "#views/script/widgets.js";
import { element } from "../dom.ts";

/** `source` is the text that was run, for an error to point into. */
export function replyView(reply: Reply, source = ""): View {
  const parts = worded(reply, source);
  const view = parts ? { title: reply.kind, content: element("div", "", ...parts) } : viewOf(reply);
  view.content.prepend(...reply.warnings.map((warning) => element("div", "warning", prose(warning))));
  return view;
}

export function plain(text: string): Doc {
  return { text, roles: `${text.length}.` };
}

function worded(reply: Reply, source: string): Node[] | null {
  const aside = (note: string | null) => (note ? [element("div", "note", prose(note))] : []);
  switch (reply.kind) {
    case "result":
      return result(reply.body, reply.shown.text);
    case "definition":
      return reply.body.flatMap(({ shown, note }) => [element("div", "", code(shown)), ...aside(note)]);
    case "type":
      return [
        element("div", "term", code(reply.body.subject), code(plain(" : ")), code(reply.body.ty)),
        ...aside(reply.body.note),
      ];
    case "answer":
      return answer(reply.body, source);
    case "error":
      return [reply.body, ...reply.body.others].map((error) => fault(error, source));
    case "position": {
      const { choices, end, legend: names } = reply.body;
      const row = traceRow(rowAt(reply.body));
      row.classList.add("current");
      const others = choices.map(({ rule, after }, index) =>
        element(
          "div",
          "row",
          element("code", "faint", `:choose ${index + 1}`),
          code(after),
          element("span", "rule", rule),
        ),
      );
      return [row, ...others, ...legend(names), ...(end ? [ending(end)] : [])];
    }
    case "quit":
      return aside("There is nothing to quit here: just close the tab.");
    case "ok":
      return reply.shown.text.text.trim().includes("\n") ? null : [element("div", "note", sentence(reply.shown.text))];
    default:
      return null;
  }
}

/** How a run ended, in a few words. */
export function ending({ outcome, noun, steps, reason, known_as }: Evaluation): HTMLElement {
  const word = outcome === "value" ? element("span", "good", noun) : element("span", "bad", outcome);
  const after = steps === null ? "" : ` after ${counted(steps, "step")}`;
  const names = known_as.length > 0 ? `, also known as ${known_as.join(", ")}` : "";
  return element("div", "ending", word, after + names, ...(reason ? [sentence(reason)] : []));
}

function result(run: Evaluation, asInTerminal: Doc): Node[] {
  const printed = run.printed ? [element("pre", "printed", element("code", "", run.printed))] : [];
  const type = run.ty ? [code(plain(" : ")), code(run.ty)] : [];
  const term = run.term ? [element("div", "term", code(run.term), ...type)] : [];
  if (!run.term && run.outcome === "value") return [sentence(asInTerminal)];
  return [...printed, ...term, ...(run.store.length > 0 ? [definitions(run.store, "↦")] : []), ending(run)];
}

function answer({ holds, summary, reason, error, origin }: Answer, source: string): Node[] {
  const mark = element("span", holds ? "good" : "bad", `${holds ? "✓" : "✗"} ${origin ? `${origin[1]}:` : ""}`);
  const verdict = element("div", "verdict", mark, sentence(summary));
  return [verdict, ...(error ? [fault(error, source)] : reason ? [sentence(reason)] : [])];
}

export function fault(
  { message, file, labels, notes, rule, hints }: Fault,
  source: string,
  name?: string,
): HTMLElement {
  const isOurs = source !== "" && [name, "<program>", "<input>"].includes(file ?? "");
  const places = labels.flatMap(({ range, caption }) => (isOurs && range ? [excerpt(source, range, caption)] : []));
  const figure =
    rule && inference([code(plain(rule.premises))], element("div", "node", code(plain(rule.conclusion))), "");
  return element(
    "div",
    "fault",
    element("div", "bad", prose(file && !isOurs && !file.startsWith("<") ? `${file}: ${message}` : message)),
    ...places,
    ...(rule && figure ? [prose(`${rule.caption}:`), element("div", "rules", figure)] : []),
    ...[...notes, ...hints].map(prose),
  );
}

/** The line of a fault, with the fault underlined. */
function excerpt(source: string, [start, end]: Pair, caption: string): HTMLElement {
  const before = source.slice(Math.max(0, start - 40), start).replace(/^.*\n/s, "");
  const [marked, ...more] = source.slice(start, Math.min(end, start + 120)).split("\n");
  const after = more.length > 0 || end > start + 120 ? " …" : source.slice(end, end + 40).split("\n")[0];
  const line = element("span", "excerpt", before, element("mark", "", marked || " "), after);
  return element("div", "place", line, ...(caption ? [prose(caption)] : []));
}
