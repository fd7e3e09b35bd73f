//! Notices that a run has come back to an earlier state, while keeping only one such state.
//!
//! The kept state is renewed at each power of two, so any cycle is found within a few of its rounds
//! (Brent, "An improved Monte Carlo factorization algorithm", 1980).

#[derive(Clone)]
pub(crate) struct CycleFinder<S>(Option<(S, u64)>);

/// After this many steps only every 64th state is compared, which finds the same cycles later.
const CLOSE_WATCH: u64 = 1 << 14;
const STRIDE: u64 = 64;

/// The first step after this one at which a finder looks.
pub(crate) fn next_look(step: u64) -> u64 {
    if step < CLOSE_WATCH { step + 1 } else { (step + 1).next_multiple_of(STRIDE) }
}

impl<S> CycleFinder<S> {
    /// Call it at each step, or at each [`next_look`]. Gives the count of steps since the present state was last seen.
    #[inline]
    pub(crate) fn period(
        &mut self,
        step: u64,
        repeats: impl FnOnce(&S) -> bool,
        keep: impl FnOnce() -> S,
    ) -> Option<u64> {
        if step > CLOSE_WATCH && !step.is_multiple_of(STRIDE) {
            return None;
        }
        match &self.0 {
            Some((state, then)) if repeats(state) => return Some(step - then),
            Some(_) if !step.is_power_of_two() => {}
            _ => {
                // Two copies of a large state are never held at once.
                self.0 = None;
                self.0 = Some((keep(), step));
            }
        }
        None
    }

    #[inline]
    pub(crate) fn forget_if(&mut self, is_stale: impl FnOnce(&S) -> bool) {
        self.0.take_if(|(state, _)| is_stale(state));
    }
}

impl<S> Default for CycleFinder<S> {
    fn default() -> Self {
        CycleFinder(None)
    }
}
