//! Full reduction, in which any redex may be contracted, and the graph of all its paths.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use crate::base::budget::Budget;
use crate::base::deep::deeper;
use crate::base::watch::Halt;
use crate::base::words::counted;
use crate::ml::rules::contraction::{Blocked, Passing, Reduct, contract};
use crate::ml::rules::{Order, stepper_in_order};
use crate::ml::term::{Alpha, Kind, Term};
use crate::view::Edge;

#[derive(Default)]
pub(crate) struct Reductions {
    /// Breadth first from the start.
    pub terms: Vec<Term>,
    pub edges: Vec<Edge>,
    pub normal_form: Option<usize>,
    /// Terms with a successor that is not in the graph.
    pub unexplored: Vec<usize>,
    pub cut_off: Option<String>,
    by_fingerprint: FxHashMap<u64, Vec<usize>>,
}

impl Reductions {
    /// The graph of a term without effects, up to `most` terms and the budget's count of steps.
    pub(crate) fn explore(start: &Term, most: usize, budget: Budget) -> Reductions {
        let mut graph = Reductions::default();
        graph.add(start.clone());
        let (mut next, mut steps) = (0, 0);
        while next < graph.terms.len() {
            if let Err(why) = graph.expand(next, most, budget, &mut steps) {
                graph.unexplored.retain(|&node| node < next);
                graph.unexplored.extend(next..graph.terms.len());
                graph.cut_off = Some(why);
                break;
            }
            next += 1;
        }
        if !graph.unexplored.is_empty() && graph.cut_off.is_none() {
            let terms = counted(most as u64, "term");
            graph.cut_off = Some(format!("the graph is cut off at {terms}; to see more, raise `:set show`"));
        }
        // After a halt, the paths are marked as far as they were followed.
        let _ = graph.mark_path(Order::Normal, |edge| &mut edge.normal);
        let _ = graph.mark_path(Order::Applicative, |edge| &mut edge.applicative);
        graph
    }

    fn expand(&mut self, from: usize, most: usize, budget: Budget, steps: &mut u64) -> Result<(), String> {
        let (term, first_edge, mut is_normal) = (self.terms[from].clone(), self.edges.len(), true);
        let is_whole = each_reduct(&term, &mut |reduct| {
            is_normal = false;
            if *steps >= budget.steps {
                return Ok(false);
            }
            // A step in a very large term takes as long as many.
            *steps += if reduct.size() < Term::HUGE { 1 } else { Term::HUGE as u64 };
            let to = match self.find(&reduct)? {
                Some(known) => known,
                None if self.terms.len() < most => self.add(reduct),
                None => {
                    self.unexplored.extend((self.unexplored.last() != Some(&from)).then_some(from));
                    return Ok(reduct.size() < Term::HUGE);
                }
            };
            if self.edges[first_edge..].iter().all(|edge| edge.to != to) {
                self.edges.push(Edge { from, to, normal: false, applicative: false });
            }
            Ok(true)
        });
        self.normal_form = self.normal_form.or((is_normal && is_whole == Ok(true)).then_some(from));
        match is_whole.map_err(Halt::explain)? {
            false if *steps >= budget.steps => Err(budget.explain()),
            _ => Ok(()),
        }
    }

    fn add(&mut self, term: Term) -> usize {
        self.by_fingerprint.entry(fingerprint(&term)).or_default().push(self.terms.len());
        self.terms.push(term);
        self.terms.len() - 1
    }

    fn find(&self, term: &Term) -> Result<Option<usize>, Halt> {
        for &node in self.by_fingerprint.get(&fingerprint(term)).into_iter().flatten() {
            if Alpha::default().equal(&self.terms[node], term)? {
                return Ok(Some(node));
            }
        }
        Ok(None)
    }

    fn mark_path(&mut self, order: Order, mark: fn(&mut Edge) -> &mut bool) -> Result<(), Halt> {
        let (mut stepper, mut from) = (stepper_in_order(order, self.terms[0].clone())?, 0);
        while stepper.step()? {
            let to = stepper.term()?.as_term().map_or(Ok(None), |term| self.find(term))?;
            match self.edges.iter_mut().find(|edge| edge.from == from && Some(edge.to) == to) {
                Some(edge) if !*mark(&mut edge.clone()) => (*mark(edge), from) = (true, edge.to),
                _ => break,
            }
        }
        Ok(())
    }
}

/// Visits what a term becomes at each of its redexes, leftmost and outermost first, for as long as
/// `visit` says to go on. Says whether it always did.
pub(crate) fn each_reduct(term: &Term, visit: &mut dyn FnMut(Term) -> Result<bool, Halt>) -> Result<bool, Halt> {
    if term.is_inert() {
        return Ok(true);
    }
    let form = term.kind();
    let contracted = match contract(form, Passing::Name) {
        Ok((_, Reduct::Value(result) | Reduct::Term(result))) => Some(result),
        Ok((_, Reduct::Branch(result))) => Some(result.clone()),
        Ok((_, Reduct::Bind(binding))) => Some(binding.body.instantiate(&binding.values)?),
        Ok((_, Reduct::Unroll(body))) => Some(body.instantiate(std::slice::from_ref(term))?),
        Err(Blocked::Halt(halt)) => return Err(halt),
        Ok(_) | Err(_) => None,
    };
    if !contracted.map_or(Ok(true), &mut *visit)? {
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

/// Equal for α-equal terms. It looks at the first few hundred nodes only.
fn fingerprint(term: &Term) -> u64 {
    let mut hasher = FxHasher::default();
    let mut pending = vec![term];
    for _ in 0..256 {
        let Some(term) = pending.pop() else { break };
        (std::mem::discriminant(term.kind()), term.size(), term.reach()).hash(&mut hasher);
        match term.kind() {
            Kind::Int(number) => number.hash(&mut hasher),
            // Its fields may be in any order.
            Kind::Record(..) => {}
            form => pending.extend(form.children().take(4)),
        }
    }
    hasher.finish()
}
