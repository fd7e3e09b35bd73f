//! What an editor shows about a file as it is typed: its items, its colours and its mistakes. Nothing
//! is evaluated but for a verdict. Every place is in the text as it was given, in UTF-16 code units.

mod places;
mod tokens;
mod verdicts;
mod words;

use std::ops::Range;
use std::path::Path;

use serde::Serialize;

pub use tokens::{Token, TokenKind};
pub use words::{Origin, Word};

use crate::base::error::{Class, Error};
use crate::base::source::{Source, Span};
use crate::session::{Completion, Session, is_spec_file};
use crate::view::Body;
use places::Places;

/// All that is known of a script, a `.rules` file or a `.dops` file without running it.
///
/// ```
/// use std::path::Path;
/// use stepl::{Options, Session};
///
/// let session = Session::new(Options::default()).expect("the default options are valid");
/// let analysis = session.analyse(Path::new("week1.stepl"), "let n = 2\nn + m");
/// assert_eq!(analysis.problems[0].range, 14..15);
/// ```
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Analysis {
    /// In order. A spec has none.
    pub items: Vec<Item>,
    /// In order, without the text that is plain.
    pub tokens: Vec<Token>,
    /// Errors and warnings, in the order of the items.
    pub problems: Vec<Problem>,
}

/// A command, a definition or an expression.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Item {
    /// Without the comments around it.
    pub range: Range<usize>,
    /// Whether it reads as an expression, of which a view can be shown.
    pub is_expression: bool,
}

/// An error or a warning.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Problem {
    /// The fault, or else its whole item.
    pub range: Range<usize>,
    /// False for a warning.
    pub is_error: bool,
    /// What is wrong, then a line for each note and hint.
    pub message: String,
    /// Other places that play a part, each with its caption.
    pub related: Vec<(Range<usize>, String)>,
}

impl Session {
    /// Analyses a file as if it were run next. The extension of `path` says what it is, and its loads
    /// are relative to it. The session does not change.
    pub fn analyse(&self, path: &Path, text: &str) -> Analysis {
        let source = Source::new(&path.display().to_string(), text);
        let places = Places::new(&source, text);
        let (mut analysis, mut stretches) = (Analysis::default(), Vec::new());
        let (_, ended) = self.survey(path, &source, |done, reply| {
            let range = places.range(done.text.span);
            // After a syntax error, reading may have gone back into the last item.
            analysis.items.last_mut().into_iter().for_each(|last| last.range.end = last.range.end.min(range.start));
            let is_expression = !done.is_command && matches!(*reply.body, Body::Result(_) | Body::Derivation(_));
            analysis.items.push(Item { range: range.clone(), is_expression });
            stretches.push((done.text.span.start(), done.lexis, done.strategy.clone()));
            // A limit with no place of its own is that of a run which was not allowed to start.
            let is_real = |error: &&Error| error.class != Class::Limit || !done.is_command;
            analysis.report(reply.body.error().filter(is_real), &reply.warnings, range, &places);
        });
        let first_line = places.range(Span::new(0, source.line(1).end));
        analysis.report(ended.as_ref().err(), ended.as_deref().unwrap_or_default(), first_line, &places);
        let roles = match is_spec_file(path) {
            true => tokens::of_spec(path, &source.text),
            false => tokens::of_script(&source.text, &stretches),
        };
        analysis.tokens = roles.into_iter().map(|(range, kind)| Token::new(range, kind, &places)).collect();
        analysis
    }

    /// The words that could end at `cursor`, a byte offset in a file, given what the file defines before it.
    pub fn complete_in(&self, path: &Path, text: &str, cursor: usize) -> Completion {
        let before = &text[..text.floor_char_boundary(cursor)];
        let earlier = &before[..before.rfind(['\n', '\r']).map_or(0, |end| end + 1)];
        let line = &before[earlier.len()..];
        if is_spec_file(path) {
            return tokens::words_of_spec(path, text, before);
        }
        let (session, _) = self.survey(path, &Source::new("", earlier), |_, _| ());
        match session.complete(line, line.len()) {
            Completion::Words { start, words } => Completion::Words { start: earlier.len() + start, words },
            Completion::Path { start, words } => Completion::Path { start: earlier.len() + start, words },
        }
    }
}

impl Analysis {
    fn report(&mut self, error: Option<&Error>, warnings: &[String], item: Range<usize>, places: &Places) {
        let errors = error.into_iter().flat_map(|first| std::iter::once(first).chain(&first.others));
        self.problems.extend(errors.map(|error| Problem::of(error, item.clone(), places)));
        let warning = |message: &String| Problem {
            range: item.clone(),
            is_error: false,
            message: message.clone(),
            related: Vec::new(),
        };
        self.problems.extend(warnings.iter().map(warning));
    }
}

impl Problem {
    /// An error in a file that `item` loads is placed on the item.
    fn of(error: &Error, item: Range<usize>, places: &Places) -> Problem {
        let elsewhere = error.source.as_ref().filter(|source| !places.are_of(source));
        let mut lines = vec![match (elsewhere, error.span()) {
            (Some(source), Some(span)) => {
                format!("{}:{}: {}", source.name, source.line_of(span.start()), error.message)
            }
            _ => error.message.clone(),
        }];
        let labels = error.labels.iter().filter(|_| elsewhere.is_none());
        let mut labels = labels.map(|(span, caption)| (places.range(*span), caption.clone()));
        let (range, caption) = labels.next().unwrap_or((item, String::new()));
        lines.extend(Some(caption).filter(|caption| !caption.is_empty()));
        lines.extend(error.notes.iter().chain(&error.hints).cloned());
        Problem { range, is_error: true, message: lines.join("\n"), related: labels.collect() }
    }
}

#[cfg(test)]
mod tests;
