//! Replays what a search has found on the common derivation engine.
//!
//! A tree may be infinite, so the first search is short, and a longer one is made when the replay
//! comes to its end.

use std::rc::Rc;

use super::explain::Sentence;
use super::query::Query;
use super::solve::{Attempt, Derived, Stop};
use super::text::{Unknowns, Writing};
use crate::base::budget::Budget;
use crate::base::watch::Halt;
use crate::derivation::{self, Action, Judgments, Rules, Seen, Tree};
use crate::doc::{Doc, Role};
use crate::language::Ending;
use crate::ml::syntax::Printer;

/// How many goals the first search may begin.
pub(super) const FIRST_SEARCH: u64 = 20_000;

struct Replay {
    query: Query,
    goals: u64,
    attempt: Attempt,
    /// The nodes that have been asked for, each with its parent and which premise of that it is.
    nodes: Vec<(Rc<Derived>, usize, usize)>,
    unknowns: Unknowns,
}

pub(super) fn of(query: Query) -> Result<Box<dyn Tree>, Halt> {
    let attempt = search(&query, FIRST_SEARCH)?;
    let nodes = vec![(attempt.trees[0].clone(), 0, 0)];
    Ok(derivation::record(Replay { query, goals: FIRST_SEARCH, attempt, nodes, unknowns: Unknowns::default() }, 0))
}

fn search(query: &Query, goals: u64) -> Result<Attempt, Halt> {
    let attempt = query.system.recorded(&query.question, &query.given, Budget { steps: goals, ..Budget::in_force() });
    match attempt.stop {
        Some(Stop::Halt(halt)) => Err(halt),
        _ if attempt.trees.is_empty() => Err(Halt::Work),
        _ => Ok(attempt),
    }
}

impl Replay {
    fn next(&mut self, node: usize, index: usize) -> Result<Action<Replay>, Halt> {
        loop {
            let derived = &self.nodes[node].0;
            if let Some(premise) = derived.premises.get(index) {
                self.nodes.push((premise.clone(), node, index));
                return Ok(Action::Ask(self.nodes.len() - 1, (node, index + 1)));
            }
            match self.attempt.stop {
                _ if derived.is_finished => return Ok(Action::Finish(())),
                None => return Ok(Action::Block(())),
                Some(_) if self.goals >= Budget::work() => return Err(Halt::Work),
                Some(_) => self.search_further()?,
            }
        }
    }

    /// The new search may have changed its mind about a rule whose premises were not yet derived.
    fn search_further(&mut self) -> Result<(), Halt> {
        let goals = self.goals.saturating_mul(4).min(Budget::work());
        (self.attempt, self.goals) = (search(&self.query, goals)?, goals);
        self.nodes[0].0 = self.attempt.trees[0].clone();
        for node in 1..self.nodes.len() {
            let (_, parent, index) = self.nodes[node];
            if let Some(derived) = self.nodes[parent].0.premises.get(index) {
                self.nodes[node].0 = derived.clone();
            }
        }
        Ok(())
    }

    fn writing(&self, printer: &Printer) -> Writing<'_> {
        Writing::new(&self.query.system, &self.unknowns, printer.room).filling(printer.fills_unknowns)
    }
}

impl Rules for Replay {
    type Goal = usize;
    type Output = ();
    type Resume = (usize, usize);
    type Fault = ();

    fn start(&mut self, node: &usize) -> Result<Action<Replay>, Halt> {
        self.next(*node, 0)
    }

    fn resume(&mut self, (node, index): (usize, usize), (): ()) -> Result<Action<Replay>, Halt> {
        self.next(node, index)
    }
}

impl Judgments for Replay {
    fn rule(&self, node: &Seen<'_, Replay>) -> String {
        self.nodes[*node.goal].0.rule_name().into()
    }

    fn judgment(&self, node: &usize, output: Option<&()>, printer: &mut Printer) -> Doc {
        let (system, derived) = (&self.query.system, &self.nodes[*node].0);
        self.writing(printer).term(&match output {
            Some(()) => derived.goal.clone(),
            None if derived.is_finished => system.hiding(&derived.goal, |_| true),
            None => system.with_open_outputs(&derived.goal),
        })
    }

    fn output(&self, node: &usize, (): &(), printer: &mut Printer) -> Doc {
        self.writing(printer).terms(self.query.system.outputs(&self.nodes[*node].0.goal))
    }

    fn explain(&self, (): &(), printer: &mut Printer) -> Doc {
        let mut sentence = Sentence::new(&self.query.system, &self.unknowns);
        match self.attempt.doubt.as_ref().map(|doubt| sentence.undecided(doubt)) {
            Some(Ending::Cycle(why)) => why.show(printer),
            Some(Ending::Limit(why)) => Doc::prose(Role::Plain, &why),
            _ => sentence.refuted(self.attempt.failure.as_ref()).show(printer),
        }
    }
}
