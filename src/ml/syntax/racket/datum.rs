//! S-expressions, as Racket's `read` gives them.

use super::refusals::missing;
use crate::base::deep::{deeper, dispose};
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::{MAX_NESTING, Snippet, Span};
use crate::base::words::{clipped, grouped};
use crate::ml::primitives::racket::literals::{CHARACTER_NAMES, ESCAPES, Numeral, QUOTES, numeral};
use crate::ml::syntax::tokens::{Token, TokenKind, Tokens};
use crate::ml::syntax::{Lexis, Notation};
use crate::ml::term::Literal;

pub(super) struct Datum {
    pub shape: Shape,
    pub span: Span,
}

pub(super) enum Shape {
    /// Anything that evaluates to itself.
    Constant(Literal),
    /// A symbol, or a keyword such as `#:when`.
    Word(Name),
    List(Vec<Datum>),
    /// `(a b . c)`.
    Dotted(Vec<Datum>, Box<Datum>),
}

impl Drop for Datum {
    fn drop(&mut self) {
        dispose(std::mem::replace(&mut self.shape, Shape::List(Vec::new())));
    }
}

impl Datum {
    pub(super) fn word(&self) -> Option<&Name> {
        if let Shape::Word(word) = &self.shape { Some(word) } else { None }
    }

    pub(super) fn is(&self, word: &str) -> bool {
        self.word().is_some_and(|own| **own == *word)
    }

    pub(super) fn list(&self) -> Option<&[Datum]> {
        if let Shape::List(items) = &self.shape { Some(items) } else { None }
    }

    /// The word that a list starts with, and the rest of it.
    pub(super) fn form(&self) -> Option<(&str, &[Datum])> {
        let (first, rest) = self.list()?.split_first()?;
        Some((first.word()?, rest))
    }

    /// The items of a list and what follows its dot. Any other datum is all tail.
    pub(super) fn spine(&self) -> (&[Datum], Option<&Datum>) {
        match &self.shape {
            Shape::List(items) => (items, None),
            Shape::Dotted(items, tail) => (items, Some(tail)),
            Shape::Constant(_) | Shape::Word(_) => (&[], Some(self)),
        }
    }
}

pub(super) fn is_header(line: &str) -> bool {
    line.starts_with("#lang") || line.starts_with("#reader")
}

/// Whether a file starts by choosing one of the teaching languages of *How to Design Programs*.
pub(super) fn is_teaching(text: &str) -> bool {
    text.lines().take(10).find(|line| is_header(line)).is_some_and(|header| header.contains("htdp"))
}

/// The datum of an item, unless `#;` comments it out.
pub(super) fn at_most_one(snippet: &Snippet, is_teaching: bool) -> Result<Option<Datum>, Error> {
    let tokens = Tokens::of(snippet, Lexis::Of(Notation::Racket)).code();
    let mut reader = Reader { tokens, is_teaching };
    let datum = reader.next(0)?;
    match (datum, reader.next(0)?) {
        (Next::Close(token), _) | (_, Next::Close(token)) => Err(unexpected(token)),
        (_, Next::Datum(more)) => Err(Error::syntax("expected one expression, but here is another").at(more.span)),
        (Next::Datum(datum), Next::End) => Ok(Some(datum)),
        (Next::End, Next::End) => Ok(None),
    }
}

pub(super) fn only(snippet: &Snippet) -> Result<Datum, Error> {
    let datum = at_most_one(snippet, is_teaching(&snippet.source.text))?;
    datum.ok_or_else(|| Error::syntax("expected an expression").at(snippet.span))
}

struct Reader<T> {
    tokens: T,
    /// There a decimal is exact.
    is_teaching: bool,
}

enum Next<'a> {
    Datum(Datum),
    Close(Token<'a>),
    End,
}

fn unexpected(token: Token) -> Error {
    Error::syntax(format!("unexpected `{}`", clipped(token.text))).at(token.span)
}

impl<'a, T: Iterator<Item = Token<'a>>> Reader<T> {
    fn next(&mut self, depth: usize) -> Result<Next<'a>, Error> {
        while let Some(token) = self.tokens.next() {
            if depth > MAX_NESTING {
                let limit = grouped(MAX_NESTING as u64);
                return Err(
                    Error::limit(format!("this is nested more deeply than the limit of {limit} levels")).at(token.span)
                );
            }
            let atom = |shape| Datum { shape, span: token.span };
            return Ok(Next::Datum(match (token.kind, token.text) {
                (TokenKind::Close, _) => return Ok(Next::Close(token)),
                (TokenKind::Open, _) => deeper(|| self.list(token, depth + 1))?,
                (TokenKind::UnclosedComment, _) => {
                    return Err(Error::syntax("this comment is never closed").at(token.span));
                }
                (TokenKind::String, _) => atom(Shape::Constant(string(token)?)),
                (_, "#;") => {
                    self.after(token, depth)?;
                    continue;
                }
                (_, sign) if let Some((_, word)) = QUOTES.iter().find(|(quote, _)| *quote == sign) => {
                    let quoted = self.after(token, depth)?;
                    let span = token.span.to(quoted.span);
                    Datum { shape: Shape::List(vec![atom(Shape::Word(Name::new(word))), quoted]), span }
                }
                (_, "\"") => return Err(Error::syntax("this string is never closed").at(token.span)),
                (_, word) if word.contains(char::is_control) || word == "|" => return Err(unexpected(token)),
                (_, word) => atom(self.atom(word).map_err(|error| error.at(token.span))?),
            }));
        }
        Ok(Next::End)
    }

    /// The datum that a sign applies to.
    fn after(&mut self, sign: Token, depth: usize) -> Result<Datum, Error> {
        match deeper(|| self.next(depth + 1))? {
            Next::Datum(datum) => Ok(datum),
            _ => Err(Error::syntax(format!("expected something after `{}`", sign.text)).at(sign.span)),
        }
    }

    fn list(&mut self, open: Token, depth: usize) -> Result<Datum, Error> {
        let mut items = Vec::new();
        let unclosed = || Error::syntax(format!("this `{}` is never closed", open.text)).at(open.span);
        let close = loop {
            match self.next(depth)? {
                Next::Datum(item) => items.push(item),
                Next::Close(close) if matches!([open.text, close.text], ["(", ")"] | ["[", "]"] | ["{", "}"]) => {
                    break close;
                }
                Next::Close(close) => return Err(unclosed().label(close.span, "this does not match it")),
                Next::End => return Err(unclosed()),
            }
        };
        let shape = match items.iter().position(|item| item.is(".")) {
            None => Shape::List(items),
            Some(dot) if dot > 0 && dot + 2 == items.len() => {
                let mut tail = items.remove(dot + 1);
                items.pop();
                // `(a . (b c))` is `(a b c)`.
                if let Shape::List(more) | Shape::Dotted(more, _) = &mut tail.shape {
                    more.splice(..0, items);
                    std::mem::replace(&mut tail.shape, Shape::List(Vec::new()))
                } else {
                    Shape::Dotted(items, Box::new(tail))
                }
            }
            Some(dot) => {
                return Err(Error::syntax("a dot must come just before a list's last item").at(items[dot].span));
            }
        };
        Ok(Datum { shape, span: open.span.to(close.span) })
    }

    fn atom(&self, word: &str) -> Result<Shape, Error> {
        let fraction = || missing("exact fractions").hint("write a float: `0.5`, or in a teaching language `#i0.5`");
        let digits = word.strip_prefix("#i").unwrap_or(word);
        Ok(Shape::Constant(match (word, numeral(digits)?) {
            ("#t" | "#true" | "#T", _) => Literal::Bool(true),
            ("#f" | "#false" | "#F", _) => Literal::Bool(false),
            (_, Some(Numeral::Fraction)) => return Err(fraction()),
            (_, Some(Numeral::Number(Literal::Int(whole)))) if digits != word => Literal::float(whole.to_float()),
            (_, Some(Numeral::Number(Literal::Float(_)))) if self.is_teaching && digits == word => {
                return Err(fraction());
            }
            (_, Some(Numeral::Number(number))) => number,
            _ if let Some(name) = word.strip_prefix("#\\") => Literal::Char(character(name)?),
            ("#", _) => return Err(missing("arrays (vectors)")),
            _ if word.starts_with('#') && !word.starts_with("#:") => {
                return Err(missing(&format!("the syntax `{}`", clipped(word))));
            }
            _ => return Ok(Shape::Word(Name::new(&word.replace('|', "")))),
        }))
    }
}

fn character(name: &str) -> Result<char, Error> {
    let named = || CHARACTER_NAMES.iter().find(|(known, _)| *known == name).map(|(_, character)| *character);
    let coded = || char::from_u32(u32::from_str_radix(name.strip_prefix('u')?, 16).ok()?);
    let found = name.parse().ok().or_else(named).or_else(coded);
    found.ok_or_else(|| Error::syntax(format!("`#\\{}` is no character", clipped(name))))
}

fn string(token: Token) -> Result<Literal, Error> {
    let (mut text, mut rest) = (String::new(), &token.text[1..token.text.len() - 1]);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let mut characters = escaped.chars();
        let letter = characters.next().unwrap_or_default();
        (text, rest) = (text + plain, characters.as_str());
        let unknown =
            || Error::syntax(format!("stepl does not know the escape `\\{}`", letter.escape_debug())).at(token.span);
        match letter {
            '\n' => {}
            '\'' => text.push(letter),
            'u' | 'x' => {
                let length =
                    rest.bytes().take(if letter == 'u' { 4 } else { 2 }).take_while(u8::is_ascii_hexdigit).count();
                text.push(u32::from_str_radix(&rest[..length], 16).ok().and_then(char::from_u32).ok_or_else(unknown)?);
                rest = &rest[length..];
            }
            _ => text.push(ESCAPES.iter().find(|(known, _)| *known == letter).ok_or_else(unknown)?.1),
        }
    }
    Ok(Literal::string(text + rest)?)
}
