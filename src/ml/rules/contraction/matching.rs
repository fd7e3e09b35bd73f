//! Pattern matching. It goes left to right through the term's fields as written, and the first
//! refutation, wrong kind or unevaluated part decides.

use smallvec::{SmallVec, smallvec};

use super::{Binding, Blocked, Passing, faults};
use crate::base::deep::deeper;
use crate::ml::term::{Arm, Kind, Pattern, PatternKind, Term};

/// What a pattern's variables stand for, in their order.
pub(crate) type Values = SmallVec<[Term; 2]>;

pub(crate) enum Matched {
    Yes(Values),
    Refuted,
}

#[inline(always)]
pub(crate) fn matched(pattern: &Pattern, term: &Term, passing: Passing) -> Result<Matched, Blocked> {
    if pattern.as_name().is_some() {
        return Ok(Matched::Yes(smallvec![term.clone()]));
    }
    let mut values: Values = smallvec![term.clone(); pattern.binds() as usize];
    Ok(if fits(pattern, term, passing, &mut values)? { Matched::Yes(values) } else { Matched::Refuted })
}

/// The first arm that a form's first child does not refute.
pub(in crate::ml) fn choose_arm<'a>(
    arms: &'a [Arm],
    term: &Term,
    passing: Passing,
) -> Result<Option<Binding<'a>>, Blocked> {
    for Arm { pattern, body } in arms {
        if let Matched::Yes(values) = matched(pattern, term, passing).map_err(|blocked| blocked.under(0))? {
            return Ok(Some(Binding { pattern, values, body, closure: None }));
        }
    }
    Ok(None)
}

/// Whether the term matches; if so, `values` has what the pattern's variables stand for.
fn fits(pattern: &Pattern, term: &Term, passing: Passing, values: &mut [Term]) -> Result<bool, Blocked> {
    let pattern = pattern.bare().kind();
    let shape = match pattern {
        PatternKind::Wild => return Ok(true),
        PatternKind::Var(_) => {
            values[0] = term.clone();
            return Ok(true);
        }
        _ => passing.shape(term).ok_or(Blocked::Needs(Vec::new()))?,
    };
    // The part of the pattern whose variables start at `first`, against the term's child at `index`.
    let mut part_fits = |pattern: &Pattern, first: u32, index: usize, part: &Term| {
        deeper(|| fits(pattern, part, passing, &mut values[first as usize..])).map_err(|blocked| blocked.under(index))
    };
    Ok(match (pattern, shape.kind()) {
        (PatternKind::Int(m), Kind::Int(n)) => m == n,
        (PatternKind::Bool(a), Kind::Bool(b)) => a == b,
        (PatternKind::Nil, Kind::Nil) => true,
        (PatternKind::Nil, Kind::Cons(..)) | (PatternKind::Cons(..), Kind::Nil) => false,
        (PatternKind::Cons(p, q), Kind::Cons(head, tail)) => {
            part_fits(p, 0, 0, head)? && part_fits(q, p.binds(), 1, tail)?
        }
        (PatternKind::Union(wanted, p, _), Kind::Union(tag, contents)) => {
            wanted == tag && part_fits(p, 0, 0, contents)?
        }
        (PatternKind::Record(wanted, patterns), Kind::Record(labels, fields)) if wanted.same_set(labels) => {
            let before = |count: &mut u32, p: &Pattern| Some(std::mem::replace(count, *count + p.binds()));
            let firsts: SmallVec<[u32; 4]> = patterns.iter().scan(0, before).collect();
            for (index, (label, field)) in labels.iter().zip(fields).enumerate() {
                let at = wanted.position(label).unwrap_or(index);
                if !part_fits(&patterns[at], firsts[at], index, field)? {
                    return Ok(false);
                }
            }
            true
        }
        _ => return Err(faults::unlike_pattern(pattern, term, passing)),
    })
}
