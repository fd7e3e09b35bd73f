//! Interruption and the memory cap.
//!
//! Any traversal may have to stop, so the watch is kept per thread instead of being passed to each
//! of them. Loops call [`poll`], which asks the [`Monitor`] only now and then.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::rc::Rc;

use super::budget::Budget;

/// How a session learns of the process that it runs in. Every method has a default that does
/// nothing, so `()` is a monitor under which runs have no memory cap and cannot be interrupted.
pub trait Monitor {
    /// Whether the user has asked to stop the current item.
    fn interrupted(&self) -> bool {
        false
    }

    /// Bytes allocated less bytes freed by this thread. Only differences are used.
    fn allocated(&self) -> isize {
        0
    }

    /// Called often during a run with the steps taken, and maybe advice for a slow run.
    fn progress(&self, _steps: u64, _advice: Option<&str>) {}
}

impl Monitor for () {}

/// Why work had to stop before it was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Interrupted,
    Memory,
    /// One operation on a larger integer could not be interrupted in time.
    Digits,
    /// One step made too many calls of a user's own functions.
    Work,
}

pub(crate) const MAX_INTEGER_BITS: usize = 1 << 22;

impl Halt {
    pub(crate) fn explain(self) -> String {
        match self {
            Halt::Interrupted => "interrupted".into(),
            Halt::Memory => {
                let mebibytes = WATCH.with_borrow(|watch| watch.as_ref().map_or(0, |w| w.mebibytes));
                format!(
                    "the memory limit of {mebibytes} MiB was reached; raise it with `:set memory {}`",
                    mebibytes.saturating_mul(2)
                )
            }
            Halt::Work => Budget::explain_work(),
            Halt::Digits => {
                format!("an integer passed the size limit of {MAX_INTEGER_BITS} bits (over 1.2 million digits)")
            }
        }
    }
}

struct Watch {
    monitor: Rc<dyn Monitor>,
    baseline: isize,
    mebibytes: u64,
    /// Checks that will still pass although the user has interrupted.
    grace: u32,
    /// The bytes that may be held while a reply is worded.
    report_ceiling: Option<u64>,
}

impl Watch {
    fn held(&self) -> u64 {
        (self.monitor.allocated() - self.baseline).max(0) as u64
    }

    fn limit(&self) -> u64 {
        self.report_ceiling.unwrap_or(self.mebibytes.saturating_mul(1 << 20))
    }
}

const POLLS_PER_CHECK: u32 = 512;
/// A reply may take this fraction of the limit, on top of it.
const REPORTS_SHARE: u64 = 16;
const CHECKS_OF_GRACE: u32 = 64;

thread_local! {
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
    static LEFTOVERS: RefCell<ManuallyDrop<Vec<Box<dyn Any>>>> = const { RefCell::new(ManuallyDrop::new(Vec::new())) };
    static COUNTDOWN: Cell<u32> = const { Cell::new(0) };
}

/// Watches this thread until dropped.
pub(crate) struct Watching(Option<Watch>);

/// Starts a watch that allows `mebibytes` more than is allocated now.
pub(crate) fn begin(monitor: Rc<dyn Monitor>, mebibytes: u64) -> Watching {
    if !monitor.interrupted() {
        drop(LEFTOVERS.with_borrow_mut(|leftovers| std::mem::take(&mut **leftovers)));
    }
    let baseline = monitor.allocated();
    COUNTDOWN.set(POLLS_PER_CHECK);
    Watching(WATCH.replace(Some(Watch { monitor, baseline, mebibytes, grace: 0, report_ceiling: None })))
}

impl Drop for Watching {
    fn drop(&mut self) {
        WATCH.set(self.0.take());
    }
}

pub(crate) fn is_interrupted() -> bool {
    WATCH.with_borrow(|watch| watch.as_ref().is_some_and(|w| w.monitor.interrupted()))
}

/// Drops what a piece of work has left over. That can take a while, so after an interruption it waits
/// until the next watch begins, and the user has an answer first.
pub(crate) fn discard(leftover: impl Any) {
    if is_interrupted() {
        LEFTOVERS.with_borrow_mut(|leftovers| leftovers.push(Box::new(leftover)));
    }
}

/// Bytes gained since the watch began.
pub(crate) fn held() -> isize {
    WATCH.with_borrow(|watch| watch.as_ref().map_or(0, |w| w.monitor.allocated() - w.baseline))
}

/// Counts `bytes` that earlier items allocated, such as an open tree, against this one.
pub(crate) fn charge(bytes: isize) {
    WATCH.with_borrow_mut(|watch| watch.iter_mut().for_each(|w| w.baseline -= bytes));
}

/// Holds room for a reply until dropped.
pub(crate) struct Reporting {
    was_reporting: bool,
}

/// Makes room to word a reply after work that may have been halted: a little more memory is allowed,
/// and an interruption is overlooked for a few milliseconds' work.
#[must_use]
pub(crate) fn reporting() -> Reporting {
    COUNTDOWN.set(POLLS_PER_CHECK);
    WATCH.with_borrow_mut(|watch| {
        let Some(w) = watch else { return Reporting { was_reporting: false } };
        w.grace = if w.monitor.interrupted() { CHECKS_OF_GRACE } else { 0 };
        let was_reporting = w.report_ceiling.is_some();
        let ceiling = w.held().max(w.limit()).saturating_add(w.limit() / REPORTS_SHARE);
        w.report_ceiling.get_or_insert(ceiling);
        Reporting { was_reporting }
    })
}

impl Drop for Reporting {
    fn drop(&mut self) {
        if !self.was_reporting {
            WATCH.with_borrow_mut(|watch| watch.iter_mut().for_each(|w| (w.report_ceiling, w.grace) = (None, 0)));
        }
    }
}

/// A cheap [`check`], for inner loops.
#[inline]
pub(crate) fn poll() -> Result<(), Halt> {
    match COUNTDOWN.get() {
        0 => check(),
        left => {
            COUNTDOWN.set(left - 1);
            Ok(())
        }
    }
}

#[cold]
pub(crate) fn check() -> Result<(), Halt> {
    let verdict = WATCH.with_borrow_mut(|watch| match watch {
        Some(w) if w.grace > 0 => {
            w.grace -= 1;
            Ok(())
        }
        Some(w) if w.monitor.interrupted() => Err(Halt::Interrupted),
        Some(w) if w.held() >= w.limit() => Err(Halt::Memory),
        _ => Ok(()),
    });
    COUNTDOWN.set(if verdict.is_ok() { POLLS_PER_CHECK } else { 0 });
    verdict
}

pub(crate) fn progress(steps: u64, advice: Option<&str>) {
    WATCH.with_borrow(|watch| watch.iter().for_each(|w| w.monitor.progress(steps, advice)));
}
