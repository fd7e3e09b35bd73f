//! `=` and `<>`: structural on data, identity on locations. The left term's fields are compared as
//! written, and the first difference or wrong kind decides.

use rustc_hash::FxHashSet;

use super::{Blocked, Passing, Reduct, faults};
use crate::base::watch;
use crate::ml::term::{Binary, Kind, Term};

pub(super) fn compare(op: Binary, left: &Term, right: &Term, passing: Passing) -> Result<Reduct<'static>, Blocked> {
    let (left, right) = (passing.operand(0, left)?, passing.operand(1, right)?);
    let verdict = |equal: bool| Reduct::Value(Term::bool(equal == (op == Binary::Eq)));
    let mut parts = Vec::new();
    if !heads_agree(left, right, passing, &mut parts)? {
        return Ok(verdict(false));
    }
    if parts.is_empty() {
        return Ok(verdict(true));
    }
    if passing == Passing::Value || (left.is_value() && right.is_value()) {
        return all_equal(parts, passing).map(verdict);
    }
    // a :: as = b :: bs ⟶ a = b && as = bs, since the parts may not be evaluated yet.
    let connective = if op == Binary::Eq { Binary::And } else { Binary::Or };
    let comparisons = parts.into_iter().map(|(a, b)| Term::new(Kind::Binary(op, a.clone(), b.clone())));
    let joined = comparisons.reduce(|rest, first| Term::new(Kind::Binary(connective, first, rest)));
    Ok(joined.map_or_else(|| verdict(true), Reduct::Term))
}

type Pairs<'a> = Vec<(&'a Term, &'a Term)>;

fn all_equal(mut pending: Pairs, passing: Passing) -> Result<bool, Blocked> {
    // Shared values can be exponentially large, so a pair of them is compared once.
    let mut compared = FxHashSet::default();
    while let Some((left, right)) = pending.pop() {
        watch::poll()?;
        let (left, right) = (passing.behind_names(left), passing.behind_names(right));
        let may_recur = left.kind().is_constructor() && left.is_shared();
        if may_recur && !compared.insert((left.address(), right.address())) {
            continue;
        }
        if !heads_agree(left, right, passing, &mut pending)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Compares the outermost forms, and pushes their parts, the leftmost last.
fn heads_agree<'a>(left: &'a Term, right: &'a Term, passing: Passing, parts: &mut Pairs<'a>) -> Result<bool, Blocked> {
    match (left.kind(), right.kind()) {
        (Kind::Lit(a), Kind::Lit(b)) if a.is_like(b) => return Ok(a.equals(b)),
        (Kind::Data(a, this), Kind::Data(b, that)) if a == b => parts.extend(this.iter().zip(that)),
        (Kind::Data(a, _), Kind::Data(b, _)) if a.is_like(b) => return Ok(false),
        (Kind::Loc(a), Kind::Loc(b)) => return Ok(a == b),
        (Kind::Nil, Kind::Cons(..)) | (Kind::Cons(..), Kind::Nil) => return Ok(false),
        (Kind::Union(a, _), Kind::Union(b, _)) if a != b => return Ok(false),
        (Kind::Nil, Kind::Nil) => {}
        (Kind::Union(_, a), Kind::Union(_, b)) => parts.push((a, b)),
        (Kind::Cons(a, these), Kind::Cons(b, those)) => parts.extend([(these, those), (a, b)]),
        (Kind::Record(a, these), Kind::Record(b, those)) if a.same_set(b) => {
            let counterpart = |(label, field)| Some((field, &those[b.position(label)?]));
            parts.extend(a.iter().zip(these).rev().filter_map(counterpart));
        }
        _ => return Err(faults::incomparable(left, right, passing)),
    }
    Ok(true)
}
