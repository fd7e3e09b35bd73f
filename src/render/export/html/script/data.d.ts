// The view model, as far as the page reads it. `docs/view-model.md` describes it.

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

interface Kind<Name, Body, Shown> {
  kind: Name;
  body: Body;
  shown: Shown;
  warnings: string[];
  failed: boolean;
}

type TraceReply = Kind<"trace", { end: { strategy: string }; legend: Table }, { rows: TraceRow[]; closing: Doc[] }>;
type TreeReply = Kind<"derivation", Tree, { status: Doc }>;
type GraphReply = Kind<"graph", Graph, { labels: Doc[]; successors: Doc[]; drawing: Drawing; closing: Doc[] }>;
type CompareReply = Kind<"compare", { subject: Doc; partings: [Doc, Table][] }, { rows: Doc[][] }>;
type RulesReply = Kind<"rules", { title: string; sections: RuleSection[] }, null>;
type TextReply = Kind<"result" | "position" | "answer" | "error" | "ok", unknown, { text: Doc }>;
type Reply = TraceReply | TreeReply | GraphReply | CompareReply | RulesReply | TextReply;

interface Tree {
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
  started: number;
  finished: number | null;
  blocked: boolean;
  /** How many nodes above it are left out. */
  hidden: number;
}

interface TraceRow {
  number: number | null;
  sign: string;
  /** For a call or its result, how many other calls are open. */
  depth: number | null;
  state: { term: Doc; store: Table; notes: Doc[] };
  label: Doc;
  derivation: Tree | null;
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
