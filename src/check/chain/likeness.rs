//! Whether a written term is the one that a run has come to: up to α, the unfolding of defined
//! names, and a renaming of locations.

use std::collections::BTreeMap;

use crate::base::watch::Halt;
use crate::doc::{Doc, Role};
use crate::language::Expr;
use crate::ml::rules::try_names;
use crate::ml::term::{Alpha, Has, Kind, Loc, Meaning, Term, Walk};

/// Marks a location as written. One inside a defined name is the run's own, and is never renamed.
const WRITTEN: u64 = 1 << 63;

/// A term that a chain says the run comes to.
pub(super) struct Claim {
    pub written: Expr,
    /// If it is a core term, the same with its locations marked.
    pub marked: Option<Term>,
    meaning: Meaning,
}

impl Claim {
    pub(super) fn new(written: &Expr, meaning: Meaning) -> Result<Claim, Halt> {
        let mark = |kind: &Kind| match kind {
            Kind::Loc(Loc(number)) if number & WRITTEN == 0 => Ok(Some(Term::new(Kind::Loc(Loc(number | WRITTEN))))),
            _ => Ok(None),
        };
        let marked = core(written).map(|term| term.rewrite(Has::LOCATION, mark)).transpose()?;
        if meaning == Meaning::Value {
            try_names(&marked)?;
        }
        Ok(Claim { written: written.clone(), marked, meaning })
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

    /// A printed term of the run, with the chain's locations. Any other keeps its number if that is free.
    pub(super) fn respell(&self, term: &Doc) -> Doc {
        let mut renaming = self.clone();
        term.respell(|role, text| {
            let actual = Loc(text.strip_prefix('ℓ').filter(|_| role == Role::Meta)?.parse().ok()?);
            let known = renaming.written.get(&actual).copied();
            let written = known.or_else(|| (actual.0..).map(Loc).find(|&free| renaming.pair(actual, free)))?;
            Some(format!("ℓ{}", written.0))
        })
    }
}
