//! Errors, with an excerpt of the source, and warnings.

use std::collections::BTreeMap;
use std::ops::Range;

use annotate_snippets::renderer::{DEFAULT_LINE_NUM_STYLE, DEFAULT_NONE_STYLE};
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::TextOptions;
use super::page::Page;
use super::style::visible;
use crate::base::error::Error;
use crate::base::source::{Source, Span};
use crate::base::words::counted;
use crate::doc::{Doc, Role, to_ascii};

/// A place that is longer than this is marked on its first line only.
const MOST_LINES: usize = 6;
/// How many of a file's later faults are drawn.
const MOST_FAULTS: usize = 20;
/// How much of a long line is kept on each side of a place.
const KEPT_BYTES: usize = 200;
/// What stands before a title, and before a note or a hint.
const TITLE_MARGIN: usize = "warning: ".len();
const NOTE_MARGIN: usize = "1234 = help: ".len();

pub(super) fn error(error: &Error, options: &TextOptions) -> String {
    let title = wrapped(&error.message, TITLE_MARGIN, options);
    let excerpt = error.source.as_ref().and_then(|source| excerpt(source, &error.labels, options.ascii));
    let rule = error.rule.as_ref().map(|rule| rule.drawn(if options.ascii { to_ascii } else { str::to_owned }));
    let notes = error.notes.iter().chain(&rule).map(|note| Level::NOTE.message(wrapped(note, NOTE_MARGIN, options)));
    let hints = error.hints.iter().map(|hint| Level::HELP.message(wrapped(hint, NOTE_MARGIN, options)));
    let group = Level::ERROR.secondary_title(&title).elements(excerpt).elements(notes.chain(hints));
    let mut lines = render(group, options);
    if let Some(origin) = origin(error, options) {
        lines.insert(title.split('\n').count().min(lines.len()), origin);
    }
    lines.extend(error.others.iter().take(MOST_FAULTS).map(|other| format!("\n{}", self::error(other, options))));
    if let more @ 1.. = error.others.len().saturating_sub(MOST_FAULTS) {
        lines.push(format!("\nand {}\n", counted(more as u64, "more fault")));
    }
    lines.concat()
}

pub(super) fn warning(warning: &str, options: &TextOptions) -> String {
    let title = Level::WARNING.secondary_title(wrapped(warning, TITLE_MARGIN, options));
    render(Group::with_title(title), options).concat()
}

/// The lines, each with its line end.
fn render(group: Group, options: &TextOptions) -> Vec<String> {
    let renderer = if options.color { Renderer::styled() } else { Renderer::plain() };
    let text = renderer.term_width(options.width.max(40)).render(&[group]);
    text.lines().map(|line| format!("{}\n", line.trim_end())).collect()
}

fn wrapped(text: &str, margin: usize, options: &TextOptions) -> String {
    let mut page = Page::new(&TextOptions { width: options.width.saturating_sub(margin), color: false, ..*options });
    page.put(&Doc::stack(text.lines().map(|line| Doc::prose(Role::Plain, line))));
    page.finish().trim_end().into()
}

/// ` --> notes.stepl:2:5`. The library would count the column in the excerpt, which is not the source.
fn origin(error: &Error, options: &TextOptions) -> Option<String> {
    let source = error.source.as_ref()?;
    let (line, column) = source.position(error.span()?.start());
    let last_line = error.labels.iter().map(|(span, _)| source.line_of(shortened(source, *span).end)).max()?;
    let margin = " ".repeat(last_line.to_string().len());
    let style = if options.color { DEFAULT_LINE_NUM_STYLE } else { DEFAULT_NONE_STYLE };
    Some(format!("{margin}{style}-->{style:#} {}:{line}:{column}\n", visible(&source.name)))
}

/// The lines from the first label to the last.
fn excerpt<'a>(source: &Source, labels: &[(Span, String)], ascii: bool) -> Option<Snippet<'a, Annotation<'a>>> {
    let places: Vec<Range<usize>> = labels.iter().map(|(span, _)| shortened(source, *span)).collect();
    // Each end of a place, with its offset in the excerpt.
    let mut ends: BTreeMap<usize, usize> = places.iter().flat_map(|place| [(place.start, 0), (place.end, 0)]).collect();
    let first_line = source.line_of(*ends.first_key_value()?.0);
    let (mut text, mut copied) = (String::new(), source.line(first_line).start);
    for (&end, in_excerpt) in &mut ends {
        text += &abridged(&source.text[copied..end]);
        (*in_excerpt, copied) = (text.len(), end);
    }
    text += &abridged(&source.text[copied..source.line(source.line_of(copied)).end]);
    let annotations = places.iter().zip(labels).enumerate().map(|(index, (place, (_, caption)))| {
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let caption = if ascii { to_ascii(&visible(caption)) } else { visible(caption).into() };
        kind.span(ends[&place.start]..ends[&place.end]).label((!caption.is_empty()).then_some(caption))
    });
    Some(Snippet::source(text).line_start(first_line).annotations(annotations))
}

/// `text` made safe to show, without the middle of a very long line. A file that is one line with
/// many errors would otherwise take quadratic time.
fn abridged(text: &str) -> String {
    let abridge = |line: &str| match line.len() > 3 * KEPT_BYTES {
        true => {
            let (head, tail) =
                (line.floor_char_boundary(KEPT_BYTES), line.floor_char_boundary(line.len() - KEPT_BYTES));
            format!("{}...{}", visible(&line[..head]), visible(&line[tail..]))
        }
        false => visible(line).into(),
    };
    text.split_inclusive('\n').map(abridge).collect()
}

/// The bytes to mark for `span`: whole characters within the source, and not too many lines.
fn shortened(source: &Source, span: Span) -> Range<usize> {
    let start = source.text.floor_char_boundary(span.start());
    let end = start + source.text[start..source.text.ceil_char_boundary(span.end())].trim_end_matches('\n').len();
    let (first, last) = (source.line_of(start), source.line_of(end));
    if last - first < MOST_LINES { start..end } else { start..source.line(first).end }
}
