//! What a search has to show: a derivation, or the attempt that got furthest.
//!
//! A search keeps no tree unless it is asked to. To show a failure it is run again, and stopped there.

use std::rc::Rc;

use super::search::{Frame, Search, Stop};
use super::{Doubt, Slots};
use crate::base::budget::Budget;
use crate::base::deep::{deeper, dispose};
use crate::base::list::List;
use crate::base::watch::Halt;
use crate::rules::system::{Clause, System};
use crate::rules::term::{Signature, Term};

/// A node of a derivation.
pub(in crate::rules) struct Derived {
    pub goal: Term,
    /// `None` if no rule was found for it.
    pub rule: Option<Rc<Clause>>,
    pub premises: Vec<Rc<Derived>>,
    pub is_finished: bool,
    /// What fills the context in its rule's conclusion, if that has one.
    pub focus: Option<Term>,
    is_ground: bool,
}

/// Why an attempt went no further.
#[derive(Clone)]
pub(in crate::rules) enum Cause {
    /// No rule's conclusion fits this premise, or no equation this call.
    NoRule(Term),
    /// This premise is one of its own ancestors.
    Cycle(Term),
    /// The search was stopped before this premise.
    Limit(Term),
    Condition(Term),
    Premise {
        wanted: Term,
        found: Term,
    },
    /// The rule gives this, which is not what its goal asks.
    Conclusion(Term),
}

/// How a search for one answer ended.
pub(in crate::rules) struct Attempt {
    /// The trees of the question's premises. If it failed, the last may be unfinished.
    pub trees: Vec<Rc<Derived>>,
    pub failure: Option<Failure>,
    pub doubt: Option<Doubt>,
    /// What kept it from ending, if anything did.
    pub stop: Option<Stop>,
}

pub(in crate::rules) struct Failure {
    pub cause: Cause,
    /// The rule that was being tried, for which goal, with what values, and at which of its steps.
    pub rule: Rc<Clause>,
    pub goal: Term,
    pub slots: Slots,
    pub step: Option<usize>,
}

impl Derived {
    pub(super) fn new(
        goal: Term,
        rule: Option<Rc<Clause>>,
        premises: &List<Rc<Derived>>,
        is_finished: bool,
        focus: Option<Term>,
    ) -> Rc<Derived> {
        let premises = in_order(premises);
        let is_ground = goal.is_ground() && premises.iter().all(|premise| premise.is_ground);
        Rc::new(Derived { goal, rule, premises, is_finished, focus, is_ground })
    }

    pub(in crate::rules) fn rule_name(&self) -> &str {
        self.rule.as_ref().map_or("", |rule| rule.name())
    }

    /// The same tree, safe from the undoing of what has been solved.
    pub(super) fn resolved(self: &Rc<Derived>, signature: &Signature) -> Result<Rc<Derived>, Halt> {
        if self.is_ground {
            return Ok(self.clone());
        }
        let mut premises = List::default();
        for premise in &self.premises {
            premises = premises.push(deeper(|| premise.resolved(signature))?);
        }
        Ok(Derived::new(
            signature.resolved(&self.goal)?,
            self.rule.clone(),
            &premises,
            self.is_finished,
            self.focus.clone(),
        ))
    }
}

impl Drop for Derived {
    fn drop(&mut self) {
        dispose(std::mem::take(&mut self.premises));
    }
}

impl Search<'_> {
    /// Runs a search that is to stop at a failure.
    pub(in crate::rules) fn furthest(&mut self) -> Attempt {
        let stop = self.next_frame().err().filter(|stop| matches!(stop, Stop::Halt(_)));
        self.attempt(stop)
    }

    /// Where it has stopped, as the unfinished trees and the step at which they end.
    pub(in crate::rules) fn attempt(&mut self, stop: Option<Stop>) -> Attempt {
        let doubt = self.doubt.clone();
        let Some((mut frame, cause)) = self.stopped.take() else {
            return Attempt { trees: Vec::new(), failure: None, doubt, stop };
        };
        let own = frame.of_rule();
        let step = frame.begun.checked_sub(1).filter(|_| !frame.goal.is_interruption());
        let (rule, goal, slots) = (own.clause.clone(), own.goal.term.clone(), own.slots.clone());
        if let Cause::NoRule(goal) | Cause::Cycle(goal) | Cause::Limit(goal) = &cause
            && step.is_some_and(|step| rule.steps[step].is_shown)
        {
            frame.premises = frame.premises.push(Derived::new(goal.clone(), None, &List::default(), false, None));
        }
        while let Some(mut caller) = frame.goal.caller.clone().filter(|_| self.is_recording) {
            if frame.goal.is_shown {
                let Frame { goal, clause, premises, .. } = &frame;
                caller.premises =
                    caller.premises.push(Derived::new(goal.term.clone(), Some(clause.clone()), premises, false, None));
            }
            frame = caller;
        }
        Attempt {
            trees: in_order(&frame.premises),
            failure: Some(Failure { cause, rule, goal, slots, step }),
            doubt,
            stop,
        }
    }
}

fn in_order(premises: &List<Rc<Derived>>) -> Vec<Rc<Derived>> {
    let mut trees: Vec<_> = premises.iter().cloned().collect();
    trees.reverse();
    trees
}

impl System {
    /// The derivations of the question's first answer, or else the attempt that got furthest.
    pub(in crate::rules) fn recorded(&self, question: &Rc<Clause>, given: &[Term], budget: Budget) -> Attempt {
        let mut search = Search::new(self, question, given, budget);
        search.is_recording = true;
        match search.next_frame() {
            Ok(Some(frame)) => Attempt { trees: in_order(&frame.premises), failure: None, doubt: None, stop: None },
            Ok(None) => {
                Attempt { doubt: search.doubt.clone(), ..self.again(&mut search, question, given, true).furthest() }
            }
            Err(stop) => search.attempt(Some(stop)),
        }
    }

    /// The same search as one that found no answer, set to stop where that got furthest.
    pub(in crate::rules) fn again(
        &self,
        failed: &mut Search,
        question: &Rc<Clause>,
        given: &[Term],
        is_recording: bool,
    ) -> Search<'_> {
        failed.undo();
        let mut search = Search::new(self, question, given, failed.budget);
        (search.stop_at, search.is_recording) = (Some(failed.furthest.1), is_recording);
        search
    }
}
