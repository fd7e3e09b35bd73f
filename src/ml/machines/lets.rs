//! The fast path for a plain `eager` or `lazy` run of a long chain of `let`s.
//!
//! By the rules each `let` substitutes into all the rest, so the chain costs the square of its length.
//! Here the values wait in a list, and each bound term gets them once, when its turn comes.

use crate::base::budget::Budget;
use crate::language::{Ending, Run};
use crate::ml::rules::{Matched, Order, matched};
use crate::ml::term::{Has, Kind, Store, Term};

/// A shorter chain costs little by the rules.
const LONG: usize = 100;

/// `run` is a plain run by the rules, which gives its result's parts if `is_last`. `None` if the
/// chain is short, or the run ends badly, which is for the rules to explain.
pub(in crate::ml) fn run(
    order: Order,
    mut term: &Term,
    store: &Store,
    budget: Budget,
    run: impl Fn(Term, Store, Budget, bool) -> Run,
) -> Option<Run> {
    std::iter::successors(Some(term), |term| body_of(term))
        .nth(LONG)
        .filter(|_| matches!(order, Order::Eager | Order::Lazy))?;
    let (mut values, mut store, mut steps, mut calls) = (Vec::new(), store.clone(), 0, 0);
    let left = |steps: u64| Some(Budget { steps: budget.steps.checked_sub(steps)?, ..budget });
    // A jump out of a bound term needs its context.
    while let Kind::Let(pattern, bound, body) = term.kind()
        && !term.has(Has::CONTINUATION)
        && !bound.has(Has::CONTROL)
    {
        let mut bound = bound.instantiate(&values).ok()?;
        if order == Order::Eager && !bound.is_value() {
            let done = run(bound, store, left(steps)?, false);
            let Ending::Value(value) = done.ending else { return None };
            (bound, store, steps, calls) =
                (value.as_term()?.clone(), done.store, steps + done.steps?, calls + done.calls);
        }
        let Ok(Matched::Yes(parts)) = matched(pattern, &bound, order.passing(), &store) else { return None };
        values.extend(parts);
        (term, steps) = (body, steps + 1);
    }
    let last = run(term.instantiate(&values).ok()?, store, left(steps)?, true);
    let has_ended = !matches!(last.ending, Ending::Limit(_) | Ending::Cycle(_) | Ending::Stuck(..));
    has_ended.then(|| Run { steps: last.steps.map(|more| steps + more), calls: calls + last.calls, ..last })
}

fn body_of(term: &Term) -> Option<&Term> {
    if let Kind::Let(_, _, body) = term.kind() { Some(body) } else { None }
}
