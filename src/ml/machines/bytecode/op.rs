//! The instructions. They name registers, which are numbered from the base of the current frame:
//!
//! ```text
//! 0: the link to the caller, then the result    1: the function    2…: arguments, variables, temporaries
//! ```
//!
//! A caller puts the arguments at the top of its own frame, and the callee's frame begins there.

use super::meter::Toll;
use super::value::{Range, Small, Tag, Value};
use crate::ml::term::Binary;

pub(super) type Reg = u32;
pub(super) type Address = u32;

pub(super) const LINK: Reg = 0;
pub(super) const CALLEE: Reg = 1;
pub(super) const ARGUMENTS: Reg = 2;
/// How many arguments one call passes, at most.
pub(super) const MAX_ARITY: u8 = 16;

#[derive(Clone, Copy)]
#[rustfmt::skip]
pub(super) enum Op {
    Load { dst: Reg, value: Value },
    Move { dst: Reg, src: Reg },
    /// Reads a variable of the frame's closure.
    Captured { dst: Reg, index: u32 },
    /// Reads a knot's value.
    Untie { dst: Reg, knot: Reg },

    Add { dst: Reg, a: Reg, b: Reg },
    Sub { dst: Reg, a: Reg, b: Reg },
    Mul { dst: Reg, a: Reg, b: Reg },
    Div { dst: Reg, a: Reg, b: Reg },
    Mod { dst: Reg, a: Reg, b: Reg },
    AddInt { dst: Reg, a: Reg, n: Small },

    /// The next instruction is a `Primitive` that is this operator on small integers. If its
    /// operands are such, this one does its work and skips it.
    Shortcut { operator: Binary, first: Reg },
    /// Replaces the first of `count` registers by what the δ-rule of its site's primitive makes of them.
    Primitive { first: Reg, count: u32 },

    Jump { to: Address },
    IfBool { src: Reg, truth: bool, to: Address },
    /// Small integers compare so if their difference is in the range.
    If { a: Reg, comparison: Binary, b: Reg, range: Range, to: Address },
    /// Any comparison with a number that is written in the program.
    IfWithin { a: Reg, range: Range, to: Address },

    Cons { dst: Reg, head: Reg, tail: Reg },
    /// Replaces the first of `count` registers by an object that has them as its fields.
    Build { tag: Tag, id: u32, first: Reg, count: u32 },
    Close { dst: Reg, function: u32 },
    Tie { knot: Reg, src: Reg },
    Project { dst: Reg, src: Reg, label: u32 },

    // Each of these tests the outermost form of `src`, and puts its parts in `dst` and onwards.
    MatchNil { src: Reg, or: Address },
    MatchCons { dst: Reg, src: Reg, or: Address },
    /// Skips the next instruction if it matches.
    MatchUnion { dst: Reg, src: Reg, label: u32 },
    /// Skips the next instruction if it matches.
    MatchData { dst: Reg, src: Reg, constructor: u32 },
    /// Skips the next instruction if it matches.
    MatchRecord { dst: Reg, src: Reg, layout: u32 },

    Ref { dst: Reg, src: Reg },
    /// A frame may begin at `dst`, to evaluate what a lazy run left in the cell.
    Deref { dst: Reg, src: Reg },
    Assign { cell: Reg, src: Reg },

    /// Calls a known function with all its arguments. The `link` leads back to the next instruction.
    Call { entry: Address, frame: Reg, link: Value, toll: Toll },
    /// The same in this frame, whose first registers hold the arguments by now.
    TailCall { entry: Address, toll: Toll },
    /// Applies any value to `count` arguments.
    Apply { callee: Reg, frame: Reg, link: Value, count: u8 },
    TailApply { callee: Reg, frame: Reg, count: u8 },
    /// Goes on with an application whose frame is ready, whatever the arity of the function.
    Enter { count: u8 },
    Return { src: Reg },

    /// Until the matching `EndTry`, a raised value is put in `dst` for the code at `to`.
    Try { dst: Reg, to: Address },
    EndTry,
    Raise { src: Reg },
    /// Ends the run with a value.
    Finish { src: Reg },
    Stuck,
    Pay { toll: Toll },
    /// Lets long code without calls be interrupted.
    Poll,
}

impl Op {
    pub(super) fn compare(a: Reg, comparison: Binary, b: Reg, to: Address) -> Op {
        Op::If { a, comparison, b, range: Range::of(comparison, 0), to }
    }

    /// Where it may jump within its function.
    pub(super) fn target(&mut self) -> Option<&mut Address> {
        match self {
            Op::Jump { to }
            | Op::IfBool { to, .. }
            | Op::If { to, .. }
            | Op::IfWithin { to, .. }
            | Op::MatchNil { or: to, .. }
            | Op::MatchCons { or: to, .. }
            | Op::Try { to, .. } => Some(to),
            _ => None,
        }
    }

    /// Whether it has no effect and goes on to the next instruction, unless it ends the run.
    pub(super) fn is_quiet(self) -> bool {
        use Op::*;
        matches!(self, Load { .. } | Move { .. } | Captured { .. } | Untie { .. } | Project { .. } | Stuck | Poll)
            || matches!(self, Add { .. } | Sub { .. } | Mul { .. } | Div { .. } | Mod { .. } | AddInt { .. })
            || matches!(self, Cons { .. } | Build { .. } | Close { .. } | Tie { .. })
    }
}
