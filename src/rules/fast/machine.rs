//! Runs compiled rules, with all their registers on one stack.

use std::rc::Rc;

use super::code::{Action, Body, Build, Check, Instruction, Procedure, Test};
use super::memo::Memo;
use super::patterns::{build, build_all, operand, pass, same};
use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::rules::solve::{Computed, Store, arithmetic};
use crate::rules::system::{Clause, System};
use crate::rules::term::{Op, Signature, Splits, Term};

/// From this depth on, a goal is compared with the ancestor whose depth was last a power of two.
const WATCHED_FROM: u64 = 256;
/// A search that may begin only this many goals is left to tell a limit from a cycle.
const SMALL_BUDGET: u64 = 100_000;

/// Of a rule that tries split after split, only about this many premises are remembered.
const MOST_KNOWN: usize = 64;

pub(in crate::rules) enum Outcome {
    Derived,
    Limit,
    /// It cannot tell, or else the goal is refuted, and the search must say why.
    Declined,
}

pub(in crate::rules) struct Machine<'s> {
    system: &'s System,
    signature: &'s Signature,
    pub(super) store: Store<'s>,
    budget: Budget,
    goals: u64,
    registers: Vec<Term>,
    callers: Vec<Activation<'s>>,
    memo: Memo,
    /// The contexts that open rules have split off, and which split each has come to.
    splits: Vec<(Rc<Splits>, usize)>,
    /// The depth, the relation and the inputs of each open goal whose depth is a power of two.
    landmarks: Vec<(u64, usize, Vec<Term>)>,
    /// If wanted: the rules of the derivation, in the order of their use.
    pub used: Option<Vec<&'s Rc<Clause>>>,
}

/// A goal, and how far the rule that is being tried has come.
#[derive(Clone, Copy)]
struct Activation<'s> {
    procedure: &'s Procedure,
    body: &'s Body,
    untried: &'s [usize],
    /// How many steps have been begun.
    begun: usize,
    /// Whether no premise so far has another answer.
    is_sure: bool,
    /// Its first register.
    base: usize,
    /// The lengths of the machine's memo, splits and record of rules, when it began.
    known: usize,
    splits: usize,
    used: usize,
    depth: u64,
}

#[derive(Clone, Copy)]
enum Event {
    /// The next rule of the goal is to be tried.
    Try,
    Step,
    /// The outputs of a premise are in their registers.
    Answered,
    /// The step that was begun last does not hold. If that is a premise, it may have no answer at all.
    Failed {
        is_refuted: bool,
    },
    Refuted,
    Done,
    Limit,
    Declined,
}

impl<'s> Machine<'s> {
    pub(in crate::rules) fn new(system: &'s System, budget: Budget) -> Machine<'s> {
        let (goals, callers, memo, splits, landmarks, used) = Default::default();
        let (signature, store, registers) = (&system.signature, Store::new(&system.signature), Vec::with_capacity(32));
        Machine { system, signature, store, budget, goals, registers, callers, memo, splits, landmarks, used }
    }

    /// The first answer for these inputs, which are ground. After an answer it can be run again.
    pub(in crate::rules) fn run<'t>(
        &mut self,
        relation: usize,
        inputs: impl Iterator<Item = &'t Term>,
    ) -> Result<Outcome, Halt> {
        self.call(&self.system.code.procedures[relation], inputs)
    }

    pub(super) fn call<'t>(
        &mut self,
        procedure: &'s Procedure,
        inputs: impl Iterator<Item = &'t Term>,
    ) -> Result<Outcome, Halt> {
        self.registers.clear();
        inputs.for_each(|input| self.registers.push(input.clone()));
        self.goals = 0;
        self.landmarks.clear();
        self.derive(procedure)
    }

    fn derive(&mut self, procedure: &'s Procedure) -> Result<Outcome, Halt> {
        let (mut now, mut event) = (self.begin(procedure, 0), Event::Try);
        loop {
            // The usual order of events is spelt out, which is much quicker than a dispatch for each.
            if let Event::Try = event {
                event = self.try_next(&mut now)?;
            }
            while let Event::Step = event {
                event = self.step(&mut now)?;
                if let Event::Answered = event {
                    event = self.verdict(&now.body.steps[now.begun - 1].tests, now.base)?;
                }
            }
            event = match event {
                Event::Try | Event::Step | Event::Answered => continue,
                Event::Failed { .. } if !now.is_sure => Event::Declined,
                Event::Failed { is_refuted } if self.splits.len() > now.splits => {
                    self.remember(now, is_refuted);
                    now.begun = 1;
                    self.split_again(now)?
                }
                Event::Failed { .. } if now.begun > now.body.alone_after => Event::Refuted,
                Event::Failed { is_refuted } => {
                    self.remember(now, is_refuted);
                    self.registers.truncate(now.base + now.procedure.inputs);
                    Event::Try
                }
                Event::Refuted => {
                    self.registers.truncate(now.base);
                    if self.leave(&mut now) { Event::Failed { is_refuted: true } } else { Event::Declined }
                }
                Event::Done => return Ok(Outcome::Derived),
                Event::Limit => return Ok(Outcome::Limit),
                Event::Declined => return Ok(Outcome::Declined),
            };
        }
    }

    /// Those of the goal that has just been derived.
    pub(in crate::rules) fn outputs(&mut self) -> &mut [Term] {
        &mut self.registers
    }

    /// A goal whose inputs are the last registers.
    #[inline(always)]
    fn begin(&self, procedure: &'s Procedure, depth: u64) -> Activation<'s> {
        let base = self.registers.len() - procedure.inputs;
        let key = self.registers.get(base + procedure.key).and_then(Term::head).map_or(0, |con| con.index());
        let (known, splits, used) = (self.memo.len(), self.splits.len(), self.used.as_ref().map_or(0, Vec::len));
        let (body, untried) = (&self.system.code.blank, &procedure.index[key][..]);
        Activation { procedure, body, untried, begun: 0, is_sure: true, base, known, splits, used, depth }
    }

    #[inline(always)]
    fn try_next(&mut self, now: &mut Activation<'s>) -> Result<Event, Halt> {
        while let [rule, untried @ ..] = now.untried {
            let rule = &now.procedure.rules[*rule];
            let Some(body) = &rule.body else { return Ok(Event::Declined) };
            now.untried = untried;
            if pass(&body.head, &self.registers[now.base..], &mut self.store)? {
                if let Some(used) = &mut self.used {
                    used.truncate(now.used);
                    used.push(&rule.source);
                }
                (now.body, now.begun) = (body, 0);
                return Ok(Event::Step);
            }
        }
        Ok(Event::Refuted)
    }

    /// Whether the goal can have no other answer than that of its rule, of which so many steps are done.
    #[inline(always)]
    fn is_alone(&self, now: &Activation, done: usize) -> bool {
        now.is_sure && (now.untried.is_empty() || done >= now.body.alone_after) && self.splits.len() == now.splits
    }

    #[inline(always)]
    fn verdict(&mut self, tests: &[Test], base: usize) -> Result<Event, Halt> {
        Ok(Event::of(pass(tests, &self.registers[base..], &mut self.store)?))
    }

    #[inline(always)]
    fn step(&mut self, now: &mut Activation<'s>) -> Result<Event, Halt> {
        let Some(instruction) = now.body.steps.get(now.begun) else { return Ok(self.conclude(now)) };
        now.begun += 1;
        match &instruction.action {
            Action::Premise { relation, inputs, is_shared } => self.ask(now, *relation, inputs, *is_shared),
            _ => self.condition(instruction, now.base),
        }
    }

    /// Puts the outputs in the place of the goal's registers, which is where its caller wants them.
    #[inline(always)]
    fn conclude(&mut self, now: &mut Activation<'s>) -> Event {
        if let [only] = &now.body.outputs[..] {
            let output = build(self.signature, only, &self.registers[now.base..]);
            self.cut(now.base);
            self.registers.push(output);
        } else {
            let start = self.push_all(&now.body.outputs, now.base);
            self.lower(start, now.base);
        }
        // With no outputs, another derivation would be no other answer.
        let is_sure = now.procedure.is_function || now.procedure.outputs == 0 || self.is_alone(now, now.begun);
        if !self.leave(now) {
            return Event::Done;
        }
        now.is_sure &= is_sure;
        Event::Answered
    }

    #[inline(always)]
    fn ask(
        &mut self,
        now: &mut Activation<'s>,
        relation: usize,
        inputs: &[Build],
        is_shared: bool,
    ) -> Result<Event, Halt> {
        let (start, procedure) = (self.push_all(inputs, now.base), &self.system.code.procedures[relation]);
        if is_shared
            && self.memo.len() > now.known
            && let Some(event) = self.recall(now.known, relation, start)
        {
            return Ok(event);
        }
        if self.goals >= self.budget.steps {
            return Ok(if self.goals <= SMALL_BUDGET { Event::Declined } else { Event::Limit });
        }
        self.goals += 1;
        self.budget.pulse(self.goals)?;
        if now.depth >= WATCHED_FROM && self.repeats(relation, start, now.depth) {
            return Ok(Event::Declined);
        }
        let is_last = now.body.ends_in_premise && now.begun == now.body.steps.len();
        // Nothing is kept of a rule that has no more to do and no rival, so a loop takes no memory.
        if is_last && self.is_alone(now, now.begun - 1) && (!now.procedure.is_function || procedure.is_function) {
            self.lower(start, now.base);
            self.memo.truncate(now.known);
        } else {
            if self.callers.len() == self.callers.capacity() {
                watch::afford(self.callers.len() * size_of::<Activation>() + self.registers.len() * size_of::<Term>())?;
            }
            self.callers.push(*now);
        }
        *now = self.begin(procedure, now.depth + 1);
        Ok(Event::Try)
    }

    /// Gives the register of the first.
    #[inline(always)]
    fn push_all(&mut self, patterns: &[Build], base: usize) -> usize {
        let start = self.registers.len();
        for pattern in patterns {
            let term = build(self.signature, pattern, &self.registers[base..]);
            self.registers.push(term);
        }
        start
    }

    /// Moves the registers from `start` on down to `base`, over those that were there.
    #[inline(always)]
    fn lower(&mut self, start: usize, base: usize) {
        let count = self.registers.len() - start;
        (0..count).for_each(|index| self.registers.swap(base + index, start + index));
        self.cut(base + count);
    }

    /// As `truncate`, which is a call.
    #[inline(always)]
    fn cut(&mut self, length: usize) {
        for _ in length..self.registers.len() {
            self.registers.pop();
        }
    }

    /// Goes back to the goal's caller, if it has one.
    #[inline(always)]
    fn leave(&mut self, now: &mut Activation<'s>) -> bool {
        self.memo.truncate(now.known);
        if self.splits.len() > now.splits {
            self.splits.truncate(now.splits);
        }
        self.callers.pop().map(|caller| *now = caller).is_some()
    }

    /// Keeps the answers to a failed rule's shared premises, for the rules after it.
    fn remember(&mut self, now: Activation, is_last_refuted: bool) {
        let steps = &now.body.steps[..if now.untried.is_empty() { 0 } else { now.begun }];
        for (index, step) in steps.iter().enumerate() {
            let Action::Premise { relation, inputs, is_shared: true } = &step.action else { continue };
            let (is_refuted, registers) = (is_last_refuted && index + 1 == steps.len(), &self.registers[now.base..]);
            let count = self.system.code.procedures[*relation].outputs;
            let inputs = inputs.iter().map(|input| build(self.signature, input, registers));
            self.memo.keep(*relation, inputs, (!is_refuted).then(|| &registers[step.first..][..count]));
        }
    }

    /// The answer that an earlier rule had to the premise whose inputs are the registers from `start` on.
    fn recall(&mut self, from: usize, relation: usize, start: usize) -> Option<Event> {
        let outputs = self.memo.find(from, relation, &self.registers[start..])?;
        self.registers.truncate(start);
        self.registers.extend_from_slice(outputs.unwrap_or_default());
        // The rules that gave it are no longer on record.
        if self.used.is_some() && self.system.relations[relation].is_step() {
            self.used = None;
        }
        Some(if outputs.is_none() { Event::Failed { is_refuted: true } } else { Event::Answered })
    }

    /// Whether the premise whose inputs are the registers from `start` on is the last landmark again.
    #[cold]
    fn repeats(&mut self, relation: usize, start: usize, depth: u64) -> bool {
        let inputs = &self.registers[start..];
        while self.landmarks.pop_if(|(own, ..)| *own >= depth).is_some() {}
        let is_same = |(_, own, earlier): &(u64, usize, Vec<Term>)| {
            *own == relation
                && inputs.iter().zip(earlier).all(|(a, b)| self.signature.hash(a) == self.signature.hash(b))
                && inputs.iter().zip(earlier).all(|(a, b)| self.store.equal(a, b) == Ok(Some(true)))
        };
        let repeats = self.landmarks.last().is_some_and(is_same);
        self.landmarks.extend(depth.is_power_of_two().then(|| (depth, relation, inputs.to_vec())));
        repeats
    }

    #[inline(always)]
    fn condition(&mut self, instruction: &Instruction, base: usize) -> Result<Event, Halt> {
        let (signature, registers) = (self.signature, &self.registers[base..]);
        let operand = |pattern| operand(signature, pattern, registers);
        let result = match &instruction.action {
            Action::Compute { op, operands } => {
                if let [Build::Copy(a), Build::Copy(b)] = &operands[..]
                    && let (Term::Int(a), Term::Int(b)) = (a.term(registers), b.term(registers))
                    && let Some(sum) = arithmetic(*op, a, b)?
                {
                    sum
                } else {
                    match self.store.compute(*op, &build_all(signature, operands, registers))? {
                        Computed::Value(value) => value,
                        Computed::Undefined => return Ok(Event::of(false)),
                        Computed::NotYet => return Ok(Event::Declined),
                    }
                }
            }
            Action::Condition { op: op @ (Op::Equal | Op::Differ), sides: [one, other] } => {
                return Ok(Event::of(same(&mut self.store, &operand(one), &operand(other))? == (*op == Op::Equal)));
            }
            Action::Condition { op, sides } => {
                return Ok(self
                    .store
                    .test(*op, &build_all(signature, sides, registers))?
                    .map_or(Event::Declined, Event::of));
            }
            Action::Match { term, wanted } => {
                self.registers.push(build(signature, term, registers));
                return Ok(Event::of(pass(&instruction.tests, &self.registers[base..], &mut self.store)? == *wanted));
            }
            Action::Split { whole, class, .. } => {
                let Some(splits) = self.store.splits(&operand(whole), *class)? else { return Ok(Event::Declined) };
                return self.split(instruction, splits, 0, base).map(Event::of);
            }
            Action::Refill { filler } => {
                let Some((splits, split)) = self.splits.last() else { return Ok(Event::Declined) };
                splits.refilled(signature, *split, build(signature, filler, registers))
            }
            Action::Premise { .. } => return Ok(Event::Declined),
        };
        self.registers.push(result);
        self.verdict(&instruction.tests, base)
    }

    fn split(&mut self, instruction: &Instruction, splits: Rc<Splits>, from: usize, base: usize) -> Result<bool, Halt> {
        let Instruction { action: Action::Split { makes_context, .. }, tests, .. } = instruction else {
            return Ok(false);
        };
        let head = tests.first().and_then(|test| if let Check::Head(con) = test.check { Some(con) } else { None });
        for split in (from..splits.len()).filter(|&split| head.is_none() || splits.filler(split).head() == head) {
            self.registers.push(splits.filler(split).clone());
            if pass(tests, &self.registers[base..], &mut self.store)? {
                self.registers.extend(makes_context.then(|| splits.context(self.signature, split)));
                self.splits.push((splits, split));
                return Ok(true);
            }
            self.registers.pop();
        }
        Ok(false)
    }

    /// Goes back to the rule's first step, for its next split.
    fn split_again(&mut self, now: Activation) -> Result<Event, Halt> {
        self.registers.truncate(now.base + now.procedure.inputs);
        let Some((splits, split)) = self.splits.pop() else { return Ok(Event::Try) };
        self.used.iter_mut().for_each(|used| used.truncate(now.used + 1));
        if self.memo.len() > now.known + MOST_KNOWN {
            self.memo.truncate(now.known);
        }
        Ok(if self.split(&now.body.steps[0], splits, split + 1, now.base)? { Event::Step } else { Event::Try })
    }
}

impl Event {
    /// What follows a step that holds, or does not.
    #[inline(always)]
    fn of(holds: bool) -> Event {
        if holds { Event::Step } else { Event::Failed { is_refuted: false } }
    }
}
