//! Frees what a run can no longer reach, by marking and sweeping.
//!
//! An environment also has variables that its code never mentions, and what they stand for would be
//! gone after a substitution. So only the variables that are mentioned are followed, and a run
//! holds on to no more than it does by substitution (Appel, "Compiling with continuations", ch. 12).

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::closure::{Closure, Env, Memory, Parts, State};
use super::machine::{Frame, Machine};
use super::pool::Marks;
use crate::base::int::Int;
use crate::base::watch::{self, Halt};
use crate::ml::term::{Loc, Store, Term};

/// What collections remember from one to the next.
#[derive(Default)]
pub(super) struct Collector {
    pub collections: u64,
    /// The slots in use and the cells at which the next one is worth its work.
    slots_allowed: usize,
    cells_allowed: usize,
    /// The indices of the variables that point out of a piece of code, by its address.
    mentioned: FxHashMap<usize, Box<[u32]>>,
}

const LEAST_SLOTS: usize = if cfg!(test) { 16 } else { 1 << 13 };
const DIGITS_PER_SLOT: usize = 64;
/// Slots have 32-bit numbers.
const MOST_SLOTS: usize = 1 << 31;

impl<'a> Machine<'a> {
    pub(super) fn wants_collection(&self) -> bool {
        let Collector { slots_allowed, cells_allowed, .. } = self.collector;
        self.memory.len() + self.memory.fresh_digits / DIGITS_PER_SLOT >= LEAST_SLOTS + slots_allowed
            || self.cells.len() >= Store::CROWD + cells_allowed
    }

    pub(super) fn collect_garbage(&mut self, focus: Closure<'a>, held: &[Closure<'a>]) -> Result<(), Halt> {
        let is_crowded = self.task.store.len() + self.cells.len() >= Store::CROWD;
        let pinned = if is_crowded { self.task.store.newest() } else { self.newest_cell };

        let mut tracer = Tracer::new(&self.memory, &self.cells, &mut self.collector.mentioned);
        let cells = self.cells.keys().filter(|&&loc| loc <= pinned).map(|&loc| Closure::Loc(loc));
        let names = self.names.values().map(|&(_, thunk)| Closure::Thunk(thunk));
        cells.chain(names).chain([focus]).chain(held.iter().copied()).try_for_each(|root| tracer.trace(root))?;
        self.frames.iter().try_for_each(|&frame| tracer.trace_frame(frame))?;

        let Tracer { links, forms, thunks, integers, locations, work, .. } = tracer;
        self.memory.links.sweep(&links, |_| {});
        self.memory.thunks.sweep(&thunks, |_| {});
        self.memory.forms.sweep(&forms, |form| form.parts = Parts::new());
        self.memory.integers.sweep(&integers, |integer| *integer = Int::Small(0));
        self.memory.fresh_digits = 0;
        self.cells.retain(|loc, _| locations.contains(loc));

        let work = work + self.memory.capacity() / 4;
        self.collector.slots_allowed = self.memory.len() + work;
        self.collector.cells_allowed = self.cells.len() + work / 2;
        self.collector.collections += 1;
        if self.collector.slots_allowed < MOST_SLOTS { Ok(()) } else { Err(Halt::Memory) }
    }
}

struct Tracer<'m, 'a> {
    memory: &'m Memory<'a>,
    cells: &'m FxHashMap<Loc, Closure<'a>>,
    mentioned: &'m mut FxHashMap<usize, Box<[u32]>>,
    pending: Vec<Closure<'a>>,
    work: usize,
    links: Marks,
    /// The links whose variable is mentioned; the others are only on the way to these.
    followed: Marks,
    forms: Marks,
    thunks: Marks,
    integers: Marks,
    locations: FxHashSet<Loc>,
}

impl<'m, 'a> Tracer<'m, 'a> {
    fn new(
        memory: &'m Memory<'a>,
        cells: &'m FxHashMap<Loc, Closure<'a>>,
        mentioned: &'m mut FxHashMap<usize, Box<[u32]>>,
    ) -> Self {
        Tracer {
            memory,
            cells,
            mentioned,
            pending: Vec::new(),
            work: 0,
            links: memory.links.unmarked(),
            followed: memory.links.unmarked(),
            forms: memory.forms.unmarked(),
            thunks: memory.thunks.unmarked(),
            integers: memory.integers.unmarked(),
            locations: FxHashSet::default(),
        }
    }

    fn trace_frame(&mut self, frame: Frame<'a>) -> Result<(), Halt> {
        match frame {
            Frame::First(code, env) => self.add_children(code, 1, env)?,
            Frame::Second(_, closure) | Frame::Part(closure, _) => self.pending.push(closure),
            Frame::Force(thunk) => self.pending.push(Closure::Thunk(thunk)),
        }
        self.finish()
    }

    fn trace(&mut self, root: Closure<'a>) -> Result<(), Halt> {
        self.pending.push(root);
        self.finish()
    }

    fn finish(&mut self) -> Result<(), Halt> {
        self.work += 1;
        while let Some(closure) = self.pending.pop() {
            watch::poll()?;
            self.work += 1;
            match closure {
                Closure::Code(code, env) => self.add_variables(code, 0, env)?,
                Closure::Form(id) if self.forms.mark(id) => {
                    let form = &self.memory.forms[id];
                    self.pending.extend(&form.parts);
                    self.add_children(form.code, form.parts.len(), form.env)?;
                }
                Closure::Thunk(id) if self.thunks.mark(id) => match self.memory.thunks[id].state {
                    State::Delayed(contents) | State::Done(contents) => self.pending.push(contents),
                    State::Forcing => {}
                },
                Closure::Big(id) => drop(self.integers.mark(id)),
                Closure::Loc(loc) if self.locations.insert(loc) => self.pending.extend(self.cells.get(&loc)),
                _ => {}
            }
        }
        Ok(())
    }

    /// Adds what the children of a form mention, from the one at `first` on.
    fn add_children(&mut self, form: &Term, first: usize, env: Env) -> Result<(), Halt> {
        for (index, child) in form.kind().children().enumerate().skip(first) {
            self.add_variables(child, form.kind().binder(index).map_or(0, |pattern| pattern.binds()), env)?;
        }
        Ok(())
    }

    /// Adds what the variables of `code` stand for. It is under `bound` more variables than `env` has.
    fn add_variables(&mut self, code: &Term, bound: u32, mut env: Env) -> Result<(), Halt> {
        if code.reach() <= bound {
            return Ok(());
        }
        let indices = match self.mentioned.entry(code.address()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unknown) => unknown.insert(mentioned_by(code)?),
        };
        let mut at = bound;
        for &index in indices.iter().filter(|&&index| index >= bound) {
            self.work += (index - at) as usize;
            for _ in std::mem::replace(&mut at, index)..index {
                self.links.mark(env.0);
                env = self.memory.links[env.0].rest;
            }
            self.links.mark(env.0);
            if self.followed.mark(env.0) {
                self.pending.push(self.memory.links[env.0].bound);
            }
        }
        Ok(())
    }
}

/// In ascending order.
fn mentioned_by(code: &Term) -> Result<Box<[u32]>, Halt> {
    let indices = RefCell::new(BTreeSet::new());
    code.map_vars(0, &|index, _| {
        indices.borrow_mut().insert(index);
        Ok(code.clone())
    })?;
    Ok(indices.into_inner().into_iter().collect())
}
