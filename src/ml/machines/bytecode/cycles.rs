//! Finds cycles at no cost to the inner loop: ever more rarely, the rules are asked to evaluate for a
//! short while some goals that the run is in the middle of. If one needs itself, the run never ends.

use super::machine::Machine;
use super::read_back::Reader;
use crate::base::budget::Budget;
use crate::language::Run;
use crate::ml::term::{Store, Term};

/// The run of a closed term by the rules, if they find within the budget that it is a cycle.
pub(in crate::ml) type FindCycle = fn(&Term, Store, Budget) -> Option<Run>;

/// What is spent before the first search, and by what factor the wait grows.
pub(super) const FIRST_SEARCH: u64 = 1 << 14;
pub(super) const WAIT_FACTOR: u64 = 8;
/// How many calls the rules may make of the whole program.
pub(super) const PATIENCE: u64 = 1024;
/// How many of the innermost calls are tried, and how large and how long each may be.
const FRAMES: usize = 4;
const OBJECTS: usize = 256;
const CALLS: u64 = 128;

impl Machine {
    /// The rules get a store without cells, so what they find holds whatever the cells had in them.
    pub(super) fn pending_cycle(&self, find_cycle: FindCycle) -> Option<Run> {
        let caller = |&(_, base): &(usize, usize)| {
            let (return_to, distance) = self.stack[base].unpair();
            (base > 0).then(|| (return_to, base - distance))
        };
        std::iter::successors(Some((self.pc, self.base)), caller).take(FRAMES).find_map(|(pc, base)| {
            let function = &self.code.functions[self.code.sites[pc].function? as usize];
            let call = Reader::new(self, OBJECTS).call(function, base).ok()?;
            find_cycle(&call, self.cells.forgotten(), Budget { steps: CALLS, ..self.meter.budget })
        })
    }
}
