//! The two ways in which the inner loop sees its registers.

use super::op::ARGUMENTS;
use super::value::Value;

/// The register of the first argument.
pub(super) const FIRST: usize = ARGUMENTS as usize;

/// The registers of the current frame, and perhaps more.
pub(super) trait Frame {
    /// `None` if the stack is too short for a frame of this size.
    fn at(stack: &mut [Value], base: usize, size: usize) -> Option<&mut Self>;

    fn register(&mut self, number: usize) -> &mut Value;

    fn all(&mut self) -> &mut [Value];
}

/// Most programs need no more registers than a byte can number, and then no number need be checked.
pub(super) const SMALL_FRAME: usize = 256;

impl Frame for [Value; SMALL_FRAME] {
    #[inline(always)]
    fn at(stack: &mut [Value], base: usize, _size: usize) -> Option<&mut Self> {
        stack.get_mut(base..base + SMALL_FRAME)?.try_into().ok()
    }

    #[inline(always)]
    fn register(&mut self, number: usize) -> &mut Value {
        &mut self[number % SMALL_FRAME]
    }

    fn all(&mut self) -> &mut [Value] {
        self
    }
}

impl Frame for [Value] {
    fn at(stack: &mut [Value], base: usize, size: usize) -> Option<&mut Self> {
        stack.get_mut(base..).filter(|frame| frame.len() >= size)
    }

    fn register(&mut self, number: usize) -> &mut Value {
        &mut self[number]
    }

    fn all(&mut self) -> &mut [Value] {
        self
    }
}
