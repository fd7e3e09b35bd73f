//! stepl is a REPL for operational semantics: it shows why an expression gives what it gives, as
//! steps or as a derivation, under any of several strategies.
//!
//! This library is all of it but the terminal. Make a [`Session`], give it an [`Input`], and render
//! each [`Reply`] as text, as JSON or in any [`Format`], or serialise it to draw it yourself; [`Session`] has
//! an example. The host lends it [`Files`], and a [`Monitor`] for Ctrl-C and memory, through
//! [`Options`]. [`Grade`] checks homework, and a [`Sheet`] sets and marks it.
#![warn(missing_docs)]

mod analysis;
mod base;
mod check;
mod course;
mod derivation;
mod doc;
mod dops;
mod language;
mod ml;
mod notation;
mod render;
mod rules;
mod session;
mod view;

pub use analysis::{Analysis, Item, Origin, Problem, Token, TokenKind, Word};
pub use base::watch::Monitor;
pub use course::{Gradebook, Handout, Marked, Sheet, file_names, roster};
pub use render::{Format, TextOptions, visible};
pub use session::{
    CommandHelp, Completion, Files, Grade, Homework, Input, Options, Session, is_lambda_file, is_spec_file,
};
pub use view::{Reply, Tally};
