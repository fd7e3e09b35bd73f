//! The two output streams: replies go to one, diagnostics to the other.

use std::cell::Cell;
use std::env;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::rc::Rc;

use clap::ColorChoice;
use stepl::{Reply, TextOptions, visible};
use terminal_size::{Width, terminal_size_of};

use super::Status;
use super::flags::Flags;
use super::monitor::{Process, is_interrupted};

const LINES_AT_ONCE: usize = 100;

pub struct Console {
    json: bool,
    quiet: bool,
    color: ColorChoice,
    ascii: bool,
    process: Rc<Process>,
    /// Why the standard output takes no more.
    fault: Cell<Option<ErrorKind>>,
}

impl Console {
    pub fn new(flags: &Flags) -> Console {
        let process = Rc::new(Process::new(is_capable(&io::stderr()), flags.ascii));
        Console {
            json: flags.json,
            quiet: flags.quiet,
            color: flags.color,
            ascii: flags.ascii,
            process,
            fault: Cell::new(None),
        }
    }

    pub fn monitor(&self) -> Rc<Process> {
        self.process.clone()
    }

    /// How text is to look on the standard output, as wide as it is now.
    pub fn look(&self) -> TextOptions {
        self.look_on(&io::stdout(), terminal_size_of(io::stdout()).map(|(width, _)| width))
    }

    fn diagnostic_look(&self) -> TextOptions {
        self.look_on(&io::stderr(), terminal_size_of(io::stderr()).map(|(width, _)| width))
    }

    fn look_on(&self, stream: &impl IsTerminal, width: Option<Width>) -> TextOptions {
        let color = match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => is_capable(stream) && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
        };
        let columns = || env::var("COLUMNS").ok()?.parse::<u16>().ok().filter(|&columns| columns > 0);
        let width = width.map(|Width(width)| width).or_else(columns);
        TextOptions { width: width.map_or(TextOptions::default().width, usize::from), color, ascii: self.ascii }
    }

    pub fn show(&self, reply: &Reply) {
        self.process.erase_progress();
        if self.json {
            if !self.quiet || reply.is_failure() || !reply.output().is_empty() {
                self.print(&(reply.to_json() + "\n"));
            }
        } else if self.quiet && !reply.is_error() {
            // A program's exact output is what a pipe is for, but no text may drive a terminal.
            let output = reply.output();
            self.print(&if io::stdout().is_terminal() { visible(&output) } else { output.as_str().into() });
            diagnose(&reply.failure_to_text(&self.diagnostic_look()));
        } else if reply.is_error() {
            diagnose(&reply.to_text(&self.diagnostic_look()));
        } else {
            diagnose(&reply.warnings_to_text(&self.diagnostic_look()));
            self.print_until_interrupted(reply);
        }
        self.process.restart_clock();
    }

    /// A wrong flag is no item, so even under `--json` it is told on the error stream.
    pub(super) fn refuse(&self, refusal: &Reply) -> Status {
        diagnose(&refusal.to_text(&self.diagnostic_look()));
        Status::Trouble
    }

    /// A terminal can take minutes over a long reply, so Ctrl-C drops the rest. A reply that tells
    /// of an earlier Ctrl-C is printed whole.
    fn print_until_interrupted(&self, reply: &Reply) {
        let was_interrupted = is_interrupted();
        let text = match was_interrupted {
            true => Some(reply.body_to_text(&self.look())),
            false => reply.body_to_text_unless_interrupted(&self.look(), self.monitor()),
        };
        let Some(text) = text else { return self.warn("interrupted; this reply is not shown") };
        let lines: Vec<&str> = text.split_inclusive('\n').collect();
        for (index, batch) in lines.chunks(LINES_AT_ONCE).enumerate() {
            if index > 0 && is_interrupted() && !was_interrupted {
                return self.warn("interrupted; the rest of this reply is not shown");
            }
            self.print(&batch.concat());
        }
    }

    /// Tells of trouble that the program can go on despite.
    pub fn warn(&self, message: &str) {
        diagnose(&self.diagnostic_look().warning(message));
    }

    pub fn print(&self, text: &str) {
        self.process.erase_progress();
        let mut stdout = io::stdout().lock();
        if let Err(error) = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush())
            && self.fault.replace(Some(error.kind())).is_none()
            && error.kind() != ErrorKind::BrokenPipe
        {
            diagnose(&format!("error: cannot write to the standard output: {error}\n"));
        }
    }

    /// Whether replies can no longer be written, so that there is no point in going on.
    pub fn is_closed(&self) -> bool {
        self.fault.get().is_some()
    }

    /// A reader that has seen enough, as `head` does, is no trouble. A full disk is.
    pub(super) fn status(&self) -> Status {
        match self.fault.get() {
            None | Some(ErrorKind::BrokenPipe) => Status::Success,
            Some(_) => Status::Trouble,
        }
    }
}

/// Whether the stream is a terminal that understands escape sequences.
pub fn is_capable(stream: &impl IsTerminal) -> bool {
    #[cfg(windows)]
    {
        // Each call would leak a handle.
        static TAKES_ESCAPES: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
        if !TAKES_ESCAPES.get_or_init(|| nu_ansi_term::enable_ansi_support().is_ok()) {
            return false;
        }
    }
    stream.is_terminal() && env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Writes to the error stream. If that fails, there is nowhere left to say so.
pub fn diagnose(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
