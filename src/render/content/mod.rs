//! What is said about a reply, whatever it is drawn on: its rows, its labels and its sentences.

pub(super) mod graphs;
pub(super) mod listing;
pub(super) mod names;
pub(super) mod results;
pub(super) mod trees;
pub(super) mod worksheet;

use crate::doc::{Breaks, Doc};

/// `head tail`, with the tail moved whole to an indented line of its own if it does not fit.
pub(super) fn hanging(head: &Doc, tail: &Doc) -> Doc {
    let mut doc = Doc::new();
    doc.begin(2, Breaks::AsNeeded).append(head).space().begin(0, Breaks::AsNeeded).append(tail).end().end();
    doc
}

/// `a, b, c`, which wraps after its commas.
pub(super) fn commas(items: impl IntoIterator<Item = Doc>) -> Doc {
    let mut doc = Doc::new();
    doc.begin(0, Breaks::AsNeeded).append(&Doc::join(items, Doc::new().plain(",").space())).end();
    doc
}
