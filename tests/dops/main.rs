//! Dops specs: the shipped ones against the built-in strategies, faulty ones, and large ones.

mod agreement;
mod faults;
mod library;
#[path = "../memory/mod.rs"]
mod memory;
mod programs;
mod sessions;
mod sizes;
