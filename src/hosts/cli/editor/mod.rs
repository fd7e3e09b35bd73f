//! Line editing: the keys, and when an entry is finished.

mod completion;
mod highlight;

use std::borrow::Cow;
use std::io::{self, IsTerminal};
use std::sync::mpsc::{Receiver, Sender, channel};

use nu_ansi_term::Color;
use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::MemHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{
    Behavior, Cmd, ColorMode, CompletionType, ConditionalEventHandler, Config, Context, Event, EventContext,
    EventHandler, Helper, Hinter, KeyCode, KeyEvent, Modifiers, RepeatCount,
};
use stepl::{Session, TextOptions};

use super::console::{diagnose, is_capable};
use super::history::KEPT;

/// On an empty line, Alt with each of these keys gives a command.
const SHORTCUTS: [(KeyCode, &str); 4] =
    [(KeyCode::Up, ":up"), (KeyCode::Down, ":down"), (KeyCode::Left, ":left"), (KeyCode::Right, ":right")];

pub enum Typed {
    New(String),
    /// A blank, a repetition or a shortcut, which the history can do without.
    Passing(String),
}

pub struct Editor<'a> {
    lines: rustyline::Editor<Assistant<'a>, MemHistory>,
    shortcuts: Receiver<&'static str>,
    look: TextOptions,
}

impl<'a> Editor<'a> {
    pub fn new(session: &'a mut Session, look: TextOptions, history: Vec<String>) -> rustyline::Result<Editor<'a>> {
        let config = Config::builder()
            .max_history_size(KEPT)?
            .completion_type(CompletionType::List)
            .behavior(if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm })
            // Even without colour the highlighter is needed, to disarm pasted control characters.
            .color_mode(ColorMode::Forced)
            .build();
        let mut lines = rustyline::Editor::with_history(config.clone(), MemHistory::with_config(&config))?;
        lines.set_helper(Some(Assistant { session, color: look.color, is_editing: true.into() }));
        for entry in history {
            lines.add_history_entry(entry)?;
        }
        let (pressed, shortcuts) = channel();
        for (key, command) in SHORTCUTS {
            let shortcut = Shortcut { command, pressed: pressed.clone() };
            lines.bind_sequence(KeyEvent(key, Modifiers::ALT), EventHandler::Conditional(Box::new(shortcut)));
        }
        lines.bind_sequence(KeyEvent(KeyCode::Enter, Modifiers::ALT), Cmd::Newline);
        Ok(Editor { lines, shortcuts, look })
    }

    pub fn session(&mut self) -> Option<&mut Session> {
        self.lines.helper_mut().map(|assistant| &mut *assistant.session)
    }

    pub fn read(&mut self) -> rustyline::Result<Typed> {
        let arrow = if self.look.ascii { '>' } else { '›' };
        let plain = format!("{}{arrow} ", stepl::visible(self.session().map_or("", |session| session.strategy())));
        let styled = if self.look.color { Color::Blue.bold().paint(&plain).to_string() } else { plain.clone() };
        let entry = self.lines.readline(&(&plain, &styled))?;
        if let Ok(command) = self.shortcuts.try_recv() {
            if is_capable(&io::stderr()) {
                // Writes the command into the line above, as if it had been typed.
                diagnose(&format!("\x1b[A{styled}{command}\n"));
            }
            return Ok(Typed::Passing(command.into()));
        }
        let is_new = !entry.trim().is_empty() && self.lines.add_history_entry(entry.trim_end())?;
        Ok(if is_new { Typed::New(entry.trim_end().into()) } else { Typed::Passing(entry) })
    }
}

struct Shortcut {
    command: &'static str,
    pressed: Sender<&'static str>,
}

impl ConditionalEventHandler for Shortcut {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        (context.line().is_empty() && self.pressed.send(self.command).is_ok()).then_some(Cmd::AcceptLine)
    }
}

/// Answers the editor's questions about an entry by asking the session.
#[derive(Helper, Hinter)]
struct Assistant<'a> {
    session: &'a mut Session,
    color: bool,
    /// False while a finished entry is drawn for the last time.
    is_editing: std::cell::Cell<bool>,
}

impl Validator for Assistant<'_> {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        // A blank line is the way out of an entry that will never be complete.
        let ends_blank = context.input().rsplit_once('\n').is_some_and(|(_, last)| last.trim().is_empty());
        let is_complete = ends_blank || self.session.is_complete(context.input());
        Ok(if is_complete { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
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
        let line = highlight::disarmed(line);
        if self.color { highlight::painted(self.session, &line, self.is_editing.get().then_some(cursor)) } else { line }
            .into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_editing.set(kind != CmdKind::ForcedRefresh);
        self.color
    }
}
