//! What the session asks of a language and of a way to run it, and all that can be done with any of
//! them: running, going back and choosing, graphs and outcomes.
//!
//! A [`Language`] reads text, and its [`Expression`]s print and compare themselves. A [`Strategy`]
//! makes a [`Program`] of a term, which can be run, derived, or watched through a [`Stepper`].
//! Terms of `ml` are common currency: a strategy of any language may adopt one.

pub(crate) mod cycle;
mod graph;
mod named;
mod outcomes;
mod properties;
mod run;
mod runner;
mod stepper;
mod timeline;

use std::rc::Rc;

pub(crate) use cycle::CycleFinder;
pub(crate) use graph::{Reached, Reductions, Vertex};
pub(crate) use named::Named;
pub(crate) use outcomes::{Outcomes, Turn};
pub(crate) use properties::{Counterexample, Properties, Tested};
pub(crate) use run::{Ending, Expr, Expression, Phrase, Run};
pub(crate) use runner::Runner;
pub(crate) use stepper::{Configuration, Look, Move, Stepper, Style, successors};
pub(crate) use timeline::{Goal, Timeline};

use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Snippet;
use crate::base::watch::Halt;
use crate::derivation::Tree;
use crate::derivation::proof::{Findings, Proof};
use crate::ml::syntax::{Lexis, Notation, Printer, Reader};
use crate::ml::term::{Env, Meaning, Scope, Store, Term};
use crate::view::RuleBook;

/// The defaults are those of `ml`, whose text is read in the session's notation.
pub(crate) trait Language {
    /// Reads an item. `None` says that it is not this language's own, but a term of `ml`.
    fn read(&self, _input: &Snippet, _context: &Context) -> Result<Option<Input>, Error> {
        Ok(None)
    }

    /// Reads a result that is written out, if it is not also a program, as a state or a type is not.
    fn read_result(&self, _input: &Snippet, _context: &Context) -> Option<Expr> {
        None
    }

    /// Whether input cannot end as it does, and so goes on in the next line.
    fn awaits_more(&self, _input: &str) -> bool {
        false
    }

    /// How input divides into items and tokens.
    fn lexis(&self, notation: Notation) -> Lexis {
        Lexis::Of(notation)
    }

    /// The words of its own that completion offers.
    fn keywords(&self) -> Vec<String> {
        Vec::new()
    }

    /// The judgment that gives types to its own terms, if it has one.
    fn typing(&self) -> Option<&dyn Typing> {
        None
    }
}

/// Programs whose results are types.
pub(crate) trait Typing {
    /// For a term, with or without a context.
    fn of_text(&self, input: &Snippet, context: &Context) -> Result<Box<dyn Program>, Error>;

    /// For a state of a run, unless the judgment does not take one. If the state has the type
    /// `wanted`, among others, that is the result.
    fn of_state(&self, state: &dyn Expression, wanted: Option<&dyn Expression>) -> Option<Box<dyn Program>>;
}

pub(crate) trait Strategy {
    fn info(&self) -> &Info;

    fn language(&self) -> &dyn Language;

    fn rules(&self, style: Style) -> RuleBook;

    /// Makes a program of a term of `ml`, whose dangling variables have the values `given`.
    fn adopt(&self, term: &Term, given: &Env, context: &Context) -> Result<Box<dyn Program>, Error>;

    /// The claims that come with its rules, if it is of a kind that can have any.
    fn properties(&self) -> Option<&dyn Properties> {
        None
    }

    /// Has a written tree [examined](Proof::examine) by its rules.
    fn check_tree(&self, _tree: &Proof, _context: &Context, _printer: &mut Printer) -> Result<Findings, Error> {
        Err(Error::usage(format!("`{}` cannot check a tree", self.info().name)))
    }
}

pub(crate) struct Info {
    pub name: String,
    pub alias: Option<&'static str>,
    pub summary: String,
    /// What a defined name stands for.
    pub meaning: Meaning,
    /// What the progress line of a slow run suggests.
    pub advice: Option<&'static str>,
    /// Whether `:compare` uses it for a term of `ml` when no strategy is named.
    pub is_main: bool,
}

impl Info {
    pub(crate) fn new(name: &str, summary: &str) -> Info {
        let (name, summary) = (name.into(), summary.into());
        Info { name, alias: None, summary, meaning: Meaning::Expression, advice: None, is_main: false }
    }
}

/// What a language may know of the session.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub notation: Notation,
    /// Whether, in `lambda`, each letter is a name.
    pub letters: bool,
    pub scope: &'a Rc<Scope>,
    pub named: &'a Named,
    /// What a program of `ml` starts with.
    pub store: &'a Store,
}

impl<'a> Context<'a> {
    /// Reads terms of `ml` as the session would.
    pub(crate) fn reader(&self) -> Reader<'a> {
        let mut reader = Reader::new(self.notation, self.scope);
        reader.letters = self.letters;
        reader
    }
}

/// An item in a language other than `ml`.
pub(crate) enum Input {
    Program(Box<dyn Program>),
    Definition(Name, Expr),
}

pub(crate) trait Program {
    /// The term that is to be run.
    fn subject(&self) -> Expr;

    /// What its reader found doubtful in its text.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// Whether it is a judgment, which holds if its run ends in a value.
    fn is_claim(&self) -> bool {
        false
    }

    /// Runs to the end. A lazy result has up to `parts` of its constructors evaluated for printing.
    fn run(&self, budget: Budget, parts: Option<usize>) -> Run;

    /// The tree of the whole run or, under a small-step strategy, of its first step.
    fn derive(&self, style: Style) -> Result<Box<dyn Tree>, Halt>;

    /// The run as it can be watched.
    fn watch(&self) -> Result<Watched, Halt>;

    /// Every way in which it can end. A step relation has [`Outcomes::of_every_path`].
    fn outcomes(&self, budget: Budget, parts: Option<usize>) -> Outcomes {
        Outcomes::only(self.run(budget, parts))
    }
}

pub(crate) enum Watched {
    Steps(Box<dyn Stepper>),
    Calls(Box<dyn Caller>),
}

/// A big-step run that tells of its calls.
pub(crate) trait Caller {
    /// As [`Program::run`], and lists the first `most` calls, and their results, as they happen.
    fn run(self: Box<Self>, budget: Budget, parts: Option<usize>, most: usize) -> (Run, Vec<CallEvent>);
}

pub(crate) enum CallEvent {
    Call { rule: String, call: Expr },
    Return(Expr),
}
