//! The primitives of `sml`. The rest of its library is in `prelude/sml.sml`.

use std::cmp::Ordering;

use super::shared::*;
use crate::base::int::Int;
use crate::base::watch::Halt;
use crate::ml::term::Strictness::Deep;
use crate::ml::term::{Binary, Delta, Has, Kind, Literal, Operands, Primitive};

const fn comparing(name: &'static str, like: Binary, delta: fn(Operands) -> Outcome) -> Primitive {
    row(name, "'ord -> 'ord -> bool", delta).like(like).rule("E-Cmp")
}

const ARITHMETIC: &str = "'num -> 'num -> 'num";
const EQUALITY: &str = "''a -> ''a -> bool";

pub(crate) static SML: &[Primitive] = &[
    row("=", EQUALITY, |it| ordered(it, Ordering::is_eq)).strictness(Deep).like(Binary::Eq).rule("E-Eq"),
    row("<>", EQUALITY, |it| truth(order(it, Comparing::Identities)? != Some(Ordering::Equal)))
        .strictness(Deep)
        .like(Binary::Ne)
        .rule("E-Eq"),
    comparing("<", Binary::Lt, |it| ordered(it, Ordering::is_lt)),
    comparing("<=", Binary::Le, |it| ordered(it, Ordering::is_le)),
    comparing(">", Binary::Gt, |it| ordered(it, Ordering::is_gt)),
    comparing(">=", Binary::Ge, |it| ordered(it, Ordering::is_ge)),
    row(":=", "'a ref -> 'a -> unit", assign).like(Binary::Assign).effects(Has::STORE_ACCESS).rule("E-Assign"),
    // Numbers
    row("+", ARITHMETIC, |it| on_numbers(it, Int::add, |x, y| x + y)).like(Binary::Add).rule("E-Add"),
    row("-", ARITHMETIC, |it| on_numbers(it, Int::sub, |x, y| x - y)).like(Binary::Sub).rule("E-Sub"),
    row("*", ARITHMETIC, |it| on_numbers(it, Int::mul, |x, y| x * y)).like(Binary::Mul).rule("E-Mul"),
    row("/", "float -> float -> float", |it| float(it.float(0)? / it.float(1)?)).rule("E-Div"),
    raising("div", "int -> int -> int", |it| floored(it, |(quotient, _)| quotient)).rule("E-Div"),
    raising("mod", "int -> int -> int", |it| floored(it, |(_, remainder)| remainder)).rule("E-Mod"),
    row("~", "'num -> 'num", negated).rule("E-Sub"),
    row("abs", "'num -> 'num", absolute),
    row("real", "int -> float", to_float),
    raising("floor", "float -> int", |it| whole(it.float(0)?.floor())),
    raising("ceil", "float -> int", |it| whole(it.float(0)?.ceil())),
    raising("trunc", "float -> int", |it| whole(it.float(0)?.trunc())),
    raising("round", "float -> int", |it| whole(it.float(0)?.round_ties_even())),
    row("Math.sqrt", "float -> float", |it| float(it.float(0)?.sqrt())),
    row("Math.exp", "float -> float", |it| float(it.float(0)?.exp())),
    row("Math.ln", "float -> float", |it| float(it.float(0)?.ln())),
    row("Math.sin", "float -> float", |it| float(it.float(0)?.sin())),
    row("Math.cos", "float -> float", |it| float(it.float(0)?.cos())),
    row("Math.atan", "float -> float", |it| float(it.float(0)?.atan())),
    row("Stepl.pow", "float -> float -> float", |it| float(it.float(0)?.powf(it.float(1)?))),
    // Text
    row("Int.toString", "int -> string", |it| Delta::string(it.int(0)?.to_string().replace('-', "~"))),
    row("Int.fromString", "string -> int option", |it| optional(["NONE", "SOME"], leading_integer(it.string(0)?)?)),
    row("Real.toString", "float -> string", |it| Delta::string(real_text(it.float(0)?))),
    row("ord", "char -> int", |it| count(it.char(0)? as usize)),
    raising("chr", "int -> char", |it| character_of(it)?.map_or_else(|| Delta::raise("Chr", None), Delta::literal)),
    row("str", "char -> string", |it| Delta::string(it.char(0)?)),
    row("size", "string -> int", |it| count(it.string(0)?.len())),
    row("explode", "string -> char list", explode),
    raising("Stepl.sub", "string -> int -> char", |it| character_at(it)?.map_or_else(subscript, Delta::literal)),
    raising("Stepl.substring", "string -> int -> int -> string", |it| {
        substring(it, size(it, 1)?, size(it, 2)?)?.map_or_else(subscript, Delta::string)
    }),
    row("print", "string -> unit", |it| Ok(Delta::Print(it.string(0)?.to_string())))
        .effects(Has::OUTPUT)
        .rule("E-Print"),
];

fn subscript() -> Outcome {
    Delta::raise("Subscript", None)
}

fn ordered(it: Operands, holds: fn(Ordering) -> bool) -> Outcome {
    truth(order(it, Comparing::Identities)?.is_some_and(holds))
}

fn on_numbers(
    it: Operands,
    on_integers: fn(&Int, &Int) -> Result<Int, Halt>,
    on_reals: fn(f64, f64) -> f64,
) -> Outcome {
    match it.at(0).kind() {
        Kind::Lit(Literal::Float(x)) => float(on_reals(x.get(), it.float(1)?)),
        _ => integer(on_integers(it.int(0)?, it.int(1)?)?),
    }
}

fn negated(it: Operands) -> Outcome {
    it.float(0).map_or_else(|_| integer(Int::Small(0).sub(it.int(0)?)?), |x| float(-x))
}

fn absolute(it: Operands) -> Outcome {
    match it.float(0) {
        Ok(x) => float(x.abs()),
        Err(_) if it.int(0)?.is_negative() => negated(it),
        Err(_) => integer(it.int(0)?.clone()),
    }
}

/// `div` rounds down, so `mod` takes the divisor's sign.
fn floored(it: Operands, chosen: fn((Int, Int)) -> Int) -> Outcome {
    let (m, n) = (it.int(0)?, it.int(1)?);
    let Some((quotient, remainder)) = m.div(n).zip(m.rem(n)) else { return Delta::raise("Div", None) };
    let (quotient, remainder) = (quotient?, remainder?);
    if remainder.is_zero() || remainder.is_negative() == n.is_negative() {
        return integer(chosen((quotient, remainder)));
    }
    integer(chosen((quotient.sub(&Int::Small(1))?, remainder.add(n)?)))
}

fn whole(rounded: f64) -> Outcome {
    Int::from_float(rounded)
        .map_or_else(|| Delta::raise(if rounded.is_nan() { "Domain" } else { "Overflow" }, None), integer)
}

fn leading_integer(text: &str) -> Result<Option<Literal>, Halt> {
    let text = text.trim_ascii_start();
    let (sign, rest) =
        text.strip_prefix(['~', '-']).map_or(("", text.strip_prefix('+').unwrap_or(text)), |rest| ("-", rest));
    let digits = &rest[..rest.bytes().take_while(u8::is_ascii_digit).count()];
    (!digits.is_empty()).then(|| Int::parse(&format!("{sign}{digits}")).map(Literal::Int)).transpose()
}

/// As Poly/ML writes it.
fn real_text(number: f64) -> String {
    let sign = if number.is_sign_negative() { "~" } else { "" };
    if !number.is_finite() {
        return if number.is_nan() { "nan".into() } else { format!("{sign}inf") };
    }
    match significant(number, 12) {
        (digits, exponent @ -6..12) => {
            let plain = with_point(&digits, exponent);
            format!("{sign}{plain}{}", if plain.contains('.') { "" } else { ".0" })
        }
        (digits, exponent) => format!("{sign}{}E{}", with_point(&digits, 0), exponent.to_string().replace('-', "~")),
    }
}
