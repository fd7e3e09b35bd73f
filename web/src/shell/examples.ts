// The gallery. The first example is what a new visitor sees.

import arithmetic from "../../examples/arithmetic.rules?raw";
import counter from "../../examples/counter.dops?raw";
import parallel from "../../examples/race.rules?raw";
import handout from "../../examples/week2.stepl?raw";
import type { Work } from "../work/work.ts";

type Example = Partial<Work> & { title: string; summary: string };

function example(title: string, summary: string, note: string, text: string, more: Partial<Work> = {}): Example {
  return {
    title,
    summary,
    note,
    ...more,
    files: [{ name: "program.stepl", text: `${text.trim()}\n` }, ...(more.files ?? [])],
  };
}

const TWICE = "twice (λn. n * n) (1 + 2)";
const ARITHMETIC = [{ name: "arithmetic.rules", text: arithmetic }];

export const EXAMPLES: Record<string, Example[]> = {
  "Watch a program run": [
    example(
      "One step at a time",
      "Each step of a run, with its rule.",
      "A program runs by rewriting one part at a time, the redex. Press Next to take a step, and click a rule to see why it applies.",
      `-- Change anything here.\n\nlet twice f x = f (f x)\n\n${TWICE}`,
      { progress: { [`steps eager ${TWICE}`]: { place: 3, lines: [] } } },
    ),
    example(
      "Eager, lazy, by need",
      "Three strategies, stepping together.",
      "The argument is used twice. By value it is worked out first, by name twice, and by need once, when it is first wanted.",
      "(λx. x + x) (2 * 3)",
      { view: "sides", rivals: ["eager", "lazy", "need"] },
    ),
    example(
      "Recursion and lists",
      "Data types and pattern matching.",
      "The context grows while the recursion goes down, and shrinks as it comes back.",
      "type tree = Leaf | Node of tree * int * tree\n\nlet rec total t =\n  case t of\n  | Leaf => 0\n  | Node (l, n, r) => total l + n + total r\n\ntotal (Node (Leaf, 1, Node (Leaf, 2, Leaf)))",
    ),
    example(
      "References",
      "A store beside the term.",
      "Two names for one cell: a write through one is seen through the other.",
      "let r = ref 1 in\nlet alias = r in\nalias := !r + 1; !r",
    ),
    example(
      "Exceptions and continuations",
      "Rules that throw a context away.",
      "Raising discards the context up to a handler. Calling a continuation swaps the context for another.",
      "try 1 + (2 * raise 7) with n => n + 100\n\n1 + (letcc k in 10 * k 5)",
    ),
    example(
      "An abstract machine",
      "The same steps, as a stack of frames.",
      "The style setting shows one run in four ways: sos, context, frames and machine.",
      ":set style machine\n\n:trace (1 + 2) * (3 + 4)",
    ),
    example(
      "An infinite list",
      "Laziness at work.",
      "Under call by need only the part that is asked for is ever made. Try the eager strategy: Stop ends any run.",
      "let rec from n = n :: from (n + 1)\n\ntake 5 (map (λn. n * n) (from 1))",
      { strategy: "need", view: "result" },
    ),
  ],
  "Derivations and types": [
    example(
      "A big-step derivation",
      "Environments and closures.",
      "Read it from the root up. Go back to the start to watch it grow, or click a rule to fold it.",
      "(λx. x + 1) 2",
      { strategy: "environment", view: "tree" },
    ),
    example(
      "A tree with no end",
      "Grow an infinite derivation by hand.",
      "This term has no value, so its derivation never closes. Click “grow” to see why.",
      "(λx. x x) (λx. x x)",
      { strategy: "substitution", view: "tree" },
    ),
    example(
      "Typing",
      "A typing tree, and one that is blocked.",
      "A type error is a derivation that cannot be finished.",
      "λf. f 1 + 2\n\nif true then 1 else false",
      { view: "typing" },
    ),
    example(
      "Progress and preservation",
      "The type at every step.",
      "A well-typed term is a value or can step, and each step keeps its type.",
      ":type λf x. f (f x)\n\n:safety (λx. if x < 3 then [x] else []) (1 + 1)",
    ),
  ],
  "The λ-calculus": [
    example(
      "Choose the redex",
      "Reduce in any order you like.",
      "Click any redex. Whichever way you go, there is at most one normal form at the end.",
      "(λx. x x) ((λy. y) z)",
      { notation: "lambda", strategy: "normal", view: "redex" },
    ),
    example(
      "Every path at once",
      "The graph of all reductions.",
      "Paths that part can always meet again: that is the Church–Rosser theorem.",
      "(λx. x x) ((λy. y) z)",
      { notation: "lambda", strategy: "normal", view: "graph" },
    ),
    example(
      "Church numerals",
      "Arithmetic with nothing but functions.",
      "The numeral n applies a function n times.",
      ":load church\n\n:trace plus 1 2\n\ntimes 2 3\n\nfact 3",
      { notation: "lambda", strategy: "normal", view: "result" },
    ),
    example(
      "Substitution",
      "Free variables, capture and α.",
      "Substitution renames a binder that would capture a free variable.",
      ":free λx. x y\n\n:subst y := x in λx. x y\n\n:alpha λx. x y ~ λz. z y",
      { notation: "lambda", strategy: "normal" },
    ),
  ],
  Practise: [
    example(
      "Take the steps yourself",
      "Find the redex, write the next term.",
      "You are the evaluator. Any term that you type in the program becomes an exercise.",
      "(λx. x * x) (1 + 2) + (4 - 1)",
      { view: "practise-steps" },
    ),
    example(
      "Build a derivation",
      "Pick a rule for each goal.",
      "Work from the root up. Each node is checked as you make it.",
      "(λx. x) (1 + 2)",
      { strategy: "environment", view: "practise-tree" },
    ),
    example(
      "Build a typing tree",
      "The same, for types.",
      "Work from the root up. Write a function type as int -> bool.",
      "λn:int. n < 3",
      { view: "practise-typing" },
    ),
    example(
      "Check written work",
      "A sequence and a tree, as on paper.",
      "One of these has a mistake. Mend it in the program.",
      `
:check (λx. x + 1) (2 * 3)
   --> (λx. x + 1) 6
   --> 7

:environment
:check ∅ ⊢ 1 + 2 ⇓ 3 by Add {
  ∅ ⊢ 1 ⇓ 1 by Num {};
  ∅ ⊢ 2 ⇓ 2 by Num {}
}`,
    ),
    {
      title: "A handout",
      summary: "Questions to answer and hand in.",
      files: [{ name: "week2.stepl", text: handout }],
    },
  ],
  "Semantics of your own": [
    example(
      "Write the rules",
      "A language from a textbook figure.",
      "",
      "if iszero (pred (succ 0)) then succ 0 else 0",
      {
        files: ARITHMETIC,
        strategy: "arithmetic",
        tab: 1,
      },
    ),
    example(
      "Find the broken rule",
      "Let stepl look for a counterexample.",
      "One typing rule here is too generous. Test the properties to find it.",
      "if false then 0 else true",
      {
        files: [{ name: "unsound.rules", text: arithmetic.replace("e2 : t   e3 : t\n", "e2 : t   e3 : t1\n") }],
        strategy: "unsound",
        tab: 1,
      },
    ),
    example(
      "A race",
      "Rules with several successors.",
      "Either side may move. Choose the steps so that x ends as 2, as 3 or as 4.",
      "⟨x := x + 1 || y := x; x := y * 2,\n  x ↦ 1⟩\n\n:outcomes\n  ⟨x := x + 1 || y := x; x := y * 2,\n   x ↦ 1⟩",
      { files: [{ name: "race.rules", text: parallel }], strategy: "race" },
    ),
    example("Rules as functions", "A semantics in Dops.", "", "Twice (Up Start{})", {
      files: [{ name: "counter.dops", text: counter }],
      strategy: "counter",
      view: "tree",
      tab: 1,
    }),
    example(
      "The While language",
      "One of the textbook systems that come with stepl.",
      "The Strategy menu has many more: machines, type systems and logics.",
      "x := 2; while 0 < x do x := x - 1",
      { strategy: "while-small" },
    ),
    example(
      "The rules themselves",
      "What a strategy is made of.",
      "These are the rules that the steps use. Pick another strategy to see its own.",
      ":rules",
    ),
  ],
  "Other notations": [
    example(
      "OCaml",
      "A first course's programs, unchanged.",
      "",
      "let rec sum = function\n  | [] -> 0\n  | x :: rest -> x + sum rest;;\n\nsum [1; 2; 3]",
      { notation: "ocaml" },
    ),
    example("Standard ML", "Clauses and patterns.", "", "fun fact 0 = 1\n  | fact n = n * fact (n - 1);\n\nfact 3;", {
      notation: "sml",
    }),
    example("Racket", "As in DrRacket's stepper.", "", "(define (square x) (* x x))\n\n(+ (square 3) (square 4))", {
      notation: "racket",
    }),
  ],
};
