mod base;
mod check;
mod derivation;
mod doc;
mod dops;
mod render;
mod reply;
mod session;
mod strategy;
mod syntax;
mod term;
mod types;

pub use base::watch::Monitor;
pub use render::{TextOptions, visible};
pub use reply::{Reply, Tally};
pub use session::{
    CommandHelp, Completion, Files, Grade, Homework, Input, Options, Session, is_lambda_file, is_spec_file,
};
