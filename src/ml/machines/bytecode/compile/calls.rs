//! Applications. `f a b c` is one call wherever the rules could not tell it from three.

use super::assembler::Compiler;
use super::{At, Then, is_constant};
use crate::base::watch::Halt;
use crate::ml::machines::bytecode::code::Place;
use crate::ml::machines::bytecode::op::{ARGUMENTS, CALLEE, MAX_ARITY, Op, Reg};
use crate::ml::machines::bytecode::value::Value;
use crate::ml::term::{Binary, Kind, Term};

impl Compiler<'_> {
    pub(super) fn application(&mut self, term: &Term, at: &At, then: Then) -> Result<(), Halt> {
        let (head, arguments) = spine(term);
        let frame = at.free;
        let then_with = |rest: &[&Term]| if rest.is_empty() { then } else { Then::Put(frame) };
        let known = self.named_function(head, at).map(|id| (id, self.code.functions[id as usize].arity.into()));
        let (mut callee, mut rest) = match known {
            Some((function, arity)) if arity <= arguments.len() => {
                let (given, rest) = arguments.split_at(arity);
                self.call(function, head, given, at, then_with(rest))?;
                (frame, rest)
            }
            _ => (self.operand(head, at)?, &arguments[..]),
        };
        while let Some((_, later)) = rest.split_first() {
            // The function may act on its first argument, so only values can go along with that.
            let values = later.iter().take(usize::from(MAX_ARITY) - 1).take_while(|later| self.is_atom(later, at));
            let given;
            (given, rest) = rest.split_at(1 + values.count());
            self.apply(callee, given, at, then_with(rest))?;
            callee = frame;
        }
        Ok(())
    }

    /// Calls a known function with as many arguments as it has parameters.
    fn call(&mut self, function: u32, head: &Term, arguments: &[&Term], at: &At, then: Then) -> Result<(), Halt> {
        let (frame, callee) = (at.free, &self.code.functions[function as usize]);
        let (is_choosy, needs_closure) = (callee.is_choosy, callee.is_choosy || !callee.captures.is_empty());
        let variable = self.as_variable(head, at);
        let is_recursive = variable.is_some_and(|variable| variable.is_recursive);
        let is_loop = then == Then::Return && is_recursive && function == self.function;
        let passes_closure = needs_closure && !is_loop;
        self.bound_debt();
        if passes_closure {
            self.put(head, at, frame + CALLEE)?;
        } else if is_recursive {
            self.owe_unfolding();
        }
        // The registers of the new frame that a tail call has yet to move down into this one.
        let mut above = Vec::from_iter(passes_closure.then_some(CALLEE));
        for (index, argument) in arguments.iter().enumerate() {
            let register = ARGUMENTS + index as Reg;
            if then == Then::Return && self.can_pass_in_place(&arguments[index..], register, at) {
                self.term(argument, &at.above(frame + register - 1), Then::Put(register))?;
            } else {
                self.put(argument, at, frame + register)?;
                above.push(register);
            }
            if !is_choosy || index + 1 < arguments.len() {
                self.owe_call();
            }
        }
        if then == Then::Return {
            above.into_iter().for_each(|dst| _ = self.emit(Op::Move { dst, src: frame + dst }));
        }
        self.transfer(function, at, then)
    }

    /// Whether the first of a tail call's remaining arguments can go straight to its register: it is
    /// there already, or the rest make no calls and do not need what is there.
    fn can_pass_in_place(&self, arguments: &[&Term], register: Reg, at: &At) -> bool {
        let is_there = |term: &Term| {
            self.as_variable(term, at)
                .is_some_and(|found| !found.is_recursive && found.place == Place::Register(register))
        };
        let is_light = |(index, &argument): (usize, &&Term)| {
            let is_safe = |leaf: &Term| {
                self.is_atom(leaf, at) && (leaf.reach() == 0 || leaf.size() == 1) && (index == 0 || !is_there(leaf))
            };
            match argument.kind() {
                Kind::Binary(Binary::Add | Binary::Sub | Binary::Mul, a, b) | Kind::Cons(a, b) => {
                    is_safe(a) && is_safe(b)
                }
                _ => is_safe(argument),
            }
        };
        is_there(arguments[0]) || (register < at.free && arguments.iter().enumerate().all(is_light))
    }

    /// Evaluates a closed term by a call that is not counted.
    pub(super) fn evaluate_apart(&mut self, term: &Term, at: &At, then: Then) -> Result<(), Halt> {
        self.begin_term(at);
        let function = self.code.closed_function(term);
        self.transfer(function, at, then)
    }

    /// Goes to a function whose arguments are in place.
    fn transfer(&mut self, function: u32, at: &At, then: Then) -> Result<(), Halt> {
        if then == Then::Return {
            self.emit_call(function, |entry, toll| Op::TailCall { entry, toll });
            return Ok(());
        }
        let link = Value::pair(self.here() + 1, at.free);
        self.emit_call(function, |entry, toll| Op::Call { entry, frame: at.free, link, toll });
        self.deliver(at.free, then)
    }

    fn apply(&mut self, callee: Reg, arguments: &[&Term], at: &At, then: Then) -> Result<(), Halt> {
        let (frame, count) = (at.free, arguments.len() as u8);
        for (free, argument) in (frame + ARGUMENTS..).zip(arguments) {
            self.put(argument, at, free)?;
        }
        if then == Then::Return {
            self.emit(Op::TailApply { callee, frame, count });
            return Ok(());
        }
        self.settle();
        let link = Value::pair(self.here() + 1, frame);
        self.emit(Op::Apply { callee, frame, link, count });
        self.deliver(frame, then)
    }

    /// Whether a term can be evaluated early, because that neither fails, counts nor has an effect.
    fn is_atom(&self, term: &Term, at: &At) -> bool {
        let is_plain_variable = self.as_variable(term, at).is_some_and(|variable| !variable.is_recursive);
        is_plain_variable || is_constant(term) || matches!(term.kind(), Kind::Lam(..))
    }
}

/// The function and the arguments of `f a₁ … aₙ`.
fn spine(mut term: &Term) -> (&Term, Vec<&Term>) {
    let mut arguments = Vec::new();
    while let Kind::App(function, argument) = term.kind() {
        arguments.push(argument);
        term = function;
    }
    arguments.reverse();
    (term, arguments)
}
