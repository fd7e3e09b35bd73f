//! A worksheet's headings, rows and nodes, with their blanks drawn in.

use super::results::with_store;
use super::trees::{Bar, Entry};
use crate::doc::{Doc, Role};
use crate::view::{Question, State, Worksheet, WrittenNode, WrittenStep};

/// The columns of a blank for a rule's name, and for a student's.
const RULE: usize = 12;
const STUDENT: usize = 44;

pub(in crate::render) fn student(sheet: &Worksheet) -> Doc {
    let name = sheet.student.as_ref().map_or_else(|| Doc::blank(STUDENT), |name| Doc::prose(Role::Plain, name));
    Doc::of(Role::Plain, "Name: ").then(&name)
}

/// `2. square (3 points)`.
pub(in crate::render) fn heading(index: usize, Question { name, points, .. }: &Question) -> String {
    format!("{}. {name} ({points} point{})", index + 1, if *points == 1.0 { "" } else { "s" })
}

pub(in crate::render) fn paragraphs(question: &Question) -> Vec<Doc> {
    let paragraphs = question.text.split("\n\n").map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "));
    paragraphs.filter(|text| !text.is_empty()).map(|text| Doc::prose(Role::Plain, &text)).collect()
}

/// The number, the arrow, the term and the rule of each row, in `columns` all told.
pub(in crate::render) fn rows(start: &State, steps: &[Option<WrittenStep>], columns: usize) -> Vec<[Doc; 4]> {
    let row = |(index, step): (usize, &Option<WrittenStep>)| {
        let (term, rule) = match step {
            Some(WrittenStep { state, rule }) => (with_store(&state.term, &state.store), Doc::of(Role::Rule, rule)),
            None => (Doc::blank(columns.saturating_sub(2 * RULE + 2).max(RULE)), Doc::blank(RULE)),
        };
        [Doc::of(Role::Faint, &(index + 1).to_string()), Doc::of(Role::Symbol, "→"), term, rule]
    };
    let first = [Doc::new(), Doc::new(), with_store(&start.term, &start.store), Doc::new()];
    std::iter::once(first).chain(steps.iter().enumerate().map(row)).collect()
}

/// A blank is as wide as its share of `columns`, so its size tells only of the tree's shape.
pub(in crate::render) fn entries(nodes: &[WrittenNode], columns: usize) -> Vec<Entry> {
    const LABEL: usize = 8;
    const NARROWEST: usize = 30;
    let mut leaves = vec![0; nodes.len()];
    let mut waiting: Vec<(usize, usize)> = Vec::new();
    for (index, node) in nodes.iter().enumerate().rev() {
        let premises = std::iter::from_fn(|| waiting.pop_if(|(depth, _)| *depth > node.depth));
        leaves[index] = premises.map(|(_, leaves)| leaves).sum::<usize>().max(1);
        waiting.push((node.depth, leaves[index]));
    }
    let widest = (columns * 2 / 3).max(NARROWEST);
    let entry = |(node, &own): (&WrittenNode, &usize)| {
        let share = (columns * own / leaves[0]).saturating_sub(2 * LABEL).clamp(NARROWEST.min(own * 22), widest);
        Entry {
            depth: node.depth,
            text: node.judgment.clone().unwrap_or_else(|| Doc::blank(share)),
            label: node.rule.as_ref().map_or_else(|| Doc::blank(LABEL), |rule| Doc::of(Role::Rule, rule)),
            bar: Some(Bar::Solid),
            is_folded: false,
        }
    };
    nodes.iter().zip(&leaves).map(entry).collect()
}

/// What follows the term of a question that has no steps or tree.
pub(in crate::render) fn answer(answer: Option<&Doc>, lines: usize, columns: usize) -> Vec<Doc> {
    answer.map_or_else(|| vec![Doc::blank(columns.saturating_sub(4)); lines], |answer| vec![answer.clone()])
}
