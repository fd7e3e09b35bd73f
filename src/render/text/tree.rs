//! A derivation: its tree in one of two drawings, and what is said around it.

use super::page::Page;
use super::{bars, outline};
use crate::doc::{Doc, Role};
use crate::render::content::trees::{entries, status};
use crate::view::{Derivation, Status, TreeStyle};

/// Even when bars are asked for, a tree wider than this is outlined.
const WIDEST_BARS: usize = 2000;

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
