//! A growing array that never moves its items, so that it never needs twice its size.

use std::ops::{Index, IndexMut};

const CHUNK: usize = 1 << 12;

pub(super) struct Arena<T> {
    chunks: Vec<Vec<T>>,
    len: usize,
}

impl<T> Arena<T> {
    pub(super) fn new() -> Arena<T> {
        Arena { chunks: vec![Vec::new()], len: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn push(&mut self, item: T) {
        if self.len == self.chunks.len() * CHUNK {
            std::hint::cold_path();
            self.chunks.push(Vec::with_capacity(CHUNK));
        }
        self.chunks[self.len / CHUNK].push(item);
        self.len += 1;
    }

    /// The count of items at the front that satisfy `holds`; none after them may.
    pub(super) fn partition_point(&self, holds: impl Fn(&T) -> bool) -> usize {
        let whole = self.chunks.partition_point(|chunk| chunk.len() == CHUNK && chunk.last().is_some_and(&holds));
        whole * CHUNK + self.chunks.get(whole).map_or(0, |chunk| chunk.partition_point(holds))
    }
}

impl<T> Index<usize> for Arena<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        &self.chunks[index / CHUNK][index % CHUNK]
    }
}

impl<T> IndexMut<usize> for Arena<T> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.chunks[index / CHUNK][index % CHUNK]
    }
}
