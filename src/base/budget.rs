//! How many steps a run may take.

use super::watch::{self, Halt};
use super::words::grouped;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Budget {
    pub steps: u64,
    /// The setting that raises it.
    pub setting: &'static str,
    /// What the progress line of a slow run suggests.
    pub advice: Option<&'static str>,
}

impl Budget {
    pub(crate) const fn new(steps: u64, setting: &'static str) -> Budget {
        Budget { steps, setting, advice: None }
    }

    /// Reports progress and polls the watch; call it once for each step.
    #[inline]
    pub(crate) fn pulse(&self, steps: u64) -> Result<(), Halt> {
        if steps.is_multiple_of(4096) {
            watch::progress(steps, self.advice);
        }
        watch::poll()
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
