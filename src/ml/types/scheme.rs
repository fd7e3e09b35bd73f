//! Type schemes `∀ᾱ. τ`, and the two substitutions that the rules make: instantiating and unrolling.

use rustc_hash::FxHashMap;

use super::ty::{Head, Level, Ty};
use crate::base::deep::deeper;
use crate::base::watch::Halt;

/// A type in which each variable that is deeper than `level` is quantified. Generalising is free:
/// once a `let` is left, nothing but its scheme can see those variables.
#[derive(Clone)]
pub(super) struct Scheme {
    pub ty: Ty,
    pub level: Level,
}

impl Scheme {
    pub(super) fn mono(ty: Ty) -> Scheme {
        Scheme { ty, level: Level::MAX }
    }

    pub(super) fn quantified(&self) -> Result<Vec<Ty>, Halt> {
        Ok(self.ty.variables_deeper_than(self.level)?.into_iter().filter(|var| !var.is_overloaded()).collect())
    }
}

/// Copies types, with a new variable for each one that is deeper than some level.
pub(super) struct Copier {
    deeper_than: Level,
    /// The level of the new variables; without one, each keeps the level of the old.
    new_level: Option<Level>,
    copies: FxHashMap<usize, Ty>,
}

impl Copier {
    pub(super) fn new(deeper_than: Level, new_level: Option<Level>) -> Copier {
        Copier { deeper_than, new_level, copies: FxHashMap::default() }
    }

    /// How many parts it has copied.
    pub(super) fn work(&self) -> usize {
        self.copies.len()
    }

    pub(super) fn copy(&mut self, ty: &Ty) -> Result<Ty, Halt> {
        let ty = ty.resolved();
        if ty.level() <= self.deeper_than || (ty.is_overloaded() && self.new_level.is_some()) {
            return Ok(ty);
        }
        if let Some(copy) = self.copies.get(&ty.address()) {
            return Ok(copy.clone());
        }
        let copy = if ty.is_var() {
            Ty::of_class(ty.class(), self.new_level.unwrap_or(ty.level()))
        } else {
            let copy = map_parts(&ty, |part| self.copy(part))?;
            // The bound on its levels may have been too high, and then there was nothing to copy.
            ty.settle(ty.level());
            if ty.level() <= self.deeper_than {
                return Ok(ty);
            }
            copy
        };
        self.copies.insert(ty.address(), copy.clone());
        Ok(copy)
    }
}

/// `τ[a := rec a = τ]`, if the type is `rec a = τ`.
pub(super) fn unrolled(recursive: &Ty) -> Result<Option<Ty>, Halt> {
    fn substitute(ty: &Ty, depth: u32, whole: &Ty) -> Result<Ty, Halt> {
        let ty = ty.resolved();
        match ty.head() {
            _ if ty.reach() <= depth => Ok(ty),
            Head::Bound(..) => Ok(whole.clone()),
            Head::Rec(_) => map_parts(&ty, |body| substitute(body, depth + 1, whole)),
            _ => map_parts(&ty, |part| substitute(part, depth, whole)),
        }
    }
    let ty = recursive.expanded();
    matches!(ty.head(), Head::Rec(_)).then(|| substitute(&ty.parts()[0], 0, recursive)).transpose()
}

fn map_parts(ty: &Ty, f: impl FnMut(&Ty) -> Result<Ty, Halt>) -> Result<Ty, Halt> {
    let parts: smallvec::SmallVec<[Ty; 2]> = deeper(|| ty.parts().iter().map(f).collect())?;
    Ok(Ty::new(ty.head().clone(), parts))
}
