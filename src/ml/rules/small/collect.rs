//! Frees the cells and thunks that a run can no longer reach.

use rustc_hash::FxHashSet;

use super::frame::Frame;
use super::machine::Machine;
use crate::ml::term::{Kind, Loc};

#[derive(Clone, Copy)]
pub(super) struct Collector {
    /// The newest cell that the run did not make.
    pinned: Loc,
    /// Whether the machine knows all that holds cells and thunks, and so frees the others itself.
    pub is_automatic: bool,
}

impl Collector {
    pub(super) fn after(pinned: Loc) -> Collector {
        Collector { pinned, is_automatic: true }
    }
}

impl Machine {
    #[inline]
    pub(super) fn wants_collection(&self) -> bool {
        self.store.is_crowded() || self.heap.is_crowded()
    }

    /// `outer` are frames that the machine does not know of.
    #[cold]
    pub(super) fn collect_garbage(&mut self, outer: &[Frame]) {
        let focus = self.focus.term();
        let in_frames = self.frames.iter().chain(outer).flat_map(|frame| frame.form.children());
        let pinned = if self.store.is_crowded() { self.collector.pinned } else { self.store.newest() };
        let walk = self.store.tracer(pinned, in_frames.chain(self.heap.roots()).chain([&focus]));
        let mut thunks = FxHashSet::default();
        let reached = self.store.reached(walk, |term| match term.kind() {
            Kind::Thunk(loc, _) if thunks.insert(*loc) => self.heap.get(*loc).cloned(),
            _ => None,
        });
        // A halt is met again at the next move.
        if let Ok(reached) = reached {
            self.store.sweep(pinned, &reached, self.frames.len());
            self.heap.sweep(&thunks, reached.work + self.frames.len());
        }
    }
}
