//! Divides a chain at its arrows, and finds the rules that it names.

use super::listing;
use crate::base::error::Error;
use crate::base::legend::Legend;
use crate::base::source::{Snippet, Span};
use crate::base::watch;
use crate::check::figure::{self, Drawing, Layout};
use crate::ml::syntax::{self, Lexis};
use crate::view::Arrow;

const ARROWS: [&str; 12] = ["-->", "⟶", "⟶β", "→β", "-->*", "⟶*", "↦*", "→*", "→β*", "↠", "===", "≡"];
/// These may be part of a term instead.
const DOUBTFUL: [&str; 4] = ["→", "↦", "->", "->*"];

/// A chain whose terms are yet to be read.
pub(crate) struct Written {
    /// Never empty. The first has no arrow of its own.
    pub rows: Vec<Row>,
    pub is_open: bool,
    pub legend: Legend,
    /// Whether it is laid out as `:trace` prints.
    pub is_trace: bool,
}

pub(crate) struct Row {
    pub arrow: Arrow,
    /// The term and its store, and where they are written, which in a trace may be over several lines.
    pub text: Snippet,
    pub place: Snippet,
    pub rules: Vec<String>,
}

/// What it takes to divide a chain.
pub(crate) struct Divider<'a> {
    pub lexis: Lexis,
    pub is_rule: &'a dyn Fn(&str) -> bool,
    /// Whether a text is a whole term.
    pub reads: &'a dyn Fn(&Snippet) -> bool,
}

impl Divider<'_> {
    pub(crate) fn divide(&self, text: &Snippet) -> Result<Written, Error> {
        let drawing = Drawing::find(&text.source.text[..text.span.end()], figure::start_of(text));
        if let Some(drawing) = drawing.filter(|drawing| drawing.layout == Layout::Listing) {
            return Ok(listing::read(&drawing, text));
        }
        let mut whole = self.row(Arrow::Same, text.clone());
        let (is_open, text) = (whole.take_dots(), syntax::trimmed(&whole.text, self.lexis));
        let sign_at = |span: Span| &text.source.text[span.range()];
        let mut signs = syntax::separators(&text, self.lexis, &[&ARROWS[..], &DOUBTFUL].concat());
        signs.retain(|sign| !sign_at(*sign).starts_with("->") || starts_line(&text, *sign));
        // A spec's own notation may write a state as `x ↦ 1`.
        if self.lexis == Lexis::Plain && (signs.iter().any(|sign| sign_at(*sign) != "↦") || (self.reads)(&text)) {
            signs.retain(|sign| sign_at(*sign) != "↦");
        }
        let (mut rows, mut last) = (Vec::new(), None::<Span>);
        for sign in signs.into_iter().map(Some).chain([None]) {
            watch::poll()?;
            let piece =
                text.slice(last.map_or(text.span.start(), Span::end), sign.map_or(text.span.end(), Span::start));
            let row = self.row(last.map_or(Arrow::Same, |last| arrow(sign_at(last))), piece);
            let row = if last.is_some() { self.with_rules(row) } else { row };
            if row.text.text().is_empty() {
                // `e --> ...` is `e ...`.
                if sign.is_none() && is_open && last.is_some() {
                    break;
                }
                let missing = Error::syntax("a term is missing here").at(last.or(sign).unwrap_or(text.span));
                return Err(missing.hint("try `:check 1 + 2 --> 3`"));
            }
            if sign.is_none_or(|sign| !DOUBTFUL.contains(&sign_at(sign)) || self.is_whole(&row.text)) {
                rows.push(row);
                last = sign;
            }
        }
        Ok(Written { rows, is_open, legend: Legend::default(), is_trace: false })
    }

    fn row(&self, arrow: Arrow, text: Snippet) -> Row {
        let text = syntax::trimmed(&text, self.lexis);
        Row { arrow, place: text.clone(), text, rules: Vec::new() }
    }

    /// `λx y` reads, as a λ without its dot. Before an arrow, it is waiting for its body.
    fn is_whole(&self, text: &Snippet) -> bool {
        let parameters = text.text().rsplit_once(['λ', '\\']).map(|(_, rest)| rest);
        parameters.is_none_or(|rest| rest.contains(['.', '(', ')', '→', '>', '⇒'])) && (self.reads)(text)
    }

    /// Takes `[RULE]`, `by RULE` or a bare `RULE` off the end of a term. A word that is no rule's
    /// name stays in the term, unless it looks like one.
    fn with_rules(&self, row: Row) -> Row {
        let (text, start) = (row.text.text(), row.text.span.start());
        let looks_named =
            |name: &str| name.starts_with(char::is_uppercase) && name.contains('-') && !name.contains(' ');
        // Asking for the rules' names is dear.
        let could_be = |name: &str| match self.lexis {
            Lexis::Plain => name.contains(char::is_alphabetic) && !name.contains(' '),
            Lexis::Of(_) => name.starts_with(char::is_uppercase),
        };
        let are = |label: &str, test: &dyn Fn(&str) -> bool| {
            let names = rules_in(label);
            !names.is_empty() && names.iter().all(|name| test(name) || (could_be(name) && (self.is_rule)(name)))
        };
        let bracketed = |[open, close]: [char; 2]| {
            text.strip_suffix(close)?.rsplit_once(open).filter(|(term, _)| term.ends_with(char::is_whitespace))
        };
        let is_word = |name: &str| name.starts_with(char::is_uppercase) && !name.contains(' ');
        let bare =
            |(_, label): &(&str, &str)| are(label, &|_| false) && (label.contains('-') || !(self.reads)(&row.text));
        let found = (text.rsplit_once(" by ").filter(|(_, label)| are(label, &is_word)))
            .or_else(|| bracketed(['[', ']']).filter(|(_, label)| are(label, &looks_named)))
            .or_else(|| bracketed(['(', ')']).filter(|(_, label)| label.contains('-') && are(label, &|_| false)))
            .or_else(|| text.rsplit_once("  ").filter(|(_, label)| are(label, &looks_named)))
            .or_else(|| text.rsplit_once(' ').filter(bare));
        match found.filter(|(term, _)| !term.trim().is_empty()) {
            Some((term, label)) => {
                Row { rules: rules_in(label), ..self.row(row.arrow, row.text.slice(start, start + term.len())) }
            }
            None => row,
        }
    }
}

impl Row {
    /// Takes a last `...` off, and says whether there was one.
    pub(super) fn take_dots(&mut self) -> bool {
        let Some(dots) = ["...", "…"].into_iter().find(|dots| self.text.text().ends_with(dots)) else { return false };
        self.text = self.text.slice(self.text.span.start(), self.text.span.end() - dots.len());
        true
    }
}

pub(super) fn rules_in(label: &str) -> Vec<String> {
    let names = label.split(',').map(|name| name.trim().trim_start_matches("by ").trim_matches(['[', ']']));
    names.filter(|name| !matches!(*name, "" | "…" | "...")).map(String::from).collect()
}

fn arrow(sign: &str) -> Arrow {
    match sign {
        "===" | "≡" => Arrow::Same,
        _ if sign.ends_with(['*', '↠']) => Arrow::Steps,
        _ => Arrow::Step,
    }
}

fn starts_line(text: &Snippet, sign: Span) -> bool {
    text.source.text[..sign.start()].trim_end_matches([' ', '\t']).ends_with('\n')
}
