//! Pattern matching. It goes left to right through the term's fields as written, and the first
//! refutation, wrong kind or unevaluated part decides.

use smallvec::{SmallVec, smallvec};

use super::{Binding, Blocked, Passing, faults};
use crate::base::deep::deeper;
use crate::base::name::Labels;
use crate::ml::term::{Arm, Kind, Pattern, PatternKind, Store, Term};

/// What a pattern's variables stand for, in their order.
pub(crate) type Values = SmallVec<[Term; 2]>;

pub(crate) enum Matched {
    Yes(Values),
    Refuted,
}

#[inline(always)]
pub(crate) fn matched(pattern: &Pattern, term: &Term, passing: Passing, store: &Store) -> Result<Matched, Blocked> {
    if pattern.as_name().is_some() {
        return Ok(Matched::Yes(smallvec![term.clone()]));
    }
    let mut values: Values = smallvec![term.clone(); pattern.binds() as usize];
    let matcher = Matcher { passing, store, is_untyped: false };
    Ok(if matcher.fits(pattern, term, &mut values)? { Matched::Yes(values) } else { Matched::Refuted })
}

/// The first arm whose pattern a form's first child does not refute, and its place. Its guard, if
/// it has one, is still part of its body.
pub(in crate::ml) fn choose_arm<'a>(
    arms: &'a [Arm],
    term: &Term,
    passing: Passing,
    store: &Store,
) -> Result<Option<(usize, Binding<'a>)>, Blocked> {
    for (at, Arm { pattern, body }) in arms.iter().enumerate() {
        if let Matched::Yes(values) = matched(pattern, term, passing, store).map_err(|blocked| blocked.under(0))? {
            return Ok(Some((at, Binding::new(pattern, values, body, None))));
        }
    }
    Ok(None)
}

#[derive(Clone, Copy)]
struct Matcher<'a> {
    passing: Passing,
    store: &'a Store,
    /// Whether a value of the wrong kind refutes the pattern.
    is_untyped: bool,
}

impl Matcher<'_> {
    /// Whether the term matches; if so, `values` starts with what the pattern's variables stand for.
    fn fits(self, pattern: &Pattern, term: &Term, values: &mut [Term]) -> Result<bool, Blocked> {
        let shape = || self.passing.shape(term).map(Term::kind).ok_or(Blocked::Needs(Vec::new()));
        let pattern = pattern.kind();
        let fit = match pattern {
            PatternKind::Wild => Some(true),
            PatternKind::Var(_) => {
                values[0] = term.clone();
                Some(true)
            }
            PatternKind::Annot(p, _) | PatternKind::Fold(p, _) => Some(self.also_fits(p, term, values)?),
            PatternKind::Untyped(p) => Some(Matcher { is_untyped: true, ..self }.also_fits(p, term, values)?),
            PatternKind::As(p, q) => {
                Some(self.also_fits(p, term, values)? && self.also_fits(q, term, &mut values[p.binds() as usize..])?)
            }
            PatternKind::Or(p, q, slots) => {
                Some(self.also_fits(p, term, values)? || self.alternative_fits(q, slots, term, values)?)
            }
            PatternKind::Lit(wanted) => match shape()? {
                Kind::Lit(found) if wanted.is_like(found) => Some(wanted.equals(found)),
                _ => None,
            },
            PatternKind::Nil => match shape()? {
                Kind::Nil => Some(true),
                Kind::Cons(..) => Some(false),
                _ => None,
            },
            PatternKind::Cons(p, q) => match shape()? {
                Kind::Cons(head, tail) => Some(
                    self.part_fits(p, 0, head, values)?
                        && self.part_fits(q, 1, tail, &mut values[p.binds() as usize..])?,
                ),
                Kind::Nil => Some(false),
                _ => None,
            },
            PatternKind::Union(wanted, p, _) => match shape()? {
                Kind::Union(tag, contents) => Some(wanted == tag && self.part_fits(p, 0, contents, values)?),
                _ => None,
            },
            PatternKind::Data(wanted, p) => match (shape()?, p) {
                (Kind::Data(found, Some(v)), Some(p)) if wanted == found => Some(self.part_fits(p, 0, v, values)?),
                (Kind::Data(found, _), _) if wanted.is_like(found) => Some(wanted == found),
                _ => None,
            },
            PatternKind::Record(wanted, patterns) => match shape()? {
                Kind::Record(labels, fields) if wanted.same_set(labels) => {
                    Some(self.fields_fit((wanted, patterns), (labels, fields), values)?)
                }
                _ => None,
            },
            PatternKind::Fields(wanted, patterns) => match shape()? {
                Kind::Record(labels, fields) if wanted.iter().all(|label| labels.position(label).is_some()) => {
                    Some(self.fields_fit((wanted, patterns), (labels, fields), values)?)
                }
                _ => None,
            },
            PatternKind::Ref(p) => match shape()? {
                Kind::Loc(loc) => self.store.get(*loc).map(|held| self.contents_fit(p, held, values)).transpose()?,
                _ => None,
            },
        };
        fit.or(self.is_untyped.then_some(false)).ok_or_else(|| faults::unlike_pattern(pattern, term, self.passing))
    }

    fn also_fits(self, pattern: &Pattern, term: &Term, values: &mut [Term]) -> Result<bool, Blocked> {
        deeper(|| self.fits(pattern, term, values))
    }

    /// Matches the child at `index` of a constructor.
    fn part_fits(self, pattern: &Pattern, index: usize, part: &Term, values: &mut [Term]) -> Result<bool, Blocked> {
        self.also_fits(pattern, part, values).map_err(|blocked| blocked.under(index))
    }

    /// Matches the right side of `|`, whose variables may be in another order.
    fn alternative_fits(self, q: &Pattern, slots: &[u32], term: &Term, values: &mut [Term]) -> Result<bool, Blocked> {
        let mut own: Values = smallvec![term.clone(); slots.len()];
        let fits = self.also_fits(q, term, &mut own)?;
        slots.iter().zip(own).for_each(|(&slot, value)| values[slot as usize] = value);
        Ok(fits)
    }

    fn fields_fit(
        self,
        (wanted, patterns): (&Labels, &[Pattern]),
        (labels, fields): (&Labels, &[Term]),
        values: &mut [Term],
    ) -> Result<bool, Blocked> {
        let before = |count: &mut u32, p: &Pattern| Some(std::mem::replace(count, *count + p.binds()));
        let firsts: SmallVec<[u32; 4]> = patterns.iter().scan(0, before).collect();
        for (index, (label, field)) in labels.iter().zip(fields).enumerate() {
            if let Some(at) = wanted.position(label)
                && !self.part_fits(&patterns[at], index, field, &mut values[firsts[at] as usize..])?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// No frame leads into a cell, so a part that a lazy run left there cannot be evaluated in place.
    fn contents_fit(self, pattern: &Pattern, held: &Term, values: &mut [Term]) -> Result<bool, Blocked> {
        self.also_fits(pattern, held, values).map_err(|blocked| match blocked {
            Blocked::Needs(_) => faults::unevaluated_cell(held),
            other => other,
        })
    }
}
