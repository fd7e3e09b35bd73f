//! Dops specs and `.rules` systems: the shipped ones, faulty ones, and large ones.

mod agreement;
mod faults;
mod library;
#[path = "../memory/mod.rs"]
mod memory;
mod programs;
mod sessions;
mod sizes;
