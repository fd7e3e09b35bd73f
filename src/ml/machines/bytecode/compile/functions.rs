//! Functions and `rec`. A closure is flat: it holds the values of its free variables and no others.

use std::rc::Rc;

use super::assembler::Compiler;
use super::{At, Code, Then, is_constant};
use crate::base::deep::deeper;
use crate::base::list::List;
use crate::base::watch::Halt;
use crate::ml::machines::bytecode::code::{Blame, always_matches, parameters};
use crate::ml::machines::bytecode::op::{ARGUMENTS, Op, Reg};
use crate::ml::machines::bytecode::value::{Tag, Value};
use crate::ml::term::{Kind, Term};

/// A register, and the function of which it is known to hold a closure.
type Known = (Reg, Option<u32>);

/// Flat closures are quadratic for thousands of nested functions that use each other's variables.
const MAX_CAPTURES: usize = if cfg!(test) { 1 << 14 } else { 1 << 21 };

/// Gives up with [`Halt::Work`] if the program's closures are too large.
pub(in crate::ml::machines::bytecode) fn compile(code: &mut Code, function: u32) -> Result<(), Halt> {
    let term = code.functions[function as usize].term.clone();
    let (patterns, body) = parameters(&term);
    let mut compiler = Compiler::begin(code, function);
    let mut at = At { locals: List::default(), free: ARGUMENTS + patterns.len() as Reg };
    for (index, pattern) in (0..).zip(&patterns) {
        at = compiler.insist(pattern, ARGUMENTS + Reg::from(index), at, &Blame::Argument(index))?;
        if !always_matches(pattern) {
            compiler.owe_call();
        }
    }
    if patterns.is_empty() {
        // No call is counted on the way here, so nothing else looks at the watch.
        compiler.emit(Op::Poll);
    }
    compiler.form(body, &at, Then::Return)?;
    compiler.finish();
    Ok(())
}

impl Compiler<'_> {
    /// As [`Compiler::operand`], for a term that may be plainly a function.
    pub(super) fn known_operand(&mut self, term: &Term, at: &At) -> Result<Known, Halt> {
        self.begin_term(at);
        match term.kind() {
            Kind::Lam(..) if !is_constant(term) => Ok((at.free, Some(self.close(term, at, at.free)?))),
            Kind::Rec(..) => self.rec(term, at),
            _ => Ok((self.operand(term, at)?, self.named_function(term, at))),
        }
    }

    /// The function that a variable or a constant is known to be.
    pub(super) fn named_function(&mut self, term: &Term, at: &At) -> Option<u32> {
        if is_constant(term) { self.code.constant_function(term) } else { self.as_variable(term, at)?.function }
    }

    /// Makes the closure of a λ or a `rec`, and gives its function.
    pub(super) fn close(&mut self, term: &Term, at: &At, dst: Reg) -> Result<u32, Halt> {
        let free = self.code.free_variables_of(term)?;
        let captures = free.iter().filter_map(|&index| Some((index, self.variable(at, index)?))).collect();
        let function = self.code.add_function(term, captures);
        self.emit(Op::Close { dst, function }).live = at.free;
        Ok(function)
    }

    /// `rec x = v` makes a knot for `x`, evaluates `v`, and ties the knot to that value.
    pub(super) fn rec(&mut self, term: &Term, at: &At) -> Result<Known, Halt> {
        let (knot, Some(body)) = (at.free, term.kind().child(0)) else { return Ok((at.free, None)) };
        if !self.is_value(body, &at.binding(knot, true, None))? {
            return self.stuck(term, at).map(|()| (knot, None));
        }
        self.close(term, at, knot)?;
        self.emit(Op::Load { dst: knot + 1, value: Value::UNKNOWN });
        self.emit(Op::Build { tag: Tag::KNOT, id: 0, first: knot, count: 2 }).live = knot + 2;
        let itself = matches!(body.kind(), Kind::Lam(..)).then(|| self.code.next_function());
        let (src, function) = self.known_operand(body, &at.binding(knot, true, itself))?;
        self.emit(Op::Tie { knot, src });
        self.owe_unfolding();
        self.deliver(src, Then::Put(knot)).map(|()| (knot, function))
    }

    /// Whether a term would be a value if its environment were substituted in.
    fn is_value(&self, term: &Term, at: &At) -> Result<bool, Halt> {
        match term.kind() {
            _ if term.is_strict_value() => Ok(true),
            form if form.is_constructor() => {
                form.children().try_fold(true, |so_far, part| Ok(so_far && deeper(|| self.is_value(part, at))?))
            }
            Kind::Var(index) => Ok(self.variable(at, *index).is_some_and(|variable| !variable.is_recursive)),
            _ => Ok(false),
        }
    }
}

impl Code {
    /// The indices, ascending, of the free variables of a λ or a `rec`. They are remembered, so that
    /// the body of a nested function is searched once and not once for each function around it.
    fn free_variables_of(&mut self, term: &Term) -> Result<Rc<[u32]>, Halt> {
        if let Some(known) = self.free_variables.get(&term.address()) {
            return Ok(known.clone());
        }
        let (bound, body) = match (term.kind(), parameters(term)) {
            (Kind::Rec(pattern, body), _) => (pattern.binds(), body),
            (_, (patterns, body)) => (patterns.iter().map(|pattern| pattern.binds()).sum(), body),
        };
        let (mut found, mut pending) = (Vec::new(), vec![(body, bound)]);
        while let Some((part, bound)) = pending.pop() {
            match part.kind() {
                _ if part.reach() <= bound => {}
                Kind::Var(index) => found.push(index - bound),
                Kind::Lam(..) | Kind::Rec(..) => {
                    let inner = deeper(|| self.free_variables_of(part))?;
                    found.extend(inner.iter().filter_map(|index| index.checked_sub(bound)));
                }
                form => pending.extend(
                    form.children()
                        .enumerate()
                        .map(|(index, child)| (child, bound + form.binder(index).map_or(0, |pattern| pattern.binds()))),
                ),
            }
        }
        found.sort_unstable();
        found.dedup();
        self.capture_count += found.len();
        if self.capture_count > MAX_CAPTURES {
            return Err(Halt::Work);
        }
        Ok(self.free_variables.entry(term.address()).or_insert(found.into()).clone())
    }
}
