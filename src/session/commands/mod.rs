//! The one table of commands. Dispatch, `:help`, `--help` and completion all come from it.

mod assert;
mod check;
mod compare;
mod export;
mod files;
mod graph;
mod handout;
mod help;
mod modes;
mod moves;
mod own_types;
mod status;
mod stepping;
mod terms;
mod test;
mod types;
mod views;

pub(super) use moves::Open;
pub(super) use views::LastView;

use super::Session;
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::base::words::{clipped, listed, nearest};
use crate::doc::Doc;
use crate::ml::syntax::Reach;
use crate::view::Reply;

pub(super) struct Command {
    pub name: &'static str,
    pub argument: Argument,
    pub access: Access,
    pub summary: &'static str,
    /// Lines to type. A test runs them.
    pub example: &'static str,
    pub takes: Takes,
    pub run: fn(&mut Session, &Call) -> Result<Reply, Error>,
}

/// What follows a command's name, as help shows it.
#[derive(Clone, Copy)]
pub(super) enum Argument {
    Absent,
    Optional(&'static str),
    Needed(&'static str),
}

/// What a command may do, which decides whether a submission may use it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Shows,
    /// Its answer is a verdict.
    Claims,
    /// A strategy, a notation or a setting.
    Chooses,
    Loads,
    /// A file. With `!`, it replaces any.
    Writes,
    /// It ends the session, or starts it again.
    Controls,
}

/// Gives the words that may come next, after the given ones.
type Candidates = fn(&Session, &[&str]) -> Vec<String>;

#[derive(Clone, Copy)]
pub(super) enum Takes {
    Nothing,
    /// Words up to the end of the line.
    Words(Candidates),
    Path(Candidates),
    /// Code, which may run over several lines.
    Code,
    StrategiesAndCode,
    /// Code, or a trace or a tree as it is drawn.
    Figure,
}

const NO_CANDIDATES: Candidates = |_, _| Vec::new();

/// One use of a command.
pub(super) struct Call<'a> {
    pub name: &'static str,
    pub argument: &'a Snippet,
    pub whole: &'a Snippet,
    /// Whether the name ended in `!`.
    pub forced: bool,
}

const GROUPS: &[(&str, &[&[Command]])] = &[
    ("Strategies and settings", &[modes::COMMANDS]),
    ("See why", &[views::COMMANDS, compare::COMMANDS, graph::COMMANDS]),
    ("Move in a trace or a tree", &[moves::COMMANDS]),
    ("Types", &[types::COMMANDS]),
    ("Ask and check", &[terms::COMMANDS, assert::COMMANDS, check::COMMANDS, test::COMMANDS]),
    ("Answer a sheet", &[handout::COMMANDS]),
    ("The session", &[files::COMMANDS, export::COMMANDS, status::COMMANDS, help::COMMANDS]),
];

const SHORT_NAMES: [(&str, &str); 4] = [("t", "type"), ("l", "load"), ("q", "quit"), ("h", "help")];

pub(super) fn all() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|(_, tables)| tables.iter().copied().flatten())
}

/// A script must use whole names, so that a new command never breaks it.
pub(super) fn find(written: &str, at_prompt: bool) -> Result<&'static Command, Error> {
    let name = written.strip_suffix('!').unwrap_or(written);
    let name = SHORT_NAMES.iter().find(|(short, _)| *short == name).map_or(name, |(_, long)| long);
    if let Some(command) = all().find(|command| command.name == name) {
        return Ok(command);
    }
    let longer: Vec<&Command> = all().filter(|command| !name.is_empty() && command.name.starts_with(name)).collect();
    let names: Vec<String> = longer.iter().map(|command| format!("`:{}`", command.name)).collect();
    let unknown = Error::usage(format!("there is no command `:{}`", clipped(name)));
    Err(match longer.as_slice() {
        [only] if at_prompt => return Ok(only),
        [] if name.is_empty() => unknown.hint("`:help` lists the commands"),
        [] => {
            let nearest = nearest(name, all().map(|command| command.name)).unwrap_or_default();
            unknown.hint(format!("the nearest is `:{nearest}`; `:help` lists them all"))
        }
        _ if at_prompt => Error::usage(format!("`:{name}` could be {}", listed(&names, "or"))),
        _ => unknown.hint(format!("a script must give the whole name: {}", listed(&names, "or"))),
    })
}

/// How far what follows this name goes.
pub(super) fn reaches(name: &str, at_prompt: bool) -> Reach {
    match find(name, at_prompt).map_or(Takes::Code, |command| command.takes) {
        Takes::Nothing | Takes::Words(_) | Takes::Path(_) => Reach::Words,
        Takes::Code | Takes::StrategiesAndCode => Reach::Code,
        Takes::Figure => Reach::Figure(crate::check::measure),
    }
}

impl Session {
    pub(super) fn run_command(&mut self, name: &Snippet, argument: &Snippet, whole: &Snippet) -> Result<Reply, Error> {
        let written = whole.slice(whole.span.start(), name.span.end());
        let command =
            find(name.text(), self.at_prompt).map_err(|error| match self.state.strategy_named(name.text()) {
                Ok(_) => Error::usage(format!("there is no command `{}`", written.text()))
                    .hint(format!("to change to that strategy, use `:strategy {}`", name.text()))
                    .within(&written),
                Err(_) => error.within(&written),
            })?;
        let call = Call { name: command.name, argument, whole, forced: name.text().ends_with('!') };
        let misuse = match (command.argument, argument.text()) {
            _ if call.forced && command.access != Access::Writes => "takes no `!`",
            (Argument::Absent, text) if !text.is_empty() => "takes nothing after it",
            (Argument::Needed(_), "") => "needs more after it",
            _ if !self.admits(command, &call)? => return Ok(Reply::ok("")),
            _ => return (command.run)(self, &call).map_err(|error| error.within(call.place())),
        };
        let example = command.example.lines().find(|line| line.starts_with(&format!(":{}", command.name)));
        Err(Error::usage(format!("`:{}` {misuse}", command.name))
            .note(format!("it is used as `{}`", command.usage()))
            .hint_if(example.map(|example| format!("try `{example}`"))))
    }
}

impl Call<'_> {
    /// Where an error is, unless it knows better.
    fn place(&self) -> &Snippet {
        if self.argument.text().is_empty() { self.whole } else { self.argument }
    }
}

impl Command {
    fn usage(&self) -> String {
        match self.argument {
            Argument::Absent => format!(":{}", self.name),
            Argument::Optional(argument) | Argument::Needed(argument) => format!(":{} {argument}", self.name),
        }
    }
}

/// A command, as help lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CommandHelp {
    /// Without its colon: `trace`.
    pub name: &'static str,
    /// How it is written: `:trace e`.
    pub usage: String,
    /// What it does, in one line.
    pub summary: &'static str,
    /// A script that shows it at work.
    pub example: &'static str,
}

impl From<&Command> for CommandHelp {
    fn from(command: &Command) -> CommandHelp {
        CommandHelp { name: command.name, usage: command.usage(), summary: command.summary, example: command.example }
    }
}

/// Two columns: each name, and beside it a text that wraps.
pub(super) fn columns(rows: impl IntoIterator<Item = (Doc, Doc)>) -> Doc {
    const WIDEST: usize = 26;
    let rows: Vec<(Doc, Doc)> = rows.into_iter().collect();
    let width = rows.iter().map(|(name, _)| name.width()).filter(|&width| width <= WIDEST).max().unwrap_or(0) + 2;
    Doc::stack(rows.into_iter().map(|(mut row, text)| {
        match width.checked_sub(row.width()).filter(|&gap| gap >= 2) {
            Some(gap) => row.plain(&" ".repeat(gap)),
            None => row.newline().plain(&" ".repeat(width)),
        };
        row.then(&text)
    }))
}
