//! Answers the editor's questions about an entry by asking the session.

use std::borrow::Cow;
use std::cell::Cell;

use nu_ansi_term::Style;
use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};
use stepl::Session;

use super::{completion, highlight};

/// The editor draws all its lines again for each new one, so it is given no more than this many at once.
const MOST_LINES: usize = 40;

#[derive(Helper)]
pub struct Assistant<'a> {
    pub session: &'a mut Session,
    /// The lines of this entry that can no longer be edited, each with its line end.
    pub settled: String,
    color: bool,
    /// False in a terminal that reads a line at a time.
    can_edit: bool,
    /// False while a finished entry is drawn for the last time.
    is_editing: Cell<bool>,
}

impl<'a> Assistant<'a> {
    pub fn new(session: &'a mut Session, color: bool, can_edit: bool) -> Assistant<'a> {
        Assistant { session, settled: String::new(), color, can_edit, is_editing: true.into() }
    }

    /// Whether Enter after these lines runs the entry. A long one first takes in the rest of a paste.
    pub fn is_finished(&self, lines: &str) -> bool {
        if self.can_edit && !self.settled.is_empty() && is_pasting() {
            return false;
        }
        let entry = self.settled.clone() + lines;
        // A blank line is the way out of an entry that will never be complete.
        let ends_blank = entry.rsplit_once('\n').is_some_and(|(_, last)| last.trim().is_empty());
        ends_blank || self.session.is_complete(&entry)
    }

    /// What is open after these lines, and how to get out.
    pub fn guidance(&self, lines: &str) -> String {
        let awaited = self.session.awaited(&(self.settled.clone() + lines));
        format!("({}; Enter ends the entry, Ctrl-C drops it)", stepl::visible(&awaited))
    }
}

/// Whether more keys are already waiting, so that nobody has time to look at the screen.
fn is_pasting() -> bool {
    #[cfg(unix)]
    return rustix::io::ioctl_fionread(std::io::stdin()).is_ok_and(|waiting| waiting > 0);
    #[cfg(not(unix))]
    false
}

impl Validator for Assistant<'_> {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let lines = context.input();
        let settles = !self.can_edit || !self.settled.is_empty() || lines.lines().count() >= MOST_LINES;
        Ok(if settles || self.is_finished(lines) {
            ValidationResult::Valid(None)
        } else {
            ValidationResult::Incomplete
        })
    }
}

/// A hint that no key turns into input.
pub struct Guidance(String);

impl Hint for Guidance {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant<'_> {
    type Hint = Guidance;

    fn hint(&self, lines: &str, cursor: usize, _: &Context) -> Option<Guidance> {
        let starts_line = lines.ends_with('\n') || (lines.is_empty() && !self.settled.is_empty());
        (starts_line && cursor == lines.len() && !is_pasting()).then(|| Guidance(format!("  {}", self.guidance(lines))))
    }
}

impl Completer for Assistant<'_> {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        Ok(completion::candidates(self.session, line, cursor))
    }
}

impl Highlighter for Assistant<'_> {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        let (line, cursor) = (highlight::disarmed(line), self.is_editing.get().then_some(cursor));
        if self.color && !is_pasting() { highlight::painted(self.session, &line, cursor) } else { line }.into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        if self.color { Style::new().dimmed().paint(hint).to_string().into() } else { hint.into() }
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_editing.set(kind != CmdKind::ForcedRefresh);
        self.color && !is_pasting()
    }
}
