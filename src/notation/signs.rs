//! Words and signs, and the ways to spell them.

use rustc_hash::FxHashMap;

use super::{Item, Production};
use crate::base::signs::look_alikes;
use crate::doc::{Role, to_ascii};

pub(super) struct Signs {
    pub tokens: Vec<String>,
    numbers: FxHashMap<String, usize>,
    /// By first character.
    spellings: FxHashMap<char, Vec<Spelling>>,
}

pub(super) struct Spelling {
    pub text: String,
    pub token: usize,
    /// Of two tokens with one spelling that could both come next, the lower rank is meant.
    pub rank: u8,
    /// Whether it stands in for a bracket or a hole, as `{}` does for `∅`. The signs that it is made of
    /// are tried beside it.
    pub is_aside: bool,
}

impl Signs {
    pub(super) fn of(productions: &[Production]) -> Signs {
        let mut signs = Signs { tokens: Vec::new(), numbers: FxHashMap::default(), spellings: FxHashMap::default() };
        let tokens = productions.iter().flat_map(|production| &production.items).filter_map(|item| match item {
            Item::Token(text) => Some(text.as_str()),
            _ => None,
        });
        ["(", ")"].into_iter().chain(tokens).for_each(|text| signs.add(text));
        signs
    }

    fn add(&mut self, text: &str) {
        if self.numbers.contains_key(text) {
            return;
        }
        let token = self.tokens.len();
        self.tokens.push(text.into());
        self.numbers.insert(text.into(), token);
        let ascii = to_ascii(text).trim().to_string();
        let mut spellings = vec![(text.to_string(), 0)];
        // A single letter is too likely to be a name.
        if ascii != text && !(ascii.len() == 1 && ascii.starts_with(char::is_alphabetic)) {
            spellings.push((ascii, if text.contains('⟶') { 2 } else { 1 }));
        }
        match text {
            "∉" => spellings.push(("notin".into(), 1)),
            "≠" => spellings.extend([("!=".into(), 1), ("/=".into(), 1)]),
            _ if text.contains('⟶') => spellings.push((to_ascii(&text.replace('⟶', "-->")), 1)),
            _ => {}
        }
        let pasted: Vec<_> = spellings.iter().flat_map(|(plain, _)| look_alikes(plain)).collect();
        spellings.extend(pasted.into_iter().filter(|pasted| *pasted != text).map(|pasted| (pasted.into(), 3)));
        let is_hole = text == "–";
        for (text, rank) in spellings {
            if let Some(first) = text.chars().next() {
                let is_aside = rank > 0 && (is_hole || matches!(first, '{' | '[') || matches!(&*text, "<" | ">"));
                self.spellings.entry(first).or_default().push(Spelling { text, token, rank, is_aside });
            }
        }
    }

    pub(super) fn number(&self, token: &str) -> Option<usize> {
        self.numbers.get(token).copied()
    }

    /// The spellings that the text starts with. One that ends in a word must end where the word does.
    pub(super) fn at<'a>(&'a self, text: &'a str) -> impl Iterator<Item = &'a Spelling> {
        let candidates = text.chars().next().and_then(|first| self.spellings.get(&first));
        candidates.into_iter().flatten().filter(move |spelling| {
            text.strip_prefix(&spelling.text).is_some_and(|rest| !runs_together(&spelling.text, rest))
        })
    }

    pub(super) fn spelt<'a>(&'a self, text: &'a str) -> impl Iterator<Item = &'a Spelling> {
        self.at(text).filter(move |spelling| spelling.text.len() == text.len())
    }
}

fn is_greek(character: char) -> bool {
    ('Α'..='ϵ').contains(&character)
}

fn is_suffix(character: char) -> bool {
    matches!(character, '0'..='9' | '₀'..='₉' | '\'' | '′')
}

/// Whether it can go on a word that is not Greek.
pub(crate) fn is_word_character(character: char) -> bool {
    is_suffix(character) || character == '_' || (character.is_alphabetic() && !is_greek(character))
}

/// Whether one word would span the two texts, were there no space between them.
pub(super) fn runs_together(before: &str, after: &str) -> bool {
    before.ends_with(|last| is_word_character(last) && last != '\'') && after.starts_with(is_word_character)
}

/// The word that the text starts with, which may be empty. A Greek letter takes only digits and primes.
pub(crate) fn word_at(text: &str) -> &str {
    let rest = match text.chars().next() {
        Some(first) if is_greek(first) => text[first.len_utf8()..].trim_start_matches(is_suffix),
        Some(first) if first.is_alphanumeric() || first == '_' => text.trim_start_matches(is_word_character),
        _ => text,
    };
    &text[..text.len() - rest.len()]
}

/// How a token looks.
pub(crate) fn role_of(token: &str) -> Role {
    match token.chars().next() {
        Some(first) if first.is_ascii_digit() => Role::Literal,
        Some(first) if first.is_alphabetic() => Role::Keyword,
        _ if token.len() == 1 && "()[]{},;._".contains(token) => Role::Plain,
        _ => Role::Symbol,
    }
}
