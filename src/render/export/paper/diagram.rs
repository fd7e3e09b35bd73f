//! A reduction graph drawn on one page: with its terms if they fit, or else with their numbers.

use super::{LINE_HEIGHT, PAGE_HEIGHT, PAGE_WIDTH, Press};
use crate::doc::{Doc, Line, Role};
use crate::render::layers::{Drawing, Point, draw};
use crate::view::{Edge, Graph};

pub(in crate::render::export) struct Diagram {
    pub drawing: Drawing,
    /// One for each box of the drawing.
    pub nodes: Vec<(Vec<Line>, Border)>,
    /// One for each arrow, by a name that LaTeX and Typst both know.
    pub colors: Vec<&'static str>,
}

#[derive(Clone, Copy)]
pub(in crate::render::export) enum Border {
    Thin,
    /// Around the normal form.
    Thick,
    /// Around a term whose successors are not all there.
    Dashed,
}

const MOST_NODES: usize = 200;
const TERM_ROOM: f32 = 40.0;

impl Press {
    pub(super) fn diagram(self, graph: &Graph) -> Option<Diagram> {
        let numbers: Vec<Doc> = (0..graph.nodes.len()).map(|node| Doc::of(Role::Plain, &node.to_string())).collect();
        let choices = [&graph.nodes, &numbers].into_iter().filter(|labels| labels.len() <= MOST_NODES);
        let fits = |diagram: &Diagram| diagram.drawing.size[0] <= PAGE_WIDTH && diagram.drawing.size[1] <= PAGE_HEIGHT;
        choices.map(|labels| self.labelled(graph, labels)).find(fits)
    }

    fn labelled(self, graph: &Graph, labels: &[Doc]) -> Diagram {
        let border = |node| match graph.ends.contains(&node) {
            true => Border::Thick,
            false if graph.unexplored.contains(&node) => Border::Dashed,
            false => Border::Thin,
        };
        let nodes: Vec<_> =
            labels.iter().enumerate().map(|(at, label)| (self.fit(label, TERM_ROOM), border(at))).collect();
        let size = |(lines, _): &(Vec<Line>, _)| [self.width(lines) + 1.5, lines.len() as f32 * LINE_HEIGHT + 0.8];
        let sizes: Vec<Point> = nodes.iter().map(size).collect();
        Diagram { drawing: draw(graph, &sizes), nodes, colors: graph.edges.iter().map(color).collect() }
    }
}

pub(super) const KEY_TO_COLORS: &str =
    "Blue is the path of normal order, orange that of applicative order, and black is on both.";

fn color(edge: &Edge) -> &'static str {
    match (edge.normal, edge.applicative) {
        (true, true) => "black",
        (true, false) => "blue",
        (false, true) => "orange",
        (false, false) => "gray",
    }
}
