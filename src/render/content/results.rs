//! How a run ended, in words.

use super::{commas, hanging};
use crate::base::words::{counted, grouped};
use crate::doc::{Breaks, Doc, Role};
use crate::view::{Comparison, Evaluation, Outcome, Table, in_reach};

/// The value with its type, and what else it is known as: `λf x. f x   = 1 = one`.
pub(in crate::render) fn value(evaluation: &Evaluation) -> Doc {
    let value =
        typed(&evaluation.term.clone().unwrap_or_else(|| Doc::of(Role::Good, evaluation.noun)), evaluation.ty.as_ref());
    match known_as(evaluation) {
        Some(aliases) => hanging(&value.with(Role::Plain, "  "), &aliases),
        None => value,
    }
}

pub(in crate::render) fn known_as(evaluation: &Evaluation) -> Option<Doc> {
    let alias = |name: &String| Doc::of(Role::Faint, "= ").with(Role::Name, name);
    (!evaluation.known_as.is_empty()).then(|| Doc::join(evaluation.known_as.iter().map(alias), Doc::new().space()))
}

pub(in crate::render) fn typed(subject: &Doc, ty: Option<&Doc>) -> Doc {
    ty.map_or_else(|| subject.clone(), |ty| hanging(subject, &Doc::of(Role::Symbol, ": ").then(ty)))
}

/// `value after 7 steps`, or `stuck after 1 step: ` and the reason.
pub(in crate::render) fn ending(evaluation: &Evaluation) -> Doc {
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
pub(in crate::render) fn store(cells: &Table) -> Doc {
    commas(cells.iter().map(|(name, contents)| name.clone().with(Role::Symbol, " ↦ ").then(contents)))
}

/// `term │ store`, or the term alone if the store is empty.
pub(crate) fn with_store(term: &Doc, cells: &Table) -> Doc {
    if cells.is_empty() { term.clone() } else { hanging(term, &Doc::of(Role::Faint, "│ ").then(&store(cells))) }
}

/// The cells that the result names, and those that they name in turn.
pub(in crate::render) fn cells_in_reach(evaluation: &Evaluation) -> Table {
    in_reach(&evaluation.store, &evaluation.term)
}

/// The headings, then a row for each strategy. The third and fourth cells are numbers.
pub(in crate::render) fn comparison_rows(comparison: &Comparison) -> Vec<[Doc; 5]> {
    let headings = ["strategy", "outcome", "steps", "calls", "result"].map(|text| Doc::of(Role::Heading, text));
    let stores_differ = comparison.results.windows(2).any(|pair| pair[0].store != pair[1].store);
    let row = |run: &Evaluation| {
        let cells = if stores_differ { run.store.clone() } else { cells_in_reach(run) };
        let steps = run.steps.map_or(Doc::of(Role::Faint, "–"), |steps| Doc::of(Role::Plain, &grouped(steps)));
        let calls = Doc::of(Role::Plain, &grouped(run.calls));
        [
            Doc::of(Role::Name, &run.strategy),
            outcome(run),
            steps,
            calls,
            with_store(&summary(run), &run.and_printed(cells)),
        ]
    };
    std::iter::once(headings).chain(comparison.results.iter().map(row)).collect()
}

/// What a run gave, for a cell of the table.
fn summary(run: &Evaluation) -> Doc {
    match (run.outcome, &run.reason) {
        (Outcome::Value | Outcome::Raised, _) | (_, None) => value(run),
        (_, Some(reason)) => reason.clone(),
    }
}
