//! Checks of claims about runs.

mod capture;
mod chain;
mod elsa;
mod figure;
mod safety;
pub(crate) mod tree;

pub(crate) use chain::{Chain, Divider, Link, Referee, Row, Written, focused};
pub(crate) use elsa::{Block, ElsaFile};
pub(crate) use figure::measure;
pub(crate) use safety::{Safety, claim};

use crate::derivation::proof::exhibit;
use crate::doc::{Doc, Role};

fn sentence(text: &str) -> Doc {
    Doc::prose(Role::Plain, text)
}

/// The ways in which a sequence fails.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Wrong,
    Unfinished,
    /// A limit was reached first.
    Undecided,
}

impl Verdict {
    fn worded(self, arrow: u64) -> String {
        match self {
            Verdict::Wrong => format!("arrow {arrow} is wrong"),
            Verdict::Unfinished => "unfinished".into(),
            Verdict::Undecided => format!("arrow {arrow} is undecided"),
        }
    }
}
