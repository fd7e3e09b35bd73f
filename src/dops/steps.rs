//! Iterates a step relation. Each step is a whole derivation, run without a record.

use std::any::Any;
use std::rc::Rc;

use super::datum::Datum;
use super::derive::{Deriver, Entry, Fault, Goal, Log};
use super::notation::print::Writer;
use super::spec::Spec;
use super::value::Value;
use crate::base::budget::Budget;
use crate::base::watch::Halt;
use crate::derivation::{self, Tree};
use crate::doc::Mark;
use crate::reply::State;
use crate::strategy::{Ending, Expr, Look, Move, Run, Stepper, Style};
use crate::syntax::Printer;
use crate::term::Store;

#[derive(Clone)]
pub(super) struct Steps {
    spec: Rc<Spec>,
    now: Goal,
    /// The step judgments in the derivation of the last step, from its root on.
    last: Rc<[Entry]>,
    /// Present once it is known that no step follows.
    end: Option<Ending>,
    /// The session's, which no spec touches.
    store: Store,
}

/// What follows a configuration.
enum Next {
    Step(Goal, Vec<Entry>),
    End(Ending, Option<Goal>),
}

/// Of more congruence rules than this, only those at each end are named.
const NAMED: usize = 16;

impl Goal {
    /// The configuration that a step with this output leads to.
    pub(super) fn stepped(&self, spec: &Spec, output: &Value) -> Goal {
        match output.parts() {
            [term, input] if spec.judgments[self.judgment].steps_input() => {
                Goal { term: term.clone(), input: input.clone(), ..*self }
            }
            _ => Goal { term: output.clone(), ..self.clone() },
        }
    }
}

impl Steps {
    pub(super) fn new(spec: &Rc<Spec>, start: Goal, store: Store) -> Steps {
        Steps { spec: spec.clone(), now: start, last: Rc::default(), end: None, store }
    }

    fn next(&self) -> Result<Next, Halt> {
        let (spec, now) = (&self.spec, &self.now);
        let finals = &spec.judgments[now.judgment].finals;
        let configuration = Value::pair(now.term.clone(), now.input.clone());
        for last in finals {
            if let Some(result) = spec.evaluator().apply_partial(&last.test, &configuration)? {
                let result = last.result.map_or_else(|| now.question(spec), |ty| Datum::expr(spec, result, ty));
                return Ok(Next::End(Ending::Value(result), None));
            }
        }
        let budget = Budget { steps: Budget::work(), ..Budget::in_force() };
        let mut deriver = Deriver::new(spec, budget, Log { room: usize::MAX, steps_only: true, ..Log::default() });
        Ok(match derivation::run(&mut deriver, now.clone())? {
            Ok(output) => Next::Step(now.stepped(spec, &output), deriver.log.entries),
            Err(Fault::Blocked(..)) if finals.is_empty() => Next::End(Ending::Value(now.question(spec)), None),
            Err(Fault::Blocked(goal, why)) => Next::End(Ending::Stuck(now.question(spec), why), Some(goal)),
            Err(Fault::Stopped(Ending::Limit(_))) => return Err(Halt::Work),
            Err(Fault::Stopped(ending)) => Next::End(ending, None),
        })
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

/// The way down to the last of some terms, or nothing if that has no address to know it by.
fn way(terms: impl Iterator<Item = Value>) -> Vec<usize> {
    terms.map(|term| term.address()).collect::<Option<_>>().unwrap_or_default()
}

impl Stepper for Steps {
    fn advance(&mut self) -> Result<Move, Halt> {
        match self.next()? {
            Next::Step(goal, entries) => {
                (self.now, self.last) = (goal, entries.into());
                Ok(Move::Step)
            }
            Next::End(ending, _) => {
                self.end = Some(ending);
                Ok(Move::End)
            }
        }
    }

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

    fn store(&self) -> &Store {
        &self.store
    }

    fn show(&self, _look: Look, printer: &mut Printer) -> Result<State, Halt> {
        let spec = &*self.spec;
        // A machine has no rule for stepping inside a term, so every mark would cover all of it.
        let has_congruences = spec
            .inferences
            .iter()
            .flat_map(|rule| rule.asked.iter().flatten())
            .any(|&asked| spec.judgments[asked].is_step);
        let is_paper_style = spec.judgments[self.now.judgment].rules.iter().any(|rule| rule.is_papers);
        let (mut redex, mut result) = (Vec::new(), Vec::new());
        if has_congruences || is_paper_style {
            let made = |entry: &Entry| entry.finished.as_ref().map(|(output, _)| entry.goal.stepped(spec, output).term);
            result = way(spine(&self.last).iter().filter_map(made));
            redex = match self.next() {
                Ok(Next::Step(_, entries)) => way(spine(&entries).iter().map(|entry| entry.goal.term.clone())),
                Ok(Next::End(_, blocked)) => way(blocked.map(|goal| goal.term).into_iter()),
                Err(_) => Vec::new(),
            };
        }
        let writer = Writer::new(spec, printer.room).marking(vec![(Mark::Result, &result), (Mark::Redex, &redex)]);
        Ok(State { term: writer.question(self.now.judgment, &self.now.term, &self.now.input), ..State::default() })
    }

    fn derive(&self, _style: Style) -> Result<Box<dyn Tree>, Halt> {
        Ok(derivation::record(Deriver::for_tree(&self.spec), self.now.clone()))
    }

    fn report(&self, stopped: Option<Ending>, _parts: Option<usize>) -> Run {
        let found = || match self.next() {
            Ok(Next::End(ending, _)) => ending,
            Ok(Next::Step(..)) => Ending::Interrupted,
            Err(halt) => halt.into(),
        };
        Run::new(stopped.or_else(|| self.end.clone()).unwrap_or_else(found), 0, self.store.clone())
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
