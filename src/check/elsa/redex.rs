//! The β- and η-redexes of a pure λ-term, contracted without renaming.
//!
//! Binders keep their written names through a substitution, so a nameless term will do for Elsa's
//! named ones, provided that a redex is left alone if those names would capture.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::limit::Undecided;
use crate::base::budget::Budget;
use crate::base::list::List;
use crate::base::name::Name;
use crate::base::watch::{self, Halt};
use crate::doc::Doc;
use crate::ml::syntax::Printer;
use crate::ml::term::{Has, Kind, Term, Walk};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Law {
    /// `(λx. e) u ⟶ e[x := u]`
    Beta,
    /// `λx. e x ⟶ e`, if `x` is not free in `e`
    Eta,
}

/// A subterm, in its place.
pub(super) struct Redex {
    term: Term,
    /// Each term around it, the innermost first, with the child that leads to it.
    context: List<(Term, usize)>,
}

/// Leftmost and outermost first. Unfolded names can make a term too large to go through.
pub(super) fn redexes(law: Law, term: &Term, budget: Budget) -> impl Iterator<Item = Result<Redex, Undecided>> + use<> {
    let mut pending = vec![Redex { term: term.clone(), context: List::default() }];
    let mut visited = 0;
    let mut next = move || {
        while let Some(place) = pending.pop() {
            budget.pulse(visited)?;
            visited += 1;
            if visited > budget.steps.max(Term::HUGE as u64) {
                return Err(budget.into());
            }
            if law == Law::Beta && place.term.is_known_normal() {
                continue;
            }
            let first_child = pending.len();
            for (index, child) in place.term.kind().children().enumerate() {
                pending.push(Redex { term: child.clone(), context: place.context.push((place.term.clone(), index)) });
            }
            pending[first_child..].reverse();
            if law.applies_to(&place.term)? {
                return Ok(Some(place));
            }
        }
        Ok(None)
    };
    std::iter::from_fn(move || next().transpose())
}

impl Law {
    pub(super) fn letter(self) -> &'static str {
        if self == Law::Beta { "β" } else { "η" }
    }

    fn applies_to(self, term: &Term) -> Result<bool, Halt> {
        Ok(match (self, term.kind()) {
            (Law::Beta, Kind::App(function, _)) => matches!(function.kind(), Kind::Lam(..)),
            (Law::Eta, Kind::Lam(_, body)) => match body.kind() {
                Kind::App(e, x) => matches!(x.kind(), Kind::Var(0)) && !dangling(e)?.contains(&0),
                _ => false,
            },
            _ => false,
        })
    }
}

impl Redex {
    /// What takes its place.
    fn contractum(&self) -> Result<Term, Halt> {
        let function = self.term.kind().child(0).unwrap_or(&self.term);
        let inner = function.kind().child(0).unwrap_or(function);
        // The second child is β's argument. η has none, and its variable occurs nowhere.
        let argument = self.term.kind().child(1).cloned().unwrap_or_else(Term::unit);
        inner.instantiate(&[argument])
    }

    /// The whole term after the step.
    pub(super) fn contracted(&self) -> Result<Term, Halt> {
        Ok(self.context.iter().fold(self.contractum()?, |inner, (outer, index)| {
            let mut form = outer.kind().clone();
            form.set_child(*index, inner);
            Term::new(form)
        }))
    }

    pub(super) fn is_whole_term(&self) -> bool {
        self.context.len() == 0
    }

    /// The redex, and what takes its place.
    pub(super) fn show(&self, printer: &mut Printer) -> Result<[Doc; 2], Halt> {
        let innermost_first: Vec<&Name> = self.binders().collect();
        let bound = innermost_first.into_iter().rfold(List::default(), |bound, name| bound.push(name.clone()));
        Ok([&self.term, &self.contractum()?].map(|term| printer.term_under(term, &bound)))
    }

    /// The names that are bound around it, the innermost first.
    fn binders(&self) -> impl Iterator<Item = &Name> {
        self.context.iter().filter_map(|(outer, index)| outer.kind().binder(*index)?.as_name())
    }

    /// For a term whose names are unfolded.
    pub(super) fn is_innermost(&self) -> bool {
        self.term.kind().children().all(Term::is_known_normal)
    }

    /// A name that is free in the argument, and is bound again around a place where the argument goes.
    pub(super) fn captured(&self) -> Result<Option<Name>, Halt> {
        let Kind::App(function, argument) = self.term.kind() else { return Ok(None) };
        let free = self.names_free_in(argument)?;
        let mut pending: Vec<(&Term, u32, Option<&Name>)> =
            function.kind().children().map(|body| (body, 0, None)).collect();
        while let Some((term, depth, captor)) = pending.pop() {
            watch::poll()?;
            match term.kind() {
                _ if term.reach() <= depth => {}
                Kind::Var(index) if *index == depth && captor.is_some() => return Ok(captor.cloned()),
                Kind::Lam(x, body) => {
                    pending.push((body, depth + 1, x.as_name().filter(|x| free.contains(*x)).or(captor)))
                }
                form => pending.extend(form.children().map(|child| (child, depth, captor))),
            }
        }
        Ok(None)
    }

    fn names_free_in(&self, argument: &Term) -> Result<FxHashSet<Name>, Halt> {
        let dangling = dangling(argument)?;
        let bound_outside = (0..argument.reach()).zip(self.binders()).filter(|(index, _)| dangling.contains(index));
        let mut names: FxHashSet<Name> = bound_outside.map(|(_, name)| name.clone()).collect();
        let mut walk = Walk::new(Has::FREE | Has::NAME, [argument]);
        while let Some(term) = walk.next()? {
            match term.kind() {
                Kind::Free(name) => names.insert(name.clone()),
                Kind::Def(def) => names.insert(def.name.clone()),
                _ => continue,
            };
        }
        Ok(names)
    }
}

/// The variables that point out of a term.
fn dangling(term: &Term) -> Result<FxHashSet<u32>, Halt> {
    let found = RefCell::new(FxHashSet::default());
    term.map_vars(0, &|index, _| {
        found.borrow_mut().insert(index);
        Ok(term.clone())
    })?;
    Ok(found.into_inner())
}
