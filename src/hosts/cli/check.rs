//! `stepl check`: grades submissions on every core, and reports them in the order given.

use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use stepl::{Files, Grade, Homework, Reply, Tally, TextOptions};

use super::Status;
use super::console::Console;
use super::disk::{Disk, read_to_limit};
use super::flags::Flags;
use super::monitor::{self, Process};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// What every worker needs. A session cannot cross threads, so each makes its own, and sends back text.
struct Job<'a> {
    flags: &'a Flags,
    files: &'a [PathBuf],
    tests: Option<Homework<'a>>,
    look: TextOptions,
    /// The first file that no worker has taken.
    next: AtomicUsize,
}

struct Marked {
    report: String,
    tally: Tally,
    status: Status,
}

pub(super) fn run(files: &[PathBuf], tests: Option<&Path>, flags: &Flags, console: &Console) -> Status {
    monitor::catch_interrupts(false);
    let refuse = |refusal: Reply| {
        console.refuse(&refusal);
        Status::Trouble
    };
    let bytes = match tests.map(read).transpose() {
        Ok(bytes) => bytes,
        Err(refusal) => return refuse(refusal),
    };
    let tests = tests.zip(bytes.as_deref()).map(|(path, bytes)| Homework { path, bytes });
    if let Err(refusal) = Grade::vet(tests, flags.session_options(console.monitor())) {
        return refuse(refusal);
    }
    let job = Job { flags, files, tests, look: console.look(), next: AtomicUsize::new(0) };
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let spawn = |_: &usize| {
            let (job, sender) = (&job, sender.clone());
            thread::Builder::new().stack_size(crate::STACK_BYTES).spawn_scoped(scope, move || job.work(&sender)).is_ok()
        };
        if (0..cores.min(files.len())).take_while(spawn).count() == 0 {
            job.work(&sender);
        }
        drop(sender);
        let status = job.report(&receiver, console);
        job.next.store(files.len(), Ordering::Relaxed);
        status
    })
}

fn read(path: &Path) -> Result<Vec<u8>, Reply> {
    let bytes = if path == "-" { read_to_limit(io::stdin()) } else { Disk.read(path) };
    bytes.map_err(|error| Reply::unreadable(path, &error))
}

impl Job<'_> {
    fn work(&self, results: &mpsc::Sender<(usize, Marked)>) {
        loop {
            let index = self.next.fetch_add(1, Ordering::Relaxed);
            let Some(path) = self.files.get(index) else { return };
            let marked = self.mark(path);
            // A grade that was cut short is no grade.
            if monitor::is_interrupted() || results.send((index, marked)).is_err() {
                return;
            }
        }
    }

    fn grade(&self, path: &Path) -> Result<Grade, Reply> {
        let bytes = read(path)?;
        let options = self.flags.session_options(Rc::new(Process::new(false, false)));
        // Should stepl itself fail on one file, the rest of the class still gets its marks.
        let graded =
            catch_unwind(AssertUnwindSafe(|| Grade::of(Homework { path, bytes: &bytes }, self.tests, options)));
        graded.unwrap_or_else(|_| Err(Reply::unreadable(path, &io::Error::other("it met a bug in stepl"))))
    }

    fn mark(&self, path: &Path) -> Marked {
        let (grade, status) = match self.grade(path) {
            Ok(grade) if grade.passes() => (grade, Status::Success),
            Ok(grade) => (grade, Status::Failure),
            Err(refusal) => (Grade::refused(path, refusal), Status::Trouble),
        };
        let show = |reply: &Reply| if self.flags.json { reply.to_json() + "\n" } else { reply.to_text(&self.look) };
        let mut report: String = grade.replies().iter().map(show).collect();
        if !self.flags.json && self.files.len() > 1 {
            report += &(show(&grade.mark()) + "\n");
        }
        Marked { report, tally: grade.tally(), status }
    }

    /// Prints each file's report as soon as those before it are printed, and then the summary.
    fn report(&self, results: &mpsc::Receiver<(usize, Marked)>, console: &Console) -> Status {
        let (mut waiting, mut printed) = (BTreeMap::new(), 0);
        let (mut total, mut status) = (Tally::default(), Status::Success);
        let process = console.monitor();
        while printed < self.files.len() && !console.is_closed() {
            match results.recv_timeout(PROGRESS_INTERVAL) {
                Ok((index, marked)) => drop(waiting.insert(index, marked)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            while let Some(marked) = waiting.remove(&printed) {
                process.erase_progress();
                console.print(&marked.report);
                (total, status, printed) = (total + marked.tally, status.max(marked.status), printed + 1);
            }
            if let Some(awaited) = self.files.get(printed) {
                process.draw(|look| look.grading_progress(printed + waiting.len(), self.files.len(), awaited));
            }
        }
        if printed < self.files.len() && !console.is_closed() {
            process.erase_progress();
            console.warn(&format!("stopped after {printed} of {} files", self.files.len()));
            return if monitor::is_interrupted() { Status::Interrupted } else { Status::Trouble };
        }
        console.show(&total.summary());
        status
    }
}
