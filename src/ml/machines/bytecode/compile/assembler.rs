//! Lays down the instructions of one function, and keeps track of labels and of what is owed.

use std::mem::take;

use super::{At, Then};
use crate::ml::machines::bytecode::code::{Blame, Code, Site};
use crate::ml::machines::bytecode::meter::Toll;
use crate::ml::machines::bytecode::op::{ARGUMENTS, Address, Op, Reg};

pub(super) struct Compiler<'a> {
    pub code: &'a mut Code,
    pub function: u32,
    /// Nothing is owed at a label.
    owed: Toll,
    labels: Vec<Address>,
    /// Labels that lead to being stuck. Their code goes last, out of the way.
    dead_ends: Vec<(Label, Blame)>,
    last_poll: Address,
}

/// Stands in a jump for an address, until [`Compiler::finish`].
pub(super) type Label = u32;

const OPS_PER_POLL: Address = 256;
const MOST_OWED: u32 = 128;

impl<'a> Compiler<'a> {
    /// Gives the function its address, which the calls that were waiting for it now get.
    pub(super) fn begin(code: &'a mut Code, function: u32) -> Compiler<'a> {
        let start = code.ops.len() as Address;
        code.functions[function as usize].entry = start;
        for caller in take(&mut code.functions[function as usize].callers) {
            if let Op::Call { entry, .. } | Op::TailCall { entry, .. } = &mut code.ops[caller as usize] {
                *entry = start;
            }
        }
        Compiler { code, function, owed: Toll::default(), labels: Vec::new(), dead_ends: Vec::new(), last_poll: start }
    }

    pub(super) fn finish(mut self) {
        for (label, blame) in take(&mut self.dead_ends) {
            self.place(label);
            self.emit_for(Op::Stuck, blame);
        }
        let start = self.code.functions[self.function as usize].entry;
        for target in self.code.ops[start as usize..].iter_mut().filter_map(Op::target) {
            *target = self.labels[*target as usize];
        }
    }

    pub(super) fn emit(&mut self, op: Op) -> &mut Site {
        if !op.is_quiet() {
            self.settle();
        }
        self.code.ops.push(op);
        self.code.sites.push_mut(Site { function: Some(self.function), owed: self.owed, ..Site::default() })
    }

    /// Emits an instruction that can be stuck.
    pub(super) fn emit_for(&mut self, op: Op, blame: Blame) -> &mut Site {
        let site = self.emit(op);
        site.blame = Some(blame);
        site
    }

    /// Emits a call of a known function, which pays all that is owed.
    pub(super) fn emit_call(&mut self, function: u32, call: impl FnOnce(Address, Toll) -> Op) {
        let here = self.here();
        let callee = &mut self.code.functions[function as usize];
        if callee.entry > here {
            callee.callers.push(here);
        }
        let op = call(callee.entry, take(&mut self.owed));
        self.emit(op);
    }

    pub(super) fn begin_term(&mut self, at: &At) {
        self.reserve(at.free + ARGUMENTS);
        if self.here() - self.last_poll > OPS_PER_POLL {
            self.last_poll = self.here();
            self.emit(Op::Poll);
        }
    }

    pub(super) fn reserve(&mut self, register: Reg) {
        self.code.frame_size = self.code.frame_size.max(register as usize + 1);
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels.push(0);
        self.labels.len() as Label - 1
    }

    pub(super) fn dead_end(&mut self, blame: &Blame) -> Label {
        let label = self.label();
        self.dead_ends.push((label, blame.clone()));
        label
    }

    pub(super) fn place(&mut self, label: Label) {
        self.settle();
        self.labels[label as usize] = self.here();
    }

    /// Ends one of several branches, which meet again at `end` unless they return.
    pub(super) fn leave(&mut self, then: Then, end: Label) {
        if then != Then::Return {
            self.emit(Op::Jump { to: end });
        }
    }

    /// Keeps a toll small, as the meter needs.
    pub(super) fn bound_debt(&mut self) {
        if self.owed.total() > MOST_OWED {
            self.settle();
        }
    }

    pub(super) fn owe_call(&mut self) {
        self.owed = self.owed.and_call();
    }

    pub(super) fn owe_unfolding(&mut self) {
        if self.owed.call_count() > 0 {
            self.settle();
        }
        self.bound_debt();
        self.owed = self.owed.and_unfolding();
    }

    pub(super) fn settle(&mut self) {
        let toll = take(&mut self.owed);
        if toll.total() > 0 {
            self.emit(Op::Pay { toll });
        }
    }

    pub(super) fn here(&self) -> Address {
        self.code.ops.len() as Address
    }
}
