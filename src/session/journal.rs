//! The inputs that took effect, and the script that `:save` makes of them.
//!
//! A saved session is an ordinary script after its first line, which gives the format. The items of
//! loaded files are written out in place, so that it needs no other file. A file that is not made of
//! items is attached to its `:load`, as comment lines that start with `-- |`.

use std::fmt::Write;
use std::rc::Rc;

use super::Session;
use super::settings::{SETTINGS, Settings};
use super::state::State;
use crate::base::error::Error;
use crate::base::list::List;
use crate::base::source::Snippet;
use crate::language::{Ending, Run};
use crate::ml;
use crate::ml::syntax::{Notation, SESSION_HEADER as HEADER};
use crate::view::{Body, Outcome, Reply};

const HANDOUT: &str = "-- Exported by stepl.";
const FORMAT: u32 = 1;
const NO_PRELUDE: &str = ", no prelude";
const ATTACHED: &str = "-- |";

/// A run of more steps that has no effect is saved as a comment, so that restoring is quick.
const QUICK_RUN: u64 = 100_000;
/// How many characters of a reply are kept.
const COMMENT_ROOM: usize = 400;

/// Newest first.
#[derive(Clone, Default)]
pub(super) struct Journal(List<Rc<Entry>>);

struct Entry {
    text: String,
    reply: Vec<String>,
    conditions: Conditions,
    /// Whether it outlasts `:reset`.
    is_lasting: bool,
}

/// What an input's meaning depends on, apart from earlier inputs.
#[derive(Clone)]
struct Conditions {
    strategy: String,
    notation: Notation,
    settings: Settings,
}

impl Conditions {
    fn of(state: &State) -> Conditions {
        let strategy = state.strategy.info().name.clone();
        Conditions { strategy, notation: state.notation, settings: state.settings.clone() }
    }

    /// Writes the commands that lead from these conditions to the next.
    fn change_to(&mut self, next: &Conditions, script: &mut String) {
        if self.strategy != next.strategy {
            let _ = writeln!(script, ":strategy {}", next.strategy);
        }
        if self.notation != next.notation {
            let _ = writeln!(script, ":notation {}", next.notation.name());
        }
        for setting in SETTINGS.iter().filter(|_| self.settings != next.settings) {
            let value = (setting.get)(&next.settings);
            if (setting.get)(&self.settings) != value {
                let _ = writeln!(script, ":set {} {value}", setting.key);
            }
        }
        self.clone_from(next);
    }
}

impl Journal {
    pub(super) fn is_empty(&self) -> bool {
        self.0.len() == 0
    }

    /// The loads of rules.
    pub(super) fn lasting(&self) -> Vec<String> {
        self.entries().into_iter().filter(|entry| entry.is_lasting).map(|entry| entry.text.clone()).collect()
    }

    pub(super) fn after_reset(&self) -> Journal {
        Journal(
            self.entries()
                .into_iter()
                .filter(|entry| entry.is_lasting)
                .fold(List::default(), |list, entry| list.push(entry.clone())),
        )
    }

    fn entries(&self) -> Vec<&Rc<Entry>> {
        let mut entries: Vec<_> = self.0.iter().collect();
        entries.reverse();
        entries
    }
}

impl Session {
    pub(super) fn record(&mut self, text: &Snippet, reply: &Reply) {
        let reply = if self.quiet { Vec::new() } else { comments(reply) };
        self.record_entry(text.text().into(), reply, false);
    }

    /// A run with no effect is kept only for the record, and only if it gave a value.
    pub(super) fn record_run(&mut self, text: &Snippet, reply: &Reply, took_effect: bool, run: &Run) {
        let is_worth_keeping = !self.quiet && !reply.is_failure() && matches!(run.ending, Ending::Value(_));
        if took_effect || (is_worth_keeping && run.steps.unwrap_or(run.calls) <= QUICK_RUN) {
            self.record(text, reply);
        } else if is_worth_keeping {
            let lines: Vec<String> = text.text().lines().map(|line| format!("-- {line}")).collect();
            self.record_entry(lines.join("\n"), comments(reply), false);
        }
    }

    pub(super) fn record_command(&mut self, command: String) {
        self.record_entry(command, Vec::new(), false);
    }

    /// Records `:load name`, with the text of the file if it is one. `:reset` does not undo it.
    pub(super) fn record_lasting_load(&mut self, name: &str, file: Option<&str>) {
        let attached = file.into_iter().flat_map(str::lines).map(|line| format!("\n{ATTACHED} {line}"));
        self.record_entry(std::iter::once(format!(":load {name}")).chain(attached).collect(), Vec::new(), true);
    }

    fn record_entry(&mut self, text: String, reply: Vec<String>, is_lasting: bool) {
        let entry = Entry { text, reply, conditions: Conditions::of(&self.state), is_lasting };
        self.state.journal = Journal(self.state.journal.0.push(Rc::new(entry)));
    }

    /// The commands that choose the present strategy, notation and settings, in that order.
    pub(crate) fn choices(&self) -> Vec<String> {
        let settings =
            SETTINGS.iter().map(|setting| format!(":set {} {}", setting.key, (setting.get)(&self.state.settings)));
        [format!(":strategy {}", self.strategy()), format!(":notation {}", self.notation())]
            .into_iter()
            .chain(settings)
            .collect()
    }

    /// The script that restores the session, and the count of inputs in it.
    pub(super) fn saved(&self) -> (String, usize) {
        let prelude = if self.state.scope.has_standard() { "" } else { NO_PRELUDE };
        let mut script = format!("{HEADER}{FORMAT}{prelude}\n");
        let mut conditions = Conditions::of(&State::new());
        let entries = self.state.journal.entries();
        for entry in &entries {
            if !entry.is_lasting {
                conditions.change_to(&entry.conditions, &mut script);
            }
            // Such a line would go on with the item before it.
            if entry.text.starts_with('-') && !entry.text.starts_with("--") {
                script += ";;\n";
            }
            // In a dialect, a line end ends no item.
            let is_open = conditions.notation.is_typed() && !(entry.is_lasting || entry.text.starts_with("--"));
            let _ = writeln!(script, "{}{}", entry.text, if is_open { ";;" } else { "" });
            entry.reply.iter().for_each(|line| script.extend(["-- ", line, "\n"]));
        }
        conditions.change_to(&Conditions::of(&self.state), &mut script);
        (script, entries.len())
    }

    /// If a script is a saved session, sets up the conditions in which it starts, and says so.
    pub(super) fn begin_restoring(&mut self, script: &str) -> Result<bool, Error> {
        let Some(rest) = script.lines().next().and_then(|first| first.strip_prefix(HEADER)) else { return Ok(false) };
        let version = rest.split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
        if version.parse::<u32>().is_ok_and(|version| version > FORMAT) {
            return Err(Error::io(format!("this session was saved in format {version}, by a later stepl"))
                .hint(format!("this stepl reads up to format {FORMAT}; install a newer one")));
        }
        let fresh = State::new();
        if rest.trim_end().ends_with(NO_PRELUDE) && self.state.journal.is_empty() {
            self.state.scope = fresh.scope;
        }
        (self.state.strategy, self.state.notation) = (ml::eager(), fresh.notation);
        self.state.settings = fresh.settings;
        self.state.show_prelude(true);
        Ok(true)
    }
}

pub(super) fn is_saved_session(text: &[u8]) -> bool {
    text.starts_with(HEADER.as_bytes())
}

/// The text that a saved session or a handout has attached to this `:load` command, if it has.
pub(super) fn attachment(command: &Snippet) -> Option<String> {
    let script = Some(&command.source.text)
        .filter(|script| is_saved_session(script.as_bytes()) || script.starts_with(HANDOUT))?;
    let lines = script[command.span.end()..].lines().skip(1).map_while(|line| line.strip_prefix(ATTACHED));
    let text: String = lines.flat_map(|line| [line.strip_prefix(' ').unwrap_or(line), "\n"]).collect();
    Some(text).filter(|text| !text.is_empty())
}

fn comments(reply: &Reply) -> Vec<String> {
    let (mut opening, mut docs) = ("", Vec::new());
    match &*reply.body {
        Body::Result(evaluation) => {
            opening = if evaluation.outcome == Outcome::Raised { "raised " } else { "" };
            docs.extend(&evaluation.term);
        }
        Body::Definition(names) => docs.extend(names.iter().map(|defined| &defined.shown)),
        Body::Answer(answer) => docs.push(&answer.summary),
        _ => {}
    }
    let line = |doc: &crate::doc::Doc| {
        let mut characters = opening.chars().chain(doc.text().chars()).map(|c| if c.is_control() { ' ' } else { c });
        let kept: String = characters.by_ref().take(COMMENT_ROOM).collect();
        if characters.next().is_some() { kept + "…" } else { kept }
    };
    docs.into_iter().map(line).collect()
}
