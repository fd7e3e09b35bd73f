//! Derives goals: depth first, rules in written order, premises from the left.

mod conditions;
mod goals;
mod patterns;
mod record;
mod search;
mod store;

pub(super) use conditions::{Computed, Verdict, arithmetic};
pub(super) use patterns::Slots;
pub(super) use record::{Attempt, Cause, Derived, Failure};
pub(super) use search::{Doubt, Search, Stop, step_budget};
pub(super) use store::Store;
