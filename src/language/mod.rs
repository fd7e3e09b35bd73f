//! Strategies are plug-ins. The session knows them only through the traits in this file.

pub(crate) mod cycle;
mod run;
mod runner;

use std::any::Any;
use std::borrow::Cow;
use std::rc::Rc;

pub(crate) use cycle::CycleFinder;
pub(crate) use run::{Ending, Expr, Expression, Phrase, Run};
pub(crate) use runner::Runner;

use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::list::List;
use crate::base::name::Name;
use crate::base::source::Snippet;
use crate::base::watch::Halt;
use crate::derivation::Tree;
use crate::ml::syntax::{Lexis, Notation, Printer};
use crate::ml::term::{Env, Meaning, Scope, Store, Term};
use crate::view::{RuleBook, State};

pub(crate) trait Strategy {
    fn info(&self) -> &Info;

    fn rules(&self, style: Style) -> RuleBook;

    /// Makes a program of a core term, whose dangling variables have the values `given`.
    fn adopt(&self, term: &Term, given: &Env, context: &Context) -> Result<Box<dyn Program>, Error>;

    /// Reads input in a language of the strategy's own. `None` leaves it to the current notation.
    fn read(&self, _input: &Snippet, _context: &Context) -> Result<Option<Input>, Error> {
        Ok(None)
    }

    /// Reads a result that is written out, if it is not also a program, as a state or a type is not.
    fn read_result(&self, _input: &Snippet, _context: &Context) -> Option<Expr> {
        None
    }

    /// Whether input in the strategy's own language cannot end as it does, and so goes on in the next line.
    fn awaits_more(&self, _input: &str) -> bool {
        false
    }

    /// How input divides into items and tokens while this strategy is current.
    fn lexis(&self, notation: Notation) -> Lexis {
        Lexis::Of(notation)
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
}

/// What a strategy may know of the session.
pub(crate) struct Context<'a> {
    pub scope: &'a Rc<Scope>,
    pub notation: Notation,
    /// Terms of strategies' own languages that have been given names, newest first.
    pub named: &'a List<(Name, Expr)>,
}

/// An item in a strategy's own language.
pub(crate) enum Input {
    Program(Box<dyn Program>),
    Definition(Name, Expr),
}

pub(crate) trait Program {
    /// The term that is to be run.
    fn subject(&self) -> Expr;

    /// Runs to the end. A lazy result has up to `parts` of its constructors evaluated for printing.
    fn run(&self, store: Store, budget: Budget, parts: Option<usize>) -> Run;

    /// The tree of the whole run or, under a small-step strategy, of its first step.
    fn derive(&self, store: Store, style: Style) -> Result<Box<dyn Tree>, Halt>;

    /// The run as it can be watched.
    fn watch(&self, store: Store) -> Result<Watched, Halt>;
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

/// A small-step run, at one of its states.
pub(crate) trait Stepper: Any {
    /// Makes one move. After a halt the state is as it was.
    fn advance(&mut self) -> Result<Move, Halt>;

    /// Moves on through the next counted step; false if there is none.
    fn step(&mut self) -> Result<bool, Halt> {
        loop {
            match self.advance()? {
                Move::Step => return Ok(true),
                Move::End => return Ok(false),
                Move::Unfold | Move::Shift(_) | Move::Quiet => {}
            }
        }
    }

    /// Takes steps until `count` has come to `goal`; false if there are too few.
    fn step_up_to(&mut self, count: &mut u64, goal: u64) -> Result<bool, Halt> {
        while *count < goal && self.step()? {
            *count += 1;
        }
        Ok(*count >= goal)
    }

    /// The axiom of the last step.
    fn rule(&self) -> &str;

    /// The rules that lifted that axiom to the whole term, from the outside in.
    fn congruences(&self) -> Vec<String> {
        Vec::new()
    }

    /// Whether the last step was a call of this name.
    fn called(&self, _name: &str) -> bool {
        false
    }

    fn term(&self) -> Result<Expr, Halt>;

    fn store(&self) -> &Store;

    /// The store as [`Stepper::term`] gives terms: with what each thunk holds in its place.
    fn plain_store(&self) -> Result<Cow<'_, Store>, Halt> {
        Ok(Cow::Borrowed(self.store()))
    }

    /// The state for a person: in a style, with the last result and the next redex marked.
    fn show(&self, look: Look, printer: &mut Printer) -> Result<State, Halt>;

    /// The tree of the next step.
    fn derive(&self, style: Style) -> Result<Box<dyn Tree>, Halt>;

    /// The report of a run that was `stopped` here, or else has come to [`Move::End`]. Its count
    /// of steps is left to the caller.
    fn report(&self, stopped: Option<Ending>, parts: Option<usize>) -> Run;

    /// After a lazy value, the run that evaluates its parts for printing.
    fn parts(&self, _most: usize) -> Option<Box<dyn Stepper>> {
        None
    }

    fn fork(&self) -> Box<dyn Stepper>;

    /// About how many steps' work a fork costs.
    fn weight(&self) -> usize;

    /// Whether this state is one that the run was in before. It must be quick, and may miss.
    fn repeats(&self, earlier: &dyn Stepper) -> Result<bool, Halt>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Move {
    /// A counted step.
    Step,
    /// A name gave way to what it stands for.
    Unfold,
    /// A frame was pushed or popped; the word says which.
    Shift(&'static str),
    /// Nothing that any view shows.
    Quiet,
    /// Nothing can move.
    End,
}

/// A way to read the state of a small-step run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Sos,
    Context,
    Frames,
    Machine,
}

#[derive(Clone, Copy)]
pub(crate) struct Look {
    pub style: Style,
    /// Whether locally bound functions keep their names, with a `where` list.
    pub abbreviate: bool,
    /// Whether to spell out the evaluation context in a note.
    pub context: bool,
}
