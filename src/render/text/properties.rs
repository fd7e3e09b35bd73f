//! The verdict on each property, with its counterexample.

use super::page::Page;
use super::tree;
use crate::base::words::{counted, grouped};
use crate::doc::{Doc, Role};
use crate::render::content::commas;
use crate::view::{Failure, Property, Testing};

pub(super) fn testing(page: &mut Page, testing: &Testing) {
    for property in &testing.properties {
        let mark = match property.holds() {
            true if property.undecided == property.tests => page.sign(Role::Faint, "? "),
            true => page.sign(Role::Good, "✓ "),
            false => page.sign(Role::Bad, "✗ "),
        };
        let verdict = Doc::prose(Role::Plain, &verdict(property, testing.seed));
        page.put_after(&mark, &Doc::of(Role::Rule, &property.name).then(&verdict));
        property.stopped.iter().for_each(|why| page.put_indented(why));
        if let Some(values) = &property.counterexample {
            page.put_table("  ", values, " = ");
        } else if property.tests > 0 && !property.unused.is_empty() {
            let rules = commas(property.unused.iter().map(|rule| Doc::of(Role::Rule, rule)));
            page.put_indented(&Doc::of(Role::Faint, "never used: ").then(&rules));
        }
        for Failure { reason, tree } in &property.failures {
            match tree {
                Some(blocked) => tree::derivation(page, blocked),
                None => page.put(reason),
            }
        }
    }
}

fn verdict(property: &Property, seed: u64) -> String {
    let cases = counted(property.tests, "case");
    match (property.tests, property.undecided) {
        _ if property.counterexample.is_some() => format!(" fails, after {cases} with seed {seed}:"),
        _ if property.stopped.is_some() => format!(": no counterexample in {cases}, when it was stopped"),
        (0, _) => " is untested: no case was found that meets its premises".into(),
        (_, 0) => format!(": no counterexample in {cases}"),
        (tests, undecided) if tests == undecided => format!(" is undecided in every one of {cases}"),
        (_, undecided) => format!(": no counterexample in {cases} ({} undecided)", grouped(undecided)),
    }
}
