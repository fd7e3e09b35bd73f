//! Whether two states of a run are the same, up to α and the numbering of thunks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::{Focus, Machine};
use crate::ml::term::{Has, Kind, Loc, Term};

/// How many nodes are compared, beyond a few for each frame, before the answer is no.
const EFFORT: usize = 2000;
/// A pair of thunks costs as much as this many nodes.
const THUNK_EFFORT: usize = 30;

impl Machine {
    /// Both machines must just have made a step.
    pub(super) fn is_back_at(&self, earlier: &Machine) -> bool {
        let (Focus::Eval(now), Focus::Eval(then)) = (&self.focus, &earlier.focus) else { return false };
        let store_changed = self.store.writes() != earlier.store.writes();
        if self.frames.len() != earlier.frames.len()
            || self.store.printed().len() != earlier.store.printed().len()
            || now.size() != then.size()
            || self.store.newest() != earlier.store.newest()
            || (store_changed && self.store.len() > EFFORT)
        {
            return false;
        }
        let mut pairs = Pairs::new(self, earlier);
        let same_frames = || self.frames.iter().zip(&earlier.frames).rev();
        let same_cells = || self.store.cells().zip(earlier.store.cells());
        pairs.agree(now.kind(), then.kind())
            && same_frames().all(|(a, b)| a.hole == b.hole && pairs.agree(&a.form, &b.form))
            && (!store_changed && self.heap.len() == 0
                || same_cells().all(|((a, this), (b, that))| a == b && pairs.agree(this.kind(), that.kind())))
    }
}

struct Pairs<'a> {
    now: &'a Machine,
    then: &'a Machine,
    /// Which earlier thunk each present one corresponds to; no two may share one.
    thunks: FxHashMap<Loc, Loc>,
    taken: FxHashSet<Loc>,
    effort: usize,
}

impl<'a> Pairs<'a> {
    fn new(now: &'a Machine, then: &'a Machine) -> Pairs<'a> {
        Pairs { now, then, thunks: FxHashMap::default(), taken: FxHashSet::default(), effort: EFFORT }
    }

    fn agree(&mut self, left: &'a Kind, right: &'a Kind) -> bool {
        self.effort += 2 * THUNK_EFFORT;
        let mut pending = smallvec::SmallVec::<[_; 16]>::from_slice(&[(left, right)]);
        while let Some((left, right)) = pending.pop() {
            let cost = if matches!(left, Kind::Thunk(..)) { THUNK_EFFORT } else { 1 };
            let Some(effort) = self.effort.checked_sub(cost) else { return false };
            self.effort = effort;
            match (left, right) {
                (Kind::Thunk(a, _), Kind::Thunk(b, _)) => match self.thunks.insert(*a, *b) {
                    Some(paired) if paired == *b => {}
                    None if self.taken.insert(*b) => match (self.now.heap.get(*a), self.then.heap.get(*b)) {
                        (Some(this), Some(that)) => pending.push((this.kind(), that.kind())),
                        (None, None) => {}
                        _ => return false,
                    },
                    _ => return false,
                },
                _ if left.same_form(right) => {
                    let may_differ = |(a, b): &(&Term, &Term)| a.address() != b.address() || a.has(Has::THUNK);
                    let children = left.children().zip(right.children()).filter(may_differ);
                    pending.extend(children.map(|(a, b)| (a.kind(), b.kind())));
                }
                _ => return false,
            }
        }
        true
    }
}
