//! A reduction graph as a numbered list of terms, each with the terms that it reduces to.

use super::page::{Page, Row};
use crate::base::bulk::Bulk;
use crate::doc::{Doc, Role};
use crate::render::content::graphs::{key_to_orders, successors, summary};
use crate::view::Graph;

pub(super) fn graph(page: &mut Page, graph: &Graph) {
    let digits = graph.nodes.len().saturating_sub(1).to_string().len();
    let row = |(number, (term, label)): (usize, (&Doc, Doc))| Row {
        lead: page.sign(Role::Faint, &format!("{number:>digits$}  ")),
        body: term.clone(),
        label,
        ..Row::default()
    };
    let rows: Bulk<Row> = graph.nodes.iter().zip(successors(graph)).enumerate().map(row).collect();
    page.put_rows(&rows);
    page.put(&summary(graph));
    key_to_orders(graph).iter().for_each(|key| page.put(key));
}
