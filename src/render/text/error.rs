//! Errors, with an excerpt of the source, and warnings.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::TextOptions;
use super::page::Page;
use super::style::visible;
use crate::base::error::Error;
use crate::base::source::{Source, Span};
use crate::doc::{Doc, Role, to_ascii};

/// A place that is longer than this is marked on its first line only.
const MOST_LINES: usize = 6;
/// What stands before a title, and before a note or a hint.
const TITLE_MARGIN: usize = "warning: ".len();
const NOTE_MARGIN: usize = "1234 = help: ".len();

pub(super) fn error(error: &Error, options: &TextOptions) -> String {
    let title = Level::ERROR.secondary_title(wrapped(&error.message, TITLE_MARGIN, options));
    let excerpt = error.source.as_ref().and_then(|source| excerpt(source, &error.labels, options));
    let notes = error.notes.iter().map(|note| Level::NOTE.message(wrapped(note, NOTE_MARGIN, options)));
    let hints = error.hints.iter().map(|hint| Level::HELP.message(wrapped(hint, NOTE_MARGIN, options)));
    render(Group::with_title(title).elements(excerpt).elements(notes.chain(hints)), options)
}

pub(super) fn warning(warning: &str, options: &TextOptions) -> String {
    render(Group::with_title(Level::WARNING.secondary_title(wrapped(warning, TITLE_MARGIN, options))), options)
}

fn render(group: Group, options: &TextOptions) -> String {
    let renderer = if options.color { Renderer::styled() } else { Renderer::plain() };
    let text = renderer.term_width(options.width.max(40)).render(&[group]);
    text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

fn wrapped(text: &str, margin: usize, options: &TextOptions) -> String {
    let mut page = Page::new(&TextOptions { width: options.width.saturating_sub(margin), color: false, ..*options });
    page.put(&Doc::stack(text.lines().map(|line| Doc::prose(Role::Plain, line))));
    page.finish().trim_end().into()
}

/// The lines from the first label to the last. Only these are copied, as a source may be huge.
fn excerpt<'a>(
    source: &Source,
    labels: &[(Span, String)],
    options: &TextOptions,
) -> Option<Snippet<'a, annotate_snippets::Annotation<'a>>> {
    let places: Vec<Range<usize>> = labels.iter().map(|(span, _)| shortened(source, *span)).collect();
    let line_of = |offset| source.position(offset).0;
    let first = places.iter().map(|place| line_of(place.start)).min()?;
    let last = places.iter().map(|place| line_of(place.end)).max()?;
    let start = source.line(first).start;
    let in_excerpt = |offset: usize| visible(&source.text[start..offset]).len();
    let annotations = places.iter().zip(labels).enumerate().map(|(index, (place, (_, caption)))| {
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let caption = if options.ascii { to_ascii(&visible(caption)) } else { visible(caption).into() };
        kind.span(in_excerpt(place.start)..in_excerpt(place.end)).label((!caption.is_empty()).then_some(caption))
    });
    let text = visible(&source.text[start..source.line(last).end]).into_owned();
    Some(Snippet::source(text).line_start(first).path(visible(&source.name).into_owned()).annotations(annotations))
}

/// The bytes to mark for `span`: whole characters within the source, and not too many lines.
fn shortened(source: &Source, span: Span) -> Range<usize> {
    let start = source.text.floor_char_boundary(span.start());
    let end = start + source.text[start..source.text.ceil_char_boundary(span.end())].trim_end_matches('\n').len();
    let (first, last) = (source.position(start).0, source.position(end).0);
    if last - first < MOST_LINES { start..end } else { start..source.line(first).end }
}
