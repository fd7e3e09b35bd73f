//! How runs ended: one result, or several in a table.

use rustc_hash::FxHashMap;

use super::page::{GAP, Page, beside, commas, hanging};
use crate::base::words::{counted, grouped};
use crate::doc::{Breaks, Doc, Line, Role};
use crate::reply::{Comparison, Evaluation, Outcome, Table};

pub(super) fn result(page: &mut Page, evaluation: &Evaluation) {
    if evaluation.outcome == Outcome::Value {
        page.put(&value(evaluation));
    } else {
        page.put(&ending(evaluation));
        evaluation.term.iter().for_each(|term| page.put_indented(term));
    }
    page.put_table("where ", &cells_in_reach(evaluation), " ↦ ");
}

/// The value with its type, and what else it is known as: `λf x. f x   = 1 = one`.
fn value(evaluation: &Evaluation) -> Doc {
    let value = typed(&evaluation.term.clone().unwrap_or_default(), evaluation.ty.as_ref());
    match known_as(evaluation) {
        Some(aliases) => hanging(&value.with(Role::Plain, "  "), &aliases),
        None => value,
    }
}

pub(super) fn known_as(evaluation: &Evaluation) -> Option<Doc> {
    let alias = |name: &String| Doc::of(Role::Faint, "= ").with(Role::Name, name);
    (!evaluation.known_as.is_empty()).then(|| Doc::join(evaluation.known_as.iter().map(alias), Doc::new().space()))
}

pub(super) fn typed(subject: &Doc, ty: Option<&Doc>) -> Doc {
    ty.map_or_else(|| subject.clone(), |ty| hanging(subject, &Doc::of(Role::Symbol, ": ").then(ty)))
}

/// `value after 7 steps`, or `stuck after 1 step: ` and the reason.
pub(super) fn ending(evaluation: &Evaluation) -> Doc {
    let mut doc = Doc::new();
    doc.begin(2, Breaks::AsNeeded).append(&outcome(evaluation));
    match (evaluation.outcome, evaluation.steps, evaluation.calls) {
        // The step at which a cycle was noticed says nothing about the term.
        (Outcome::Cycle, ..) | (Outcome::Stuck | Outcome::Raised, Some(0), _) | (_, None, 0) => &mut doc,
        (_, Some(steps), _) => doc.plain(&format!(" after {}", counted(steps, "step"))),
        (_, None, calls) => doc.plain(&format!(" after {}", counted(calls, "call"))),
    };
    if let Some(reason) = evaluation.reason.as_ref().filter(|_| evaluation.outcome != Outcome::Interrupted) {
        doc.plain(":").space().append(reason);
    }
    doc.end();
    doc
}

fn outcome(evaluation: &Evaluation) -> Doc {
    match evaluation.outcome {
        Outcome::Value => Doc::of(Role::Good, evaluation.noun),
        other => Doc::of(Role::Bad, other.name()),
    }
}

/// `ℓ1 ↦ 3, ℓ2 ↦ true`.
pub(super) fn store(cells: &Table) -> Doc {
    commas(cells.iter().map(|(name, contents)| name.clone().with(Role::Symbol, " ↦ ").then(contents)))
}

/// The cells that the result names, and those that they name in turn.
fn cells_in_reach(evaluation: &Evaluation) -> Table {
    let cells = &evaluation.store;
    let mut unseen: FxHashMap<&str, usize> =
        cells.iter().enumerate().map(|(index, (name, _))| (name.text(), index)).collect();
    let mut to_search: Vec<&Doc> = evaluation.term.iter().collect();
    let mut reached = Vec::new();
    while let Some(doc) = to_search.pop() {
        for index in doc.text().split(|c: char| !c.is_alphanumeric()).filter_map(|word| unseen.remove(word)) {
            reached.push(index);
            to_search.push(&cells[index].1);
        }
    }
    reached.sort_unstable();
    reached.into_iter().map(|index| cells[index].clone()).collect()
}

pub(super) fn comparison(page: &mut Page, comparison: &Comparison) {
    let heading = |text| Doc::of(Role::Heading, text);
    let mut rows = vec![(["strategy", "outcome", "steps", "calls"].map(heading), heading("result"))];
    let stores_differ = comparison.results.windows(2).any(|pair| pair[0].store != pair[1].store);
    for run in &comparison.results {
        let cells = if stores_differ { run.store.clone() } else { cells_in_reach(run) };
        let steps = run.steps.map_or(Doc::of(Role::Faint, "–"), |steps| Doc::of(Role::Plain, &grouped(steps)));
        let calls = Doc::of(Role::Plain, &grouped(run.calls));
        rows.push((
            [Doc::of(Role::Name, &run.strategy), outcome(run), steps, calls],
            with_store(&summary(run), &cells),
        ));
    }
    let width = |column: usize| rows.iter().map(|(cells, _)| page.line(&cells[column]).width()).max().unwrap_or(0);
    let widths = [0, 1, 2, 3].map(width);
    for (cells, result) in &rows {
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

/// What a run gave, for a cell of the table.
fn summary(run: &Evaluation) -> Doc {
    match (run.outcome, &run.reason) {
        (Outcome::Value | Outcome::Raised, _) | (_, None) => value(run),
        (_, Some(reason)) => reason.clone(),
    }
}

/// `term │ store`, or the term alone if the store is empty.
pub(super) fn with_store(term: &Doc, cells: &Table) -> Doc {
    if cells.is_empty() { term.clone() } else { hanging(term, &Doc::of(Role::Faint, "│ ").then(&store(cells))) }
}
