//! A derivation: its tree in one of two drawings, and what is said around it.

use super::page::Page;
use super::{bars, outline};
use crate::base::words::{counted, grouped};
use crate::doc::{Breaks, Doc, Role};
use crate::reply::{Derivation, Node, Status, TreeStyle};

/// Even when bars are asked for, a tree wider than this is outlined.
const WIDEST_BARS: usize = 2000;

/// A judgment, or a stand-in for premises that are not shown. A tree is a list of them in pre-order.
pub(super) struct Entry {
    pub depth: usize,
    pub text: Doc,
    pub label: Doc,
    /// What its bar is drawn with. A stand-in has no bar.
    pub stroke: Option<&'static str>,
}

pub(super) fn derivation(page: &mut Page, tree: &Derivation) {
    if let Some(surroundings) = &tree.surroundings {
        let crumbs = surroundings.breadcrumb.iter().map(|crumb| Doc::of(Role::Rule, crumb));
        let way = Doc::join(crumbs, Doc::new().put(Role::Faint, " ›").space());
        page.put_after(&page.sign(Role::Faint, "at "), &way);
    }
    let entries = entries(tree);
    let drawn = match tree.style {
        TreeStyle::Auto => bars::draw(page, &entries, page.width),
        TreeStyle::Bars => bars::draw(page, &entries, page.width.max(WIDEST_BARS)),
        TreeStyle::Outline => None,
    };
    match drawn {
        Some(lines) => lines.iter().for_each(|line| page.write(line)),
        None => outline::draw(page, entries),
    }
    page.put_legend(&tree.legend);
    if tree.status != Status::Complete || tree.omitted > 0 || tree.surroundings.is_some() {
        page.put(&status(tree));
    }
    tree.surroundings.iter().for_each(|surroundings| page.put_moves(&surroundings.moves));
}

fn entries(tree: &Derivation) -> Vec<Entry> {
    let mut entries = Vec::new();
    // The nodes whose hidden premises are still to come, after their shown ones.
    let mut open: Vec<&Node> = Vec::new();
    for node in tree.nodes.iter().map(Some).chain([None]) {
        while let Some(done) = open.pop_if(|last| node.is_none_or(|node| last.depth >= node.depth)) {
            let text = Doc::of(Role::Faint, &format!("⋮ {}", counted(done.hidden, "node")));
            entries.push(Entry { depth: done.depth + 1, text, label: Doc::new(), stroke: None });
        }
        entries.extend(node.map(|node| entry(node, tree.surroundings.is_some() && node.id == tree.focus)));
        open.extend(node.filter(|node| node.hidden > 0));
    }
    entries
}

fn entry(node: &Node, is_focus: bool) -> Entry {
    let text = if is_focus { Doc::of(Role::Good, "▸ ").then(&node.judgment) } else { node.judgment.clone() };
    let label = match node.blocked {
        true => Doc::of(Role::Bad, format!("{} ✗", node.rule).trim_start()),
        false => Doc::of(Role::Rule, &node.rule),
    };
    // A solid bar would claim that the judgment is derived.
    Entry { depth: node.depth, text, label, stroke: Some(if node.finished.is_some() { "─" } else { "┄" }) }
}

/// `open, 5 nodes after 7 events`, with the reason if the tree cannot grow.
fn status(tree: &Derivation) -> Doc {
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
