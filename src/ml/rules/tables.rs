//! The store as views show it.

use crate::base::words::counted;
use crate::doc::{Breaks, Doc, Role};
use crate::ml::syntax::{Detail, Printer};
use crate::ml::term::{Loc, Store, Term};
use crate::view::Table;

/// How many cells a person is shown beside a term. They are the newest.
pub(super) const CELLS_SHOWN: usize = 12;

pub(crate) fn store_table(store: &Store, printer: &mut Printer) -> Table {
    let older = if printer.detail == Detail::Whole { 0 } else { store.len().saturating_sub(CELLS_SHOWN) };
    let mut newest: Vec<_> = store.cells().rev().take(store.len() - older).collect();
    newest.reverse();
    cells_table(newest, older, printer)
}

pub(super) fn cells_table(cells: Vec<(Loc, &Term)>, older: usize, printer: &mut Printer) -> Table {
    let rest =
        (older > 0).then(|| (Doc::of(Role::Faint, "…"), Doc::of(Role::Faint, &counted(older as u64, "older cell"))));
    rest.into_iter().chain(cells.into_iter().map(|(loc, held)| (printer.location(loc), printer.term(held)))).collect()
}

/// `e | {ℓ1 ↦ v, …}` for a judgment, or `e` alone if the table is empty.
pub(super) fn beside(mut term: Doc, table: Table) -> Doc {
    if !table.is_empty() {
        let entry = |(name, held): (Doc, Doc)| {
            name.with(Role::Plain, " ").with(Role::Symbol, "↦").with(Role::Plain, " ").then(&held)
        };
        let mut comma = Doc::of(Role::Plain, ",");
        comma.space();
        term.space()
            .put(Role::Symbol, "|")
            .plain(" {")
            .append(&Doc::join(table.into_iter().map(entry), &comma))
            .plain("}");
    }
    term
}

/// `left sign right`, which may break before the sign.
pub(super) fn related(left: &Doc, sign: &str, right: &Doc) -> Doc {
    let mut doc = Doc::new();
    doc.begin(2, Breaks::AsNeeded).append(left).space().put(Role::Symbol, sign).plain(" ").append(right).end();
    doc
}
