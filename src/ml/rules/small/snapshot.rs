//! A state that a fast path has reached, from which the machine takes over.

use super::Order;
use super::frame::{Frame, Purpose};
use super::heap::Heap;
use super::machine::{Failure, Focus, Machine};
use crate::base::name::Name;
use crate::language::{Configuration, Ending, Run, Stepper};
use crate::ml::term::{Kind, Store, Term, Unary};

pub(in crate::ml) struct Snapshot {
    pub order: Order,
    pub free_is_value: bool,
    pub term: Term,
    pub store: Store,
    pub heap: Heap,
    pub calls: u64,
}

/// How a run ended, and so what the term of its last snapshot is.
pub(in crate::ml) enum End {
    /// A value or a normal form.
    Value,
    /// What a `raise` outside any `try` was given.
    Raised,
    /// The term is of no account.
    Stopped(Ending),
}

impl Snapshot {
    /// The run that goes on to evaluate the term.
    pub(in crate::ml) fn resumed(self) -> Box<dyn Stepper> {
        Box::new(self.machine())
    }

    /// As [`Configuration::report`].
    pub(in crate::ml) fn report(self, end: End, parts: Option<usize>) -> Run {
        let term = self.term.clone();
        let mut machine = self.machine();
        machine.focus = match end {
            End::Value if machine.order.normalises() => Focus::Normal(term),
            End::Value => Focus::Value(term),
            End::Raised => {
                // Of the frames around the `raise`, only those that force a thunk still matter.
                let forcing = |loc| Frame { form: Kind::Thunk(loc, Name::new("")), hole: 0, purpose: Purpose::Force };
                machine.frames = machine.heap.being_forced().map(forcing).collect();
                Focus::Failed(Term::new(Kind::Unary(Unary::Raise, term.clone())), Failure::Uncaught(term))
            }
            End::Stopped(ending) => return machine.report(Some(ending), None),
        };
        machine.report(None, parts)
    }

    fn machine(self) -> Machine {
        let mut machine = Machine::new(self.order, self.free_is_value, self.term, self.store);
        (machine.heap, machine.log.calls) = (self.heap, self.calls);
        machine
    }
}
