//! Makes two types equal by solving their variables (Robinson, 1965), with rows as in Rémy (1989).
//! Shared parts are visited once, so a type that is exponential in print is not so here.

use std::mem::discriminant;

use rustc_hash::FxHashSet;

use super::class::Class;
use super::ty::{Head, Level, Row, Ty};
use crate::base::deep::deeper;
use crate::base::name::Name;
use crate::base::watch::Halt;

/// The innermost reason why two types cannot be equal.
pub(super) enum Clash {
    /// A part of the first type, and the unlike part of the second.
    Unlike(Ty, Ty),
    /// A variable would have to equal a type that contains it.
    Infinite(Ty, Ty),
    /// One row has this label, and the other, which is given, cannot have it.
    Lacks(Ty, Name),
    /// A variable is kept to this class, which this type is not in.
    Outside(Class, Ty),
}

pub(super) fn unify(a: &Ty, b: &Ty) -> Result<Result<(), Clash>, Halt> {
    match Unifier::default().unify(a, b) {
        Ok(()) => Ok(Ok(())),
        Err(Failure::Clash(clash)) => Ok(Err(clash)),
        Err(Failure::Halt(halt)) => Err(halt),
    }
}

/// Brings the variables of a type out to `level`, so that no `let` there or deeper generalises them.
pub(super) fn expose(ty: &Ty, level: Level) -> Result<(), Halt> {
    occurs(&Ty::var(level + 1), ty, level, &mut FxHashSet::default()).map(drop)
}

/// As [`expose`], but for the variables that a value of the type could be given, and not those that it
/// only gives out: OCaml's relaxed value restriction (Garrigue, 2004).
pub(super) fn expose_inputs(ty: &Ty, level: Level) -> Result<(), Halt> {
    let (mut pending, mut seen) = (vec![ty.expanded()], FxHashSet::default());
    while let Some(ty) = pending.pop() {
        let inputs = match ty.head() {
            _ if ty.level() <= level || !seen.insert(ty.address()) => continue,
            Head::Arrow | Head::Ref | Head::Rec(_) => 1,
            Head::Data(name) if !name.is_covariant() => ty.parts().len(),
            _ => 0,
        };
        ty.parts()[..inputs].iter().try_for_each(|input| expose(input, level))?;
        pending.extend(ty.parts()[inputs..].iter().map(Ty::expanded));
    }
    Ok(())
}

/// Whether `var` occurs in `ty`. The variables that are as deep as `var` are brought out to `level`
/// on the way; parts without any are skipped.
fn occurs(var: &Ty, ty: &Ty, level: Level, seen: &mut FxHashSet<usize>) -> Result<bool, Halt> {
    let ty = ty.resolved();
    if ty.level() < var.level() || (!ty.is_var() && !seen.insert(ty.address())) {
        return Ok(false);
    }
    for part in ty.parts() {
        if deeper(|| occurs(var, part, level, seen))? {
            return Ok(true);
        }
    }
    ty.settle(level);
    Ok(ty.is(var))
}

enum Failure {
    Clash(Clash),
    Halt(Halt),
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Failure {
        Failure::Halt(halt)
    }
}

#[derive(Default)]
struct Unifier {
    done: FxHashSet<(usize, usize)>,
    /// The types in `done`, kept so that their addresses are not used again.
    kept: Vec<(Ty, Ty)>,
}

impl Unifier {
    fn unify(&mut self, a: &Ty, b: &Ty) -> Result<(), Failure> {
        let (named_a, named_b) = (a.resolved(), b.resolved());
        let (a, b) = (named_a.expanded(), named_b.expanded());
        let unlike = || Failure::Clash(Clash::Unlike(named_a.clone(), named_b.clone()));
        match (a.head(), b.head()) {
            _ if a.is(&b) => Ok(()),
            // The variable of a `rec` means nothing outside it.
            (Head::Var, _) | (_, Head::Var) if a.reach() + b.reach() > 0 => Err(unlike()),
            (Head::Var, _) => solve(&a, &named_b),
            (_, Head::Var) => solve(&b, &named_a),
            (Head::Rigid, _) => Err(unlike()),
            (Head::Bound(i, _), Head::Bound(j, _)) if i != j => Err(unlike()),
            (Head::Row(s, _), Head::Row(t, _)) if s != t => Err(unlike()),
            (Head::Data(s), Head::Data(t)) if s != t || a.parts().len() != b.parts().len() => Err(unlike()),
            (f, g) if discriminant(f) != discriminant(g) => Err(unlike()),
            _ if a.parts().is_empty() || !self.is_new(&a, &b) => Ok(()),
            _ => deeper(|| match a.as_row().zip(b.as_row()) {
                Some((row_a, row_b)) => self.unify_rows((&named_a, row_a), (&named_b, row_b)),
                None => a.parts().iter().zip(b.parts()).try_for_each(|(a, b)| self.unify(a, b)),
            }),
        }
    }

    /// The rest of each row takes the labels that only the other has; common labels must agree.
    fn unify_rows(&mut self, (ty_a, a): (&Ty, Row), (ty_b, b): (&Ty, Row)) -> Result<(), Failure> {
        let can_grow = |row: &Row| row.rest.is_var() && !a.rest.is(&b.rest);
        let missing = |ty: &Ty, row: &Row, other: &Row| {
            let fields: Vec<_> = other.fields.iter().filter(|(label, _)| row.field(label).is_none()).cloned().collect();
            match fields.first() {
                Some((label, _)) if !can_grow(row) => Err(Failure::Clash(Clash::Lacks(ty.clone(), label.clone()))),
                _ => Ok(fields),
            }
        };
        let (for_a, for_b) = (missing(ty_a, &a, &b)?, missing(ty_b, &b, &a)?);
        let rests = match (for_a.is_empty(), for_b.is_empty()) {
            (true, true) => self.unify(&a.rest, &b.rest),
            (false, true) => self.unify(&a.rest, &Ty::row(a.sort, for_a, b.rest.clone())),
            (true, false) => self.unify(&Ty::row(a.sort, for_b, a.rest.clone()), &b.rest),
            (false, false) => {
                let rest = Ty::var(a.rest.level());
                self.unify(&a.rest, &Ty::row(a.sort, for_a, rest.clone()))
                    .and_then(|()| self.unify(&Ty::row(a.sort, for_b, rest), &b.rest))
            }
        };
        // The rest of a row is no type that a message could show.
        if let Err(Failure::Clash(Clash::Unlike(..))) = rests {
            return Err(Failure::Clash(Clash::Unlike(ty_a.clone(), ty_b.clone())));
        }
        rests?;
        a.fields.iter().try_for_each(|(label, a)| b.field(label).map_or(Ok(()), |b| self.unify(a, b)))
    }

    fn is_new(&mut self, a: &Ty, b: &Ty) -> bool {
        self.kept.push((a.clone(), b.clone()));
        self.done.insert((a.address(), b.address()))
    }
}

fn solve(var: &Ty, ty: &Ty) -> Result<(), Failure> {
    if occurs(var, ty, var.level(), &mut FxHashSet::default())? {
        return Err(Failure::Clash(Clash::Infinite(var.clone(), ty.clone())));
    }
    if var.class() != Class::Any {
        confine(var.class(), ty, &mut FxHashSet::default())?;
    }
    var.solve(ty);
    Ok(())
}

fn confine(class: Class, ty: &Ty, seen: &mut FxHashSet<usize>) -> Result<(), Failure> {
    let ty = ty.expanded();
    if ty.is_var() {
        ty.confine(class);
    } else if seen.insert(ty.address()) {
        let parts = class.asks_of(&ty).ok_or_else(|| Failure::Clash(Clash::Outside(class, ty.clone())))?;
        parts.iter().try_for_each(|part| deeper(|| confine(class, part, seen)))?;
    }
    Ok(())
}
