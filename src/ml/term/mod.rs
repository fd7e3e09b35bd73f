//! The core language: shared, immutable, nameless terms.
//!
//! A bound variable is a de Bruijn index; its binder keeps the written name as a hint for printing.
//! Each node caches a few [`facts`] about itself, so that a step costs only the paths to the
//! variable that it substitutes.

mod alpha;
#[cfg(test)]
pub(crate) mod arbitrary;
mod children;
mod data;
mod declared;
mod definition;
mod facts;
mod kind;
mod knots;
mod literal;
mod pattern;
mod primitive;
mod printed;
mod scope;
mod store;
mod subst;
mod traverse;
mod types;

use std::mem::ManuallyDrop;
use std::rc::Rc;

pub(crate) use alpha::Alpha;
pub(crate) use data::{Constructor, Datatype, Declaration, Sort, TypeName, Variant};
pub(crate) use declared::{Associates, Declared};
pub(crate) use definition::{Def, Definition, Loans, Meaning};
pub(crate) use facts::Has;
pub(crate) use kind::{Arm, Arms, Binary, Binding, Control, Direction, Env, Gap, Kind, Unary};
pub(crate) use knots::Sweeper;
pub(crate) use literal::{Literal, Text};
pub(crate) use pattern::{Pattern, PatternKind};
pub(crate) use primitive::{Delta, Fault, Operands, Primitive, Strictness};
pub(crate) use printed::Printed;
pub(crate) use scope::Scope;
pub(crate) use store::{Loc, Store};
pub(crate) use traverse::Walk;
pub(crate) use types::{Row, Type, TypeKind};

use crate::base::deep::{deeper, dispose};
use crate::base::int::Int;
use crate::base::name::Labels;
use crate::base::source::Span;
use crate::base::watch::Halt;
use facts::Facts;

#[derive(Clone)]
pub(crate) struct Term(Rc<Node>);

struct Node {
    kind: Kind,
    facts: Facts,
    span: Span,
}

/// A term of fewer nodes is too shallow to endanger the stack.
const SHALLOW: usize = 32;

const COMMON_NUMBERS: i64 = 256;

// Most of what a run computes is one of these, so each is made only once.
thread_local! {
    static NUMBERS: [Term; COMMON_NUMBERS as usize] = std::array::from_fn(|n| Term::literal(Literal::Int(Int::Small(n as i64))));
    static TRUTHS: [Term; 2] = [false, true].map(|truth| Term::literal(Literal::Bool(truth)));
}

impl Term {
    #[inline]
    pub(crate) fn new(kind: Kind) -> Term {
        Term::at(kind, Span::default())
    }

    #[inline(never)]
    pub(crate) fn at(kind: Kind, span: Span) -> Term {
        Term::at_inline(kind, span)
    }

    /// For the hot paths, where the form is known and so its facts take no dispatch.
    #[inline(always)]
    fn at_inline(kind: Kind, span: Span) -> Term {
        Term(Rc::new(Node { facts: Facts::of(&kind), kind, span }))
    }

    #[inline]
    pub(crate) fn int(number: Int) -> Term {
        match number {
            Int::Small(small @ 0..COMMON_NUMBERS) => NUMBERS.with(|numbers| numbers[small as usize].clone()),
            _ => Term::at_inline(Kind::Lit(Literal::Int(number)), Span::default()),
        }
    }

    #[inline]
    pub(crate) fn bool(truth: bool) -> Term {
        TRUTHS.with(|truths| truths[usize::from(truth)].clone())
    }

    pub(crate) fn literal(literal: Literal) -> Term {
        Term::new(Kind::Lit(literal))
    }

    /// `e₁ :: … :: eₙ :: end`.
    pub(crate) fn conses(heads: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>, end: Term) -> Term {
        heads.into_iter().rfold(end, |tail, head| Term::new(Kind::Cons(head, tail)))
    }

    pub(crate) fn list(elements: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
        Term::conses(elements, Term::new(Kind::Nil))
    }

    /// Something left out, `…`.
    pub(crate) fn elided() -> Term {
        Term::new(Kind::Gap(Gap::Elided))
    }

    pub(crate) fn unit() -> Term {
        Term::tuple(Vec::new())
    }

    pub(crate) fn tuple(fields: Vec<Term>) -> Term {
        Term::new(Kind::Record(Labels::tuple(fields.len()), fields.into()))
    }

    #[inline]
    pub(crate) fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// Where the term was written, if it was.
    pub(crate) fn span(&self) -> Span {
        self.0.span
    }

    /// Takes the term apart, without copying if nothing else holds it.
    #[inline(always)]
    pub(crate) fn into_kind(self) -> Kind {
        match Rc::try_unwrap(self.0) {
            // The rest of a node owns nothing.
            Ok(node) => std::mem::replace(&mut ManuallyDrop::new(node).kind, Kind::Nil),
            Err(shared) => shared.kind.clone(),
        }
    }

    /// Equal for two terms only if they are one term in memory.
    pub(crate) fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    pub(crate) fn is_shared(&self) -> bool {
        self.holders() > 1
    }

    fn holders(&self) -> usize {
        Rc::strong_count(&self.0)
    }

    /// Runs a recursive call on this term's children, guarded if the term may be deep.
    #[inline(always)]
    fn descend<T>(&self, level: impl FnOnce() -> Result<T, Halt>) -> Result<T, Halt> {
        #[inline(never)]
        fn guarded<T>(level: impl FnOnce() -> Result<T, Halt>) -> Result<T, Halt> {
            deeper(level)
        }
        if self.size() < SHALLOW { level() } else { guarded(level) }
    }
}

impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        if self.facts.size() >= SHALLOW || matches!(self.kind, Kind::Def(_) | Kind::Closure(..)) {
            dispose(std::mem::replace(&mut self.kind, Kind::Nil));
        }
    }
}
