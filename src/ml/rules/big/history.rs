//! Every state that the store has had, so that a node of a tree can name its store by one number.

use std::collections::BTreeMap;

use crate::ml::term::{Loc, Store, Term};

pub(super) struct History {
    /// What each cell has held, with the moment of each write.
    cells: BTreeMap<Loc, Vec<(u32, Term)>>,
    /// The moment at which each cell was made, oldest first.
    births: Vec<(u32, Loc)>,
    now: u32,
}

impl History {
    pub(super) fn new(store: &Store) -> History {
        History {
            cells: store.cells().map(|(loc, contents)| (loc, vec![(0, contents.clone())])).collect(),
            births: store.cells().map(|(loc, _)| (0, loc)).collect(),
            now: 0,
        }
    }

    #[inline]
    pub(super) fn now(&self) -> u32 {
        self.now
    }

    pub(super) fn write(&mut self, loc: Loc, contents: &Term) {
        self.now += 1;
        let writes = self.cells.entry(loc).or_default();
        if writes.is_empty() {
            self.births.push((self.now, loc));
        }
        writes.push((self.now, contents.clone()));
    }

    /// The newest cells at a moment, oldest first, and how many older ones there were.
    pub(super) fn at(&self, moment: u32, most: usize) -> (Vec<(Loc, &Term)>, usize) {
        let born = self.births.partition_point(|(birth, _)| *birth <= moment);
        let older = born.saturating_sub(most);
        let held = |&(_, loc): &(u32, Loc)| {
            let writes = self.cells.get(&loc)?;
            let (_, contents) = writes[..writes.partition_point(|(when, _)| *when <= moment)].last()?;
            Some((loc, contents))
        };
        (self.births[older..born].iter().filter_map(held).collect(), older)
    }
}
