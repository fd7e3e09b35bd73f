//! Keeps the cases whose derivations did something new, and varies them, as a fuzzer does. That reaches
//! what chance alone seldom does, such as a loop that turns twice and ends.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chance::Chance;
use super::places::replaced_at;
use super::trial::Trial;
use crate::rules::system::Clause;
use crate::rules::term::{Op, Term};

/// A larger case is not kept.
const MOST_NODES: usize = 40;
const LARGEST_GRAFT: usize = 5;

/// Two rules that were used one after the other, and how often, roughly.
type Feature = (*const Clause, *const Clause, u32);

#[derive(Default)]
pub(super) struct Breeder {
    /// Each with its count of nodes.
    kept: Vec<(Term, usize)>,
    /// The smallest case that has each feature, and how many cases have had it.
    features: FxHashMap<Feature, (usize, u64)>,
    /// The features in the order in which they were met, which a seed repeats.
    order: Vec<Feature>,
}

impl Breeder {
    /// Call it when the case has been tried, and has met the premises.
    pub(super) fn consider(&mut self, trial: &Trial, case: &[Term]) {
        let mut counts = FxHashMap::<_, u32>::default();
        let pairs = || trial.last_used.windows(2).map(|pair| (Rc::as_ptr(&pair[0]), Rc::as_ptr(&pair[1])));
        pairs().for_each(|pair| *counts.entry(pair).or_default() += 1);
        let (nodes, index, mut is_kept, mut seen) =
            (trial.weight(case).0, self.kept.len(), false, FxHashSet::default());
        for pair in pairs().filter(|&pair| nodes <= MOST_NODES && seen.insert(pair)) {
            let feature = (pair.0, pair.1, counts[&pair].min(3));
            let (holder, count) = self.features.entry(feature).or_insert_with(|| {
                self.order.push(feature);
                (index, 0)
            });
            *count += 1;
            if *holder == index || nodes < self.kept[*holder].1 {
                (*holder, is_kept) = (index, true);
            }
        }
        self.kept.extend(is_kept.then(|| (trial.system.signature.apply(Op::Tuple, case.iter().cloned()), nodes)));
    }

    /// A kept case, most likely one with a rare feature, with a part or two changed.
    pub(super) fn offspring(&mut self, trial: &Trial, chance: &mut Chance) -> Option<Vec<Term>> {
        let features = (0..4).filter_map(|_| chance.pick(&self.order)).map(|feature| self.features[feature]);
        let (parent, _) = features.min_by_key(|&(_, count)| count)?;
        let mut case = self.kept[parent].0.clone();
        for _ in 0..1 + usize::from(chance.percent(40)) {
            case = self.varied(trial, &case, chance)?;
        }
        trial.could_be_typed(&case).then(|| case.parts().to_vec())
    }

    fn varied(&self, trial: &Trial, case: &Term, chance: &mut Chance) -> Option<Term> {
        let (signature, places) = (&trial.system.signature, trial.places(case));
        let (_, class, path) = chance.pick(&places)?;
        let mut names: Vec<Term> = places.iter().filter_map(|(part, ..)| part.symbol().map(Term::Name)).collect();
        let graft = if chance.percent(60) {
            trial.stock.random(*class, 1 + chance.below(LARGEST_GRAFT), &mut names, chance)?
        } else {
            let mut parts = if chance.percent(50) { trial.places(&chance.pick(&self.kept)?.0) } else { places.clone() };
            parts.retain(|(part, ..)| signature.belongs(part, *class) == Some(true));
            chance.pick(&parts)?.0.clone()
        };
        Some(replaced_at(signature, case, path, &graft))
    }
}
