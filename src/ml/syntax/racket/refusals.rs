//! What Racket has and stepl lacks, by name.

use super::datum::Datum;
use crate::base::error::Error;
use crate::base::words::clipped;

/// Each feature, and how the names that belong to it start.
const MISSING: [(&str, &[&str]); 15] = [
    ("macros", &["define-syntax", "let-syntax", "syntax-", "define-simple-macro", "begin-for-syntax"]),
    ("modules", &["module"]),
    ("objects and classes", &["class", "new", "send", "interface", "define/public", "super-new"]),
    ("arrays (vectors)", &["vector", "make-vector", "build-vector", "list->vector"]),
    ("hash tables and sets", &["hash", "make-hash", "make-immutable-hash", "set-add", "set-member?", "list->set"]),
    (
        "files and ports",
        &["open-", "with-input", "with-output", "call-with-input", "call-with-output", "read", "file", "current-"],
    ),
    ("exact fractions", &["numerator", "denominator"]),
    ("mutable pairs", &["mcons", "mcar", "mcdr", "set-mc", "set-car!", "set-cdr!"]),
    (
        "several values",
        &["values", "define-values", "let-values", "let*-values", "call-with-values", "partition", "split-at"],
    ),
    ("`for` and `do` loops", &["for", "do", "in-range", "in-list"]),
    ("promises and streams", &["delay", "force", "lazy", "stream"]),
    ("contracts", &["define/contract", "->"]),
    ("parameters", &["parameterize", "make-parameter", "dynamic-wind"]),
    ("random numbers", &["random"]),
    ("`eval`", &["eval"]),
];

pub(super) fn missing(feature: &str) -> Error {
    Error::syntax(format!("stepl does not have {feature}"))
}

/// The refusal of a name that nothing defines, if it is of a missing feature.
pub(super) fn of_name(name: &str) -> Option<Error> {
    let belongs = |start: &&str| {
        let is_whole_word = |rest: &str| start.ends_with(['-', 'c']) || !rest.starts_with(char::is_alphanumeric);
        name.strip_prefix(start).is_some_and(is_whole_word)
    };
    let (feature, _) = MISSING.iter().find(|(_, starts)| starts.iter().any(belongs))?;
    Some(Error::scope(format!("`{}` is not defined: stepl does not have {feature}", clipped(name))))
}

pub(super) fn malformed(form: &Datum, example: &str) -> Error {
    let name = form.form().map_or("this", |(name, _)| name);
    Error::syntax(format!("`{}` is not written as it should be", clipped(name)))
        .at(form.span)
        .hint(format!("write `{example}`"))
}
