//! A reduction graph as a numbered list of terms, each with the terms that it reduces to.

use super::page::{Page, Row, commas};
use crate::base::words::counted;
use crate::doc::{Doc, Role};
use crate::reply::{Edge, Graph};

pub(super) fn graph(page: &mut Page, graph: &Graph) {
    let mut targets = vec![Vec::new(); graph.nodes.len()];
    graph.edges.iter().for_each(|edge| targets[edge.from].push(target(edge)));
    graph.unexplored.iter().for_each(|&node| targets[node].push(Doc::of(Role::Faint, "…")));
    let digits = graph.nodes.len().saturating_sub(1).to_string().len();
    let row = |(number, (term, targets)): (usize, (&Doc, Vec<Doc>))| Row {
        lead: page.sign(Role::Faint, &format!("{number:>digits$}  ")),
        body: term.clone(),
        label: match graph.normal_form == Some(number) {
            true => Doc::of(Role::Good, "normal form"),
            false => Doc::of(Role::Symbol, "→ ").then(&commas(targets)),
        },
        ..Row::default()
    };
    let rows: Vec<Row> = graph.nodes.iter().zip(targets).enumerate().map(row).collect();
    page.put_rows(&rows);
    page.put(&summary(graph));
    if graph.edges.iter().any(|edge| edge.normal || edge.applicative) {
        page.put(&Doc::prose(Role::Faint, "n marks the path of normal order, a that of applicative order"));
    }
}

fn target(edge: &Edge) -> Doc {
    let orders = match (edge.normal, edge.applicative) {
        (true, true) => " (n a)",
        (true, false) => " (n)",
        (false, true) => " (a)",
        (false, false) => "",
    };
    Doc::of(Role::Plain, &edge.to.to_string()).with(Role::Rule, orders)
}

fn summary(graph: &Graph) -> Doc {
    let size = format!("{}, {}", counted(graph.nodes.len() as u64, "term"), counted(graph.edges.len() as u64, "step"));
    match (&graph.cut_off, graph.normal_form) {
        (Some(why), _) => Doc::of(Role::Plain, &format!("{size} so far: ")).then(why),
        (None, Some(_)) => Doc::of(Role::Plain, &size),
        (None, None) => Doc::of(Role::Plain, &format!("{size}, and no normal form")),
    }
}
