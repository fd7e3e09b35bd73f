//! Works through files on every core, within one memory limit, and reports on them in the order given.

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use stepl::{Monitor, Reply};

use super::console::Console;
use super::monitor::{self, Process};
use super::{Status, allocator};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// The workers that hold little may together hold this fraction of the memory limit.
const SMALL_SHARE: u64 = 16;

/// Held by the one worker that may have more.
static LARGE_SHARE: Mutex<()> = Mutex::new(());

/// What a file's worker sends, with the file's place. `None` says that it is done.
type Letter<T> = (usize, Option<T>);

/// One file's turn on a worker. A session cannot cross threads, so each makes its own, and sends back plain data.
pub struct Turn<T> {
    pub index: usize,
    pub monitor: Rc<dyn Monitor>,
    outbox: Sender<Letter<T>>,
}

impl<T> Turn<T> {
    pub fn send(&self, news: T) {
        // What was cut short is no verdict.
        if !monitor::is_interrupted() {
            let _ = self.outbox.send((self.index, Some(news)));
        }
    }
}

/// Does `work` for each name. What it sends is handed to `take` as soon as all the files before it are done.
pub(super) fn run<T: Send>(
    names: &[String],
    console: &Console,
    work: impl Fn(Rc<Turn<T>>) + Sync,
    take: impl FnMut(T),
) -> Status {
    monitor::catch_interrupts(false);
    let workers = thread::available_parallelism().map_or(1, usize::from).min(names.len());
    let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
    let work_through = |outbox: Sender<Letter<T>>| {
        for index in std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&at| at < names.len())
        {
            let monitor =
                Rc::new(Worker { process: Process::new(false, false), workers, large_share: OnceCell::new() });
            work(Rc::new(Turn { index, monitor, outbox: outbox.clone() }));
            if monitor::is_interrupted() || outbox.send((index, None)).is_err() {
                return;
            }
        }
    };
    thread::scope(|scope| {
        let spawn = |_: &usize| {
            let (work_through, outbox) = (&work_through, sender.clone());
            thread::Builder::new()
                .stack_size(crate::STACK_BYTES)
                .spawn_scoped(scope, move || work_through(outbox))
                .is_ok()
        };
        if (0..workers).take_while(spawn).count() == 0 {
            work_through(sender.clone());
        }
        drop(sender);
        let status = collect(names, &receiver, console, take);
        next.store(names.len(), Ordering::Relaxed);
        status
    })
}

fn collect<T>(names: &[String], letters: &Receiver<Letter<T>>, console: &Console, mut take: impl FnMut(T)) -> Status {
    let mut waiting: Vec<VecDeque<Option<T>>> = names.iter().map(|_| VecDeque::new()).collect();
    let (mut first, mut done, process) = (0, 0, console.monitor());
    while first < names.len() && !console.is_closed() {
        match letters.recv_timeout(PROGRESS_INTERVAL) {
            Ok((index, news)) => {
                done += usize::from(news.is_none());
                waiting[index].push_back(news);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        while let Some(news) = waiting.get_mut(first).and_then(VecDeque::pop_front) {
            news.map_or_else(|| first += 1, &mut take);
        }
        if let Some(awaited) = names.get(first) {
            process.draw(|look| look.grading_progress(done, names.len(), awaited.as_ref()));
        }
    }
    process.erase_progress();
    if first == names.len() || console.is_closed() {
        return Status::Success;
    }
    console.warn(&format!("stopped after {first} of {} files", names.len()));
    if monitor::is_interrupted() { Status::Interrupted } else { Status::Trouble }
}

/// A file that needs much memory waits for any other that does, which changes no verdict.
struct Worker {
    process: Process,
    workers: usize,
    large_share: OnceCell<MutexGuard<'static, ()>>,
}

impl Drop for Worker {
    fn drop(&mut self) {
        if self.large_share.get().is_some() {
            allocator::give_back();
        }
    }
}

impl Monitor for Worker {
    fn interrupted(&self) -> bool {
        self.process.interrupted()
    }

    fn allocated(&self) -> isize {
        self.process.allocated()
    }

    fn processor_time(&self) -> Duration {
        self.process.processor_time()
    }

    fn make_room(&self, needed: u64, limit: u64) {
        if needed > limit / SMALL_SHARE / self.workers as u64 {
            self.large_share.get_or_init(|| LARGE_SHARE.lock().unwrap_or_else(PoisonError::into_inner));
        }
    }
}

/// Should stepl itself fail on one file, the rest of the class still gets its marks.
pub fn guarded<T>(path: &Path, work: impl FnOnce() -> Result<T, Reply>) -> Result<T, Reply> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Reply::unreadable(path, &io::Error::other("it met a bug in stepl"))))
}
