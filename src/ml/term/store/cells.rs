//! A map from locations to terms whose copies share their pages, since every run starts with a copy of the session's.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Loc, Term};

const LOCATIONS_OF_A_PAGE: u64 = 128;

#[derive(Clone, Default)]
pub(super) struct Cells {
    pages: Rc<BTreeMap<u64, Rc<Page>>>,
    len: usize,
}

#[derive(Clone, Default)]
struct Page {
    cells: BTreeMap<Loc, Term>,
    /// Whether it is as it was when it was last visited.
    is_visited: Cell<bool>,
}

impl Cells {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn get(&self, loc: Loc) -> Option<&Term> {
        self.pages.get(&(loc.0 / LOCATIONS_OF_A_PAGE))?.cells.get(&loc)
    }

    pub(super) fn insert(&mut self, loc: Loc, contents: Term) {
        let page = Rc::make_mut(Rc::make_mut(&mut self.pages).entry(loc.0 / LOCATIONS_OF_A_PAGE).or_default());
        page.is_visited.set(false);
        self.len += usize::from(page.cells.insert(loc, contents).is_none());
    }

    /// Oldest first.
    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = (Loc, &Term)> {
        self.pages.values().flat_map(|page| &page.cells).map(|(loc, contents)| (*loc, contents))
    }

    /// Visits at least the cells that have been written since a visit last succeeded.
    pub(super) fn visit_new<E>(&self, visit: impl Fn(Vec<&Term>) -> Result<(), E>) -> Result<(), E> {
        for page in self.pages.values().filter(|page| !page.is_visited.get()) {
            visit(page.cells.values().collect())?;
            page.is_visited.set(true);
        }
        Ok(())
    }
}

impl<'a> FromIterator<(Loc, &'a Term)> for Cells {
    fn from_iter<I: IntoIterator<Item = (Loc, &'a Term)>>(entries: I) -> Cells {
        let mut cells = Cells::default();
        entries.into_iter().for_each(|(loc, contents)| cells.insert(loc, contents.clone()));
        cells
    }
}
