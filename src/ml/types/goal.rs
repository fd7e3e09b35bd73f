//! Puts the typing rules on the derivation engine: unrecorded for `:type`, recorded for `:typing`.
//!
//! A rule is an `async fn` that awaits its premises. There is no executor: the engine polls the rule,
//! finds the goal that it has left on the [`Desk`], derives that, and polls again with the type.

use std::cell::{Cell, RefCell, RefMut};
use std::future::{Future, poll_fn, ready};
use std::pin::Pin;
use std::rc::Rc;
use std::task::{self, Poll, Waker};

use super::checker::{ALLOWANCE_PER_SUBTERM, Checker};
use super::context::Context;
use super::fault::{Demand, Fault, Place, Problem, Stop};
use super::ty::Ty;
use crate::base::watch::Halt;
use crate::derivation::{self, Action, Rules};
use crate::ml::term::Term;

/// `Γ ⊢ e : ?`, or `Γ ⊢ K : σ > ?` for the frame that is `e` without its first child.
#[derive(Clone)]
pub(crate) struct Goal {
    pub(super) context: Context,
    pub(super) term: Term,
    /// The `σ` of a frame.
    pub(super) hole: Option<Ty>,
    /// Whether its type is that of the whole input.
    pub(super) is_whole: bool,
}

impl Goal {
    pub(super) fn new(context: Context, term: &Term) -> Goal {
        Goal { context, term: term.clone(), hole: None, is_whole: false }
    }

    pub(super) fn here(&self) -> Place {
        Place::Term(self.term.clone(), self.context.clone())
    }
}

/// The typing rules, with the checker that they share.
pub(super) struct Typing(Rc<Desk>);

/// What passes between the engine and the rule that it polls.
struct Desk {
    checker: RefCell<Checker>,
    asked: Cell<Option<Goal>>,
    answer: Cell<Option<Ty>>,
}

pub(super) type Typed = Result<Ty, Stop>;

/// A rule that waits for a premise.
#[derive(Clone)]
pub(super) struct Waiting(Rc<RefCell<Pin<Box<dyn Future<Output = Typed>>>>>);

impl Typing {
    pub(super) fn new(checker: Checker) -> Typing {
        Typing(Rc::new(Desk { checker: checker.into(), asked: Cell::new(None), answer: Cell::new(None) }))
    }

    pub(super) fn checker(&self) -> RefMut<'_, Checker> {
        self.0.checker.borrow_mut()
    }

    fn poll(&self, waiting: Waiting) -> Result<Action<Typing>, Halt> {
        let polled = waiting.0.borrow_mut().as_mut().poll(&mut task::Context::from_waker(Waker::noop()));
        Ok(match polled {
            Poll::Pending => Action::Ask(self.0.asked.take().expect("a rule waits only for a premise"), waiting),
            Poll::Ready(Ok(ty)) => Action::Finish(ty),
            Poll::Ready(Err(Stop::Fault(fault))) => Action::Block(fault),
            Poll::Ready(Err(Stop::Halt(halt))) => {
                // The rule is spent, so if the engine tries again it meets the same halt.
                *waiting.0.borrow_mut() = Box::pin(ready(Err(halt.into())));
                return Err(halt);
            }
        })
    }
}

impl Rules for Typing {
    type Goal = Goal;
    type Output = Ty;
    type Resume = Waiting;
    type Fault = Box<Fault>;

    fn start(&mut self, goal: &Goal) -> Result<Action<Typing>, Halt> {
        let node = Node { goal: goal.clone(), hole: Cell::new(goal.hole.clone()), desk: self.0.clone() };
        self.poll(Waiting(Rc::new(RefCell::new(Box::pin(async move { node.derive().await })))))
    }

    fn resume(&mut self, waiting: Waiting, ty: Ty) -> Result<Action<Typing>, Halt> {
        self.0.answer.set(Some(ty));
        self.poll(waiting)
    }
}

impl Checker {
    /// Derives a goal without keeping the tree.
    pub(super) fn derive(&mut self, goal: Goal) -> Typed {
        let mut typing = Typing::new(std::mem::take(self));
        let derived = derivation::run(&mut typing, goal);
        *self = typing.0.checker.take();
        derived?.map_err(Stop::Fault)
    }
}

/// A node that is being derived: what a rule has at hand.
pub(super) struct Node {
    pub goal: Goal,
    /// A frame's rule is the term's, with `σ` in place of the first premise.
    hole: Cell<Option<Ty>>,
    desk: Rc<Desk>,
}

impl Node {
    async fn derive(&self) -> Typed {
        self.spend()?;
        let ty = self.rule().await?;
        let mut checker = self.checker();
        if self.goal.is_whole {
            checker.whole(self.goal.here(), &ty)?;
        }
        checker.input.saw(&ty, self.goal.term.span());
        Ok(ty)
    }

    fn spend(&self) -> Result<(), Stop> {
        let mut checker = self.checker();
        checker.allowance += ALLOWANCE_PER_SUBTERM;
        checker.fuel = checker.fuel.checked_sub(1).ok_or_else(|| self.goal.here().has(Problem::OutOfFuel))?;
        Ok(())
    }

    /// `Γ ⊢ e : τ`, in the conclusion's `Γ`.
    pub(super) fn premise(&self, e: &Term) -> impl Future<Output = Ty> {
        self.premise_in(self.goal.context.clone(), e)
    }

    pub(super) fn premise_in(&self, context: Context, e: &Term) -> impl Future<Output = Ty> {
        self.ask(Goal::new(context, e))
    }

    pub(super) fn ask(&self, goal: Goal) -> impl Future<Output = Ty> {
        match self.hole.take() {
            Some(ty) => self.desk.answer.set(Some(ty)),
            None => self.desk.asked.set(Some(goal)),
        }
        poll_fn(|_| self.desk.answer.take().map_or(Poll::Pending, Poll::Ready))
    }

    /// Requires the type `found` for `e` to be the type `wanted`.
    pub(super) fn need(&self, e: &Term, found: &Ty, wanted: &Ty, demand: Demand) -> Result<(), Stop> {
        self.checker().need(self.at(e), found, wanted, demand)
    }

    pub(super) fn at(&self, e: &Term) -> Place {
        Place::Term(e.clone(), self.goal.context.clone())
    }

    pub(super) fn fresh(&self) -> Ty {
        self.goal.context.fresh()
    }

    pub(super) fn checker(&self) -> RefMut<'_, Checker> {
        self.desk.checker.borrow_mut()
    }
}
