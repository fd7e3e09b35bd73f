//! What a checked chain or tree claims, and how much of that is right.

use serde::{Serialize, Serializer};

use crate::base::source::Snippet;
use crate::doc::Doc;

/// A reduction sequence.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Sequence {
    pub start: Doc,
    pub end: Doc,
    /// Absent from an Elsa block, whose arrows each name their own order.
    pub strategy: Option<String>,
    /// Whether it may stop short of the end.
    pub is_open: bool,
    pub links: Vec<Link>,
    /// How many links are right before the first mistake.
    pub right: usize,
    /// Whether a limit kept the next one from being judged.
    pub is_undecided: bool,
    /// How many steps of the run those cover. In an Elsa block, each arrow counts for one.
    pub steps: u64,
}

/// An arrow, and the term after it.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Link {
    pub arrow: Arrow,
    pub names_rule: bool,
    pub range: Range,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Arrow {
    Step,
    /// Any number of steps.
    Steps,
    /// No step.
    Same,
}

/// A derivation that a person wrote.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct CheckedTree {
    /// In pre-order. Never empty.
    pub nodes: Vec<CheckedNode>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct CheckedNode {
    pub parent: Option<usize>,
    /// Absent if the node is not yet derived.
    pub rule: Option<String>,
    /// As it is written, on one line.
    pub judgment: String,
    pub line: usize,
    pub range: Range,
    #[serde(flatten)]
    pub finding: Finding,
    /// With the node in the same place of the right tree, if the tree answers an exercise.
    pub agreement: Agreement,
}

/// Whether a node's rule gives its conclusion from its premises' conclusions.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "finding", rename_all = "lowercase")]
pub(crate) enum Finding {
    Right,
    /// Not yet derived.
    Open,
    /// One of its premises cannot be read, or does not say its output.
    Unchecked,
    Wrong {
        reason: Doc,
        /// The next premise, with `?` for its output, if the fault is that it is left out.
        missing: Option<Doc>,
    },
}

/// How far two judgments are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Agreement {
    None,
    /// They ask the same, and answer differently.
    Inputs,
    Whole,
}

/// A stretch of the user's own text. It serialises as its ends, in UTF-16 code units.
#[derive(Clone, Debug)]
pub(crate) struct Range(pub Snippet);

impl CheckedTree {
    pub(crate) fn is_open(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node.finding, Finding::Open))
    }

    /// Each wrong node and why, parents first.
    pub(crate) fn faults(&self) -> impl Iterator<Item = (&CheckedNode, &Doc)> {
        self.nodes.iter().filter_map(|node| match &node.finding {
            Finding::Wrong { reason, .. } => Some((node, reason)),
            Finding::Right | Finding::Open | Finding::Unchecked => None,
        })
    }
}

impl Finding {
    pub(crate) fn wrong(reason: Doc) -> Finding {
        Finding::Wrong { reason, missing: None }
    }
}

impl Agreement {
    pub(crate) fn of(inputs: bool, outputs: bool) -> Agreement {
        match (inputs, outputs) {
            (false, _) => Agreement::None,
            (true, false) => Agreement::Inputs,
            (true, true) => Agreement::Whole,
        }
    }
}

impl Serialize for Range {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.source.as_written(self.0.span).serialize(serializer)
    }
}
