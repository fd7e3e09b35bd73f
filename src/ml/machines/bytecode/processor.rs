//! What the [inner loop](super::execute) keeps at hand, and the ways in which control moves.
//!
//! All of it is inlined, so that the fields stay in the real processor's registers.

use std::hint::{black_box, cold_path};

use super::code::Code;
use super::frame::{Frame, Registers};
use super::meter::{Gauge, Toll};
use super::op::{Address, LINK, Op, Reg};
use super::value::Value;

pub(super) enum Trap {
    /// The next instruction needs more than the loop can do. It has changed nothing.
    Hard,
    /// The next instruction allocates, and the heap is full.
    HeapFull,
    /// This toll has just been paid, and the fuel has run out.
    Spent(Toll),
    /// The next instruction is in a function that has not been compiled, or the stack is too short for its frame.
    Unprepared,
}

/// A trap, and the address of the next instruction.
pub(super) type Exit = (Trap, Address);

pub(super) struct Processor<'a, F: ?Sized> {
    ops: &'a [Op],
    /// The instructions from the next one on.
    next: std::slice::Iter<'a, Op>,
    stack: &'a Registers,
    frame_size: usize,
    pub frame: &'a F,
    /// Where the frame begins.
    pub base: u32,
    pub gauge: Gauge,
}

impl<'a, F: Frame + ?Sized> Processor<'a, F> {
    #[inline(always)]
    pub(super) fn new(code: &'a Code, pc: usize, stack: &'a Registers, base: usize, gauge: Gauge) -> Option<Self> {
        let (next, frame) = (code.ops.get(pc..)?.iter(), F::at(stack, base, 0)?);
        Some(Processor { ops: &code.ops, next, stack, frame_size: code.frame_size, frame, base: base as u32, gauge })
    }

    #[inline(always)]
    pub(super) fn get(&self, register: Reg) -> Value {
        self.frame.register(register).get()
    }

    #[inline(always)]
    pub(super) fn set(&self, register: Reg, value: impl Into<Value>) {
        self.frame.register(register).set(value.into());
    }

    #[inline(always)]
    pub(super) fn pc(&self) -> Address {
        (self.ops.len() - self.next.len()) as Address
    }

    #[inline(always)]
    pub(super) fn peek(&self) -> Option<&'a Op> {
        self.next.as_slice().first()
    }

    #[inline(always)]
    pub(super) fn advance(&mut self) {
        self.next.next();
    }

    /// Leaves the loop, with the next instruction still to be done.
    #[inline(always)]
    pub(super) fn trap(&self, trap: Trap) -> Exit {
        cold_path();
        (trap, self.pc())
    }

    #[inline(always)]
    pub(super) fn or_trap<T>(&self, easy_case: Option<T>) -> Result<T, Exit> {
        easy_case.ok_or_else(|| self.trap(Trap::Hard))
    }

    #[inline(always)]
    pub(super) fn jump(&mut self, to: Address) -> Result<(), Exit> {
        self.next = self.ops.get(to as usize..).ok_or_else(|| unprepared(to))?.iter();
        Ok(())
    }

    /// Jumps, or else goes on.
    #[inline(always)]
    pub(super) fn jump_if(&mut self, condition: bool, to: Address) -> Result<(), Exit> {
        if condition {
            // This keeps it a branch, which is predicted. A conditional move would have to be waited for.
            black_box(());
            return self.jump(to);
        }
        self.advance();
        Ok(())
    }

    /// Pays a toll and jumps.
    #[inline(always)]
    pub(super) fn enter(&mut self, entry: Address, toll: Toll) -> Result<(), Exit> {
        if !self.gauge.covers(toll) {
            cold_path();
            return Err((Trap::Spent(toll), entry));
        }
        self.jump(entry)
    }

    /// Begins a frame at a register of this one, pays a toll and jumps.
    #[inline(always)]
    pub(super) fn call(&mut self, entry: Address, start: Reg, link: Value, toll: Toll) -> Result<(), Exit> {
        self.set(start, link);
        self.base += start;
        self.enter(entry, toll)?;
        self.move_to(self.base, entry)
    }

    /// Only begins the frame.
    #[inline(always)]
    pub(super) fn push_frame(&mut self, start: Reg, link: Value, from: Address) -> Result<(), Exit> {
        self.set(start, link);
        self.move_to(self.base + start, from)
    }

    /// Ends the frame, and gives the address that its link has.
    #[inline(always)]
    pub(super) fn pop_frame(&mut self, result: Value) -> Result<Address, Exit> {
        let (back, distance) = self.frame.register(LINK).replace(result).unpair();
        self.move_to(self.base - distance as u32, back as Address)?;
        Ok(back as Address)
    }

    /// If the stack is too short for a frame there, the run goes on `from` that address when it is longer.
    #[inline(always)]
    pub(super) fn move_to(&mut self, base: u32, from: Address) -> Result<(), Exit> {
        self.base = base;
        self.frame = F::at(self.stack, base as usize, self.frame_size).ok_or_else(|| unprepared(from))?;
        Ok(())
    }
}

#[inline(always)]
fn unprepared(address: Address) -> Exit {
    cold_path();
    (Trap::Unprepared, address)
}
