//! Carries out the substitutions that closures stand for, to give the small-step machine's state.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Task;
use super::closure::{Closure, Env, Identity, Memory, State};
use super::machine::Machine;
use super::pool::Id;
use crate::base::deep::deeper;
use crate::base::int::Int;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::ml::rules::small::{Cell, Heap, Snapshot};
use crate::ml::term::{Has, Kind, Literal, Store, Term};

impl<'a> Machine<'a> {
    /// The state with a closure in focus and no frames. `forced` says what some thunks hold instead.
    pub(super) fn snapshot(&self, focus: Closure<'a>, forced: &[(Id, Closure<'a>)]) -> Result<Snapshot, Halt> {
        let unloader = Unloader { memory: &self.memory, done: RefCell::default(), thunks: RefCell::default() };
        let term = unloader.term(focus)?;

        let mut store = self.task.store.clone();
        if self.newest_cell != store.newest() {
            store.skip_to(self.newest_cell);
        }
        for (&loc, &contents) in &self.cells {
            store.set(loc, unloader.term(contents)?);
        }

        let mut heap = Heap::after(self.newest_thunk);
        for &(def, thunk) in self.names.values() {
            heap.name(def, self.memory.thunks[thunk].loc);
            if term.has(Has::NAME | Has::THUNK | Has::LOCATION) {
                unloader.thunks.borrow_mut().push(thunk);
            }
        }
        let mut seen = FxHashSet::default();
        while let Some(id) = unloader.next_thunk(&mut seen) {
            let thunk = &self.memory.thunks[id];
            let cell = match thunk.state {
                State::Delayed(contents) => Cell::Delayed(unloader.term(contents)?),
                State::Done(value) => Cell::Done(unloader.term(value)?),
                State::Forcing => match forced.iter().find(|(other, _)| *other == id) {
                    Some(&(_, contents)) => Cell::Delayed(unloader.term(contents)?),
                    None => Cell::Forcing,
                },
            };
            heap.put(thunk.loc, cell);
        }
        Ok(Snapshot { term, store, heap, ..self.bare_snapshot() })
    }

    /// The state without a term.
    pub(super) fn store_snapshot(&self) -> Result<Snapshot, Halt> {
        self.snapshot(Closure::False, &[])
    }

    /// The state without a term or a store.
    pub(super) fn bare_snapshot(&self) -> Snapshot {
        let Task { order, free_is_value, .. } = self.task;
        Snapshot {
            order,
            free_is_value,
            term: Term::unit(),
            store: Store::default(),
            heap: Heap::default(),
            calls: self.calls,
        }
    }
}

struct Unloader<'m, 'a> {
    memory: &'m Memory<'a>,
    /// So that terms share what their closures share.
    done: RefCell<FxHashMap<Identity, Term>>,
    /// The thunks that terms have named, whose contents may be yet to unload.
    thunks: RefCell<Vec<Id>>,
}

impl<'a> Unloader<'_, 'a> {
    fn next_thunk(&self, seen: &mut FxHashSet<Id>) -> Option<Id> {
        std::iter::from_fn(|| self.thunks.borrow_mut().pop()).find(|&id| seen.insert(id))
    }

    fn term(&self, closure: Closure<'a>) -> Result<Term, Halt> {
        let Some(identity) = closure.identity() else { return self.build(closure) };
        if let Some(known) = self.done.borrow().get(&identity) {
            return Ok(known.clone());
        }
        let term = deeper(|| self.build(closure))?;
        self.done.borrow_mut().insert(identity, term.clone());
        Ok(term)
    }

    fn build(&self, closure: Closure<'a>) -> Result<Term, Halt> {
        Ok(Term::new(match closure {
            Closure::Code(code, env) => return self.substituted(code, 0, env),
            Closure::Form(id) => {
                let form = &self.memory.forms[id];
                let mut parts = form.parts.iter();
                form.code.kind().map(|child, bound| match parts.next() {
                    Some(&part) => self.term(part),
                    None => self.substituted(child, bound, form.env),
                })?
            }
            Closure::Thunk(id) => {
                self.thunks.borrow_mut().push(id);
                Kind::Thunk(self.memory.thunks[id].loc, self.memory.thunks[id].name.clone())
            }
            Closure::Int(n) => Kind::Lit(Literal::Int(Int::Small(n))),
            Closure::Big(id) => Kind::Lit(Literal::Int(self.memory.integers[id].clone())),
            Closure::True => Kind::Lit(Literal::Bool(true)),
            Closure::False => Kind::Lit(Literal::Bool(false)),
            Closure::Loc(loc) => Kind::Loc(loc),
            // Its binder is not in the snapshot, and no variable of the program is named by a number.
            Closure::Level(level) => Kind::Free(Name::new(&level.to_string())),
        }))
    }

    fn substituted(&self, code: &Term, bound: u32, env: Env) -> Result<Term, Halt> {
        code.map_vars(bound, &|index, _| self.term(self.memory.look_up(env, index)))
    }
}
