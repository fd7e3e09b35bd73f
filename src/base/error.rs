//! Every error has the same parts: a class, what went wrong, where, and what to try.

use std::rc::Rc;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::source::{Snippet, Source, Span};
use super::watch::Halt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Syntax,
    Scope,
    Type,
    Usage,
    Io,
    Limit,
}

impl Class {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Class::Syntax => "syntax",
            Class::Scope => "scope",
            Class::Type => "type",
            Class::Usage => "usage",
            Class::Io => "io",
            Class::Limit => "limit",
        }
    }
}

/// Boxed, so that a `Result` stays small.
#[derive(Clone, Debug)]
pub(crate) struct Error(Box<Diagnostic>);

#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub class: Class,
    pub message: String,
    pub source: Option<Rc<Source>>,
    /// Places in the source, each with a caption that may be empty. The first is the fault.
    pub labels: Vec<(Span, String)>,
    pub notes: Vec<String>,
    /// The inference rule that fails.
    pub rule: Option<Figure>,
    pub hints: Vec<String>,
    /// The later faults of the same file.
    pub others: Vec<Error>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Figure {
    pub caption: String,
    pub premises: String,
    pub conclusion: String,
}

impl Figure {
    /// The premises above a bar, which is as wide as the formulas are when `spelt` so.
    pub(crate) fn drawn(&self, spelt: fn(&str) -> String) -> String {
        let lines = [spelt(&self.premises), spelt(&self.conclusion)];
        let width = lines[0].width().max(lines[1].width());
        let [above, below] = lines.map(|line| " ".repeat((width - line.width()) / 2) + &line);
        format!("{}:\n  {above}\n  {}\n  {below}", self.caption, "─".repeat(width))
    }
}

impl Error {
    pub(crate) fn new(class: Class, message: impl Into<String>) -> Error {
        let (labels, notes, rule, hints, others) = Default::default();
        Error(Box::new(Diagnostic { class, message: message.into(), source: None, labels, notes, rule, hints, others }))
    }

    /// The first of some faults, holding the others.
    pub(crate) fn all(mut faults: Vec<Error>) -> Error {
        let others = faults.split_off(faults.len().min(1));
        let mut first = faults.pop().unwrap_or_else(|| Error::syntax("this cannot be read"));
        first.0.others = others;
        first
    }

    /// `file:line: message`, for a fault that is told in one line.
    pub(crate) fn in_brief(&self) -> String {
        match self.source.as_ref().zip(self.span()) {
            Some((source, span)) => format!("{}:{}: {}", source.name, source.position(span.start()).0, self.message),
            None => self.message.clone(),
        }
    }

    pub(crate) fn syntax(message: impl Into<String>) -> Error {
        Error::new(Class::Syntax, message)
    }

    pub(crate) fn scope(message: impl Into<String>) -> Error {
        Error::new(Class::Scope, message)
    }

    pub(crate) fn usage(message: impl Into<String>) -> Error {
        Error::new(Class::Usage, message)
    }

    pub(crate) fn io(message: impl Into<String>) -> Error {
        Error::new(Class::Io, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Error {
        Error::new(Class::Limit, message)
    }

    pub(crate) fn at(self, span: Span) -> Error {
        self.label(span, "")
    }

    pub(crate) fn label(mut self, span: Span, caption: impl Into<String>) -> Error {
        self.0.labels.push((span, caption.into()));
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Error {
        self.0.notes.push(note.into());
        self
    }

    pub(crate) fn rule(mut self, rule: Figure) -> Error {
        self.0.rule = Some(rule);
        self
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Error {
        self.0.hints.push(hint.into());
        self
    }

    pub(crate) fn hint_if(self, hint: Option<impl Into<String>>) -> Error {
        match hint {
            Some(hint) => self.hint(hint),
            None => self,
        }
    }

    /// Places the error in `snippet`, unless it has a source already.
    pub(crate) fn within(mut self, snippet: &Snippet) -> Error {
        self.0.others = std::mem::take(&mut self.0.others).into_iter().map(|other| other.within(snippet)).collect();
        if self.source.is_none() {
            self.0.source = Some(snippet.source.clone());
            if self.labels.is_empty() {
                return self.at(snippet.span);
            }
        }
        self
    }

    pub(crate) fn span(&self) -> Option<Span> {
        self.labels.first().map(|(span, _)| *span)
    }
}

impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let source = self.source.as_ref();
        let label = |(span, caption): &(Span, String)| json!({ "range": source.map(|source| source.as_written(*span)), "caption": caption });
        let error = json!({
            "class": self.class.name(), "message": self.message, "file": source.map(|source| &source.name),
            "labels": Value::from_iter(self.labels.iter().map(label)),
            "notes": self.notes, "rule": self.rule, "hints": self.hints, "others": self.others,
        });
        error.serialize(serializer)
    }
}

impl std::ops::Deref for Error {
    type Target = Diagnostic;

    fn deref(&self) -> &Diagnostic {
        &self.0
    }
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Error {
        Error::limit(halt.explain())
    }
}
