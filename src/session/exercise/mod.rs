//! One question of a sheet, in a session of its own: how it is posed, what its answer is, and what an
//! attempt at it is worth.

mod attempt;
mod claims;
mod results;
mod solution;

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

pub(super) use attempt::Guard;
pub(crate) use attempt::{Attempt, Credit};
pub(crate) use solution::Solution;

use super::Session;
use super::confinement::Allowed;
use crate::base::error::Error;
use crate::base::source::{Snippet, Source, tidy};
use crate::doc::Doc;
use crate::view::{Body, Reply};

/// What the student is to write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ask {
    Steps,
    Tree,
    Typing,
    Result,
    Type,
    Define,
}

/// A text of the sheet, and the line on which it starts.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Passage {
    pub text: String,
    pub line: usize,
}

/// What decides the meaning of a question's texts.
#[derive(Clone, Default)]
pub(crate) struct Setup {
    pub strategy: Option<Passage>,
    pub notation: Option<Passage>,
    pub settings: Vec<(String, Passage)>,
    pub given: Vec<Passage>,
}

/// A text that its kind does not use is empty.
#[derive(Clone)]
pub(crate) struct Exercise {
    pub ask: Ask,
    pub setup: Setup,
    pub term: Passage,
    pub tests: Passage,
    pub answer: Passage,
    /// Whether a chain may use `-->*`, and whether it must name its rules.
    pub allows_shortcuts: bool,
    pub wants_rules: bool,
}

pub(crate) struct Posed {
    /// With the sheet's strategy, settings and `given`.
    session: Session,
    exercise: Exercise,
    sheet: String,
    given_names: FxHashSet<String>,
}

impl Passage {
    /// The text, with the line numbers that it has in the sheet.
    pub(crate) fn in_sheet(&self, sheet: &str) -> Snippet {
        let whole = Snippet::whole(Source::new(sheet, &("\n".repeat(self.line.saturating_sub(1)) + &self.text)));
        whole.slice(0, whole.span.end())
    }
}

impl Session {
    /// Sets a question up in a branch of this session, which keeps any rules that had to be loaded.
    pub(crate) fn pose(&mut self, sheet: &str, exercise: Exercise) -> Result<Posed, Error> {
        let Setup { strategy, notation, settings, given } = &exercise.setup;
        self.reading = vec![sheet.into()];
        let at = |passage: &Passage, error: Error| error.within(&passage.in_sheet(sheet));
        let chosen =
            strategy.as_ref().map(|name| self.strategy_beside(&name.in_sheet(sheet)).map_err(|error| at(name, error)));
        let mut session = self.branch();
        session.reading = self.reading.clone();
        if let Some(strategy) = chosen.transpose()? {
            session.state.strategy = strategy;
        }
        if let Some(name) = notation {
            session.state.set_notation(&name.text).map_err(|error| at(name, error))?;
        }
        for (key, value) in settings {
            session.state.set(key, &value.text).map_err(|error| at(value, error))?;
        }
        let mut given_names = FxHashSet::default();
        for passage in given {
            given_names.extend(session.run_passage(passage.in_sheet(sheet))?);
        }
        Ok(Posed { session, exercise, sheet: sheet.into(), given_names })
    }

    /// Runs a script of the sheet, in which nothing may fail. Gives the names that it defines.
    fn run_passage(&mut self, script: Snippet) -> Result<Vec<String>, Error> {
        let (before, mut names, mut fault) = (self.state.scope.all().len(), Vec::new(), None);
        self.run_items(script.source, &mut |done, reply| {
            fault = failure(&reply).map(|error| error.within(&done.text));
            if let Body::Definition(defined) = *reply.body {
                names.extend(defined.into_iter().map(|each| each.name));
            }
            if fault.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let loaded = self.state.scope.all().iter().skip(before).filter(|def| !def.is_library());
        names.extend(loaded.map(|def| def.name.to_string()));
        fault.map_or(Ok(names), Err)
    }
}

impl Posed {
    pub(crate) fn exercise(&self) -> &Exercise {
        &self.exercise
    }

    /// The commands that load its rules, which a handout needs only once.
    pub(crate) fn loads(&self) -> Vec<String> {
        self.session.state.journal.lasting()
    }

    pub(crate) fn choices(&self) -> Vec<String> {
        self.session.choices()
    }

    /// The name of the rules by which it is answered.
    pub(crate) fn rules(&self) -> &str {
        let is_typing =
            matches!(self.exercise.ask, Ask::Typing | Ask::Type) && self.session.state.language().typing().is_none();
        if is_typing { "typing" } else { self.session.strategy() }
    }

    fn passage(&self, passage: &Passage) -> Snippet {
        passage.in_sheet(&self.sheet)
    }

    /// A session to try something in, under the limits of a submission.
    fn scratch(&self) -> Session {
        let mut session = self.session.branch();
        session.files = None;
        session.confine(Allowed::OwnDefinitions);
        session
    }
}

/// What is wrong, if the reply is a failure.
fn failure(reply: &Reply) -> Option<Error> {
    let because = |what: &str, why: &Option<Doc>| {
        Error::usage(why.as_ref().map_or(what.into(), |why| format!("{what}: {}", why.text())))
    };
    match &*reply.body {
        Body::Error(error) => Some(error.clone()),
        _ if !reply.is_failure() => None,
        Body::Result(run) => Some(because(&format!("this run's outcome is `{}`", run.outcome.name()), &run.reason)),
        Body::Answer(answer) => Some(because("this does not hold", &answer.reason)),
        _ => Some(Error::usage("this fails")),
    }
}

/// A line, without what two spellings of it may differ in.
pub(crate) fn squeezed(line: &str) -> String {
    tidy(line).split_whitespace().collect()
}
