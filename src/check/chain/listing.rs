//! Reads back a small-step trace as it is printed: numbers, marks, wrapped lines, notes and rules.

use super::written::{Row, Written, rules_in};
use crate::base::source::{Snippet, Source, Span};
use crate::check::figure::{Drawing, Line};
use crate::view::Arrow;

/// What may stand before a term. A remark has no arrow.
const SIGNS: [(&str, Option<Arrow>); 7] = [
    ("→", Some(Arrow::Step)),
    ("->", Some(Arrow::Step)),
    ("=", Some(Arrow::Same)),
    ("·", Some(Arrow::Same)),
    (".", Some(Arrow::Same)),
    ("⋮", None),
    (":", None),
];

/// How the notes under a term start.
const NOTES: [&str; 2] = ["the bound `", "(the first of "];

/// The start of a row: `12 → `.
struct Gutter<'a> {
    number: &'a str,
    /// The sign's.
    column: usize,
    arrow: Option<Arrow>,
    rest: &'a str,
}

fn gutter(line: &str) -> Option<Gutter<'_>> {
    let numbered = line.trim_start();
    let unnumbered = numbered.trim_start_matches(|digit: char| digit.is_ascii_digit());
    let (number, signed) = (&numbered[..numbered.len() - unnumbered.len()], unnumbered.trim_start());
    let (rest, arrow) =
        SIGNS.iter().find_map(|(sign, arrow)| Some((signed.strip_prefix(sign)?.strip_prefix(' ')?, *arrow)))?;
    (number.is_empty() || arrow == Some(Arrow::Step)).then_some(Gutter {
        number,
        column: line.len() - signed.len(),
        arrow,
        rest,
    })
}

pub(in crate::check) fn is_row(line: &str) -> bool {
    gutter(line).is_some_and(|gutter| !gutter.number.is_empty())
}

fn is_marks(line: &str) -> bool {
    line.contains(['‾', '^']) && line.chars().all(|sign| "‾^ ".contains(sign))
}

/// `2 +` and then `1 → 3` is no trace, unless more shows that it is one.
pub(in crate::check) fn is_drawn(lines: &[Line], is_apart: bool) -> bool {
    let is_first_step = |line: &Line| {
        gutter(line.text).is_some_and(|row| row.number == "1" && (is_apart || labelled(row.rest).1.is_some()))
    };
    lines[1..].iter().any(|line| is_first_step(line) || is_marks(line.text))
}

/// The text of a line, and the rules in its last column.
fn labelled(text: &str) -> (&str, Option<&str>) {
    let label = text.trim_end().rsplit_once("  ").filter(|(_, label)| !label.contains(['"', '│', '|', '↦']));
    label.map_or((text, None), |(text, label)| (text, Some(label)))
}

/// The same for a line that is all label, or whose term overflows its column and leaves one space.
fn crowded(text: &str, is_rule: fn(&str) -> bool) -> (&str, Option<&str>) {
    let is_named =
        |word: &str| (word.starts_with(char::is_uppercase) && is_rule(word)) || matches!(word, "…," | "...,");
    let words = text
        .trim_end()
        .rsplit(' ')
        .enumerate()
        .take_while(|(index, word)| is_named(word) && (*index == 0 || word.ends_with(',')));
    let start = text.trim_end().len().saturating_sub(words.map(|(_, word)| word.len() + 1).sum());
    (&text[..start], Some(text[start..].trim()).filter(|label| !label.is_empty()))
}

pub(super) fn read(drawing: &Drawing, source: &Snippet) -> Written {
    let (first, later) = drawing.body.split_at(1);
    let lines = || first.iter().chain(later.iter().filter(|line| !is_marks(line.text) && !line.is_comment()));
    let first_step = lines().skip(1).filter_map(|line| gutter(line.text)).find(|row| !row.number.is_empty());
    let signs_column = first_step.map_or(drawing.body[0].indent().max(3) - 1, |row| row.column);
    let mut rows: Vec<(Arrow, String, String, Span)> = Vec::new();
    let (mut is_aside, mut has_gap) = (false, false);
    for (index, line) in lines().enumerate() {
        let next =
            |row: &Gutter| row.column <= signs_column || (!row.number.is_empty() && line.indent() <= signs_column);
        let rest = match gutter(line.text).filter(|row| index > 0 && next(row)) {
            // The parts of a lazy value are evaluated outside the run.
            Some(Gutter { arrow: None, rest, .. }) if !rest.starts_with(|first: char| first.is_ascii_digit()) => break,
            Some(Gutter { arrow: None, .. }) => {
                (is_aside, has_gap) = (true, true);
                continue;
            }
            Some(Gutter { arrow: Some(arrow), rest, .. }) => {
                let arrow = if std::mem::take(&mut has_gap) { Arrow::Steps } else { arrow };
                rows.push((arrow, String::new(), String::new(), line.part(rest).span()));
                is_aside = false;
                rest.trim_start()
            }
            None if index == 0 => {
                rows.push((Arrow::Same, String::new(), String::new(), line.span()));
                line.text.trim_start()
            }
            None => line.text.trim_start(),
        };
        is_aside |= index > 0 && NOTES.iter().any(|note| rest.starts_with(note));
        let Some((_, term, rules, span)) = rows.last_mut().filter(|_| !is_aside) else { continue };
        let (text, label) = match labelled(rest) {
            // A long list of rules wraps in its own column.
            (rest, None) if rules.trim_end().ends_with(',') => crowded(rest, |_| true),
            (rest, None) if index > 0 && term.is_empty() => crowded(rest, |name| name.contains('-')),
            both => both,
        };
        term.extend([" ", text.trim()]);
        rules.extend([" ", label.unwrap_or_default()]);
        *span = if text.is_empty() { *span } else { Span::new(span.start(), line.part(text).span().end()) };
    }
    let row = |(arrow, term, rules, span): (Arrow, String, String, Span)| Row {
        arrow,
        text: Snippet::whole(Source::new("<trace>", term.trim())),
        place: Snippet { source: source.source.clone(), span },
        rules: if arrow == Arrow::Same { Vec::new() } else { rules_in(&rules) },
    };
    let goes_on = |footer: &str| ["cycle", "limit", "interrupted"].iter().any(|word| footer.starts_with(word));
    let mut rows: Vec<Row> = rows.into_iter().map(row).collect();
    let has_dots = rows.last_mut().is_some_and(Row::take_dots);
    Written { rows, is_open: has_dots || drawing.footer.is_some_and(goes_on), legend: drawing.legend(), is_trace: true }
}
