//! Whether a written term is the one that a run has come to: up to α, the unfolding of defined
//! names, and a renaming of locations.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Link;
use crate::base::watch::Halt;
use crate::doc::to_ascii;
use crate::language::{Expr, Stepper};
use crate::ml::rules::evaluate_names;
use crate::ml::term::{Alpha, Has, Kind, Loc, Meaning, Term, Walk};

/// Marks a location as written. One inside a defined name is the run's own, and is never renamed.
const WRITTEN: u64 = 1 << 63;

/// A location as it is written, and what it holds, if there is such a cell.
pub(super) type WrongCell = (Loc, Option<Term>);

/// A term that a chain says the run comes to.
pub(super) struct Claim {
    pub written: Expr,
    /// If it is a core term, the same with its locations marked.
    pub marked: Option<Term>,
    meaning: Meaning,
    cells: Vec<(Loc, Claim)>,
    printed: String,
    pub rules: Vec<String>,
}

impl Claim {
    pub(super) fn new(written: &Expr, meaning: Meaning) -> Result<Claim, Halt> {
        let marked = core(written).map(|term| relocated(term, |loc| Loc(loc.0 | WRITTEN))).transpose()?;
        if meaning == Meaning::Value {
            evaluate_names(&marked)?;
        }
        Ok(Claim {
            written: written.clone(),
            marked,
            meaning,
            cells: Vec::new(),
            printed: String::new(),
            rules: Vec::new(),
        })
    }

    pub(super) fn of(link: &Link, meaning: Meaning) -> Result<Claim, Halt> {
        let cell = |(loc, held): &(Loc, Term)| Ok((*loc, Claim::new(&(Rc::new(held.clone()) as Expr), meaning)?));
        let cells = link.cells.iter().map(cell).collect::<Result<_, Halt>>()?;
        Ok(Claim {
            cells,
            printed: link.printed.clone(),
            rules: link.rules.clone(),
            ..Claim::new(&link.term, meaning)?
        })
    }

    /// Whether it names no rule, or else the axiom of the last step and only such rules as lifted it.
    pub(super) fn names_rules_of(&self, run: &dyn Stepper) -> bool {
        let is_axiom = |name: &String| name == run.rule() || *name == to_ascii(run.rule());
        let others: Vec<&String> = self.rules.iter().filter(|name| !is_axiom(name)).collect();
        let congruences = if others.is_empty() { Vec::new() } else { run.congruences() };
        self.rules.is_empty()
            || (others.len() < self.rules.len() && others.iter().all(|name| congruences.contains(name)))
    }

    pub(super) fn misquotes(&self, run: &dyn Stepper) -> Result<bool, Halt> {
        Ok(!self.printed.is_empty() && *run.store()?.printed().text() != *self.printed)
    }

    /// The first written cell that is not as the run has it.
    pub(super) fn wrong_cell(&self, run: &dyn Stepper, renaming: &Renaming) -> Result<Option<WrongCell>, Halt> {
        if self.cells.is_empty() {
            return Ok(None);
        }
        let (store, mut renaming) = (run.store()?, renaming.clone());
        for (written, claim) in &self.cells {
            let actual = renaming.actual.get(written).copied().unwrap_or(*written);
            let held = store.get(actual).filter(|_| renaming.pair(actual, *written));
            match held.map(|held| claim.fits_term(held, &renaming, self.meaning)).transpose()?.flatten() {
                Some(extended) => renaming = extended,
                None => return Ok(Some((*written, held.cloned()))),
            }
        }
        Ok(None)
    }

    /// If this is the `actual` term, the renaming extended to the locations that it is first to write.
    pub(super) fn fits(&self, actual: &Expr, renaming: &Renaming) -> Result<Option<Renaming>, Halt> {
        match core(actual) {
            Some(actual) => self.fits_term(actual, renaming, self.meaning),
            None => Ok(actual.equals(&*self.written)?.then(|| renaming.clone())),
        }
    }

    pub(super) fn fits_term(
        &self,
        actual: &Term,
        renaming: &Renaming,
        meaning: Meaning,
    ) -> Result<Option<Renaming>, Halt> {
        let Some(claimed) = &self.marked else { return Ok(None) };
        let mut added = Renaming::default();
        let mut same_location = |actual: Loc, claimed: Loc| match claimed.0 & WRITTEN {
            0 => actual == claimed,
            _ => renaming.allows(actual, Loc(claimed.0 ^ WRITTEN)) && added.pair(actual, Loc(claimed.0 ^ WRITTEN)),
        };
        if !Alpha::unfolding(meaning).equal_with(actual, claimed, &mut same_location)? {
            return Ok(None);
        }
        added.written.extend(&renaming.written);
        added.actual.extend(&renaming.actual);
        Ok(Some(added))
    }
}

/// The term, if it is of the core language itself, and not a term of another that resembles one.
pub(super) fn core(term: &Expr) -> Option<&Term> {
    term.as_term().filter(|_| term.is_ml())
}

/// Pairs the run's locations with the chain's, one to one, from the first term to the last.
#[derive(Clone, Default)]
pub(super) struct Renaming {
    written: BTreeMap<Loc, Loc>,
    actual: BTreeMap<Loc, Loc>,
}

impl Renaming {
    /// The locations that the first term writes are the session's own.
    pub(super) fn starting_at(start: &Expr) -> Result<Renaming, Halt> {
        let (mut renaming, mut walk) = (Renaming::default(), Walk::new(Has::LOCATION, core(start)));
        while let Some(term) = walk.next()? {
            if let Kind::Loc(loc) = term.kind() {
                renaming.pair(*loc, *loc);
            }
        }
        Ok(renaming)
    }

    fn allows(&self, actual: Loc, written: Loc) -> bool {
        self.written.get(&actual).map_or(!self.actual.contains_key(&written), |known| *known == written)
    }

    /// False if either is already paired with another.
    fn pair(&mut self, actual: Loc, written: Loc) -> bool {
        let is_allowed = self.allows(actual, written);
        if is_allowed {
            self.written.insert(actual, written);
            self.actual.insert(written, actual);
        }
        is_allowed
    }

    /// A term of the run, with the chain's locations. Any other keeps its number if that is free.
    pub(super) fn applied_to(&self, term: &Expr) -> Result<Expr, Halt> {
        let Some(core) = core(term) else { return Ok(term.clone()) };
        let mut renaming = self.clone();
        let renamed = relocated(core, |actual| {
            let known = renaming.written.get(&actual).copied();
            known.or_else(|| (actual.0..).map(Loc).find(|&free| renaming.pair(actual, free))).unwrap_or(actual)
        })?;
        Ok(Rc::new(renamed))
    }
}

fn relocated(term: &Term, mut new: impl FnMut(Loc) -> Loc) -> Result<Term, Halt> {
    // A rewriting goes on in what it has made, so each new location is kept to be known again.
    let mut made = FxHashMap::default();
    term.rewrite(Has::LOCATION, |kind| match kind {
        Kind::Loc(loc) if !made.contains_key(&std::ptr::from_ref(kind)) => {
            let term = Term::new(Kind::Loc(new(*loc)));
            made.insert(std::ptr::from_ref(term.kind()), term.clone());
            Ok(Some(term))
        }
        _ => Ok(None),
    })
}
