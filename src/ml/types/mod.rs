//! The static semantics: Hindley–Milner inference with the value restriction, rows for records and
//! unions, and iso-recursive types.
//!
//! [`rules`] has the rules, each written once; [`goal`] runs them on the derivation engine.

mod book;
mod checker;
mod class;
mod context;
mod coverage;
mod explain;
mod fault;
mod goal;
mod mismatch;
mod names;
mod patterns;
mod primitives;
mod proof;
mod rows;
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
use crate::ml::term::{Datatype, Definition, Store, Term, Type};
use checker::{BASE_ALLOWANCE, Input, Mode};
use context::Context;
use goal::{Goal, Typing};
use ty::{Level, TOP};

/// An input is checked as if a `let` bound it, which tells its own variables from weak ones.
const INPUT: Level = TOP + 1;

/// Whose type system a check follows, where they differ.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Dialect {
    #[default]
    Ml,
    Ocaml,
    Sml,
}

/// `Γ ⊢ e : τ`, where the dangling variables of `e` are those of `Γ`, and `τ` may be left to find.
pub(crate) struct Question {
    pub given: Vec<(Name, Type)>,
    pub term: Term,
    pub claimed: Option<Type>,
}

impl Checker {
    pub(crate) fn new(knowledge: &Knowledge) -> Result<Checker, Halt> {
        Ok(Checker {
            names: knowledge.open()?,
            input: Input::new(Mode::Source, Ty::var(INPUT)),
            allowance: BASE_ALLOWANCE,
            fuel: u64::MAX,
            ..Checker::default()
        })
    }

    pub(crate) fn in_dialect(self, dialect: Dialect) -> Checker {
        Checker { dialect, ..self }
    }

    /// The principal type of a closed expression.
    pub(crate) fn expression(&mut self, term: &Term, store: &Store) -> Result<Ty, Stop> {
        self.answer(&Question { given: Vec::new(), term: term.clone(), claimed: None }, store)
    }

    /// The principal type of a question's term, or the type that is claimed, if it has that.
    pub(crate) fn answer(&mut self, question: &Question, store: &Store) -> Result<Ty, Stop> {
        let root = self.root(question, store)?;
        let (place, ty) = (root.here(), self.derive(root)?);
        self.settle(place, std::slice::from_ref(&ty), true).map(|()| ty)
    }

    /// The type of each name that a definition makes.
    pub(crate) fn definition(&mut self, definition: &Rc<Definition>, store: &Store) -> Result<Rc<[Ty]>, Stop> {
        self.audit(definition.bindings.iter().map(|(_, term)| term).collect(), store)?;
        self.input = Input::of_definition();
        Ok(self.signature(definition, true)?.types)
    }

    /// What a written type means, if it names only declared types.
    pub(crate) fn written_type(&mut self, written: &Type) -> Result<Ty, Stop> {
        self.declaration(written)
    }

    /// Checks that the types in a declaration mean something.
    pub(crate) fn datatype(&mut self, datatype: &Datatype) -> Result<(), Stop> {
        datatype.constructors().try_for_each(|constructor| self.declared(&constructor).map(drop))
    }

    /// The derivation that answers a question, after its first event. With `frames` it uses frame
    /// types and `cut`.
    pub(crate) fn derivation(
        mut self,
        question: &Question,
        store: &Store,
        frames: bool,
    ) -> Result<Box<dyn Tree>, Stop> {
        let root = self.root(question, store)?;
        self.input.mode = if frames { Mode::Frames } else { Mode::Source };
        Ok(derivation::record(Typing::new(self), root))
    }

    /// The variables that a question writes outside its term stand for fixed, unknown types.
    fn root(&mut self, Question { given, term, claimed }: &Question, store: &Store) -> Result<Goal, Stop> {
        self.audit(vec![term], store)?;
        let mut context = Context::empty(INPUT);
        for (name, written) in given {
            context = context.assuming(name.clone(), self.assumption(written, INPUT)?);
        }
        self.input.claim = claimed.as_ref().map(|written| self.meaning(written, INPUT)).transpose()?;
        let mut free =
            self.written.variables.all.iter().map(|variable| &variable.ty).filter(|var| var.level() == INPUT);
        free.try_for_each(Ty::fix)?;
        Ok(Goal { is_whole: true, ..Goal::new(context, term) })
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
