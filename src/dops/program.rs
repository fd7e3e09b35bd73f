//! What a line of input does under a spec.

use std::rc::Rc;

use super::datum::Datum;
use super::derive::{Deriver, Entry, Fault, Log};
use super::goal::{Claim, Goal};
use super::machine;
use super::spec::Spec;
use super::steps::Steps;
use super::value::Value;
use crate::base::budget::Budget;
use crate::base::watch::Halt;
use crate::derivation::{self, Tree};
use crate::language::{CallEvent, Caller, Configuration, Ending, Expr, Program, Run, Runner, Style, Watched};

/// A term and an input, to be derived or stepped.
#[derive(Clone)]
pub(super) struct Start {
    pub spec: Rc<Spec>,
    pub goal: Goal,
    /// The output, if the judgment was typed in whole.
    pub stated: Option<Value>,
    pub warnings: Vec<String>,
}

impl Start {
    pub(super) fn new(spec: &Rc<Spec>, goal: Goal) -> Start {
        Start { spec: spec.clone(), goal, stated: None, warnings: Vec::new() }
    }

    /// Whether it is a run of steps. A step that is stated whole is only that step.
    fn is_step(&self) -> bool {
        self.spec.judgments[self.goal.judgment].is_step && self.stated.is_none()
    }

    fn holding_to_claim(&self, mut deriver: Deriver) -> Deriver {
        deriver.stated = self.stated.clone().map(|output| Claim { goal: self.goal.clone(), output });
        deriver
    }

    /// Derives the goal without a record, but for a log of the first `most` goals.
    fn derived(&self, budget: Budget, most: usize) -> (Run, Vec<Entry>) {
        let spec = &self.spec;
        let mut deriver = self.holding_to_claim(Deriver::new(spec, budget, Log { room: most, ..Log::default() }));
        let ending = match machine::run(&mut deriver, self.goal.clone()) {
            Ok(Ok(output)) => Ending::Value(self.goal.answer(spec, &output)),
            Ok(Err(Fault::Blocked(goal, why))) => {
                Ending::Stuck(Datum::expr(spec, goal.term, spec.judgments[goal.judgment].sort), why)
            }
            Ok(Err(Fault::Stopped(ending))) => ending,
            Err(halt) => halt.into(),
        };
        (Run::pure(ending, deriver.goals), deriver.log.entries)
    }
}

impl Program for Start {
    fn subject(&self) -> Expr {
        self.goal.question(&self.spec)
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn is_claim(&self) -> bool {
        self.stated.is_some()
    }

    fn run(&self, budget: Budget, parts: Option<usize>) -> Run {
        budget.impose();
        if self.is_step() {
            return Runner::new(Box::new(Steps::new(&self.spec, self.goal.clone()))).finish(budget, parts);
        }
        self.derived(budget, 0).0
    }

    fn derive(&self, style: Style) -> Result<Box<dyn Tree>, Halt> {
        if self.is_step() {
            return Steps::new(&self.spec, self.goal.clone()).derive(style);
        }
        Ok(derivation::record(self.holding_to_claim(Deriver::for_tree(&self.spec)), self.goal.clone()))
    }

    fn watch(&self) -> Result<Watched, Halt> {
        Ok(match self.is_step() {
            true => Watched::Steps(Box::new(Steps::new(&self.spec, self.goal.clone()))),
            false => Watched::Calls(Box::new(self.clone())),
        })
    }
}

/// Each goal is listed as a call.
impl Caller for Start {
    fn run(self: Box<Self>, budget: Budget, _parts: Option<usize>, most: usize) -> (Run, Vec<CallEvent>) {
        budget.impose();
        let (spec, (run, entries)) = (&self.spec, self.derived(budget, most));
        let (mut events, mut open) = (Vec::new(), Vec::new());
        for (index, Entry { goal, note, finished }) in entries.into_iter().enumerate() {
            events.push(CallEvent::Call {
                rule: goal.label(spec, note.as_deref()).to_string(),
                call: goal.question(spec),
            });
            open.extend(
                finished
                    .map(|(output, count)| (Datum::expr(spec, output, spec.judgments[goal.judgment].output), count)),
            );
            while let Some((output, _)) = open.pop_if(|(_, count)| *count == index + 1) {
                events.push(CallEvent::Return(output));
            }
        }
        (run, events)
    }
}
