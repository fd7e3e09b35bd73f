//! Tests. A comparison and the jump that depends on it are one instruction, and no boolean is made.

use super::assembler::{Compiler, Label};
use super::{At, Then, is_compiled_apart, literal};
use crate::base::deep::deeper;
use crate::base::watch::Halt;
use crate::ml::machines::bytecode::op::Op;
use crate::ml::machines::bytecode::value::{Range, Value};
use crate::ml::term::Binary::{self, And, Eq, Ge, Gt, Le, Lt, Ne, Or};
use crate::ml::term::{Kind, Term};

/// Where to jump if a test has this value. Otherwise the code goes on.
type Exit = (bool, Label);

impl Compiler<'_> {
    pub(super) fn conditional(&mut self, term: &Term, parts: [&Term; 3], at: &At, then: Then) -> Result<(), Halt> {
        let ([test, yes, no], otherwise, end) = (parts, self.label(), self.label());
        // To go on is quicker than to jump, and the smaller branch is likely to be a base case.
        let (first, second, truth) = if yes.size() < no.size() { (no, yes, true) } else { (yes, no, false) };
        self.test(test, term, at, (truth, otherwise))?;
        self.term(first, at, then)?;
        self.leave(then, end);
        self.place(otherwise);
        self.term(second, at, then)?;
        self.place(end);
        Ok(())
    }

    /// `&&` or `||`, whose value is `decisive` if its left operand is.
    pub(super) fn connective(
        &mut self,
        term: &Term,
        decisive: bool,
        [left, right]: [&Term; 2],
        at: &At,
        then: Then,
    ) -> Result<(), Halt> {
        let (decided, end) = (self.label(), self.label());
        self.test(left, term, at, (decisive, decided))?;
        self.term(right, at, then)?;
        self.leave(then, end);
        self.place(decided);
        self.give(Value::bool(decisive), at, then)?;
        self.place(end);
        Ok(())
    }

    /// Gives `true` here, and `false` at the label.
    pub(super) fn truth(&mut self, no: Label, at: &At, then: Then) -> Result<(), Halt> {
        let end = self.label();
        self.give(Value::bool(true), at, then)?;
        self.leave(then, end);
        self.place(no);
        self.give(Value::bool(false), at, then)?;
        self.place(end);
        Ok(())
    }

    /// `user` is the form that is stuck if the test gives no boolean.
    fn test(&mut self, test: &Term, user: &Term, at: &At, exit @ (truth, to): Exit) -> Result<(), Halt> {
        match test.kind() {
            Kind::Binary(op @ (Lt | Le | Gt | Ge | Eq | Ne), left, right) => {
                self.compare(test, *op, [left, right], at, exit)
            }
            Kind::Binary(op @ (And | Or), left, right) if !is_compiled_apart(test) => deeper(|| {
                let (decisive, end) = (*op == Or, self.label());
                self.test(left, test, at, (decisive, if decisive == truth { to } else { end }))?;
                self.test(right, user, at, exit)?;
                self.place(end);
                Ok(())
            }),
            _ => {
                let src = self.operand(test, at)?;
                self.emit_for(Op::IfBool { src, truth, to }, at.blame(user, [Some(src), None]));
                Ok(())
            }
        }
    }

    pub(super) fn compare(
        &mut self,
        term: &Term,
        op: Binary,
        [left, right]: [&Term; 2],
        at: &At,
        (truth, to): Exit,
    ) -> Result<(), Halt> {
        let op = if truth { op } else { negation(op) };
        if let Some(n) = literal(right) {
            let a = self.operand(left, at)?;
            self.emit_for(Op::IfWithin { a, range: Range::of(op, n), to }, at.blame(term, [Some(a), None]));
            return Ok(());
        }
        let (a, b, _) = self.operands([left, right], at)?;
        self.emit_for(Op::compare(a, op, b, to), at.blame(term, [Some(a), Some(b)]));
        Ok(())
    }
}

fn negation(comparison: Binary) -> Binary {
    match comparison {
        Lt => Ge,
        Le => Gt,
        Gt => Le,
        Ge => Lt,
        Eq => Ne,
        _ => Eq,
    }
}
