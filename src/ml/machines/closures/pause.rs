//! What the machine sees to between steps: the limit, garbage, cycles and the watch.

use super::closure::Closure;
use super::machine::{Frame, Machine, Stop};
use crate::base::watch::{self, Halt};
use crate::language::{Run, Runner};

/// Tests collect far more often, so that small programs try the collector.
const STEPS_PER_PAUSE: u64 = if cfg!(test) { 2 } else { 256 };
/// A search for a cycle comes at each power of two from this count of steps on.
const FIRST_SEARCH: u64 = 1 << 13;
/// For so many steps of the run so far, a search may take one small step and unload one closure.
const STEPS_PER_EFFORT: u64 = 512;
const LONGEST_SEARCH: u64 = 10_000;
/// A state of no more slots and frames is always searched.
const SMALL_STATE: u64 = 2000;

impl<'a> Machine<'a> {
    /// Comes just after a step.
    #[cold]
    #[inline(never)]
    pub(super) fn pause(&mut self, focus: Closure<'a>, held: &[Closure<'a>]) -> Result<(), Box<Stop<'a>>> {
        let limit = self.task.budget.steps;
        if self.steps > limit {
            return Err(Box::new(Stop::Limit));
        }
        self.next_pause = (self.steps + 1).next_multiple_of(STEPS_PER_PAUSE).min(limit);
        if self.steps == limit {
            // A run that needs exactly the limit succeeds, so this one may try another step.
            self.at_limit = Some(self.store_snapshot()?);
            self.next_pause += 1;
        }
        let seeks_cycle = self.steps.is_power_of_two() && self.steps >= FIRST_SEARCH;
        if self.wants_collection() || seeks_cycle {
            self.collect_garbage(focus, held)?;
        }
        if seeks_cycle && let Some(cycle) = self.cycle_ahead(focus)? {
            return Err(Box::new(Stop::Cycle(Box::new(cycle))));
        }
        self.task.budget.report(self.steps);
        Ok(watch::check()?)
    }

    /// Lets the small-step machine go on from here for a while, and reports a cycle if it finds one.
    fn cycle_ahead(&mut self, mut focus: Closure<'a>) -> Result<Option<Run>, Halt> {
        let effort = self.steps / STEPS_PER_EFFORT;
        if (self.memory.len() + self.frames.len()) as u64 > effort.max(SMALL_STATE) {
            return Ok(None);
        }
        let mut forced = Vec::new();
        for frame in self.frames.clone().into_iter().rev() {
            if let Frame::Force(thunk) = frame {
                forced.push((thunk, focus));
            }
            focus = self.fill(frame, focus);
        }
        let mut runner = Runner::new(self.snapshot(focus, &forced)?.resumed());
        let steps = effort.min(LONGEST_SEARCH).min(self.task.budget.steps - self.steps);
        while runner.steps() < steps && runner.cycle().is_none() && runner.force_step() == Ok(true) {}
        Ok(runner
            .cycle()
            .map(|cycle| Run { steps: Some(self.steps + runner.steps()), ..runner.report(Some(cycle), None) }))
    }
}
