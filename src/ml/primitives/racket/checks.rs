//! The checks of rackunit and of the teaching languages. One that fails raises, and at the top level
//! of a file that is its verdict.

use super::data::{are_alike, are_equal, identical};
use super::numbers::number;
use super::write::{Manner, text_of};
use super::{Outcome, Procedure, failure, is_false, procedure, value};
use crate::ml::term::{Kind, Literal, Operands, Term};

// Those of rackunit may be given a message last.
pub(super) static PROCEDURES: &[Procedure] = &[
    procedure("check-expect", 2, 2, |it| expect(it, are_equal(it)?)).deep(),
    procedure("check-equal?", 2, 3, |it| expect(it, are_equal(it)?)).deep(),
    procedure("check-eq?", 2, 3, |it| expect(it, identical(it.at(0), it.at(1)))),
    procedure("check-eqv?", 2, 3, |it| expect(it, identical(it.at(0), it.at(1)))),
    procedure("check-within", 3, 4, within).deep(),
    procedure("check-=", 3, 4, within),
    procedure("check-not-equal?", 2, 3, |it| verdict(it, !are_equal(it)?, "any other value")).deep(),
    procedure("check-true", 1, 2, |it| verdict(it, matches!(it.at(0).kind(), Kind::Lit(Literal::Bool(true))), "#t")),
    procedure("check-false", 1, 2, |it| verdict(it, is_false(it.at(0)), "#f")),
    procedure("check-not-false", 1, 2, |it| verdict(it, !is_false(it.at(0)), "a true value")),
];

/// Whether an item that starts with this name is a check.
pub(crate) fn is_check(name: &str) -> bool {
    PROCEDURES.iter().any(|row| row.primitive.name == name)
        || matches!(
            name,
            "check-exn" | "check-not-exn" | "check-pred" | "check-error" | "check-satisfied" | "test-case"
        )
}

fn expect(it: Operands, holds: bool) -> Outcome {
    verdict(it, holds, &if holds { String::new() } else { text_of(it, it.at(1), Manner::Print)? })
}

fn verdict(it: Operands, holds: bool, expected: &str) -> Outcome {
    if holds {
        return value(&Term::unit());
    }
    let actual = text_of(it, it.at(0), Manner::Print)?;
    Err(failure(format!("{}: it gives {actual}, but {expected} is expected", it.primitive.name)))
}

fn within(it: Operands) -> Outcome {
    let tolerance = number(it, 2)?.float();
    let size = |literal: &Literal| match literal {
        Literal::Int(n) => Some(n.to_float()),
        Literal::Float(x) => Some(x.get()),
        _ => None,
    };
    let is_near = |a: &Literal, b: &Literal| size(a).zip(size(b)).map_or(a == b, |(x, y)| (x - y).abs() <= tolerance);
    expect(it, are_alike(it, is_near)?)
}
