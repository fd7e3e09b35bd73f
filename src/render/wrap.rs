//! Lines that are never too wide, even if a name must be cut in two; and rows of other things.

use std::ops::Add;

use unicode_width::UnicodeWidthChar;

use crate::doc::{Doc, Line, Role, Run};
use crate::render::text::{is_invisible, visible};

/// The width of a character, in columns of typewriter text.
pub(super) type Ruler = fn(Role, char) -> f32;

/// How far the rest of a line that had to be cut is indented.
const HANG: usize = 2;

/// The document with its tabs and control characters spelled out.
pub(super) fn printable(doc: &Doc) -> Doc {
    let is_unsafe = |text: &str| text.contains(|c| c == '\t' || is_invisible(c));
    doc.respell(|_, text| is_unsafe(text).then(|| visible(text).replace('\t', "    ")))
}

pub(super) fn wrap(doc: &Doc, columns: usize) -> Vec<Line> {
    wrap_by(|_, character| character.width().unwrap_or(0) as f32, doc, columns as f32)
}

pub(super) fn wrap_by(ruler: Ruler, doc: &Doc, room: f32) -> Vec<Line> {
    let doc = printable(doc);
    let widest = |lines: &[Line]| lines.iter().map(|line| width_by(ruler, line)).fold(0.0, f32::max);
    let whole = doc.lines(usize::MAX);
    if widest(&whole) <= room {
        return whole;
    }
    // A document counts columns, and some characters take more, so it may have to be told of less room.
    let told = |share: f32| doc.lines((room * share) as usize);
    let fitting = [1.0, 0.9, 0.75, 0.5].into_iter().map(told).find(|lines| widest(lines) <= room);
    fitting.unwrap_or_else(|| told(0.9).iter().flat_map(|line| cut(ruler, line, room)).collect())
}

pub(super) fn width_by(ruler: Ruler, line: &Line) -> f32 {
    line.runs.iter().flat_map(|run| run.text.chars().map(|character| ruler(run.role, character))).sum()
}

/// Deals items, in order, into rows that are at most `room` wide, unless one item is wider.
pub(super) fn fill<T, Width: Copy + PartialOrd + Add<Output = Width>>(
    items: impl IntoIterator<Item = T>,
    room: Width,
    gap: Width,
    width: impl Fn(&T) -> Width,
) -> Vec<Vec<T>> {
    let mut rows: Vec<(Vec<T>, Width)> = Vec::new();
    for (needed, item) in items.into_iter().map(|item| (width(&item), item)) {
        match rows.last_mut() {
            Some((row, used)) if *used + (gap + needed) <= room => {
                *used = *used + (gap + needed);
                row.push(item);
            }
            _ => rows.push((vec![item], needed)),
        }
    }
    rows.into_iter().map(|(row, _)| row).collect()
}

/// Cuts a line at its spaces, or where it must.
fn cut(ruler: Ruler, line: &Line, room: f32) -> Vec<Line> {
    let characters: Vec<(&Run, char)> =
        line.runs.iter().flat_map(|run| run.text.chars().map(move |character| (run, character))).collect();
    let (mut lines, mut rest) = (Vec::new(), characters.as_slice());
    while !rest.is_empty() || lines.is_empty() {
        let mut line = Line::default();
        let mut used = line.pad(if lines.is_empty() { 0 } else { HANG }).width() as f32;
        let overflow = rest.iter().position(|&(run, character)| {
            used += ruler(run.role, character);
            used > room
        });
        let end = overflow.map_or(rest.len(), |most| {
            let space = rest[..=most].iter().rposition(|&(_, character)| character == ' ');
            space.filter(|&at| at > most / 2).unwrap_or(most.max(1))
        });
        for piece in rest[..end].chunk_by(|left, right| std::ptr::eq(left.0, right.0)) {
            let text = piece.iter().map(|&(_, character)| character).collect();
            line.runs.push(Run { text, ..*piece[0].0 });
        }
        lines.push(line);
        rest = &rest[end..];
        if let [(_, ' '), after @ ..] = rest {
            rest = after;
        }
    }
    lines
}
