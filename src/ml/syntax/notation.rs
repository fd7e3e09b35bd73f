//! The four notations, and how text divides into tokens.

use super::grammar::{Rule, is_a, versioned};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Ml,
    Sexp,
    Abt,
    Lambda,
}

impl Notation {
    pub(crate) const ALL: [Notation; 4] = [Notation::Ml, Notation::Sexp, Notation::Abt, Notation::Lambda];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Notation::Ml => "ml",
            Notation::Sexp => "sexp",
            Notation::Abt => "abt",
            Notation::Lambda => "lambda",
        }
    }

    pub(crate) fn summary(self) -> &'static str {
        match self {
            Notation::Ml => "as in OCaml and Standard ML: `let x = 1 in x + 2`",
            Notation::Sexp => "as in Scheme and Racket: `(let ([x 1]) (+ x 2))`",
            Notation::Abt => "abstract binding trees: `let(num(1), x.plus(x, num(2)))`",
            Notation::Lambda => "the pure λ-calculus, where any word is a name: `(\\x. x x) true`",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Notation> {
        Notation::ALL.into_iter().find(|notation| notation.name() == name)
    }

    pub(crate) fn for_extension(extension: &str) -> Option<Notation> {
        match extension.to_ascii_lowercase().as_str() {
            "stepl" => Some(Notation::Ml),
            "sexp" | "rkt" | "scm" => Some(Notation::Sexp),
            "abt" => Some(Notation::Abt),
            "lam" | "lc" | "lambda" => Some(Notation::Lambda),
            _ => None,
        }
    }

    /// The words that cannot be names.
    pub(crate) fn keywords(self) -> &'static [&'static str] {
        match self {
            Notation::Ml => &[
                "and", "andalso", "as", "case", "else", "end", "false", "fn", "fold", "fun", "if", "in", "lambda",
                "let", "match", "mod", "of", "orelse", "raise", "rec", "ref", "return", "then", "true", "try", "type",
                "unfold", "val", "with",
            ],
            Notation::Lambda => &["in", "lambda", "let"],
            Notation::Sexp => &[],
            Notation::Abt => &["ff", "tt"],
        }
    }

    /// Whether this text reads as a plain name.
    pub(crate) fn can_spell(self, name: &str) -> bool {
        let is_word =
            name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.bytes().all(|b| b.is_ascii_alphanumeric());
        if is_word {
            return !self.keywords().contains(&name);
        }
        let is_literal =
            || name == "_" || name.starts_with(['#', '\'']) || is_a(Rule::integer, name) || is_a(Rule::float, name);
        versioned(name).is_none()
            && match self {
                Notation::Ml => is_a(Rule::name, name),
                Notation::Sexp => is_a(Rule::symbol, name) && !is_literal(),
                Notation::Abt => is_a(Rule::abt_word, name) && !is_literal(),
                Notation::Lambda => is_a(Rule::pure_name, name),
            }
    }
}

/// How text divides into tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lexis {
    Of(Notation),
    /// For a user's own language: only brackets and comments are known, and no token is an error.
    Plain,
}
