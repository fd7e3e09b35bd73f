//! A small-step run, at one of its states.

use std::any::Any;
use std::borrow::Cow;

use super::{Ending, Expr, Run};
use crate::base::watch::{self, Halt};
use crate::derivation::Tree;
use crate::ml::syntax::Printer;
use crate::ml::term::Store;
use crate::view::State;

const BYTES_OF_A_FRAME: usize = 48;

/// How a run goes on.
pub(crate) trait Stepper: Configuration + Any {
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

    /// If there are several successors, this same state once for each, set to step to that one. The
    /// first is the one that a run takes.
    fn choices(&self) -> Result<Vec<Box<dyn Stepper>>, Halt> {
        Ok(Vec::new())
    }

    /// After a lazy value, the run that evaluates its parts for printing.
    fn parts(&self, _most: usize) -> Option<Box<dyn Stepper>> {
        None
    }

    fn fork(&self) -> Box<dyn Stepper>;

    /// About how many steps' work a fork costs: the frames and cells that it copies.
    fn weight(&self) -> usize;

    /// A fork, if there is memory for one.
    fn try_fork(&self) -> Result<Box<dyn Stepper>, Halt> {
        watch::afford(self.weight().saturating_mul(BYTES_OF_A_FRAME))?;
        Ok(self.fork())
    }

    /// Whether this state is one that the run was in before. It must be quick, and may miss.
    fn repeats(&self, earlier: &dyn Stepper) -> Result<bool, Halt>;
}

/// What can be seen of a run.
pub(crate) trait Configuration {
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

    /// Whether the last step was one of a library function's call that has more to take.
    fn is_in_library_call(&self) -> bool {
        false
    }

    fn term(&self) -> Result<Expr, Halt>;

    /// The cells that [`Configuration::term`] may point to, if the language has any.
    fn store(&self) -> Result<Cow<'_, Store>, Halt> {
        Ok(Cow::default())
    }

    /// The state for a person: in a style, with the last result and the next redex marked.
    fn show(&self, look: Look, printer: &mut Printer) -> Result<State, Halt>;

    /// The tree of the next step.
    fn derive(&self, style: Style) -> Result<Box<dyn Tree>, Halt>;

    /// The report of a run that was `stopped` here, or else has come to [`Move::End`]. Its count
    /// of steps is left to the caller.
    fn report(&self, stopped: Option<Ending>, parts: Option<usize>) -> Run;
}

/// The run after each step that it can take.
pub(crate) fn successors(stepper: &dyn Stepper) -> Result<Vec<Box<dyn Stepper>>, Halt> {
    let mut choices = stepper.choices()?;
    if choices.is_empty() {
        choices.push(stepper.try_fork()?);
    }
    let mut stepped = Vec::new();
    for mut choice in choices {
        stepped.extend(choice.step()?.then_some(choice));
    }
    Ok(stepped)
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
