//! Marks up the formulas of printed rules, which are written in the source as plain strings.

use super::{Doc, Role};

impl Doc {
    /// A single letter, with any subscripts and primes, is a metavariable; a longer word is a keyword.
    pub(crate) fn formula(text: &str) -> Doc {
        let is_letter = |c: char| c != 'λ' && (c.is_alphanumeric() || c == '′');
        let mut doc = Doc::new();
        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            let end =
                if is_letter(first) { rest.find(|c| !is_letter(c)).unwrap_or(rest.len()) } else { first.len_utf8() };
            let (token, after) = rest.split_at(end);
            let role = match first {
                '0'..='9' => Role::Literal,
                'λ' => Role::Keyword,
                _ if token.chars().filter(char::is_ascii_alphabetic).count() > 1 => Role::Keyword,
                _ if is_letter(first) => Role::Meta,
                ' ' | ',' | '.' | '(' | ')' | '[' | ']' | '{' | '}' => Role::Plain,
                _ => Role::Symbol,
            };
            doc.put(role, token);
            rest = after;
        }
        doc
    }
}
