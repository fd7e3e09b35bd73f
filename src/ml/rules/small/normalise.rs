//! The search of the orders that reduce under binders.

use super::Order;
use super::frame::Purpose;
use super::machine::{Focus, Machine, POP};
use crate::base::watch::Halt;
use crate::language::{Move, Phrase};
use crate::ml::rules::Passing;
use crate::ml::rules::contraction::{Blocked, contract};
use crate::ml::term::{Kind, Store, Term};

impl Machine {
    /// A form that waits for a neutral operand is neutral too.
    pub(super) fn leave_neutral(&mut self, term: Term) -> Move {
        match self.frames.pop_if(|frame| frame.purpose == Purpose::Operand) {
            Some(frame) => {
                self.focus = Focus::Neutral(Term::new(frame.fill(term)));
                POP
            }
            None => self.enter(term),
        }
    }

    /// Starts on the children of a term.
    pub(super) fn enter(&mut self, term: Term) -> Move {
        match term.kind() {
            _ if term.is_known_normal() || !self.order.enters(Passing::Name.behind_names(&term).kind()) => {
                self.look_at(Focus::Normal(term))
            }
            Kind::Def(_) => self.unfold(term),
            _ => self.look_at(Focus::Inside(term.into_kind(), 0)),
        }
    }

    pub(super) fn next_child(&mut self, form: Kind, from: usize) -> Result<Move, Halt> {
        let children = (from..).map_while(|index| Some((index, form.child(index)?)));
        let Some(index) = children.into_iter().find(|(_, child)| !child.is_known_normal()).map(|(index, _)| index)
        else {
            return match self.order {
                Order::Applicative if !form.is_canonical() => self.reduce(form),
                Order::Head => Ok(self.look_at(Focus::Normal(Term::new(form)))),
                _ => Ok(self.look_at(Focus::Normal(Term::normal(form)))),
            };
        };
        // An operand that the search has already been through is not searched again from outside.
        let searched = self.order == Order::Normal
            && index < Passing::Name.operands(&form)
            && form.children().take(index).all(|earlier| Passing::Name.shape(earlier).is_some());
        let pushed = self.push(form, index, Purpose::Inside);
        if searched {
            self.focus = Focus::Neutral(self.focus.term());
        }
        Ok(pushed)
    }

    pub(super) fn leave_normal(&mut self, term: Term) -> Move {
        let Some(frame) = self.frames.pop() else { return self.end_at(Focus::Normal(term)) };
        let (form, next) = frame.fill_and_go_on(term);
        self.focus = Focus::Inside(form, next);
        POP
    }
}

/// Why a term that cannot step is stuck rather than normal: what its head waits for is not a
/// variable but a mistake, such as `1 + true`.
pub(super) fn fault_at_head(mut term: &Term) -> Option<Phrase> {
    loop {
        let form = Passing::Name.behind_names(term).kind();
        if Passing::Name.shape(term).is_some() || matches!(form, Kind::Free(_) | Kind::Var(_)) {
            return None;
        }
        match contract(form, Passing::Name, &Store::default()).err()? {
            Blocked::Needs(path) => term = Passing::Name.needed(form, &path)?,
            Blocked::Stuck(why) => return Some(*why),
            Blocked::Halt(_) => return None,
        }
    }
}
