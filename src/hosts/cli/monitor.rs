//! What a session learns of this process: Ctrl-C, memory and time. In return it tells of its progress.

use std::cell::Cell;
use std::io;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{process, thread};

use cpu_time::ThreadTime;
use stepl::{Monitor, TextOptions};
use terminal_size::terminal_size_of;

use super::console::diagnose;
use super::{Status, allocator};

/// A run shows its step counter after the first of these, and renews it at the second.
const QUIET: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
/// How long an interrupted script has to say where it stopped.
const LAST_WORDS: Duration = Duration::from_secs(1);
const ERASE_LINE: &str = "\r\x1b[K";

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static AWAITING_INPUT: AtomicBool = AtomicBool::new(false);
/// The prompt, while it waits.
static PROMPT: Mutex<Option<String>> = Mutex::new(None);

/// From now on Ctrl-C stops the current item. Unless the session `goes_on`, it also ends the
/// process, even one that is blocked on a pipe.
pub fn catch_interrupts(goes_on: bool) {
    // Without a handler Ctrl-C ends the process, which is the next best thing.
    let _ = ctrlc::set_handler(move || {
        INTERRUPTED.store(true, Ordering::Relaxed);
        if let Some(prompt) = PROMPT.lock().ok().and_then(|prompt| prompt.clone()) {
            diagnose(&format!("\n{prompt}"));
        } else if AWAITING_INPUT.load(Ordering::Relaxed) {
            process::exit(Status::Interrupted as i32);
        } else if !goes_on {
            thread::sleep(LAST_WORDS);
            process::exit(Status::Interrupted as i32);
        }
    });
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Reads a script, which may take for ever. Meanwhile Ctrl-C ends the process at once.
pub fn awaiting_input<T>(read: impl FnOnce() -> T) -> T {
    AWAITING_INPUT.store(true, Ordering::Relaxed);
    let input = read();
    AWAITING_INPUT.store(false, Ordering::Relaxed);
    input
}

/// Reads at the prompt, and says whether Ctrl-C came first. That is so only in a terminal without line
/// editing, where the read goes on, and so the prompt is shown anew.
pub fn at_prompt<T>(prompt: &str, read: impl FnOnce() -> T) -> (T, bool) {
    let show = |prompt| PROMPT.lock().iter_mut().for_each(|shown| **shown = Option::map(prompt, String::from));
    INTERRUPTED.store(false, Ordering::Relaxed);
    show(Some(prompt));
    let input = read();
    show(None);
    (input, is_interrupted())
}

/// How much of this thread's own stack is in use. Far from where it was first asked, all of it is,
/// and the library has gone on in a segment that it counts itself.
fn stack_in_use() -> usize {
    thread_local!(static BASE: Cell<Option<usize>> = const { Cell::new(None) });
    let marker = 0_u8;
    let here = std::ptr::from_ref(&marker).addr();
    let base = BASE.get().unwrap_or(here);
    BASE.set(Some(base));
    base.abs_diff(here).min(crate::STACK_BYTES)
}

pub struct Process {
    shows_progress: bool,
    ascii: bool,
    next_draw: Cell<Instant>,
    drawn: Cell<bool>,
}

impl Process {
    pub fn new(shows_progress: bool, ascii: bool) -> Process {
        Process { shows_progress, ascii, next_draw: Cell::new(Instant::now() + QUIET), drawn: Cell::new(false) }
    }

    /// Forgets any Ctrl-C that was meant for an earlier entry.
    pub fn begin_entry(&self) {
        INTERRUPTED.store(false, Ordering::Relaxed);
        self.restart_clock();
    }

    pub fn restart_clock(&self) {
        self.next_draw.set(Instant::now() + QUIET);
    }

    /// Renews the progress line, if there is one and it is due.
    pub fn draw(&self, line: impl FnOnce(&TextOptions) -> String) {
        if !self.shows_progress || Instant::now() < self.next_draw.get() {
            return;
        }
        self.next_draw.set(Instant::now() + REDRAW);
        self.drawn.set(true);
        // Only one line can be erased, and the last column would wrap.
        let columns = terminal_size_of(io::stderr()).map_or(80, |(width, _)| usize::from(width.0));
        let look = TextOptions { width: columns.saturating_sub(1), color: false, ascii: self.ascii };
        diagnose(&format!("{ERASE_LINE}{}", line(&look)));
    }

    /// Removes the step counter, and the `^C` that the terminal echoed.
    pub fn erase_progress(&self) {
        if self.drawn.take() || (self.shows_progress && is_interrupted()) {
            diagnose(ERASE_LINE);
        }
    }
}

impl Monitor for Process {
    fn interrupted(&self) -> bool {
        is_interrupted()
    }

    fn allocated(&self) -> isize {
        allocator::allocated() + stack_in_use() as isize
    }

    fn processor_time(&self) -> Duration {
        ThreadTime::try_now().map_or(Duration::ZERO, |time| time.as_duration())
    }

    fn progress(&self, steps: u64, advice: Option<&str>) {
        self.draw(|look| look.progress(steps, advice));
    }

    fn testing_progress(&self, cases: u64) {
        self.draw(|look| look.testing_progress(cases));
    }
}
