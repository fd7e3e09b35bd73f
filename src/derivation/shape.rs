//! The shape of a tree, and of every earlier state of it.
//!
//! Nodes are numbered in the order in which they start, which is pre-order. Each knows its parent
//! and the events at which it started and finished. All else follows: a finished subtree has one
//! node for every two events, and the tree at an earlier moment is a prefix of the nodes.

use super::arena::Arena;

/// Events are counted in 32 bits, and a node takes two.
pub(super) const MAX_NODES: usize = (u32::MAX / 2) as usize;

struct Timing {
    parent: u32,
    started: u32,
    /// 0 until it finishes.
    finished: u32,
}

pub(crate) struct Shape {
    nodes: Arena<Timing>,
    events: u32,
}

impl Shape {
    pub(super) fn new() -> Shape {
        Shape { nodes: Arena::new(), events: 0 }
    }

    /// Adds a node. The root is its own parent.
    #[inline(always)]
    pub(super) fn start(&mut self, parent: usize) -> usize {
        self.events += 1;
        self.nodes.push(Timing { parent: parent as u32, started: self.events, finished: 0 });
        self.nodes.len() - 1
    }

    #[inline]
    pub(super) fn finish(&mut self, node: usize) {
        self.events += 1;
        self.nodes[node].finished = self.events;
    }

    pub(super) fn events(&self) -> u64 {
        self.events.into()
    }

    pub(super) fn size(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(super) fn parent(&self, node: usize) -> Option<usize> {
        (node > 0).then(|| self.nodes[node].parent as usize)
    }

    pub(super) fn started(&self, node: usize) -> u64 {
        self.nodes[node].started.into()
    }

    pub(super) fn finished(&self, node: usize) -> Option<u64> {
        Some(self.nodes[node].finished.into()).filter(|&event| event > 0)
    }

    /// The tree as it stood after this event.
    pub(super) fn at(&self, event: u64) -> Moment<'_> {
        Moment { shape: self, event, size: self.nodes.partition_point(|node| u64::from(node.started) <= event) }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Moment<'a> {
    shape: &'a Shape,
    pub(super) event: u64,
    pub(super) size: usize,
}

impl<'a> Moment<'a> {
    pub(super) fn parent(self, node: usize) -> Option<usize> {
        self.shape.parent(node)
    }

    pub(super) fn started(self, node: usize) -> u64 {
        self.shape.started(node)
    }

    pub(super) fn finished(self, node: usize) -> Option<u64> {
        self.shape.finished(node).filter(|&event| event <= self.event)
    }

    /// The count of nodes in the subtree.
    pub(super) fn weight(self, node: usize) -> usize {
        self.finished(node).map_or(self.size - node, |end| (end - self.started(node)).div_ceil(2) as usize)
    }

    pub(super) fn premises(self, node: usize) -> impl Iterator<Item = usize> + 'a {
        let end = node + self.weight(node);
        let within = move |premise: usize| (premise < end).then_some(premise);
        std::iter::successors(within(node + 1), move |&premise| within(premise + self.weight(premise)))
    }

    /// A node, its parent, and so on to the root.
    pub(super) fn lineage(self, node: usize) -> impl Iterator<Item = usize> + 'a {
        std::iter::successors(Some(node), move |&node| self.parent(node))
    }

    /// The node that the last event started or finished.
    pub(super) fn latest(self) -> usize {
        let finishes = self.event - self.started(self.size - 1);
        self.lineage(self.size - 1).nth(finishes.saturating_sub(1) as usize).unwrap_or(0)
    }

    /// The deepest node that has not finished.
    pub(super) fn frontier(self) -> Option<usize> {
        self.lineage(self.size - 1).find(|&node| self.finished(node).is_none())
    }
}
