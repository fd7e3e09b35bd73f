//! The state of a small-step run, and the search for its next redex.
//!
//! The state is a stack of frames and a focus, so the next redex is found from the last one and
//! not from the root (Danvy and Nielsen, "Refocusing in reduction semantics", 2004). A step
//! therefore costs the same at any depth.

use super::Order;
use super::collect::Collector;
use super::frame::{Frame, Purpose};
use super::heap::Heap;
use super::log::Log;
use crate::base::watch::{self, Halt};
use crate::language::{Move, Phrase};
use crate::ml::term::{Kind, Store, Term};

#[derive(Clone)]
pub(super) struct Machine {
    pub order: Order,
    /// Whether a free variable is a value, as in the pure λ-calculus, rather than stuck.
    pub free_is_value: bool,
    pub frames: Vec<Frame>,
    pub focus: Focus,
    pub store: Store,
    pub heap: Heap,
    /// Whether the machine stops short of the next step or unfolding, to show where it is.
    pub is_looking_ahead: bool,
    pub collector: Collector,
    pub log: Log,
}

#[derive(Clone)]
pub(super) enum Focus {
    /// `K ▷ e`: a term that is to be evaluated.
    Eval(Term),
    /// A form whose children before this index are evaluated.
    Form(Kind, usize),
    /// `K ◁ v`: a value that is to be handed to the innermost frame.
    Value(Term),
    /// A term that is no value and will never be a redex, such as `x e`.
    Neutral(Term),
    /// A form whose children before this index are normal.
    Inside(Kind, usize),
    /// A term with no redex that the order would take.
    Normal(Term),
    /// A term at which the run ends badly.
    Failed(Term, Failure),
}

#[derive(Clone)]
pub(super) enum Failure {
    Stuck(Box<Phrase>),
    Uncaught(Term),
    BlackHole,
}

pub(super) const PUSH: Move = Move::Shift("push");
pub(super) const POP: Move = Move::Shift("pop");

impl Machine {
    pub(super) fn new(order: Order, free_is_value: bool, term: Term, store: Store) -> Machine {
        Machine {
            order,
            free_is_value,
            frames: Vec::new(),
            focus: Focus::Eval(term),
            collector: Collector::after(store.newest()),
            store,
            heap: Heap::default(),
            is_looking_ahead: false,
            log: Log::default(),
        }
    }

    pub(super) fn make_move(&mut self) -> Result<Move, Halt> {
        self.make_moves::<true>()
    }

    /// Makes one move if `SINGLY`; otherwise it may push and pop any number of frames first.
    #[inline(always)]
    pub(super) fn make_moves<const SINGLY: bool>(&mut self) -> Result<Move, Halt> {
        watch::poll()?;
        self.log.is_fresh = false;
        Ok(match std::mem::replace(&mut self.focus, Focus::Form(Kind::Nil, 0)) {
            Focus::Eval(term) => return self.refocus::<SINGLY>(term),
            Focus::Form(form, next) => match self.next_operand(&form, next) {
                Some(index) => self.push(form, index, Purpose::Operand),
                None => return self.finish_form(form),
            },
            Focus::Value(value) => self.hand_on(value),
            Focus::Neutral(term) => self.leave_neutral(term),
            Focus::Inside(form, next) => return self.next_child(form, next),
            Focus::Normal(term) => self.leave_normal(term),
            failed @ Focus::Failed(..) => self.end_at(failed),
        })
    }

    /// Goes down into operands that are not values, and up with values, until it is at a redex.
    #[inline(always)]
    fn refocus<const SINGLY: bool>(&mut self, mut term: Term) -> Result<Move, Halt> {
        loop {
            let (form, next) = if self.is_value(&term) {
                match self.frames.pop_if(|frame| !SINGLY && frame.purpose == Purpose::Operand) {
                    Some(frame) => frame.fill_and_go_on(term),
                    None => return Ok(self.look_at(Focus::Value(term))),
                }
            } else if self.starts_with_operands(term.kind()) {
                (term.into_kind(), 0)
            } else {
                return self.evaluate_otherwise(term);
            };
            match self.next_operand(&form, next) {
                Some(index) if SINGLY => return Ok(self.push(form, index, Purpose::Operand)),
                Some(index) => term = self.descend(form, index, Purpose::Operand),
                None => return self.finish_form(form),
            }
        }
    }

    #[inline(always)]
    fn starts_with_operands(&self, form: &Kind) -> bool {
        match form {
            Kind::Def(_) | Kind::Thunk(..) | Kind::Rec(..) | Kind::Var(_) | Kind::Free(_) => false,
            _ => self.order != Order::Applicative && !(self.order == Order::Need && form.is_constructor()),
        }
    }

    #[inline(never)]
    fn evaluate_otherwise(&mut self, term: Term) -> Result<Move, Halt> {
        Ok(match term.kind() {
            _ if self.order == Order::Applicative => self.enter(term),
            Kind::Def(_) => self.unfold(term),
            Kind::Thunk(loc, _) => self.force(*loc, term),
            Kind::Rec(..) => return self.unroll(term),
            form if form.is_constructor() => return self.share(term),
            _ if self.order.normalises() => self.look_at(Focus::Neutral(term)),
            _ if self.free_is_value => self.look_at(Focus::Value(term)),
            _ => self.look_at(Focus::Form(term.into_kind(), 0)),
        })
    }

    /// A form whose operands are all values is a value or a redex. A guard's value is for its `case`.
    #[inline(always)]
    fn finish_form(&mut self, form: Kind) -> Result<Move, Halt> {
        let is_done = form.is_constructor() || matches!(form, Kind::When(..));
        if is_done { Ok(self.look_at(Focus::Value(Term::new(form)))) } else { self.reduce(form) }
    }

    #[inline(always)]
    pub(super) fn is_value(&self, term: &Term) -> bool {
        match self.order {
            Order::Eager => term.is_strict_value() || (self.free_is_value && term.is_known_normal()),
            Order::Need => Heap::is_shared_value(term),
            Order::Lazy | Order::Normal | Order::Head => self.order.passing().shape(term).is_some(),
            Order::Applicative => false,
        }
    }

    #[inline(always)]
    pub(super) fn next_operand(&self, form: &Kind, from: usize) -> Option<usize> {
        let (mut index, operands) = (from, self.order.passing().operands(form));
        while index < operands && self.is_value(form.child(index)?) {
            index += 1;
        }
        (index < operands).then_some(index)
    }

    /// A name gives way to what it stands for, which is no step.
    pub(super) fn unfold(&mut self, name: Term) -> Move {
        let Kind::Def(def) = name.kind() else { return self.look_at(Focus::Eval(name)) };
        if self.is_looking_ahead {
            return self.end_at(Focus::Eval(name));
        }
        if self.order == Order::Need {
            let (thunk, is_new) = self.heap.thunk_for_name(def);
            self.focus = Focus::Eval(thunk);
            return if is_new { Move::Unfold } else { Move::Quiet };
        }
        self.focus = Focus::Eval(self.order.passing().behind_names(&name).unrolled());
        Move::Unfold
    }

    pub(super) fn push(&mut self, form: Kind, hole: usize, purpose: Purpose) -> Move {
        self.focus = Focus::Eval(self.descend(form, hole, purpose));
        PUSH
    }

    /// Makes a frame of a form, and gives the child that was in its hole.
    #[inline(always)]
    fn descend(&mut self, form: Kind, hole: usize, purpose: Purpose) -> Term {
        self.frames.push_mut(Frame { form, hole: hole as u32, purpose }).take_child()
    }

    /// Hands a value to the innermost frame.
    fn hand_on(&mut self, value: Term) -> Move {
        let Some(frame) = self.frames.pop_if(|frame| frame.purpose != Purpose::Inside) else {
            return if self.order.normalises() { self.enter(value) } else { self.end_at(Focus::Value(value)) };
        };
        self.focus = match frame.forced() {
            Some(loc) => {
                self.heap.overwrite(loc, value.clone());
                Focus::Value(value)
            }
            None => {
                let (form, next) = frame.fill_and_go_on(value);
                Focus::Form(form, next)
            }
        };
        POP
    }

    #[inline(always)]
    pub(super) fn look_at(&mut self, focus: Focus) -> Move {
        self.focus = focus;
        Move::Quiet
    }

    pub(super) fn end_at(&mut self, focus: Focus) -> Move {
        self.focus = focus;
        Move::End
    }
}

impl Focus {
    pub(super) fn term(&self) -> Term {
        match self {
            Focus::Form(form, _) | Focus::Inside(form, _) => Term::new(form.clone()),
            Focus::Eval(term)
            | Focus::Value(term)
            | Focus::Neutral(term)
            | Focus::Normal(term)
            | Focus::Failed(term, _) => term.clone(),
        }
    }
}
