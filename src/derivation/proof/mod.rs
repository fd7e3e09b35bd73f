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
use crate::base::legend::Legend;
use crate::base::source::{Snippet, Span};
use crate::base::watch::Halt;
use crate::ml::syntax::Printer;
use crate::view::{Agreement, Finding, Inference};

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

    /// How far two judgments are the same, up to α.
    fn compare(&mut self, one: &Self::Judgment, other: &Self::Judgment) -> Result<Agreement, Halt>;

    /// Whether a judgment leaves its output as `?`. [`Calculus::check`] goes as far as it can without it.
    fn is_open(&self, _judgment: &Self::Judgment) -> bool {
        false
    }

    /// Whether it reads a `where` name with this meaning by itself. The others are spelt out for it.
    fn keeps_name(_name: &str, _meaning: &str) -> bool {
        false
    }
}

/// A tree whose layout is known, and whose judgments are yet to be read.
pub(crate) struct Proof {
    /// In pre-order. Never empty.
    pub nodes: Vec<Claim>,
    pub legend: Legend,
    /// If it answers an exercise, a right tree, or the top of one: each depth and judgment, in pre-order.
    pub model: Vec<(usize, String)>,
    /// Whether a reason may give the right answer away.
    pub hints: bool,
}

pub(crate) struct Claim {
    /// Where the judgment is written.
    pub span: Span,
    pub depth: usize,
    pub judgment: String,
    /// `None` if the node is not yet derived.
    pub rule: Option<String>,
    /// What is wrong with the way that it is laid out.
    pub slip: Option<&'static str>,
}

/// What came of examining each node of a [`Proof`], and how far it is the model's node in the same place.
pub(crate) type Findings = Vec<(Finding, Agreement)>;
