//! Runs compiled rules, with all their registers on one stack.

use std::rc::Rc;

use super::code::{Body, Build, Instruction, Match, Procedure};
use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::rules::solve::{Computed, Store, arithmetic};
use crate::rules::system::{Clause, System};
use crate::rules::term::{Con, Parts, Signature, Splits, Term};

/// From this depth on, a goal is compared with the ancestor whose depth was last a power of two.
const WATCHED_FROM: u64 = 256;
/// A search that may begin only this many goals is left to tell a limit from a cycle.
const SMALL_BUDGET: u64 = 100_000;

/// Of a rule that tries split after split, only about this many premises are remembered.
const MOST_KNOWN: usize = 64;

pub(in crate::rules) enum Outcome {
    Outputs(Vec<Term>),
    Limit,
    /// It cannot tell, or else the goal is refuted, and the search must say why.
    Declined,
}

pub(in crate::rules) struct Machine<'s> {
    system: &'s System,
    signature: &'s Signature,
    store: Store<'s>,
    budget: Budget,
    goals: u64,
    registers: Vec<Term>,
    callers: Vec<Activation<'s>>,
    /// The outputs of the goal that has just been derived.
    results: Vec<Term>,
    /// The shared premises that the open goals have asked, and their inputs and outputs.
    known: Vec<Known>,
    known_terms: Vec<Term>,
    /// The contexts that open rules have split off, and which split each has come to.
    splits: Vec<(Rc<Splits>, usize)>,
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
    base: usize,
    known: usize,
    splits: usize,
    used: usize,
    depth: u64,
}

struct Known {
    relation: usize,
    start: usize,
    /// `None` if it is refuted. Otherwise whether it has no other answer.
    is_sure: Option<bool>,
}

enum Event {
    /// The next rule of the goal is to be tried.
    Try,
    Step,
    /// With whether it has no other answer.
    Derived(bool),
    Failed,
    Refuted,
    End(Outcome),
}

impl<'s> Machine<'s> {
    pub(in crate::rules) fn new(system: &'s System, budget: Budget) -> Machine<'s> {
        let (goals, callers, results, known, known_terms, splits, landmarks, used) = Default::default();
        let (signature, store, registers) = (&system.signature, Store::new(&system.signature), Vec::with_capacity(32));
        Machine {
            system,
            signature,
            store,
            budget,
            goals,
            registers,
            callers,
            results,
            known,
            known_terms,
            splits,
            landmarks,
            used,
        }
    }

    /// The first answer for these inputs, which are ground.
    pub(in crate::rules) fn run<'t>(
        &mut self,
        relation: usize,
        inputs: impl Iterator<Item = &'t Term>,
    ) -> Result<Outcome, Halt> {
        self.registers.extend(inputs.cloned());
        let (mut now, mut event) = (self.begin(relation, 0), Event::Try);
        loop {
            event = match event {
                Event::Try => self.try_next(&mut now)?,
                Event::Step => self.steps(&mut now)?,
                Event::Failed if !now.is_sure => Event::End(Outcome::Declined),
                Event::Failed if self.splits.len() > now.splits => self.split_again(&mut now)?,
                Event::Failed if now.begun > now.body.alone_after => Event::Refuted,
                Event::Failed => Event::Try,
                Event::Derived(is_sure) => self.leave(&mut now, Some(is_sure))?,
                Event::Refuted => self.leave(&mut now, None)?,
                Event::End(outcome) => return Ok(outcome),
            };
        }
    }

    /// A goal whose inputs are the last registers.
    #[inline]
    fn begin(&mut self, relation: usize, depth: u64) -> Activation<'s> {
        let procedure = &self.system.code.procedures[relation];
        let base = self.registers.len() - procedure.inputs;
        let key = self.registers.get(base + procedure.key).and_then(Term::head).map_or(0, |con| con.index());
        let (known, splits, used) = (self.known.len(), self.splits.len(), self.used.as_ref().map_or(0, Vec::len));
        let (body, untried) = (&self.system.code.blank, &procedure.index[key][..]);
        Activation { procedure, body, untried, begun: 0, is_sure: true, base, known, splits, used, depth }
    }

    #[inline]
    fn try_next(&mut self, now: &mut Activation<'s>) -> Result<Event, Halt> {
        'rules: while let [rule, untried @ ..] = now.untried {
            let rule = &now.procedure.rules[*rule];
            let Some(body) = &rule.body else { return Ok(Event::End(Outcome::Declined)) };
            now.untried = untried;
            self.registers.truncate(now.base + now.procedure.inputs);
            for (input, pattern) in &body.head {
                let term = std::mem::take(&mut self.registers[now.base + input]);
                let fits = self.matches(pattern, &term, now.base);
                self.registers[now.base + input] = term;
                if !fits? {
                    continue 'rules;
                }
            }
            if let Some(used) = &mut self.used {
                used.truncate(now.used);
                used.push(&rule.source);
            }
            (now.body, now.begun) = (body, 0);
            return Ok(Event::Step);
        }
        Ok(Event::Refuted)
    }

    fn is_alone(&self, now: &Activation, done: usize) -> bool {
        now.is_sure && (now.untried.is_empty() || done >= now.body.alone_after) && self.splits.len() == now.splits
    }

    #[inline]
    fn steps(&mut self, now: &mut Activation<'s>) -> Result<Event, Halt> {
        while let Some(instruction) = now.body.steps.get(now.begun) {
            now.begun += 1;
            match instruction {
                Instruction::Premise { relation, inputs, is_shared, .. } => {
                    return self.ask(now, *relation, inputs, *is_shared);
                }
                _ => match self.condition(instruction, now.base)? {
                    Some(true) => {}
                    Some(false) => return Ok(Event::Failed),
                    None => return Ok(Event::End(Outcome::Declined)),
                },
            }
        }
        for output in &now.body.outputs {
            let term = self.build(output, now.base);
            self.results.push(term);
        }
        // With no outputs, another derivation would be no other answer.
        Ok(Event::Derived(now.procedure.is_function || self.results.is_empty() || self.is_alone(now, now.begun)))
    }

    #[inline]
    fn ask(
        &mut self,
        now: &mut Activation<'s>,
        relation: usize,
        inputs: &[Build],
        is_shared: bool,
    ) -> Result<Event, Halt> {
        let start = self.registers.len();
        for input in inputs {
            let term = self.build(input, now.base);
            self.registers.push(term);
        }
        if is_shared && let Some(is_sure) = self.recall(now, relation, start) {
            return self.take_answer(now, is_sure);
        }
        if self.goals >= self.budget.steps {
            return Ok(Event::End(if self.goals <= SMALL_BUDGET { Outcome::Declined } else { Outcome::Limit }));
        }
        self.goals += 1;
        self.budget.pulse(self.goals)?;
        if now.depth >= WATCHED_FROM && self.repeats(relation, start, now.depth) {
            return Ok(Event::End(Outcome::Declined));
        }
        let is_last = now.body.ends_in_premise && now.begun == now.body.steps.len();
        // Nothing is kept of a rule that has no more to do and no rival, so a loop takes no memory.
        if is_last
            && self.is_alone(now, now.begun - 1)
            && (!now.procedure.is_function || self.system.code.procedures[relation].is_function)
        {
            self.registers.drain(now.base..start);
            self.forget(now.known);
        } else {
            if self.callers.len() == self.callers.capacity() {
                watch::afford(self.callers.len() * size_of::<Activation>() + self.registers.len() * size_of::<Term>())?;
            }
            self.callers.push(*now);
        }
        *now = self.begin(relation, now.depth + 1);
        Ok(Event::Try)
    }

    /// Ends a goal, and gives its answer, if it has one, to its caller.
    #[inline]
    fn leave(&mut self, now: &mut Activation<'s>, is_sure: Option<bool>) -> Result<Event, Halt> {
        self.registers.truncate(now.base);
        self.forget(now.known);
        self.splits.truncate(now.splits);
        let Some(caller) = self.callers.pop() else {
            return Ok(Event::End(
                is_sure.map_or(Outcome::Declined, |_| Outcome::Outputs(std::mem::take(&mut self.results))),
            ));
        };
        *now = caller;
        if let Instruction::Premise { relation, inputs, is_shared: true, .. } = &now.body.steps[now.begun - 1]
            && !now.untried.is_empty()
        {
            self.known.push(Known { relation: *relation, start: self.known_terms.len(), is_sure });
            for input in inputs {
                let term = self.build(input, now.base);
                self.known_terms.push(term);
            }
            self.known_terms.extend_from_slice(&self.results);
        }
        self.take_answer(now, is_sure)
    }

    #[inline]
    fn take_answer(&mut self, now: &mut Activation<'s>, is_sure: Option<bool>) -> Result<Event, Halt> {
        let (Some(is_sure), Instruction::Premise { outputs, .. }) = (is_sure, &now.body.steps[now.begun - 1]) else {
            return Ok(Event::Failed);
        };
        now.is_sure &= is_sure;
        let mut fits = true;
        for (index, pattern) in outputs.iter().enumerate() {
            let term = std::mem::take(&mut self.results[index]);
            fits = fits && self.matches(pattern, &term, now.base)?;
        }
        self.results.clear();
        Ok(if fits { Event::Step } else { Event::Failed })
    }

    #[inline]
    fn forget(&mut self, count: usize) {
        if let Some(first) = self.known.get(count) {
            self.known_terms.truncate(first.start);
            self.known.truncate(count);
        }
    }

    /// The answer that an earlier rule had to the premise whose inputs are the registers from `start` on.
    fn recall(&mut self, now: &Activation, relation: usize, start: usize) -> Option<Option<bool>> {
        let inputs = &self.registers[start..];
        let is_same = |known: &Known| {
            known.relation == relation
                && inputs.iter().zip(&self.known_terms[known.start..]).all(|(a, b)| a.is(b) || a.is_identical(b))
        };
        let index = (now.known..self.known.len()).find(|&index| is_same(&self.known[index]))?;
        let end = self.known.get(index + 1).map_or(self.known_terms.len(), |next| next.start);
        self.results.extend_from_slice(&self.known_terms[self.known[index].start + inputs.len()..end]);
        self.registers.truncate(start);
        // The rules that gave it are no longer on record.
        if self.used.is_some() && self.system.relations[relation].is_step() {
            self.used = None;
        }
        Some(self.known[index].is_sure)
    }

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

    /// `None` if it is not decided.
    fn condition(&mut self, instruction: &Instruction, base: usize) -> Result<Option<bool>, Halt> {
        let (term, result) = match instruction {
            Instruction::Compute { op, operands, result } => {
                let operands: Parts = operands.iter().map(|operand| self.build(operand, base)).collect();
                let sum = if let [Term::Int(a), Term::Int(b)] = &operands[..] { arithmetic(*op, a, b)? } else { None };
                match sum.map_or_else(|| self.store.compute(*op, &operands), |sum| Ok(Computed::Value(sum)))? {
                    Computed::Value(value) => (value, result),
                    Computed::Undefined => return Ok(Some(false)),
                    Computed::NotYet => return Ok(None),
                }
            }
            Instruction::Test { op, sides } => {
                return self.store.test(*op, &sides.each_ref().map(|side| self.build(side, base)));
            }
            Instruction::Match { term, pattern, wanted } => {
                return Ok(Some(self.matches(pattern, &self.build(term, base), base)? == *wanted));
            }
            Instruction::Split { whole, class, .. } => {
                let Some(splits) = self.store.splits(&self.build(whole, base), *class)? else { return Ok(None) };
                return self.split(instruction, splits, 0, base).map(Some);
            }
            Instruction::Refill { filler, result } => {
                let Some((splits, split)) = self.splits.last() else { return Ok(None) };
                (splits.refilled(self.signature, *split, self.build(filler, base)), result)
            }
            Instruction::Premise { .. } => return Ok(None),
        };
        self.matches(result, &term, base).map(Some)
    }

    fn split(&mut self, instruction: &Instruction, splits: Rc<Splits>, from: usize, base: usize) -> Result<bool, Halt> {
        let (Instruction::Split { filler, makes_context, .. }, start) = (instruction, self.registers.len()) else {
            return Ok(false);
        };
        for split in from..splits.len() {
            if self.matches(filler, splits.filler(split), base)? {
                self.registers.extend(makes_context.then(|| splits.context(self.signature, split)));
                self.splits.push((splits, split));
                return Ok(true);
            }
            self.registers.truncate(start);
        }
        Ok(false)
    }

    /// Goes back to the rule's first step, for its next split.
    fn split_again(&mut self, now: &mut Activation<'s>) -> Result<Event, Halt> {
        let Some((splits, split)) = self.splits.pop() else { return Ok(Event::Try) };
        self.registers.truncate(now.base + now.body.head_registers);
        self.used.iter_mut().for_each(|used| used.truncate(now.used + 1));
        if self.known.len() > now.known + MOST_KNOWN {
            self.forget(now.known);
        }
        now.begun = 1;
        Ok(if self.split(&now.body.steps[0], splits, split + 1, now.base)? { Event::Step } else { Event::Try })
    }

    #[inline(always)]
    fn build(&self, pattern: &Build, base: usize) -> Term {
        match pattern {
            Build::Register(register) => self.registers[base + register].clone(),
            Build::Constant(term) => term.clone(),
            Build::Node(con, parts) => self.build_node(*con, parts, base),
        }
    }

    fn build_node(&self, con: Con, patterns: &[Build], base: usize) -> Term {
        let mut parts = Parts::new();
        patterns.iter().for_each(|part| parts.push(self.build(part, base)));
        self.signature.make(con, parts)
    }

    #[inline(always)]
    fn matches(&mut self, pattern: &Match, term: &Term, base: usize) -> Result<bool, Halt> {
        Ok(match pattern {
            Match::Bind(class) | Match::Any(class)
                if class.is_some_and(|class| self.signature.belongs(term, class) != Some(true)) =>
            {
                false
            }
            Match::Bind(_) => {
                self.registers.push(term.clone());
                true
            }
            Match::Any(_) => true,
            Match::Same(register) => same(&mut self.store, &self.registers[base + register], term)?,
            Match::Constant(constant) => same(&mut self.store, constant, term)?,
            Match::Node(con, parts) => {
                matches!(term, Term::Node(node) if node.con == *con) && self.all_match(parts, term.parts(), base)?
            }
        })
    }

    fn all_match(&mut self, patterns: &[Match], terms: &[Term], base: usize) -> Result<bool, Halt> {
        for (pattern, term) in patterns.iter().zip(terms) {
            if !self.matches(pattern, term, base)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

#[inline]
fn same(store: &mut Store, one: &Term, other: &Term) -> Result<bool, Halt> {
    Ok(one.is(other) || (matches!(one, Term::Node(_)) && store.equal(one, other)? == Some(true)))
}
