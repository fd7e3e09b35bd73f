//! A reduction graph drawn on one page: with its terms if they fit, or else with their numbers.

use super::{LINE_HEIGHT, PageSize, Press, fit, width};
use crate::doc::{Doc, Line, Role};
use crate::render::layers::{Drawing, Point, draw};
use crate::view::{Edge, Graph};

#[derive(Clone)]
pub(in crate::render::export) struct Diagram {
    pub drawing: Drawing,
    /// One for each box of the drawing.
    pub nodes: Vec<(Vec<Line>, Border)>,
    /// One for each arrow, by a name that LaTeX and Typst both know.
    pub colors: Vec<&'static str>,
    /// If not, the boxes hold their numbers.
    pub has_terms: bool,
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
        if graph.nodes.len() > MOST_NODES {
            return None;
        }
        let numbers: Vec<Doc> = (0..graph.nodes.len()).map(|node| Doc::of(Role::Plain, &node.to_string())).collect();
        let choices = [(&graph.nodes, true), (&numbers, false)].into_iter();
        let fits = |diagram: &Diagram| {
            let [width, height] = diagram.drawing.size;
            self.page == PageSize::Fit || (width <= self.width && height <= self.height())
        };
        choices.map(|(labels, has_terms)| self.labelled(graph, labels, has_terms)).find(fits)
    }

    fn labelled(self, graph: &Graph, labels: &[Doc], has_terms: bool) -> Diagram {
        let border = |node| match graph.is_end(node) {
            true => Border::Thick,
            false if graph.is_unexplored(node) => Border::Dashed,
            false => Border::Thin,
        };
        let nodes: Vec<_> =
            labels.iter().enumerate().map(|(at, label)| (fit(self.code, label, TERM_ROOM), border(at))).collect();
        let size =
            |(lines, _): &(Vec<Line>, _)| [width(self.code, lines) + 1.5, lines.len() as f32 * LINE_HEIGHT + 0.8];
        let sizes: Vec<Point> = nodes.iter().map(size).collect();
        Diagram { drawing: draw(graph, &sizes), nodes, colors: graph.edges.iter().map(color).collect(), has_terms }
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
