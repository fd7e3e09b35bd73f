//! What can be told about a text from its tokens, without parsing it.

use std::ops::Range;

use super::forms::Form;
use super::grammar::is_numeral;
use super::items::command_name;
use super::nesting::{Hidden, Nesting, UNRESERVED};
use super::operator::Operator;
use super::tokens::{TokenKind, Tokens};
use super::{Lexis, Notation, racket};
use crate::base::source::{Snippet, Span};
use crate::doc::Role;
use crate::ml::term::Scope;

/// The places where one of `wanted` stands outside brackets and comments, as whole tokens. The
/// longest match wins, and an `in` that closes a `let` does not count.
pub(crate) fn separators(snippet: &Snippet, lexis: Lexis, wanted: &[&str]) -> Vec<Span> {
    let text = &snippet.source.text[..snippet.span.end()];
    let mut nesting = Nesting::new(lexis, Hidden::default());
    let mut found: Vec<Span> = Vec::new();
    for token in Tokens::of(snippet, lexis).code() {
        let start = token.span.start();
        let is_outside = !nesting.in_brackets() && found.last().is_none_or(|last| last.end() <= start);
        if nesting.pass(token).is_some() || !is_outside {
            continue;
        }
        let ends_a_token = |end: usize| {
            Tokens::new(text, start, lexis).map(|token| token.span.end()).find(|&at| at >= end) == Some(end)
        };
        let ends = wanted.iter().filter(|sign| text[start..].starts_with(**sign)).map(|sign| start + sign.len());
        found.extend(ends.filter(|&end| ends_a_token(end)).max().map(|end| Span::new(start, end)));
    }
    found
}

/// Without the white space and comments at either end.
pub(crate) fn trimmed(snippet: &Snippet, lexis: Lexis) -> Snippet {
    let code = Tokens::of(snippet, lexis).code().map(|token| token.span).reduce(Span::to);
    let span = code.unwrap_or(Span::new(snippet.span.start(), snippet.span.start()));
    Snippet { source: snippet.source.clone(), span }
}

/// Every word that means something in a notation and a scope.
pub(crate) fn words_of(notation: Notation, scope: &Scope) -> impl Iterator<Item = &str> {
    let unreserved = match notation {
        Notation::Ml => [&UNRESERVED[..], &["callcc", "reset", "when"]].concat(),
        Notation::Racket => racket::KEYWORDS.to_vec(),
        _ => Vec::new(),
    };
    let built_in = notation.keywords().iter().copied().chain(unreserved).chain(Operator::words(notation));
    scope.names().chain(scope.constructor_names()).chain(built_in.map(|word| -> &str { word }))
}

/// How to colour text as it is typed: ranges in order, which leave out whatever is plain.
pub(crate) fn highlight(text: &str, lexis: Lexis) -> Vec<(Range<usize>, Role)> {
    let mut roles: Vec<(Range<usize>, Role)> = Vec::new();
    let mut nesting = Nesting::new(lexis, Hidden::default());
    for token in Tokens::new(text, 0, lexis) {
        nesting.pass(token);
        let start = token.span.start();
        if roles.last().is_some_and(|(last, _)| start < last.end) {
            continue;
        }
        if let (Some(_), Some(rest)) = (token.indent, text[start..].strip_prefix(':'))
            && rest.starts_with(char::is_alphabetic)
        {
            roles.push((start..start + 1 + command_name(rest).len(), Role::Heading));
            continue;
        }
        let role = match (token.kind, lexis, token.text) {
            (TokenKind::Comment | TokenKind::UnclosedComment, ..) => Role::Faint,
            (TokenKind::Open | TokenKind::Close, ..) | (_, Lexis::Plain, _) | (.., "," | ".") => continue,
            (.., "\\" | "λ") => Role::Keyword,
            (TokenKind::Word, ..) if nesting.passed_unreserved_keyword() => Role::Keyword,
            (_, Lexis::Of(Notation::Ml | Notation::Ocaml | Notation::Sml), "true" | "false")
            | (_, Lexis::Of(Notation::Sexp | Notation::Racket), "#t" | "#f")
            | (_, Lexis::Of(Notation::Abt), "tt" | "ff") => Role::Literal,
            (TokenKind::Word, Lexis::Of(Notation::Racket), word) if racket::KEYWORDS.contains(&word) => Role::Keyword,
            (TokenKind::Word, _, word) if is_numeral(word) => Role::Literal,
            (TokenKind::Word, Lexis::Of(notation), word) if notation.keywords().contains(&word) => Role::Keyword,
            (TokenKind::Word, Lexis::Of(notation @ (Notation::Sexp | Notation::Abt)), word)
                if Form::named(word, notation).is_some() =>
            {
                Role::Keyword
            }
            (TokenKind::Word, ..) => continue,
            (TokenKind::String, _, quoted) if quoted.len() > 1 && quoted.ends_with(['"', '\'']) => Role::Literal,
            (TokenKind::String, ..) => Role::Bad,
            (TokenKind::Sign | TokenKind::Selector, ..) => Role::Symbol,
        };
        roles.push((token.span.range(), role));
    }
    roles
}
