//! What each node knows about the whole term below it, worked out once from its children.

use std::cell::Cell;

use super::{Binary, Def, Gap, Kind, Term, Unary};
use crate::base::deep::grow;

/// Things that a term may contain, as bits.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Has(u16);

impl Has {
    pub(crate) const NOTHING: Has = Has(0);
    pub(crate) const FREE: Has = Has(1);
    pub(crate) const NAME: Has = Has(1 << 1);
    pub(crate) const ANNOTATION: Has = Has(1 << 2);
    pub(crate) const LOCATION: Has = Has(1 << 3);
    pub(crate) const THUNK: Has = Has(1 << 4);
    pub(crate) const CLOSURE: Has = Has(1 << 5);
    pub(crate) const GAP: Has = Has(1 << 6);
    /// `ref`, `!` or `:=`, also through names.
    pub(crate) const STORE_ACCESS: Has = Has(1 << 7);
    /// `return`, `raise` or `try`, also through names.
    pub(crate) const CONTROL: Has = Has(1 << 8);
    /// A primitive that prints, also through names.
    pub(crate) const OUTPUT: Has = Has(1 << 9);
    /// `letcc`, `callcc`, `shift`, `reset` or a continuation, also through names.
    pub(crate) const CONTINUATION: Has = Has(1 << 10);
    pub(crate) const EFFECT: Has = Has(Has::STORE_ACCESS.0 | Has::CONTROL.0 | Has::OUTPUT.0 | Has::CONTINUATION.0);
}

impl std::ops::BitOr for Has {
    type Output = Has;

    fn bitor(self, other: Has) -> Has {
        Has(self.0 | other.0)
    }
}

impl std::ops::BitAnd for Has {
    type Output = Has;

    fn bitand(self, other: Has) -> Has {
        Has(self.0 & other.0)
    }
}

// A constructor has each of these five only if all its parts do.
/// An eager value, a thunk, a name or a free variable.
const COPYABLE: u16 = 1 << 11;
/// An eager value, whatever its names stand for.
const VALUE: u16 = 1 << 12;
/// An eager value, given what its names have been found to stand for.
const STRICT_VALUE: u16 = 1 << 13;
/// An eager value if its names stand for values.
const MAYBE_VALUE: u16 = 1 << 14;
/// Known to hold no redex.
const NORMAL: u16 = 1 << 15;
const ANY_VALUE: u16 = VALUE | STRICT_VALUE | MAYBE_VALUE;
const OF_ALL_PARTS: u16 = COPYABLE | ANY_VALUE | NORMAL;

pub(super) struct Facts {
    reach: u32,
    size: u16,
    bits: Cell<u16>,
}

impl Facts {
    #[inline(always)]
    pub(super) fn of(kind: &Kind) -> Facts {
        let (mut reach, mut size, mut any, mut all) = (0, 1u16, 0, !0);
        kind.each_child(|child, bound| {
            let facts = &child.0.facts;
            reach = facts.reach.saturating_sub(bound).max(reach);
            size = size.saturating_add(facts.size);
            (any, all) = (any | facts.bits.get(), all & facts.bits.get());
        });
        // The bits that the node has if all its children do, and those that it has anyway.
        let (inherited, own) = match kind {
            Kind::Lit(_) | Kind::Nil | Kind::Gap(Gap::Elided) | Kind::Marked(..) => (OF_ALL_PARTS, 0),
            Kind::Record(..) | Kind::Union(..) | Kind::Cons(..) | Kind::Data(..) => (OF_ALL_PARTS, 0),
            Kind::Var(index) => {
                reach = index + 1;
                (NORMAL, 0)
            }
            Kind::Free(_) => (COPYABLE | NORMAL, Has::FREE.0),
            Kind::Def(def) => (known_of(def) | COPYABLE | MAYBE_VALUE, Has::NAME.0 | def.effects().0),
            Kind::Lam(..) => (NORMAL, COPYABLE | ANY_VALUE),
            Kind::App(f, _) if matches!(f.kind(), Kind::Var(_) | Kind::Free(_) | Kind::App(..)) => (NORMAL, 0),
            Kind::Binary(Binary::Assign, ..) | Kind::Unary(Unary::Ref | Unary::Deref, _) => (0, Has::STORE_ACCESS.0),
            Kind::Unary(Unary::Return | Unary::Raise, _) | Kind::Try(..) => (0, Has::CONTROL.0),
            Kind::Unary(Unary::Reset | Unary::Callcc, _) | Kind::Capture(..) => (0, Has::CONTINUATION.0),
            Kind::Prim(primitive, _) => (0, primitive.effects.0),
            Kind::App(..) | Kind::Call(_) | Kind::Rec(..) | Kind::Let(..) | Kind::If(..) | Kind::Case(..) => (0, 0),
            Kind::Binary(..) | Kind::Unary(..) | Kind::When(..) | Kind::While(..) | Kind::For(..) => (0, 0),
            Kind::Fold(..) | Kind::Gap(_) => (0, 0),
            Kind::Annot(..) => (0, Has::ANNOTATION.0),
            Kind::Loc(_) => (OF_ALL_PARTS, Has::LOCATION.0),
            Kind::Thunk(..) => (COPYABLE, Has::THUNK.0),
            Kind::Closure(..) => (if kind.is_canonical() { ANY_VALUE } else { 0 }, Has::CLOSURE.0),
            Kind::Continuation(..) => {
                // Its hole is its own.
                any &= !Has::GAP.0;
                (0, OF_ALL_PARTS | Has::CONTINUATION.0)
            }
        };
        let gap = if matches!(kind, Kind::Gap(_)) { Has::GAP.0 } else { 0 };
        Facts { reach, size, bits: Cell::new(any & !OF_ALL_PARTS | all & inherited | own | gap) }
    }

    #[inline]
    pub(super) fn size(&self) -> usize {
        self.size.into()
    }
}

/// What is sure of a name, from its expression.
fn known_of(def: &Def) -> u16 {
    match def.expression.get() {
        _ if def.is_recursive_function() => OF_ALL_PARTS,
        Some(expression) if expression.is_value() => expression.0.facts.bits.get() & NORMAL | VALUE | STRICT_VALUE,
        Some(expression) => expression.0.facts.bits.get() & NORMAL,
        None => 0,
    }
}

impl Term {
    /// The size that stands for "at least this large".
    pub(crate) const HUGE: usize = u16::MAX as usize;

    /// A term that the caller knows to hold no redex.
    pub(crate) fn normal(kind: Kind) -> Term {
        let term = Term::new(kind);
        term.0.facts.bits.set(term.0.facts.bits.get() | NORMAL);
        term
    }

    /// The count of nodes, up to [`Term::HUGE`].
    #[inline]
    pub(crate) fn size(&self) -> usize {
        self.0.facts.size()
    }

    /// How many enclosing binders the term needs: 0 if it is closed.
    #[inline]
    pub(crate) fn reach(&self) -> u32 {
        self.0.facts.reach
    }

    #[inline]
    pub(crate) fn has(&self, any_of: Has) -> bool {
        self.bit(any_of.0)
    }

    pub(crate) fn effects(&self) -> Has {
        Has(self.0.facts.bits.get() & Has::EFFECT.0)
    }

    /// Whether it is an eager value as written, and so a value under every strategy.
    #[inline]
    pub(crate) fn is_value(&self) -> bool {
        self.bit(VALUE)
    }

    /// Whether it is an eager value once names stand for their values.
    #[inline]
    pub(crate) fn is_strict_value(&self) -> bool {
        self.bit(STRICT_VALUE) || (self.bit(MAYBE_VALUE) && self.names_stand_for_values())
    }

    /// Whether call by need can copy it without copying work.
    #[inline]
    pub(crate) fn is_copyable(&self) -> bool {
        self.bit(COPYABLE)
    }

    /// If true, the term is a normal form. It may also be one if false.
    #[inline]
    pub(crate) fn is_known_normal(&self) -> bool {
        self.bit(NORMAL)
    }

    #[inline]
    fn bit(&self, mask: u16) -> bool {
        self.0.facts.bits.get() & mask != 0
    }

    #[cold]
    fn names_stand_for_values(&self) -> bool {
        let bits = &self.0.facts.bits;
        let is_value = match self.kind() {
            Kind::Def(def) if !def.has_value() => return false,
            kind => grow(|| kind.children().all(Term::is_strict_value)),
        };
        bits.set(if is_value { bits.get() | STRICT_VALUE } else { bits.get() & !MAYBE_VALUE });
        is_value
    }
}
