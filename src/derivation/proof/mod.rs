//! Derivations that a person wrote, and how they are held to a set of rules.
//!
//! Each node is checked alone, against what its premises say. So a mistake is blamed where it is
//! made and nowhere else, and the work is linear in the text.

mod examine;
mod flaw;
mod replay;

pub(crate) use examine::exhibit;
pub(crate) use flaw::Flaw;
pub(crate) use replay::{Replay, replay};

use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::base::watch::Halt;
use crate::doc::Doc;
use crate::ml::syntax::Printer;
use crate::view::Inference;

/// A set of rules, as far as checking a written tree needs it.
pub(crate) trait Calculus {
    type Judgment;

    /// Every rule, under each of its names.
    fn rules(&self) -> Vec<Inference>;

    /// Reads the root's judgment, or that of a premise of the node `below`.
    fn read(&mut self, text: &Snippet, below: Option<&Self::Judgment>) -> Result<Self::Judgment, Error>;

    /// What keeps the rule of this name, if there is one, from giving the conclusion from these
    /// premises, in order. A node may be tried again with other rules, so this must bind nothing for good.
    fn check(
        &mut self,
        rule: &str,
        conclusion: &Self::Judgment,
        premises: &[&Self::Judgment],
        printer: &mut Printer,
    ) -> Result<Option<Flaw>, Halt>;

    /// Whether two judgments have the same inputs, whatever their outputs.
    fn ask_alike(&mut self, one: &Self::Judgment, other: &Self::Judgment) -> Result<bool, Halt>;
}

/// A tree whose layout is known, and whose judgments are yet to be read.
#[derive(Default)]
pub(crate) struct Proof {
    /// In pre-order. Never empty.
    pub nodes: Vec<Claim>,
    /// The `where` lines: each name, and what it stands for.
    pub legend: Vec<(String, String)>,
    /// A judgment that the root must ask alike, if the tree answers an exercise.
    pub question: Option<Snippet>,
    /// Whether a reason may give the right answer away.
    pub hints: bool,
}

pub(crate) struct Claim {
    /// The line of the file at which the judgment starts.
    pub line: usize,
    pub depth: usize,
    pub judgment: String,
    /// `None` if the node is not yet derived.
    pub rule: Option<String>,
    /// What is wrong with the way that it is laid out.
    pub slip: Option<&'static str>,
}

/// What came of examining a [`Proof`].
pub(crate) struct Findings {
    /// One for each node.
    pub nodes: Vec<Finding>,
    /// Whether the root asks what the question does, or there is no question.
    pub is_to_the_point: bool,
}

pub(crate) enum Finding {
    Right,
    /// Not yet derived.
    Open,
    /// One of its premises cannot be read.
    Unchecked,
    Wrong(Doc),
}
