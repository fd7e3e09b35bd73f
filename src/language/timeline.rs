//! A small-step run in which one can go back. An earlier state is made again from the nearest
//! checkpoint before it; the checkpoints are few, so memory is bounded however long the run.

use super::{Ending, Runner, Stepper};
use crate::base::budget::Budget;
use crate::base::watch::Halt;

pub(crate) struct Timeline {
    now: Runner,
    /// Oldest first; the first is the start.
    checkpoints: Vec<Runner>,
    /// Oldest first: the states at which a successor was chosen, each set to step to it.
    choices: Vec<Runner>,
    /// The least count of steps between two of them.
    spacing: u64,
    /// The step at which to see whether another is due.
    due: u64,
}

/// Only on the way to its end does a run stop at a cycle.
pub(crate) enum Goal<'a> {
    Step(u64),
    End,
    Where(&'a mut dyn FnMut(&Runner) -> bool),
}

const SHORT_REPLAY: u64 = 10_000;
const STEPS_PER_WEIGHT: u64 = 3;
const MOST_CHECKPOINTS: usize = 64;
/// In frames and cells.
const MOST_WEIGHT: usize = 4 << 20;

impl Timeline {
    pub(crate) fn new(stepper: Box<dyn Stepper>) -> Timeline {
        let now = Runner::new(stepper);
        Timeline { checkpoints: vec![now.fork()], choices: Vec::new(), now, spacing: 256, due: 256 }
    }

    pub(crate) fn now(&self) -> &Runner {
        &self.now
    }

    pub(crate) fn route(&self) -> Vec<Runner> {
        self.choices.iter().map(Runner::fork).collect()
    }

    /// Has the run go on from here as `choice` does, and forgets where it went before.
    pub(crate) fn choose(&mut self, choice: Runner) {
        let now = choice.steps();
        self.checkpoints.retain(|kept| kept.steps() <= now);
        self.choices.retain(|kept| kept.steps() < now);
        (self.now, self.due) = (choice.fork(), now.saturating_add(self.spacing));
        self.choices.push(choice);
    }

    /// Steps until it is at the goal, or the run ends, or it has taken the budget's steps.
    fn go_on(&mut self, mut goal: Goal, budget: Budget) -> Result<(), Ending> {
        let last_allowed = self.now.steps().saturating_add(budget.steps);
        loop {
            let now = self.now.steps();
            let next_choice = self.choices.get(self.choices.partition_point(|kept| kept.steps() <= now));
            let furthest = match &mut goal {
                Goal::Step(step) if now >= *step => break,
                Goal::Step(step) => *step,
                Goal::End if next_choice.is_some() => u64::MAX,
                Goal::End => self.now.cycle().map_or(Ok(u64::MAX), Err)?,
                Goal::Where(has_arrived) => match has_arrived(&self.now) {
                    true => break,
                    false => now + 1,
                },
            };
            budget.pulse(now)?;
            if now >= last_allowed && !self.now.has_ended()? {
                return Err(Ending::Limit(budget.explain()));
            }
            let furthest = furthest.min(last_allowed).min(next_choice.map_or(u64::MAX, Runner::steps));
            if !self.now.stride(furthest.max(now + 1))? {
                // The search for one more step has moved the focus off the last result.
                if self.now.steps() - self.checkpoint_before(self.now.steps()).steps() < SHORT_REPLAY {
                    self.now = self.at(self.now.steps())?;
                }
                break;
            }
            if let Some(choice) = next_choice.filter(|choice| choice.steps() == self.now.steps()) {
                self.now = choice.fork();
            }
            if self.now.steps() >= self.due {
                self.keep_checkpoint();
            }
        }
        Ok(())
    }

    /// Goes to a goal, or as near to it as the run allows.
    pub(crate) fn go_to(&mut self, goal: Goal, budget: Budget) -> Result<(), Ending> {
        let Goal::Step(step) = goal else { return self.go_on(goal, budget) };
        let nearest = self.checkpoint_before(step);
        let is_back = step < self.now.steps();
        if is_back || nearest.steps() > self.now.steps() {
            self.now = nearest.fork();
        }
        let budget = if is_back { Budget { steps: u64::MAX, ..budget } } else { budget };
        self.go_on(goal, budget)
    }

    /// The state at an earlier step.
    pub(crate) fn at(&self, step: u64) -> Result<Runner, Halt> {
        let mut runner = self.checkpoint_before(step).fork();
        while runner.steps() < step && runner.stride(step)? {}
        Ok(runner)
    }

    fn checkpoint_before(&self, step: u64) -> &Runner {
        let checkpoint = &self.checkpoints[self.checkpoints.partition_point(|kept| kept.steps() <= step) - 1];
        let choice = self.choices[..self.choices.partition_point(|kept| kept.steps() <= step)].last();
        choice.filter(|choice| choice.steps() >= checkpoint.steps()).unwrap_or(checkpoint)
    }

    /// A heavy state is kept less often, so that copying costs only a part of stepping.
    #[cold]
    fn keep_checkpoint(&mut self) {
        let now = self.now.steps();
        self.due = now.saturating_add(self.spacing);
        if (now - self.checkpoint_before(now).steps()) / STEPS_PER_WEIGHT < self.now.stepper().weight() as u64 {
            return;
        }
        self.checkpoints.extend(self.now.try_fork());
        let weight: usize = self.checkpoints.iter().map(|kept| kept.stepper().weight()).sum();
        if self.checkpoints.len() > MOST_CHECKPOINTS || (weight > MOST_WEIGHT && self.checkpoints.len() > 2) {
            let mut keep = false;
            self.checkpoints.retain(|_| {
                keep = !keep;
                keep
            });
            self.spacing = self.spacing.saturating_mul(2).max(now / MOST_CHECKPOINTS as u64);
        }
    }
}
