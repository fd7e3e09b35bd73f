//! A view as one page that needs no network. The view goes in as data, and the script draws it.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::View;
use super::layers::{Point, draw};
use super::wrap::{printable, wrap};
use crate::doc::{Doc, Line, Role, Run};
use crate::render::content::graphs::{key_to_orders, successors, summary};
use crate::render::content::listing::{Listed, closing, listing};
use crate::render::content::results::{comparison_rows, store};
use crate::render::content::trees::status;
use crate::view::{
    Comparison, Derivation, Edge, Graph, Inference, Node, RuleBook, RuleSection, Table, Trace, TreeStyle,
};

/// These share one scope, in this order.
const SCRIPTS: [&str; 6] = [
    include_str!("script/text.js"),
    include_str!("script/widgets.js"),
    include_str!("script/tree.js"),
    include_str!("script/trace.js"),
    include_str!("script/graph.js"),
    include_str!("script/main.js"),
];

/// The most columns and lines of a term in a drawn graph. The list beneath has all of it.
const NODE_COLUMNS: usize = 40;
const NODE_LINES: usize = 4;
/// The height of a line, in columns. The style sheet has the same.
const LINE_HEIGHT: f32 = 2.2;

pub(super) fn page(view: View) -> String {
    let mut data = Data::default();
    let view = match view {
        View::Trace(trace) => data.trace(trace),
        View::Tree(tree) => data.tree(tree),
        View::Comparison(comparison) => data.comparison(comparison),
        View::Graph(graph) => data.graph(graph),
        View::Rules(book) => data.rules(book),
    };
    format!(
        r#"<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>stepl</title>
<link rel="icon" href="data:,">
<style>
{style}</style>
<body>
<noscript>This page is drawn by its script. Allow it to run, or export to another format.</noscript>
<script id="data" type="application/json">{data}</script>
<script>
{script}</script>
</body>
</html>
"#,
        style = include_str!("page.css"),
        // With no `<` in it, the data cannot end its element.
        data = json!({ "tokens": data.tokens, "view": view }).to_string().replace('<', "\\u003c"),
        script = SCRIPTS.join("\n"),
    )
}

/// Builds what `script/data.d.ts` describes. A document is a list of indices into the table of tokens.
#[derive(Default)]
struct Data {
    tokens: Vec<Value>,
    indices: FxHashMap<Token, usize>,
}

/// Its text, its classes, and the number of its binder.
type Token = (String, String, Option<u32>);

impl Data {
    fn trace(&mut self, trace: &Trace) -> Value {
        let row = |row: Listed| {
            json!({
                "number": row.number,
                "sign": row.sign,
                "depth": row.depth,
                "term": self.doc(&row.state.term),
                "store": self.doc(&store(&row.state.store)),
                "notes": self.docs(&row.state.notes),
                "label": self.doc(&row.label),
                "derivation": row.derivation.map(|tree| self.tree(tree)),
            })
        };
        let rows = Value::from_iter(listing(trace).into_iter().map(row));
        json!({
            "kind": "trace",
            "strategy": trace.end.strategy,
            "rows": rows,
            "legend": self.table(&trace.legend),
            "closing": self.docs(&closing(trace)),
        })
    }

    fn tree(&mut self, tree: &Derivation) -> Value {
        let node = |node: &Node| {
            json!({
                "depth": node.depth,
                "rule": node.rule,
                "judgment": self.doc(&node.judgment),
                "question": node.question.as_ref().map(|question| self.doc(question)),
                "started": node.started,
                "finished": node.finished,
                "blocked": node.blocked,
                "hidden": node.hidden,
            })
        };
        let nodes = Value::from_iter(tree.nodes.iter().map(node));
        json!({
            "kind": "tree",
            "nodes": nodes,
            "events": tree.events,
            "outline": tree.style == TreeStyle::Outline,
            "legend": self.table(&tree.legend),
            "status": self.doc(&status(tree)),
        })
    }

    fn comparison(&mut self, comparison: &Comparison) -> Value {
        let parting = |(sentence, next): &(Doc, Table)| json!([self.doc(sentence), self.table(next)]);
        let partings = Value::from_iter(comparison.partings.iter().map(parting));
        json!({
            "kind": "comparison",
            "subject": self.doc(&comparison.subject),
            "rows": Value::from_iter(comparison_rows(comparison).iter().map(|row| self.docs(row))),
            "partings": partings,
        })
    }

    fn graph(&mut self, graph: &Graph) -> Value {
        let labels: Vec<Vec<Line>> = graph.nodes.iter().map(graph_label).collect();
        let size = |lines: &Vec<Line>| {
            [lines.iter().map(Line::width).max().unwrap_or(0) as f32 + 2.0, lines.len() as f32 * LINE_HEIGHT + 1.2]
        };
        let drawing = draw(graph, &labels.iter().map(size).collect::<Vec<_>>());
        let point = |point: &Point| json!(point.map(|length| (f64::from(length) * 10.0).round() / 10.0));
        let node = |(index, successors): (usize, &Doc)| {
            json!({
                "term": self.doc(&graph.nodes[index]),
                "label": self.lines(&labels[index]),
                "successors": self.doc(successors),
                "centre": point(&drawing.boxes[index].0),
                "size": point(&drawing.boxes[index].1),
                "normalForm": graph.normal_form == Some(index),
                "unexplored": graph.unexplored.contains(&index),
            })
        };
        let edge = |(edge, points): (&Edge, &Vec<Point>)| {
            let points = Value::from_iter(points.iter().map(point));
            json!({ "from": edge.from, "to": edge.to, "normal": edge.normal, "applicative": edge.applicative, "points": points })
        };
        let nodes = Value::from_iter(successors(graph).iter().enumerate().map(node));
        json!({
            "kind": "graph",
            "size": point(&drawing.size),
            "nodes": nodes,
            "edges": Value::from_iter(graph.edges.iter().zip(&drawing.arrows).map(edge)),
            "closing": self.docs(&std::iter::once(summary(graph)).chain(key_to_orders(graph)).collect::<Vec<_>>()),
        })
    }

    fn rules(&mut self, book: &RuleBook) -> Value {
        let sections = Value::from_iter(book.sections.iter().map(|section| self.section(section)));
        json!({ "kind": "rules", "title": book.title, "sections": sections })
    }

    fn section(&mut self, section: &RuleSection) -> Value {
        let rule = |rule: &Inference| json!({ "name": rule.name, "premises": self.docs(&rule.premises), "conclusion": self.doc(&rule.conclusion) });
        let rules = Value::from_iter(section.rules.iter().map(rule));
        let notes: Vec<Doc> = section.notes.iter().map(|note| Doc::of(Role::Plain, note)).collect();
        json!({ "heading": section.heading, "grammar": self.table(&section.grammar), "rules": rules, "notes": self.docs(&notes) })
    }

    fn table(&mut self, table: &Table) -> Value {
        table.iter().map(|(name, meaning)| json!([self.doc(name), self.doc(meaning)])).collect()
    }

    fn docs(&mut self, docs: &[Doc]) -> Value {
        docs.iter().map(|doc| self.doc(doc)).collect()
    }

    fn doc(&mut self, doc: &Doc) -> Value {
        self.lines(&printable(doc).lines(usize::MAX))
    }

    fn lines(&mut self, lines: &[Line]) -> Value {
        let mut indices = Vec::new();
        for (number, line) in lines.iter().enumerate() {
            indices.extend((number > 0).then(|| self.index(("\n".into(), String::new(), None))));
            indices.extend(line.runs.iter().map(|run| self.index(token(run))));
        }
        indices.into()
    }

    fn index(&mut self, token: Token) -> usize {
        *self.indices.entry(token).or_insert_with_key(|token| {
            self.tokens.push(json!(token));
            self.tokens.len() - 1
        })
    }
}

fn token(run: &Run) -> Token {
    let (role, binder) = match run.role {
        Role::Plain => ("", None),
        Role::Keyword => ("keyword", None),
        Role::Symbol => ("symbol", None),
        Role::Literal => ("literal", None),
        Role::Name => ("name", None),
        Role::Label => ("label", None),
        Role::Binder(number) => ("binder", Some(number)),
        Role::Variable(number) => ("variable", Some(number)),
        Role::Meta => ("meta", None),
        Role::Rule => ("rule", None),
        Role::Heading => ("heading", None),
        Role::Faint => ("faint", None),
        Role::Good => ("good", None),
        Role::Bad => ("bad", None),
    };
    let marks = [if run.in_redex { " redex" } else { "" }, if run.in_result { " result" } else { "" }];
    (run.text.clone(), [role, marks[0], marks[1]].concat(), binder)
}

fn graph_label(term: &Doc) -> Vec<Line> {
    let mut lines = wrap(term, NODE_COLUMNS);
    if lines.len() > NODE_LINES {
        lines.truncate(NODE_LINES);
        lines[NODE_LINES - 1].push(Role::Faint, " …");
    }
    lines
}
