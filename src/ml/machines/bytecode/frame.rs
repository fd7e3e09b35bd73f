//! The two ways in which the inner loop sees its registers.

use std::cell::Cell;

use super::op::Reg;
use super::value::Value;

/// Part of the stack.
pub(super) type Registers = [Cell<Value>];

/// The registers of the current frame, and perhaps more.
pub(super) trait Frame: AsRef<Registers> {
    /// `None` if the stack is too short for a frame of this size.
    fn at(stack: &Registers, base: usize, size: usize) -> Option<&Self>;

    fn register(&self, number: Reg) -> &Cell<Value>;
}

/// Most programs need no more registers than a byte can number, and then no number need be checked.
pub(super) const SMALL_FRAME: usize = 256;

impl Frame for [Cell<Value>; SMALL_FRAME] {
    #[inline(always)]
    fn at(stack: &Registers, base: usize, _size: usize) -> Option<&Self> {
        stack.get(base..base + SMALL_FRAME)?.try_into().ok()
    }

    #[inline(always)]
    fn register(&self, number: Reg) -> &Cell<Value> {
        &self[number as usize % SMALL_FRAME]
    }
}

impl Frame for Registers {
    #[inline]
    fn at(stack: &Registers, base: usize, size: usize) -> Option<&Self> {
        stack.get(base..).filter(|frame| frame.len() >= size)
    }

    #[inline]
    fn register(&self, number: Reg) -> &Cell<Value> {
        &self[number as usize]
    }
}
