//! The semantics, rule by rule: the axioms, the small steps that find a redex, and the big steps.

mod any_order;
pub(super) mod big;
pub(super) mod contraction;
mod graph;
mod names;
pub(super) mod small;
mod tables;

pub(crate) use any_order::{AnyOrder, with_redexes_marked};
pub(crate) use contraction::{Blocked, Matched, Passing, matched};
pub(crate) use graph::{each_reduct, every_reduction};
pub(crate) use names::evaluate_names;
pub(crate) use small::{Order, read_back, run_in_order, stepper_in_order};
pub(crate) use tables::store_table;
