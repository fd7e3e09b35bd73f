//! Evaluates the parts of a lazy value for printing: left to right, on a copy of the store.

use std::rc::Rc;

use super::frame::{Frame, Purpose};
use super::layers::Plugged;
use super::machine::{Focus, Machine};
use super::{Order, PATIENCE};
use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::derivation::Tree;
use crate::language::cycle::CycleFinder;
use crate::language::{Configuration, Ending, Expr, Look, Move, Run, Stepper, Style};
use crate::ml::rules::contraction::Rule;
use crate::ml::syntax::Printer;
use crate::ml::term::{Store, Term};
use crate::view::State;

/// Once so many parts have run out of patience, the others get little.
const FULL_TRIES: u32 = 3;
const PROGRESS: Budget =
    Budget { advice: Some("This evaluates the parts of a lazy result."), ..Budget::new(PATIENCE, "parts") };

#[derive(Clone)]
pub(super) struct Parts {
    /// At work on one part.
    machine: Machine,
    /// The constructors around that part.
    around: Vec<Frame>,
    /// How many more constructors may be shown.
    allowance: usize,
    /// Those of this part, and of all before it.
    steps: u64,
    earlier_steps: u64,
    /// How many parts have run out of patience.
    failures: u32,
    cycles: CycleFinder<Machine>,
    is_done: bool,
}

/// The parts of a closed value of a big-step lazy run.
pub(in crate::ml) fn evaluate_parts(value: &Term, store: Store, most: usize) -> Result<Term, Halt> {
    Parts::of(&Machine::new(Order::Lazy, false, value.clone(), store), value, most).finish()
}

impl Parts {
    pub(super) fn of(ended: &Machine, value: &Term, most: usize) -> Parts {
        let mut machine = ended.clone();
        machine.discard_frames(0, &ended.focus.term());
        (machine.focus, machine.collector.is_automatic) = (Focus::Eval(value.clone()), false);
        let (around, steps, earlier_steps, failures, cycles, is_done) = Default::default();
        Parts { machine, around, allowance: most, steps, earlier_steps, failures, cycles, is_done }
    }

    pub(super) fn finish(mut self) -> Result<Term, Halt> {
        while self.step()? {
            PROGRESS.report(self.earlier_steps + self.steps);
        }
        self.machine.heap.read_back(&self.machine.focus.term())
    }

    /// Goes into a part's value, or on to the next part if it has no more inside.
    fn take(&mut self, value: Option<Term>) {
        let passing = self.machine.order.passing();
        let (mut form, mut next) = match value.as_ref().map(|value| passing.behind_names(value).kind()) {
            Some(form) if form.child(0).is_some() && form.is_constructor() => match self.allowance.checked_sub(1) {
                Some(allowance) => {
                    self.allowance = allowance;
                    (form.clone(), 0)
                }
                None => (Term::elided().into_kind(), usize::MAX),
            },
            _ => (value.unwrap_or_else(Term::elided).into_kind(), usize::MAX),
        };
        while form.child(next).is_none() {
            let Some(frame) = self.around.pop() else {
                (self.machine.focus, self.is_done) = (Focus::Value(Term::new(form)), true);
                return;
            };
            next = frame.hole as usize + 1;
            form = frame.fill(Term::new(form));
        }
        let mut frame = Frame { form, hole: next as u32, purpose: Purpose::Operand };
        let part = frame.take_child();
        self.around.push(frame);
        self.earlier_steps += self.steps;
        (self.machine.focus, self.steps, self.cycles) = (Focus::Eval(part), 0, CycleFinder::default());
    }

    fn give_up(&mut self) {
        self.machine.discard_frames(0, &Term::elided());
        self.machine.focus = Focus::Eval(Term::elided());
        // Otherwise each later part would copy what this one leaves, as it looks for a cycle.
        self.machine.collect_garbage(&self.around);
        self.take(None);
    }
}

impl Stepper for Parts {
    fn advance(&mut self) -> Result<Move, Halt> {
        if self.is_done {
            return Ok(Move::End);
        }
        if self.machine.wants_collection() {
            self.machine.collect_garbage(&self.around);
        }
        match self.machine.make_move() {
            Ok(Move::End) => match &self.machine.focus {
                Focus::Value(value) => self.take(Some(value.clone())),
                _ => self.give_up(),
            },
            Ok(Move::Step) => {
                self.steps += 1;
                let machine = &self.machine;
                let cycle = self.cycles.period(self.steps, |earlier| machine.is_back_at(earlier), || machine.clone());
                // A `return` has no whole term to give its value to.
                let returned = machine.log.rule == Some(Rule::Ret);
                let patience = if self.failures < FULL_TRIES { PATIENCE } else { PATIENCE / 100 };
                if self.steps <= patience && cycle.is_none() && !returned {
                    return Ok(Move::Step);
                }
                self.failures += u32::from(self.steps > patience);
                self.give_up();
            }
            Err(Halt::Digits | Halt::Text | Halt::Printed) => self.give_up(),
            other => return other,
        }
        watch::poll().map(|()| Move::Quiet)
    }

    fn fork(&self) -> Box<dyn Stepper> {
        Box::new(self.clone())
    }

    fn weight(&self) -> usize {
        self.machine.weight() + self.around.len()
    }

    /// A part that cycles is given up, so the whole never does.
    fn repeats(&self, _earlier: &dyn Stepper) -> Result<bool, Halt> {
        Ok(false)
    }
}

impl Configuration for Parts {
    fn rule(&self) -> &str {
        self.machine.rule()
    }

    fn congruences(&self) -> Vec<String> {
        self.machine.congruences()
    }

    fn term(&self) -> Result<Expr, Halt> {
        let part = self.machine.whole_term(self.machine.focus.term())?;
        Ok(Rc::new(Plugged::within(&self.around, part)?.term))
    }

    fn show(&self, look: Look, printer: &mut Printer) -> Result<State, Halt> {
        self.machine.view(&self.around, look, printer)
    }

    fn derive(&self, style: Style) -> Result<Box<dyn Tree>, Halt> {
        self.machine.derive(style)
    }

    fn report(&self, stopped: Option<Ending>, _parts: Option<usize>) -> Run {
        self.machine.report(stopped, None)
    }
}
