//! How Racket spells its literals, for reading and for writing.

use crate::base::int::Int;
use crate::base::watch::Halt;
use crate::ml::term::Literal;

pub(crate) const CHARACTER_NAMES: [(&str, char); 9] = [
    ("space", ' '),
    ("newline", '\n'),
    ("tab", '\t'),
    ("return", '\r'),
    ("nul", '\0'),
    ("backspace", '\x08'),
    ("rubout", '\x7f'),
    ("linefeed", '\n'),
    ("null", '\0'),
];

pub(crate) const ESCAPES: [(char, char); 10] = [
    ('n', '\n'),
    ('t', '\t'),
    ('r', '\r'),
    ('a', '\x07'),
    ('b', '\x08'),
    ('v', '\x0b'),
    ('f', '\x0c'),
    ('e', '\x1b'),
    ('"', '"'),
    ('\\', '\\'),
];

/// `'x` is `(quote x)`, and so on. A longer sign comes before its own start.
pub(crate) const QUOTES: [(&str, &str); 4] =
    [("'", "quote"), ("`", "quasiquote"), (",@", "unquote-splicing"), (",", "unquote")];

/// A literal as it is written under a quote.
pub(crate) fn written(literal: &Literal) -> String {
    match literal {
        Literal::Int(number) => number.to_string(),
        Literal::Bool(truth) => if *truth { "#t" } else { "#f" }.into(),
        Literal::Float(number) => float(number.get()),
        Literal::Char(character) => match CHARACTER_NAMES.iter().find(|(_, named)| named == character) {
            Some((name, _)) => format!("#\\{name}"),
            None if character.is_control() => format!("#\\u{:04X}", *character as u32),
            None => format!("#\\{character}"),
        },
        Literal::Str(text) => {
            let escaped = |character: char| match ESCAPES.iter().find(|(_, meant)| *meant == character) {
                Some((letter, _)) => format!("\\{letter}"),
                None if character.is_control() => format!("\\u{:04X}", character as u32),
                None => character.into(),
            };
            format!("\"{}\"", text.chars().map(escaped).collect::<String>())
        }
        Literal::Symbol(name) if is_plain_symbol(name) || name.starts_with("#<") => name.to_string(),
        Literal::Symbol(name) => format!("|{name}|"),
    }
}

pub(crate) fn is_plain_symbol(name: &str) -> bool {
    let is_delimiter = |character: char| character.is_whitespace() || "()[]{}\",'`;|\\".contains(character);
    !(matches!(name, "" | ".") || name.starts_with('#') || name.contains(is_delimiter))
        && matches!(numeral(name), Ok(None))
}

fn float(number: f64) -> String {
    if !number.is_finite() {
        let infinity = if number > 0.0 { "+inf.0" } else { "-inf.0" };
        return if number.is_nan() { "+nan.0" } else { infinity }.into();
    }
    let scientific = format!("{number:e}");
    let (digits, exponent) = scientific.split_once('e').unwrap_or_default();
    let (count, exponent) = (digits.matches(char::is_numeric).count() as i32, exponent.parse::<i32>().unwrap_or(0));
    match exponent {
        -4.. if exponent < 14.max(count + 3) => format!("{number}{}", if number.fract() == 0.0 { ".0" } else { "" }),
        _ => format!("{digits}e{exponent:+}"),
    }
}

pub(crate) enum Numeral {
    Number(Literal),
    Fraction,
}

/// What a word is as a number, if it is one.
pub(crate) fn numeral(word: &str) -> Result<Option<Numeral>, Halt> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    let float = |number| Some(Numeral::Number(Literal::float(number)));
    Ok(match word {
        _ if is_digits(unsigned) => Some(Numeral::Number(Literal::Int(Int::parse(word.trim_start_matches('+'))?))),
        _ if unsigned.split_once('/').is_some_and(|(m, n)| is_digits(m) && is_digits(n)) => Some(Numeral::Fraction),
        "+inf.0" => float(f64::INFINITY),
        "-inf.0" => float(f64::NEG_INFINITY),
        "+nan.0" | "-nan.0" => float(f64::NAN),
        _ if unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') => {
            word.parse().ok().and_then(float)
        }
        _ => None,
    })
}
