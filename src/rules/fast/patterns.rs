//! Builds and tests terms by compiled patterns, whose places are in some registers.

use std::borrow::Cow;

use super::code::{Build, Check, Test};
use crate::base::watch::Halt;
use crate::rules::solve::Store;
use crate::rules::term::{Con, Parts, Signature, Term};

#[inline(always)]
pub(super) fn build(signature: &Signature, pattern: &Build, registers: &[Term]) -> Term {
    match pattern {
        Build::Copy(place) => place.term(registers).clone(),
        Build::Constant(term) => term.clone(),
        Build::Node(con, parts) => build_node(signature, *con, parts, registers),
    }
}

fn build_node(signature: &Signature, con: Con, patterns: &[Build], registers: &[Term]) -> Term {
    signature.make(con, build_all(signature, patterns, registers))
}

#[inline(always)]
pub(super) fn build_all(signature: &Signature, patterns: &[Build], registers: &[Term]) -> Parts {
    let mut parts = Parts::new();
    for pattern in patterns {
        parts.push(build(signature, pattern, registers));
    }
    parts
}

#[inline(always)]
pub(super) fn operand<'t>(signature: &Signature, pattern: &'t Build, registers: &'t [Term]) -> Cow<'t, Term> {
    match pattern {
        Build::Copy(place) => Cow::Borrowed(place.term(registers)),
        Build::Constant(term) => Cow::Borrowed(term),
        Build::Node(con, parts) => Cow::Owned(build_node(signature, *con, parts, registers)),
    }
}

#[inline(always)]
pub(super) fn pass(tests: &[Test], registers: &[Term], store: &mut Store) -> Result<bool, Halt> {
    for Test { place, check } in tests {
        let term = place.term(registers);
        let holds = match check {
            Check::Head(con) => term.head() == Some(*con),
            Check::Within(class) => store.signature.belongs(term, *class) == Some(true),
            Check::Same(other) => same(store, other.term(registers), term)?,
            Check::Constant(constant) => same(store, constant, term)?,
        };
        if !holds {
            return Ok(false);
        }
    }
    Ok(true)
}

#[inline(always)]
pub(super) fn same(store: &mut Store, one: &Term, other: &Term) -> Result<bool, Halt> {
    Ok(one.is(other) || (matches!(one, Term::Node(_)) && store.equal(one, other)? == Some(true)))
}
