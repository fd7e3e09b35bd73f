//! Most steps by value are at a call, an operator or an `if`. Where no view looks between them, they are found and
//! taken here with one look at each form. The frames and the steps are those that the machine makes a move at a time.

use std::hint::black_box;

use super::Order;
use super::frame::{Frame, Purpose, dash};
use super::machine::{Focus, Machine};
use crate::base::watch::{self, Halt};
use crate::ml::rules::contraction::{Passing, Reduct, Rule, binary, boolean};
use crate::ml::term::{Binary, Kind, Term};

const CACHED_FRAMES: usize = 1 << 14;

/// The term to go on with, unless the focus has been left for the machine.
type Next = Option<Term>;

impl Machine {
    /// Goes on until `count` has come to `goal`, or to what only the machine can do.
    #[inline(never)]
    pub(super) fn take_commonest_steps(&mut self, count: &mut u64, goal: u64) -> Result<(), Halt> {
        if self.frames.len() > CACHED_FRAMES {
            self.fetch_operands((goal - *count) as usize);
        }
        let Focus::Eval(term) = &mut self.focus else { return Ok(()) };
        let mut term = std::mem::replace(term, dash());
        let ended = loop {
            if *count == goal {
                break Ok(());
            }
            if let Err(halt) = watch::poll() {
                break Err(halt);
            }
            self.log.is_fresh = false;
            let next = if term.is_strict_value() { self.go_up(term) } else { self.go_down(term) };
            let Some(next) = next else { return Ok(()) };
            term = next;
            *count += u64::from(self.log.is_fresh);
        };
        self.focus = Focus::Eval(term);
        ended
    }

    pub(super) fn has_commonest_steps(&self) -> bool {
        self.order == Order::Eager && !self.free_is_value && !self.is_looking_ahead && !self.wants_collection()
    }

    /// The operands of a deep recursion have left the cache by its return. Read together, they come back together.
    #[inline(never)]
    fn fetch_operands(&self, steps: usize) {
        let operands = self.frames.iter().rev().take(steps).filter_map(|frame| frame.form.child(0));
        black_box(operands.map(Term::size).sum::<usize>());
    }

    #[inline(always)]
    fn go_down(&mut self, term: Term) -> Next {
        if !matches!(term.kind(), Kind::App(..) | Kind::Binary(..) | Kind::If(..)) {
            return self.leave_at(Focus::Eval(term));
        }
        match term.into_kind() {
            Kind::App(f, v) if !f.is_strict_value() => self.enter_hole(Kind::App(dash(), v), 0, f),
            Kind::App(f, v) => self.after_function(f, v),
            Kind::Binary(op, left, right) if !left.is_strict_value() => {
                self.enter_hole(Kind::Binary(op, dash(), right), 0, left)
            }
            Kind::Binary(op, left, right) => self.after_left(op, left, right),
            Kind::If(test, e1, e2) if !test.is_strict_value() => self.enter_hole(Kind::If(dash(), e1, e2), 0, test),
            Kind::If(test, e1, e2) => self.after_test(test, e1, e2),
            form => self.leave_at(Focus::Form(form, 0)),
        }
    }

    #[inline(always)]
    fn go_up(&mut self, value: Term) -> Next {
        let Some(frame) = self.frames.pop_if(|frame| frame.purpose == Purpose::Operand) else {
            return self.leave_at(Focus::Eval(value));
        };
        let filled = |left, right, value| if frame.hole == 0 { (value, right) } else { (left, value) };
        match frame.form {
            Kind::App(f, v) => {
                let (f, v) = filled(f, v, value);
                self.after_function(f, v)
            }
            Kind::Binary(op, left, right) => {
                let (left, right) = filled(left, right, value);
                self.after_left(op, left, right)
            }
            Kind::If(_dash, e1, e2) => self.after_test(value, e1, e2),
            form => {
                let (form, next) = Frame { form, ..frame }.fill_and_go_on(value);
                self.leave_at(Focus::Form(form, next))
            }
        }
    }

    /// (λx. e) v ⟶ e[x := v], unless the call may take a step of `e` with it.
    #[inline(always)]
    fn after_function(&mut self, f: Term, v: Term) -> Next {
        if !v.is_strict_value() {
            return self.enter_hole(Kind::App(f, dash()), 1, v);
        }
        if let Kind::Lam(x, e) = Passing::Value.behind_names(&f).unrolled().kind()
            && x.as_name().is_some()
            && !matches!(e.kind(), Kind::Case(..) | Kind::Prim(..))
            && let Ok(body) = e.instantiate(std::slice::from_ref(&v))
        {
            self.log.calls += 1;
            self.log.callee = Some(f);
            return self.gives(Rule::Beta, body);
        }
        self.leave_at(Focus::Form(Kind::App(f, v), 2))
    }

    #[inline(always)]
    fn after_left(&mut self, op: Binary, left: Term, right: Term) -> Next {
        if !right.is_strict_value() && !op.is_sequential() {
            return self.enter_hole(Kind::Binary(op, left, dash()), 1, right);
        }
        match binary(op, &left, &right, Passing::Value) {
            Ok(Reduct::Value(result)) => self.gives(Rule::of_operator(op), result),
            Ok(Reduct::Branch(result)) => self.gives(Rule::of_operator(op), result.clone()),
            _ => self.leave_at(Focus::Form(Kind::Binary(op, left.clone(), right.clone()), 2)),
        }
    }

    #[inline(always)]
    fn after_test(&mut self, test: Term, e1: Term, e2: Term) -> Next {
        match boolean("if", &test, Passing::Value) {
            Ok(true) => self.gives(Rule::IfTrue, e1),
            Ok(false) => self.gives(Rule::IfFalse, e2),
            Err(_) => self.leave_at(Focus::Form(Kind::If(test, e1, e2), 1)),
        }
    }

    #[inline(always)]
    fn enter_hole(&mut self, form: Kind, hole: u32, child: Term) -> Next {
        self.frames.push(Frame { form, hole, purpose: Purpose::Operand });
        Some(child)
    }

    #[inline(always)]
    fn gives(&mut self, rule: Rule, result: Term) -> Next {
        (self.log.rule, self.log.is_fresh) = (Some(rule), true);
        Some(result)
    }

    fn leave_at(&mut self, focus: Focus) -> Next {
        self.focus = focus;
        None
    }
}
