//! Checks of claims about runs.

mod capture;
mod chain;
mod elsa;
mod safety;

pub(crate) use chain::{Arrow, Chain, Referee};
pub(crate) use elsa::ElsaFile;
pub(crate) use safety::{Safety, claim};

use crate::doc::{Breaks, Doc, Role};

/// A term on a line of its own, after a few words that say what it is.
fn exhibit(caption: &str, term: &Doc) -> Doc {
    let mut doc = Doc::new();
    doc.begin(2, Breaks::AsNeeded).put(Role::Faint, caption).space();
    doc.begin(0, Breaks::AsNeeded).append(term).end().end();
    doc
}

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
