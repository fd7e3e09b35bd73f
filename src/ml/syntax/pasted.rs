//! Gives arrows that were pasted from a PDF their plain spellings, before a text is divided into items.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Lexis, Notation};
use crate::base::signs::look_alike_at;
use crate::base::source::Source;
use crate::ml::term::Scope;

/// No name is looked for further than this from a sign.
const REACH: usize = 200;

/// The source with each look-alike of several characters respelt, in as many characters. Those of
/// one character are left to the grammars, but for the `∼` of `:alpha`.
pub(crate) fn with_plain_arrows(source: Rc<Source>, lexis: Lexis, scope: &Scope) -> Rc<Source> {
    let text = &source.text;
    if text.is_ascii() {
        return source;
    }
    let signs_can_be_names =
        matches!(lexis, Lexis::Of(Notation::Lambda | Notation::Sexp)) || text.contains(":notation");
    let (mut found, mut is_name) = (Vec::new(), FxHashMap::<&str, bool>::default());
    let (mut line, mut is_quoted, mut resume) = (0, false, 0);
    for (at, character) in text.char_indices() {
        match character {
            '\n' => (line, is_quoted) = (at + 1, false),
            '"' => is_quoted = !is_quoted,
            _ => {}
        }
        let Some((pasted, plain)) = look_alike_at(&text[at..]).filter(|_| at >= resume && !is_quoted) else { continue };
        // `a <−1` compares.
        if (pasted.chars().count() > 1 && pasted != "<−") || (pasted == "∼" && text[line..].starts_with(":alpha")) {
            let (before, word, after) = word_around(text, at);
            let is_named_here = signs_can_be_names && (scope.get(word).is_some() || is_bound(before, after));
            *is_name.entry(word).or_default() |= is_named_here;
            found.push((at, pasted, plain, word));
            resume = at + pasted.len();
        }
    }
    found.retain(|(.., word)| !is_name[word]);
    if found.is_empty() {
        return source;
    }
    let (mut respelt, mut copied) = (String::with_capacity(text.len()), 0);
    for (at, pasted, plain, _) in found {
        respelt += &format!("{}{plain:>width$}", &text[copied..at], width = pasted.chars().count());
        copied = at + pasted.len();
    }
    source.masked(respelt + &text[copied..])
}

/// The word that holds the offset `at`, and what stands before and after it on its line.
fn word_around(text: &str, at: usize) -> (&str, &str, &str) {
    let (first, last) = (text.floor_char_boundary(at.saturating_sub(REACH)), text.floor_char_boundary(at + REACH));
    let start = first + text[first..at].trim_end_matches(is_word_part).len();
    let end = last - text[at..last].trim_start_matches(is_word_part).len();
    let before = text[first..start].rsplit('\n').next().unwrap_or_default();
    (before, &text[start..end], text[end..last].lines().next().unwrap_or_default())
}

fn is_word_part(character: char) -> bool {
    !(character.is_whitespace() || "()[]\\λ.;".contains(character))
}

/// Whether a word between these two stretches is being defined, or is a parameter.
fn is_bound(before: &str, after: &str) -> bool {
    let is_name_or_space = |character: char| character == ' ' || is_word_part(character);
    let (opening, closing) = (before.trim_end_matches(is_name_or_space), after.trim_start_matches(is_name_or_space));
    let is_defined = ["= ", ":= "].iter().any(|sign| after.trim_start().starts_with(sign))
        || before.trim_end().ends_with("(define")
        || before.ends_with('[');
    let is_parameter = (opening.ends_with(['\\', 'λ']) && closing.starts_with('.'))
        || ["(define (", "(lambda (", "(λ ("].iter().any(|head| opening.ends_with(head));
    is_defined || is_parameter
}
