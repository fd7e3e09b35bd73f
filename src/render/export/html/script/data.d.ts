// The view model, as far as the views read it. `docs/view-model.md` describes it.

/** Lengths and ranges are in UTF-16 code units. */
interface Doc {
  text: string;
  /** For each stretch its length, unless that is 1, and the letter of its role. */
  roles: string;
  binders?: number[];
  redex?: Pair[];
  result?: Pair[];
}

type Pair = [number, number];
type Table = [Doc, Doc][];

interface Kind<Name, Body, Worked> {
  kind: Name;
  body: Body;
  shown: Worked;
  warnings: string[];
  failed: boolean;
}

/** A reply, ready to be put in a page. */
interface View {
  title: string;
  content: HTMLElement;
  player?: import("./player.js").Player;
  tools?: HTMLElement[];
  hint?: string;
  /** Is called once it is in the page, and can be measured. */
  start?: () => unknown;
}

/** What a view says of the place that it has moved to, and what is to be kept in sight. */
interface Shown {
  caption: string;
  focus?: Element | null;
}

type TraceReply = Kind<"trace", { end: { strategy: string }; legend: Table }, { rows: TraceRow[]; closing: Doc[] }>;
type TreeReply = Kind<"derivation", Tree, { status: Doc }>;
type GraphReply = Kind<"graph", Graph, { labels: Doc[]; successors: Doc[]; drawing: Drawing; closing: Doc[] }>;
type CompareReply = Kind<"compare", { subject: Doc; partings: [Doc, Table][] }, { rows: Doc[][] }>;
type RulesReply = Kind<"rules", { title: string; sections: RuleSection[] }, null>;
type Worded<Name, Body> = Kind<Name, Body, { text: Doc }>;
type TextReply =
  | Worded<"result", Evaluation>
  | Worded<"position", Position>
  | Worded<"answer", Answer>
  | Worded<"definition", { shown: Doc; note: string | null }[]>
  | Worded<"type", { subject: Doc; ty: Doc; note: string | null }>
  | Worded<"error", Fault>
  | Worded<"ok" | "term" | "names" | "worksheet" | "outcomes" | "test" | "quit", unknown>;
type Reply = TraceReply | TreeReply | GraphReply | CompareReply | RulesReply | TextReply;

interface Evaluation {
  outcome: string;
  noun: string;
  term: Doc | null;
  reason: Doc | null;
  steps: number | null;
  store: Table;
  ty: Doc | null;
  known_as: string[];
  printed: string;
}

interface State {
  term: Doc;
  store: Table;
  notes: Doc[];
}

interface Position {
  step: number;
  state: State;
  rule: string | null;
  congruences: string[];
  end: Evaluation | null;
  legend: Table;
  /** Each successor, if there are several: this term with its redex marked, the rule, and the next term. */
  choices: { before: Doc; rule: string; after: Doc }[];
  /** A term of `ml` with every redex marked. */
  redexes: Doc | null;
}

interface Answer {
  holds: boolean;
  summary: Doc;
  reason: Doc | null;
  error: Fault | null;
  tree: { nodes: Finding[] } | null;
  /** The file and the name of a graded item. */
  origin: [string, string] | null;
}

interface Finding {
  finding: "right" | "open" | "unchecked" | "wrong";
  reason?: Doc;
  /** The next premise, if the fault is that it is left out. */
  missing?: Doc | null;
}

interface Fault {
  class: string;
  message: string;
  file: string | null;
  labels: { range: Pair | null; caption: string }[];
  rule: { caption: string; premises: string; conclusion: string } | null;
  notes: string[];
  hints: string[];
  /** Later faults of the same file. */
  others: Fault[];
}

interface Tree {
  status: "complete" | "blocked" | "open";
  omitted: number;
  reason: Doc | null;
  /** Present while the tree is being explored. */
  surroundings: object | null;
  /** In pre-order. */
  nodes: TreeNode[];
  events: number;
  style: "auto" | "bars" | "outline";
  legend: Table;
}

interface TreeNode {
  depth: number;
  rule: string;
  judgment: Doc;
  /** The judgment before the node finished, if the tree can be replayed. */
  question: Doc | null;
  output: Doc | null;
  started: number;
  finished: number | null;
  blocked: boolean;
  /** How many nodes above it are left out. */
  hidden: number;
  /** Whether `:set hide` names its rule. */
  folded: boolean;
}

interface TraceRow {
  number: number | null;
  sign: string;
  /** For a call or its result, how many other calls are open. */
  depth: number | null;
  state: State;
  label: Doc;
  derivation?: Tree | null;
}

interface Graph {
  nodes: Doc[];
  edges: { from: number; to: number; normal: boolean; applicative: boolean }[];
  ends: number[];
  unexplored: number[];
}

/** Across and down, in columns of text. */
interface Drawing {
  size: Pair;
  /** The centre and the size of each node. */
  boxes: [Pair, Pair][];
  /** For each edge a start, then three points for each Bézier curve. */
  arrows: Pair[][];
}

interface RuleSection {
  heading: string;
  grammar: Table;
  rules: Inference[];
  notes: string[];
}

interface Inference {
  name: string;
  premises: Doc[];
  conclusion: Doc;
}
