//! A fast way to the first answer, for rules that compute their outputs from known inputs.
//!
//! It has no unknowns, no trail and no choices to go back to: a goal gives one answer, and says whether
//! it is sure to have no other. When a failure would call for another, or a rule needs unification, it
//! declines, and the [search](super::solve) does the work. So it never changes an answer.

mod code;
mod compile;
mod contexts;
mod machine;
mod memo;
mod patterns;
mod stride;

pub(super) use code::Code;
pub(super) use machine::{Machine, Outcome};
pub(super) use stride::Stride;
