#![allow(dead_code, unused_imports)]
mod base;
mod doc;
mod syntax;
mod term;
