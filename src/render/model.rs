//! The view model: a reply's own data, and beside it what every host would otherwise have to work out.

use serde::{Serialize, Serializer};

use super::content::graphs::{key_to_orders, successors, summary};
use super::content::listing::{Listed, closing, listing};
use super::content::results::comparison_rows;
use super::content::trees::status;
use super::layers::{Drawing, draw};
use super::text::lines_after;
use super::wrap::wrap;
use crate::base::bulk::{Bulk, until_halted};
use crate::doc::{Doc, Line, Role};
use crate::view::{Body, Graph, Reply};

#[derive(Serialize)]
struct Model<'a> {
    #[serde(flatten)]
    body: &'a Body,
    shown: Shown<'a>,
    warnings: &'a [String],
    printed: &'a str,
    failed: bool,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Shown<'a> {
    Trace { rows: Vec<Listed<'a>>, closing: Vec<Doc> },
    Tree { status: Doc },
    Comparison { rows: Vec<[Doc; 5]> },
    Graph { labels: Vec<Doc>, successors: Vec<Doc>, drawing: Drawing, closing: Vec<Doc> },
    Text { text: Doc },
    Nothing,
}

/// The most columns and lines of a term in a drawn graph.
const NODE_COLUMNS: usize = 40;
const NODE_LINES: usize = 4;
/// The height of a line, in columns. The style sheet has the same.
const LINE_HEIGHT: f32 = 2.2;

impl Serialize for Reply {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let shown = match &*self.body {
            Body::Trace(trace) => Shown::Trace { rows: listing(trace), closing: closing(trace) },
            Body::Derivation(tree) => Shown::Tree { status: status(tree) },
            Body::Compare(comparison) => Shown::Comparison { rows: comparison_rows(comparison) },
            Body::Graph(graph) => drawn(graph),
            Body::Rules(_) => Shown::Nothing,
            other => Shown::Text { text: lines_after(&self.printed, other, 80) },
        };
        Model { body: &self.body, shown, warnings: &self.warnings, printed: &self.printed, failed: self.is_failure() }
            .serialize(serializer)
    }
}

fn drawn(graph: &Graph) -> Shown<'_> {
    let labels: Bulk<Vec<Line>> = graph.nodes.iter().map(label).collect();
    let size = |lines: &Vec<Line>| {
        [lines.iter().map(Line::width).max().unwrap_or(0) as f32 + 2.0, lines.len() as f32 * LINE_HEIGHT + 1.2]
    };
    Shown::Graph {
        drawing: draw(graph, &until_halted(&labels).map(size).collect::<Vec<_>>()),
        labels: until_halted(&labels).map(|lines| Doc::of_lines(lines)).collect(),
        successors: successors(graph),
        closing: std::iter::once(summary(graph)).chain(key_to_orders(graph)).collect(),
    }
}

fn label(term: &Doc) -> Vec<Line> {
    let mut lines = wrap(term, NODE_COLUMNS);
    if lines.len() > NODE_LINES {
        lines.truncate(NODE_LINES);
        lines[NODE_LINES - 1].push(Role::Faint, " …");
    }
    lines
}
