//! Runs files, `-e` texts and the standard input, and prints each reply.

use std::io;
use std::ops::ControlFlow;
use std::path::Path;

use stepl::{Input, Reply, Session};

use super::Status;
use super::console::Console;
use super::disk::{read_script, read_to_limit};
use super::flags::Script;
use super::monitor::{awaiting_input, is_interrupted};

pub struct Ending {
    pub(super) status: Status,
    /// Whether the user, or the reader of the replies, wants no more.
    pub quit: bool,
}

impl Ending {
    fn is_final(&self) -> bool {
        self.quit || self.status > Status::Failure
    }
}

/// Runs scripts until one cannot be read, since those after it may depend on it.
pub fn run_all(session: &mut Session, scripts: &[Script], console: &Console) -> Ending {
    let mut whole = Ending { status: Status::Success, quit: false };
    for script in scripts {
        let ending = match script {
            Script::Text(text) => run(session, Input::Text { name: "<command line>", text }, console),
            Script::File(path) => run_file(session, path, || read_script(path), console),
            Script::Stdin => run_file(session, Path::new("<stdin>"), || read_to_limit(io::stdin()), console),
        };
        whole = Ending { status: whole.status.max(ending.status), ..ending };
        if whole.is_final() {
            break;
        }
    }
    whole
}

fn run_file(
    session: &mut Session,
    path: &Path,
    read: impl FnOnce() -> io::Result<Vec<u8>>,
    console: &Console,
) -> Ending {
    match awaiting_input(read) {
        Ok(bytes) => run(session, Input::File { path, bytes: &bytes }, console),
        Err(error) => refuse(&Reply::unreadable(path, &error), console),
    }
}

pub fn run(session: &mut Session, input: Input, console: &Console) -> Ending {
    let mut ending = Ending { status: Status::Success, quit: false };
    console.monitor().restart_clock();
    let read = session.run(input, |reply| {
        console.show(&reply);
        if is_interrupted() {
            ending.status = Status::Interrupted;
        } else if reply.is_failure() {
            ending.status = Status::Failure;
        }
        ending.quit = reply.is_quit() || console.is_closed();
        if ending.is_final() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    read.map_or_else(|refusal| refuse(&refusal, console), |()| ending)
}

fn refuse(refusal: &Reply, console: &Console) -> Ending {
    console.show(refusal);
    Ending { status: Status::Trouble, quit: false }
}
