//! A derivation: its tree in one of two drawings, and what is said around it.

use super::page::Page;
use super::{bars, outline};
use crate::doc::{Doc, Role};
use crate::render::content::names::{Naming, abbreviated};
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
    draw(page, tree);
    if tree.status != Status::Complete || tree.omitted > 0 || tree.surroundings.is_some() {
        page.put(&status(tree));
    }
    tree.surroundings.iter().for_each(|surroundings| page.put_moves(&surroundings.moves));
}

/// Names are used only as far as they are needed: for bars to fit, or else for the lines of an outline to.
fn draw(page: &mut Page, tree: &Derivation) {
    let namings = &[Naming::None, Naming::Contexts, Naming::LongTerms][..if tree.may_abbreviate { 3 } else { 1 }];
    let (entries, mut tried) = (entries(tree), Vec::new());
    for (index, &naming) in namings.iter().enumerate() {
        let (entries, legend) = abbreviated(&entries, &tree.legend, naming);
        let is_last_chance = tree.style == TreeStyle::Bars && index + 1 == namings.len();
        let room = if is_last_chance { page.width.max(WIDEST_BARS) } else { page.width };
        if let Some(lines) = (tree.style != TreeStyle::Outline).then(|| bars::draw(page, &entries, room)).flatten() {
            page.lines.extend(lines);
            return page.put_legend(&legend);
        }
        tried.push((entries, legend));
    }
    // A context on every line is hard to read even where it fits.
    let least = usize::from(tree.style != TreeStyle::Outline).min(tried.len() - 1);
    let fitting = (least..tried.len()).find(|&index| outline::fits(page, &tried[index].0));
    let (entries, legend) = tried.swap_remove(fitting.unwrap_or(tried.len() - 1));
    outline::draw(page, entries);
    page.put_legend(&legend);
}
