//! Applications. `f a b c` is one call wherever the rules could not tell it from three.

use super::assembler::Compiler;
use super::{At, Then, is_constant};
use crate::base::watch::Halt;
use crate::strategy::bytecode::op::{ARGUMENTS, CALLEE, MAX_ARITY, Op, Reg};
use crate::term::{Kind, Term};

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
        if passes_closure {
            self.put(head, at, frame + CALLEE)?;
        } else if is_recursive {
            self.owe_unfolding();
        }
        for (index, argument) in arguments.iter().enumerate() {
            self.put(argument, at, frame + ARGUMENTS + index as Reg)?;
            if !is_choosy || index + 1 < arguments.len() {
                self.owe_call();
            }
        }
        let first = if passes_closure { CALLEE } else { ARGUMENTS };
        self.transfer(function, first..ARGUMENTS + arguments.len() as Reg, at, then)
    }

    /// Evaluates a closed term by a call that is not counted.
    pub(super) fn evaluate_apart(&mut self, term: &Term, at: &At, then: Then) -> Result<(), Halt> {
        self.begin_term(at);
        let function = self.code.closed_function(term);
        self.transfer(function, ARGUMENTS..ARGUMENTS, at, then)
    }

    /// Goes to a function, with these registers of its frame filled.
    fn transfer(&mut self, function: u32, filled: std::ops::Range<Reg>, at: &At, then: Then) -> Result<(), Halt> {
        let frame = at.free;
        if then == Then::Return {
            let (from, to, count) = (frame + filled.start, filled.start as u8, filled.len() as u8);
            self.emit_call(function, |entry, toll| Op::TailCall { entry, from, to, count, toll });
            return Ok(());
        }
        self.emit_call(function, |entry, toll| Op::Call { entry, frame, toll });
        self.deliver(frame, then)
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
        self.emit(Op::Apply { callee, frame, count });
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
