//! The rules for patterns, `p : τ ⇒ Δ`: `p` matches values of type `τ` and binds the variables `Δ`.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::book::Rule;
use super::checker::Checker;
use super::context::{Bindings, Context};
use super::coverage::Match;
use super::fault::{Demand, Place, Stop};
use super::goal::Goal;
use super::scheme::unrolled;
use super::ty::{Level, Sort, Ty};
use crate::base::deep::deeper;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::ml::term::{Arms, Literal, Pattern, PatternKind};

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
            PatternKind::Lit(Literal::Int(_)) => Ty::int(),
            PatternKind::Lit(Literal::Bool(_)) => Ty::bool(),
            PatternKind::Nil => Ty::list(&Ty::var(level)),
            PatternKind::Record(labels, fields) => {
                let types = fields.iter().map(|field| part(self, field)).collect::<Result<Vec<Ty>, Stop>>()?;
                Ty::row(Sort::Record, labels.iter().cloned().zip(types), Ty::closed())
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
            _ => return Err(at(pattern).has(crate::ml::types::fault::Problem::NoRule)),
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
            let demand = Demand::Pattern { first: Place::Pattern(patterns[first].clone()) };
            self.need(Place::Pattern(pattern.clone()), &found, &ty, demand)?;
        }
        close_rows(patterns, &ty)?;
        Ok((ty, bindings))
    }

    /// The pattern of a λ, a `let` or a `rec`, which is typed as a `case` with one arm.
    pub(super) fn binder(&mut self, pattern: &Pattern, level: Level) -> Result<(Ty, Bindings), Stop> {
        let mut bindings = Bindings::new();
        let ty = self.pattern(pattern, level, &mut bindings)?;
        if pattern.as_name().is_none() {
            close_rows(&[pattern], &ty)?;
            self.input.matches.push(Match { patterns: vec![pattern.clone()], ty: ty.clone(), case: None });
        }
        Ok((ty, bindings))
    }

    /// The arms of `case e of …`, where `e : t`.
    pub(super) fn case_arms(&mut self, context: &Context, e: Place, t: &Ty, arms: &Arms) -> Result<Rc<[Goal]>, Stop> {
        let patterns: Vec<&Pattern> = arms.iter().map(|arm| &arm.pattern).collect();
        let (wanted, bindings) = self.alternatives(&patterns, context.level)?;
        if let Some(&telling) = patterns.iter().find(|pattern| !is_catch_all(pattern)).or(patterns.first()) {
            let demand = Demand::Matched { rule: Rule::Case, pattern: Place::Pattern(telling.clone()) };
            self.need(e.clone(), t, &wanted, demand)?;
        }
        self.input.matches.push(Match { patterns: patterns.into_iter().cloned().collect(), ty: wanted, case: Some(e) });
        Ok(arms.iter().zip(bindings).map(|(arm, bindings)| Goal::new(context.with(bindings), &arm.body)).collect())
    }

    /// The arms of a `try`, which match the `int` that was raised.
    pub(super) fn handlers(&mut self, context: &Context, arms: &Arms) -> Result<Rc<[Goal]>, Stop> {
        let mut goals = Vec::new();
        for arm in arms.iter() {
            let mut bindings = Bindings::new();
            let found = self.pattern(&arm.pattern, context.level, &mut bindings)?;
            self.need(Place::Pattern(arm.pattern.clone()), &found, &Ty::int(), Demand::Handler)?;
            goals.push(Goal::new(context.with(bindings), &arm.body));
        }
        Ok(goals.into())
    }
}

pub(super) fn is_catch_all(pattern: &Pattern) -> bool {
    matches!(pattern.bare().kind(), PatternKind::Var(_) | PatternKind::Wild)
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
fn close_rows(patterns: &[&Pattern], ty: &Ty) -> Result<(), Halt> {
    if patterns.iter().any(|pattern| is_catch_all(pattern)) {
        return Ok(());
    }
    let ty = as_matched(patterns, ty)?;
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
            _ => {}
        }
    }
    let mut below = Vec::new();
    if let Some(row) = ty.as_row() {
        if row.rest.is_var() {
            row.rest.solve(&Ty::closed());
        }
        below.extend(labelled.into_iter().filter_map(|(label, patterns)| Some((patterns, row.field(label)?.clone()))));
    } else if let Some(element) = ty.parts().first().filter(|_| !heads.is_empty()) {
        below.extend([(heads, element.clone()), (tails, ty.clone())]);
    }
    below.iter().try_for_each(|(patterns, ty)| deeper(|| close_rows(patterns, ty)))
}
