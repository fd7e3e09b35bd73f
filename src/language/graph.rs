//! The graph of all the paths from a term, with equal terms merged.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Expr, Stepper, successors};
use crate::base::budget::Budget;
use crate::base::bulk::Bulk;
use crate::base::watch::{self, Halt};
use crate::base::words::counted;
use crate::view::Edge;

/// Once a graph is full, successors are made only to find edges back into it. For dearer ones that is given up.
const CHEAP: u64 = 4;

/// A term that has successors.
pub(crate) trait Vertex: Clone + 'static {
    /// Visits them in order, for as long as `visit` says to go on. Says whether it always did.
    fn each_successor(&self, visit: &mut dyn FnMut(Self) -> Result<bool, Halt>) -> Result<bool, Halt>;

    fn is_same(&self, other: &Self) -> Result<bool, Halt>;

    /// Equal for terms that are the same.
    fn fingerprint(&self) -> u64;

    /// How many steps' work it was to make: more than one only for a large term.
    fn cost(&self) -> u64 {
        1
    }
}

pub(crate) struct Reductions<V: Vertex> {
    /// Breadth first from the start, so the first edge into a term ends a shortest path to it.
    pub terms: Bulk<V>,
    pub edges: Vec<Edge>,
    /// Terms with no successor. These and the next are in order.
    pub ends: Vec<usize>,
    /// Terms with a successor that is not in the graph.
    pub unexplored: Vec<usize>,
    pub cut_off: Option<String>,
    by_fingerprint: FxHashMap<u64, SmallVec<[usize; 1]>>,
}

impl<V: Vertex> Reductions<V> {
    /// The graph up to `most` terms and the budget's count of steps.
    pub(crate) fn explore(start: V, most: usize, budget: Budget) -> Reductions<V> {
        let (terms, edges, ends, unexplored, cut_off, by_fingerprint) = Default::default();
        let mut graph = Reductions { terms, edges, ends, unexplored, cut_off, by_fingerprint };
        graph.add(start);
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
        graph
    }

    fn expand(&mut self, from: usize, most: usize, budget: Budget, steps: &mut u64) -> Result<(), String> {
        let (term, first_edge, mut is_end) = (self.terms[from].clone(), self.edges.len(), true);
        let is_whole = term.each_successor(&mut |next| {
            is_end = false;
            budget.pulse(*steps)?;
            if *steps >= budget.steps {
                return Ok(false);
            }
            *steps += next.cost();
            let to = match self.find(&next)? {
                Some(known) => known,
                None if self.terms.len() < most => self.add(next),
                None => {
                    self.unexplored.extend((self.unexplored.last() != Some(&from)).then_some(from));
                    return Ok(next.cost() <= CHEAP);
                }
            };
            if self.edges[first_edge..].iter().all(|edge| edge.to != to) {
                self.edges.push(Edge { from, to, normal: false, applicative: false });
            }
            Ok(true)
        });
        self.ends.extend((is_end && is_whole == Ok(true)).then_some(from));
        match is_whole.map_err(Halt::explain)? {
            false if *steps >= budget.steps => Err(budget.explain()),
            _ => Ok(()),
        }
    }

    fn add(&mut self, term: V) -> usize {
        self.by_fingerprint.entry(term.fingerprint()).or_default().push(self.terms.len());
        self.terms.push(term);
        self.terms.len() - 1
    }

    /// Keeps only the first terms, of which there must be so many. No term can be [found](Reductions::find) afterwards.
    pub(crate) fn cut_to(&mut self, most: usize) {
        self.unexplored.extend(self.edges.iter().filter(|edge| edge.to >= most).map(|edge| edge.from));
        self.edges.retain(|edge| edge.from < most && edge.to < most);
        self.unexplored.retain(|&node| node < most);
        self.unexplored.sort_unstable();
        self.unexplored.dedup();
        self.ends.retain(|&node| node < most);
        watch::discard(self.terms.split_off(most));
    }

    pub(crate) fn find(&self, term: &V) -> Result<Option<usize>, Halt> {
        for &node in self.by_fingerprint.get(&term.fingerprint()).into_iter().flatten() {
            if self.terms[node].is_same(term)? {
                return Ok(Some(node));
            }
        }
        Ok(None)
    }
}

/// A state that a strategy has stepped to, in a language whose terms are its whole states.
#[derive(Clone)]
pub(crate) struct Reached {
    pub run: Rc<dyn Stepper>,
    pub term: Expr,
    /// Which successor it was of the state before, from 1, if that had several.
    pub choice: Option<usize>,
}

impl Reached {
    pub(crate) fn new(run: Box<dyn Stepper>) -> Result<Reached, Halt> {
        Ok(Reached { term: run.term()?, run: run.into(), choice: None })
    }
}

impl Vertex for Reached {
    fn each_successor(&self, visit: &mut dyn FnMut(Reached) -> Result<bool, Halt>) -> Result<bool, Halt> {
        let successors = successors(&*self.run)?;
        let is_fork = successors.len() > 1;
        for (number, next) in (1..).zip(successors) {
            if !visit(Reached { choice: is_fork.then_some(number), ..Reached::new(next)? })? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_same(&self, other: &Reached) -> Result<bool, Halt> {
        self.term.equals(&*other.term)
    }

    fn fingerprint(&self) -> u64 {
        self.term.fingerprint()
    }
}
