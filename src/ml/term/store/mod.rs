//! The store: what each location holds, and what has been printed.

mod cells;

use rustc_hash::FxHashSet;

use super::{Has, Kind, Printed, Term, Walk};
use crate::base::watch::Halt;
use cells::Cells;

/// Numbered from 1, and never used twice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Loc(pub u64);

#[derive(Clone, Default)]
pub(crate) struct Store {
    cells: Cells,
    newest: Loc,
    writes: u64,
    printed: Printed,
    /// The work that the last collection did, which the next one waits to be worth.
    last_collection: usize,
}

impl Store {
    /// Unreachable cells stay, to be seen, until there are this many cells.
    pub(crate) const CROWD: usize = 4096;

    pub(crate) fn allocate(&mut self, contents: Term) -> Loc {
        self.newest.0 += 1;
        self.set(self.newest, contents);
        self.newest
    }

    pub(crate) fn get(&self, loc: Loc) -> Option<&Term> {
        self.cells.get(loc)
    }

    pub(crate) fn set(&mut self, loc: Loc, contents: Term) {
        self.writes += 1;
        self.cells.insert(loc, contents);
    }

    pub(crate) fn print(&mut self, text: &str) -> Result<(), Halt> {
        self.printed.push(text)
    }

    pub(crate) fn printed(&self) -> &Printed {
        &self.printed
    }

    /// So that the next run starts with nothing printed.
    pub(crate) fn forget_printed(&mut self) {
        self.printed = Printed::default();
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// Oldest first.
    pub(crate) fn cells(&self) -> impl DoubleEndedIterator<Item = (Loc, &Term)> {
        self.cells.iter()
    }

    /// Has `evaluate` see to the names in each cell, once.
    pub(crate) fn prepare(&self, evaluate: impl Fn(Vec<&Term>) -> Result<(), Halt>) -> Result<(), Halt> {
        self.cells.visit_new(evaluate)
    }

    pub(crate) fn newest(&self) -> Loc {
        self.newest
    }

    /// Takes the locations up to this one to have been allocated, which is a write.
    pub(crate) fn skip_to(&mut self, newest: Loc) {
        self.newest = newest;
        self.writes += 1;
    }

    /// Grows with each allocation and assignment.
    pub(crate) fn writes(&self) -> u64 {
        self.writes
    }

    /// Changes how the cells' contents are represented, which is no write.
    pub(crate) fn convert(&mut self, f: impl FnOnce(&Term) -> Result<Term, Halt>) -> Result<(), Halt> {
        // As one term, so that cells go on sharing what they share.
        let converted = f(&Term::list(self.cells().map(|(_, contents)| contents.clone())))?;
        let mut rest = &converted;
        let next = |(loc, _)| {
            let Kind::Cons(first, others) = rest.kind() else { return None };
            rest = others;
            Some((loc, first))
        };
        self.cells = self.cells().map_while(next).collect();
        Ok(())
    }

    #[inline]
    pub(crate) fn is_crowded(&self) -> bool {
        self.room() == 0
    }

    /// How many more cells it takes to be crowded.
    #[inline]
    pub(crate) fn room(&self) -> usize {
        (Store::CROWD + 2 * self.last_collection).saturating_sub(self.cells.len())
    }

    /// A walk for [`Store::reached`]. Cells up to `pinned` count as reached: a run does not know
    /// what else in the session holds them.
    pub(crate) fn tracer<'a>(&'a self, pinned: Loc, roots: impl IntoIterator<Item = &'a Term>) -> Walk {
        let old = self.cells().take_while(|(loc, _)| *loc <= pinned).map(|(_, contents)| contents);
        Walk::new(Has::LOCATION | Has::CLOSURE | Has::THUNK, old.chain(roots))
    }

    /// The locations that a walk reaches. `follow` leads it on from a term that is no location.
    pub(crate) fn reached(
        &self,
        mut walk: Walk,
        mut follow: impl FnMut(&Term) -> Option<Term>,
    ) -> Result<Reached, Halt> {
        let mut reached = Reached::default();
        while let Some(term) = walk.next()? {
            reached.work += 1;
            let next = match term.kind() {
                Kind::Loc(loc) => self.get(*loc).filter(|_| reached.locations.insert(*loc)).cloned(),
                _ => follow(&term),
            };
            next.iter().for_each(|next| walk.add(next));
        }
        Ok(reached)
    }

    /// The cells that a term can reach, itself or through names.
    pub(crate) fn within_reach_of(&self, term: &Term) -> Result<Store, Halt> {
        let mut store = self.clone();
        if self.len() > 0 {
            let reached = self.reached(Walk::new(Has::LOCATION | Has::NAME, [term]), |term| match term.kind() {
                Kind::Def(def) => Some(def.expression()),
                _ => None,
            })?;
            store.sweep(Loc::default(), &reached, 1);
        }
        Ok(store)
    }

    /// Frees the cells after `pinned` that were not reached from `roots` roots.
    pub(crate) fn sweep(&mut self, pinned: Loc, reached: &Reached, roots: usize) {
        self.cells = self.cells().filter(|(loc, _)| *loc <= pinned || reached.locations.contains(loc)).collect();
        self.last_collection = self.cells.len().max((reached.work + roots) / 4);
    }
}

#[derive(Default)]
pub(crate) struct Reached {
    locations: FxHashSet<Loc>,
    pub work: usize,
}
