//! Read-back: what else a function is known as.

use crate::base::watch::Halt;
use crate::ml::term::{Alpha, Kind, Meaning, Scope, Term};

/// How many of the names that match are given.
const MOST_NAMES: usize = 12;

/// The number whose Church numeral a value is, and the defined names that it is α-equal to.
pub(super) fn known_as(value: &Term, scope: &Scope) -> Result<(Option<u64>, Vec<String>), Halt> {
    if !matches!(value.kind(), Kind::Lam(..)) {
        return Ok((None, Vec::new()));
    }
    let number = numeral(value);
    let mut names = Vec::new();
    for def in scope.all().iter().filter(|def| scope.is_current(def) && !def.is_recursive()) {
        let is_the_number = number.is_some_and(|number| *def.name == *number.to_string());
        if !is_the_number && Alpha::unfolding(Meaning::Expression).equal(&def.expression(), value)? {
            names.push(def.name.to_string());
        }
        if names.len() == MOST_NAMES {
            break;
        }
    }
    Ok((number, names))
}

/// `λf x. f (… (f x))`, or `λf. f`, which is 1 up to η.
fn numeral(term: &Term) -> Option<u64> {
    let inner = body(term)?;
    if matches!(inner.kind(), Kind::Var(0)) {
        return Some(1);
    }
    let (mut rest, mut count) = (body(inner)?, 0);
    while let Kind::App(f, argument) = rest.kind()
        && matches!(f.kind(), Kind::Var(1))
    {
        (rest, count) = (argument, count + 1);
    }
    matches!(rest.kind(), Kind::Var(0)).then_some(count)
}

fn body(function: &Term) -> Option<&Term> {
    match function.kind() {
        Kind::Lam(pattern, body) if pattern.as_name().is_some() => Some(body),
        _ => None,
    }
}
