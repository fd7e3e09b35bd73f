//! `=` and `<>` on closures, in the order of `rules::contraction::equality`.

use rustc_hash::FxHashSet;

use super::closure::{Closure, Env};
use super::machine::Machine;
use crate::base::watch::{self, Halt};
use crate::ml::term::{Binary, Kind, Term};

type Pairs<'a> = Vec<(Closure<'a>, Closure<'a>)>;

impl<'a> Machine<'a> {
    /// What the comparison of two shapes steps to; `None` if they cannot be compared.
    #[inline(never)]
    pub(super) fn compare(
        &mut self,
        op: Binary,
        left: Closure<'a>,
        right: Closure<'a>,
    ) -> Result<Option<Closure<'a>>, Halt> {
        let verdict = |equal: bool| Closure::bool(equal == (op == Binary::Eq));
        let mut parts = Vec::new();
        match self.heads_agree(left, right, &mut parts) {
            Some(true) => {}
            decided => return Ok(decided.map(verdict)),
        }
        if self.memory.is_value(left) && self.memory.is_value(right) {
            return Ok(self.all_equal(parts)?.map(verdict));
        }
        // a :: as = b :: bs ⟶ a = b && as = bs, since the parts may not be evaluated yet.
        let (comparison, connective) = if op == Binary::Eq { &self.templates.equal } else { &self.templates.unequal };
        let mut joined = None;
        for (a, b) in parts {
            let first = self.operation(comparison, a, b);
            joined = Some(joined.map_or(first, |rest| self.operation(connective, first, rest)));
        }
        Ok(joined.or(Some(verdict(true))))
    }

    fn operation(&mut self, template: &'a Term, left: Closure<'a>, right: Closure<'a>) -> Closure<'a> {
        let env = self.memory.extend(Env::EMPTY, left);
        self.close_with(template, env, right)
    }

    fn all_equal(&mut self, mut pending: Pairs<'a>) -> Result<Option<bool>, Halt> {
        // Shared values can be exponentially large, so a pair of them is compared once.
        let mut compared = FxHashSet::default();
        while let Some((left, right)) = pending.pop() {
            watch::poll()?;
            let Some((left, right)) = self.shape(left).zip(self.shape(right)) else { return Ok(None) };
            if left.identity().zip(right.identity()).is_some_and(|pair| !compared.insert(pair)) {
                continue;
            }
            match self.heads_agree(left, right, &mut pending) {
                Some(true) => {}
                decided => return Ok(decided),
            }
        }
        Ok(Some(true))
    }

    /// Compares the outermost forms, and pushes their parts, the leftmost last.
    fn heads_agree(&mut self, left: Closure<'a>, right: Closure<'a>, parts: &mut Pairs<'a>) -> Option<bool> {
        match (left, right) {
            (Closure::True, Closure::True) | (Closure::False, Closure::False) => return Some(true),
            (Closure::True, Closure::False) | (Closure::False, Closure::True) => return Some(false),
            (Closure::Loc(a), Closure::Loc(b)) => return Some(a == b),
            _ if let Some(m) = self.memory.integer(left) => return Some(m == self.memory.integer(right)?),
            _ => {}
        }
        let (these, those) = (self.memory.parts(left), self.memory.parts(right));
        match (self.memory.code(left)?.kind(), self.memory.code(right)?.kind()) {
            (Kind::Nil, Kind::Cons(..)) | (Kind::Cons(..), Kind::Nil) => return Some(false),
            (Kind::Union(a, _), Kind::Union(b, _)) if a != b => return Some(false),
            (Kind::Lit(a), Kind::Lit(b)) if a.is_like(b) => return Some(a.equals(b)),
            (Kind::Data(a, _), Kind::Data(b, _)) if a != b => return a.is_like(b).then_some(false),
            (Kind::Data(..), Kind::Data(..))
            | (Kind::Nil, Kind::Nil)
            | (Kind::Union(..), Kind::Union(..))
            | (Kind::Cons(..), Kind::Cons(..)) => {
                parts.extend(these.into_iter().zip(those).rev());
            }
            (Kind::Record(a, _), Kind::Record(b, _)) if a.same_set(b) => {
                let counterpart = |(label, field)| Some((field, those[b.position(label)?]));
                parts.extend(a.iter().zip(these).rev().filter_map(counterpart));
            }
            _ => return None,
        }
        Some(true)
    }
}
