//! Finds the premises that two rules for one goal have in common, so that each is derived only once.

use std::rc::Rc;

use crate::base::watch::Halt;
use crate::rules::solve::Store;
use crate::rules::system::{Clause, Relation};
use crate::rules::term::{Signature, Term};

pub(super) fn mark_shared(signature: &Signature, relations: &mut [Relation]) -> Result<(), Halt> {
    for number in 0..relations.len() {
        let (rules, mut shared) = (&relations[number].rules, Vec::new());
        for (later, second) in rules.iter().enumerate() {
            for (earlier, first) in rules[..later].iter().enumerate() {
                let pairs = common_premises(signature, relations, number, [first, second])?;
                shared.extend(pairs.into_iter().flat_map(|(one, other)| [(earlier, one), (later, other)]));
            }
        }
        for (rule, step) in shared {
            Rc::make_mut(&mut relations[number].rules[rule]).steps[step].is_shared = true;
        }
    }
    Ok(())
}

/// The steps of each rule that ask the same, whenever both rules fit a goal's inputs.
fn common_premises(
    signature: &Signature,
    relations: &[Relation],
    own: usize,
    rules: [&Rc<Clause>; 2],
) -> Result<Vec<(usize, usize)>, Halt> {
    let relation = |term: &Term| Some(&relations[signature.relation(term.head()?)?]);
    let inputs = |rule: &Clause| relations[own].inputs(&rule.conclusion).cloned().collect::<Vec<_>>();
    let differ = |(one, other): (&Term, &Term)| signature.clashes(one, other);
    let has_premise = |rule: &&Rc<Clause>| rule.steps.iter().any(|step| relation(&step.term).is_some());
    if !rules.iter().all(has_premise) || inputs(rules[0]).iter().zip(&inputs(rules[1])).any(differ) {
        return Ok(Vec::new());
    }
    let [first, second] = rules.map(|rule| {
        let mut slots = rule.slots();
        let terms = [&rule.conclusion].into_iter().chain(rule.steps.iter().map(|step| &step.term));
        terms.map(|term| signature.instance(term, &mut slots)).collect::<Vec<_>>()
    });
    let (mut store, mut pairs) = (Store::new(signature), Vec::new());
    for (one, other) in relations[own].inputs(&first[0]).zip(relations[own].inputs(&second[0])) {
        if !store.unify(one, other)? {
            return Ok(pairs);
        }
    }
    for (index, one) in first[1..].iter().enumerate() {
        for (place, other) in second[1..].iter().enumerate().filter(|(_, other)| other.head() == one.head()) {
            let (one, other) = (signature.resolved(one)?, signature.resolved(other)?);
            let operands = |term: &Term| match relation(term) {
                Some(relation) => relation.inputs(term).cloned().collect(),
                None => term.parts().split_last().map_or(Vec::new(), |(_, operands)| operands.to_vec()),
            };
            if operands(&one).iter().zip(&operands(&other)).all(|(a, b)| a.is_identical(b)) {
                pairs.extend(relation(&one).map(|_| (index, place)));
                // What follows may use the outputs, as far as they agree.
                for (a, b) in one.parts().iter().zip(other.parts()) {
                    let mark = store.mark();
                    if !store.unify(a, b)? {
                        store.undo(&mark);
                    }
                }
            }
        }
    }
    Ok(pairs)
}
