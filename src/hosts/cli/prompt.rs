//! The prompt: read an entry, keep it in the history, run it.

use std::io::{self, ErrorKind};
use std::ops::ControlFlow;
use std::path::Path;

use rustyline::error::ReadlineError;
use stepl::{Input, Session};

use super::console::{Console, diagnose};
use super::editor::{Editor, Typed};
use super::flags::Flags;
use super::history::History;
use super::home::Home;
use super::{Status, script};

/// Loads `init.stepl`, if there is one. The flags then have the last word.
pub fn load_init(session: &mut Session, home: &Home, flags: &Flags, console: &Console) {
    if !home.init.exists() {
        return;
    }
    for text in [format!(":load \"{}\"", home.init.display())].into_iter().chain(flags.as_commands()) {
        let read = session.run(Input::Text { name: "<start-up>", text: &text }, |reply| {
            if reply.is_failure() {
                console.show(&reply);
            }
            ControlFlow::Continue(())
        });
        read.unwrap_or_else(|refusal| console.show(&refusal));
    }
}

pub(super) fn run(session: &mut Session, home: Option<&Home>, console: &Console) -> Status {
    match converse(session, home, console) {
        Ok(()) => Status::Success,
        Err(error) => {
            diagnose(&format!("error: cannot read from the terminal: {error}\n"));
            Status::Trouble
        }
    }
}

fn converse(session: &mut Session, home: Option<&Home>, console: &Console) -> rustyline::Result<()> {
    greet(console);
    let (mut journal, earlier) = Journal::open(home.map(|home| home.history.as_path()), console);
    session.remember(earlier.clone());
    let mut editor = Editor::new(session, console.look(), earlier)?;
    loop {
        let entry = match editor.read() {
            Ok(Typed::New(entry)) => {
                journal.record(&entry);
                entry
            }
            Ok(Typed::Passing(entry)) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                console.warn("that entry was not UTF-8 text, and was not run; check the terminal's encoding");
                continue;
            }
            Err(error) => return Err(error),
        };
        console.monitor().begin_entry();
        if editor.session().is_none_or(|session| script::run(session, Input::Entry(&entry), console).quit) {
            return Ok(());
        }
    }
}

fn greet(console: &Console) {
    let version = env!("CARGO_PKG_VERSION");
    diagnose(&format!("stepl {version}. Type :help for the commands, and :quit or Ctrl-D to leave.\n"));
    diagnose(&format!("Try  :trace ({}x. x * x) (1 + 2)\n", if console.look().ascii { '\\' } else { 'λ' }));
}

/// The history file, for as long as it works. Its first failure is reported, and ends its use.
struct Journal<'a> {
    path: Option<&'a Path>,
    console: &'a Console,
}

impl<'a> Journal<'a> {
    fn open(path: Option<&'a Path>, console: &'a Console) -> (Journal<'a>, Vec<String>) {
        let mut journal = Journal { path, console };
        let recalled = journal.attempt(History::recall).unwrap_or_default();
        recalled.warning.iter().for_each(|warning| console.warn(warning));
        (journal, recalled.entries)
    }

    fn record(&mut self, entry: &str) {
        self.attempt(|history| history.append(entry));
    }

    fn attempt<T>(&mut self, action: impl FnOnce(&History) -> io::Result<T>) -> Option<T> {
        let path = self.path?;
        let give_up = |error: &io::Error| {
            self.console.warn(&format!("this session's history will not be saved in {}: {error}", path.display()));
            self.path = None;
        };
        action(&History::new(path)).inspect_err(give_up).ok()
    }
}
