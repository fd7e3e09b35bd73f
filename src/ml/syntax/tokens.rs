//! Divides text into tokens, one at a time. No text is an error here.

use super::grammar::{Rule, first_match};
use super::{Lexis, Notation};
use crate::base::source::{Snippet, Span};

/// How the first line of a saved session starts.
pub(crate) const SESSION_HEADER: &str = "-- stepl session, format ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    /// A name, a keyword or a number.
    Word,
    Sign,
    Open,
    Close,
    /// `#l`, `?l` or `%l`.
    Selector,
    /// Or a quoted character.
    String,
    Comment,
    /// A comment that runs to the end of the text.
    UnclosedComment,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub span: Span,
    /// All the text after it.
    pub following: &'a str,
    /// How far its line is indented, if no code stands before it there.
    pub indent: Option<usize>,
    /// Whether a blank line lies between it and the code before it.
    pub after_blank: bool,
}

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    text: &'a str,
    at: usize,
    lexis: Lexis,
    indent: Option<usize>,
    after_blank: bool,
}

impl<'a> Tokens<'a> {
    /// The tokens of `text` from the offset `at`.
    pub(super) fn new(text: &'a str, at: usize, lexis: Lexis) -> Tokens<'a> {
        Tokens { text, at, lexis, indent: (at == 0).then(|| indentation(text)), after_blank: false }
    }

    pub(super) fn of(snippet: &'a Snippet, lexis: Lexis) -> Tokens<'a> {
        Tokens::new(&snippet.source.text[..snippet.span.end()], snippet.span.start(), lexis)
    }

    /// Without the comments that are closed.
    pub(super) fn code(self) -> impl Iterator<Item = Token<'a>> + Clone {
        self.filter(|token| token.kind != TokenKind::Comment)
    }

    fn measure(&self, rest: &str) -> Option<(TokenKind, usize)> {
        let rule = match self.lexis {
            Lexis::Of(Notation::Ml | Notation::Abt) => Rule::ml_token,
            Lexis::Of(Notation::Sexp) => Rule::sexp_token,
            Lexis::Of(Notation::Lambda) => Rule::lambda_token,
            Lexis::Of(Notation::Ocaml) => Rule::ocaml_token,
            Lexis::Of(Notation::Sml) => Rule::sml_token,
            Lexis::Of(Notation::Racket) => Rule::racket_token,
            Lexis::Plain => Rule::plain_token,
        };
        // A saved session has stepl's own comments, in every notation.
        if rest.starts_with("--") && self.indent == Some(0) && self.text.starts_with(SESSION_HEADER) {
            return Some((TokenKind::Comment, rest.find('\n').unwrap_or(rest.len())));
        }
        // `5--3` is 8.
        let touches_code = || self.text[..self.at].ends_with(|before: char| !before.is_whitespace() && before != ';');
        if rest.starts_with("--")
            && !rest.starts_with("-->")
            && !matches!(rule, Rule::lambda_token | Rule::racket_token)
            && touches_code()
        {
            return Some((TokenKind::Sign, 1));
        }
        let has_common = matches!(rule, Rule::ml_token | Rule::plain_token);
        has_common.then(|| common_token(rest)).flatten().or_else(|| token_by(rule, rest))
    }

    /// Moves on by `length` bytes, noting any line that starts there.
    fn advance(&mut self, length: usize) {
        if let Some(newline) = self.text.as_bytes()[self.at..self.at + length].iter().rposition(|&byte| byte == b'\n') {
            self.indent = Some(indentation(&self.text[self.at + newline + 1..]));
        }
        self.at += length;
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let rest = self.text[self.at..].trim_start();
        let gap = &self.text[self.at..self.text.len() - rest.len()];
        self.after_blank |= gap.bytes().filter(|&byte| byte == b'\n').nth(1).is_some();
        self.advance(gap.len());
        if rest.is_empty() {
            return None;
        }
        let (kind, length) = self.measure(rest)?;
        let span = Span::new(self.at, self.at + length);
        let (text, following) = rest.split_at(length);
        let token = Token { kind, text, span, following, indent: self.indent, after_blank: self.after_blank };
        if kind != TokenKind::Comment {
            (self.indent, self.after_blank) = (None, false);
        }
        self.advance(length);
        Some(token)
    }
}

/// The kind and length of the token that `text` starts with, by one of the grammar's token rules.
fn token_by(rule: Rule, text: &str) -> Option<(TokenKind, usize)> {
    let (matched, length) = first_match(rule, text)?;
    let kind = match matched {
        Rule::ml_block | Rule::sexp_block | Rule::lambda_block | Rule::plain_block => {
            return Some(block_comment(text, rule == Rule::ocaml_token));
        }
        Rule::ml_comment | Rule::sexp_comment | Rule::lambda_comment | Rule::dash_comment | Rule::racket_comment => {
            TokenKind::Comment
        }
        Rule::word | Rule::symbol | Rule::pure_word | Rule::negation | Rule::racket_word => TokenKind::Word,
        Rule::string | Rule::long_string | Rule::character | Rule::racket_string => TokenKind::String,
        Rule::open => TokenKind::Open,
        Rule::close => TokenKind::Close,
        Rule::selector => TokenKind::Selector,
        _ => TokenKind::Sign,
    };
    Some((kind, length))
}

/// Most tokens are these, which are found as the grammar would find them, and far sooner. An editor
/// has a whole file divided at every key.
fn common_token(text: &str) -> Option<(TokenKind, usize)> {
    let length = text.bytes().take_while(u8::is_ascii_alphanumeric).count();
    match (length, &text.as_bytes()[length..]) {
        (1.., [] | [b' ' | b'\n' | b')' | b']' | b',' | b';', ..] | [b'.', b' ', ..]) => {
            Some((TokenKind::Word, length))
        }
        (1.., _) | (_, [b'(', b'*', ..]) => None,
        (_, [b'(' | b'[', ..]) => Some((TokenKind::Open, 1)),
        (_, [b')' | b']', ..]) => Some((TokenKind::Close, 1)),
        (_, [b'-', b'-', b' ', ..]) => Some((TokenKind::Comment, text.find('\n').unwrap_or(text.len()))),
        (_, [b'=' | b'-', b'>', b' ', ..] | [b':', b':', b' ', ..]) => Some((TokenKind::Sign, 2)),
        (_, [b'+' | b'*' | b'\\' | b',', ..] | [b'-' | b'=' | b'.' | b'<' | b'>' | b'|', b' ', ..]) => {
            Some((TokenKind::Sign, 1))
        }
        _ => None,
    }
}

fn indentation(line: &str) -> usize {
    line.bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}

/// Measures the block comment that `text` starts with. All but `/* */` nest, and in OCaml a string hides the marks.
fn block_comment(text: &str, has_strings: bool) -> (TokenKind, usize) {
    let bytes = text.as_bytes();
    let opening = &bytes[..2];
    let (closing, nests) = match opening {
        b"(*" => (b"*)", true),
        b"{-" => (b"-}", true),
        b"#|" => (b"|#", true),
        _ => (b"*/", false),
    };
    let (mut at, mut depth) = (2, 1usize);
    while let Some(pair) = bytes.get(at..at + 2) {
        match pair {
            _ if pair == closing && depth == 1 => return (TokenKind::Comment, at + 2),
            _ if pair == closing => (at, depth) = (at + 2, depth - 1),
            _ if pair == opening && nests => (at, depth) = (at + 2, depth + 1),
            [b'"' | b'\'', _] if has_strings => {
                at += first_match(Rule::ocaml_token, &text[at..]).map_or(1, |(_, length)| length);
            }
            _ => at += 1,
        }
    }
    (TokenKind::UnclosedComment, text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_common_tokens_are_the_grammars() {
        let characters = || (' '..='~').chain(['\n', 'é', '₁']).map(String::from);
        let pairs = characters().flat_map(|first| characters().map(move |second| format!("{first}{second}")));
        for start in characters().chain(pairs) {
            // What could make a longer token of it.
            for rest in ["", " ", " >", "\n", ".", ". ", "'", "*", ">", "=", "1", "@1"] {
                let text = format!("{start}{rest}");
                let Some(common) = common_token(&text) else { continue };
                assert_eq!(
                    [Rule::ml_token, Rule::plain_token].map(|rule| token_by(rule, &text)),
                    [Some(common); 2],
                    "{text:?}"
                );
            }
        }
    }
}
