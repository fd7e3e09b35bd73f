//! `let`, `case` and `try`. A pattern becomes a run of tests, each of which unpacks one constructor
//! into fresh registers; a variable is just a name for one of those.

use super::assembler::{Compiler, Label};
use super::{At, Then, short};
use crate::base::deep::deeper;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::ml::machines::bytecode::code::{Blame, Place};
use crate::ml::machines::bytecode::op::{ARGUMENTS, Op, Reg};
use crate::ml::machines::bytecode::value::Range;
use crate::ml::term::{Arm, Binary, Constructor, Literal, Pattern, PatternKind, Term};

impl Compiler<'_> {
    pub(super) fn binding(
        &mut self,
        term: &Term,
        (pattern, bound, body): (&Pattern, &Term, &Term),
        at: &At,
        then: Then,
    ) -> Result<(), Halt> {
        let (src, function) = self.known_operand(bound, at)?;
        let inner = match pattern.as_name() {
            Some(_) => at.binding(src, false, function),
            None => self.insist(pattern, src, at.above(src), &at.blame(term, [Some(src), None]))?,
        };
        self.term(body, &inner, then)
    }

    pub(super) fn case(&mut self, term: &Term, subject: &Term, arms: &[Arm], at: &At, then: Then) -> Result<(), Halt> {
        let (src, end) = (self.operand(subject, at)?, self.label());
        self.arms(term, arms, src, at, then, end)?;
        self.emit_for(Op::Stuck, blame_for(term, arms, src, at));
        self.place(end);
        Ok(())
    }

    pub(super) fn try_with(&mut self, term: &Term, body: &Term, arms: &[Arm], at: &At, then: Then) -> Result<(), Halt> {
        let (handler, end) = (self.label(), self.label());
        self.emit(Op::Try { dst: at.free, to: handler });
        let src = self.operand(body, at)?;
        self.emit(Op::EndTry);
        self.deliver(src, then)?;
        self.leave(then, end);
        self.place(handler);
        self.arms(term, arms, at.free, at, then, end)?;
        self.emit(Op::Raise { src: at.free });
        self.place(end);
        Ok(())
    }

    /// The code goes on after the arms if none of them matches.
    fn arms(&mut self, term: &Term, arms: &[Arm], src: Reg, at: &At, then: Then, end: Label) -> Result<(), Halt> {
        let blame = blame_for(term, arms, src, at);
        let mut arms = Vec::from_iter(arms);
        // No list fits both, and most are not empty.
        if let [first, second, ..] = arms[..]
            && let (PatternKind::Nil, PatternKind::Cons(..)) = (first.pattern.kind(), second.pattern.kind())
        {
            arms.swap(0, 1);
        }
        for arm in arms {
            let (next, (guard, body)) = (self.label(), arm.guard());
            let inner = self.pattern(&arm.pattern, src, at.above(src), next, &blame)?;
            if let Some(guard) = guard {
                let src = self.operand(guard, &inner)?;
                self.emit_for(Op::IfBool { src, truth: false, to: next }, Blame::Rules);
            }
            self.term(body, &inner, then)?;
            self.leave(then, end);
            self.place(next);
        }
        Ok(())
    }

    /// Matches a pattern that has no alternative.
    pub(super) fn insist(&mut self, pattern: &Pattern, src: Reg, at: At, blame: &Blame) -> Result<At, Halt> {
        let refuted = self.dead_end(blame);
        self.pattern(pattern, src, at, refuted, blame)
    }

    /// Jumps to `or` if the value refutes the pattern. Gives the place inside the pattern's scope.
    fn pattern(&mut self, pattern: &Pattern, src: Reg, at: At, or: Label, blame: &Blame) -> Result<At, Halt> {
        let (kind, dst) = (pattern.bare().kind(), at.free);
        let width = kind.parts().count() as Reg;
        self.reserve(dst + width + ARGUMENTS);
        // The words for a stuck match are found without the store.
        let blame = if let PatternKind::Ref(_) = kind { &Blame::Rules } else { blame };
        match kind {
            PatternKind::Var(_) => return Ok(at.binding(src, false, None)),
            PatternKind::Wild | PatternKind::Fold(..) | PatternKind::Annot(..) => {}
            PatternKind::Lit(Literal::Int(number)) if let Some(n) = short(number) => {
                self.emit_for(Op::IfWithin { a: src, range: Range::of(Binary::Ne, n), to: or }, blame.clone());
            }
            PatternKind::Lit(Literal::Bool(truth)) => {
                self.emit_for(Op::IfBool { src, truth: !truth, to: or }, blame.clone());
            }
            PatternKind::Lit(literal) => {
                let value = self.code.constant(&Term::literal(literal.clone()));
                self.emit(Op::Load { dst, value });
                self.emit_for(Op::compare(src, Binary::Ne, dst, or), blame.clone());
            }
            PatternKind::Nil => _ = self.emit_for(Op::MatchNil { src, or }, blame.clone()),
            PatternKind::Cons(..) => _ = self.emit_for(Op::MatchCons { dst, src, or }, blame.clone()),
            PatternKind::Union(label, ..) => self.match_union(label, src, dst, or, blame),
            PatternKind::Record(labels, _) => {
                let layout = self.code.constants.layout(labels);
                self.emit_for(Op::MatchRecord { dst, src, layout }, blame.clone()).pattern = Some(pattern.clone());
                self.emit(Op::Jump { to: or });
            }
            PatternKind::Data(constructor, _) => self.match_data(constructor, src, dst, or, blame),
            PatternKind::As(..) => (dst..dst + width).for_each(|dst| _ = self.emit(Op::Move { dst, src })),
            PatternKind::Or(p, q, slots) => {
                return self.alternatives([(p, (0..p.binds()).collect()), (q, slots.to_vec())], src, at, or, blame);
            }
            PatternKind::Fields(labels, _) => {
                for (dst, label) in (dst..).zip(labels.iter()) {
                    let label = self.code.constants.label(label);
                    self.emit_for(Op::Project { dst, src, label }, Blame::Rules);
                }
            }
            PatternKind::Ref(_) => _ = self.emit_for(Op::Deref { dst, src }, Blame::Rules),
            PatternKind::Untyped(_) => self.decline()?,
        }
        let inner = At { free: dst + width, ..at };
        kind.parts().zip(dst..).try_fold(inner, |at, (part, src)| deeper(|| self.pattern(part, src, at, or, blame)))
    }

    /// `p | q`. Whichever matches leaves its variables in the same registers.
    fn alternatives(
        &mut self,
        sides: [(&Pattern, Vec<u32>); 2],
        src: Reg,
        at: At,
        or: Label,
        blame: &Blame,
    ) -> Result<At, Halt> {
        let (first, count, second, end) = (at.free, sides[0].0.binds(), self.label(), self.label());
        for ((side, slots), or) in sides.into_iter().zip([second, or]) {
            let inner = deeper(|| self.pattern(side, src, At { free: first + count, ..at.clone() }, or, blame))?;
            for (slot, variable) in slots.into_iter().rev().zip(inner.locals.iter()) {
                if let Place::Register(src) = variable.place {
                    self.emit(Op::Move { dst: first + slot, src });
                }
            }
            if or == second {
                self.emit(Op::Jump { to: end });
                self.place(second);
            }
        }
        self.place(end);
        Ok((first..first + count).fold(at, |at, register| at.binding(register, false, None)))
    }

    pub(super) fn match_data(&mut self, constructor: &Constructor, src: Reg, dst: Reg, or: Label, blame: &Blame) {
        let constructor = self.code.constants.constructor(constructor);
        self.emit_for(Op::MatchData { dst, src, constructor }, blame.clone());
        self.emit(Op::Jump { to: or });
    }

    pub(super) fn match_union(&mut self, label: &Name, src: Reg, dst: Reg, or: Label, blame: &Blame) {
        let label = self.code.constants.label(label);
        self.emit_for(Op::MatchUnion { dst, src, label }, blame.clone());
        self.emit(Op::Jump { to: or });
    }
}

/// Which arm a match had come to cannot be told from its redex, if it has guards.
fn blame_for(term: &Term, arms: &[Arm], src: Reg, at: &At) -> Blame {
    if arms.iter().any(|arm| arm.guard().0.is_some()) { Blame::Rules } else { at.blame(term, [Some(src), None]) }
}
