//! The formats of OCaml's `Printf`, and its way to write a float.

use super::shared::{significant, with_point};
use crate::base::watch::{Halt, MAX_TEXT_BYTES};
use crate::ml::term::{Fault, Kind, Literal, Operands};

/// `%-08.2f`.
struct Conversion<'f> {
    flags: &'f str,
    width: usize,
    precision: Option<usize>,
    letter: char,
}

/// No float has more digits that are not zero.
const MAX_PRECISION: usize = 1100;

/// The text before the first conversion, the conversion, and the rest.
fn next_conversion(format: &str) -> Option<Result<(&str, Conversion<'_>, &str), String>> {
    let (before, written) = format.split_once('%')?;
    let after_flags = written.trim_start_matches(['-', '0', '+']);
    let after_sizes = after_flags.trim_start_matches(|next: char| next.is_ascii_digit() || next == '.');
    let (flags, sizes) =
        (&written[..written.len() - after_flags.len()], &after_flags[..after_flags.len() - after_sizes.len()]);
    let (width, precision) = sizes.split_once('.').map_or((sizes, None), |(width, precision)| (width, Some(precision)));
    let size = |digits: &str| if digits.is_empty() { Some(0) } else { digits.parse().ok() };
    let (mut rest, precision) = (after_sizes.chars(), precision.map(size));
    Some(match (size(width), rest.next(), precision) {
        (Some(width), Some(letter @ ('d' | 'i' | 's' | 'b' | 'B' | 'c' | 'f' | 'g' | '%' | '!')), None)
        | (Some(width), Some(letter @ ('f' | 'g')), Some(Some(0..=MAX_PRECISION))) => {
            Ok((before, Conversion { flags, width, precision: precision.flatten(), letter }, rest.as_str()))
        }
        _ => Err(format!(
            "stepl's formats have `%d`, `%i`, `%s`, `%b`, `%c`, `%f` and `%g`, but no `%{}`",
            &written[..written.len() - rest.as_str().len()]
        )),
    })
}

/// The type of each argument that a format takes. The error says which conversion stepl lacks.
pub(crate) fn conversions(mut format: &str) -> Result<Vec<&'static str>, String> {
    let mut types = Vec::new();
    while let Some((_, conversion, rest)) = next_conversion(format).transpose()? {
        format = rest;
        types.push(match conversion.letter {
            'd' | 'i' => "int",
            's' => "string",
            'b' | 'B' => "bool",
            'c' => "char",
            'f' | 'g' => "float",
            _ => continue,
        });
    }
    Ok(types)
}

/// The first operand, filled in from the tuple that is the second.
pub(super) fn formatted(it: Operands) -> Result<String, Fault> {
    let (mut format, mut arguments, mut text) = (&**it.string(0)?, it.at(1).kind().children(), String::new());
    while let Some((before, conversion, rest)) = next_conversion(format).transpose().map_err(Fault::Undefined)? {
        text += before;
        format = rest;
        if conversion.letter == '%' || conversion.letter == '!' {
            text += if conversion.letter == '%' { "%" } else { "" };
            continue;
        }
        if text.len().saturating_add(conversion.width) > MAX_TEXT_BYTES {
            return Err(Halt::Text.into());
        }
        match arguments.next().map(|argument| it.behind_names(argument).kind()) {
            Some(Kind::Lit(literal)) => text += &conversion.of(literal),
            _ => return Err(it.wrong_kind("what its format asks for", 1)),
        }
    }
    Ok(text + format)
}

impl Conversion<'_> {
    fn of(&self, literal: &Literal) -> String {
        let precision = self.precision.unwrap_or(6);
        let (shown, is_number) = match literal {
            Literal::Int(number) => (number.to_string(), true),
            Literal::Float(number) if self.letter == 'f' && number.get().is_finite() => {
                (format!("{:.precision$}", number.get()), true)
            }
            Literal::Float(number) => (general(number.get(), precision), true),
            Literal::Str(text) => (text.to_string(), false),
            Literal::Char(character) => return character.to_string(),
            Literal::Bool(truth) => (truth.to_string(), false),
            Literal::Symbol(name) => (name.to_string(), false),
        };
        let (sign, digits) = match shown.strip_prefix('-') {
            Some(digits) if is_number => ("-", digits),
            _ => (if is_number && self.flags.contains('+') { "+" } else { "" }, &*shown),
        };
        let padding = |with: &str| with.repeat(self.width.saturating_sub(sign.len() + digits.len()));
        match () {
            _ if self.flags.contains('-') => [sign, digits, &padding(" ")].concat(),
            _ if self.flags.contains('0') && is_number => [sign, &padding("0"), digits].concat(),
            _ => [&padding(" "), sign, digits].concat(),
        }
    }
}

/// C's `%g`.
pub(super) fn general(number: f64, precision: usize) -> String {
    let sign = if number.is_sign_negative() { "-" } else { "" };
    if !number.is_finite() {
        return if number.is_nan() { "nan".into() } else { format!("{sign}inf") };
    }
    match significant(number, precision) {
        (digits, exponent) if (-4..precision.max(1) as i32).contains(&exponent) => {
            format!("{sign}{}", with_point(&digits, exponent))
        }
        (digits, exponent) => format!("{sign}{}e{exponent:+03}", with_point(&digits, 0)),
    }
}
