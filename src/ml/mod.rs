//! The built-in language: its terms, their notations and types, and the strategies that run them.

mod machines;
pub(crate) mod primitives;
pub(crate) mod rules;
mod strategies;
pub(crate) mod syntax;
pub(crate) mod term;
/// Random well-typed programs, on which the fast paths are held to the rules.
#[cfg(test)]
#[path = "../../tests/safety/terms.rs"]
mod typed;
pub(crate) mod types;

pub(crate) use strategies::{built_in, eager, normal};
