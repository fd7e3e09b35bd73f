//! Where a pasted trace or a written tree ends. Its lines may start in any column, so the usual
//! rule for the end of an item does not serve.

use super::chain::listing;
use super::tree::{bars, braces, outline};
use crate::base::legend::Legend;
use crate::base::source::{Snippet, Span};
use crate::ml::syntax::Figure;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// What `:trace` prints.
    Listing,
    Outline,
    Bars,
}

/// A line, from the column that counts as the first.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// Its offset in the source.
    pub start: usize,
    pub text: &'a str,
}

/// Lines that hold a figure.
pub(super) struct Drawing<'a> {
    pub layout: Layout,
    pub body: Vec<Line<'a>>,
    legend: Vec<Line<'a>>,
    /// How the run ended, or why the tree is not whole.
    pub footer: Option<&'a str>,
    pub end: usize,
}

/// The extent of what follows the offset `after`, if that is a figure or may yet become one.
pub(crate) fn measure(text: &str, after: usize) -> Option<Figure> {
    let is_last = |end: usize| text[end..].trim_start_matches([' ', '\t']).is_empty();
    if braces::starts(text, after, false) {
        let (end, is_closed) = braces::extent(text, after);
        return Some(Figure { end, is_cut_short: !is_closed && text[end..].trim().is_empty() && !ends_blank(text) });
    }
    match Drawing::find(text, after) {
        Some(Drawing { end, footer, .. }) => Some(Figure { end, is_cut_short: footer.is_none() && is_last(end) }),
        // A paste that is still arriving may not yet show what it is.
        None => {
            let mut rows = lines(text, after);
            let is_apart = rows.next().is_some_and(Line::is_blank);
            let is_arriving = match rows.next() {
                Some(first) if bars::has_bar(first.text) => rows.all(|row| !row.is_blank() && !row.is_command()),
                Some(first) => !first.is_blank() && !first.is_command() && rows.next().is_none(),
                None => true,
            };
            (is_apart && is_arriving).then(|| Figure { end: text.trim_end().len().max(after), is_cut_short: true })
        }
    }
}

/// Where the white space before a text starts, since columns count in a drawing.
pub(super) fn start_of(text: &Snippet) -> usize {
    let before = &text.source.text[..text.span.start()];
    let line = before.rsplit('\n').next().unwrap_or_default();
    if line.trim().is_empty() { before.len() - line.len() } else { before.trim_end().len() }
}

fn ends_blank(text: &str) -> bool {
    text.trim_end_matches([' ', '\t']).ends_with('\n')
}

impl<'a> Drawing<'a> {
    /// The drawing that starts just after the offset `after`, or on the next line.
    pub(super) fn find(text: &'a str, after: usize) -> Option<Drawing<'a>> {
        let line_start = text[..after].rfind('\n').map_or(0, |at| at + 1);
        let margin = if after > line_start { indentation(&text[line_start..]) } else { margin_before(&text[..after]) };
        let skipped = usize::from(after > line_start && text[after..].starts_with(' '));
        let mut lines = lines(text, after + skipped).peekable();
        let is_apart = lines.next_if(|line| line.is_blank() || line.is_comment()).is_some() || after == line_start;
        let first = lines.find(|line| !line.is_comment()).filter(|line| !line.is_blank() && !line.is_command())?;
        let (mut body, mut legend, mut footer, mut end) = (vec![first], Vec::new(), None, first.span().end());
        // In a script, a row of dashes is otherwise a comment.
        let takes_dashes = bars::has_bar(first.text) || (is_apart && outline::is_bare_judgment(first.text));
        let is_bar = |row: &str| bars::has_bar(row) && (takes_dashes || row.contains('─'));
        for line in lines.take_while(|line| !line.is_blank() && !line.is_command()) {
            let (is_indented, words) = (line.indent() > margin, line.text.trim());
            let is_under_bar = body.last().is_some_and(|above| is_bar(above.text));
            let is_foot = !is_under_bar && line.indent() <= first.indent() && is_footer(words);
            match () {
                _ if footer.is_some() && is_indented => {}
                _ if footer.is_some() => break,
                _ if is_foot => footer = Some(words),
                _ if starts_legend(words) || (!legend.is_empty() && is_indented) => legend.push(line),
                _ if !legend.is_empty() => break,
                _ if is_indented || is_under_bar || is_bar(words) => body.push(line),
                _ if listing::is_row(words) || outline::is_guided(words) || line.is_comment() => body.push(line),
                _ => break,
            }
            end = line.span().end();
        }
        let layout = match () {
            _ if bars::is_drawn(&body) && is_bar(body[body.len() - 2].text) => Layout::Bars,
            _ if outline::is_drawn(&body, is_apart && first.indent() <= margin) => Layout::Outline,
            _ if listing::is_drawn(&body, is_apart) || (is_apart && footer.is_some()) => Layout::Listing,
            _ => return None,
        };
        Some(Drawing { layout, body, legend, footer, end })
    }

    pub(super) fn legend(&self) -> Legend {
        Legend::read(self.legend.iter().map(|line| line.text))
    }
}

pub(super) fn starts_legend(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words.next() == Some("where") && words.nth(1) == Some("=")
}

/// `value after 3 steps`, `stuck: …`, `open, 5 of 9 nodes shown`.
fn is_footer(line: &str) -> bool {
    const OUTCOMES: [&str; 8] = ["stuck", "raised", "cycle", "limit", "interrupted", "blocked", "open", "complete"];
    let is_outcome = |word: &&str| {
        let rest = line.strip_prefix(word);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(": ") || rest.starts_with(", "))
    };
    let counts_steps = line.split_once(" after ").is_some_and(|(noun, count)| {
        let count = count.strip_prefix(|first: char| first.is_ascii_digit()).unwrap_or_default();
        noun.chars().all(|letter| letter.is_lowercase() || letter == ' ')
            && count.trim_start_matches(|digit: char| digit.is_ascii_digit() || digit == ',').starts_with(" step")
    });
    counts_steps || OUTCOMES.iter().any(is_outcome)
}

pub(super) fn lines(text: &str, from: usize) -> impl Iterator<Item = Line<'_>> {
    text[from..].split('\n').scan(from, |start, text| {
        let line = Line { start: *start, text };
        *start += text.len() + 1;
        Some(line)
    })
}

/// The indentation of the last line, if that is a command.
fn margin_before(text: &str) -> usize {
    let last = Line { start: 0, text: text.lines().next_back().unwrap_or_default() };
    if last.is_command() { last.indent() } else { 0 }
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

impl<'a> Line<'a> {
    pub(super) fn indent(self) -> usize {
        indentation(self.text)
    }

    pub(super) fn is_blank(self) -> bool {
        self.text.trim().is_empty()
    }

    pub(super) fn is_command(self) -> bool {
        self.text.trim_start().strip_prefix(':').is_some_and(|name| name.starts_with(char::is_alphabetic))
    }

    pub(super) fn is_comment(self) -> bool {
        ["-- ", "# ", "//"].iter().any(|opening| self.text.trim_start().starts_with(opening))
    }

    /// The part of this line that `part` is.
    pub(super) fn part(self, part: &'a str) -> Line<'a> {
        Line { start: self.start + (part.as_ptr().addr() - self.text.as_ptr().addr()), text: part }
    }

    /// Without the white space at either end.
    pub(super) fn span(self) -> Span {
        let trimmed = self.part(self.text.trim());
        Span::new(trimmed.start, trimmed.start + trimmed.text.len())
    }
}
