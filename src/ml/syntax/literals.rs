//! How strings, characters and floats are spelt, for reading and for printing.

use std::fmt::Write;

use super::Notation;
use crate::ml::term::Literal;

const ESCAPES: [(char, char); 7] =
    [('n', '\n'), ('t', '\t'), ('r', '\r'), ('b', '\u{8}'), ('\\', '\\'), ('"', '"'), ('\'', '\'')];
const SML_ESCAPES: [(char, char); 3] = [('a', '\u{7}'), ('v', '\u{B}'), ('f', '\u{C}')];

/// What stands between two quotes, without its escapes. The error says what is wrong with one.
pub(super) fn unescaped(mut written: &str, notation: Notation) -> Result<String, String> {
    let mut text = String::new();
    while let Some((before, after)) = written.split_once('\\') {
        let meant;
        (meant, written) = escape(after, notation).ok_or_else(|| {
            format!("`\\{}` is not an escape that stepl reads", after.chars().take(1).collect::<String>())
        })?;
        text.extend(before.chars().chain(meant));
    }
    Ok(text + written)
}

/// The character, if any, that the escape after a backslash stands for, and the rest of the text.
fn escape(text: &str, notation: Notation) -> Option<(Option<char>, &str)> {
    let is_sml = notation == Notation::Sml;
    let code = |digits: Option<&str>, radix| char::from_u32(u32::from_str_radix(digits?, radix).ok()?);
    // In a dialect such a code is a byte, and one beyond ASCII is no character.
    let byte = |digits, radix| code(digits, radix).filter(|byte| byte.is_ascii() || !notation.is_dialect());
    let mut characters = text.chars();
    let (first, rest) = (characters.next()?, characters.as_str());
    Some(match first {
        '0'..='9' => (Some(byte(text.get(..3), 10)?), &text[3..]),
        'x' if !is_sml => (Some(byte(rest.get(..2), 16)?), &rest[2..]),
        'u' if is_sml => (Some(byte(rest.get(..4), 16)?), &rest[4..]),
        'u' => rest
            .strip_prefix('{')?
            .split_once('}')
            .and_then(|(digits, rest)| Some((Some(code(Some(digits), 16)?), rest)))?,
        ' ' | '\t' | '\n' if is_sml => (None, rest.trim_start().strip_prefix('\\')?),
        '\n' => (None, rest.trim_start_matches([' ', '\t'])),
        ' ' => (Some(' '), rest),
        _ => {
            let mut escapes = ESCAPES.iter().chain(SML_ESCAPES.iter().filter(|_| is_sml));
            (Some(escapes.find(|(letter, _)| *letter == first)?.1), rest)
        }
    })
}

/// A literal other than an integer or a boolean, cut after about `room` bytes. Says whether it is whole.
pub(super) fn spelt(literal: &Literal, notation: Notation, room: usize) -> (String, bool) {
    let text = match (literal, notation) {
        (Literal::Str(text), _) => {
            let shown = &text[..text.floor_char_boundary(room)];
            return (format!("\"{}\"", escaped(shown, '"')), shown.len() == text.len());
        }
        (Literal::Char(character), Notation::Sml) => format!("#\"{}\"", escaped(&character.to_string(), '"')),
        (Literal::Char(character), _) => format!("'{}'", escaped(&character.to_string(), '\'')),
        (Literal::Float(number), _) => float(number.get(), notation),
        (Literal::Symbol(name), _) => format!("'{name}"),
        (Literal::Int(number), _) => number.to_string(),
        (Literal::Bool(truth), _) => truth.to_string(),
    };
    (text, true)
}

/// Nothing is left that could drive a terminal, or hide.
fn escaped(text: &str, quote: char) -> String {
    let mut spelt = String::new();
    for character in text.chars() {
        let is_hidden = unicode_width::UnicodeWidthChar::width(character).unwrap_or(0) == 0;
        let _ = match ESCAPES.iter().find(|(_, meant)| *meant == character) {
            Some(_) if matches!(character, '"' | '\'') && character != quote => write!(spelt, "{character}"),
            Some((letter, _)) => write!(spelt, "\\{letter}"),
            None if character.is_ascii_control() => write!(spelt, "\\{:03}", character as u32),
            None if is_hidden || (character.is_whitespace() && character != ' ') => {
                write!(spelt, "\\u{{{:X}}}", character as u32)
            }
            None => write!(spelt, "{character}"),
        };
    }
    spelt
}

/// The floats that have names rather than digits.
pub(super) fn named_floats(notation: Notation) -> [(&'static str, f64); 3] {
    let [above, below, neither] = match notation {
        Notation::Sml => ["Real.posInf", "Real.negInf", "Real.nan"],
        _ => ["infinity", "neg_infinity", "nan"],
    };
    [(above, f64::INFINITY), (below, f64::NEG_INFINITY), (neither, f64::NAN)]
}

fn float(number: f64, notation: Notation) -> String {
    match named_floats(notation).iter().find(|(_, named)| *named == number || (named.is_nan() && number.is_nan())) {
        Some((name, _)) => (*name).into(),
        None if notation == Notation::Sml => format!("{number:?}").replace('-', "~"),
        None => format!("{number:?}"),
    }
}
