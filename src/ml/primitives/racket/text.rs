//! Racket's strings, characters and symbols, and its output.

use std::cmp::Ordering;

use super::literals::{Numeral, numeral};
use super::numbers::{fraction, number};
use super::write::Manner::{self, Display, Print, Write};
use super::write::text_of;
use super::{ANY, Outcome, Procedure, count, elements, failure, procedure, truth, violation};
use crate::base::int::Int;
use crate::base::name::Name;
use crate::base::watch::{self, Halt, MAX_TEXT_BYTES};
use crate::ml::term::{Delta, Fault, Has, Kind, Literal, Operands, Term, Text};

pub(super) static PROCEDURES: &[Procedure] = &[
    procedure("display", 1, 1, |it| Ok(Delta::Print(text_of(it, &it.terms[0], Display)?))).prints(),
    procedure("write", 1, 1, |it| Ok(Delta::Print(text_of(it, &it.terms[0], Write)?))).prints(),
    procedure("print", 1, 1, |it| Ok(Delta::Print(text_of(it, &it.terms[0], Print)?))).prints(),
    procedure("displayln", 1, 1, |it| Ok(Delta::Print(text_of(it, &it.terms[0], Display)? + "\n"))).prints(),
    procedure("writeln", 1, 1, |it| Ok(Delta::Print(text_of(it, &it.terms[0], Write)? + "\n"))).prints(),
    procedure("println", 1, 1, |it| Ok(Delta::Print(text_of(it, &it.terms[0], Print)? + "\n"))).prints(),
    procedure("newline", 0, 0, |_| Ok(Delta::Print("\n".into()))).prints(),
    procedure("printf", 1, ANY, |it| Ok(Delta::Print(formatted(it, 0)?))).prints(),
    procedure("format", 1, ANY, |it| Delta::string(formatted(it, 0)?)).deep(),
    procedure("~a", 0, ANY, |it| Delta::string(joined(it.terms.iter().map(|v| Ok(text_of(it, v, Display)?)))?)).deep(),
    procedure("error", 1, ANY, |it| Err(failure(complaint(it)?))).deep().effects(Has::CONTROL),
    procedure("string-append", 0, ANY, |it| Delta::string(joined(all(it).map(|at| text(it, at)))?)).rule("E-Concat"),
    procedure("string-length", 1, 1, |it| count(length(string(it, 0)?))),
    procedure("string-ref", 2, 2, string_ref),
    procedure("substring", 2, 3, substring),
    procedure("string-upcase", 1, 1, |it| Delta::string(string(it, 0)?.to_uppercase())),
    procedure("string-downcase", 1, 1, |it| Delta::string(string(it, 0)?.to_lowercase())),
    procedure("string-trim", 1, 1, |it| Delta::string(string(it, 0)?.trim())),
    procedure("string-contains?", 2, 2, |it| truth(string(it, 0)?.contains(&**string(it, 1)?))),
    procedure("string-prefix?", 2, 2, |it| truth(string(it, 0)?.starts_with(&**string(it, 1)?))),
    procedure("string-suffix?", 2, 2, |it| truth(string(it, 0)?.ends_with(&**string(it, 1)?))),
    procedure("string-split", 1, 2, split),
    procedure("string", 0, ANY, |it| string_of(it, it.terms.iter().collect())),
    procedure("list->string", 1, 1, |it| string_of(it, elements(it, it.at(0))?)).deep(),
    procedure("string->list", 1, 1, |it| list_of(string(it, 0)?.chars().map(|c| Ok(Literal::Char(c))))),
    procedure("string->symbol", 1, 1, |it| Delta::literal(Literal::Symbol(Name::new(string(it, 0)?)))),
    procedure("symbol->string", 1, 1, |it| Delta::string(&**symbol(it, 0)?)),
    procedure("number->string", 1, 1, |it| {
        number(it, 0).and_then(|_| Delta::string(text_of(it, &it.terms[0], Write)?))
    }),
    procedure("string->number", 1, 1, |it| match numeral(string(it, 0)?)? {
        Some(Numeral::Number(number)) => Delta::literal(number),
        Some(Numeral::Fraction) => Err(fraction()),
        None => truth(false),
    }),
    procedure("symbol=?", 2, 2, |it| truth(symbol(it, 0)? == symbol(it, 1)?)).rule("E-Eq"),
    procedure("string=?", 1, ANY, |it| ordered(it, text, Ordering::is_eq)).rule("E-Eq"),
    procedure("string<?", 1, ANY, |it| ordered(it, text, Ordering::is_lt)).rule("E-Cmp"),
    procedure("string>?", 1, ANY, |it| ordered(it, text, Ordering::is_gt)).rule("E-Cmp"),
    procedure("string<=?", 1, ANY, |it| ordered(it, text, Ordering::is_le)).rule("E-Cmp"),
    procedure("string>=?", 1, ANY, |it| ordered(it, text, Ordering::is_ge)).rule("E-Cmp"),
    procedure("char=?", 1, ANY, |it| ordered(it, character, Ordering::is_eq)).rule("E-Eq"),
    procedure("char<?", 1, ANY, |it| ordered(it, character, Ordering::is_lt)).rule("E-Cmp"),
    procedure("char>?", 1, ANY, |it| ordered(it, character, Ordering::is_gt)).rule("E-Cmp"),
    procedure("char<=?", 1, ANY, |it| ordered(it, character, Ordering::is_le)).rule("E-Cmp"),
    procedure("char>=?", 1, ANY, |it| ordered(it, character, Ordering::is_ge)).rule("E-Cmp"),
    procedure("char-alphabetic?", 1, 1, |it| truth(character(it, 0)?.is_alphabetic())),
    procedure("char-numeric?", 1, 1, |it| truth(character(it, 0)?.is_numeric())),
    procedure("char-whitespace?", 1, 1, |it| truth(character(it, 0)?.is_whitespace())),
    procedure("char-upper-case?", 1, 1, |it| truth(character(it, 0)?.is_uppercase())),
    procedure("char-lower-case?", 1, 1, |it| truth(character(it, 0)?.is_lowercase())),
    procedure("char-upcase", 1, 1, |it| recased(character(it, 0)?, char::to_uppercase)),
    procedure("char-downcase", 1, 1, |it| recased(character(it, 0)?, char::to_lowercase)),
    procedure("char->integer", 1, 1, |it| count(character(it, 0)? as usize)),
    procedure("integer->char", 1, 1, |it| {
        let found = u32::try_from(index(it, 0)?).ok().and_then(char::from_u32);
        Delta::literal(Literal::Char(found.ok_or_else(|| violation(it, "valid-unicode-scalar-value?", it.at(0)))?))
    }),
];

impl Procedure {
    const fn prints(self) -> Procedure {
        self.deep().effects(Has::OUTPUT).rule("E-Print")
    }
}

fn all(it: Operands) -> std::ops::Range<usize> {
    0..it.terms.len()
}

fn string(it: Operands<'_>, at: usize) -> Result<&Text, Fault> {
    it.string(at).map_err(|_| violation(it, "string?", it.at(at)))
}

fn text(it: Operands<'_>, at: usize) -> Result<&str, Fault> {
    string(it, at).map(|text| &**text)
}

fn character(it: Operands, at: usize) -> Result<char, Fault> {
    it.char(at).map_err(|_| violation(it, "char?", it.at(at)))
}

fn symbol(it: Operands<'_>, at: usize) -> Result<&Name, Fault> {
    if let Kind::Lit(Literal::Symbol(name)) = it.at(at).kind() {
        Ok(name)
    } else {
        Err(violation(it, "symbol?", it.at(at)))
    }
}

fn index(it: Operands, at: usize) -> Result<usize, Fault> {
    match it.int(at) {
        Ok(Int::Small(index)) if let Ok(index) = usize::try_from(*index) => Ok(index),
        _ => Err(violation(it, "exact-nonnegative-integer?", it.at(at))),
    }
}

fn length(text: &Text) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().count() }
}

/// The characters from `start` up to `end`.
fn slice(it: Operands<'_>, start: usize, end: usize) -> Result<&str, Fault> {
    let text = string(it, 0)?;
    let offset = |at| match text.is_ascii() {
        true => Some(at),
        false => text.char_indices().map(|(offset, _)| offset).chain([text.len()]).nth(at),
    };
    let found = offset(start).zip(offset(end)).and_then(|(start, end)| text.get(start..end));
    found.ok_or_else(|| failure(format!("{}: index is out of range", it.primitive.name)))
}

fn string_ref(it: Operands) -> Outcome {
    let at = index(it, 1)?;
    Delta::literal(Literal::Char(slice(it, at, at + 1)?.chars().next().unwrap_or_default()))
}

fn substring(it: Operands) -> Outcome {
    let end = if it.terms.len() == 3 { index(it, 2)? } else { length(string(it, 0)?) };
    Delta::string(slice(it, index(it, 1)?, end)?)
}

fn split(it: Operands) -> Outcome {
    let text = string(it, 0)?;
    if it.terms.len() == 1 {
        return list_of(text.split_whitespace().map(Literal::string));
    }
    let separator = &**string(it, 1)?;
    let inner = text.strip_prefix(separator).unwrap_or(text);
    let inner = inner.strip_suffix(separator).unwrap_or(inner);
    list_of(inner.split(separator).filter(|_| !inner.is_empty()).map(Literal::string))
}

fn list_of(literals: impl Iterator<Item = Result<Literal, Halt>>) -> Outcome {
    let terms = literals.map(|literal| watch::poll().and(literal).map(Term::literal));
    Ok(Delta::Value(Term::list(terms.collect::<Result<Vec<_>, _>>()?)))
}

fn string_of(it: Operands, characters: Vec<&Term>) -> Outcome {
    let each = characters.into_iter().map(|term| match it.behind_names(term).kind() {
        Kind::Lit(Literal::Char(character)) => Ok(*character),
        _ => Err(violation(it, "char?", term)),
    });
    Delta::string(each.collect::<Result<String, _>>()?)
}

fn joined<T: AsRef<str>>(mut pieces: impl Iterator<Item = Result<T, Fault>>) -> Result<String, Fault> {
    pieces.try_fold(String::new(), |text, piece| match text + piece?.as_ref() {
        text if text.len() > MAX_TEXT_BYTES => Err(Halt::Text.into()),
        text => Ok(text),
    })
}

/// A character whose other case is several characters stays as it is.
fn recased<Cased: ExactSizeIterator<Item = char>>(character: char, recase: fn(char) -> Cased) -> Outcome {
    let only = Some(recase(character)).filter(|cased| cased.len() == 1).and_then(|mut cased| cased.next());
    Delta::literal(Literal::Char(only.unwrap_or(character)))
}

fn ordered<'a, T: Ord>(
    it: Operands<'a>,
    operand: fn(Operands<'a>, usize) -> Result<T, Fault>,
    holds: fn(Ordering) -> bool,
) -> Outcome {
    let operands: Vec<T> = all(it).map(|at| operand(it, at)).collect::<Result<_, _>>()?;
    truth(operands.windows(2).all(|pair| holds(pair[0].cmp(&pair[1]))))
}

/// The operand at `first` is the format, and the later ones fill it.
fn formatted(it: Operands, first: usize) -> Result<String, Fault> {
    let ill_formed = |why: &str| failure(format!("{}: {why}", it.primitive.name));
    let (mut format, mut values) = (string(it, first)?.chars(), it.terms[first + 1..].iter());
    let mut next =
        |manner: Manner| Ok(text_of(it, values.next().ok_or_else(|| ill_formed("too few arguments"))?, manner)?);
    let text = joined(std::iter::from_fn(|| {
        Some(match format.next()? {
            '~' => match format.next().unwrap_or_default().to_ascii_lowercase() {
                'a' => next(Display),
                's' => next(Write),
                'v' | 'e' => next(Print),
                'n' | '%' => Ok("\n".into()),
                '~' => Ok("~".into()),
                other => Err(Fault::Undefined(format!("stepl does not have the format `~{}`", other.escape_debug()))),
            },
            plain => Ok(plain.into()),
        })
    }))?;
    if values.len() > 0 { Err(ill_formed("too many arguments")) } else { Ok(text) }
}

/// The message of `(error 'name)`, `(error 'name format v …)` or `(error "message" v …)`.
fn complaint(it: Operands) -> Result<String, Fault> {
    match it.at(0).kind() {
        Kind::Lit(Literal::Symbol(name)) if it.terms.len() == 1 => Ok(format!("error: {name}")),
        Kind::Lit(Literal::Symbol(name)) => Ok(format!("{name}: {}", formatted(it, 1)?)),
        _ => {
            let values = it.terms[1..].iter().map(|v| Ok(format!(" {}", text_of(it, v, Print)?)));
            Ok(string(it, 0)?.to_string() + &joined(values)?)
        }
    }
}
