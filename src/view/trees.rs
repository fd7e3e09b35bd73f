//! Replies that are drawn: derivation trees and reduction graphs.

use serde::Serialize;

use super::Table;
use crate::doc::Doc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    Complete,
    Blocked,
    Open,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Status::Complete => "complete",
            Status::Blocked => "blocked",
            Status::Open => "open",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TreeStyle {
    /// Bars if they fit.
    Auto,
    Bars,
    Outline,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Derivation {
    /// This and the next two describe the whole tree, however little of it is shown.
    pub status: Status,
    pub size: u64,
    pub events: u64,
    /// The id of the node that the user stands on.
    pub focus: u64,
    /// A subtree, or its top part, in pre-order. Never empty.
    pub nodes: Vec<Node>,
    /// Nodes of the whole tree that are not in `nodes`.
    pub omitted: u64,
    /// Why the tree is blocked, or why it stopped growing.
    pub reason: Option<Doc>,
    pub legend: Table,
    pub style: TreeStyle,
    /// Whether its repeated parts may get names, where it is crowded.
    #[serde(skip)]
    pub may_abbreviate: bool,
    /// Present while the tree is being explored.
    pub surroundings: Option<Surroundings>,
}

impl Derivation {
    /// How much text it has.
    pub(crate) fn bytes(&self) -> usize {
        let meanings = self.legend.iter().map(|(_, meaning)| meaning);
        self.nodes.iter().map(|node| &node.judgment).chain(meanings).map(|doc| doc.text().len()).sum()
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Node {
    /// Its place in the whole tree's pre-order, from 0.
    pub id: u64,
    pub parent: Option<u64>,
    /// How far above `nodes[0]` it is.
    pub depth: usize,
    pub rule: String,
    /// With `?` for an output that is not known.
    pub judgment: Doc,
    /// The judgment as it stood before the node finished, if the tree is to be replayed.
    pub question: Option<Doc>,
    pub output: Option<Doc>,
    pub started: u64,
    pub finished: Option<u64>,
    /// Whether it is the node at which no rule goes on.
    pub blocked: bool,
    /// How many nodes are in those of its premises that are not shown, which are the last ones.
    pub hidden: u64,
    /// Whether its rule is hidden, so that only its judgment is to be drawn, and none of its premises.
    pub folded: bool,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Surroundings {
    /// The way from the root to the focus, a few words for each node, with `…` if it is long.
    pub breadcrumb: Vec<String>,
    /// The commands that can be used next.
    pub moves: Vec<&'static str>,
}

/// Every way to reduce a term. Node 0 is the start.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Graph {
    pub nodes: Vec<Doc>,
    pub edges: Vec<Edge>,
    /// Nodes that have no successor. These and the next are in order.
    pub ends: Vec<usize>,
    /// Nodes that have successors which are not in the graph.
    pub unexplored: Vec<usize>,
    /// Why the graph is not complete.
    pub cut_off: Option<Doc>,
}

impl Graph {
    pub(crate) fn is_end(&self, node: usize) -> bool {
        self.ends.binary_search(&node).is_ok()
    }

    pub(crate) fn is_unexplored(&self, node: usize) -> bool {
        self.unexplored.binary_search(&node).is_ok()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Edge {
    pub from: usize,
    pub to: usize,
    /// Whether it is on the path that this order takes from the start.
    pub normal: bool,
    pub applicative: bool,
}
