//! Shifting and substitution, both from one traversal of a term's dangling variables. With
//! de Bruijn indices nothing can be captured; the printer renames a binder where it would look so.

use super::{Gap, Has, Kind, Term};
use crate::base::source::Span;
use crate::base::watch::{self, Halt};

/// A smaller term is too shallow to fill any stack.
const LARGE: usize = 256;

impl Term {
    /// `e[p := v]`: the body of a binder, with `values` for the pattern's variables, in order.
    pub(crate) fn instantiate(&self, values: &[Term]) -> Result<Term, Halt> {
        let count = values.len() as u32;
        if count == 0 {
            return Ok(self.clone());
        }
        self.map_vars(0, &|index, depth| match index.checked_sub(count) {
            None => values[(count - 1 - index) as usize].shifted(depth),
            Some(outer) => Ok(Term::at(Kind::Var(outer + depth), Span::default())),
        })
    }

    /// The same term under `binders` more binders.
    #[inline]
    pub(crate) fn shifted(&self, binders: u32) -> Result<Term, Halt> {
        if binders == 0 || self.reach() == 0 {
            return Ok(self.clone());
        }
        self.shift_open(binders)
    }

    fn shift_open(&self, binders: u32) -> Result<Term, Halt> {
        self.map_vars(0, &|index, depth| Ok(Term::new(Kind::Var(index + depth + binders))))
    }

    /// Replaces each variable that points out of the term by `f(index, depth)`: its index as seen
    /// from outside, and the count of binders that it stands under. Start with `depth` 0.
    #[inline(always)]
    pub(crate) fn map_vars(&self, depth: u32, f: &impl Fn(u32, u32) -> Result<Term, Halt>) -> Result<Term, Halt> {
        match self.kind() {
            _ if self.reach() <= depth => Ok(self.clone()),
            Kind::Var(index) => f(index - depth, depth),
            _ => self.descend(|| self.map_vars_below(depth, f)),
        }
    }

    #[inline(never)]
    fn map_vars_below(&self, depth: u32, f: &impl Fn(u32, u32) -> Result<Term, Halt>) -> Result<Term, Halt> {
        if cfg!(target_family = "wasm") && self.size() >= LARGE {
            return self.map_vars_in_a_loop(depth, f);
        }
        let span = self.span();
        // The commonest forms are spelled out only so that each is made where its form is known.
        Ok(match self.kind() {
            Kind::App(a, b) => Term::at_inline(Kind::App(a.map_vars(depth, f)?, b.map_vars(depth, f)?), span),
            Kind::Binary(op, a, b) => {
                Term::at_inline(Kind::Binary(*op, a.map_vars(depth, f)?, b.map_vars(depth, f)?), span)
            }
            _ => return self.map_vars_in_any_form(depth, f),
        })
    }

    #[inline(never)]
    fn map_vars_in_any_form(&self, depth: u32, f: &impl Fn(u32, u32) -> Result<Term, Halt>) -> Result<Term, Halt> {
        let kind = self.kind().map(
            #[inline(always)]
            |child, bound| child.map_vars(depth + bound, f),
        )?;
        Ok(Term::at_inline(kind, self.span()))
    }

    /// Recurses only into the smaller children, so that a long numeral or list fits a browser's call stack.
    #[cold]
    fn map_vars_in_a_loop(&self, mut depth: u32, f: &impl Fn(u32, u32) -> Result<Term, Halt>) -> Result<Term, Halt> {
        let (mut term, mut around) = (self, Vec::new());
        while term.size() >= LARGE && term.reach() > depth {
            watch::poll()?;
            let Some((hole, largest)) = term.kind().children().enumerate().max_by_key(|(_, child)| child.size()) else {
                break;
            };
            let (outer, mut places) = (depth, 0..);
            let kind = term.kind().map(|child, bound| match places.next() == Some(hole) {
                true => {
                    depth += bound;
                    Ok(child.clone())
                }
                false => child.map_vars(outer + bound, f),
            })?;
            around.push((kind, hole, term.span()));
            term = largest;
        }
        Ok(around.into_iter().rfold(term.map_vars(depth, f)?, |inner, (mut kind, hole, span)| {
            kind.set_child(hole, inner);
            Term::at(kind, span)
        }))
    }

    /// `E[e]`: the context of a continuation, with a closed term in its hole.
    pub(crate) fn plugged(&self, term: &Term) -> Result<Term, Halt> {
        match self.kind() {
            _ if !self.has(Has::GAP) => Ok(self.clone()),
            Kind::Gap(Gap::Hole) => Ok(term.clone()),
            kind => self.descend(|| Ok(Term::at(kind.map(|child, _| child.plugged(term))?, self.span()))),
        }
    }

    /// The inverse of [`Term::instantiate`]: makes the body of a binder whose variable stands for
    /// each leaf that is `chosen`. Only terms that have `sign` are searched; the term must be closed.
    pub(crate) fn abstracted(&self, sign: Has, chosen: &impl Fn(&Kind) -> bool) -> Result<Term, Halt> {
        fn under(term: &Term, depth: u32, sign: Has, chosen: &impl Fn(&Kind) -> bool) -> Result<Term, Halt> {
            match term.kind() {
                _ if !term.has(sign) => Ok(term.clone()),
                kind if chosen(kind) => Ok(Term::new(Kind::Var(depth))),
                kind => {
                    term.descend(|| kind.map(|child, bound| under(child, depth + bound, sign, chosen)).map(Term::new))
                }
            }
        }
        under(self, 0, sign, chosen)
    }
}
