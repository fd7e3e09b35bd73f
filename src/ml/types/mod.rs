//! The static semantics: Hindley–Milner inference with the value restriction, rows for records and
//! unions, and iso-recursive types.
//!
//! [`rules`] has the rules, each written once; [`goal`] runs them on the derivation engine.

mod book;
mod checker;
mod context;
mod coverage;
mod explain;
mod fault;
mod goal;
mod mismatch;
mod names;
mod patterns;
mod rules;
mod scheme;
mod show;
mod store;
mod tree;
mod ty;
mod unify;
mod warnings;
mod written;

use std::rc::Rc;

pub(crate) use book::rule_book;
pub(crate) use checker::Checker;
pub(crate) use fault::{Fault, Stop};
pub(crate) use names::Knowledge;
pub(crate) use show::Namer;
pub(crate) use store::State;
pub(crate) use ty::Ty;

use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::derivation::{self, Tree};
use crate::ml::syntax::Printer;
use crate::ml::term::{Definition, Store, Term, Type};
use checker::{BASE_ALLOWANCE, Input, Mode};
use context::{Bindings, Context};
use goal::Goal;
use ty::{Level, TOP};

/// An input is checked as if a `let` bound it, which tells its own variables from weak ones.
const INPUT: Level = TOP + 1;

impl Checker {
    pub(crate) fn new(knowledge: &Knowledge) -> Result<Checker, Halt> {
        Ok(Checker {
            names: knowledge.open()?,
            cells: Default::default(),
            unchecked: Vec::new(),
            misfits: Vec::new(),
            written: Default::default(),
            input: Input::new(Mode::Source, Ty::var(INPUT)),
            allowance: BASE_ALLOWANCE,
            fuel: u64::MAX,
            namer: Default::default(),
        })
    }

    /// The principal type of a closed expression.
    pub(crate) fn expression(&mut self, term: &Term, store: &Store) -> Result<Ty, Stop> {
        self.audit(vec![term], store)?;
        self.derive(Goal { is_whole: true, ..Goal::new(Context::empty(INPUT), term) })
    }

    /// The type of each name that a definition makes.
    pub(crate) fn definition(&mut self, definition: &Rc<Definition>, store: &Store) -> Result<Rc<[Ty]>, Stop> {
        self.audit(definition.bindings.iter().map(|(_, term)| term).collect(), store)?;
        self.input = Input::of_definition();
        Ok(self.signature(definition)?.types)
    }

    /// Checks that a written type means something.
    pub(crate) fn written_type(&mut self, written: &Type) -> Result<(), Stop> {
        self.meaning(written, INPUT).map(drop)
    }

    /// The derivation for a term whose dangling variables have the `given` types, after its first
    /// event. With `frames` it uses frame types and `cut`.
    pub(crate) fn derivation(
        mut self,
        given: &[(Name, Type)],
        term: &Term,
        store: &Store,
        frames: bool,
    ) -> Result<Box<dyn Tree>, Stop> {
        self.audit(vec![term], store)?;
        let mut assumptions = Bindings::new();
        for (name, written) in given {
            assumptions.push((name.clone(), self.meaning(written, INPUT)?));
        }
        assumptions.iter().try_for_each(|(_, ty)| ty.fix())?;
        self.input.mode = if frames { Mode::Frames } else { Mode::Source };
        let root = Goal { is_whole: true, ..Goal::new(Context::empty(INPUT).with(assumptions), term) };
        Ok(derivation::record(self, root))
    }

    /// Whether what was checked has `fold` or `unfold`, itself or through names.
    pub(crate) fn has_folds(&self) -> bool {
        self.input.folds
    }
}

impl Stop {
    pub(crate) fn error(&self, printer: &Printer) -> Error {
        match self {
            Stop::Fault(fault) => fault.error(printer),
            Stop::Halt(halt) => (*halt).into(),
        }
    }
}
