//! Every way in which a program can end.

use super::{Ending, Reached, Reductions, Run, Stepper};
use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::view::Edge;

#[derive(Default)]
pub(crate) struct Outcomes {
    /// Each with a shortest way to it, if there was a choice of ways.
    pub results: Vec<(Run, Vec<Turn>)>,
    /// Why there may be more.
    pub cut_off: Option<String>,
    /// Whether some path goes round a cycle.
    pub may_loop: bool,
}

/// One step of a path.
pub(crate) struct Turn {
    pub rule: String,
    /// What `:choose` is given, if there were several successors.
    pub choice: Option<usize>,
}

impl Outcomes {
    pub(crate) fn only(run: Run) -> Outcomes {
        match run.ending {
            Ending::Limit(why) => Outcomes { cut_off: Some(why), ..Outcomes::default() },
            Ending::Interrupted => Outcomes { cut_off: Some(Halt::Interrupted.explain()), ..Outcomes::default() },
            _ => Outcomes { results: vec![(run, Vec::new())], ..Outcomes::default() },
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
        let result = |&end: &usize| {
            let path = std::iter::successors(Some(end), |&node| Some(came_from[node])).take_while(|&node| node != 0);
            let turn = |state: &Reached| Turn { rule: state.run.rule().into(), choice: state.choice };
            let mut way: Vec<Turn> = path.map(|node| turn(&graph.terms[node])).collect();
            way.reverse();
            (Run { steps: Some(way.len() as u64), ..graph.terms[end].run.report(None, None) }, way)
        };
        let results = graph.ends.iter().map(result).collect();
        let outcomes =
            Outcomes { results, cut_off: graph.cut_off.clone(), may_loop: has_cycle(graph.terms.len(), &graph.edges) };
        watch::discard(graph);
        outcomes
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
