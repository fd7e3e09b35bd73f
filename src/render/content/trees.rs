//! A derivation as a list of entries, and its status in words.

use crate::base::bulk::{Bulk, until_halted};
use crate::base::words::{counted, grouped};
use crate::doc::{Breaks, Doc, Role};
use crate::view::{Derivation, Node, Status};

/// A judgment, or a stand-in for premises that are not shown. A tree is a list of them in pre-order.
#[derive(Clone)]
pub(in crate::render) struct Entry {
    pub depth: usize,
    pub text: Doc,
    pub label: Doc,
    /// A stand-in has none, nor has a node whose rule is hidden.
    pub bar: Option<Bar>,
    /// Whether such a node has premises, for which dots then stand.
    pub is_folded: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::render) enum Bar {
    Solid,
    /// Over a judgment that is not derived.
    Dashed,
}

pub(in crate::render) fn entries(tree: &Derivation) -> Bulk<Entry> {
    let mut entries = Bulk::default();
    // The nodes whose hidden premises are still to come, after their shown ones.
    let mut open: Vec<&Node> = Vec::new();
    let mut nodes = until_halted(&tree.nodes).peekable();
    loop {
        let node = nodes.next();
        while let Some(done) = open.pop_if(|last| node.is_none_or(|node| last.depth >= node.depth)) {
            let text = Doc::of(Role::Faint, &format!("⋮ {}", counted(done.hidden, "node")));
            entries.push(Entry { depth: done.depth + 1, text, label: Doc::new(), bar: None, is_folded: false });
        }
        let Some(node) = node else { return entries };
        if node.folded {
            let above = std::iter::from_fn(|| nodes.next_if(|next| next.depth > node.depth)).count();
            let (text, is_folded) = (node.judgment.clone(), above > 0 || node.hidden > 0);
            entries.push(Entry { depth: node.depth, text, label: Doc::new(), bar: None, is_folded });
        } else {
            entries.push(entry(node, tree.surroundings.is_some() && node.id == tree.focus));
            open.extend((node.hidden > 0).then_some(node));
        }
    }
}

fn entry(node: &Node, is_focus: bool) -> Entry {
    let text = if is_focus { Doc::of(Role::Good, "▸ ").then(&node.judgment) } else { node.judgment.clone() };
    let label = match node.blocked {
        true => Doc::of(Role::Bad, format!("{} ✗", node.rule).trim_start()),
        false => Doc::of(Role::Rule, &node.rule),
    };
    let bar = Some(if node.finished.is_some() { Bar::Solid } else { Bar::Dashed });
    Entry { depth: node.depth, text, label, bar, is_folded: false }
}

/// `open, 5 nodes after 7 events`, with the reason if the tree cannot grow.
pub(in crate::render) fn status(tree: &Derivation) -> Doc {
    let role = match tree.status {
        Status::Complete => Role::Good,
        Status::Blocked => Role::Bad,
        Status::Open => Role::Heading,
    };
    let mut doc = Doc::new();
    doc.begin(2, Breaks::AsNeeded).put(role, tree.status.name());
    let size = counted(tree.size, "node");
    if tree.surroundings.is_some() {
        doc.plain(&format!(", {size} after {}", counted(tree.events, "event")));
    } else if tree.omitted > 0 {
        doc.plain(&format!(", {} of {size} shown", grouped(tree.nodes.len() as u64)));
    }
    match &tree.reason {
        Some(reason) => doc.plain(":").space().append(reason),
        None if tree.surroundings.is_none() && tree.omitted > 0 => {
            doc.plain(";").space().words(Role::Faint, "`:explore` moves through all of them")
        }
        None => &mut doc,
    };
    doc.end();
    doc
}
