//! The fast path for plain `need` and `normal` runs.
//!
//! The small-step machine spends its time on substitution. This one pairs code with an environment
//! instead (Krivine's machine; by need, Sestoft's), and otherwise moves in the same way: each of its
//! states stands for a state of that machine, and it takes the same steps. At the end it hands over
//! that state, so the result is shown by the rules themselves.

mod closure;
mod collect;
mod equality;
mod machine;
mod matching;
mod normalise;
mod parts;
mod pause;
mod pool;
mod reduce;
mod templates;
#[cfg(test)]
mod tests;
mod thunks;
mod unload;

use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::language::{Ending, Run};
use crate::ml::rules::Order;
use crate::ml::rules::small::{End, Snapshot};
use crate::ml::term::{Store, Term};
use closure::{Closure, Env};
use machine::{Machine, Stop};
use templates::Templates;

/// A closed term without annotations, and how to run it.
#[derive(Clone, Copy)]
pub(in crate::ml) struct Task<'a> {
    /// [`Order::Need`] or [`Order::Normal`].
    pub order: Order,
    /// Whether a free variable is a value by need, rather than stuck.
    pub free_is_value: bool,
    pub term: &'a Term,
    pub store: &'a Store,
    pub budget: Budget,
    pub parts: Option<usize>,
}

/// `None` if the run is stuck by need, or meets a black hole or a form that this machine lacks.
pub(in crate::ml) fn run(task: Task) -> Option<Run> {
    let templates = Templates::new();
    let mut machine = Machine::new(task, &templates);
    let mut value = None;
    let (snapshot, end) = match machine.finish(&mut value).map_err(|stop| *stop) {
        Ok(ended) => ended,
        Err(Stop::Unexplained) => return None,
        Err(Stop::Cycle(run)) => return Some(*run),
        Err(Stop::Limit) => (machine.at_limit.take()?, End::Stopped(Ending::Limit(task.budget.explain()))),
        Err(Stop::Uncaught(raised)) => machine.ended(raised, End::Raised).unwrap_or_else(|halt| machine.halted(halt)),
        Err(Stop::Halt(halt)) => machine.halted(halt),
    };
    let steps = Some(machine.steps.min(task.budget.steps));
    let forced = value.zip(task.parts).and_then(|(value, most)| machine.with_parts(value, most));
    drop(machine);
    let Some(forced) = forced else { return Some(Run { steps, ..snapshot.report(end, task.parts) }) };
    let run = snapshot.report(end, None);
    let Ending::Value(unforced) = run.ending else { return Some(Run { steps, ..run }) };
    Some(Run { steps, unforced: Some(unforced), ending: forced.report(End::Value, task.parts).ending, ..run })
}

impl<'a> Machine<'a> {
    /// By need, it also leaves the value in `result`.
    fn finish(&mut self, result: &mut Option<Closure<'a>>) -> Result<(Snapshot, End), Box<Stop<'a>>> {
        let whole = self.memory.close(self.task.term, Env::EMPTY);
        if self.task.order == Order::Normal {
            let term = self.normal_form(whole)?;
            return Ok((Snapshot { term, ..self.store_snapshot()? }, End::Value));
        }
        let value = self.weak_head(whole, &[])?;
        let ended = self.ended(value, End::Value)?;
        *result = Some(value);
        Ok(ended)
    }

    fn ended(&self, result: Closure<'a>, end: End) -> Result<(Snapshot, End), Halt> {
        Ok((self.snapshot(result, &[])?, end))
    }

    /// The store is left out if there is no time or room to unload it.
    fn halted(&self, halt: Halt) -> (Snapshot, End) {
        let _reporting = watch::reporting();
        (self.store_snapshot().unwrap_or_else(|_| self.bare_snapshot()), End::Stopped(halt.into()))
    }
}
