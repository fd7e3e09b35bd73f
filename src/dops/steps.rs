//! Iterates a step relation. Each step is a whole derivation, run without a record.

use std::any::Any;
use std::rc::Rc;

use super::datum::Datum;
use super::derive::{Deriver, Entry, Fault, Log};
use super::finished::Finished;
use super::goal::Goal;
use super::machine;
use super::marks::{self, Path};
use super::spec::Spec;
use super::value::Value;
use crate::base::budget::Budget;
use crate::base::watch::Halt;
use crate::derivation::{self, Tree};
use crate::doc::Mark;
use crate::language::{Configuration, Ending, Expr, Look, Move, Run, Stepper, Style};
use crate::ml::syntax::Printer;
use crate::view::State;

#[derive(Clone)]
pub(super) struct Steps {
    spec: Rc<Spec>,
    now: Goal,
    /// The step judgments in the derivation of the last step, from its root on.
    last: Rc<[Entry]>,
    /// Present once it is known that no step follows.
    end: Option<Ending>,
}

/// What follows a configuration.
enum Next {
    Step(Goal, Vec<Entry>),
    End(Ending),
}

/// Of more congruence rules than this, only those at each end are named.
const NAMED: usize = 16;

impl Steps {
    pub(super) fn new(spec: &Rc<Spec>, start: Goal) -> Steps {
        Steps { spec: spec.clone(), now: start, last: Rc::default(), end: None }
    }

    /// The result, if a `final` line gives this configuration one.
    pub(super) fn result(&self) -> Result<Option<Expr>, Halt> {
        let (spec, now) = (&self.spec, &self.now);
        let configuration = Value::pair(now.term.clone(), now.input.clone());
        for last in &spec.judgments[now.judgment].finals {
            if let Some(result) = spec.evaluator().apply_partial(&last.test, &configuration)? {
                return Ok(Some(last.result.map_or_else(|| now.question(spec), |ty| Datum::expr(spec, result, ty))));
            }
        }
        Ok(None)
    }

    fn next(&self) -> Result<Next, Halt> {
        if let Some(result) = self.result()? {
            return Ok(Next::End(Ending::Value(result)));
        }
        let (spec, now) = (&self.spec, &self.now);
        let finals = &spec.judgments[now.judgment].finals;
        let budget = Budget { steps: Budget::work(), ..Budget::in_force() };
        let mut deriver = Deriver::new(spec, budget, Log { room: usize::MAX, steps_only: true, ..Log::default() });
        Ok(match machine::run(&mut deriver, now.clone())? {
            Ok(output) => Next::Step(now.stepped(spec, &output), deriver.log.entries),
            Err(Fault::Blocked(..)) if finals.is_empty() => Next::End(Ending::Value(now.question(spec))),
            Err(Fault::Blocked(goal, why)) => {
                let fault = marks::place(&now.term, &goal.term).map(|path| (Mark::Redex, path));
                Next::End(Ending::Stuck(Datum::question(spec, now, Vec::from_iter(fault)), why))
            }
            Err(Fault::Stopped(Ending::Limit(_))) => return Err(Halt::Work),
            Err(Fault::Stopped(ending)) => Next::End(ending),
        })
    }

    /// What the last step made, and what the next will rewrite.
    fn marks(&self) -> Vec<(Mark, Path)> {
        let spec = &*self.spec;
        // A machine has no step as a premise, so each mark would cover its whole state.
        let mut asked = spec.actions.iter().flat_map(|action| &action.asks);
        if !asked.any(|&(judgment, _)| spec.judgments[judgment].is_step) {
            return Vec::new();
        }
        let next = match self.next() {
            Ok(Next::Step(next, entries)) => redex(&entries, &next),
            _ => None,
        };
        let paths = [(Mark::Result, redex(&self.last, &self.now)), (Mark::Redex, next)];
        paths.into_iter().filter_map(|(mark, path)| Some((mark, path?))).collect()
    }

    fn label(&self, entry: &Entry) -> String {
        entry.goal.label(&self.spec, entry.note.as_deref()).to_string()
    }
}

/// The entries from the root down to the first axiom.
fn spine(entries: &[Entry]) -> &[Entry] {
    let is_axiom =
        |(index, entry): (usize, &Entry)| entry.finished.as_ref().is_some_and(|(_, count)| *count == index + 1);
    &entries[..entries.iter().enumerate().position(is_axiom).map_or(0, |axiom| axiom + 1)]
}

/// The part of its term that the step with these entries rewrote to reach `next`.
fn redex(entries: &[Entry], next: &Goal) -> Option<Path> {
    marks::rewritten(&entries.first()?.goal.term, &next.term, &spine(entries).last()?.goal.term)
}

impl Stepper for Steps {
    fn advance(&mut self) -> Result<Move, Halt> {
        match self.next()? {
            Next::Step(goal, entries) => {
                (self.now, self.last) = (goal, entries.into());
                Ok(Move::Step)
            }
            Next::End(ending) => {
                self.end = Some(ending);
                Ok(Move::End)
            }
        }
    }

    fn fork(&self) -> Box<dyn Stepper> {
        Box::new(self.clone())
    }

    fn weight(&self) -> usize {
        1 + self.last.len()
    }

    fn repeats(&self, earlier: &dyn Stepper) -> Result<bool, Halt> {
        (earlier as &dyn Any).downcast_ref::<Steps>().map_or(Ok(false), |earlier| self.now.repeats(&earlier.now))
    }
}

impl Configuration for Steps {
    fn rule(&self) -> &str {
        spine(&self.last).last().map_or("", |axiom| axiom.goal.label(&self.spec, axiom.note.as_deref()))
    }

    fn congruences(&self) -> Vec<String> {
        let around = spine(&self.last).split_last().map_or(&[][..], |(_, around)| around);
        let labels = |entries: &[Entry]| entries.iter().map(|entry| self.label(entry)).collect::<Vec<_>>();
        match around.len().saturating_sub(NAMED) {
            0 => labels(around),
            _ => [labels(&around[..NAMED / 2]), vec!["…".into()], labels(&around[around.len() - NAMED / 2..])].concat(),
        }
    }

    fn called(&self, name: &str) -> bool {
        self.last.iter().any(|entry| self.label(entry).eq_ignore_ascii_case(name))
    }

    fn term(&self) -> Result<Expr, Halt> {
        Ok(self.now.question(&self.spec))
    }

    fn show(&self, _look: Look, printer: &mut Printer) -> Result<State, Halt> {
        Ok(State { term: Datum::question(&self.spec, &self.now, self.marks()).show(printer), ..State::default() })
    }

    fn derive(&self, _style: Style) -> Result<Box<dyn Tree>, Halt> {
        Ok(match self.result()? {
            Some(result) => derivation::record(Finished { result }, self.now.question(&self.spec)),
            None => derivation::record(Deriver::for_tree(&self.spec), self.now.clone()),
        })
    }

    fn report(&self, stopped: Option<Ending>, _parts: Option<usize>) -> Run {
        let found = || match self.next() {
            Ok(Next::End(ending)) => ending,
            Ok(Next::Step(..)) => Ending::Interrupted,
            Err(halt) => halt.into(),
        };
        Run::pure(stopped.or_else(|| self.end.clone()).unwrap_or_else(found), 0)
    }
}
