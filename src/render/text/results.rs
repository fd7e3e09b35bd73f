//! How runs ended: one result, or several in a table.

use super::page::{GAP, Page, beside};
use crate::base::bulk::until_halted;
use crate::base::words::{counted, grouped};
use crate::doc::{Doc, Line, Role};
use crate::render::content::commas;
use crate::render::content::results::{cells_in_reach, comparison_rows, ending, value};
use crate::view::{Comparison, Evaluation, Outcome, Outcomes, Way};

pub(super) fn result(page: &mut Page, evaluation: &Evaluation) {
    if evaluation.outcome == Outcome::Value {
        page.put(&value(evaluation));
    } else if let Some(attempt) = &evaluation.attempt {
        super::tree::derivation(page, attempt);
    } else {
        page.put(&ending(evaluation));
        evaluation.term.iter().for_each(|term| page.put_indented(term));
    }
    page.put_table("where ", &cells_in_reach(evaluation), " ↦ ");
}

pub(super) fn outcomes(page: &mut Page, outcomes: &Outcomes) {
    for Way { end, turns } in until_halted(&outcomes.results) {
        result(page, end);
        if !turns.is_empty() {
            page.put_indented(&Doc::of(Role::Faint, "by ").then(&commas(turns.iter().cloned())));
        }
    }
    let mut summary = counted(outcomes.results.len() as u64 + outcomes.omitted, "outcome");
    if outcomes.omitted > 0 {
        summary += &format!(" ({} not shown)", grouped(outcomes.omitted));
    }
    summary += if outcomes.may_loop { ", and a path that never ends" } else { "" };
    page.put(&match &outcomes.cut_off {
        Some(why) => Doc::prose(Role::Plain, &format!("{summary} so far: ")).then(why),
        None => Doc::prose(Role::Plain, &summary),
    });
}

pub(super) fn comparison(page: &mut Page, comparison: &Comparison) {
    let rows = comparison_rows(comparison);
    let width = |column: usize| rows.iter().map(|cells| page.line(&cells[column]).width()).max().unwrap_or(0);
    let widths = [0, 1, 2, 3].map(width);
    for [cells @ .., result] in &rows {
        let (mut lead, mut start) = (Line::default(), 0);
        for (column, cell) in cells.iter().map(|cell| page.line(cell)).enumerate() {
            let is_number = column >= 2;
            lead = beside(&lead, start + if is_number { widths[column] - cell.width() } else { 0 }, &cell);
            start += widths[column] + GAP;
        }
        page.put_after(lead.pad(start), result);
    }
    for (sentence, next_terms) in &comparison.partings {
        page.skip_line();
        page.put(sentence);
        page.put_table("  ", next_terms, " → ");
    }
}
