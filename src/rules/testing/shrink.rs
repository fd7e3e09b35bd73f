//! Makes a counterexample smaller, for as long as it stays one.

use super::places::{replaced_at, replaced_everywhere};
use super::stock::TOO_LARGE;
use super::trial::{Trial, Verdict};
use crate::base::watch::Halt;
use crate::rules::solve::Slots;
use crate::rules::term::{Op, Term};

pub(super) struct Found {
    /// The values of the roots, as a tuple.
    case: Term,
    pub values: Slots,
    /// Its count of nodes, and then how far its leaves are from the simplest.
    pub weight: (usize, usize),
}

/// How many smaller cases are tried in all.
const MOST_TRIED: usize = 4000;
/// A part is replaced by the first terms of the grammar up to this size, and by its own parts.
const SMALL: usize = 4;
const SMALL_ONES: usize = 24;

impl Trial<'_> {
    pub(super) fn found(&self, case: &[Term], values: Slots) -> Found {
        Found { case: self.system.signature.apply(Op::Tuple, case.iter().cloned()), values, weight: self.weight(case) }
    }

    /// After a halt, `found` is the smallest so far.
    pub(super) fn shrink(&mut self, found: &mut Found) -> Result<(), Halt> {
        let mut left = MOST_TRIED;
        'smaller: loop {
            for (weight, case) in self.smaller(found).into_iter().take(left) {
                left -= 1;
                if let Verdict::Fails(values) = self.of(case.parts())? {
                    *found = Found { case, values, weight };
                    continue 'smaller;
                }
            }
            return Ok(());
        }
    }

    /// The lightest first.
    fn smaller(&self, found: &Found) -> Vec<((usize, usize), Term)> {
        let (signature, case, mut cases) = (&self.system.signature, &found.case, Vec::new());
        let places = self.places(case);
        for (index, (part, class, path)) in places.iter().enumerate() {
            let inner =
                places[index + 1..].iter().filter(|(.., other)| other.starts_with(path)).map(|(term, ..)| term.clone());
            let small = (1..=SMALL).flat_map(|size| self.stock.of_size(*class, size).to_vec()).take(SMALL_ONES);
            let leaves = part.head().map_or(&[][..], |con| self.stock.leaves(con)).iter().cloned();
            // What the premises made of the case, such as its next step, may fail too.
            let outputs = found.values.iter().filter(|value| path.len() == 1 && value.is_ground()).cloned();
            let is_repeated = places[index + 1..].iter().any(|(other, ..)| other.is_identical(part));
            let fits = |new: &Term| {
                signature.belongs(new, *class) == Some(true) || signature.has_hole(new) && signature.has_hole(part)
            };
            for new in inner.chain(small).chain(leaves).chain(outputs).filter(fits) {
                cases.push(replaced_at(signature, case, path, &new));
                cases.extend(is_repeated.then(|| replaced_everywhere(signature, case, part, &new)));
            }
        }
        let mut cases: Vec<_> = cases
            .into_iter()
            .map(|case| (self.weight(case.parts()), case))
            .filter(|(weight, _)| *weight < found.weight)
            .collect();
        cases.retain(|(_, case)| self.could_be_typed(case));
        cases.sort_by_key(|(weight, _)| *weight);
        cases.dedup_by(|(_, one), (_, other)| one.is_identical(other));
        cases
    }

    /// The tuple counts as a node.
    pub(super) fn weight(&self, case: &[Term]) -> (usize, usize) {
        let (mut weight, mut pending) = ((1, 0), Vec::from_iter(case));
        while let Some(term) = pending.pop().filter(|_| weight.0 < TOO_LARGE) {
            weight = (weight.0 + 1, weight.1 + self.stock.rank(term));
            pending.extend(term.parts());
        }
        weight
    }
}
