//! The answers to the shared premises that failed rules have asked, for the rules after them. It is a stack:
//! a goal that ends forgets its own.

use crate::rules::term::Term;

#[derive(Default)]
pub(super) struct Memo {
    premises: Vec<Premise>,
    /// The inputs of each, and then its outputs.
    terms: Vec<Term>,
}

struct Premise {
    relation: usize,
    /// The place of its first term.
    start: usize,
    is_refuted: bool,
}

impl Memo {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.premises.len()
    }

    /// A premise that is refuted has `None` for its outputs.
    #[inline]
    pub(super) fn keep(&mut self, relation: usize, inputs: impl Iterator<Item = Term>, outputs: Option<&[Term]>) {
        self.premises.push(Premise { relation, start: self.terms.len(), is_refuted: outputs.is_none() });
        inputs.for_each(|input| self.terms.push(input));
        outputs.unwrap_or_default().iter().for_each(|output| self.terms.push(output.clone()));
    }

    /// Forgets all but the first `count`.
    #[inline(always)]
    pub(super) fn truncate(&mut self, count: usize) {
        if let Some(first) = self.premises.get(count) {
            self.terms.truncate(first.start);
            self.premises.truncate(count);
        }
    }

    /// The outputs that were kept for this premise, if it is among those from `from` on.
    #[inline]
    pub(super) fn find(&self, from: usize, relation: usize, inputs: &[Term]) -> Option<Option<&[Term]>> {
        let is_same = |kept: &Premise| {
            kept.relation == relation
                && inputs.iter().zip(&self.terms[kept.start..]).all(|(a, b)| a.is(b) || a.is_identical(b))
        };
        let index = (from..self.len()).find(|&index| is_same(&self.premises[index]))?;
        let (kept, end) =
            (&self.premises[index], self.premises.get(index + 1).map_or(self.terms.len(), |next| next.start));
        Some((!kept.is_refuted).then(|| &self.terms[kept.start + inputs.len()..end]))
    }
}
