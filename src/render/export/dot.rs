//! A view as a Graphviz graph.

use super::View;
use crate::base::bulk::until_halted;
use crate::doc::{Doc, Line, Role};
use crate::render::content::graphs::{key_to_orders, orders, summary};
use crate::render::content::listing::{REMARK, closing, listing};
use crate::render::content::results::{comparison_rows, with_store};
use crate::render::content::trees::{Bar, entries, status};
use crate::render::text::body_lines;
use crate::render::wrap::wrap;
use crate::view::{Body, Comparison, Derivation, Graph, RuleBook, Table, Trace};

/// How many columns a label has.
const COLUMNS: usize = 60;
const DASHED: &str = ", style=\"rounded,dashed\"";
const BARE: &str = ", shape=plaintext";

pub(super) fn digraph(view: View, body: &Body) -> String {
    let mut dot = Dot::default();
    match view {
        View::Trace(trace) => dot.trace(trace),
        View::Tree(tree) => dot.tree(tree),
        View::Comparison(comparison) => dot.comparison(comparison),
        View::Graph(graph) => dot.graph(graph),
        View::Rules(book) => dot.rules(book),
        View::Worksheet(_) | View::Other(_) => _ = dot.node(&body_lines(body, COLUMNS), BARE),
    }
    let caption = label(&Doc::stack(until_halted(dot.caption)));
    format!(
        "digraph stepl {{
  graph [fontname=monospace, fontsize=10, label={caption}];
  node [fontname=monospace, fontsize=11, shape=box, style=rounded];
  edge [fontname=monospace, fontsize=9];
{}}}
",
        dot.statements
    )
}

#[derive(Default)]
struct Dot {
    statements: String,
    nodes: usize,
    caption: Vec<Doc>,
}

impl Dot {
    /// Nodes are numbered from 0.
    fn node(&mut self, text: &Doc, attributes: &str) -> usize {
        self.statements += &format!("  n{} [label={}{attributes}];\n", self.nodes, label(text));
        self.nodes += 1;
        self.nodes - 1
    }

    fn edge(&mut self, from: usize, to: usize, text: &Doc, attributes: &str) {
        self.statements += &format!("  n{from} -> n{to} [label={}{attributes}];\n", label(text));
    }

    fn explain(&mut self, table: &Table, sign: &str) {
        self.caption
            .extend(until_halted(table).map(|(name, meaning)| name.clone().with(Role::Symbol, sign).then(meaning)));
    }

    /// A chain of states.
    fn trace(&mut self, trace: &Trace) {
        for row in until_halted(listing(trace)) {
            let number = row.number.map_or(String::new(), |number| format!("{number} "));
            let state = with_store(&row.state.term, &row.state.store);
            let text = Doc::stack(std::iter::once(state).chain(row.state.notes.iter().cloned()));
            let node = self.node(&text, if row.sign == REMARK { BARE } else { "" });
            if node > 0 {
                let sign = if row.sign == "→" { String::new() } else { format!("{} ", row.sign) };
                self.edge(node - 1, node, &Doc::of(Role::Plain, &format!(" {number}{sign}")).then(&row.label), "");
            }
        }
        self.explain(&trace.legend, " = ");
        self.caption.extend(closing(trace));
    }

    /// Premises stand above their conclusion, in order.
    fn tree(&mut self, tree: &Derivation) {
        self.statements += "  rankdir=BT;\n  ordering=out;\n";
        let mut below = Vec::new();
        for entry in entries(tree).into_each() {
            let is_blocked = entry.label.line().runs.iter().any(|run| run.role == Role::Bad);
            let node = match entry.bar {
                None => self.node(&entry.text, BARE),
                Some(bar) => {
                    let stroke = if bar == Bar::Solid { "" } else { DASHED };
                    let color = if is_blocked { ", color=red" } else { "" };
                    self.node(&Doc::stack([entry.label, entry.text]), &[stroke, color].concat())
                }
            };
            below.truncate(entry.depth);
            below.last().into_iter().for_each(|&parent| self.edge(parent, node, &Doc::new(), ", dir=back"));
            below.push(node);
        }
        self.explain(&tree.legend, " = ");
        self.caption.push(status(tree));
    }

    fn comparison(&mut self, comparison: &Comparison) {
        let subject = self.node(&comparison.subject, "");
        let rows = comparison_rows(comparison);
        for [strategy, cells @ ..] in &rows[1..] {
            let headed = |(heading, cell): (&Doc, &Doc)| heading.clone().with(Role::Plain, ": ").then(cell);
            let node = self.node(&Doc::stack(rows[0][1..].iter().zip(cells).map(headed)), "");
            self.edge(subject, node, strategy, "");
        }
        for (sentence, next_terms) in &comparison.partings {
            self.caption.push(sentence.clone());
            self.explain(next_terms, " → ");
        }
    }

    fn graph(&mut self, graph: &Graph) {
        for (node, term) in until_halted(&graph.nodes).enumerate() {
            let border = if graph.is_unexplored(node) { DASHED } else { "" };
            self.node(term, if graph.is_end(node) { ", peripheries=2" } else { border });
        }
        for edge in until_halted(&graph.edges) {
            let weight = if edge.normal || edge.applicative { ", penwidth=2" } else { "" };
            self.edge(edge.from, edge.to, &Doc::of(Role::Rule, orders(edge)), weight);
        }
        self.caption.extend(std::iter::once(summary(graph)).chain(key_to_orders(graph)));
    }

    /// A box for each rule, in a column.
    fn rules(&mut self, book: &RuleBook) {
        self.statements += "  rankdir=LR;\n";
        self.caption.push(Doc::prose(Role::Heading, &book.title));
        for section in &book.sections {
            self.explain(&section.grammar, " ::= ");
            self.caption.extend(section.notes.iter().map(|note| Doc::prose(Role::Plain, note)));
        }
        // Graphviz fills a column from the bottom.
        for rule in book.rules().collect::<Vec<_>>().into_iter().rev() {
            let width = rule.premises.iter().chain([&rule.conclusion]).map(Doc::width).max().unwrap_or(0);
            let bar = Doc::of(Role::Faint, &"─".repeat(width.min(COLUMNS / 2))).with(Role::Plain, " ");
            let below = [bar.with(Role::Rule, &rule.name), rule.conclusion.clone()];
            self.node(&Doc::stack(rule.premises.iter().cloned().chain(below)), "");
        }
    }
}

/// Left-justified lines. Each is a string of its own, since Graphviz limits the length of one.
fn label(doc: &Doc) -> String {
    if doc.text().is_empty() {
        return "\"\"".into();
    }
    let quoted = |line: &Line| {
        // Graphviz reads `&lt;` and the like even in a plain string.
        let text = line.text().replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        format!("\"{text}\\l\"")
    };
    wrap(doc, COLUMNS).iter().map(quoted).collect::<Vec<_>>().join(" + ")
}
