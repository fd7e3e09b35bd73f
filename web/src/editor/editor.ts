// CodeMirror, coloured, completed and checked by the library's own analysis.

import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  moveCompletionSelection,
  selectedCompletion,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, drawSelection, EditorView, keymap } from "@codemirror/view";
import type { Analysis, Completions } from "../engine/types.ts";
import { SIGNS, signAtEnd } from "./signs.ts";

export interface Options {
  label: string;
  onEdit(text: string): void;
  complete(before: string, after: string): Promise<Completions>;
  /** These come first, so that their keys win. */
  extensions?: Extension;
}

const setColours = StateEffect.define<DecorationSet>();

const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, change) => change.effects.find((effect) => effect.is(setColours))?.value ?? old.map(change.changes),
  provide: (field) => EditorView.decorations.from(field),
});

/** The sign replaces its name in a change of its own, which can be undone alone. */
const signs = EditorView.inputHandler.of((view, from, _to, typed, insert) => {
  const found = signAtEnd(view.state.sliceDoc(Math.max(0, from - 20), from) + typed);
  if (!found) return false;
  view.dispatch(insert());
  const end = from + typed.length;
  view.dispatch({ changes: { from: end - found.length, to: end, insert: found.sign }, userEvent: "input.sign" });
  return true;
});

/** Enter never takes a completion that was not chosen; Tab takes the first, and otherwise moves the focus. */
function takeCompletion(view: EditorView): boolean {
  if (!selectedCompletion(view.state)) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
}

export class Editor {
  readonly view: EditorView;
  readonly #extensions: Extension;

  constructor(parent: Element, text: string, options: Options) {
    const complete = async (context: CompletionContext) => {
      const sign = context.matchBefore(/\\[A-Za-z]{2,}/);
      if (sign) {
        const fitting = [...SIGNS].filter(([name]) => name.startsWith(sign.text.slice(1)));
        return {
          from: sign.from,
          options: fitting.map(([name, apply]) => ({ label: `\\${name}`, detail: apply, apply })),
        };
      }
      if (!context.explicit && !context.matchBefore(/^:\w*|[\p{L}_@][\p{L}\d_'/-]/u)) return null;
      const [before, after] = [context.state.sliceDoc(0, context.pos), context.state.sliceDoc(context.pos)];
      const { typed, words } = await options.complete(before, after).catch(() => ({ typed: "", words: [] }));
      const longer = words.filter((word) => word !== typed);
      return { from: context.pos - typed.length, options: longer.map((label) => ({ label })) };
    };
    this.#extensions = [
      options.extensions ?? [],
      history(),
      drawSelection(),
      bracketMatching(),
      colours,
      signs,
      autocompletion({ override: [complete], selectOnOpen: false, icons: false, interactionDelay: 0 }),
      keymap.of([
        { key: "Tab", run: takeCompletion },
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
        ...lintKeymap,
      ]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": options.label, tabindex: "0" }),
      EditorView.updateListener.of((update) => update.docChanged && options.onEdit(this.text)),
    ];
    this.view = new EditorView({ parent, state: this.stateOf(text) });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert },
      selection: { anchor: insert.length },
    });
  }

  /** A text with no past to undo. */
  stateOf(doc: string): EditorState {
    return EditorState.create({ doc, extensions: this.#extensions });
  }

  insert(text: string) {
    this.view.dispatch(this.view.state.replaceSelection(text));
    this.view.focus();
  }

  /** Shows what was found in a file, of which this editor holds the part from `offset`. */
  mark({ tokens, problems }: Pick<Analysis, "tokens" | "problems">, offset = 0) {
    const { length } = this.view.state.doc;
    const within = ({ range }: { range: { start: number } }) => range.start >= offset && range.start <= offset + length;
    const ends = ({ start, end }: { start: number; end: number }) => [start - offset, Math.min(end - offset, length)];
    const marks = tokens.filter(within).flatMap(({ range, kind }) => {
      const [from, to] = ends(range);
      return from < to ? Decoration.mark({ class: `token-${kind}` }).range(from, to) : [];
    });
    const diagnostics = problems.filter(within).map(({ range, is_error, message }) => {
      const [from, to] = ends(range);
      return { from, to, message, severity: is_error ? ("error" as const) : ("warning" as const) };
    });
    this.view.dispatch(
      { effects: setColours.of(Decoration.set(marks, true)) },
      setDiagnostics(this.view.state, diagnostics),
    );
  }
}
