//! A tree as an outline: each judgment above its premises, which are indented.

use super::page::{GAP, Page, Row};
use crate::base::bulk::{Bulk, until_halted};
use crate::doc::{Doc, Role};
use crate::render::content::trees::Entry;

pub(super) fn draw(page: &mut Page, entries: Bulk<Entry>) {
    let most_guides = page.width / 6;
    let has_later_sibling = later_siblings(&entries);
    let next_depths: Vec<usize> = entries.iter().skip(1).map(|entry| entry.depth).chain([0]).collect();
    // For each level from the root's premises to this entry, whether its line goes on downwards.
    let mut goes_on: Vec<bool> = Vec::new();
    let mut rows = Bulk::default();
    for (index, Entry { depth, text, label, is_folded, .. }) in entries.into_each().enumerate() {
        goes_on.truncate(depth.saturating_sub(1));
        goes_on.extend((depth > 0).then_some(has_later_sibling[index]));
        // A deep outline starts again from the left, and says how many levels it has dropped.
        let dropped = depth.saturating_sub(1) / most_guides * most_guides;
        let mut hang = if dropped > 0 { format!("[{dropped}] ") } else { String::new() };
        let mut lead = hang.clone();
        for (level, &more) in goes_on.iter().enumerate().skip(dropped) {
            let guide = if more { "│ " } else { "  " };
            let branch = if more { "├ " } else { "└ " };
            hang.push_str(guide);
            lead.push_str(if level + 1 == depth { branch } else { guide });
        }
        hang.push_str(if next_depths[index] > depth { "│ " } else { "  " });
        rows.push(Row {
            lead: page.sign(Role::Faint, &lead),
            hang: page.sign(Role::Faint, &hang),
            body: text,
            label: if is_folded { Doc::of(Role::Faint, "…") } else { label },
            is_aside: false,
        });
    }
    page.put_rows(&rows);
}

/// Whether every judgment has one line.
pub(super) fn fits(page: &Page, entries: &[Entry]) -> bool {
    let labels = entries.iter().map(|entry| entry.label.width()).max().unwrap_or(0);
    until_halted(entries).all(|entry| 2 * entry.depth + entry.text.width() + GAP + labels <= page.width)
}

fn later_siblings(entries: &[Entry]) -> Vec<bool> {
    let mut seen_at_depth: Vec<bool> = Vec::new();
    let from_the_end = entries.iter().rev().map(|entry| {
        seen_at_depth.resize(entry.depth + 1, false);
        std::mem::replace(&mut seen_at_depth[entry.depth], true)
    });
    let mut answers: Vec<bool> = from_the_end.collect();
    answers.reverse();
    answers
}
