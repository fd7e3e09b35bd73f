//! Compares the rules that may fit one goal: which premises they have in common, so that each is derived
//! only once, and from where on one of them rules the other out.

use std::rc::Rc;

use crate::base::watch::{self, Halt};
use crate::rules::solve::Store;
use crate::rules::system::{Clause, Relation};
use crate::rules::term::{Op, Signature, Term};

/// Of two comparisons of the same operands, at most one is true.
const OPPOSITES: [[Op; 2]; 8] = [
    [Op::Less, Op::AtLeast],
    [Op::Less, Op::Greater],
    [Op::AtMost, Op::Greater],
    [Op::Equal, Op::Differ],
    [Op::Equal, Op::Less],
    [Op::Equal, Op::Greater],
    [Op::InDomain, Op::NotInDomain],
    [Op::Free, Op::NotFree],
];

/// How an earlier rule stands to a later one.
#[derive(Default)]
struct Overlap {
    /// The steps of each that ask the same.
    shared: Vec<(usize, usize)>,
    /// After how many steps of the earlier the later cannot apply.
    excluded_after: Option<usize>,
}

pub(super) fn compare_rules(signature: &Signature, relations: &mut [Relation]) -> Result<(), Halt> {
    for number in 0..relations.len() {
        for later in 0..relations[number].rules.len() {
            for earlier in 0..later {
                watch::poll()?;
                let rules = [earlier, later].map(|rule| &*relations[number].rules[rule]);
                let Overlap { shared, excluded_after } = overlap(signature, relations, &relations[number], rules)?;
                let rules = &mut relations[number].rules;
                for (rule, step) in shared.into_iter().flat_map(|(one, other)| [(earlier, one), (later, other)]) {
                    Rc::make_mut(&mut rules[rule]).steps[step].is_shared = true;
                }
                let alone_after = &mut Rc::make_mut(&mut rules[earlier]).alone_after;
                *alone_after = excluded_after.unwrap_or(usize::MAX).max(*alone_after);
            }
        }
    }
    Ok(())
}

fn overlap(
    signature: &Signature,
    relations: &[Relation],
    own: &Relation,
    rules: [&Clause; 2],
) -> Result<Overlap, Halt> {
    let apart = Overlap { shared: Vec::new(), excluded_after: Some(0) };
    if own.inputs(&rules[0].conclusion).zip(own.inputs(&rules[1].conclusion)).any(|(a, b)| signature.clashes(a, b)) {
        return Ok(apart);
    }
    let [first, second] = rules.map(|rule| {
        let mut slots = rule.slots();
        let terms = [&rule.conclusion].into_iter().chain(rule.steps.iter().map(|step| &step.term));
        terms.map(|term| signature.instance(term, &mut slots)).collect::<Vec<_>>()
    });
    let (mut store, mut found) = (Store::new(signature), Overlap::default());
    for (one, other) in own.inputs(&first[0]).zip(own.inputs(&second[0])) {
        if !store.unify(one, other)? {
            return Ok(apart);
        }
    }
    let relation = |term: &Term| Some(&relations[signature.relation(term)?]);
    let operands = |term: &Term| match (relation(term), signature.op(term)) {
        (Some(relation), _) => relation.inputs(term).cloned().collect(),
        (_, op) => term.parts()[..term.parts().len() - usize::from(op.is_some_and(Op::has_result))].to_vec(),
    };
    let is_absurd =
        |term: &Term| matches!((signature.op(term), term.parts()), (Some(Op::Differ), [a, b]) if a.is_identical(b));
    for other in &second[1..] {
        found.excluded_after = found.excluded_after.or(is_absurd(&signature.resolved(other)?).then_some(0));
    }
    for (index, one) in first[1..].iter().enumerate() {
        let mut excludes = is_absurd(&signature.resolved(one)?);
        for (place, other) in second[1..].iter().enumerate() {
            let (one, other) = (signature.resolved(one)?, signature.resolved(other)?);
            let ops = signature.op(&one).zip(signature.op(&other));
            if !operands(&one).iter().zip(&operands(&other)).all(|(a, b)| a.is_identical(b)) {
                continue;
            }
            let is_asserted = |term: &Term| term.parts().get(2).is_none_or(|result| result.is(&Term::boolean(true)));
            let is_opposite = |(a, b)| OPPOSITES.contains(&[a, b]) || OPPOSITES.contains(&[b, a]);
            excludes |= ops.is_some_and(is_opposite) && is_asserted(&one) && is_asserted(&other);
            if one.head() == other.head() && one.parts().len() == other.parts().len() {
                found.shared.extend(relation(&one).map(|_| (index, place)));
                // What follows may use the outputs, as far as they agree.
                for (a, b) in one.parts().iter().zip(other.parts()) {
                    let mark = store.mark();
                    if !store.unify(a, b)? {
                        store.undo(&mark);
                        excludes = true;
                    }
                }
            }
        }
        found.excluded_after = found.excluded_after.or(excludes.then_some(index + 1));
    }
    Ok(found)
}
