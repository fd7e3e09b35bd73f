//! A reduction graph in words.

use super::commas;
use crate::base::bulk::until_halted;
use crate::base::words::counted;
use crate::doc::{Doc, Role};
use crate::view::{Edge, Graph};

/// For each term, `→ 1 (n), 2 (a)` or `normal form`.
pub(in crate::render) fn successors(graph: &Graph) -> Vec<Doc> {
    // Edges are in the order of their sources.
    let mut edges = graph.edges.iter().peekable();
    let label = |node| {
        let targets = std::iter::from_fn(|| edges.next_if(|edge| edge.from == node)).map(target);
        let unexplored = graph.is_unexplored(node).then(|| Doc::of(Role::Faint, "…"));
        match graph.is_end(node) {
            true => Doc::of(Role::Good, "normal form"),
            false => Doc::of(Role::Symbol, "→ ").then(&commas(targets.chain(unexplored))),
        }
    };
    until_halted(0..graph.nodes.len()).map(label).collect()
}

fn target(edge: &Edge) -> Doc {
    Doc::of(Role::Plain, &edge.to.to_string()).with(Role::Rule, orders(edge))
}

/// Which orders take this step, to follow the number of its target.
pub(in crate::render) fn orders(edge: &Edge) -> &'static str {
    match (edge.normal, edge.applicative) {
        (true, true) => " (n a)",
        (true, false) => " (n)",
        (false, true) => " (a)",
        (false, false) => "",
    }
}

pub(in crate::render) fn summary(graph: &Graph) -> Doc {
    let size = format!("{}, {}", counted(graph.nodes.len() as u64, "term"), counted(graph.edges.len() as u64, "step"));
    match (&graph.cut_off, graph.ends.first()) {
        (Some(why), _) => Doc::of(Role::Plain, &format!("{size} so far: ")).then(why),
        (None, Some(_)) => Doc::of(Role::Plain, &size),
        (None, None) => Doc::of(Role::Plain, &format!("{size}, and no normal form")),
    }
}

pub(in crate::render) fn key_to_orders(graph: &Graph) -> Option<Doc> {
    let is_needed = graph.edges.iter().any(|edge| edge.normal || edge.applicative);
    is_needed.then(|| Doc::prose(Role::Faint, "n marks the path of normal order, a that of applicative order"))
}
