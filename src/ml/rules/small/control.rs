//! The axioms that take or drop part of their context.

use super::layers::Plugged;
use super::machine::Machine;
use crate::base::watch::Halt;
use crate::language::Move;
use crate::ml::rules::contraction::{Blocked, Rule, choose_arm, faults, guarded_case};
use crate::ml::term::{Arm, Control, Gap, Kind, Pattern, PatternKind, Term, Unary};

impl Machine {
    /// try E[raise v] with … ⟶ the arm that matches, or `raise v`. `None` if there is no `try`.
    pub(super) fn catch(&mut self, raised: &Term) -> Result<Option<Move>, Blocked> {
        let handler = self.frames.iter().enumerate().rev().find_map(|(depth, frame)| match &frame.form {
            Kind::Try(_, arms) => Some((depth, arms.clone())),
            _ => None,
        });
        let Some((depth, arms)) = handler else { return Ok(None) };
        let arm = choose_arm(&arms, raised, self.order.passing(), &self.store)?;
        if self.is_looking_ahead {
            return Ok(Some(Move::End));
        }
        let raise = Term::new(Kind::Unary(Unary::Raise, raised.clone()));
        let result = match arm {
            // A guard is evaluated outside the `try`, in a `case` that raises the value again.
            Some((at, binding)) if matches!(binding.body.kind(), Kind::When(..)) => {
                let again = Arm { pattern: Pattern::at(PatternKind::Wild, raise.span()), body: raise.clone() };
                guarded_case(raised.clone(), self.substitute(binding)?, &[&arms[at + 1..], &[again]].concat())
            }
            Some((_, binding)) => self.substitute(binding)?,
            None => raise.clone(),
        };
        self.discard_frames(depth, &raise);
        Ok(Some(self.stepped(Rule::Catch, result)))
    }

    /// E[letcc k in e] ⟶ E[e[k := ⟨E⟩]]
    ///
    /// reset E[shift k in e] ⟶ reset e[k := ⟨E⟩], where E has no `reset`
    pub(super) fn capture(&mut self, control: Control, k: &Pattern, e: &Term) -> Result<Term, Blocked> {
        let depth = self.extent_of(control)?;
        let result = e.instantiate(&[self.continuation(control, depth)?][..k.binds() as usize])?;
        if control == Control::Shift {
            self.frames.truncate(depth);
        }
        Ok(result)
    }

    /// How many frames lie outside what is captured.
    pub(super) fn extent_of(&self, control: Control) -> Result<usize, Blocked> {
        let reset = || self.frames.iter().rposition(|frame| matches!(frame.form, Kind::Unary(Unary::Reset, _)));
        match control {
            Control::Letcc => Ok(0),
            Control::Shift => reset().map(|at| at + 1).ok_or_else(faults::no_reset),
        }
    }

    /// `⟨E⟩`, of the frames from `depth` inwards.
    pub(super) fn continuation(&self, control: Control, depth: usize) -> Result<Term, Halt> {
        let context = Plugged::within(&self.frames[depth..], Term::new(Kind::Gap(Gap::Hole)))?.term;
        Ok(Term::new(Kind::Continuation(control, context)))
    }

    /// Keeps `depth` frames. A thunk that was being forced would only jump again, so it holds `jump`.
    pub(super) fn discard_frames(&mut self, depth: usize, jump: &Term) {
        for loc in self.frames.drain(depth..).filter_map(|frame| frame.forced()) {
            self.heap.abandon(loc, jump.clone());
        }
    }
}
