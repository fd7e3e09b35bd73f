//! The notations, and how text divides into tokens.

use super::grammar::{Rule, is_a, versioned};
use crate::ml::primitives::racket::literals::is_plain_symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Ml,
    Sexp,
    Abt,
    Lambda,
    Ocaml,
    Sml,
    Racket,
}

impl Notation {
    pub(crate) const ALL: [Notation; 7] = [
        Notation::Ml,
        Notation::Sexp,
        Notation::Abt,
        Notation::Lambda,
        Notation::Ocaml,
        Notation::Sml,
        Notation::Racket,
    ];

    /// Whether it is a real language, with its own library, whose answers are those of its real implementation.
    pub(crate) fn is_dialect(self) -> bool {
        matches!(self, Notation::Ocaml | Notation::Sml | Notation::Racket)
    }

    /// Whether its programs must have types before they run.
    pub(crate) fn is_typed(self) -> bool {
        matches!(self, Notation::Ocaml | Notation::Sml)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Notation::Ml => "ml",
            Notation::Sexp => "sexp",
            Notation::Abt => "abt",
            Notation::Lambda => "lambda",
            Notation::Ocaml => "ocaml",
            Notation::Sml => "sml",
            Notation::Racket => "racket",
        }
    }

    pub(crate) fn summary(self) -> &'static str {
        match self {
            Notation::Ml => "as in OCaml and Standard ML: `let x = 1 in x + 2`",
            Notation::Sexp => "as in Scheme and Racket: `(let ([x 1]) (+ x 2))`",
            Notation::Abt => "abstract binding trees: `let(num(1), x.plus(x, num(2)))`",
            Notation::Lambda => "the pure λ-calculus, where any word is a name: `(\\x. x x) true`",
            Notation::Ocaml => "OCaml itself, with its library: `List.map (fun x -> x + 2) [1; 2]`",
            Notation::Sml => "Standard ML itself, with its library: `map (fn x => x + 2) [1, 2]`",
            Notation::Racket => "Racket itself, with its library: `(map (lambda (x) (+ x 2)) '(1 2))`",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Notation> {
        Notation::ALL.into_iter().find(|notation| notation.name() == name)
    }

    pub(crate) fn for_extension(extension: &str) -> Option<Notation> {
        match extension.to_ascii_lowercase().as_str() {
            "stepl" => Some(Notation::Ml),
            "sexp" => Some(Notation::Sexp),
            "rkt" | "scm" => Some(Notation::Racket),
            "abt" => Some(Notation::Abt),
            "lam" | "lc" | "lambda" => Some(Notation::Lambda),
            "ml" => Some(Notation::Ocaml),
            "sml" => Some(Notation::Sml),
            _ => None,
        }
    }

    /// The words that cannot be names.
    #[rustfmt::skip]
    pub(crate) fn keywords(self) -> &'static [&'static str] {
        match self {
            Notation::Ml => &[
                "and", "andalso", "as", "case", "else", "end", "false", "fn", "fold", "fun", "if", "in", "lambda",
                "let", "match", "mod", "of", "orelse", "raise", "rec", "ref", "return", "then", "true", "try", "type",
                "unfold", "val", "with",
            ],
            Notation::Lambda => &["in", "lambda", "let"],
            Notation::Sexp | Notation::Racket => &[],
            Notation::Abt => &["ff", "tt"],
            Notation::Ocaml => &[
                "and", "as", "asr", "begin", "class", "constraint", "do", "done", "downto", "else", "end", "exception",
                "external", "false", "for", "fun", "function", "functor", "if", "in", "include", "inherit",
                "initializer", "land", "lazy", "let", "lor", "lsl", "lsr", "lxor", "match", "method", "mod", "module",
                "mutable", "new", "nonrec", "object", "of", "open", "or", "private", "rec", "sig", "struct", "then",
                "to", "true", "try", "type", "val", "virtual", "when", "while", "with",
            ],
            Notation::Sml => &[
                "abstype", "and", "andalso", "as", "case", "datatype", "do", "else", "end", "eqtype", "exception",
                "false", "fn", "fun", "functor", "handle", "if", "in", "include", "infix", "infixr", "let", "local",
                "nonfix", "of", "op", "open", "orelse", "raise", "rec", "sharing", "sig", "signature", "struct",
                "structure", "then", "true", "type", "val", "where", "while", "with", "withtype",
            ],
        }
    }

    /// Whether this text reads as a plain name.
    pub(crate) fn can_spell(self, name: &str) -> bool {
        let is_word =
            name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.bytes().all(|b| b.is_ascii_alphanumeric());
        if is_word && self != Notation::Ocaml {
            return !self.keywords().contains(&name);
        }
        let is_literal =
            || name == "_" || name.starts_with(['#', '\'']) || is_a(Rule::integer, name) || is_a(Rule::float, name);
        versioned(name).is_none()
            && match self {
                Notation::Ml => is_a(Rule::name, name),
                Notation::Racket => is_plain_symbol(name),
                Notation::Sexp => is_a(Rule::symbol, name) && !is_literal(),
                Notation::Abt => is_a(Rule::abt_word, name) && !is_literal(),
                Notation::Lambda => is_a(Rule::pure_name, name),
                Notation::Ocaml => is_a(Rule::ocaml_name, name) || is_a(Rule::ocaml_operator, name),
                Notation::Sml => is_a(Rule::sml_name, name),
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
