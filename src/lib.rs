#![allow(dead_code, unused_imports)]
mod base;
mod check;
mod derivation;
mod doc;
mod render;
mod reply;
mod strategy;
mod syntax;
mod term;
mod types;

pub use render::{TextOptions, visible};
pub use reply::Reply;
