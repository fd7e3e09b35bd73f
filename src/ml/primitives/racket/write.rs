//! Values as Racket's `display`, `write` and `print` spell them, and numerals as it reads them.

use rustc_hash::FxHashSet;

use super::{SPREAD, message_of};
use crate::base::deep::deeper;
use crate::base::int::Int;
use crate::base::watch::{self, Halt, MAX_TEXT_BYTES};
use crate::ml::term::{Kind, Literal, Loc, Meaning, Operands, Sort, Store, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    /// Text as it is.
    Display,
    /// As a datum that reads back.
    Write,
    /// As an expression that gives the value.
    Print,
    /// Under the quote of such an expression.
    Quoted,
}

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

pub(super) fn text_of(it: Operands, value: &Term, manner: Manner) -> Result<String, Halt> {
    let mut writer = Writer { it, text: String::new(), open: FxHashSet::default() };
    writer.value(value, manner)?;
    Ok(writer.text)
}

/// As `println` writes it.
pub(crate) fn line_of(value: &Term, store: &Store) -> Result<String, Halt> {
    let it = Operands { primitive: &SPREAD, terms: &[], meaning: Meaning::Value, store };
    Ok(text_of(it, value, Manner::Print)? + "\n")
}

struct Writer<'a> {
    it: Operands<'a>,
    text: String,
    /// The boxes that are being written.
    open: FxHashSet<Loc>,
}

impl<'a> Writer<'a> {
    fn value(&mut self, value: &'a Term, manner: Manner) -> Result<(), Halt> {
        if self.text.len() > MAX_TEXT_BYTES {
            return Err(Halt::Text);
        }
        let shape = self.it.behind_names(value);
        deeper(|| match (shape.kind(), manner) {
            (Kind::Nil | Kind::Cons(..) | Kind::Loc(_) | Kind::Lit(Literal::Symbol(_)), Manner::Print)
                if self.is_quotable(shape)? =>
            {
                self.put("'").value(shape, Manner::Quoted)
            }
            (Kind::Lit(Literal::Str(text)), Manner::Display) => self.end(text),
            (Kind::Lit(Literal::Symbol(name)), Manner::Display) => self.end(name),
            (Kind::Lit(Literal::Char(character)), Manner::Display) => self.end(&character.to_string()),
            (Kind::Lit(literal), _) => self.end(&written(literal)),
            (Kind::Nil | Kind::Cons(..), _) => self.list(shape, manner),
            (Kind::Loc(loc), _) => self.boxed(*loc, manner),
            (Kind::Data(..), _) if let Some(message) = message_of(shape) => {
                self.put("(exn:fail ").value(message, Manner::Write)?;
                self.end(" #<continuation-mark-set>)")
            }
            (Kind::Data(constructor, Some(fields)), _) if is_transparent(shape) => {
                self.put(if manner == Manner::Print { "(" } else { "#(struct:" }).put(constructor.name());
                fields.kind().children().try_for_each(|field| self.put(" ").value(field, manner))?;
                self.end(")")
            }
            (Kind::Data(constructor, _), _) => self.end(&format!("#<{}>", constructor.name())),
            (Kind::Record(..), _) => self.end("#<void>"),
            _ if let Kind::Def(def) = value.kind() => self.end(&format!("#<procedure:{}>", def.name)),
            _ => self.end("#<procedure>"),
        })
    }

    fn list(&mut self, list: &'a Term, manner: Manner) -> Result<(), Halt> {
        let (heads, end) = self.it.spine(list);
        let is_proper = matches!(self.it.behind_names(end).kind(), Kind::Nil);
        if let ([first, quoted], true, Manner::Quoted) = (&heads[..], is_proper, manner)
            && let Kind::Lit(Literal::Symbol(name)) = first.kind()
            && let Some((sign, _)) = QUOTES.iter().find(|(_, word)| *word == &**name)
        {
            return self.put(sign).value(quoted, manner);
        }
        let (opening, before_end) = match (manner, is_proper, heads.len()) {
            (Manner::Print, true, _) => ("(list ", ""),
            (Manner::Print, false, 1) => ("(cons ", " "),
            (Manner::Print, false, _) => ("(list* ", " "),
            _ => ("(", " . "),
        };
        self.put(opening);
        for (index, head) in heads.into_iter().enumerate() {
            self.put(if index > 0 { " " } else { "" }).value(head, manner)?;
        }
        if !is_proper {
            self.put(before_end).value(end, manner)?;
        }
        self.end(")")
    }

    fn boxed(&mut self, loc: Loc, manner: Manner) -> Result<(), Halt> {
        let Some(held) = self.it.store.get(loc).filter(|_| !self.open.contains(&loc)) else { return self.end("#0#") };
        let [opening, closing] = if manner == Manner::Print { ["(box ", ")"] } else { ["#&", ""] };
        self.open.insert(loc);
        self.put(opening).value(held, manner)?;
        self.open.remove(&loc);
        self.end(closing)
    }

    /// A transparent struct is printed as a call, and so is all that holds it.
    fn is_quotable(&self, value: &'a Term) -> Result<bool, Halt> {
        let (mut pending, mut seen) = (vec![value], FxHashSet::default());
        while let Some(value) = pending.pop().map(|value| self.it.behind_names(value)) {
            watch::poll()?;
            match value.kind() {
                _ if is_transparent(value) => return Ok(false),
                Kind::Cons(head, tail) if seen.insert(value.address()) => pending.extend([tail, head]),
                Kind::Loc(loc) if seen.insert(value.address()) => pending.extend(self.it.store.get(*loc)),
                _ => {}
            }
        }
        Ok(true)
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.text += text;
        self
    }

    fn end(&mut self, text: &str) -> Result<(), Halt> {
        self.text += text;
        Ok(())
    }
}

fn is_transparent(value: &Term) -> bool {
    matches!(value.kind(), Kind::Data(made, _) if matches!(made.datatype.sort, Sort::Struct { is_transparent: true }))
}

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
        return if number.is_nan() {
            "+nan.0"
        } else if number > 0.0 {
            "+inf.0"
        } else {
            "-inf.0"
        }
        .into();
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
