//! Every way in which a program can end.

use super::{Ending, Reached, Reductions, Run, Stepper};
use crate::base::budget::Budget;
use crate::base::bulk::Bulk;
use crate::base::watch::{self, Halt};
use crate::view::Edge;

#[derive(Default)]
pub(crate) struct Outcomes {
    /// Each with the state in `paths` at which it ends; or with 0, if there was no choice of ways.
    pub results: Bulk<(Run, usize)>,
    pub paths: Paths,
    /// Why there may be more.
    pub cut_off: Option<String>,
    /// Whether some path goes round a cycle.
    pub may_loop: bool,
}

/// A shortest way to each state. Only those that are shown are spelt out, since all of them may take quadratic room.
#[derive(Default)]
pub(crate) struct Paths {
    states: Bulk<Reached>,
    came_from: Vec<usize>,
}

impl Paths {
    pub(crate) fn to(&self, mut state: usize) -> Vec<Turn<'_>> {
        let mut way = Vec::new();
        while state != 0 {
            let Reached { run, choice, .. } = &self.states[state];
            way.push(Turn { rule: run.rule(), choice: *choice });
            state = self.came_from[state];
        }
        way.reverse();
        way
    }
}

/// One step of a path.
pub(crate) struct Turn<'a> {
    pub rule: &'a str,
    /// What `:choose` is given, if there were several successors.
    pub choice: Option<usize>,
}

impl Outcomes {
    pub(crate) fn only(run: Run) -> Outcomes {
        match run.ending {
            Ending::Limit(why) => Outcomes { cut_off: Some(why), ..Outcomes::default() },
            Ending::Interrupted => Outcomes { cut_off: Some(Halt::Interrupted.explain()), ..Outcomes::default() },
            _ => Outcomes { results: Bulk::from_iter([(run, 0)]), ..Outcomes::default() },
        }
    }

    pub(crate) fn of_every_path(start: Box<dyn Stepper>, budget: Budget) -> Outcomes {
        let graph = match Reached::new(start) {
            Ok(start) => Reductions::explore(start, usize::MAX, budget),
            Err(halt) => return Outcomes { cut_off: Some(halt.explain()), ..Outcomes::default() },
        };
        let _reporting = watch::reporting();
        let mut came_from = vec![0; graph.terms.len()];
        graph.edges.iter().rev().for_each(|edge| came_from[edge.to] = edge.from);
        let mut steps = vec![0; came_from.len()];
        (1..steps.len()).for_each(|state| steps[state] = steps[came_from[state]] + 1);
        let result = |&end: &usize| (Run { steps: Some(steps[end]), ..graph.terms[end].run.report(None, None) }, end);
        Outcomes {
            results: graph.ends.iter().map(result).collect(),
            may_loop: has_cycle(graph.terms.len(), &graph.edges),
            cut_off: graph.cut_off,
            paths: Paths { states: graph.terms, came_from },
        }
    }
}

/// Takes away terms that nothing leads to, until only cycles and what they lead to are left. The
/// edges are in the order of their sources.
fn has_cycle(terms: usize, edges: &[Edge]) -> bool {
    let mut entering = vec![0_usize; terms];
    edges.iter().for_each(|edge| entering[edge.to] += 1);
    let mut free: Vec<usize> = (0..terms).filter(|&node| entering[node] == 0).collect();
    while let Some(node) = free.pop() {
        for edge in edges[edges.partition_point(|edge| edge.from < node)..].iter().take_while(|edge| edge.from == node)
        {
            entering[edge.to] -= 1;
            free.extend((entering[edge.to] == 0).then_some(edge.to));
        }
    }
    entering.iter().any(|&count| count > 0)
}
