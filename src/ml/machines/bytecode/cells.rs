//! The store during a run. A cell is an object in the heap, so the collector frees it like any other.

use std::collections::BTreeMap;

use super::heap::Heap;
use super::read_back::Reader;
use super::value::{Tag, Value};
use crate::base::watch::Halt;
use crate::ml::term::{Loc, Store};

pub(super) struct Cells {
    /// As it was when the run began.
    pub store: Store,
    /// The same, with what the run has printed.
    pub output: Store,
    /// The cells of that store that the run has met.
    pub old: BTreeMap<Loc, Value>,
    pub has_written: bool,
    newest: Loc,
    /// The cells that the run has made, while they are few enough to be kept for the user to see.
    on_show: Option<Vec<Value>>,
}

/// The first word of a cell.
pub(super) fn number(loc: Loc) -> Value {
    Value::pair((loc.0 >> 31) as u32, loc.0 as u32)
}

pub(super) fn location(heap: &Heap, cell: Value) -> Loc {
    let (high, low) = heap.first(cell).unpair();
    Loc((high as u64) << 31 | low as u64)
}

impl Cells {
    pub(super) fn new(store: Store) -> Cells {
        Cells {
            newest: store.newest(),
            output: store.clone(),
            store,
            old: BTreeMap::new(),
            has_written: false,
            on_show: Some(Vec::new()),
        }
    }

    pub(super) fn allocate(&mut self, heap: &mut Heap, contents: Value) -> Value {
        self.newest.0 += 1;
        self.has_written = true;
        let cell = heap.two(Tag::CELL, number(self.newest), contents);
        self.on_show.take_if(|shown| shown.len() >= self.store.room());
        self.on_show.iter_mut().for_each(|shown| shown.push(cell));
        cell
    }

    pub(super) fn roots(&mut self) -> impl Iterator<Item = &mut Value> {
        self.old.values_mut().chain(self.on_show.iter_mut().flatten())
    }

    /// A store that knows which locations have been used, and nothing of their contents.
    pub(super) fn forgotten(&self) -> Store {
        let mut store = Store::default();
        store.skip_to(self.newest);
        store
    }

    /// The store after the run: the cells that are kept anyway, and those that the reader has met.
    pub(super) fn write_back(&self, heap: &Heap, mut reader: Reader) -> Result<Store, Halt> {
        let mut store = self.output.clone();
        if !self.has_written {
            return Ok(store);
        }
        for &cell in self.old.values().chain(self.on_show.iter().flatten()) {
            reader.term(cell)?;
        }
        while let Some(cell) = reader.cells_met.pop() {
            let contents = heap.field(cell, 0);
            if contents.tag() != Tag::SUSPENDED && contents != Value::UNKNOWN {
                store.set(location(heap, cell), reader.term(contents)?);
            }
        }
        store.skip_to(self.newest);
        Ok(store)
    }
}
