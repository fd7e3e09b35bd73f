//! Puts the typing rules on the derivation engine: unrecorded for `:type`, recorded for `:typing`.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::book::Rule;
use super::checker::{ALLOWANCE_PER_SUBTERM, Checker, Mode};
use super::context::Context;
use super::fault::{Demand, Fault, Place, Problem, Stop};
use super::rules::{Next, is_nonexpansive};
use super::ty::{Sort, Ty};
use crate::base::list::List;
use crate::base::name::Labels;
use crate::base::watch::Halt;
use crate::derivation::{self, Rules};
use crate::ml::term::{Kind, Term};

type Action = derivation::Action<Checker>;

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

/// The types that a rule has so far: of the variable that it binds, then of its premises.
type Known = SmallVec<[Ty; 3]>;

#[derive(Clone)]
pub(crate) struct Resume(Goal, Progress);

#[derive(Clone)]
enum Progress {
    Premises(Known),
    /// The types of a record's fields so far, the last first.
    Fields(Labels, List<Ty>),
    /// The arms, which of them is being derived, and the type that it must have.
    Arms(Rc<[Goal]>, usize, Option<Ty>),
    /// Waits for the `σ` of `K[e]`.
    Cut,
}

impl Checker {
    /// Derives the next field of a record, or concludes.
    fn fields(&mut self, goal: &Goal, labels: Labels, found: List<Ty>) -> Result<Action, Stop> {
        if found.len() < labels.len() {
            return Ok(goal.ask(&goal.context, found.len(), Progress::Fields(labels, found)));
        }
        let fields = labels.iter().rev().cloned().zip(found.iter().cloned());
        self.conclude(goal, Ty::row(Sort::Record, fields, Ty::closed()))
    }

    /// Derives arm `index`, or concludes with the one type of all the arms.
    fn arms(&mut self, goal: &Goal, arms: Rc<[Goal]>, index: usize, ty: Option<Ty>) -> Result<Action, Stop> {
        match arms.get(index).cloned() {
            Some(arm) => Ok(Action::Ask(arm, Resume(goal.clone(), Progress::Arms(arms, index, ty)))),
            None => self.conclude(goal, ty.unwrap_or_else(|| goal.context.fresh())),
        }
    }

    fn advance(&mut self, goal: &Goal, progress: Progress, ty: Ty) -> Result<Action, Stop> {
        match progress {
            Progress::Premises(mut known) => {
                known.push(ty);
                self.proceed(goal, known)
            }
            Progress::Fields(labels, found) => self.fields(goal, labels, found.push(ty)),
            Progress::Arms(arms, index, None) => self.arms(goal, arms, index + 1, Some(ty)),
            Progress::Arms(arms, index, Some(wanted)) => {
                let first = if let Kind::Try(e, _) = goal.term.kind() { goal.place(e) } else { arms[0].here() };
                self.need(arms[index].here(), &ty, &wanted, Demand::Arm { rule: Rule::of(goal.term.kind()), first })?;
                self.arms(goal, arms, index + 1, Some(wanted))
            }
            Progress::Cut => Ok(Action::Tail(Goal { hole: Some(ty), ..goal.clone() })),
        }
    }

    fn conclude(&mut self, goal: &Goal, ty: Ty) -> Result<Action, Stop> {
        if let Some(returned) = self.input.returned.clone().filter(|_| goal.is_whole) {
            self.need(returned, &self.input.answer.clone(), &ty, Demand::Answer)?;
        }
        self.input.saw(&ty, goal.term.span());
        Ok(Action::Finish(ty))
    }

    fn proceed(&mut self, goal: &Goal, known: Known) -> Result<Action, Stop> {
        let is_cut = known.is_empty() && self.is_cut(goal)?;
        let progress = |known| if is_cut { Progress::Cut } else { Progress::Premises(known) };
        match self.rule(goal, &known)? {
            Next::Conclude(ty) => self.conclude(goal, ty),
            Next::Child(index) => Ok(goal.ask(&goal.context, index, progress(known))),
            Next::Under(context, index) => Ok(goal.ask(&context, index, progress(known))),
            Next::Bind(ty, context) => Ok(goal.ask(&context, 0, progress(smallvec![ty]))),
            Next::Fields(labels) => self.fields(goal, labels, List::default()),
            Next::Arms(arms, ty) => self.arms(goal, arms, 0, ty),
        }
    }

    /// Whether the goal is derived as `K[e]`. A `let` of a value is not: its type alone does not
    /// tell the frame that it may generalise.
    pub(super) fn is_cut(&self, goal: &Goal) -> Result<bool, Halt> {
        Ok(match goal.term.kind() {
            _ if self.input.mode != Mode::Frames || goal.hole.is_some() => false,
            Kind::Let(_, bound, _) => !is_nonexpansive(bound)?,
            kind => Rule::of(kind).has_frame(),
        })
    }

    /// Derives a goal without keeping the tree.
    pub(super) fn derive(&mut self, goal: Goal) -> Result<Ty, Stop> {
        derivation::run(self, goal)?.map_err(Stop::Fault)
    }
}

impl Rules for Checker {
    type Goal = Goal;
    type Output = Ty;
    type Resume = Resume;
    type Fault = Box<Fault>;

    fn start(&mut self, goal: &Goal) -> Result<Action, Halt> {
        self.allowance += ALLOWANCE_PER_SUBTERM;
        // A frame's rule is the term's, with `σ` in place of the first premise.
        blocking(match self.fuel.checked_sub(1) {
            Some(fuel) => {
                self.fuel = fuel;
                self.proceed(goal, goal.hole.iter().cloned().collect())
            }
            None => Err(goal.here().has(Problem::OutOfFuel)),
        })
    }

    fn resume(&mut self, Resume(goal, progress): Resume, ty: Ty) -> Result<Action, Halt> {
        blocking(self.advance(&goal, progress, ty))
    }
}

fn blocking(next: Result<Action, Stop>) -> Result<Action, Halt> {
    next.or_else(|stop| match stop {
        Stop::Fault(fault) => Ok(Action::Block(fault)),
        Stop::Halt(halt) => Err(halt),
    })
}

impl Goal {
    pub(super) fn new(context: Context, term: &Term) -> Goal {
        Goal { context, term: term.clone(), hole: None, is_whole: false }
    }

    pub(super) fn here(&self) -> Place {
        self.place(&self.term)
    }

    pub(super) fn place(&self, term: &Term) -> Place {
        Place::Term(term.clone(), self.context.clone())
    }

    fn ask(&self, context: &Context, index: usize, progress: Progress) -> Action {
        let child = self.term.kind().child(index).expect("a rule asks only about the children of its form");
        Action::Ask(Goal::new(context.clone(), child), Resume(self.clone(), progress))
    }
}
