//! How the search begins a goal, chooses a rule for it, and hands its answer back.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::record::{Cause, Derived};
use super::search::{Alternative, Doubt, Frame, Next, Search, Stop};
use crate::base::deep::dispose;
use crate::base::list::List;
use crate::base::watch::Halt;
use crate::rules::system::{Clause, Relation};
use crate::rules::term::{Form, Freedom, Op, Term};

/// Down to this depth a goal is compared with all its ancestors. Below, with the one whose depth was last
/// a power of two, which finds the same cycles a little later.
const WATCHED_DEPTH: u64 = 64;

#[derive(Default)]
pub(super) struct Goal {
    /// Resolved when it was begun. It is unset for the root, and for an interruption.
    pub term: Term,
    /// What goes on when it is derived.
    pub caller: Option<Frame>,
    /// The only rule to try, if not all those of its judgment are.
    only: Option<Rc<Clause>>,
    pub is_shown: bool,
    /// Whether it is inside a call of a function.
    pub is_quiet: bool,
    depth: u64,
    fair_depth: u32,
    ancestors: List<Term>,
    /// How many choices are to be left once it is derived, if one derivation is enough.
    commit: Option<usize>,
    /// The premises that its rules share.
    tables: RefCell<Vec<Rc<Table>>>,
    /// New names for the binders of the rule that has just failed.
    pub renamed: RefCell<Vec<(usize, Term)>>,
}

/// The answers to a premise. They are all there by the time that another rule is tried.
pub(super) struct Table {
    question: Term,
    asker: Rc<Clause>,
    /// The progress of the search and the number of rules used, when it was asked.
    start: (u64, usize),
    answers: RefCell<Vec<Answer>>,
    /// Whether some answer could not be kept, since it had unknowns.
    is_spoilt: Cell<bool>,
}

#[derive(Clone)]
struct Answer {
    term: Term,
    progress: u64,
    used: Vec<Rc<Clause>>,
    derived: Option<Rc<Derived>>,
}

impl Goal {
    pub(super) fn root() -> Rc<Goal> {
        Rc::default()
    }

    fn beside(&self) -> Goal {
        let mut goal = Goal::default();
        (goal.is_quiet, goal.depth, goal.fair_depth) = (self.is_quiet, self.depth, self.fair_depth);
        goal.ancestors = self.ancestors.clone();
        goal
    }

    pub(super) fn interruption(frame: Frame) -> Rc<Goal> {
        let mut goal = frame.goal.beside();
        goal.caller = Some(frame);
        Rc::new(goal)
    }

    /// The root of a search under `not`, which still knows what is above it.
    pub(super) fn for_negation(&self) -> Rc<Goal> {
        let mut goal = self.beside();
        goal.fair_depth = 0;
        Rc::new(goal)
    }

    pub(super) fn is_root(&self) -> bool {
        self.caller.is_none()
    }

    pub(super) fn is_interruption(&self) -> bool {
        matches!(self.term, Term::Unset) && !self.is_root()
    }
}

impl Drop for Goal {
    fn drop(&mut self) {
        if let Some(caller) = self.caller.take() {
            dispose(caller.goal);
        }
    }
}

/// The frame that asked for a goal.
fn caller_of(mut goal: Rc<Goal>) -> Option<Frame> {
    match Rc::get_mut(&mut goal) {
        Some(goal) => goal.caller.take(),
        None => goal.caller.clone(),
    }
}

impl Search<'_> {
    pub(super) fn premise(&mut self, mut frame: Frame, relation: usize, wanted: Term) -> Next {
        let (signature, relation) = (&self.system.signature, &self.system.relations[relation]);
        let has_inputs = relation.inputs(&wanted).all(Term::is_ground);
        if relation.is_function
            && relation.inputs(&wanted).flat_map(Term::variables).any(|variable| !is_rigid(&variable))
        {
            self.store.postpone(wanted);
            return Ok(Some(frame));
        }
        // Which equation applies must not depend on the result that is hoped for.
        let is_open = |(part, &class): (&Term, _)| matches!(part, Term::Unknown(unknown) if signature.covers(unknown.class, class));
        let must_widen = relation.is_function
            && !wanted.parts().iter().zip(&signature[relation.con].parts).next_back().is_some_and(is_open);
        let is_shared = frame.clause.steps[frame.begun - 1].is_shared && has_inputs;
        if !is_shared && !must_widen {
            return self.ask(frame, relation, wanted);
        }
        let (question, mut table) = (self.system.with_outputs_unknown(&wanted), None);
        if is_shared {
            let known = frame.goal.tables.borrow().clone();
            for table in
                known.into_iter().filter(|table| !Rc::ptr_eq(&table.asker, &frame.clause) && !table.is_spoilt.get())
            {
                if signature.hash(&table.question) == signature.hash(&question)
                    && self.store.are_variants(&table.question, &question)?
                {
                    return self.recall(frame, wanted, table, 0);
                }
            }
            let (start, (answers, is_spoilt)) =
                ((self.progress, self.used.as_ref().map_or(0, Vec::len)), Default::default());
            table = Some(Rc::new(Table {
                question: question.clone(),
                asker: frame.clause.clone(),
                start,
                answers,
                is_spoilt,
            }));
            frame.goal.tables.borrow_mut().extend(table.clone());
        }
        frame.wanted = Some((wanted, table));
        self.ask(frame, relation, question)
    }

    fn ask(&mut self, frame: Frame, relation: &Relation, term: Term) -> Next {
        let signature = &self.system.signature;
        if self.goals >= self.budget.steps {
            self.stopped = Some((frame, Cause::Limit(term)));
            return Err(Stop::Limit);
        }
        self.goals += 1;
        let is_paused = self.budget.pulse(self.goals);
        if is_paused.is_err() {
            self.stopped = Some((frame, Cause::Limit(term)));
            return is_paused.map(|()| None).map_err(Stop::Halt);
        }
        let mut goal = frame.goal.beside();
        goal.fair_depth += u32::from(relation.is_fair);
        // Deepening finds what a cut would lose, unless the goal is its ancestor exactly.
        if !relation.is_fair || term.is_ground() {
            for ancestor in goal.ancestors.iter().filter(|ancestor| signature.hash(ancestor) == signature.hash(&term)) {
                if self.store.are_variants(ancestor, &term)? {
                    self.doubt.get_or_insert(Doubt::Cut(term.clone()));
                    return self.hazard(&frame, || Cause::Cycle(term)).map(|()| None);
                }
            }
        }
        if goal.fair_depth > self.fair_depth.0 {
            self.fair_depth.1 = true;
            return Ok(None);
        }
        self.hazard(&frame, || Cause::NoRule(term.clone()))?;
        goal.depth += 1;
        if goal.depth <= WATCHED_DEPTH {
            goal.ancestors = goal.ancestors.push(term.clone());
        } else if goal.depth.is_power_of_two() {
            goal.ancestors = List::default().push(term.clone());
        }
        goal.is_quiet |= relation.is_function;
        goal.is_shown = frame.clause.steps[frame.begun - 1].is_shown;
        goal.commit = (relation.is_function || term.is_ground()).then_some(self.choices.len());
        goal.term = term;
        let is_last = frame.begun == frame.clause.steps.len() && frame.late == 0 && frame.wanted.is_none();
        // A frame with nothing left to do is not kept, so a loop takes no memory.
        if is_last
            && !self.is_recording
            && self.stop_at.is_none()
            && frame.goal.caller.as_ref().is_some_and(|caller| caller.wanted.is_none())
        {
            goal.commit = frame.goal.commit.or(goal.commit);
            goal.caller = caller_of(frame.goal);
        } else {
            goal.caller = Some(frame);
        }
        self.enter(Rc::new(goal), 0, false)
    }

    /// Begins a goal that only this rule may derive, as the whole of the search.
    pub(in crate::rules) fn by_rule(&mut self, term: Term, rule: Rc<Clause>) -> Result<bool, Stop> {
        let mut goal = Goal::default();
        (goal.term, goal.only, goal.caller) = (term, Some(rule), Some(self.root_frame()));
        self.offer(self.store.mark(), Alternative::Rules(Rc::new(goal), 0, false));
        Ok(self.next_frame()?.is_some())
    }

    /// Tries the goal's rules, from this one on.
    pub(super) fn enter(&mut self, goal: Rc<Goal>, mut from: usize, mut is_renamed: bool) -> Next {
        let (system, signature) = (self.system, &self.system.signature);
        let (rules, is_output) = match (&goal.only, signature.form(&goal.term)) {
            (None, Some(Form::Relation(relation))) => {
                (&system.relations[relation].rules[..], &system.relations[relation].is_output[..])
            }
            (only, _) => (only.as_slice(), &[][..]),
        };
        let likely =
            |from: usize| (from..rules.len()).find(|&index| !signature.clashes(&rules[index].conclusion, &goal.term));
        let mark = self.store.mark();
        while let Some(index) = likely(from) {
            let (clause, mut slots) = (&rules[index], rules[index].slots());
            let renamed = goal.renamed.take();
            let is_pointless = is_renamed && renamed.is_empty();
            if is_renamed {
                renamed.into_iter().for_each(|(slot, name)| slots[slot] = name);
            }
            let pairs = clause.conclusion.parts().iter().zip(goal.term.parts()).enumerate();
            let is_late = |&(index, pair): &(usize, (&Term, &Term))| {
                index < 32 && is_output.get(index) == Some(&true) && matches!(pair, (Term::Node(_), Term::Unknown(_)))
            };
            let late = pairs.clone().filter(is_late).fold(0, |bits, (index, _)| bits | 1 << index);
            let early = pairs.filter(|pair| !is_late(pair)).map(|(_, pair)| pair);
            if !is_pointless && self.store.matches(early, &mut slots)? {
                if !is_renamed && !clause.renamable.is_empty() {
                    self.offer(mark, Alternative::Rules(goal.clone(), index, true));
                } else if let Some(next) = likely(index + 1) {
                    self.offer(mark, Alternative::Rules(goal.clone(), next, false));
                }
                self.progress += u64::from(!goal.is_quiet);
                self.used.iter_mut().for_each(|used| used.push(clause.clone()));
                return Ok(Some(Frame { late, ..Frame::new(goal.clone(), clause.clone(), slots) }));
            }
            // One binder's name may have been captured by another.
            let renamed = if is_renamed { Vec::new() } else { self.new_names(clause, &slots, [&goal.term; 2]) };
            self.store.undo(&mark);
            (from, is_renamed) = if renamed.is_empty() { (index + 1, false) } else { (index, true) };
            goal.renamed.replace(renamed);
        }
        Ok(None)
    }

    /// Ends a rule whose steps all hold.
    pub(super) fn finish(&mut self, mut frame: Frame) -> Next {
        let signature = &self.system.signature;
        if frame.late != 0 {
            let (late, mark) = (std::mem::take(&mut frame.late), self.store.mark());
            let pairs = frame.clause.conclusion.parts().iter().zip(frame.goal.term.parts()).enumerate();
            let outputs = pairs.filter(|(index, _)| *index < 32 && late >> index & 1 == 1).map(|(_, pair)| pair);
            self.progress += u64::from(!frame.goal.is_quiet);
            if self.store.matches(outputs, &mut frame.slots)? {
                return Ok(Some(frame));
            }
            self.store.undo(&mark);
            let found = signature.instance(&frame.clause.conclusion, &mut frame.slots);
            return self.hazard(&frame, || Cause::Conclusion(found)).map(|()| None);
        }
        let Frame { goal, clause, premises, mut slots, .. } = frame;
        if let Some(height) = goal.commit.filter(|_| goal.is_quiet || self.store.waiting.len() == 0) {
            self.choices.truncate(height);
        }
        if goal.is_interruption() {
            return Ok(caller_of(goal));
        }
        let (term, is_recorded) = (goal.term.clone(), self.is_recording && goal.is_shown);
        let Some(mut caller) = caller_of(goal) else { return Ok(None) };
        if !is_recorded && caller.wanted.is_none() {
            return Ok(Some(caller));
        }
        let term = signature.resolved(&term)?;
        let plug = clause.steps[..clause.guards]
            .iter()
            .rfind(|step| is_recorded && signature.op(&step.term) == Some(Op::Plug));
        let focus =
            plug.map(|step| signature.resolved(&signature.instance(&step.term.parts()[1], &mut slots))).transpose()?;
        let derived = is_recorded.then(|| Derived::new(term.clone(), Some(clause), &premises, true, focus));
        let Some((wanted, table)) = caller.wanted.take() else { return self.take_answer(caller, None, &term, derived) };
        if let Some(table) = table {
            self.keep(&table, &term, derived.as_ref())?;
        }
        self.take_answer(caller, Some(wanted), &term, derived)
    }

    fn keep(&self, table: &Table, term: &Term, derived: Option<&Rc<Derived>>) -> Result<(), Halt> {
        if !term.is_ground() || self.store.waiting.len() > 0 {
            table.is_spoilt.set(true);
            return Ok(());
        }
        let derived = derived.map(|derived| derived.resolved(&self.system.signature)).transpose()?;
        let used = self.used.as_ref().map(|used| used[table.start.1..].to_vec()).unwrap_or_default();
        table.answers.borrow_mut().push(Answer {
            term: term.clone(),
            progress: self.progress - table.start.0,
            used,
            derived,
        });
        Ok(())
    }

    /// Goes on with an answer that another rule found.
    pub(super) fn recall(&mut self, frame: Frame, wanted: Term, table: Rc<Table>, index: usize) -> Next {
        let Some(answer) = table.answers.borrow().get(index).cloned() else { return Ok(None) };
        if index + 1 < table.answers.borrow().len() {
            self.offer(self.store.mark(), Alternative::Answers(frame.clone(), wanted.clone(), table, index + 1));
        }
        self.progress += answer.progress;
        self.used.iter_mut().for_each(|used| used.extend_from_slice(&answer.used));
        self.take_answer(frame, Some(wanted), &answer.term, answer.derived)
    }

    fn take_answer(
        &mut self,
        mut frame: Frame,
        wanted: Option<Term>,
        found: &Term,
        derived: Option<Rc<Derived>>,
    ) -> Next {
        if let Some(derived) = derived {
            frame.premises = frame.premises.push(derived);
        }
        let (Some(wanted), mark) = (wanted, self.store.mark()) else { return Ok(Some(frame)) };
        if self.store.unify(&wanted, found)? {
            return Ok(Some(frame));
        }
        self.store.undo(&mark);
        self.progress += u64::from(!frame.goal.is_quiet);
        self.hazard(&frame, || Cause::Premise { wanted, found: found.clone() }).map(|()| None)
    }
}

fn is_rigid(variable: &Term) -> bool {
    matches!(variable, Term::Unknown(unknown) if unknown.freedom == Freedom::Rigid)
}
