//! A machine's state as terms: its focus inside more and more of its frames.

use super::frame::Frame;
use super::heap::Heap;
use super::machine::Machine;
use crate::base::name::Name;
use crate::base::watch::{self, Halt};
use crate::doc::{Doc, Role};
use crate::ml::rules::store_table;
use crate::ml::syntax::Printer;
use crate::ml::term::{Has, Kind, Loc, Term, Walk};
use crate::view::{Table, printed_row};

/// A term, and what the thunks that are being forced in it hold by now.
#[derive(Clone)]
pub(super) struct Plugged {
    pub term: Term,
    /// Innermost first.
    pub forced: Vec<(Loc, Term)>,
}

/// How many thunks a view lists.
const LISTED: usize = 24;

impl Plugged {
    pub(super) fn new(term: Term) -> Plugged {
        Plugged { term, forced: Vec::new() }
    }

    pub(super) fn wrap(&mut self, frame: &Frame) {
        self.forced.extend(frame.forced().map(|loc| (loc, self.term.clone())));
        self.term = Term::new(frame.clone().fill(self.term.clone()));
    }

    /// `frames[term]`.
    pub(super) fn within(frames: &[Frame], term: Term) -> Result<Plugged, Halt> {
        let mut plugged = Plugged::new(term);
        for frame in frames.iter().rev() {
            watch::poll()?;
            plugged.wrap(frame);
        }
        Ok(plugged)
    }
}

impl Machine {
    /// The whole term, with each thunk replaced by what it holds.
    pub(super) fn whole_term(&self, focus: Term) -> Result<Term, Halt> {
        let Plugged { term, forced } = Plugged::within(&self.frames, focus)?;
        if !term.has(Has::THUNK) {
            return Ok(term);
        }
        self.heap_with(forced).read_back(&term)
    }

    /// The heap, with what the thunks that are being forced hold by now.
    pub(super) fn heap_with(&self, forced: Vec<(Loc, Term)>) -> Heap {
        let mut heap = self.heap.clone();
        forced.into_iter().for_each(|(loc, contents)| heap.abandon(loc, contents));
        heap
    }

    /// The store, then the thunks that `roots` can reach, then what was printed. `forced` overrides
    /// what a thunk holds.
    pub(super) fn table(&self, roots: &[&Term], forced: &[(Loc, Term)], printer: &mut Printer) -> Result<Table, Halt> {
        let contents = |loc: Loc| {
            let overridden = forced.iter().take(LISTED).find(|(other, _)| *other == loc);
            overridden.map(|(_, term)| term).or_else(|| self.heap.get(loc))
        };
        let mut thunks: Vec<(Loc, Name, &Term)> = Vec::new();
        let in_store = self.store.cells().take(LISTED).map(|(_, term)| term);
        let mut walk = Walk::new(Has::THUNK, in_store.chain(roots.iter().copied()));
        let mut has_more = false;
        while let Some(term) = walk.next()? {
            if let Kind::Thunk(loc, name) = term.kind()
                && let Some(held) = contents(*loc).filter(|_| thunks.iter().all(|(listed, ..)| listed != loc))
            {
                has_more = thunks.len() == LISTED;
                if has_more {
                    break;
                }
                thunks.push((*loc, name.clone(), held));
                walk.add(held);
            }
        }
        thunks.sort_by_key(|(loc, ..)| *loc);
        let mut table = store_table(&self.store, printer);
        for (loc, name, held) in thunks {
            table.push((printer.term(&Term::new(Kind::Thunk(loc, name))), printer.term(held)));
        }
        table.extend(has_more.then(|| (Doc::of(Role::Faint, "…"), Doc::of(Role::Faint, "more thunks"))));
        table.extend(printed_row(&self.store.printed().text()));
        Ok(table)
    }
}
