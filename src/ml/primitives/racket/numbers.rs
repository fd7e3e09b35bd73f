//! Racket's numbers: exact integers and floats. A result that would be an exact fraction is refused.

use std::cmp::Ordering;

use super::{ANY, Outcome, Procedure, failure, procedure, truth, violation};
use crate::base::int::Int;
use crate::ml::term::{Delta, Fault, Kind, Literal, Operands};
use Number::{Exact, Inexact};

pub(super) static PROCEDURES: &[Procedure] =
    &[
        procedure("+", 0, ANY, |it| folded(it, Some(0), add)).rule("E-Add"),
        procedure("*", 0, ANY, |it| folded(it, Some(1), multiply)).rule("E-Mul"),
        procedure("-", 1, ANY, |it| if it.terms.len() == 1 { negated(it) } else { folded(it, None, subtract) })
            .rule("E-Sub"),
        procedure("/", 1, ANY, |it| folded(it, (it.terms.len() == 1).then_some(1), divide)).rule("E-Div"),
        procedure("add1", 1, 1, |it| give(add(number(it, 0)?, Exact(Int::Small(1)))?)).rule("E-Add"),
        procedure("sub1", 1, 1, |it| give(subtract(number(it, 0)?, Exact(Int::Small(1)))?)).rule("E-Sub"),
        procedure("quotient", 2, 2, |it| divided(it, |quotient, _, _| Ok(quotient))).rule("E-Div"),
        procedure("remainder", 2, 2, |it| divided(it, |_, remainder, _| Ok(remainder))).rule("E-Mod"),
        procedure("modulo", 2, 2, |it| divided(it, modulo)).rule("E-Mod"),
        procedure("=", 1, ANY, |it| ordered(it, Ordering::is_eq)).rule("E-Eq"),
        procedure("<", 1, ANY, |it| ordered(it, Ordering::is_lt)).rule("E-Cmp"),
        procedure("<=", 1, ANY, |it| ordered(it, Ordering::is_le)).rule("E-Cmp"),
        procedure(">", 1, ANY, |it| ordered(it, Ordering::is_gt)).rule("E-Cmp"),
        procedure(">=", 1, ANY, |it| ordered(it, Ordering::is_ge)).rule("E-Cmp"),
        procedure("zero?", 1, 1, |it| truth(number(it, 0)?.float() == 0.0)),
        procedure("positive?", 1, 1, |it| truth(number(it, 0)?.float() > 0.0)),
        procedure("negative?", 1, 1, |it| truth(number(it, 0)?.float() < 0.0)),
        procedure("even?", 1, 1, |it| truth(is_even(&integer(it, 0)?))),
        procedure("odd?", 1, 1, |it| truth(!is_even(&integer(it, 0)?))),
        procedure("number?", 1, 1, |it| truth(found(it, 0).is_some())),
        procedure("real?", 1, 1, |it| truth(found(it, 0).is_some())),
        procedure("integer?", 1, 1, |it| truth(found(it, 0).and_then(|n| n.whole()).is_some())),
        procedure("exact?", 1, 1, |it| truth(matches!(number(it, 0)?, Exact(_)))),
        procedure("inexact?", 1, 1, |it| truth(matches!(number(it, 0)?, Inexact(_)))),
        procedure("max", 1, ANY, |it| folded(it, None, |m, n| Ok(extreme(m, n, Ordering::Greater)))),
        procedure("min", 1, ANY, |it| folded(it, None, |m, n| Ok(extreme(m, n, Ordering::Less)))),
        procedure("abs", 1, 1, |it| {
            if number(it, 0)?.float().is_sign_negative() { negated(it) } else { give(number(it, 0)?) }
        }),
        procedure("floor", 1, 1, |it| rounded(it, f64::floor)),
        procedure("ceiling", 1, 1, |it| rounded(it, f64::ceil)),
        procedure("round", 1, 1, |it| rounded(it, f64::round_ties_even)),
        procedure("truncate", 1, 1, |it| rounded(it, f64::trunc)),
        procedure("exact->inexact", 1, 1, |it| give(Inexact(number(it, 0)?.float()))),
        procedure("inexact->exact", 1, 1, |it| give(Exact(number(it, 0)?.whole().ok_or_else(fraction)?))),
        procedure("expt", 2, 2, |it| give(power(number(it, 0)?, number(it, 1)?)?)),
        procedure("sqrt", 1, 1, square_root),
        procedure("exp", 1, 1, |it| transcendental(it, f64::exp, (0, 1))),
        procedure("log", 1, 1, logarithm),
        procedure("sin", 1, 1, |it| transcendental(it, f64::sin, (0, 0))),
        procedure("cos", 1, 1, |it| transcendental(it, f64::cos, (0, 1))),
        procedure("tan", 1, 1, |it| transcendental(it, f64::tan, (0, 0))),
        procedure("atan", 1, 1, |it| transcendental(it, f64::atan, (0, 0))),
    ];

#[derive(Clone)]
pub(super) enum Number {
    Exact(Int),
    Inexact(f64),
}

impl Number {
    pub(super) fn float(&self) -> f64 {
        match self {
            Exact(n) => n.to_float(),
            Inexact(x) => *x,
        }
    }

    /// As an operand of a float's arithmetic. Racket does not take a vast integer there for infinity.
    fn inexact(&self) -> Result<f64, Fault> {
        match self {
            Exact(_) if self.float().is_infinite() => {
                Err(Fault::Undefined("stepl does not mix floats with an integer that is too large for one".into()))
            }
            _ => Ok(self.float()),
        }
    }

    fn whole(&self) -> Option<Int> {
        match self {
            Exact(n) => Some(n.clone()),
            Inexact(x) => Int::from_float(*x).filter(|_| x.fract() == 0.0),
        }
    }

    fn is_exact_zero(&self) -> bool {
        matches!(self, Exact(n) if n.is_zero())
    }

    fn order(&self, other: &Number) -> Option<Ordering> {
        let size = |number: &Number| match number {
            Exact(n) => n.to_float().clamp(f64::MIN, f64::MAX),
            Inexact(x) => *x,
        };
        match (self.whole(), other.whole()) {
            (Some(m), Some(n)) => Some(m.cmp(&n)),
            _ => size(self).partial_cmp(&size(other)),
        }
    }
}

fn found(it: Operands, index: usize) -> Option<Number> {
    match it.at(index).kind() {
        Kind::Lit(Literal::Int(n)) => Some(Exact(n.clone())),
        Kind::Lit(Literal::Float(x)) => Some(Inexact(x.get())),
        _ => None,
    }
}

pub(super) fn number(it: Operands, index: usize) -> Result<Number, Fault> {
    let is_order = matches!(it.primitive.name, "<" | "<=" | ">" | ">=" | "max" | "min" | "abs");
    found(it, index).ok_or_else(|| violation(it, if is_order { "real?" } else { "number?" }, it.at(index)))
}

fn integer(it: Operands, index: usize) -> Result<Int, Fault> {
    found(it, index).and_then(|n| n.whole()).ok_or_else(|| violation(it, "integer?", it.at(index)))
}

fn give(number: Number) -> Outcome {
    Delta::literal(match number {
        Exact(n) => Literal::Int(n),
        Inexact(x) => Literal::float(x),
    })
}

pub(super) fn fraction() -> Fault {
    Fault::Undefined("the result is an exact fraction, which stepl does not have; use `quotient`, or floats".into())
}

fn complex() -> Fault {
    Fault::Undefined("the result is a complex number, which stepl does not have".into())
}

/// From the left, starting with `start` or else with the first operand.
fn folded(it: Operands, start: Option<i64>, combine: fn(Number, Number) -> Result<Number, Fault>) -> Outcome {
    let mut numbers = (0..it.terms.len()).map(|index| number(it, index));
    let first = start.map(|n| Ok(Exact(Int::Small(n)))).or_else(|| numbers.next());
    give(numbers.try_fold(first.unwrap_or(Ok(Exact(Int::Small(0))))?, |so_far, next| combine(so_far, next?))?)
}

fn add(m: Number, n: Number) -> Result<Number, Fault> {
    Ok(match (&m, &n) {
        (Exact(m), Exact(n)) => Exact(m.add(n)?),
        _ if m.is_exact_zero() => n,
        _ if n.is_exact_zero() => m,
        _ => Inexact(m.inexact()? + n.inexact()?),
    })
}

fn subtract(m: Number, n: Number) -> Result<Number, Fault> {
    Ok(match (&m, &n) {
        (Exact(m), Exact(n)) => Exact(m.sub(n)?),
        _ if m.is_exact_zero() => Inexact(-n.float()),
        _ => Inexact(m.inexact()? - n.inexact()?),
    })
}

fn negated(it: Operands) -> Outcome {
    give(subtract(Exact(Int::Small(0)), number(it, 0)?)?)
}

fn multiply(m: Number, n: Number) -> Result<Number, Fault> {
    Ok(match (&m, &n) {
        (Exact(m), Exact(n)) => Exact(m.mul(n)?),
        _ if m.is_exact_zero() || n.is_exact_zero() => Exact(Int::Small(0)),
        _ => Inexact(m.inexact()? * n.inexact()?),
    })
}

fn divide(m: Number, n: Number) -> Result<Number, Fault> {
    match (&m, &n) {
        _ if n.is_exact_zero() => Err(failure("/: division by zero".into())),
        _ if m.is_exact_zero() => Ok(m),
        (Exact(m), Exact(n)) if m.rem(n) == Some(Ok(Int::Small(0))) => Ok(Exact(m.div(n).ok_or_else(fraction)??)),
        (Exact(_), Exact(_)) => Err(fraction()),
        _ => Ok(Inexact(m.inexact()? / n.inexact()?)),
    }
}

/// `pick` gets the truncated quotient, the remainder and the divisor.
fn divided(it: Operands, pick: fn(Int, Int, &Int) -> Result<Int, Fault>) -> Outcome {
    let (m, n) = (integer(it, 0)?, integer(it, 1)?);
    let by_zero = || failure(format!("{}: division by zero", it.primitive.name));
    let result = pick(m.div(&n).ok_or_else(by_zero)??, m.rem(&n).ok_or_else(by_zero)??, &n)?;
    let is_exact = it.int(0).is_ok() && (it.int(1).is_ok() || m.is_zero());
    give(if is_exact { Exact(result) } else { Inexact(result.to_float()) })
}

/// It takes the sign of the divisor.
fn modulo(_quotient: Int, remainder: Int, divisor: &Int) -> Result<Int, Fault> {
    let is_right = remainder.is_zero() || remainder.is_negative() == divisor.is_negative();
    Ok(if is_right { remainder } else { remainder.add(divisor)? })
}

fn is_even(n: &Int) -> bool {
    n.rem(&Int::Small(2)) == Some(Ok(Int::Small(0)))
}

fn ordered(it: Operands, holds: fn(Ordering) -> bool) -> Outcome {
    let (mut all_hold, mut previous) = (true, number(it, 0)?);
    for index in 1..it.terms.len() {
        let next = number(it, index)?;
        (all_hold, previous) = (all_hold && previous.order(&next).is_some_and(holds), next);
    }
    truth(all_hold)
}

/// It is a float if either is.
fn extreme(m: Number, n: Number, wanted: Ordering) -> Number {
    let chosen = match m.order(&n) {
        Some(order) if order == wanted => &m,
        Some(_) => &n,
        None => &Inexact(f64::NAN),
    };
    if matches!((&m, &n), (Exact(_), Exact(_))) { chosen.clone() } else { Inexact(chosen.float()) }
}

fn rounded(it: Operands, round: fn(f64) -> f64) -> Outcome {
    give(match number(it, 0)? {
        Inexact(x) => Inexact(round(x)),
        exact => exact,
    })
}

fn power(base: Number, exponent: Number) -> Result<Number, Fault> {
    match (&base, &exponent) {
        _ if exponent.is_exact_zero() || matches!(base, Exact(Int::Small(1))) => Ok(Exact(Int::Small(1))),
        (Exact(_), Exact(n)) => {
            let (mut result, mut square, mut left) = (Exact(Int::Small(1)), base.clone(), n.clone());
            while !left.is_zero() {
                result = if is_even(&left) { result } else { multiply(result, square.clone())? };
                left = left.div(&Int::Small(2)).ok_or_else(fraction)??;
                square = if left.is_zero() { square } else { multiply(square.clone(), square)? };
            }
            if n.is_negative() { divide(Exact(Int::Small(1)), result) } else { Ok(result) }
        }
        _ if base.is_exact_zero() && exponent.float() > 0.0 => Ok(base),
        _ if base.is_exact_zero() && exponent.float() < 0.0 => Err(failure("expt: division by zero".into())),
        _ if base.float() < 0.0 && exponent.whole().is_none() => Err(complex()),
        _ => Ok(Inexact(base.inexact()?.powf(exponent.inexact()?))),
    }
}

fn square_root(it: Operands) -> Outcome {
    let number = number(it, 0)?;
    match &number {
        _ if number.float() < 0.0 => Err(complex()),
        Exact(n) if let Some(root) = n.exact_root() => give(Exact(root)),
        _ => give(Inexact(number.inexact()?.sqrt())),
    }
}

fn logarithm(it: Operands) -> Outcome {
    match number(it, 0)? {
        zero if zero.is_exact_zero() => Err(failure("log: division by zero".into())),
        negative if negative.float() < 0.0 => Err(complex()),
        _ => transcendental(it, f64::ln, (1, 0)),
    }
}

/// A float, but at the one exact argument whose result is exact.
fn transcendental(it: Operands, function: fn(f64) -> f64, (argument, result): (i64, i64)) -> Outcome {
    match number(it, 0)? {
        Exact(Int::Small(n)) if n == argument => give(Exact(Int::Small(result))),
        other => give(Inexact(function(other.inexact()?))),
    }
}
