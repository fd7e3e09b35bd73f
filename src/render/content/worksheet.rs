//! A worksheet's headings, rows and nodes, with their blanks drawn in.

use super::results::with_store;
use super::trees::{Bar, Entry};
use crate::base::bulk::Bulk;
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

/// Blanks are all of one size: two fit side by side in `columns`, or one if the tree does not branch.
pub(in crate::render) fn entries(nodes: &[WrittenNode], columns: usize) -> Bulk<Entry> {
    const LABEL: usize = 9;
    let branches = nodes.windows(2).any(|pair| pair[1].depth <= pair[0].depth);
    let blank = if branches { (columns / 2).saturating_sub(LABEL + 8) } else { columns * 2 / 3 };
    let entry = |node: &WrittenNode| Entry {
        depth: node.depth,
        text: node.judgment.clone().unwrap_or_else(|| Doc::blank(blank)),
        label: node.rule.as_ref().map_or_else(|| Doc::blank(LABEL), |rule| Doc::of(Role::Rule, rule)),
        bar: Some(Bar::Solid),
        is_folded: false,
    };
    nodes.iter().map(entry).collect()
}

/// A judgment and its rule on each row, under a number that gives its place in the tree.
pub(in crate::render) fn numbered_rows(nodes: &[WrittenNode], columns: usize) -> Vec<[Doc; 2]> {
    /// Of a longer way from the root, only the end is shown.
    const MOST_LEVELS: usize = 10;
    let mut way: Vec<usize> = Vec::new();
    let row = |node: &WrittenNode| {
        way.resize(node.depth + 1, 0);
        way[node.depth] += 1;
        let numbers: Vec<String> = way[way.len().saturating_sub(MOST_LEVELS)..].iter().map(usize::to_string).collect();
        let place = format!("{}{} ", if way.len() > MOST_LEVELS { "…" } else { "" }, numbers.join("."));
        let blank = || Doc::blank(columns.saturating_sub(RULE + 8 + place.chars().count()));
        let rule = node.rule.as_ref().map_or_else(|| Doc::blank(RULE), |rule| Doc::of(Role::Rule, rule));
        [Doc::of(Role::Faint, &place).then(&node.judgment.clone().unwrap_or_else(blank)), rule]
    };
    nodes.iter().map(row).collect()
}

/// What follows the term of a question that has no steps or tree.
pub(in crate::render) fn answer(answer: Option<&Doc>, lines: usize, columns: usize) -> Vec<Doc> {
    answer.map_or_else(|| vec![Doc::blank(columns.saturating_sub(4)); lines], |answer| vec![answer.clone()])
}
