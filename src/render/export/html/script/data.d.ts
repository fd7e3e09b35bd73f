// What `../mod.rs` writes into the page.

/** Its text, its classes, and the number of its binder. */
type Token = [string, string, number | null];
/** Indices of tokens. */
type Doc = number[];
type Table = [Doc, Doc][];
/** Across and down, in columns of text. */
type Point = [number, number];

interface Data {
  tokens: Token[];
  view: Tree | Trace | Graph | Comparison | Rules;
}

interface Tree {
  kind: "tree";
  /** In pre-order. */
  nodes: TreeNode[];
  events: number;
  outline: boolean;
  legend: Table;
  status: Doc;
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
  /** How many nodes above it the export left out. */
  hidden: number;
}

interface Trace {
  kind: "trace";
  strategy: string;
  rows: TraceRow[];
  legend: Table;
  closing: Doc[];
}

interface TraceRow {
  number: number | null;
  sign: string;
  /** For a call or its result, how many other calls are open. */
  depth: number | null;
  term: Doc;
  store: Doc;
  notes: Doc[];
  label: Doc;
  derivation: Tree | null;
}

interface Graph {
  kind: "graph";
  size: Point;
  nodes: GraphNode[];
  edges: GraphEdge[];
  closing: Doc[];
}

interface GraphNode {
  term: Doc;
  /** The term, cut to a size that can be drawn. */
  label: Doc;
  successors: Doc;
  centre: Point;
  size: Point;
  normalForm: boolean;
  unexplored: boolean;
}

interface GraphEdge {
  from: number;
  to: number;
  normal: boolean;
  applicative: boolean;
  /** A start, then three points for each Bézier curve. */
  points: Point[];
}

interface Comparison {
  kind: "comparison";
  subject: Doc;
  /** The first has the headings. */
  rows: Doc[][];
  partings: [Doc, Table][];
}

interface Rules {
  kind: "rules";
  title: string;
  sections: { heading: string; grammar: Table; rules: Inference[]; notes: Doc[] }[];
}

interface Inference {
  name: string;
  premises: Doc[];
  conclusion: Doc;
}
