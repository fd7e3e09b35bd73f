//! The store as views show it.

use crate::base::watch::Halt;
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
        term.space().put(Role::Symbol, "|").plain(" ").append(&braced(table));
    }
    term
}

fn braced(table: Table) -> Doc {
    let entry = |(name, held): (Doc, Doc)| {
        name.with(Role::Plain, " ").with(Role::Symbol, "↦").with(Role::Plain, " ").then(&held)
    };
    let entries = Doc::join(table.into_iter().map(entry), Doc::new().plain(",").space());
    Doc::of(Role::Plain, "{").then(&entries).with(Role::Plain, "}")
}

/// A store as a judgment writes it, oldest first.
pub(super) type Cells = Vec<(Loc, Term)>;

/// A store whose next new location is the first that a `later` one adds, since any new one will do.
pub(super) fn store_of(cells: &Cells, later: Option<&Cells>) -> Store {
    let mut store = Store::default();
    cells.iter().for_each(|(loc, held)| store.set(*loc, held.clone()));
    let added = later.into_iter().flatten().find(|(loc, _)| store.get(*loc).is_none());
    let before_added = added.and_then(|(loc, _)| loc.0.checked_sub(1));
    store.skip_to(Loc(before_added.unwrap_or(cells.last().map_or(0, |(loc, _)| loc.0.min(u64::MAX - 1)))));
    store
}

pub(super) fn same_cells(
    these: &Cells,
    those: &Cells,
    same: impl Fn(&Term, &Term) -> Result<bool, Halt>,
) -> Result<bool, Halt> {
    let agrees =
        |all: bool, (one, other): (&(Loc, Term), &(Loc, Term))| Ok(all && one.0 == other.0 && same(&one.1, &other.1)?);
    these.iter().zip(those).try_fold(these.len() == those.len(), agrees)
}

/// `{ℓ1 ↦ v, …}`.
pub(super) fn show_cells(cells: &Cells, printer: &mut Printer) -> Doc {
    braced(cells.iter().map(|(loc, held)| (printer.location(*loc), printer.term(held))).collect())
}

/// `left sign right`, which may break before the sign.
pub(super) fn related(left: &Doc, sign: &str, right: &Doc) -> Doc {
    let mut doc = Doc::new();
    doc.begin(2, Breaks::AsNeeded).append(left).space().put(Role::Symbol, sign).plain(" ").append(right).end();
    doc
}
