//! Numbered slots that are used again once a collection has found them unreachable.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Id(u32);

impl Id {
    /// The number of no slot.
    pub(super) const NONE: Id = Id(u32::MAX);
}

pub(super) struct Pool<T> {
    slots: Vec<T>,
    free: Vec<Id>,
}

impl<T> Pool<T> {
    #[inline(always)]
    pub(super) fn add(&mut self, item: T) -> Id {
        match self.free.pop() {
            Some(id) => {
                self[id] = item;
                id
            }
            None => {
                self.slots.push(item);
                Id(self.slots.len() as u32 - 1)
            }
        }
    }

    /// How many slots are in use.
    pub(super) fn len(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    pub(super) fn capacity(&self) -> usize {
        self.slots.len()
    }

    pub(super) fn unmarked(&self) -> Marks {
        Marks(vec![false; self.slots.len()])
    }

    /// Frees the slots that are not marked. `clear` lets go of what such a slot owns.
    pub(super) fn sweep(&mut self, Marks(marks): &Marks, clear: impl Fn(&mut T)) {
        self.free.clear();
        for index in (0..marks.len()).rev().filter(|&index| !marks[index]) {
            clear(&mut self.slots[index]);
            self.free.push(Id(index as u32));
        }
    }
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Pool { slots: Vec::new(), free: Vec::new() }
    }
}

impl<T> Index<Id> for Pool<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, Id(index): Id) -> &T {
        &self.slots[index as usize]
    }
}

impl<T> IndexMut<Id> for Pool<T> {
    #[inline(always)]
    fn index_mut(&mut self, Id(index): Id) -> &mut T {
        &mut self.slots[index as usize]
    }
}

/// A bit for each slot of a pool.
pub(super) struct Marks(Vec<bool>);

impl Marks {
    /// Says whether the mark is new.
    pub(super) fn mark(&mut self, Id(index): Id) -> bool {
        !std::mem::replace(&mut self.0[index as usize], true)
    }
}
