//! `while` and `for`. Each turn counts against the limit, as an unfolding does.

use super::assembler::{Compiler, Label};
use super::{At, Then};
use crate::base::watch::Halt;
use crate::ml::machines::bytecode::code::Blame;
use crate::ml::machines::bytecode::op::Op;
use crate::ml::term::{Binary, Direction, Pattern, Term};

impl Compiler<'_> {
    pub(super) fn while_loop(&mut self, test: &Term, body: &Term, at: &At, then: Then) -> Result<(), Halt> {
        let (start, end) = (self.label(), self.label());
        self.place(start);
        let src = self.operand(test, at)?;
        self.emit_for(Op::IfBool { src, truth: false, to: end }, Blame::Rules);
        self.operand(body, at)?;
        self.repeat(start, end, at, then)
    }

    pub(super) fn for_loop(
        &mut self,
        direction: Direction,
        i: &Pattern,
        bounds: &[Term; 2],
        body: &Term,
        at: &At,
        then: Then,
    ) -> Result<(), Halt> {
        let (start, end, (counter, _)) = (self.label(), self.label(), self.put_all(bounds, at)?);
        let (last, live) = (counter + 1, counter + 2);
        // To add nothing is to insist on an integer.
        for a in [counter, last] {
            self.emit_for(Op::AddInt { dst: a, a, n: 0.into() }, Blame::Rules).live = live;
        }
        let (a, b, n) = if direction == Direction::To { (last, counter, 1) } else { (counter, last, -1) };
        self.place(start);
        self.emit(Op::compare(a, Binary::Lt, b, end));
        let inner = if i.binds() > 0 { at.binding(counter, false, None) } else { at.clone() };
        self.operand(body, &inner.above(last))?;
        self.emit(Op::AddInt { dst: counter, a: counter, n: n.into() }).live = live;
        self.repeat(start, end, at, then)
    }

    fn repeat(&mut self, start: Label, end: Label, at: &At, then: Then) -> Result<(), Halt> {
        self.owe_unfolding();
        self.emit(Op::Jump { to: start });
        self.place(end);
        self.give_unit(at, then)
    }
}
