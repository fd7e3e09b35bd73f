//! Where one item ends, found from its tokens alone.

use rustc_hash::FxHashSet;

use super::nesting::{Hidden, Nesting, Opener};
use super::tokens::{Token, TokenKind, Tokens};
use super::{Lexis, Notation};
use crate::base::watch::{self, Halt};

const ML: Lexis = Lexis::Of(Notation::Ml);
const SEXP: Lexis = Lexis::Of(Notation::Sexp);
const RACKET: Lexis = Lexis::Of(Notation::Racket);
const OCAML: Lexis = Lexis::Of(Notation::Ocaml);
const SML: Lexis = Lexis::Of(Notation::Sml);
const LAMBDA: Lexis = Lexis::Of(Notation::Lambda);

/// A text, and what is known about its layout.
#[derive(Clone, Copy)]
pub(super) struct Page<'a> {
    pub text: &'a str,
    pub lexis: Lexis,
    pub hidden: Hidden,
    /// The indentation that counts as column 1.
    pub margin: usize,
    /// Where brackets and keywords stand that are never closed. They hold no item open, so that one
    /// slip does not swallow the rest of a file.
    pub unclosed: &'a FxHashSet<usize>,
}

pub(super) struct Extent {
    /// The end of the item's code, before any terminator.
    pub end: usize,
    /// Where to look for the next item.
    pub resume: usize,
    /// The offsets of the brackets, `let`s and `if`s that the item leaves open.
    pub unclosed: Vec<usize>,
    /// Whether the text ended where the item could not.
    pub cut_short: bool,
    /// Whether the text ended where another arm of a `case` or `try` could follow.
    pub takes_arms: bool,
}

/// What the tokens of an item so far say about where it may end.
struct Progress<'a> {
    nesting: Nesting<'a>,
    /// The end of the last token.
    end: usize,
    can_end: bool,
    /// The item starts with a `let` that has not met an `in`, and may be a definition.
    defining: bool,
    /// How many bodies of unbracketed `let`s the last token stands in.
    let_bodies: usize,
    takes_arms: bool,
}

impl<'a> Page<'a> {
    /// Measures the item whose code starts at `start`, which for a command is just after its name.
    pub(super) fn extent(self, start: usize, is_command: bool) -> Result<Extent, Halt> {
        let nesting = Nesting::new(self.lexis, self.hidden);
        let mut item =
            Progress { nesting, end: start, can_end: true, defining: false, let_bodies: 0, takes_arms: false };
        let mut tokens = Tokens::new(self.text, start, self.lexis).code().peekable();
        let is_datum = self.lexis == SEXP && !is_command;
        let is_dialect = matches!(self.lexis, OCAML | SML) && !is_command;
        let is_list = is_datum && self.text[start..].starts_with('(');
        // In `lambda`: the item, should the `;`s after its `let` turn out to lead to no `in`.
        let mut first_definition = None;
        while let Some(token) = tokens.next() {
            watch::poll()?;
            let is_first = item.end == start && !is_command;
            if token.text == ";;" {
                return Ok(first_definition.unwrap_or_else(|| item.ended(token.span.end())));
            }
            let follows_datum = (self.lexis == RACKET && !is_command)
                || (is_datum && (token.indent.is_some() || (is_list && token.kind == TokenKind::Open)));
            let parts = if is_dialect { self.starts_declaration(&item, token) } else { self.parts(&item, token) };
            if !is_first && (parts || (follows_datum && item.is_complete())) {
                return Ok(first_definition.unwrap_or_else(|| item.ended(item.end)));
            }
            if token.text == ";" && item.is_complete() {
                let ended = item.ended(token.span.end());
                if self.lexis == LAMBDA {
                    if !(item.defining && continues_let(tokens.clone())) {
                        return Ok(first_definition.unwrap_or(ended));
                    }
                    first_definition.get_or_insert(ended);
                } else if self.lexis == SML
                    || (self.lexis != Lexis::Plain && !is_dialect && self.terminates(&item, tokens.peek()))
                {
                    return Ok(ended);
                }
            }
            if is_first && token.text == "let" && matches!(self.lexis, ML | LAMBDA | OCAML) {
                item.nesting.skip_let();
                (item.defining, item.can_end, item.end) = (true, false, token.span.end());
            } else {
                item.pass(token, self);
            }
            first_definition.take_if(|_| !item.defining);
        }
        let cut_short = !item.is_complete();
        Ok(first_definition.unwrap_or_else(|| Extent {
            cut_short,
            takes_arms: item.takes_arms,
            ..item.ended(item.end)
        }))
    }

    /// Whether a token is first on a line that could start an item.
    pub(super) fn starts_item(self, token: Token) -> bool {
        token.indent.is_some_and(|indent| indent <= self.margin || token.after_blank) && self.can_begin(token)
    }

    pub(super) fn is_command(self, token: Token) -> bool {
        self.text[token.span.start()..].strip_prefix(':').is_some_and(|name| name.starts_with(char::is_alphabetic))
    }

    /// Whether `next` belongs to the item after this one.
    fn parts(self, item: &Progress, next: Token) -> bool {
        self.starts_item(next) && (item.is_complete() || self.is_command(next))
    }

    /// As [`Page::parts`], in a dialect, where line ends mean nothing.
    fn starts_declaration(self, item: &Progress, next: Token) -> bool {
        let is_inside = |openers: &[&str]| item.nesting.open().iter().any(|(_, open)| openers.contains(&open.text));
        match (self.lexis, next.text) {
            (OCAML, "let" | "type" | "exception" | "open" | "module" | "class" | "include" | "external") => {
                item.can_end && !is_inside(&["struct", "sig", "object"])
            }
            (SML, word) if SML_DECLARATIONS.contains(&word) => {
                !is_inside(&["let", "local", "struct", "sig", "abstype", "("])
            }
            _ => self.starts_item(next) && self.is_command(next),
        }
    }

    /// Whether a `;` after a complete item ends it, rather than sequencing.
    fn terminates(self, item: &Progress, next: Option<&Token>) -> bool {
        next.is_none_or(|&next| {
            let sequences = item.let_bodies > 0 && !next.after_blank && !self.is_command(next);
            next.text == ";;" || (self.starts_item(next) && !sequences)
        })
    }

    fn can_begin(self, token: Token) -> bool {
        let touches_operand = || self.text[token.span.end()..].starts_with(|next: char| !next.is_whitespace());
        match (token.kind, self.lexis, token.text) {
            _ if self.is_command(token) => true,
            (TokenKind::Close, ..) | (.., "..." | "…") => false,
            (TokenKind::Word, ML | OCAML | SML, word) => !JOINING_WORDS.contains(&word) && word != "end",
            (TokenKind::Word, LAMBDA, word) => word != "in",
            (TokenKind::Sign, ML | OCAML, "-" | "−") => touches_operand(),
            (TokenKind::Sign, LAMBDA, "^") => true,
            (TokenKind::Sign, Lexis::Plain, sign) => !COMMAND_SIGNS.contains(&sign),
            (TokenKind::Sign, _, sign) => !is_joining_sign(sign),
            _ => true,
        }
    }

    fn can_end(self, token: Token) -> bool {
        match (token.kind, self.lexis, token.text) {
            (TokenKind::UnclosedComment, ..) | (TokenKind::Open, OCAML, _) => false,
            (TokenKind::Word, ML, word) => {
                matches!(word, "true" | "false" | "end" | "ref") || !Notation::Ml.keywords().contains(&word)
            }
            (TokenKind::Word, OCAML | SML, "true" | "false" | "end" | "done") | (TokenKind::Sign, OCAML, ".") => true,
            (TokenKind::Word, Lexis::Of(notation @ (Notation::Lambda | Notation::Ocaml | Notation::Sml)), word) => {
                !notation.keywords().contains(&word)
            }
            (TokenKind::Sign, RACKET, "'" | "`" | "#;") => false,
            // Neither a stray comma nor the dot of a float promises more.
            (TokenKind::Sign, _, ",") => true,
            (TokenKind::Sign, ML, ".") => self.ends_with_numeral(token.span.start()),
            (TokenKind::Sign, Lexis::Plain, sign) => !COMMAND_SIGNS.contains(&sign),
            (TokenKind::Sign, _, sign) => !is_joining_sign(sign) && !matches!(sign, "\\" | "λ" | "^" | "!"),
            _ => true,
        }
    }

    fn ends_with_numeral(self, end: usize) -> bool {
        let rest = self.text[..end].trim_end_matches(|c: char| c.is_ascii_digit());
        rest.len() < end && rest.chars().next_back().is_none_or(char::is_whitespace)
    }
}

impl<'a> Progress<'a> {
    fn pass(&mut self, token: Token<'a>, page: Page) {
        (self.end, self.can_end) = (token.span.end(), page.can_end(token));
        let closed = self.nesting.pass(token);
        if page.unclosed.contains(&token.span.start()) {
            return self.nesting.forget(token);
        }
        let is_keyword = self.nesting.passed_unreserved_keyword();
        self.can_end &= !is_keyword || closed.is_some();
        if !self.nesting.is_closed() {
            return;
        }
        match (token.text, closed) {
            ("in", Some(_)) => self.let_bodies += 1,
            ("in", None) if self.defining => (self.defining, self.let_bodies, self.takes_arms) = (false, 1, false),
            ("end", None) => self.let_bodies = self.let_bodies.saturating_sub(1),
            ("and", _) => self.let_bodies = 0,
            ("case" | "match" | "try", _) => self.takes_arms = matches!(page.lexis, ML | OCAML | SML),
            ("function", _) => self.takes_arms |= is_keyword || page.lexis == OCAML,
            _ => {}
        }
    }

    fn is_complete(&self) -> bool {
        self.can_end && self.nesting.is_closed()
    }

    fn ended(&self, resume: usize) -> Extent {
        let holding = self.nesting.open().iter().filter(|(opener, _)| *opener != Opener::Head);
        let unclosed = holding.map(|(_, token)| token.span.start()).collect();
        Extent { end: self.end, resume, unclosed, cut_short: false, takes_arms: false }
    }
}

/// Whether what follows a `;` in a `let` of the `lambda` notation is `in` or another binding.
fn continues_let<'a>(mut tokens: impl Iterator<Item = Token<'a>>) -> bool {
    tokens.next().is_some_and(|first| {
        first.text == "in" || tokens.next().is_some_and(|second| matches!(second.text, "=" | ":="))
    })
}

const JOINING_WORDS: [&str; 10] = ["in", "then", "else", "and", "with", "of", "as", "mod", "andalso", "orelse"];

#[rustfmt::skip]
const SML_DECLARATIONS: [&str; 14] = [
    "val", "fun", "type", "datatype", "abstype", "exception", "local", "open", "infix", "infixr", "nonfix", "structure",
    "signature", "functor",
];

const COMMAND_SIGNS: [&str; 12] = ["-->*", "-->", "⟶*", "⟶", "↦*", "↦", "===", "≡", "~>", "~", "|-", "⊢"];

const JOINING_SIGNS: [&str; 33] = [
    "^", "@", "|>", "+", "-", "−", "*", "×", "/", "=", "==", "<>", "!=", "≠", "<", "<=", "≤", ">", ">=", "≥", "&&",
    "||", "::", ":=", ";", ",", ":", ".", "|", "->", "=>", "→", "⇒",
];

/// Whether a sign stands between two things.
fn is_joining_sign(sign: &str) -> bool {
    JOINING_SIGNS.contains(&sign) || COMMAND_SIGNS.contains(&sign)
}
