//! A spec's rules on the derivation engine: the paper's figure 11.

use std::borrow::Cow;
use std::rc::Rc;

use super::code::Note;
use super::datum::Datum;
use super::eval::{Deed, Evaluator};
use super::goal::{Claim, Goal, refutation};
use super::spec::Spec;
use super::value::Value;
use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::derivation::{Action, Rules};
use crate::language::{CycleFinder, Ending, Phrase};

/// A rule that waits for a premise.
#[derive(Clone)]
pub(super) struct Waiting {
    pub goal: Goal,
    pub resumption: Value,
    /// The type of the action that the resumption will give.
    action: usize,
    /// The goal's place in the log.
    entry: Option<usize>,
}

pub(super) enum Fault {
    Blocked(Goal, Phrase),
    Stopped(Ending),
}

pub(super) struct Deriver {
    pub spec: Rc<Spec>,
    /// Whether a resumption that only passes its output on is kept, as a tree needs to show it.
    keeps_tails: bool,
    pub log: Log,
    budget: Budget,
    /// How many goals an unrecorded run has started.
    pub goals: u64,
    depth: usize,
    /// Keeps an unfinished goal and its depth. The rules are functions, so if that goal comes back it
    /// always will.
    cycles: CycleFinder<(Goal, usize)>,
    /// The note on the last action.
    note: Option<Rc<Note>>,
    /// The root, if its output was stated. It blocks if it gives another.
    pub stated: Option<Claim>,
    /// The evaluator's, kept from one action to the next.
    slots: Vec<Value>,
}

/// Some of the goals of an unrecorded run, in the order in which they start.
#[derive(Default)]
pub(super) struct Log {
    pub entries: Vec<Entry>,
    pub room: usize,
    pub steps_only: bool,
}

pub(super) struct Entry {
    pub goal: Goal,
    pub note: Option<Rc<Note>>,
    /// The output, and how many entries there were when it came.
    pub finished: Option<(Value, usize)>,
}

impl Log {
    /// The place for a goal that starts now, if it is to be listed.
    #[inline]
    pub(super) fn next_entry(&self, is_step: bool) -> Option<usize> {
        (self.entries.len() < self.room && (is_step || !self.steps_only)).then_some(self.entries.len())
    }

    pub(super) fn record(&mut self, entry: usize, goal: &Goal, note: &Option<Rc<Note>>, output: Option<&Value>) {
        if entry == self.entries.len() {
            self.entries.push(Entry { goal: goal.clone(), note: None, finished: None });
        }
        self.entries[entry].note = note.clone();
        if let Some(output) = output {
            self.entries[entry].finished = Some((output.clone(), self.entries.len()));
        }
    }
}

impl Deriver {
    pub(super) fn new(spec: &Rc<Spec>, budget: Budget, log: Log) -> Deriver {
        let (cycles, note, stated, slots) = Default::default();
        Deriver { spec: spec.clone(), keeps_tails: false, log, budget, goals: 0, depth: 0, cycles, note, stated, slots }
    }

    pub(super) fn for_tree(spec: &Rc<Spec>) -> Deriver {
        Deriver { keeps_tails: true, ..Deriver::new(spec, Budget::in_force(), Log::default()) }
    }

    /// The note on what a goal's rule does after premises with these outputs. Rules are functions,
    /// so a tree need not keep it.
    pub(super) fn replay(&self, goal: &Goal, outputs: &[&Value]) -> Result<Option<Rc<Note>>, Halt> {
        let mut again = Deriver::for_tree(&self.spec);
        let mut action = again.start(goal)?;
        for &output in outputs {
            let Action::Ask(_, waiting) = action else { break };
            action = again.resume(waiting, output.clone())?;
        }
        Ok(again.note)
    }

    /// Applies the rule or the resumption of a goal, whose action has the type `action`, and does what it says.
    #[inline]
    fn act(
        &mut self,
        goal: Cow<Goal>,
        (function, action): (&Value, usize),
        arguments: &[Value],
        entry: Option<usize>,
    ) -> Result<Action<Deriver>, Halt> {
        let stated = self.stated.as_ref().and_then(|claim| claim.output_of(&goal));
        let keeps_tail = self.keeps_tails || entry.is_some() || stated.is_some();
        let mut evaluator = Evaluator::new(&self.spec, std::mem::take(&mut self.slots));
        let deed = evaluator.act(function, arguments, keeps_tail)?;
        let Evaluator { slots, note, quoted, .. } = evaluator;
        (self.slots, self.note) = (slots, note);
        if let Some(entry) = entry {
            let output = if let Deed::Finish(output) = &deed { Some(output) } else { None };
            self.log.record(entry, &goal, &self.note, output);
        }
        Ok(match deed {
            Deed::Block => Action::Block(self.blocked(goal.into_owned(), self.note.as_deref(), quoted)),
            Deed::Finish(output) => match stated.map(|stated| refutation(&self.spec, &goal, &output, stated)) {
                None | Some(Ok(None)) => Action::Finish(output),
                Some(Ok(Some(why))) => Action::Block(Fault::Blocked(goal.into_owned(), why)),
                Some(Err(halt)) => return Err(halt),
            },
            Deed::Ask { part, term, input, resumption } => {
                let (judgment, action) = self.spec.actions[action].asks[part - 2];
                let premise = Goal { judgment, term, input };
                match resumption {
                    Some(resumption) => {
                        Action::Ask(premise, Waiting { goal: goal.into_owned(), resumption, action, entry })
                    }
                    None => Action::Tail(premise),
                }
            }
        })
    }

    #[cold]
    pub(super) fn blocked(&self, goal: Goal, note: Option<&Note>, quoted: Vec<Value>) -> Fault {
        let spec = &self.spec;
        let question = goal.question(spec);
        let why = match note {
            Some(Note { reason: Some(reason), .. }) => {
                let terms = quoted.into_iter().zip(&reason.terms).map(|(value, (_, ty))| Datum::expr(spec, value, *ty));
                Phrase::new(reason.template.clone(), terms)
            }
            Some(_) => Phrase::new("no rule applies to {}", [question]),
            None => Phrase::new(format!("the rule for `{}` blocks on {{}}", goal.constructor(spec)), [question]),
        };
        Fault::Blocked(goal, why)
    }

    /// Counts a goal of an unrecorded run, unless the run must stop here.
    #[inline]
    pub(super) fn admit(&mut self, goal: &Goal, depth: usize) -> Result<Option<Fault>, Halt> {
        if self.goals >= self.budget.steps {
            return Ok(Some(Fault::Stopped(Ending::Limit(self.budget.explain()))));
        }
        self.goals += 1;
        self.depth = depth;
        // The progress of a small-step run is its count of steps.
        if !self.log.steps_only {
            self.budget.report(self.goals);
        }
        watch::poll()?;
        let repeats = |(earlier, _): &(Goal, usize)| goal.repeats(earlier) == Ok(true);
        let period = self.cycles.period(self.goals, repeats, || (goal.clone(), depth));
        let cycle = |_| Phrase::new("the derivation of {} needs itself, so it never ends", [goal.question(&self.spec)]);
        Ok(period.map(cycle).map(Ending::Cycle).map(Fault::Stopped))
    }

    /// Notes that a goal has finished, and its parent goes on.
    #[inline]
    pub(super) fn ascend(&mut self) {
        self.depth = self.depth.saturating_sub(1);
        self.cycles.forget_if(|(_, depth)| *depth > self.depth);
    }
}

impl Rules for Deriver {
    type Goal = Goal;
    type Output = Value;
    type Resume = Waiting;
    type Fault = Fault;

    fn start(&mut self, goal: &Goal) -> Result<Action<Deriver>, Halt> {
        let spec = self.spec.clone();
        let judgment = &spec.judgments[goal.judgment];
        let rule = &judgment.rules[goal.term.tag()];
        let entry = self.log.next_entry(judgment.is_step);
        self.act(Cow::Borrowed(goal), (&rule.function, rule.action), &[goal.term.data(), goal.input.clone()], entry)
    }

    fn resume(&mut self, waiting: Waiting, output: Value) -> Result<Action<Deriver>, Halt> {
        self.ascend();
        self.act(Cow::Owned(waiting.goal), (&waiting.resumption, waiting.action), &[output], waiting.entry)
    }

    fn before_goal(&mut self, goal: &Goal, waiting: &[Waiting]) -> Result<Option<Fault>, Halt> {
        self.admit(goal, waiting.len())
    }
}
