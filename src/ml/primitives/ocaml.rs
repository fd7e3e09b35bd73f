//! The primitives of `ocaml`. The rest of its library is in `prelude/ocaml.ml`.

use std::cmp::Ordering;

use super::format::{formatted, general};
use super::shared::*;
use crate::base::int::Int;
use crate::base::watch::{self, Halt, MAX_TEXT_BYTES};
use crate::ml::term::Strictness::Deep;
use crate::ml::term::{Binary, Delta, Fault, Has, Kind, Literal, Operands, Primitive, Term};

const fn printing(name: &'static str, ty: &'static str, delta: fn(Operands) -> Outcome) -> Primitive {
    row(name, ty, delta).effects(Has::OUTPUT).rule("E-Print")
}

const fn comparing(name: &'static str, like: Binary, delta: fn(Operands) -> Outcome) -> Primitive {
    let rule = if matches!(like, Binary::Eq | Binary::Ne) { "E-Eq" } else { "E-Cmp" };
    row(name, "'a -> 'a -> bool", delta).strictness(Deep).like(like).rule(rule)
}

pub(crate) static OCAML: &[Primitive] = &[
    comparing("=", Binary::Eq, |it| ordered(it, Ordering::is_eq)),
    comparing("<>", Binary::Ne, |it| truth(order(it, Comparing::Contents)? != Some(Ordering::Equal))),
    comparing("<", Binary::Lt, |it| ordered(it, Ordering::is_lt)),
    comparing("<=", Binary::Le, |it| ordered(it, Ordering::is_le)),
    comparing(">", Binary::Gt, |it| ordered(it, Ordering::is_gt)),
    comparing(">=", Binary::Ge, |it| ordered(it, Ordering::is_ge)),
    comparing("==", Binary::Eq, |it| truth(are_one(it))),
    comparing("!=", Binary::Ne, |it| truth(!are_one(it))),
    row("compare", "'a -> 'a -> int", compare).strictness(Deep).rule("E-Cmp"),
    row(":=", "'a ref -> 'a -> unit", assign).like(Binary::Assign).effects(Has::STORE_ACCESS).rule("E-Assign"),
    row("<-", "'a ref -> 'a -> unit", assign).like(Binary::Assign).effects(Has::STORE_ACCESS).rule("E-Assign"),
    raising("assert", "bool -> unit", assert),
    // Integers
    raising("/", "int -> int -> int", |it| divided(it.int(0)?.div(it.int(1)?))).like(Binary::Div).rule("E-Div"),
    raising("mod", "int -> int -> int", |it| divided(it.int(0)?.rem(it.int(1)?))).like(Binary::Mod).rule("E-Mod"),
    row("~-", "int -> int", |it| integer(Int::Small(0).sub(it.int(0)?)?)).shown("-").rule("E-Sub"),
    row("land", "int -> int -> int", |it| on_words(it, |a, b| Some(a & b))),
    row("lor", "int -> int -> int", |it| on_words(it, |a, b| Some(a | b))),
    row("lxor", "int -> int -> int", |it| on_words(it, |a, b| Some(a ^ b))),
    row("lsl", "int -> int -> int", |it| on_words(it, |a, b| a.checked_mul(2i64.checked_pow(b.try_into().ok()?)?))),
    row("asr", "int -> int -> int", |it| on_words(it, |a, b| a.checked_shr(b.try_into().ok()?))),
    row("lsr", "int -> int -> int", |it| on_words(it, |a, b| a.checked_shr(b.try_into().ok()?).filter(|_| a >= 0))),
    // Floats
    row("~-.", "float -> float", |it| float(-it.float(0)?)).shown("-.").rule("E-Float"),
    row("**", "float -> float -> float", |it| float(it.float(0)?.powf(it.float(1)?))).rule("E-Float"),
    row("abs_float", "float -> float", |it| float(it.float(0)?.abs())),
    row("sqrt", "float -> float", |it| float(it.float(0)?.sqrt())),
    row("exp", "float -> float", |it| float(it.float(0)?.exp())),
    row("log", "float -> float", |it| float(it.float(0)?.ln())),
    row("log10", "float -> float", |it| float(it.float(0)?.log10())),
    row("sin", "float -> float", |it| float(it.float(0)?.sin())),
    row("cos", "float -> float", |it| float(it.float(0)?.cos())),
    row("tan", "float -> float", |it| float(it.float(0)?.tan())),
    row("atan", "float -> float", |it| float(it.float(0)?.atan())),
    row("atan2", "float -> float -> float", |it| float(it.float(0)?.atan2(it.float(1)?))),
    row("asin", "float -> float", |it| float(it.float(0)?.asin())),
    row("acos", "float -> float", |it| float(it.float(0)?.acos())),
    row("floor", "float -> float", |it| float(it.float(0)?.floor())),
    row("ceil", "float -> float", |it| float(it.float(0)?.ceil())),
    row("mod_float", "float -> float -> float", |it| float(it.float(0)? % it.float(1)?)),
    // Conversions
    row("float_of_int", "int -> float", to_float),
    row("int_of_float", "float -> int", |it| integer(Int::from_float(it.float(0)?).ok_or_else(no_integer)?)),
    row("string_of_int", "int -> string", |it| Delta::string(it.int(0)?.to_string())),
    row("string_of_float", "float -> string", |it| Delta::string(float_text(it.float(0)?))),
    row("int_of_string_opt", "string -> int option", |it| {
        optional(["None", "Some"], parsed_integer(it.string(0)?)?.map(Literal::Int))
    }),
    row("float_of_string_opt", "string -> float option", parsed_float),
    row("Char.code", "char -> int", |it| count(it.char(0)? as usize)),
    raising("Char.chr", "int -> char", |it| character_of(it)?.map_or_else(|| invalid("Char.chr"), Delta::literal)),
    // Strings
    row("String.length", "string -> int", |it| count(it.string(0)?.len())),
    raising("String.get", "string -> int -> char", |it| {
        character_at(it)?.map_or_else(|| invalid("index out of bounds"), Delta::literal)
    }),
    raising("String.sub", "string -> int -> int -> string", |it| {
        substring(it, size(it, 1)?, size(it, 2)?)?.map_or_else(|| invalid("String.sub / Bytes.sub"), Delta::string)
    }),
    raising("String.make", "int -> char -> string", repeated),
    row("String.uppercase_ascii", "string -> string", |it| Delta::string(it.string(0)?.to_ascii_uppercase())),
    row("String.lowercase_ascii", "string -> string", |it| Delta::string(it.string(0)?.to_ascii_lowercase())),
    row("String.trim", "string -> string", |it| Delta::string(it.string(0)?.trim_ascii())),
    row("String.split_on_char", "char -> string -> string list", split),
    row("Stepl.explode", "string -> char list", explode),
    row("Stepl.Printf.sprintf", "string -> 'a -> string", |it| Delta::string(formatted(it)?))
        .strictness(Deep)
        .shown("Printf.sprintf"),
    // Printing
    printing("Stepl.Printf.printf", "string -> 'a -> unit", |it| formatted(it).map(Delta::Print))
        .strictness(Deep)
        .shown("Printf.printf"),
    printing("print_string", "string -> unit", |it| Ok(Delta::Print(it.string(0)?.to_string()))),
    printing("print_endline", "string -> unit", |it| Ok(Delta::Print(it.string(0)?.to_string() + "\n"))),
    printing("print_newline", "unit -> unit", |_| Ok(Delta::Print("\n".into()))),
    printing("print_char", "char -> unit", |it| Ok(Delta::Print(it.char(0)?.into()))),
    printing("print_int", "int -> unit", |it| Ok(Delta::Print(it.int(0)?.to_string()))),
    printing("print_float", "float -> unit", |it| Ok(Delta::Print(float_text(it.float(0)?)))),
];

fn invalid(message: &str) -> Outcome {
    Delta::raise("Invalid_argument", Some(Term::literal(Literal::string(message)?)))
}

fn no_integer() -> Fault {
    Fault::Undefined("OCaml's result here depends on the size of its integers".into())
}

fn ordered(it: Operands, holds: fn(Ordering) -> bool) -> Outcome {
    truth(order(it, Comparing::Contents)?.is_some_and(holds))
}

fn compare(it: Operands) -> Outcome {
    let unordered = || Fault::Undefined("two different exceptions are in no order".into());
    integer(Int::Small(order(it, Comparing::Totally)?.ok_or_else(unordered)? as i64))
}

/// Whether two values are one in memory: the same word, the same cell, a record with the same cells, or the same term.
fn are_one(it: Operands) -> bool {
    let cell = |record: &Term| {
        let is_cell = |field: &Term| if let Kind::Loc(loc) = it.behind_names(field).kind() { Some(*loc) } else { None };
        let Kind::Data(made, Some(fields)) = record.kind() else { return None };
        let Kind::Record(labels, fields) = it.behind_names(fields).kind() else { return None };
        is_cell(&fields[labels.position(made.datatype.fields().iter().find(|label| made.datatype.is_mutable(label))?)?])
    };
    let (left, right) = (it.at(0), it.at(1));
    match (left.kind(), right.kind()) {
        (Kind::Lit(a @ (Literal::Int(_) | Literal::Bool(_) | Literal::Char(_))), Kind::Lit(b)) => a == b,
        (Kind::Loc(a), Kind::Loc(b)) => a == b,
        (Kind::Data(a, None), Kind::Data(b, None)) => a == b,
        (Kind::Nil, Kind::Nil) => true,
        (Kind::Record(labels, _), _) if labels.is_empty() => true,
        _ if cell(left).is_some() => cell(left) == cell(right),
        _ => left.unrolled().address() == right.unrolled().address(),
    }
}

fn assert(it: Operands) -> Outcome {
    match it.at(0).kind() {
        Kind::Lit(Literal::Bool(true)) => Ok(Delta::Value(Term::unit())),
        Kind::Lit(Literal::Bool(false)) => Delta::raise("Assert_failure", Some(Term::literal(Literal::string("")?))),
        _ => Err(it.wrong_kind("a boolean", 0)),
    }
}

fn divided(result: Option<Result<Int, Halt>>) -> Outcome {
    result.map_or_else(|| Delta::raise("Division_by_zero", None), |number| integer(number?))
}

fn on_words(it: Operands, operation: fn(i64, i64) -> Option<i64>) -> Outcome {
    match (it.int(0)?, it.int(1)?) {
        (Int::Small(a), Int::Small(b)) => integer(Int::Small(operation(*a, *b).ok_or_else(no_integer)?)),
        _ => Err(no_integer()),
    }
}

fn float_text(number: f64) -> String {
    let text = general(number, 12);
    if text.bytes().all(|byte| byte == b'-' || byte.is_ascii_digit()) { text + "." } else { text }
}

/// As OCaml reads one: decimal, or after `0x`, `0o` or `0b` in another base.
pub(crate) fn parsed_integer(text: &str) -> Result<Option<Int>, Halt> {
    let (sign, digits) =
        text.strip_prefix('-').map_or(("", text.strip_prefix('+').unwrap_or(text)), |digits| ("-", digits));
    let (radix, digits) = match digits.get(..2).map(str::to_ascii_lowercase).as_deref() {
        Some("0x") => (16, &digits[2..]),
        Some("0o") => (8, &digits[2..]),
        Some("0b") => (2, &digits[2..]),
        _ => (10, digits),
    };
    let plain = format!("{sign}{}", digits.replace('_', ""));
    Ok(match radix {
        _ if digits.starts_with('_')
            || digits.is_empty()
            || !digits.chars().all(|digit| digit == '_' || digit.is_digit(radix)) =>
        {
            None
        }
        10 => Some(Int::parse(&plain)?),
        _ => i64::from_str_radix(&plain, radix).ok().map(Int::Small),
    })
}

fn parsed_float(it: Operands) -> Outcome {
    let text = it.string(0)?.trim_ascii_start().replace('_', "");
    if text.contains(['x', 'X']) && text.contains('0') {
        return Err(Fault::Undefined("stepl reads no hexadecimal floats".into()));
    }
    optional(["None", "Some"], text.parse().ok().map(Literal::float))
}

fn repeated(it: Operands) -> Outcome {
    match size(it, 0)? {
        Some(length) if length > MAX_TEXT_BYTES => Err(Halt::Text.into()),
        Some(length) => Delta::string(it.char(1)?.to_string().repeat(length)),
        None => invalid("Bytes.create"),
    }
}

fn split(it: Operands) -> Outcome {
    let piece = |piece| watch::poll().and(Literal::string(piece)).map(Term::literal);
    Ok(Delta::Value(Term::list(it.string(1)?.split(it.char(0)?).map(piece).collect::<Result<Vec<_>, _>>()?)))
}
