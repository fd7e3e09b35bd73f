//! A tree as in a textbook: premises side by side above a bar, and the conclusion beneath it.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::rule_in;
use crate::base::error::Error;
use crate::base::source::Span;
use crate::base::watch;
use crate::check::figure::Line;
use crate::derivation::proof::Claim;
use crate::ml::syntax::quoted_length;

const STROKES: [char; 5] = ['─', '-', '—', '┄', '.'];
const SHORTEST_BAR: usize = 3;
const NO_RULE: &str = "this bar needs the name of its rule beside it";

/// A stretch of a row that has no two spaces together.
struct Piece<'a> {
    line: Line<'a>,
    columns: Range<usize>,
}

struct Bar<'a> {
    columns: Range<usize>,
    label: &'a str,
    span: Span,
}

/// A judgment, with the bar above it.
struct Node<'a> {
    span: Span,
    columns: Range<usize>,
    bar: Option<Bar<'a>>,
    premises: Vec<usize>,
}

pub(in crate::check) fn has_bar(row: &str) -> bool {
    row.split("  ").any(|piece| bar_in(piece.trim()).is_some())
}

/// In a script a row of dashes may be a comment. A bar has a label, and is about as long as its conclusion.
pub(in crate::check) fn is_drawn(rows: &[Line]) -> bool {
    let [.., bar, conclusion] = rows else { return false };
    let is_long = |(stroke, label): (&str, &str)| {
        stroke.contains('─') || (!label.is_empty() && 2 * stroke.width() >= conclusion.text.trim().width())
    };
    bar_in(bar.text.trim()).is_some_and(is_long) && !has_bar(conclusion.text)
}

/// The stroke that a piece starts with, and its label.
fn bar_in(piece: &str) -> Option<(&str, &str)> {
    let stroke = piece.chars().next().filter(|first| STROKES.contains(first))?;
    let label = piece.trim_start_matches(stroke);
    let bar = &piece[..piece.len() - label.len()];
    let is_apart = label.is_empty() || label.starts_with([' ', '(', '[']) || label.starts_with(char::is_alphabetic);
    (is_apart && bar.chars().count() >= SHORTEST_BAR + usize::from(stroke == '.')).then_some((bar, label.trim()))
}

pub(super) fn read(text: &str, rows: &[Line]) -> Result<Vec<Claim>, Error> {
    let mut nodes: Vec<Node> = Vec::new();
    // What the row above has: its bars, each with the premises that stand on it, and its judgments.
    let (mut bars, mut standing) = (Vec::<(Bar, Vec<usize>)>::new(), 0..0);
    for row in rows {
        watch::poll()?;
        let (mut new_bars, judgments) = divided(*row);
        let first = nodes.len();
        let mut above = bars.into_iter().peekable();
        for piece in judgments {
            let is_under = |bar: &Bar| overlap(&bar.columns, &piece.columns);
            match nodes[first..].last_mut().filter(|node| node.bar.as_ref().is_some_and(is_under)) {
                Some(node) => (node.span, node.columns.end) = (node.span.to(piece.line.span()), piece.columns.end),
                None => {
                    let (bar, premises) = above.next_if(|(bar, _)| is_under(bar)).unzip();
                    let (span, premises) = (piece.line.span(), premises.unwrap_or_default());
                    nodes.push(Node { span, columns: piece.columns, bar, premises });
                }
            }
        }
        if let Some((bar, _)) = above.next() {
            return Err(Error::syntax("this bar has no conclusion under it").at(bar.span));
        }
        for premise in standing {
            let Node { columns, span, .. } = &nodes[premise];
            let next = new_bars.partition_point(|(bar, _)| bar.columns.end <= columns.start);
            let bar = new_bars.get_mut(next).filter(|(bar, _)| overlap(&bar.columns, columns));
            bar.ok_or_else(|| Error::syntax("this judgment stands on no bar").at(*span))?.1.push(premise);
        }
        (bars, standing) = (new_bars, first..nodes.len());
    }
    if standing.len() > 1 {
        return Err(Error::syntax("a tree has one conclusion, and this is a second").at(nodes[standing.start + 1].span));
    }
    let (mut claims, mut pending) = (Vec::new(), vec![(standing.start, 0)]);
    while let Some((node, depth)) = pending.pop() {
        let Node { span, bar, premises, .. } = &nodes[node];
        let judgment = Some(&text[span.range()]).filter(|judgment| !judgment.starts_with(['⋮', ':']));
        let rule = bar.as_ref().and_then(|bar| rule_in(bar.label.split_whitespace().next()?));
        let slip = bar.as_ref().is_some_and(|bar| bar.label.is_empty()).then_some(NO_RULE);
        claims.push(Claim { span: *span, depth, judgment: judgment.unwrap_or_default().into(), rule, slip });
        pending.extend(premises.iter().rev().map(|&premise| (premise, depth + 1)));
    }
    Ok(claims)
}

/// A row's bars, each with no premises yet, and the rest of it.
fn divided(row: Line<'_>) -> (Vec<(Bar<'_>, Vec<usize>)>, Vec<Piece<'_>>) {
    let (mut bars, mut judgments) = (Vec::<(Bar, Vec<usize>)>::new(), Vec::new());
    for piece in pieces(row) {
        let Range { start, .. } = piece.columns;
        match (bar_in(piece.line.text), bars.last_mut()) {
            (Some((stroke, label)), _) => {
                bars.push((Bar { columns: start..start + stroke.width(), label, span: piece.line.span() }, Vec::new()));
            }
            (None, Some((bar, _))) if bar.label.is_empty() && !piece.line.text.contains(' ') => {
                bar.label = piece.line.text
            }
            (None, _) => judgments.push(piece),
        }
    }
    (bars, judgments)
}

fn pieces(row: Line<'_>) -> Vec<Piece<'_>> {
    let (mut pieces, mut rest, mut column) = (Vec::new(), row.text, 0);
    while !rest.trim_start().is_empty() {
        column += rest.len() - rest.trim_start().len();
        rest = rest.trim_start();
        let mut length = 0;
        while let Some(next) = rest[length..].chars().next().filter(|_| !rest[length..].starts_with("  ")) {
            length += quoted_length(&rest[length..]).unwrap_or(next.len_utf8());
        }
        let (text, width) = (rest[..length].trim_end(), rest[..length].width());
        pieces.push(Piece { line: row.part(text), columns: column..column + width });
        (rest, column) = (&rest[length..], column + width);
    }
    pieces
}

fn overlap(one: &Range<usize>, other: &Range<usize>) -> bool {
    one.start < other.end && other.start < one.end
}
