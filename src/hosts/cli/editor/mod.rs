//! Line editing: the keys, and when an entry is finished.

mod assistant;
mod completion;
mod highlight;

use std::env;
use std::io::{self, IsTerminal};
use std::sync::mpsc::{Receiver, Sender, channel};

use nu_ansi_term::Color;
use rustyline::history::MemHistory;
use rustyline::{
    Behavior, Cmd, ColorMode, CompletionType, ConditionalEventHandler, Config, Event, EventContext, EventHandler,
    KeyCode, KeyEvent, Modifiers, RepeatCount,
};
use stepl::{Session, TextOptions};

use super::console::{diagnose, is_capable};
use super::history::KEPT;
use super::monitor;
use assistant::Assistant;

/// In these the editor leaves each line to the terminal.
const PLAIN_TERMINALS: [&str; 3] = ["dumb", "cons25", "emacs"];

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
    can_edit: bool,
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
        let can_edit = !env::var("TERM").is_ok_and(|term| PLAIN_TERMINALS.contains(&term.to_lowercase().as_str()));
        lines.set_helper(Some(Assistant::new(session, look.color, can_edit)));
        for entry in history {
            lines.add_history_entry(entry)?;
        }
        let (pressed, shortcuts) = channel();
        for (key, command) in SHORTCUTS {
            let shortcut = Shortcut { command, pressed: pressed.clone() };
            lines.bind_sequence(KeyEvent(key, Modifiers::ALT), EventHandler::Conditional(Box::new(shortcut)));
        }
        lines.bind_sequence(KeyEvent(KeyCode::Enter, Modifiers::ALT), Cmd::Newline);
        Ok(Editor { lines, shortcuts, look, can_edit })
    }

    pub fn session(&mut self) -> Option<&mut Session> {
        self.lines.helper_mut().map(|assistant| &mut *assistant.session)
    }

    pub fn read(&mut self) -> rustyline::Result<Typed> {
        let arrow = if self.look.ascii { '>' } else { '›' };
        let plain = format!("{}{arrow} ", stepl::visible(self.session().map_or("", |session| session.strategy())));
        let styled = if self.look.color { Color::Blue.bold().paint(&plain).to_string() } else { plain.clone() };
        let entry = self.read_entry(&plain, &styled)?;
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

    /// Reads until the entry is finished. All but a long one is read at once, where it can be edited.
    fn read_entry(&mut self, plain: &str, styled: &str) -> rustyline::Result<String> {
        let mut prompt = (plain, styled);
        loop {
            let (lines, is_dropped) = monitor::at_prompt(plain, || self.lines.readline(&prompt));
            let Some(assistant) = self.lines.helper_mut() else { return lines };
            if is_dropped || lines.is_err() {
                assistant.settled.clear();
            }
            let lines = lines?;
            if assistant.is_finished(&lines) {
                return Ok(std::mem::take(&mut assistant.settled) + &lines);
            }
            if !self.can_edit && assistant.settled.is_empty() {
                diagnose(&format!("  {}\n", assistant.guidance(&lines)));
            }
            assistant.settled.extend([&lines, "\n"]);
            prompt = ("", "");
        }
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
