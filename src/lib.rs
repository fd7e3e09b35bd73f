#![allow(dead_code, unused_imports)]
mod base;
mod derivation;
mod doc;
mod reply;
mod strategy;
mod syntax;
mod term;
