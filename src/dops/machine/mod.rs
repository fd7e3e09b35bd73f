//! A register machine for runs that keep no tree.
//!
//! A resumption is called once, so here it is only the place at which its rule goes on, in the rule's own
//! frame. The machine declines a spec that passes functions about, and the derivation engine runs that.

mod compile;

use std::rc::Rc;

use super::code::Note;
use super::derive::{Deriver, Fault};
use super::eval::operate;
use super::goal::Goal;
use super::syntax::ast::Operator;
use super::types::Type;
use super::value::Value;
use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::derivation;

pub(super) struct Bytecode {
    code: Vec<Instruction>,
    /// Where each judgment's rule for each constructor starts. It finds the term and the input in its
    /// first two registers.
    rules: Vec<Vec<usize>>,
    /// Where each function starts.
    functions: Vec<usize>,
    /// The most registers that any of them uses.
    width: usize,
}

/// Counted from the start of a frame.
type Register = usize;

enum Instruction {
    Load(Register, Value),
    Copy(Register, Register),
    Field(Register, Register, usize),
    Data(Register, Register),
    Tag(Register, usize, Register),
    /// A constructor of these fields, or with no tag a tuple.
    Build(Register, Option<usize>, Box<[Register]>),
    Binary(Register, Operator, Register, Register),
    Equal(Register, Type, Register, Register),
    Fresh(Register, Register, Register),
    Jump(usize),
    JumpUnless(Register, usize, usize),
    /// The callee's frame starts at the register, and leaves its result there.
    Call(Register, usize, Box<[Register]>),
    Return(Register),
    /// As a call, with a premise's judgment, term and input.
    Ask {
        at: Register,
        premise: (usize, Register, Register),
        is_last: bool,
        by: Actor,
    },
    Finish(Register, Actor),
    Block(Box<[Register]>, Actor),
}

/// Whose rule takes an action, for the log.
struct Actor {
    judgment: usize,
    note: Option<Rc<Note>>,
}

#[derive(Clone, Copy)]
struct Frame {
    next: usize,
    base: usize,
    /// Its goal's place in the log.
    entry: Option<usize>,
}

pub(super) fn run(deriver: &mut Deriver, goal: Goal) -> Result<Result<Value, Fault>, Halt> {
    let spec = deriver.spec.clone();
    match spec.bytecode.get_or_init(|| compile::spec(&spec)) {
        Some(bytecode) if deriver.stated.is_none() => bytecode.run(deriver, goal),
        _ => derivation::run(deriver, goal),
    }
}

impl Bytecode {
    fn run(&self, deriver: &mut Deriver, mut goal: Goal) -> Result<Result<Value, Fault>, Halt> {
        let (spec, allowance) = (deriver.spec.clone(), Budget::work());
        let (mut slots, mut frames, mut base) = (Vec::new(), Vec::<Frame>::new(), 0);
        loop {
            if let Some(fault) = deriver.admit(&goal, frames.len())? {
                return Ok(Err(fault));
            }
            let mut next = self.rules[goal.judgment][goal.term.tag()];
            let mut entry = deriver.log.next_entry(spec.judgments[goal.judgment].is_step);
            let mut calls_left = allowance;
            let mut here = self.frame(&mut slots, base)?;
            (here[0], here[1]) = (goal.term, goal.input);
            goal = loop {
                next += 1;
                match &self.code[next - 1] {
                    Instruction::Load(to, value) => here[*to] = value.clone(),
                    &Instruction::Copy(to, from) => here[to] = here[from].clone(),
                    &Instruction::Field(to, from, index) => here[to] = here[from].parts()[index].clone(),
                    &Instruction::Data(to, from) => here[to] = here[from].data(),
                    &Instruction::Tag(to, tag, data) => here[to] = Value::tagged(tag, here[data].clone()),
                    Instruction::Build(to, tag, fields) => {
                        let fields = fields.iter().map(|&field| here[field].clone()).collect();
                        here[*to] =
                            if let Some(tag) = tag { Value::constructed(*tag, fields) } else { Value::tuple(fields) };
                    }
                    &Instruction::Binary(to, operator, left, right) => {
                        here[to] = operate(operator, &here[left], &here[right])?
                    }
                    &Instruction::Equal(to, ty, left, right) => {
                        here[to] = Value::truth(spec.types.same(&here[left], &here[right], ty)?)
                    }
                    &Instruction::Fresh(to, name, among) => here[to] = here[among].fresh(&here[name])?,
                    &Instruction::Jump(place) => next = place,
                    &Instruction::JumpUnless(subject, tag, place) if here[subject].tag() != tag => next = place,
                    Instruction::JumpUnless(..) => {}
                    Instruction::Call(at, function, arguments) => {
                        watch::poll()?;
                        calls_left = calls_left.checked_sub(1).ok_or(Halt::Work)?;
                        for (to, &from) in (*at..).zip(arguments) {
                            here[to] = here[from].clone();
                        }
                        frames.push(Frame { next, base, entry });
                        (next, base) = (self.functions[*function], base + at);
                        here = self.frame(&mut slots, base)?;
                    }
                    Instruction::Ask { at, premise: (judgment, term, input), is_last, by } => {
                        by.record(deriver, entry, here, None);
                        if !is_last || entry.is_some() {
                            frames.push(Frame { next, base, entry });
                            base += at;
                        }
                        break Goal { judgment: *judgment, term: here[*term].clone(), input: here[*input].clone() };
                    }
                    end @ (&Instruction::Return(result) | &Instruction::Finish(result, _)) => {
                        if let Instruction::Finish(_, by) = end {
                            by.record(deriver, entry, here, Some(&here[result]));
                            deriver.ascend();
                            calls_left = allowance;
                        }
                        here.swap(0, result);
                        let Some(caller) = frames.pop() else { return Ok(Ok(here[0].clone())) };
                        Frame { next, base, entry } = caller;
                        here = &mut slots[base..];
                    }
                    Instruction::Block(quoted, by) => {
                        by.record(deriver, entry, here, None);
                        let quoted = quoted.iter().map(|&register| here[register].clone()).collect();
                        return Ok(Err(deriver.blocked(by.goal(here), by.note.as_deref(), quoted)));
                    }
                }
            };
        }
    }

    #[inline]
    fn frame<'a>(&self, slots: &'a mut Vec<Value>, base: usize) -> Result<&'a mut [Value], Halt> {
        let end = base + self.width;
        if slots.len() < end {
            if slots.capacity() < end {
                watch::afford(2 * size_of_val(&slots[..]))?;
            }
            slots.resize(end, Value::UNIT);
        }
        Ok(&mut slots[base..])
    }
}

impl Actor {
    fn goal(&self, frame: &[Value]) -> Goal {
        Goal { judgment: self.judgment, term: frame[0].clone(), input: frame[1].clone() }
    }

    #[inline]
    fn record(&self, deriver: &mut Deriver, entry: Option<usize>, frame: &[Value], output: Option<&Value>) {
        if let Some(entry) = entry {
            deriver.log.record(entry, &self.goal(frame), &self.note, output);
        }
    }
}
