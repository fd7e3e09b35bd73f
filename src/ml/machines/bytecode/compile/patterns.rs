//! `let`, `case` and `try`. A pattern becomes a run of tests, each of which unpacks one constructor
//! into fresh registers; a variable is just a name for one of those.

use super::assembler::{Compiler, Label};
use super::{At, Then, short};
use crate::base::deep::deeper;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::ml::machines::bytecode::code::Blame;
use crate::ml::machines::bytecode::op::{Op, Reg};
use crate::ml::term::{Arm, Kind, Literal, Pattern, PatternKind, Term};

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
        self.emit_for(Op::Stuck, at.blame(term, [Some(src), None]));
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
        let blame = at.blame(term, [Some(src), None]);
        for Arm { pattern, body } in arms {
            let next = self.label();
            let inner = self.pattern(pattern, src, at.above(src), next, &blame)?;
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
        self.reserve(dst + width);
        match kind {
            PatternKind::Var(_) => return Ok(at.binding(src, false, None)),
            PatternKind::Wild | PatternKind::Fold(..) | PatternKind::Annot(..) => {}
            PatternKind::Lit(Literal::Int(number)) => {
                let test = short(number).map(|n| Op::IfUnequalInt { a: src, n, to: or }).unwrap_or_else(|| {
                    let value = self.code.constants.value(&Term::new(Kind::Lit(Literal::Int(number.clone()))));
                    self.emit(Op::Load { dst, value });
                    Op::IfUnequal { a: src, b: dst, to: or }
                });
                self.emit_for(test, blame.clone());
            }
            PatternKind::Lit(Literal::Bool(truth)) => {
                _ = self.emit_for(Op::IfBool { src, truth: !truth, to: or }, blame.clone())
            }
            PatternKind::Nil => _ = self.emit_for(Op::MatchNil { src, or }, blame.clone()),
            PatternKind::Cons(..) => _ = self.emit_for(Op::MatchCons { dst, src, or }, blame.clone()),
            PatternKind::Union(label, ..) => self.match_union(label, src, dst, or, blame),
            PatternKind::Record(labels, _) => {
                let layout = self.code.constants.layout(labels);
                self.emit_for(Op::MatchRecord { dst, src, layout }, blame.clone()).pattern = Some(pattern.clone());
                self.emit(Op::Jump { to: or });
            }
            _ => _ = self.emit(Op::Jump { to: or }),
        }
        let inner = At { free: dst + width, ..at };
        kind.parts().zip(dst..).try_fold(inner, |at, (part, src)| deeper(|| self.pattern(part, src, at, or, blame)))
    }

    pub(super) fn match_union(&mut self, label: &Name, src: Reg, dst: Reg, or: Label, blame: &Blame) {
        let label = self.code.constants.label(label);
        self.emit_for(Op::MatchUnion { dst, src, label }, blame.clone());
        self.emit(Op::Jump { to: or });
    }
}
