//! The store typing `Σ`, and the typing of a run's states, which progress and preservation are about.

use super::checker::{BASE_ALLOWANCE, Checker, Input, Mode};
use super::context::Context;
use super::fault::{Demand, Place, Stop};
use super::goal::Goal;
use super::ty::{TOP, Ty};
use super::unify::unify;
use crate::base::watch::Halt;
use crate::ml::term::{Has, Kind, Loc, Meaning, Store, Term, Walk};

/// A term that a run has come to, and its store.
pub(crate) struct State<'a> {
    pub term: &'a Term,
    pub store: &'a Store,
    /// What the run's variables and names stand for.
    pub names: Meaning,
    /// How many subterms a check may look at. Those that it does are taken from this.
    pub fuel: u64,
}

/// One entry of `Σ`. A cell keeps its type for life.
pub(super) struct Cell {
    ty: Ty,
    /// The contents that were last found to have that type.
    checked: Option<Term>,
}

/// How many subterms of a name's cells are looked at before they are taken on trust.
const AUDIT_FUEL: u64 = 100_000;

impl Checker {
    /// `Σ(ℓ)`, which is unknown when `ℓ` is first met.
    pub(super) fn cell(&mut self, loc: Loc) -> Ty {
        let cell = self.cells.entry(loc).or_insert_with(|| {
            self.unchecked.push(loc);
            Cell { ty: Ty::var(TOP), checked: None }
        });
        cell.ty.clone()
    }

    /// `Σ`, oldest first.
    pub(crate) fn store_typing(&self) -> impl DoubleEndedIterator<Item = (Loc, &Ty)> {
        self.cells.iter().map(|(loc, cell)| (*loc, &cell.ty))
    }

    /// Checks the contents of the cells that have been met, and of those that they lead to.
    fn check_cells(&mut self, store: &Store) -> Result<(), Stop> {
        while let Some(loc) = self.unchecked.pop() {
            let Some(contents) = store.get(loc) else { continue };
            let (found, ty) = (self.derive(Goal::new(Context::empty(TOP), contents))?, self.cell(loc));
            self.need(Place::closed(contents), &found, &ty, Demand::Cell(loc))?;
            self.cells.insert(loc, Cell { ty, checked: Some(contents.clone()) });
        }
        Ok(())
    }

    /// Tells the names that a term can reach what their cells hold now, if a run that was not
    /// checked may have filled them.
    pub(super) fn audit<'a>(&mut self, terms: Vec<&'a Term>, store: &'a Store) -> Result<(), Halt> {
        let mut walk = Walk::new(Has::NAME, terms);
        while let Some(term) = walk.next()?.filter(|_| self.names.doubts_store) {
            let Kind::Def(def) = term.kind() else { continue };
            let value = def.expression();
            walk.add(&value);
            let has_run = |(_, written): &(_, Term)| written.has(Has::STORE_ACCESS) && !written.is_value();
            if !value.has(Has::LOCATION) && !def.origin.0.bindings.iter().any(has_run) {
                continue;
            }
            let fits = self.aside(Input::new(Mode::ByName, Ty::var(TOP)), |checker| checker.fits(&term, &value, store));
            self.fuel = u64::MAX;
            self.unchecked.clear();
            match fits {
                Ok(false) if !self.misfits.contains(&def.name) => self.misfits.push(def.name.clone()),
                Err(Stop::Halt(halt)) => return Err(halt),
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether the value that a name stands for has the name's type.
    fn fits(&mut self, name: &Term, value: &Term, store: &Store) -> Result<bool, Stop> {
        let declared = self.derive(Goal::new(Context::empty(TOP), name))?;
        // A run erases `fold`, so a value of such a type no longer shows it.
        if declared.mentions_rec()? {
            return Ok(true);
        }
        self.fuel = AUDIT_FUEL;
        let found = self.derive(Goal::new(Context::empty(TOP), value))?;
        self.check_cells(store)?;
        Ok(unify(&found, &declared)?.is_ok())
    }

    /// The principal type of a state of a run.
    pub(crate) fn first_state(&mut self, state: &mut State) -> Result<Ty, Stop> {
        let ty = Ty::var(TOP);
        self.audit(vec![state.term], state.store)?;
        self.next_state(state, &ty).map(|()| ty)
    }

    /// Checks that a state has type `ty`, under a store typing that extends that of earlier states.
    pub(crate) fn next_state(&mut self, state: &mut State, ty: &Ty) -> Result<(), Stop> {
        let State { term, store, .. } = *state;
        let address = |term: Option<&Term>| term.map(Term::address);
        let written =
            self.cells.iter().filter(|(loc, cell)| address(store.get(**loc)) != address(cell.checked.as_ref()));
        self.unchecked = written.map(|(loc, _)| *loc).collect();
        (self.allowance, self.fuel) = (BASE_ALLOWANCE, state.fuel.saturating_sub(self.cells.len() as u64));
        let mode = if state.names == Meaning::Value { Mode::ByValue } else { Mode::ByName };
        self.input = Input::new(mode, ty.clone());
        let verdict = self.derive(Goal::new(Context::empty(TOP), term)).and_then(|found| {
            self.check_cells(store)?;
            self.need(Place::closed(term), &found, ty, Demand::Preserved)
        });
        state.fuel = self.fuel;
        verdict
    }
}
