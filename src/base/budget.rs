//! How many steps a run may take.

use std::cell::Cell;

use super::watch::{self, Halt};
use super::words::grouped;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Budget {
    pub steps: u64,
    /// The setting that raises it.
    pub setting: &'static str,
    /// What the progress line of a slow run suggests.
    pub advice: Option<&'static str>,
    /// Whether the run records nothing.
    pub is_plain: bool,
}

/// However low the limit, one step may make this many calls of a user's own functions.
const LEAST_WORK: u64 = 10_000;

thread_local! {
    static IN_FORCE: Cell<Budget> = const { Cell::new(Budget::new(1_000_000, "view-limit")) };
}

impl Budget {
    pub(crate) const fn new(steps: u64, setting: &'static str) -> Budget {
        Budget { steps, setting, advice: None, is_plain: false }
    }

    /// Reports progress and polls the watch; call it once for each step.
    #[inline]
    pub(crate) fn pulse(&self, steps: u64) -> Result<(), Halt> {
        self.report(steps);
        watch::poll()
    }

    #[inline]
    pub(crate) fn report(&self, steps: u64) {
        if steps.is_multiple_of(4096) {
            watch::progress(steps, self);
        }
    }

    /// Makes this the budget that also bounds the work inside a single step.
    pub(crate) fn impose(self) {
        IN_FORCE.set(self);
    }

    pub(crate) fn in_force() -> Budget {
        IN_FORCE.get()
    }

    /// How many calls of a user's own functions one step may make.
    pub(crate) fn work() -> u64 {
        IN_FORCE.get().steps.max(LEAST_WORK)
    }

    pub(super) fn explain_work() -> String {
        let (calls, setting) = (Budget::work(), IN_FORCE.get().setting);
        format!(
            "the spec's functions were stopped by the {setting} after {} calls; raise it with `:set {setting} {}` or `:set {setting} off`",
            grouped(calls),
            calls.saturating_mul(10)
        )
    }

    pub(crate) fn explain(&self) -> String {
        let Budget { steps, setting, .. } = *self;
        format!(
            "the {setting} of {} was reached; raise it with `:set {setting} {}` or `:set {setting} off`",
            grouped(steps),
            steps.saturating_mul(10).max(10)
        )
    }
}
