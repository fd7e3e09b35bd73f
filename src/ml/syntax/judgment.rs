//! Divides a judgment at its own signs. It knows only brackets and quotes, which every notation has.

use crate::base::source::{Snippet, Source, Span};

/// A name that stands in a hole while the text around it is read.
pub(crate) const HOLE: &str = "hole'0";

/// How long a string or a quoted character is, if the text starts with one.
pub(crate) fn quoted_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'\'', sign, b'\'', ..] if sign.is_ascii_punctuation() || *sign == b' ' => Some(3),
        [b'"', rest @ ..] => {
            let mut is_escaped = false;
            let end = rest.iter().position(|&byte| {
                let is_plain = !is_escaped;
                is_escaped = is_plain && byte == b'\\';
                byte == b'\n' || (byte == b'"' && is_plain)
            })?;
            (rest[end] == b'"').then_some(end + 2)
        }
        _ => None,
    }
}

/// The places where one of `signs` stands outside brackets and quotes, and is no part of an arrow.
pub(crate) fn outermost<'a>(snippet: &'a Snippet, signs: &'a [&str]) -> impl Iterator<Item = Span> + 'a {
    let (text, mut at, mut depth) = (snippet.text(), 0, 0usize);
    std::iter::from_fn(move || {
        while let Some(next) = text[at..].chars().next() {
            let (start, rest) = (snippet.span.start() + at, &text[at..]);
            let is_here = |sign: &&&str| rest.strip_prefix(**sign).is_some_and(|after| !after.starts_with('>'));
            let found = signs.iter().find(is_here).filter(|_| depth == 0);
            at += found.map_or_else(|| quoted_length(rest).unwrap_or(next.len_utf8()), |sign| sign.len());
            match (found, next) {
                (Some(sign), _) => return Some(Span::new(start, start + sign.len())),
                (_, '(' | '[' | '{' | '⟨') => depth += 1,
                (_, ')' | ']' | '}' | '⟩') => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        None
    })
}

/// What stands on each side of the first of the [`outermost`] signs.
pub(crate) fn split(text: &Snippet, signs: &[&str]) -> Option<(Snippet, Snippet)> {
    outermost(text, signs).next().map(|sign| (text.before(sign), text.after(sign)))
}

/// Reads a frame with [`HOLE`] in its hole. In ASCII the hole is a `-`, and so may be any that leaves a term.
pub(crate) fn fill_hole<T>(frame: &str, mut read: impl FnMut(&Snippet) -> Option<T>) -> Option<T> {
    const MOST_TRIED: usize = 64;
    let sign = ["–", "□", "[.]"].into_iter().find(|sign| frame.contains(sign)).unwrap_or("-");
    let is_alone = |(at, _): &(usize, &str)| {
        !frame[at + sign.len()..].starts_with(|next: char| next == '>' || next.is_ascii_digit())
    };
    frame.match_indices(sign).filter(is_alone).take(MOST_TRIED).find_map(|(at, _)| {
        let filled = [&frame[..at], HOLE, &frame[at + sign.len()..]].concat();
        read(&Snippet::whole(Source::new("<frame>", &filled)))
    })
}
