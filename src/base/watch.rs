//! Interruption, and the limits on memory and time.
//!
//! Any traversal may have to stop, so the watch is kept per thread instead of being passed to each
//! of them. Loops call [`poll`], which asks the [`Monitor`] only now and then.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::time::Duration;

use super::budget::Budget;
use super::deep;
use super::words::grouped;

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

    /// The processor time that this thread has used. Without it, the `seconds` setting limits nothing.
    fn processor_time(&self) -> Duration {
        Duration::ZERO
    }

    /// Called now and then with the bytes that the session needs, and may have. A host that runs
    /// several sessions at once can wait here until there is room.
    fn make_room(&self, _needed: u64, _limit: u64) {}

    /// Called often during a run with the steps taken, and maybe advice for a slow run.
    fn progress(&self, _steps: u64, _advice: Option<&str>) {}

    /// Called often during `:test` with the cases tried. By default they are told as [steps](Monitor::progress).
    fn testing_progress(&self, cases: u64) {
        self.progress(cases, None);
    }
}

impl Monitor for () {}

/// Why work had to stop before it was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// A whole word, so that a `Result` with one is moved in whole words.
#[repr(usize)]
pub(crate) enum Halt {
    Interrupted,
    Memory,
    Time,
    /// A browser's call stack is nearly full.
    Depth,
    /// One operation on a larger integer could not be interrupted in time.
    Digits,
    /// One step made too many calls of a user's own functions.
    Work,
    /// A string grew too long.
    Text,
    /// A run printed too much.
    Printed,
}

pub(crate) const MAX_INTEGER_BITS: usize = 1 << 22;
/// Of one string, and of all that one run prints.
pub(crate) const MAX_TEXT_BYTES: usize = 16 << 20;

impl Halt {
    pub(crate) fn explain(self) -> String {
        match self {
            Halt::Interrupted => "interrupted".into(),
            Halt::Memory => {
                let (mebibytes, grows) = observe(|w| (w.limits.bytes >> 20, w.only_grows())).unwrap_or_default();
                let doubt = if grows {
                    ", and the term only grew, so the run may never end: `:trace` shows how it starts. If it does end,"
                } else {
                    ";"
                };
                let (reached, more) = (grouped(mebibytes), mebibytes.saturating_mul(2));
                format!(
                    "the memory limit of {reached} MiB was reached{doubt} raise the limit with `:set memory {more}`"
                )
            }
            Halt::Time => {
                let seconds = observe(|w| w.limits.time.as_secs_f64()).unwrap_or_default();
                format!("the time limit of {seconds} s was reached; raise it with `:set seconds {}`", seconds * 2.0)
            }
            Halt::Depth => "this is nested too deeply for a browser; stepl in a terminal has no such limit".into(),
            Halt::Work => Budget::explain_work(),
            Halt::Text => format!("a string passed the size limit of {} MiB", MAX_TEXT_BYTES >> 20),
            Halt::Printed => format!("the printed text passed the size limit of {} MiB", MAX_TEXT_BYTES >> 20),
            Halt::Digits => {
                format!("an integer passed the size limit of {MAX_INTEGER_BITS} bits (over 1.2 million digits)")
            }
        }
    }
}

/// What one item may use.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub bytes: u64,
    /// `Duration::MAX` if it is not timed.
    pub time: Duration,
}

impl Limits {
    pub(crate) fn mebibytes(count: u64) -> Limits {
        Limits { bytes: count.saturating_mul(1 << 20), time: Duration::MAX }
    }
}

struct Watch {
    monitor: Rc<dyn Monitor>,
    baseline: isize,
    started: Duration,
    limits: Limits,
    /// Checks that will still pass although the user has interrupted.
    grace: u32,
    /// What may be used while a reply is worded.
    report_limits: Option<Limits>,
    /// What a plain run held the last two times that its steps doubled, and its steps then.
    held_before: [u64; 2],
    last_noted: u64,
}

impl Watch {
    fn held(&self) -> u64 {
        (self.monitor.allocated() - self.baseline).max(0) as u64
    }

    fn spent(&self) -> Duration {
        let is_timed = self.limits.time < Duration::MAX;
        if is_timed { self.monitor.processor_time().saturating_sub(self.started) } else { Duration::ZERO }
    }

    fn allows(&self, more_bytes: u64) -> Result<(), Halt> {
        let (limits, needed) = (self.report_limits.unwrap_or(self.limits), self.held().saturating_add(more_bytes));
        if needed >= limits.bytes {
            return Err(Halt::Memory);
        }
        self.monitor.make_room(needed, limits.bytes);
        if self.spent() > limits.time { Err(Halt::Time) } else { Ok(()) }
    }

    fn only_grows(&self) -> bool {
        let [older, newer] = self.held_before;
        older > 0 && self.held() > older + older / 4 && self.held() >= newer.max(NOTABLE_BYTES)
    }
}

const POLLS_PER_CHECK: u32 = 512;
/// A reply may take this fraction of the memory limit on top of it, and this much time.
const REPORTS_SHARE: u64 = 16;
const REPORTS_TIME: Duration = Duration::from_millis(500);
const NOTABLE_BYTES: u64 = 8 << 20;
const RATIONED_INTEGER_BITS: usize = 1 << 12;
const CHECKS_OF_GRACE: u32 = 64;

thread_local! {
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
    static LEFTOVERS: RefCell<ManuallyDrop<Vec<Box<dyn Any>>>> = const { RefCell::new(ManuallyDrop::new(Vec::new())) };
    /// How many more checks a [`rationed`] piece of work may pass.
    static RATION: Cell<Option<u32>> = const { Cell::new(None) };
    static COUNTDOWN: Cell<u32> = const { Cell::new(0) };
}

/// Watches this thread until dropped.
pub(crate) struct Watching(Option<Watch>);

/// Starts a watch whose limits count from now.
pub(crate) fn begin(monitor: Rc<dyn Monitor>, limits: Limits) -> Watching {
    if !monitor.interrupted() {
        drop(LEFTOVERS.with_borrow_mut(|leftovers| std::mem::take(&mut **leftovers)));
    }
    let baseline = monitor.allocated();
    let started = if limits.time < Duration::MAX { monitor.processor_time() } else { Duration::ZERO };
    let (grace, report_limits, held_before, last_noted) = Default::default();
    COUNTDOWN.set(POLLS_PER_CHECK);
    Watching(WATCH.replace(Some(Watch {
        monitor,
        baseline,
        started,
        limits,
        grace,
        report_limits,
        held_before,
        last_noted,
    })))
}

impl Drop for Watching {
    fn drop(&mut self) {
        WATCH.set(self.0.take());
    }
}

fn observe<T>(what: impl FnOnce(&Watch) -> T) -> Option<T> {
    WATCH.with_borrow(|watch| watch.as_ref().map(what))
}

pub(crate) fn is_interrupted() -> bool {
    observe(|w| w.monitor.interrupted()).unwrap_or(false)
}

/// A [`check`] for Ctrl-C alone. One that came before the [`reporting`] began is overlooked for a while.
pub(crate) fn heed() -> Result<(), Halt> {
    match observe(|w| (w.monitor.interrupted(), w.grace)) {
        Some((true, 0)) => Err(Halt::Interrupted),
        Some((true, _)) => poll(),
        _ => Ok(()),
    }
}

pub(crate) fn is_out_of_time() -> bool {
    observe(|w| w.spent() > w.limits.time).unwrap_or(false)
}

/// Asks for memory before it is taken in one piece, as by a copy of a large state.
pub(crate) fn afford(bytes: usize) -> Result<(), Halt> {
    observe(|w| w.allows(bytes as u64)).unwrap_or(Ok(()))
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
    observe(|w| w.monitor.allocated() - w.baseline).unwrap_or(0)
}

/// Counts `bytes` that earlier items allocated, such as an open tree, against this one.
pub(crate) fn charge(bytes: isize) {
    WATCH.with_borrow_mut(|watch| watch.iter_mut().for_each(|w| w.baseline -= bytes));
}

/// Holds room for a reply until dropped.
pub(crate) struct Reporting {
    was_reporting: bool,
}

/// Makes room to word a reply after work that may have been halted: a little more memory and time are
/// allowed, and an interruption is overlooked for a few milliseconds' work.
#[must_use]
pub(crate) fn reporting() -> Reporting {
    COUNTDOWN.set(POLLS_PER_CHECK);
    WATCH.with_borrow_mut(|watch| {
        let Some(w) = watch else { return Reporting { was_reporting: false } };
        w.grace = if w.monitor.interrupted() { CHECKS_OF_GRACE } else { 0 };
        let was_reporting = w.report_limits.is_some();
        let bytes = w.held().max(w.limits.bytes).saturating_add(w.limits.bytes / REPORTS_SHARE);
        let time = w.spent().max(w.limits.time).saturating_add(REPORTS_TIME);
        w.report_limits.get_or_insert(Limits { bytes, time });
        Reporting { was_reporting }
    })
}

impl Drop for Reporting {
    fn drop(&mut self) {
        if !self.was_reporting {
            WATCH.with_borrow_mut(|watch| watch.iter_mut().for_each(|w| (w.report_limits, w.grace) = (None, 0)));
        }
    }
}

/// Does a piece of work that is one of thousands, and gives it up if it polls more than about this often, or
/// makes a large integer. No clock decides that, so it is given up on every machine or on none.
pub(crate) fn rationed<T>(polls: u32, work: impl FnOnce() -> Result<T, Halt>) -> Result<Option<T>, Halt> {
    check()?;
    let outer = RATION.replace(Some(polls / POLLS_PER_CHECK));
    let done = work();
    RATION.set(outer);
    match done {
        Err(Halt::Work | Halt::Digits) => Ok(None),
        done => done.map(Some),
    }
}

pub(crate) fn most_integer_bits() -> usize {
    if RATION.get().is_some() { RATIONED_INTEGER_BITS } else { MAX_INTEGER_BITS }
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

/// Makes the next [`poll`] a check.
#[cfg(target_family = "wasm")]
pub(super) fn hasten() {
    COUNTDOWN.set(0);
}

#[cold]
pub(crate) fn check() -> Result<(), Halt> {
    let verdict = WATCH.with_borrow_mut(|watch| match watch {
        _ if deep::is_exhausted() => Err(Halt::Depth),
        _ if RATION.replace(RATION.get().map(|left| left.saturating_sub(1))) == Some(0) => Err(Halt::Work),
        Some(w) if w.grace > 0 => {
            w.grace -= 1;
            Ok(())
        }
        Some(w) if w.monitor.interrupted() => Err(Halt::Interrupted),
        Some(w) => w.allows(0),
        None => Ok(()),
    });
    COUNTDOWN.set(if verdict.is_ok() { POLLS_PER_CHECK } else { 0 });
    verdict
}

/// Tells the host how far a run has come. All that a plain run holds is its term.
pub(crate) fn progress(steps: u64, budget: &Budget) {
    let growth = WATCH.with_borrow_mut(|watch| {
        let w = watch.as_mut()?;
        if budget.is_plain && steps / 2 >= w.last_noted {
            (w.held_before, w.last_noted) = ([w.held_before[1], w.held()], steps);
        }
        w.only_grows().then(|| format!("The term only grows: {} MiB.", grouped(w.held() >> 20)))
    });
    tell(|monitor| monitor.progress(steps, growth.as_deref().or(budget.advice)));
}

pub(crate) fn testing_progress(cases: u64) {
    tell(|monitor| monitor.testing_progress(cases));
}

/// The watch is not borrowed meanwhile: a host may lay out text, and a layout asks the watch.
fn tell(news: impl FnOnce(&dyn Monitor)) {
    if let Some(monitor) = observe(|w| w.monitor.clone()) {
        news(&*monitor);
    }
}
