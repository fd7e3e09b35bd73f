//! The text of a production, of a judgment's or a function's form, and of the left side of a sugar.

use rustc_hash::FxHashMap;

use super::layout::Excerpt;
use crate::base::error::Error;
use crate::base::words::{listed, near};
use crate::notation::{UNRANKED, word_at};
use crate::rules::term::Class;
use crate::rules::text::{Fixity, Piece, Template, metavariable, normal_name};

/// These are never part of a longer sign.
const ALONE: &str = "()[]{}⟨⟩⟦⟧⌊⌋⌈⌉«»⟪⟫,□";

/// A text, and each `@word` after it with what follows that.
pub(super) struct Annotated {
    pub body: Excerpt,
    pub annotations: Vec<(Excerpt, Excerpt)>,
}

/// The length of the word, quotation, sign or run of spaces that the text starts with.
fn token_length(text: &str) -> usize {
    let Some(first) = text.chars().next() else { return 0 };
    let is_sign = |(at, next): &(usize, char)| {
        !next.is_whitespace() && !ALONE.contains(*next) && *next != '"' && word_at(&text[*at..]).is_empty()
    };
    match word_at(text).len() {
        0 if first == '"' => text[1..].find('"').map_or(1, |end| end + 2),
        0 if first.is_whitespace() => text.len() - text.trim_start().len(),
        0 if ALONE.contains(first) => first.len_utf8(),
        0 => text.char_indices().find(|next| !is_sign(next)).map_or(text.len(), |(at, _)| at),
        word => word,
    }
}

fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let (start, length) = (at, token_length(&text[at..]));
        at += length;
        (length > 0).then(|| (start, &text[start..at]))
    })
}

/// The pieces that start at each of these places, and the one before them.
fn cut(excerpt: &Excerpt, places: impl Iterator<Item = usize>) -> Vec<Excerpt> {
    let bounds: Vec<usize> = [0].into_iter().chain(places).chain([excerpt.text().len()]).collect();
    bounds.windows(2).map(|bounds| excerpt.slice(bounds[0]..bounds[1])).collect()
}

/// The productions that lone bars separate. There may be a bar before the first.
pub(super) fn alternatives(excerpt: &Excerpt) -> Vec<Excerpt> {
    let mut pieces = cut(excerpt, tokens(excerpt.text()).filter(|(_, token)| *token == "|").map(|(at, _)| at));
    pieces.iter_mut().skip(1).for_each(|piece| *piece = piece.after(1));
    if pieces.len() > 1 && pieces[0].text().is_empty() {
        pieces.remove(0);
    }
    pieces
}

impl Annotated {
    pub(super) fn of(excerpt: &Excerpt, allowed: &[&str]) -> Result<Annotated, Error> {
        let text = excerpt.text();
        let starts = |&(at, token): &(usize, &str)| {
            token == "@"
                && text[at + 1..].starts_with(|next: char| next.is_ascii_alphabetic())
                && text[..at].chars().next_back().is_none_or(char::is_whitespace)
        };
        let mut pieces = cut(excerpt, tokens(text).filter(starts).map(|(at, _)| at)).into_iter();
        let (body, mut annotations) = (pieces.next().unwrap_or_else(|| excerpt.clone()), Vec::new());
        for piece in pieces {
            let word = word_at(&piece.text()[1..]);
            let name = piece.slice(0..1 + word.len());
            if !allowed.contains(&word) {
                let all: Vec<String> = allowed.iter().map(|word| format!("`@{word}`")).collect();
                let hint = match near(word, allowed.iter().copied()) {
                    Some(meant) => format!("did you mean `@{meant}`?"),
                    None if all.is_empty() => "precedence and binders belong to the sort that has the form".into(),
                    None => format!("here one can write {}; the sign itself is `\"@\"`", listed(&all, "or")),
                };
                return Err(name.fault(format!("`@{word}` has no meaning here")).hint(hint));
            }
            annotations.push((name, piece.after(1 + word.len())));
        }
        Ok(Annotated { body, annotations })
    }

    pub(super) fn all<'a>(&'a self, word: &'a str) -> impl Iterator<Item = &'a Excerpt> {
        self.annotations.iter().filter(move |(name, _)| name.text()[1..] == *word).map(|(_, argument)| argument)
    }

    pub(super) fn has(&self, word: &str) -> bool {
        self.all(word).next().is_some()
    }

    pub(super) fn template(&self, roots: &FxHashMap<String, Class>) -> Result<Template, Error> {
        let mut template = Template { pieces: pieces(&self.body, roots)?, rank: None };
        if template.pieces.is_empty() {
            return Err(self
                .body
                .fault("a form is missing here")
                .hint("a bar that is part of a form is written `\"|\"`"));
        }
        for (name, number) in &self.annotations {
            let fixity = match name.text() {
                "@left" => Fixity::Left,
                "@right" => Fixity::Right,
                "@none" => Fixity::Neither,
                "@level" => Fixity::Prefix,
                _ => continue,
            };
            let Some(level) = number.text().parse().ok().filter(|&level| level < UNRANKED - 1) else {
                let hint = format!("write one below 1000, as in `{} 6`; a higher number binds tighter", name.text());
                return Err(name.fault(format!("`{}` needs a number", name.text())).hint(hint));
            };
            if template.rank.replace((fixity, level)).is_some() {
                return Err(name.fault("this form has a precedence already"));
            }
        }
        Ok(template)
    }
}

pub(super) const RANKS: [&str; 4] = ["left", "right", "none", "level"];

pub(super) fn pieces(excerpt: &Excerpt, roots: &FxHashMap<String, Class>) -> Result<Vec<Piece>, Error> {
    let mut pieces = Vec::new();
    for (at, token) in tokens(excerpt.text()) {
        match (token.strip_prefix('"'), metavariable(roots, token)) {
            (Some(""), _) => return Err(excerpt.slice(at..at + 1).fault("this quotation is never closed")),
            (Some(quoted), _) => {
                pieces.extend(quoted[..quoted.len() - 1].split_whitespace().map(|word| Piece::Token(word.into())))
            }
            (None, Some((_, class))) => pieces.push(Piece::Part(normal_name(token), class)),
            (None, None) if token.trim().is_empty() => pieces.push(Piece::Space),
            (None, None) => pieces.push(Piece::Token(token.into())),
        }
    }
    Ok(pieces)
}

/// The entry and the separator, if the production is that of a list.
pub(super) fn list_entry(body: &Excerpt) -> Option<(Excerpt, Excerpt)> {
    let text = body.text().strip_suffix("..").filter(|text| !text.is_empty())?;
    let before = body.slice(0..text.strip_suffix('.').unwrap_or(text).len());
    let (at, last) = tokens(before.text()).last()?;
    let is_sign = at > 0 && word_at(last).is_empty() && (last == "," || !ALONE.contains(last));
    Some(if is_sign { (before.slice(0..at), before.after(at)) } else { (before.clone(), before.slice(0..0)) })
}
