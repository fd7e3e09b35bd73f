//! Primitives: their operands, and then one instruction that asks the δ-rule.

use super::assembler::Compiler;
use super::{At, Then};
use crate::base::watch::Halt;
use crate::ml::machines::bytecode::code::Blame;
use crate::ml::machines::bytecode::op::Op;
use crate::ml::rules::Passing;
use crate::ml::rules::contraction::{Reduct, delta};
use crate::ml::term::{Binary, Kind, Primitive, Store, Strictness, Term};

impl Compiler<'_> {
    pub(super) fn primitive(
        &mut self,
        primitive: &'static Primitive,
        operands: &[Term],
        at: &At,
        then: Then,
    ) -> Result<(), Halt> {
        if let Strictness::Special(_) = primitive.strictness {
            return self.decline();
        }
        let (first, count) = self.put_all(operands, at)?;
        if primitive.strictness == Strictness::Passes(0) {
            // It looks at no operand, so its δ-rule can be applied now, to variables.
            let variables: Vec<Term> = (0..count).rev().map(|index| Term::new(Kind::Var(index))).collect();
            let inner = (first..first + count).fold(at.clone(), |at, register| at.binding(register, false, None));
            return match delta(primitive, &variables, Passing::Value, &Store::default()) {
                Ok(Reduct::Term(result) | Reduct::Value(result)) => self.term(&result, &inner, then),
                _ => self.decline(),
            };
        }
        match primitive.like.filter(|_| count == 2) {
            Some(Binary::Assign) => {
                self.emit_for(Op::Assign { cell: first, src: first + 1 }, Blame::Rules);
                return self.give_unit(at, then);
            }
            Some(operator) => _ = self.emit(Op::Shortcut { operator, first }),
            None => {}
        }
        let site = self.emit_for(Op::Primitive { first, count }, Blame::Rules);
        (site.primitive, site.live) = (Some(primitive), first + count);
        self.deliver(first, then)
    }
}
