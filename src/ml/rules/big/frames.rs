//! A waiting rule as a term with a hole: what `:resumption` shows, and what `letcc` captures.

use std::cell::OnceCell;

use super::evaluator::{Evaluator, Waiting};
use super::node::{Awaits, Matching};
use super::rules::next_turn;
use crate::base::watch::{self, Halt};
use crate::ml::rules::contraction::guarded_case;
use crate::ml::term::{Arm, Binary, Control, Gap, Kind, Pattern, PatternKind, Term, Unary};

/// A waiting rule, and its closed frame once that has been needed.
#[derive(Clone)]
pub(super) struct Frame(Waiting, OnceCell<Term>);

impl Frame {
    pub(super) fn new(waiting: Waiting) -> Frame {
        Frame(waiting, OnceCell::new())
    }
}

impl Evaluator {
    /// `⟨E⟩`, where `E` is all that the waiting rules have yet to do, if they are kept.
    pub(super) fn continuation(&self) -> Result<Option<Term>, Halt> {
        let Some(frames) = &self.frames else { return Ok(None) };
        let mut context = hole();
        for Frame(waiting, closed) in frames.iter().rev() {
            watch::poll()?;
            if closed.get().is_none() {
                let _ = closed.set(self.frame(waiting)?.closed_by(&waiting.goal.env)?);
            }
            context = closed.get().map_or(Ok(hole()), |frame| frame.plugged(&context))?;
        }
        Ok(Some(Term::new(Kind::Continuation(Control::Letcc, context))))
    }

    /// The form that waits, in its goal's environment, with a hole for the premise's value.
    pub(super) fn frame(&self, Waiting { goal, known, matching }: &Waiting) -> Result<Term, Halt> {
        let then = |next: Term| Term::new(Kind::Binary(Binary::Seq, hole(), next));
        if let Some(matching) = matching {
            return matching.frame();
        }
        let mut form = self.redex(goal, known);
        Ok(match (&form, known.len()) {
            _ if goal.is_top() => hole(),
            (Kind::While(_, body), 0) => {
                let again = Term::new(Kind::Binary(Binary::Seq, body.clone(), goal.term.clone()));
                Term::new(Kind::If(hole(), again, Term::unit()))
            }
            (Kind::While(..), _) => then(goal.term.clone()),
            (Kind::For(..), 2) => then(Term::new(next_turn(form)?)),
            (_, index) => {
                form.set_child(index, hole());
                Term::new(form)
            }
        })
    }
}

impl Matching {
    fn frame(&self) -> Result<Term, Halt> {
        let mut form = self.redex.clone();
        match (&self.awaits, &self.redex) {
            (Awaits::Guard(values), Kind::Case(v, arms) | Kind::Try(v, arms)) => {
                let guarded = Term::new(Kind::When(hole(), arms[self.arm].guard().1.instantiate(values)?));
                let mut others = arms[self.arm + 1..].to_vec();
                if let Kind::Try(..) = form {
                    let pattern = Pattern::implicit(PatternKind::Wild, v.span());
                    others.push(Arm { pattern, body: Term::new(Kind::Unary(Unary::Raise, v.clone())) });
                }
                return Ok(guarded_case(v.clone(), guarded, &others));
            }
            (Awaits::Guard(_), _) => {}
            (Awaits::Part(path), _) => path.last().into_iter().for_each(|&index| form.set_child(index, hole())),
        }
        Ok(Term::new(form))
    }
}

fn hole() -> Term {
    Term::new(Kind::Gap(Gap::Hole))
}
