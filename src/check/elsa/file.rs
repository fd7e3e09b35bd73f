//! Divides an Elsa file into definitions and blocks. Layout means nothing in it: an item runs from
//! one keyword to the next, and a term from one step to the next.

use std::rc::Rc;

use super::step::Step;
use crate::base::error::Error;
use crate::base::source::{Snippet, Source, Span};

/// The longest text between the two signs of a step is that of `=n*:w>`.
const LONGEST_STEP: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keyword {
    Let,
    Eval,
    Conf,
}

pub(super) struct Item {
    pub keyword: Keyword,
    pub whole: Snippet,
    /// What follows the keyword.
    rest: Snippet,
}

/// The text before the first keyword, which should be empty, and the items.
pub(super) fn items(source: &Source) -> (Snippet, Vec<Item>) {
    let all = Snippet::whole(without_comments(source));
    let text = &all.source.text;
    let mut keywords = Vec::new();
    let mut start = 0;
    for piece in text.split_inclusive(ends_word) {
        let word = piece.trim_end_matches(ends_word);
        let keyword = [("let", Keyword::Let), ("eval", Keyword::Eval), ("conf", Keyword::Conf)]
            .into_iter()
            .find(|(spelling, _)| word == *spelling);
        keywords.extend(keyword.map(|(_, keyword)| (keyword, Span::new(start, start + word.len()))));
        start += piece.len();
    }
    let ends: Vec<usize> = keywords.iter().map(|(_, span)| span.start()).chain([text.len()]).collect();
    let item = |(&(keyword, span), &end): (&(Keyword, Span), &usize)| Item {
        keyword,
        whole: all.slice(span.start(), end),
        rest: all.slice(span.end(), end),
    };
    (all.slice(0, ends[0]), keywords.iter().zip(&ends[1..]).map(item).collect())
}

fn ends_word(character: char) -> bool {
    character.is_whitespace() || "():=".contains(character)
}

/// The same lines and columns, with spaces for comments. Here `-->` starts one too.
fn without_comments(source: &Source) -> Rc<Source> {
    let (mut code, mut rest) = (String::new(), source.text.as_str());
    while let Some(first) = rest.chars().next() {
        let starts_word = || code.chars().next_back().is_none_or(ends_word);
        let comment = if rest.starts_with("--") || (first == '#' && starts_word()) {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(inside) = rest.strip_prefix("{-") {
            // One that is never closed is left for the reader to complain of.
            let Some(length) = inside.find("-}") else { break };
            length + 4
        } else {
            code.push(first);
            rest = &rest[first.len_utf8()..];
            continue;
        };
        code.extend(rest[..comment].chars().map(|character| if character == '\n' { '\n' } else { ' ' }));
        rest = &rest[comment..];
    }
    source.masked(code + rest)
}

impl Item {
    /// The first word after the keyword, which may be empty.
    pub(super) fn name(&self) -> Snippet {
        let (start, text) = (self.rest.span.start(), self.rest.text());
        self.rest.slice(start, start + text.find(ends_word).unwrap_or(text.len()))
    }

    /// What follows `NAME =` or `NAME :`.
    pub(super) fn body(&self) -> Result<Snippet, Error> {
        let (sign, form) = match self.keyword {
            Keyword::Let => ('=', "let NAME = e"),
            Keyword::Eval => (':', "eval NAME : e"),
            Keyword::Conf => (':', "conf NAME : e"),
        };
        let (name, after) = (self.name(), self.rest.after(self.name().span));
        if name.text().is_empty() || !after.text().starts_with(sign) {
            let head = Span::new(self.whole.span.start(), name.span.end());
            return Err(Error::syntax(format!("this should start `{form}`")).at(head).within(&self.whole));
        }
        Ok(after.slice(after.span.start() + 1, after.span.end()))
    }

    /// The first term of a block, then each step with the term after it.
    pub(super) fn chain(&self) -> Result<(Snippet, Vec<(Step, Snippet)>), Error> {
        let body = self.body()?;
        let signs = step_signs(&body);
        let ends: Vec<usize> = signs.iter().map(|sign| sign.start()).chain([body.span.end()]).collect();
        let term = |start: usize, end: usize, after: Span| {
            let missing = || Error::syntax("a term is missing after this").at(after).within(&body);
            Some(body.slice(start, end)).filter(|term| !term.text().is_empty()).ok_or_else(missing)
        };
        let link = |(&sign, &end): (&Span, &usize)| {
            let step = Step::written(&body.source.text[sign.range()]).map_err(|error| error.at(sign).within(&body))?;
            Ok((step, term(sign.end(), end, sign)?))
        };
        let start = term(body.span.start(), ends[0], self.name().span)?;
        Ok((start, signs.iter().zip(&ends[1..]).map(link).collect::<Result<_, Error>>()?))
    }
}

/// Wherever something is written like a step: `=…>` or `<…=`.
fn step_signs(body: &Snippet) -> Vec<Span> {
    let mut signs: Vec<Span> = Vec::new();
    for (at, opening) in body.text().match_indices(['=', '<']) {
        let (start, inside) = (body.span.start() + at, &body.text().as_bytes()[at + 1..]);
        let is_part =
            |byte: &&u8| byte.is_ascii_alphabetic() || b"*~:".contains(byte) || (opening, **byte) == ("=", b'=');
        let length = inside.iter().take(LONGEST_STEP).take_while(is_part).count();
        let is_closed = inside.get(length) == Some(if opening == "=" { &b'>' } else { &b'=' });
        if (length > 0 || opening == "=") && is_closed && signs.last().is_none_or(|last| last.end() <= start) {
            signs.push(Span::new(start, start + length + 2));
        }
    }
    signs
}
