//! The rules for patterns, `p : τ ⇒ Δ`: `p` matches values of type `τ` and binds the variables `Δ`.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::book::Rule;
use super::checker::Checker;
use super::context::Bindings;
use super::coverage::Match;
use super::fault::{Demand, Place, Problem, Stop};
use super::scheme::unrolled;
use super::ty::{Level, Sort, Ty};
use super::written::Written;
use crate::base::deep::deeper;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::watch::Halt;
use crate::ml::term::{Arm, Constructor, Pattern, PatternKind};

impl Checker {
    fn pattern(&mut self, pattern: &Pattern, level: Level, bindings: &mut Bindings) -> Result<Ty, Stop> {
        let at = |pattern: &Pattern| Place::Pattern(pattern.clone());
        let mut part = |checker: &mut Checker, part: &Pattern| deeper(|| checker.pattern(part, level, bindings));
        let ty = match pattern.kind() {
            PatternKind::Var(name) => {
                let ty = Ty::var(level);
                bindings.push((name.clone(), ty.clone()));
                ty
            }
            PatternKind::Wild => Ty::var(level),
            PatternKind::Lit(literal) => Ty::of_literal(literal),
            PatternKind::Nil => Ty::list(&Ty::var(level)),
            kind @ (PatternKind::Record(labels, fields) | PatternKind::Fields(labels, fields)) => {
                let rest = if let PatternKind::Fields(..) = kind { Ty::var(level) } else { Ty::closed() };
                let types = fields.iter().map(|field| part(self, field)).collect::<Result<Vec<Ty>, Stop>>()?;
                Ty::row(Sort::Record, labels.iter().cloned().zip(types), rest)
            }
            PatternKind::Union(tag, p, written) => {
                let ty = Ty::having(Sort::Union, tag, &part(self, p)?, level);
                written.as_ref().map_or(Ok(ty.clone()), |written| self.annotated(at(pattern), &ty, written, level))?
            }
            PatternKind::Cons(p1, p2) => {
                let (t1, t2) = (part(self, p1)?, part(self, p2)?);
                let second = if let PatternKind::Cons(second, _) = p2.kind() { Some(at(second)) } else { None };
                self.cons((at(p1), &t1), (at(p2), &t2), second)?
            }
            PatternKind::Fold(p, written) => part(self, p).and_then(|t| self.folded(at(p), &t, written, level))?,
            PatternKind::Annot(p, written) => part(self, p).and_then(|t| self.annotated(at(p), &t, written, level))?,
            PatternKind::Data(c, p) => {
                let [sigma, tau] = self.constructor(c, level, at(pattern))?;
                if let Some(p) = p {
                    part(self, p).and_then(|t| self.need(at(p), &t, &sigma, Demand::Constructed(c.clone())))?;
                }
                tau
            }
            PatternKind::Ref(p) => Ty::reference(&part(self, p)?),
            PatternKind::As(p, q) => {
                let (t1, t2) = (part(self, p)?, part(self, q)?);
                self.need(at(q), &t2, &t1, Demand::Alternative { first: at(p) }).map(|()| t1)?
            }
            PatternKind::Or(p, q, slots) => {
                let (t1, mut others) = (part(self, p)?, Bindings::new());
                let t2 = deeper(|| self.pattern(q, level, &mut others))?;
                self.need(at(q), &t2, &t1, Demand::Alternative { first: at(p) })?;
                let own = &bindings[bindings.len() - slots.len()..];
                let place = |(name, span): (&Name, Span)| at(&Pattern::at(PatternKind::Var(name.clone()), span));
                let firsts: Vec<Place> = p.variables().map(place).collect();
                for ((&slot, (_, t)), second) in slots.iter().zip(others).zip(q.variables().map(place)) {
                    let (first, (_, wanted)) = (firsts[slot as usize].clone(), &own[slot as usize]);
                    self.need(second, &t, wanted, Demand::Alternative { first })?;
                }
                t1
            }
            PatternKind::Untyped(_) => return Err(at(pattern).has(Problem::Untyped)),
        };
        self.input.saw(&ty, pattern.span());
        Ok(ty)
    }

    /// The one type that all these patterns match, and the variables of each.
    fn alternatives(&mut self, patterns: &[&Pattern], level: Level) -> Result<(Ty, Vec<Bindings>), Stop> {
        let (ty, mut bindings) = (Ty::var(level), vec![Bindings::new(); patterns.len()]);
        // The first pattern that says anything about the type.
        let mut first = 0;
        for (index, &pattern) in patterns.iter().enumerate() {
            first = if ty.resolved().is_var() { index } else { first };
            let found = self.pattern(pattern, level, &mut bindings[index])?;
            if matches!(pattern.kind(), PatternKind::Union(_, _, None)) && self.rows.join(&found, &ty)? {
                continue;
            }
            let demand = Demand::Pattern { first: Place::Pattern(patterns[first].clone()) };
            self.need(Place::Pattern(pattern.clone()), &found, &ty, demand)?;
        }
        close_rows(patterns, &ty, &self.written)?;
        Ok((ty, bindings))
    }

    /// The pattern of a λ, a `let` or a `rec`, which is typed as a `case` with one arm.
    pub(super) fn binder(&mut self, pattern: &Pattern, level: Level) -> Result<(Ty, Bindings), Stop> {
        let mut bindings = Bindings::new();
        let ty = self.pattern(pattern, level, &mut bindings)?;
        if pattern.as_name().is_none() {
            close_rows(&[pattern], &ty, &self.written)?;
            self.input.matches.push(Match { patterns: vec![pattern.clone()], ty: ty.clone(), case: None });
        }
        Ok((ty, bindings))
    }

    /// The variables of each arm of `case e of …`, where `e : t`.
    pub(super) fn case_patterns(
        &mut self,
        e: Place,
        t: &Ty,
        arms: &[Arm],
        level: Level,
    ) -> Result<Vec<Bindings>, Stop> {
        let patterns: Vec<&Pattern> = arms.iter().map(|arm| &arm.pattern).collect();
        let (wanted, bindings) = self.alternatives(&patterns, level)?;
        if let Some(&telling) = patterns.iter().find(|pattern| !is_catch_all(pattern)).or(patterns.first()) {
            let demand = Demand::Matched { rule: Rule::Case, pattern: Place::Pattern(telling.clone()) };
            self.need(e.clone(), t, &wanted, demand)?;
        }
        let sure = arms.iter().filter(|arm| arm.guard().0.is_none() && !arm.pattern.is_implicit());
        self.input.matches.push(Match {
            patterns: sure.map(|arm| arm.pattern.clone()).collect(),
            ty: wanted,
            case: Some(e),
        });
        Ok(bindings)
    }

    /// The variables of each arm of a `try`, which matches what was raised.
    pub(super) fn handler_patterns(&mut self, arms: &[Arm], level: Level) -> Result<Vec<Bindings>, Stop> {
        let handler = |Arm { pattern, .. }: &Arm| {
            let (mut bindings, raised) = (Bindings::new(), self.raised());
            let found = self.pattern(pattern, level, &mut bindings)?;
            self.need(Place::Pattern(pattern.clone()), &found, &raised, Demand::Handler).map(|()| bindings)
        };
        arms.iter().map(handler).collect()
    }
}

pub(super) fn is_catch_all(pattern: &Pattern) -> bool {
    matches!(pattern.bare().kind(), PatternKind::Var(_) | PatternKind::Wild)
}

/// Patterns that are no `|` and no `as`, and that between them match just what this one does.
pub(super) fn plain(pattern: &Pattern) -> Vec<&Pattern> {
    let (mut found, mut pending) = (Vec::new(), vec![pattern]);
    while let Some(pattern) = pending.pop() {
        match pattern.bare().kind() {
            PatternKind::Or(p, q, _) => pending.extend([q, p]),
            PatternKind::As(p, q) => pending.push(if is_catch_all(p) { q } else { p }),
            _ => found.push(pattern),
        }
    }
    found
}

/// The type that [`Pattern::bare`] patterns see: without the `rec`s that their `fold`s open.
pub(super) fn as_matched(patterns: &[&Pattern], ty: &Ty) -> Result<Ty, Halt> {
    let mut ty = ty.expanded();
    let mut pattern = patterns.iter().copied().find(|pattern| !is_catch_all(pattern));
    while let Some(kind @ (PatternKind::Fold(inner, _) | PatternKind::Annot(inner, _))) = pattern.map(Pattern::kind) {
        if let PatternKind::Fold(..) = kind {
            ty = unrolled(&ty)?.unwrap_or(ty).expanded();
        }
        pattern = Some(inner);
    }
    Ok(ty)
}

/// Closes the row of each union at which none of the patterns has a catch-all.
fn close_rows(patterns: &[&Pattern], ty: &Ty, written: &Written) -> Result<(), Halt> {
    let patterns: Vec<&Pattern> = patterns.iter().flat_map(|pattern| plain(pattern)).collect();
    let mut constructed = FxHashMap::<&Constructor, Vec<&Pattern>>::default();
    if patterns.iter().any(|pattern| is_catch_all(pattern)) {
        return Ok(());
    }
    let ty = as_matched(&patterns, ty)?;
    let (mut labelled, mut heads, mut tails) = (BTreeMap::<&Name, Vec<&Pattern>>::new(), Vec::new(), Vec::new());
    for pattern in patterns {
        match pattern.bare().kind() {
            PatternKind::Record(labels, fields) => {
                labels.iter().zip(fields).for_each(|(label, field)| labelled.entry(label).or_default().push(field));
            }
            PatternKind::Union(tag, payload, _) => labelled.entry(tag).or_default().push(payload),
            PatternKind::Cons(head, tail) => {
                heads.push(head);
                tails.push(tail);
            }
            PatternKind::Data(constructor, Some(p)) => constructed.entry(constructor).or_default().push(p),
            _ => {}
        }
    }
    let mut below = Vec::new();
    if let Some(row) = ty.as_row() {
        if row.rest.is_var() && row.sort == Sort::Union {
            row.rest.solve(&Ty::closed());
        }
        below.extend(labelled.into_iter().filter_map(|(label, patterns)| Some((patterns, row.field(label)?.clone()))));
    } else if let Some(element) = ty.parts().first().filter(|_| !heads.is_empty()) {
        below.extend([(heads, element.clone()), (tails, ty.clone())]);
    }
    for (constructor, patterns) in constructed {
        below.extend(written.argument(constructor, &ty)?.map(|argument| (patterns, argument)));
    }
    below.iter().try_for_each(|(patterns, ty)| deeper(|| close_rows(patterns, ty, written)))
}
