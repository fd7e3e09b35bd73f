//! The search: a machine that works through the steps of rules, and goes back to its last choice when one fails.
//!
//! Frames are persistent, so a choice is a pointer to one and a mark in the store.

use std::rc::Rc;

use super::conditions::Verdict;
use super::goals::{Goal, Table};
use super::record::{Cause, Derived};
use super::store::Mark;
use super::{Slots, Store};
use crate::base::budget::Budget;
use crate::base::deep::grow;
use crate::base::list::List;
use crate::base::watch::Halt;
use crate::rules::system::{Clause, Step, System};
use crate::rules::term::{Form, Freedom, Op, Term};

pub(in crate::rules) struct Search<'s> {
    pub(super) system: &'s System,
    pub(super) store: Store<'s>,
    pub(super) choices: Vec<Choice>,
    pub(super) budget: Budget,
    /// How many goals it has begun.
    pub goals: u64,
    /// Why a search that has no more answers may yet have missed some.
    pub doubt: Option<Doubt>,
    /// If wanted: the rules of the present attempt, in the order of their use.
    pub used: Option<Vec<Rc<Clause>>>,
    pub(super) is_recording: bool,
    root: Frame,
    start: Option<Mark>,
    /// Whether the question has unknowns of its own, which must be left as they were found.
    keeps_trail: bool,
    /// How deep goals of `@fair` judgments may nest in this round, and whether that has held it back.
    pub(super) fair_depth: (u32, bool),
    /// How many rules and steps the present attempt has.
    pub(super) progress: u64,
    /// How many places there have been at which it might fail, and the progress and number of the furthest.
    pub(super) hazards: u64,
    pub(super) furthest: (u64, u64),
    /// The place at which a second search is to stop.
    pub(super) stop_at: Option<u64>,
    /// Where it stopped.
    pub(super) stopped: Option<(Frame, Cause)>,
}

pub(in crate::rules) enum Stop {
    Halt(Halt),
    /// It has begun as many goals as it may.
    Limit,
}

#[derive(Clone)]
pub(in crate::rules) enum Doubt {
    /// This goal needed itself.
    Cut(Term),
    /// This condition could not be decided.
    Waiting(Term),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Stop {
        Stop::Halt(halt)
    }
}

impl Stop {
    /// For a search under the [`step_budget`].
    pub(in crate::rules) fn halt(self) -> Halt {
        if let Stop::Halt(halt) = self { halt } else { Halt::Work }
    }
}

/// One step, or one node of a written tree, may not search for ever, even in a run that may take very few.
pub(in crate::rules) fn step_budget() -> Budget {
    Budget { steps: Budget::work(), is_plain: false, ..Budget::in_force() }
}

/// One use of a rule.
#[derive(Clone)]
pub(super) struct Frame {
    pub goal: Rc<Goal>,
    pub clause: Rc<Clause>,
    pub slots: Slots,
    /// How many of its steps have been begun.
    pub begun: usize,
    /// A bit for each output that is made only at the end, when it is most likely to be ground.
    pub late: u32,
    /// The premise that it wants, if a more general one was asked, and where answers to that are kept.
    pub wanted: Option<(Term, Option<Rc<Table>>)>,
    /// Those that are derived, the last first, if a record is kept.
    pub premises: List<Rc<Derived>>,
}

pub(super) struct Choice {
    mark: Mark,
    progress: u64,
    used: usize,
    other: Alternative,
}

pub(super) enum Alternative {
    /// The goal's rules from this one on. The flag: that one is to be tried again with its binders renamed.
    Rules(Rc<Goal>, usize, bool),
    /// The ways of a condition from this one on.
    Ways(Frame, Op, Term, usize),
    /// A shared premise's answers from this one on.
    Answers(Frame, Term, Rc<Table>, usize),
}

/// The frame to go on with. `None` goes back to the last choice.
pub(super) type Next = Result<Option<Frame>, Stop>;

impl Frame {
    pub(super) fn new(goal: Rc<Goal>, clause: Rc<Clause>, slots: Slots) -> Frame {
        Frame { goal, clause, slots, begun: 0, late: 0, wanted: None, premises: List::default() }
    }

    /// Itself or, if it only tries what was waiting, the rule's frame that it has interrupted.
    pub(super) fn of_rule(&self) -> &Frame {
        self.goal.caller.as_ref().filter(|_| self.goal.is_interruption()).unwrap_or(self)
    }
}

impl<'s> Search<'s> {
    /// A search for values of the question's metavariables under which all its steps hold. Some may be `given`.
    pub(in crate::rules) fn new(
        system: &'s System,
        question: &Rc<Clause>,
        given: &[Term],
        budget: Budget,
    ) -> Search<'s> {
        let mut slots = question.slots();
        slots
            .iter_mut()
            .zip(given)
            .filter(|(_, value)| !matches!(value, Term::Unset))
            .for_each(|(slot, value)| *slot = value.clone());
        let is_unknown =
            |term: &Term| !term.is_ground() && term.variables().any(|variable| matches!(variable, Term::Unknown(_)));
        let keeps_trail = given.iter().chain(question.steps.iter().map(|step| &step.term)).any(is_unknown);
        let (choices, goals, doubt, used, is_recording, start, progress, hazards, furthest, stop_at, stopped) =
            Default::default();
        let (store, root) = (Store::new(&system.signature), Frame::new(Goal::root(), question.clone(), slots));
        Search {
            system,
            store,
            choices,
            budget,
            goals,
            doubt,
            used,
            is_recording,
            root,
            start,
            keeps_trail,
            fair_depth: (1, false),
            progress,
            hazards,
            furthest,
            stop_at,
            stopped,
        }
    }

    /// The values of the question's metavariables in its next answer. They last until the next call, unless
    /// they are resolved and ground.
    pub(in crate::rules) fn next(&mut self) -> Result<Option<Slots>, Stop> {
        let Some(frame) = self.next_frame()? else { return Ok(None) };
        Ok(Some(frame.slots.iter().map(|value| self.system.signature.resolved(value)).collect::<Result<_, Halt>>()?))
    }

    /// Leaves the unknowns of the question as they were.
    pub(in crate::rules) fn undo(&mut self) {
        if let Some(start) = &self.start {
            self.store.undo(start);
        }
    }

    pub(super) fn next_frame(&mut self) -> Next {
        let mut now = self.start.is_none().then(|| self.root.clone());
        self.start.get_or_insert(self.store.mark());
        loop {
            now = match now {
                Some(frame) if self.store.has_news => Some(self.woken(frame)),
                Some(frame) if frame.begun < frame.clause.steps.len() => self.step(frame)?,
                Some(frame) if !frame.goal.is_root() => self.finish(frame)?,
                Some(frame) if self.store.waiting.len() == 0 => return Ok(Some(frame)),
                Some(frame) => self.with_names_invented(frame)?,
                None => match self.choices.pop() {
                    Some(choice) => self.retry(choice)?,
                    None if self.fair_depth.1 => Some(self.deepened()),
                    None => return Ok(None),
                },
            };
            if self.choices.is_empty() && !self.keeps_trail {
                self.store.trail.clear();
            }
        }
    }

    /// The root, for a search that starts from a choice instead.
    pub(super) fn root_frame(&mut self) -> Frame {
        self.start = Some(self.store.mark());
        self.root.clone()
    }

    fn deepened(&mut self) -> Frame {
        self.undo();
        (self.fair_depth, self.progress) = ((self.fair_depth.0 + 1, false), 0);
        self.used.iter_mut().for_each(Vec::clear);
        self.root.clone()
    }

    pub(super) fn offer(&mut self, mark: Mark, other: Alternative) {
        self.choices.push(Choice {
            mark,
            progress: self.progress,
            used: self.used.as_ref().map_or(0, Vec::len),
            other,
        });
    }

    fn retry(&mut self, Choice { mark, progress, used, other }: Choice) -> Next {
        self.store.undo(&mark);
        self.progress = progress;
        self.used.iter_mut().for_each(|rules| rules.truncate(used));
        match other {
            Alternative::Rules(goal, from, is_renamed) => self.enter(goal, from, is_renamed),
            Alternative::Ways(frame, op, task, from) => self.condition(frame, op, task, from),
            Alternative::Answers(frame, wanted, table, from) => self.recall(frame, wanted, table, from),
        }
    }

    /// Interrupts the frame to try again whatever was waiting.
    fn woken(&mut self, frame: Frame) -> Frame {
        self.store.has_news = false;
        if self.store.waiting.len() == 0 {
            return frame;
        }
        let mut steps: Vec<Step> = std::mem::take(&mut self.store.waiting).iter().cloned().map(Step::hidden).collect();
        steps.reverse();
        Frame::new(Goal::interruption(frame), Rc::new(Clause::of_steps(steps, Vec::new())), Slots::new())
    }

    /// At the end, a name of which only `≠` and `∉` are asked can be any that they allow.
    fn with_names_invented(&mut self, frame: Frame) -> Next {
        let signature = &self.system.signature;
        let Some(oldest) = self.store.waiting.iter().last() else { return Ok(Some(frame)) };
        self.doubt = Some(Doubt::Waiting(signature.resolved(oldest)?));
        let about_names = self.store.waiting.iter().filter(|task| signature.op(task).is_some_and(Op::asks_freshness));
        let invention = about_names.flat_map(Term::parts).map(Term::followed).find_map(|part| match &part {
            Term::Unknown(unknown) if unknown.freedom == Freedom::Plain => {
                Some([part.clone(), Term::Name(signature.plain_name(unknown.class, &signature[unknown.class].name)?)])
            }
            _ => None,
        });
        let Some(parts) = invention else { return Ok(None) };
        Ok((self.store.attempt(Op::Invent, &parts, 0)? == Verdict::Holds).then_some(frame))
    }

    fn step(&mut self, mut frame: Frame) -> Next {
        let signature = &self.system.signature;
        let Frame { clause, slots, begun, goal, .. } = &mut frame;
        let pattern = &clause.steps[*begun].term;
        let task = signature.resolved(&if goal.is_interruption() {
            pattern.clone()
        } else {
            signature.instance(pattern, slots)
        })?;
        *begun += 1;
        self.progress += u64::from(!goal.is_quiet && !goal.is_interruption());
        match signature.form(&task) {
            Some(Form::Relation(relation)) => self.premise(frame, relation, task),
            Some(Form::Op(Op::Unless)) => self.negation(frame, task),
            Some(Form::Op(op)) => self.condition(frame, op, task, 0),
            _ => Ok(None),
        }
    }

    fn condition(&mut self, frame: Frame, op: Op, task: Term, from: usize) -> Next {
        let mark = self.store.mark();
        match self.store.attempt(op, task.parts(), from)? {
            Verdict::Holds => {}
            Verdict::HoldsAndMore(next) => self.offer(mark, Alternative::Ways(frame.clone(), op, task, next)),
            Verdict::Waits => self.store.postpone(task),
            Verdict::Fails => {
                self.store.undo(&mark);
                if op.asks_freshness() {
                    self.clash(&frame, &task);
                }
                if frame.begun > frame.clause.guards {
                    self.hazard(&frame, || Cause::Condition(task))?;
                }
                return Ok(None);
            }
        }
        Ok(Some(frame))
    }

    /// Notes the names with which a rule should be tried again, now that `≠` or `∉` has failed.
    fn clash(&self, frame: &Frame, task: &Term) {
        let own = frame.of_rule();
        let renamed = self.new_names(&own.clause, &own.slots, [&own.goal.term, task]);
        if !renamed.is_empty() {
            own.goal.renamed.replace(renamed);
        }
    }

    /// For each of a rule's binders that may be renamed, a name that none of these terms has.
    pub(super) fn new_names(&self, rule: &Clause, slots: &[Term], avoided: [&Term; 2]) -> Vec<(usize, Term)> {
        let mut renamed = Vec::<(usize, Term)>::new();
        for &slot in &rule.renamable {
            if let Some(name) = slots[slot].followed().symbol() {
                let taken: Vec<&Term> = renamed.iter().map(|(_, name)| name).chain(slots).chain(avoided).collect();
                renamed.push((slot, Term::Name(self.system.signature.fresh(name, &taken))));
            }
        }
        renamed
    }

    fn negation(&mut self, frame: Frame, task: Term) -> Next {
        if task
            .variables()
            .any(|variable| matches!(variable, Term::Unknown(unknown) if unknown.freedom == Freedom::Plain))
        {
            self.store.postpone(task);
            return Ok(Some(frame));
        }
        let question = Rc::new(Clause::of_steps(task.parts().iter().cloned().map(Step::hidden).collect(), Vec::new()));
        let mut inner = Search { goals: self.goals, ..Search::new(self.system, &question, &[], self.budget) };
        inner.root.goal = frame.goal.for_negation();
        let found = grow(|| inner.next_frame().map(|frame| frame.is_some()));
        inner.undo();
        self.goals = inner.goals;
        match (found?, inner.doubt) {
            (true, _) => self.hazard(&frame, || Cause::Condition(task)).map(|()| None),
            (false, None) => Ok(Some(frame)),
            (false, doubt) => {
                self.doubt = doubt;
                Ok(None)
            }
        }
    }

    /// Notes a place at which the attempt fails, or will unless it gets further.
    pub(super) fn hazard(&mut self, frame: &Frame, cause: impl FnOnce() -> Cause) -> Result<(), Stop> {
        if frame.goal.is_quiet {
            return Ok(());
        }
        self.hazards += 1;
        if self.progress > self.furthest.0 {
            self.furthest = (self.progress, self.hazards);
        }
        if self.stop_at == Some(self.hazards) {
            self.stopped = Some((frame.clone(), cause()));
            return Err(Stop::Limit);
        }
        Ok(())
    }
}
