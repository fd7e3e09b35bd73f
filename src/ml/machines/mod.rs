//! The fast paths. Each gives what the readable rules give, and property tests hold it to them.

pub(super) mod bytecode;
pub(super) mod closures;
pub(super) mod lets;
