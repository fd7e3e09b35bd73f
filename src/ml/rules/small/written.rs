//! A state as it is written, with its thunks beside it.

use super::heap::{Cell, Heap};
use crate::base::watch::Halt;
use crate::ml::syntax::State;
use crate::ml::term::Loc;

/// The state with each thunk replaced by what it holds.
pub(crate) fn read_back(state: State) -> Result<State, Halt> {
    let heap = heap_of(&state);
    let cells = state.cells.iter().map(|(loc, held)| Ok((*loc, heap.read_back(held)?))).collect::<Result<_, Halt>>()?;
    Ok(State { term: heap.read_back(&state.term)?, cells, thunks: Vec::new(), printed: state.printed })
}

pub(super) fn heap_of(state: &State) -> Heap {
    let mut heap = Heap::after(state.thunks.iter().map(|(loc, _)| *loc).max().unwrap_or(Loc(0)));
    state.thunks.iter().for_each(|(loc, held)| heap.put(*loc, Cell::Delayed(held.clone())));
    heap
}
