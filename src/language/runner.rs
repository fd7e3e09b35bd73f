//! Takes the steps of any small-step run: counts them, stops at the limit, and notices a cycle.

use std::rc::Rc;

use super::cycle::{CycleFinder, next_look};
use super::{Ending, Move, Phrase, Run, Stepper};
use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::base::words::counted;

/// How many states of a cycle are asked whether they have other successors.
const CYCLE_SEARCHED: u64 = 10_000;

pub(crate) struct Runner {
    stepper: Box<dyn Stepper>,
    steps: u64,
    /// It goes without a state that there is no memory to copy.
    cycles: CycleFinder<Option<Rc<dyn Stepper>>>,
    period: Option<u64>,
}

impl Runner {
    pub(crate) fn new(stepper: Box<dyn Stepper>) -> Runner {
        Runner::after(0, stepper)
    }

    /// A run that has taken so many steps in some other way.
    pub(crate) fn after(steps: u64, stepper: Box<dyn Stepper>) -> Runner {
        Runner { stepper, steps, cycles: CycleFinder::default(), period: None }
    }

    pub(crate) fn stepper(&self) -> &dyn Stepper {
        &*self.stepper
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    pub(crate) fn fork(&self) -> Runner {
        Runner { stepper: self.stepper.fork(), cycles: self.cycles.clone(), ..*self }
    }

    pub(crate) fn try_fork(&self) -> Result<Runner, Halt> {
        Ok(Runner { stepper: self.stepper.try_fork()?, cycles: self.cycles.clone(), ..*self })
    }

    /// Whether no step can follow. A state too large to copy is deep inside its term, so one can.
    pub(crate) fn has_ended(&self) -> Result<bool, Halt> {
        self.stepper.try_fork().map_or(Ok(false), |mut ahead| Ok(!ahead.step()?))
    }

    /// The run at this same state, once for each of several successors, and set to step to it.
    pub(crate) fn choices(&self) -> Result<Vec<Runner>, Halt> {
        let chosen = |stepper| Runner::after(self.steps, stepper);
        Ok(self.stepper.choices()?.into_iter().map(chosen).collect())
    }

    /// Goes the way of some earlier [choices](Runner::choices), and says whether one of them is made here.
    /// Until the last is, no cycle is endless.
    pub(crate) fn follow(&mut self, route: &[Runner]) -> bool {
        let Some(next) = route.get(route.partition_point(|choice| choice.steps < self.steps)) else { return false };
        self.period = None;
        if next.steps == self.steps {
            *self = next.fork();
        }
        next.steps == self.steps
    }

    /// Runs to the end.
    pub(crate) fn finish(mut self, budget: Budget, parts: Option<usize>) -> Run {
        let stopped = loop {
            match self.may_go_on(budget).and_then(|()| Ok(self.stride(budget.steps.max(self.steps + 1))?)) {
                Ok(true) => {}
                ended => break ended.err(),
            }
        };
        let run = self.report(stopped, parts);
        watch::discard(self);
        run
    }

    /// The report of a run that was `stopped`, or else has no more steps.
    pub(crate) fn report(&self, stopped: Option<Ending>, parts: Option<usize>) -> Run {
        let _reporting = stopped.is_some().then(watch::reporting);
        Run { steps: Some(self.steps), ..self.stepper.report(stopped, parts) }
    }

    /// Takes a counted step, if there is one. It is an error to go on in a cycle or past the budget.
    #[inline]
    pub(crate) fn step(&mut self, budget: Budget) -> Result<bool, Ending> {
        self.may_go_on(budget)?;
        Ok(self.force_step()?)
    }

    /// As [`Runner::step`], whatever the budget, and round a cycle too.
    #[inline]
    pub(crate) fn force_step(&mut self) -> Result<bool, Halt> {
        self.stride(self.steps + 1)
    }

    /// As [`Runner::force_step`], and may take a few more steps, but not beyond the step `goal`.
    pub(crate) fn stride(&mut self, goal: u64) -> Result<bool, Halt> {
        let goal = goal.min(next_look(self.steps));
        let arrived = self.stepper.step_up_to(&mut self.steps, goal)?;
        if arrived {
            self.look_for_cycle();
        }
        Ok(arrived)
    }

    /// As [`Runner::step`], for a move of any kind.
    pub(crate) fn advance(&mut self, budget: Budget) -> Result<Move, Ending> {
        self.may_go_on(budget)?;
        let made = self.stepper.advance()?;
        if made == Move::Step {
            self.steps += 1;
            self.look_for_cycle();
        }
        Ok(made)
    }

    #[inline]
    pub(crate) fn may_go_on(&self, budget: Budget) -> Result<(), Ending> {
        budget.pulse(self.steps)?;
        if self.period.is_some() || self.steps >= budget.steps { self.refuse(budget) } else { Ok(()) }
    }

    /// The length of the cycle that the run has been found to be in.
    pub(crate) fn period(&self) -> Option<u64> {
        self.period
    }

    /// The ending of a run that has been found to be in a cycle.
    #[inline]
    pub(crate) fn cycle(&self) -> Option<Ending> {
        let after = counted(self.period?, "step");
        let moral = match self.had_a_choice() {
            Ok(true) => "so this path never ends; `:outcomes` tries the others",
            _ => "so it never ends",
        };
        Some(Ending::Cycle(Phrase::new(format!("the same term came back after {after}, {moral}"), [])))
    }

    /// Whether some state on the cycle has another successor.
    #[cold]
    fn had_a_choice(&self) -> Result<bool, Halt> {
        let mut run = self.stepper.try_fork()?;
        for _ in 0..self.period.unwrap_or(0).min(CYCLE_SEARCHED) {
            if !run.choices()?.is_empty() {
                return Ok(true);
            }
            run.step()?;
        }
        Ok(false)
    }

    #[cold]
    fn refuse(&self, budget: Budget) -> Result<(), Ending> {
        match self.cycle() {
            Some(cycle) => Err(cycle),
            // A run that needs exactly the limit succeeds.
            None if self.has_ended()? => Ok(()),
            None => Err(Ending::Limit(budget.explain())),
        }
    }

    #[inline]
    fn look_for_cycle(&mut self) {
        if self.period.is_none() {
            let repeats = |earlier: &Option<Rc<dyn Stepper>>| {
                earlier.as_ref().is_some_and(|earlier| self.stepper.repeats(&**earlier) == Ok(true))
            };
            self.period = self.cycles.period(self.steps, repeats, || self.stepper.try_fork().ok().map(Rc::from));
        }
    }
}
