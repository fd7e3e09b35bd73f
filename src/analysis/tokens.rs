//! What each stretch of a file is, for colour.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use serde::Serialize;

use super::places::Places;
use crate::base::source::Span;
use crate::doc::Role;
use crate::language::Strategy;
use crate::ml::syntax::{Lexis, highlight};
use crate::session::{Completion, is_name_letter};

/// A stretch of text that has a colour.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Token {
    /// A comment may run over several lines.
    pub range: Range<usize>,
    /// What it is.
    pub kind: TokenKind,
}

/// What a [`Token`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TokenKind {
    /// `:trace`, or an attribute such as `@left`.
    Command,
    /// A word of the language, or `λ`.
    Keyword,
    /// An operator or a mathematical sign.
    Symbol,
    /// A number, a truth value or a string.
    Literal,
    /// Closed or not.
    Comment,
    /// An inference bar, or a rule's name.
    Rule,
}

type Stretches = Vec<(Range<usize>, TokenKind)>;

impl Token {
    pub(super) fn new(bytes: Range<usize>, kind: TokenKind, places: &Places) -> Token {
        Token { range: places.range(Span::new(bytes.start, bytes.end)), kind }
    }
}

/// Each of `items` gives where an item starts, and how it was read.
pub(super) fn of_script(text: &str, items: &[(usize, Lexis, Rc<dyn Strategy>)]) -> Stretches {
    let comments_alone = [(0, Lexis::Plain, crate::ml::eager())];
    let items = if items.is_empty() { &comments_alone } else { items };
    let mut tokens = Vec::new();
    for (index, (start, lexis, strategy)) in items.iter().enumerate() {
        let start = if index == 0 { 0 } else { *start };
        let piece = &text[start..items.get(index + 1).map_or(text.len(), |(next, ..)| start.max(*next))];
        let mut found: Stretches =
            highlight(piece, *lexis).into_iter().map(|(range, role)| (range, kind_of(role))).collect();
        if *lexis == Lexis::Plain {
            let keywords = strategy.language().keywords();
            let coloured = std::mem::take(&mut found);
            let mut at = 0;
            for known in coloured.into_iter().map(Some).chain([None]) {
                let end = known.as_ref().map_or(piece.len(), |(range, _)| range.start);
                found.extend(words_and_signs(piece, at..end, |word| keywords.iter().any(|known| known == word)));
                at = known.as_ref().map_or(end, |(range, _)| range.end);
                found.extend(known);
            }
        }
        tokens.extend(found.into_iter().map(|(range, kind)| (start + range.start..start + range.end, kind)));
    }
    tokens
}

fn kind_of(role: Role) -> TokenKind {
    match role {
        Role::Heading => TokenKind::Command,
        Role::Keyword => TokenKind::Keyword,
        Role::Symbol => TokenKind::Symbol,
        Role::Faint => TokenKind::Comment,
        _ => TokenKind::Literal,
    }
}

const WORDS_OF_RULES: &str = "import syntax judgment function sugar rule drop where not or name int bool dom fv";
const WORDS_OF_DOPS: &str = "and case core datatype default else end esac final fn if in initial judgment left let \
    notation of rec right rule sort then type val";
const ATTRIBUTES: &str = "@left @right @none @level @bind @empty @map @starts @out @steps @final @fair";

fn keywords_of(path: &Path) -> impl Iterator<Item = &'static str> {
    let is_dops = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dops"));
    if is_dops { WORDS_OF_DOPS } else { WORDS_OF_RULES }.split_whitespace()
}

pub(super) fn of_spec(path: &Path, text: &str) -> Stretches {
    let (mut tokens, mut plain, mut at) = (Vec::new(), 0, 0);
    let is_keyword = |word: &str| keywords_of(path).any(|known| known == word);
    while let Some(character) = text[at..].chars().next() {
        let Some((length, kind)) = layout_at(&text[..at], &text[at..]) else {
            at += character.len_utf8();
            continue;
        };
        tokens.extend(words_and_signs(text, plain..at, is_keyword));
        tokens.push((at..at + length, kind));
        at += length;
        plain = at;
    }
    tokens.extend(words_and_signs(text, plain..at, is_keyword));
    tokens
}

/// The comment, string, bar, attribute or rule's name that starts `rest`, with its length.
fn layout_at(before: &str, rest: &str) -> Option<(usize, TokenKind)> {
    let line = || rest.lines().next().unwrap_or_default();
    let is_bar = ["---", "───", "===", "═══"].iter().any(|bar| rest.starts_with(bar));
    Some(if rest.starts_with("(*") {
        (nested_comment(rest), TokenKind::Comment)
    } else if is_bar && before.trim_end_matches(' ').ends_with('\n') {
        (line().len(), TokenKind::Rule)
    } else if rest.starts_with("-- ") && !before.ends_with(['-', '|']) {
        (line().len(), TokenKind::Comment)
    } else if rest.starts_with('"') {
        (line()[1..].find('"')? + 2, TokenKind::Literal)
    } else if rest.starts_with('@') {
        (ATTRIBUTES.split(' ').find(|attribute| rest.starts_with(attribute))?.len(), TokenKind::Command)
    } else if before.ends_with("\nrule ") {
        (line().find(':').unwrap_or(line().len()).max(rest.chars().next()?.len_utf8()), TokenKind::Rule)
    } else {
        return None;
    })
}

fn nested_comment(text: &str) -> usize {
    let (mut depth, mut at) = (0, 0);
    while at < text.len() {
        match &text.as_bytes()[at..] {
            [b'(', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b')', ..] if depth == 1 => return at + 2,
            [b'*', b')', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    text.len()
}

/// Colours text that has no comment in it.
fn words_and_signs(text: &str, within: Range<usize>, is_keyword: impl Fn(&str) -> bool) -> Stretches {
    let is_sign =
        |character: char| !(is_name_letter(character) || character.is_whitespace() || "()[]{},.".contains(character));
    let (mut tokens, mut at) = (Vec::new(), within.start);
    while let Some(first) = text[at..within.end].chars().next() {
        let rest = &text[at..within.end];
        let is_alike = |other| is_name_letter(other) == is_name_letter(first) && is_sign(other) == is_sign(first);
        let run = &rest[..rest.len() - rest.trim_start_matches(is_alike).len()];
        let kind = match run {
            _ if run == "λ" || is_keyword(run) && is_name_letter(first) => Some(TokenKind::Keyword),
            _ if first.is_ascii_digit() => Some(TokenKind::Literal),
            _ => is_sign(first).then_some(TokenKind::Symbol),
        };
        tokens.extend(kind.map(|kind| (at..at + run.len(), kind)));
        at += run.len();
    }
    tokens
}

/// In a spec, a word may become a keyword, an attribute, or any word that the file has.
pub(super) fn words_of_spec(path: &Path, text: &str, before: &str) -> Completion {
    let start = before.trim_end_matches(|character| is_name_letter(character) || character == '@').len();
    let typed = &before[start..];
    let own = text.split(|character| !is_name_letter(character));
    let candidates = keywords_of(path).map(|word| word as &str).chain(ATTRIBUTES.split(' ')).chain(own);
    let mut words: Vec<String> =
        candidates.filter(|word| word.starts_with(typed) && *word != typed).map(String::from).collect();
    words.sort();
    words.dedup();
    Completion::Words { start, words }
}
