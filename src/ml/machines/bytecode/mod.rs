//! A bytecode machine for plain runs under `environment`.
//!
//! The big-step rules are the definition. The machine gives the same outcome, result, store and count
//! of calls, and its tests hold it to that; it only gets there without building terms on the way.
//!
//! - A [value] is one word. Small integers are unboxed; the rest is in a [heap] with a copying
//!   collector. The program's own [constants] stay terms until the run looks into them.
//! - Each function is [compiled](compile) at its first call, to [instructions](op) for a register
//!   machine. Closures are flat, `f a b c` is one call where nothing could tell it from three, a tail
//!   call reuses its frame, and a comparison is fused with its jump.
//! - The [inner loop](execute) does only common cases. For a large integer, a full heap, a look at the
//!   watch or an error it traps to the [machine] around it.
//! - The [meter] counts in batches, yet stops at the very call at which the rules would.
//! - At the end, values and [cells] are [read back](read_back) as terms. So is a stuck redex, which the
//!   table of contractions then explains. [Cycles](cycles) too are left to the rules.
//!
//! The machine declines, and the rules run the program from its start, if it comes to a form that the
//! [compiler](compile) lacks, to flat closures of quadratic size, or to being stuck at a guard, a loop
//! or a [primitive](primitives). Otherwise two things may differ from the rules, and the language
//! leaves both open: how soon a cycle is found, and which unreachable cells are on show once there are
//! thousands.

mod applications;
mod cells;
mod code;
mod compile;
mod constants;
mod cycles;
mod execute;
mod frame;
mod heap;
mod machine;
mod meter;
mod objects;
mod op;
mod primitives;
mod processor;
mod read_back;
mod structure;
#[cfg(test)]
mod tests;
mod value;

use std::rc::Rc;

use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::language::{Ending, Expr, Run};
use crate::ml::term::{Meaning, Store, Term};
use code::Blame;
use cycles::{FIRST_SEARCH, FindCycle, PATIENCE, WAIT_FACTOR};
use machine::{Machine, Stop};
use read_back::Reader;

/// Runs a closed term whose names have been tried, unless the machine declines.
pub(in crate::ml) fn run(term: &Term, store: Store, budget: Budget, find_cycle: FindCycle) -> Option<Run> {
    let mut machine = Machine::new(term, store, budget);
    let mut search_at = FIRST_SEARCH;
    let mut progress = machine.run_until(search_at);
    if matches!(progress, Ok(()) | Err(Stop::Limit)) {
        let trial = Budget { steps: budget.steps.min(PATIENCE), ..budget };
        if let Some(cycle) = find_cycle(term, machine.cells.store.clone(), trial) {
            return Some(cycle);
        }
    }
    loop {
        match progress {
            Err(Stop::Halt(Halt::Work)) => return None,
            Err(Stop::Stuck) if matches!(machine.code.sites[machine.pc].blame, Some(Blame::Rules)) => return None,
            Err(stop) => return Some(report(&machine, |reader| conclude(stop, reader, budget))),
            Ok(()) => {}
        }
        if let Some(cycle) = machine.pending_cycle(find_cycle) {
            return Some(report(&machine, |_| Ok(cycle.ending)));
        }
        search_at = search_at.saturating_mul(WAIT_FACTOR);
        progress = machine.run_until(search_at);
    }
}

fn report(machine: &Machine, ending: impl FnOnce(&mut Reader) -> Result<Ending, Halt>) -> Run {
    let _reporting = watch::reporting();
    let mut reader = Reader::new(machine, usize::MAX);
    let ended = ending(&mut reader).and_then(|ending| Ok((ending, machine.cells.write_back(&machine.heap, reader)?)));
    let (ending, store) = ended.unwrap_or_else(|halt| (halt.into(), machine.cells.output.clone()));
    Run::new(ending, machine.meter.calls(), store)
}

fn conclude(stop: Stop, reader: &mut Reader, budget: Budget) -> Result<Ending, Halt> {
    let mut shown = |value| Ok::<Expr, Halt>(Rc::new(reader.term(value)?.unfolded(Meaning::Value)?));
    Ok(match stop {
        Stop::Value(value) => Ending::Value(shown(value)?),
        Stop::Raised(value) => Ending::Raised(shown(value)?),
        Stop::Stuck => reader.stuck().map(|(redex, why)| Ending::Stuck(Rc::new(redex), why))?,
        Stop::Limit => Ending::Limit(budget.explain()),
        Stop::Halt(halt) => halt.into(),
    })
}
