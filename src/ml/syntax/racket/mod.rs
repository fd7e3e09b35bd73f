//! The reader of the `racket` notation: text to [data](datum), and data to terms.
//!
//! Definitions, at the top level and in a body, all see each other. [`plan`] finds an order in which
//! nested scopes give them that meaning.

mod bindings;
mod currying;
mod datum;
mod expressions;
mod mentions;
mod module;
mod names;
mod patterns;
mod plan;
mod refusals;
mod structs;

pub(crate) use module::{Action, Module, Part};

pub(super) use currying::curried_procedure;

use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Snippet;
use crate::ml::term::{Pattern, Scope, Term};
use names::Translator;

/// The words that start a form, unless they are bound or defined.
#[rustfmt::skip]
pub(super) const KEYWORDS: [&str; 29] = [
    "and", "begin", "case", "check-error", "cond", "define", "define-struct", "else", "if", "lambda", "let", "let*",
    "let/cc", "letrec", "letrec*", "local", "match", "or", "provide", "quasiquote", "quote", "require", "set!",
    "struct", "test-case", "unless", "when", "with-handlers", "λ",
];

/// One expression, in which `bound` are bound, the last innermost.
pub(super) fn term(snippet: &Snippet, scope: &Scope, bound: &[Name], locations: bool) -> Result<Term, Error> {
    let datum = datum::only(snippet)?;
    let mut translator = Translator::new(scope, [&datum])?;
    translator.reads_locations = locations;
    bound.iter().for_each(|name| translator.bind(name, false));
    translator.expression(&datum)
}

pub(super) fn pattern(snippet: &Snippet, scope: &Scope) -> Result<Pattern, Error> {
    Translator::new(scope, [])?.pattern(&datum::only(snippet)?, &mut Vec::new())
}
