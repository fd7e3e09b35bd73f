//! The state of one check, and the few operations on it that the rules share.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Dialect;
use super::class::Class;
use super::coverage::Match;
use super::fault::{Demand, Mismatch, Place, Problem, Stop};
use super::names::Names;
use super::rows::Rows;
use super::scheme::{Copier, Scheme};
use super::show::Namer;
use super::store::Cell;
use super::ty::{Level, TOP, Ty};
use super::unify::{Clash, unify};
use super::written::Written;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::watch::Halt;
use crate::ml::term::{Kind, Loc, Term};

/// Types can double with each `let`, so instantiation may make only this many parts in one check…
pub(super) const BASE_ALLOWANCE: usize = 1_000_000;
/// …and this many more for each subterm.
pub(super) const ALLOWANCE_PER_SUBTERM: usize = 100;

/// It works on its own copy of what the session knows, so a check that is dropped changes nothing.
#[derive(Default)]
pub(crate) struct Checker {
    pub(super) dialect: Dialect,
    pub(super) names: Names,
    /// The store typing `Σ`.
    pub(super) cells: BTreeMap<Loc, Cell>,
    /// The cells in `Σ` whose contents are yet to be checked.
    pub(super) unchecked: Vec<Loc>,
    /// Names whose cells an unchecked run has filled with another type.
    pub(super) misfits: Vec<Name>,
    pub(super) written: Written,
    pub(super) rows: Rows,
    pub(super) input: Input,
    pub(super) allowance: usize,
    /// How many more goals may be started.
    pub(super) fuel: u64,
    /// Names the type variables of a derivation, as its nodes are looked at.
    pub(super) namer: Namer,
}

/// What belongs to one expression or definition.
pub(super) struct Input {
    pub mode: Mode,
    /// The type of the whole input, which `return` must give.
    pub answer: Ty,
    /// The first place that returns.
    pub returned: Option<Place>,
    /// What `raise` carries, once something has asked.
    pub raised: Option<Ty>,
    /// The type that it is claimed to have.
    pub claim: Option<Ty>,
    /// The type of the hole of each continuation that is being derived, the innermost last.
    pub holes: Vec<Ty>,
    /// Whether `fold` or `unfold` has been met, also through names.
    pub folds: bool,
    pub matches: Vec<Match>,
    /// Where each type was first seen, by its address.
    origins: FxHashMap<usize, (Span, Ty)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// A term as it was written.
    Source,
    /// The same, derived with frame types and `cut`.
    Frames,
    /// A term that a run has made. Substitution copies annotations, so their variables are unrelated.
    ByValue,
    /// The same, and each `let` generalises: its expression is evaluated anew at each use.
    ByName,
}

impl Default for Input {
    fn default() -> Input {
        Input::of_definition()
    }
}

impl Input {
    pub(super) fn new(mode: Mode, answer: Ty) -> Input {
        let (holes, matches, origins) = Default::default();
        Input { mode, answer, returned: None, raised: None, claim: None, holes, folds: false, matches, origins }
    }

    /// What a definition can `return` is generalised along with its type.
    pub(super) fn of_definition() -> Input {
        Input::new(Mode::Source, Ty::var(TOP + 1))
    }

    pub(super) fn is_source(&self) -> bool {
        matches!(self.mode, Mode::Source | Mode::Frames)
    }

    pub(super) fn saw(&mut self, ty: &Ty, span: Span) {
        let ty = ty.resolved();
        if self.is_source() && !ty.is_var() {
            self.origins.entry(ty.address()).or_insert((span, ty));
        }
    }
}

impl Checker {
    /// Runs `check` on another input.
    pub(super) fn aside<T>(&mut self, input: Input, check: impl FnOnce(&mut Checker) -> T) -> T {
        let outer = (std::mem::replace(&mut self.input, input), std::mem::take(&mut self.written.variables));
        let result = check(self);
        (self.input, self.written.variables) = outer;
        result
    }

    /// Requires the type `found` at a place to be the type `wanted`.
    pub(super) fn need(&mut self, place: Place, found: &Ty, wanted: &Ty, demand: Demand) -> Result<(), Stop> {
        let Err(clash) = unify(found, wanted)? else {
            self.input.saw(wanted, place.span());
            return Ok(());
        };
        let culprits = match &clash {
            Clash::Unlike(a, b) => vec![a, b],
            Clash::Lacks(ty, _) | Clash::Outside(_, ty) => vec![ty],
            Clash::Infinite(..) => Vec::new(),
        };
        let origins = culprits.iter().filter_map(|ty| self.input.origins.get(&ty.address())).cloned().collect();
        let (found, wanted) = (found.clone(), wanted.clone());
        Err(place.has(Problem::Mismatch(Mismatch { found, wanted, demand, clash, origins })))
    }

    /// Whether `e : t` is a tag that [joins](Rows::join) the `others`, which leaves nothing to need of it.
    pub(super) fn joins(&mut self, e: &Term, t: &Ty, others: &Ty) -> Result<bool, Halt> {
        Ok(matches!(e.kind(), Kind::Union(..)) && self.rows.join(t, others)?)
    }

    /// `e₁ : τ` and `e₂ : τ list` give `e₁ :: e₂ : τ list`, for patterns too. If the `second`
    /// element is written out, it takes the blame.
    pub(super) fn cons(&mut self, head: (Place, &Ty), tail: (Place, &Ty), second: Option<Place>) -> Result<Ty, Stop> {
        let list = Ty::list(head.1);
        match second.zip(tail.1.expanded().parts().first()) {
            Some((_, t))
                if let Place::Term(e, _) = &head.0
                    && self.joins(e, head.1, t)? => {}
            Some((second, t)) => self.need(second, t, head.1, Demand::Element { previous: head.0 })?,
            None => self.need(tail.0, tail.1, &list, Demand::Tail { head: head.0 })?,
        }
        Ok(list)
    }

    /// Notes that a place can end the whole input with a value of type `t`.
    pub(super) fn returns(&mut self, place: Place, t: &Ty) -> Result<(), Stop> {
        let (answer, earlier) = (self.input.answer.clone(), self.input.returned.get_or_insert(place.clone()).clone());
        self.need(place, t, &answer, Demand::Returned { earlier })
    }

    /// What `raise` carries throughout the input: an `int`, unless it can reach an exception.
    pub(super) fn raised(&mut self) -> Ty {
        let make =
            || if self.dialect == Dialect::Ml { Ty::of_class(Class::RAISED, TOP) } else { Ty::standard("exn", None) };
        self.input.raised.get_or_insert_with(make).clone()
    }

    /// Notes that a place makes `raise` carry a `t`.
    pub(super) fn raises(&mut self, place: Place, t: &Ty) -> Result<(), Stop> {
        let raised = self.raised();
        self.need(place, t, &raised, Demand::Raised)
    }

    /// What is asked of the type of a whole input: by its `return`s, and by a claim.
    pub(super) fn whole(&mut self, place: Place, t: &Ty) -> Result<(), Stop> {
        if let Some(returned) = self.input.returned.clone() {
            self.need(returned, &self.input.answer.clone(), t, Demand::Answer)?;
        }
        self.input.claim.clone().map_or(Ok(()), |claimed| self.need(place, t, &claimed, Demand::Claim))
    }

    /// The scheme's type, with new variables at `level` for the quantified ones.
    pub(super) fn instantiate(&mut self, scheme: &Scheme, level: Level, place: Place) -> Result<Ty, Stop> {
        let mut copier = Copier::new(scheme.level, Some(level));
        let ty = copier.copy(&scheme.ty)?;
        self.allowance = self.allowance.checked_sub(copier.work()).ok_or_else(|| place.has(Problem::TooLarge))?;
        Ok(ty)
    }
}
