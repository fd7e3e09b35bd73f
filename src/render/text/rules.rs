//! A rule book: grammars, and inference rules set side by side as far as they fit.

use super::page::{GAP, Page, beside};
use crate::doc::{Doc, Line, Role};
use crate::render::wrap::fill;
use crate::view::{Inference, RuleBook};

const INDENT: usize = 2;
const BETWEEN_RULES: usize = 5;

pub(super) fn book(page: &mut Page, book: &RuleBook) {
    page.put(&Doc::prose(Role::Heading, &book.title));
    for section in &book.sections {
        if !section.heading.is_empty() {
            page.skip_line();
            page.put(&Doc::prose(Role::Heading, &section.heading));
        }
        if !section.grammar.is_empty() {
            page.skip_line();
            // The `=` goes with the alternatives, so that a `|` which starts a line stands beneath it.
            let production = |(name, forms): &(Doc, Doc)| (name.clone(), Doc::of(Role::Symbol, "= ").then(forms));
            page.put_table("  ", &section.grammar.iter().map(production).collect(), " ::");
        }
        let room = page.width - INDENT;
        let figures = section.rules.iter().map(|rule| figure(page, rule, room));
        for shelf in fill(figures, room, BETWEEN_RULES, Figure::width) {
            page.skip_line();
            put_side_by_side(page, &shelf);
        }
        if !section.notes.is_empty() {
            page.skip_line();
            section.notes.iter().for_each(|note| page.put_indented(&Doc::prose(Role::Plain, note)));
        }
    }
}

struct Figure {
    lines: Vec<Line>,
    /// Which of the lines is the bar.
    bar: usize,
}

impl Figure {
    fn width(&self) -> usize {
        widest(&self.lines)
    }
}

fn widest(lines: &[Line]) -> usize {
    lines.iter().map(Line::width).max().unwrap_or(0)
}

fn figure(page: &Page, rule: &Inference, room: usize) -> Figure {
    let name = page.sign(Role::Rule, &rule.name);
    let room = room.saturating_sub(name.width() + 1);
    let fit = |formula: &Doc| page.fit(&formula.breakable(), room);
    let join = |row: Vec<Line>| row.into_iter().reduce(|left, right| beside(&left, left.width() + GAP, &right));
    let premises = rule.premises.iter().flat_map(fit);
    let premises: Vec<Line> = fill(premises, room, GAP, Line::width).into_iter().filter_map(join).collect();
    let conclusion = fit(&rule.conclusion);
    let width = widest(&premises).max(widest(&conclusion));
    let centred = |line: &Line| beside(&Line::default(), (width - line.width()) / 2, line);
    let bar = beside(&page.sign(Role::Faint, &"─".repeat(width)), width + 1, &name);
    let lines = premises.iter().map(centred).chain([bar]).chain(conclusion.iter().map(centred)).collect();
    Figure { lines, bar: premises.len() }
}

/// Writes figures with their bars on one line.
fn put_side_by_side(page: &mut Page, figures: &[Figure]) {
    let bar = figures.iter().map(|figure| figure.bar).max().unwrap_or(0);
    let mut rows: Vec<Line> = Vec::new();
    let mut column = INDENT;
    for figure in figures {
        let top = bar - figure.bar;
        rows.resize(rows.len().max(top + figure.lines.len()), Line::default());
        for (row, line) in rows[top..].iter_mut().zip(&figure.lines) {
            row.pad(column).append(line);
        }
        column += figure.width() + BETWEEN_RULES;
    }
    page.lines.extend(rows);
}
