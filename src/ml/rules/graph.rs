//! Full reduction, in which any redex may be contracted.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::contraction::{Blocked, Passing, Reduct, Rule, contract, guarded_case};
use super::{Order, stepper_in_order};
use crate::base::budget::Budget;
use crate::base::deep::deeper;
use crate::base::watch::Halt;
use crate::language::{Reductions, Vertex};
use crate::ml::term::{Alpha, Kind, Store, Term};
use crate::view::Edge;

/// The graph of a term without effects, with the paths of the normal and applicative orders marked.
pub(crate) fn every_reduction(start: &Term, most: usize, budget: Budget) -> Reductions<Term> {
    let mut graph = Reductions::explore(start.clone(), most, budget);
    // After a halt, the paths are marked as far as they were followed.
    let _ = mark_path(&mut graph, Order::Normal, |edge| &mut edge.normal);
    let _ = mark_path(&mut graph, Order::Applicative, |edge| &mut edge.applicative);
    graph
}

fn mark_path(graph: &mut Reductions<Term>, order: Order, mark: fn(&mut Edge) -> &mut bool) -> Result<(), Halt> {
    let (mut stepper, mut from) = (stepper_in_order(order, graph.terms[0].clone())?, 0);
    while stepper.step()? {
        let to = stepper.term()?.as_term().map_or(Ok(None), |term| graph.find(term))?;
        match graph.edges.iter_mut().find(|edge| edge.from == from && Some(edge.to) == to) {
            Some(edge) if !*mark(&mut edge.clone()) => (*mark(edge), from) = (true, edge.to),
            _ => break,
        }
    }
    Ok(())
}

impl Vertex for Term {
    fn each_successor(&self, visit: &mut dyn FnMut(Term) -> Result<bool, Halt>) -> Result<bool, Halt> {
        each_reduct(self, visit)
    }

    fn is_same(&self, other: &Term) -> Result<bool, Halt> {
        Alpha::default().equal(self, other)
    }

    /// It looks at the first few hundred nodes only.
    fn fingerprint(&self) -> u64 {
        let mut hasher = FxHasher::default();
        let mut pending = vec![self];
        for _ in 0..256 {
            let Some(term) = pending.pop() else { break };
            (std::mem::discriminant(term.kind()), term.size(), term.reach()).hash(&mut hasher);
            match term.kind() {
                Kind::Lit(literal) => literal.hash(&mut hasher),
                // Its fields may be in any order.
                Kind::Record(..) => {}
                form => pending.extend(form.children().take(4)),
            }
        }
        hasher.finish()
    }

    fn cost(&self) -> u64 {
        const NODES_PER_STEP: usize = 64;
        (if self.size() < Term::HUGE { 1 + self.size() / NODES_PER_STEP } else { Term::HUGE }) as u64
    }
}

/// Visits what a term becomes at each of its redexes, leftmost and outermost first, for as long as
/// `visit` says to go on. Says whether it always did.
pub(crate) fn each_reduct(term: &Term, visit: &mut dyn FnMut(Term) -> Result<bool, Halt>) -> Result<bool, Halt> {
    if term.is_known_normal() {
        return Ok(true);
    }
    let form = term.kind();
    if !contracted(term)?.map_or(Ok(true), |(_, result)| visit(result))? {
        return Ok(false);
    }
    for (index, child) in form.children().enumerate() {
        let mut in_place = |reduct: Term| {
            let mut form = form.clone();
            form.set_child(index, reduct);
            deeper(|| visit(Term::new(form)))
        };
        if !deeper(|| each_reduct(child, &mut in_place))? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The rule that rewrites a term at its root, if one does, and what it gives.
pub(super) fn contracted(term: &Term) -> Result<Option<(Rule, Term)>, Halt> {
    let (rule, reduct) = match contract(term.kind(), Passing::Name, &Store::default()) {
        Ok(step) => step,
        Err(Blocked::Halt(halt)) => return Err(halt),
        Err(_) => return Ok(None),
    };
    let result = match reduct {
        Reduct::Value(result) | Reduct::Term(result) | Reduct::Rest(result) => Some(result),
        Reduct::Branch(result) => Some(result.clone()),
        Reduct::Bind(binding) => Some(binding.body.instantiate(&binding.values)?),
        Reduct::Guard(binding, subject, others) => {
            Some(guarded_case(subject.clone(), binding.body.instantiate(&binding.values)?, others))
        }
        Reduct::Unroll(body) => Some(body.instantiate(std::slice::from_ref(term))?),
        _ => None,
    };
    Ok(result.map(|result| (rule, result)))
}
