//! What each node knows about the whole term below it, worked out once from its children.

use std::cell::Cell;

use super::{Binary, Gap, Kind, Term, Unary};
use crate::base::deep::grow;

/// Things that a term may contain, as bits.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Has(u16);

impl Has {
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
    pub(crate) const EFFECT: Has = Has(Has::STORE_ACCESS.0 | Has::CONTROL.0);
}

impl std::ops::BitOr for Has {
    type Output = Has;

    fn bitor(self, other: Has) -> Has {
        Has(self.0 | other.0)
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
const INERT: u16 = 1 << 15;
const ANY_VALUE: u16 = VALUE | STRICT_VALUE | MAYBE_VALUE;
const OF_ALL_PARTS: u16 = COPYABLE | ANY_VALUE | INERT;

pub(super) struct Facts {
    reach: u32,
    size: u16,
    bits: Cell<u16>,
}

/// Facts in the making, as children are added.
struct Sum {
    reach: u32,
    size: u16,
    any: u16,
    all: u16,
}

impl Sum {
    #[inline(always)]
    fn add(mut self, child: &Term, bound: u32) -> Sum {
        let facts = &child.0.facts;
        self.reach = self.reach.max(facts.reach.saturating_sub(bound));
        self.size = self.size.saturating_add(facts.size);
        self.any |= facts.bits.get();
        self.all &= facts.bits.get();
        self
    }

    /// `inherited` are the bits that the node has if all its children do; it has `own` anyway.
    #[inline(always)]
    fn finish(self, inherited: u16, own: u16) -> Facts {
        Facts {
            reach: self.reach,
            size: self.size,
            bits: Cell::new(self.any & !OF_ALL_PARTS | self.all & inherited | own),
        }
    }
}

impl Facts {
    #[inline(always)]
    pub(super) fn of(kind: &Kind) -> Facts {
        let sum = Sum { reach: 0, size: 1, any: 0, all: !0 };
        match kind {
            Kind::Int(_) | Kind::Bool(_) | Kind::Nil => sum.finish(OF_ALL_PARTS, 0),
            Kind::Var(index) => Sum { reach: index + 1, ..sum }.finish(INERT, 0),
            Kind::Free(_) => sum.finish(COPYABLE | INERT, Has::FREE.0),
            Kind::Def(def) => {
                let known = def.expression_if_set().filter(|_| !def.is_recursive_function());
                let bits = known.map_or(OF_ALL_PARTS, |expr| expr.0.facts.bits.get() & (VALUE | INERT));
                let strict = if bits & VALUE != 0 { STRICT_VALUE } else { 0 };
                let sure = if known.is_some() || def.is_recursive_function() { bits | strict } else { 0 };
                sum.finish(sure | COPYABLE | MAYBE_VALUE, Has::NAME.0 | def.effects().0)
            }
            Kind::Lam(p, a) => sum.add(a, p.binds()).finish(INERT, COPYABLE | ANY_VALUE),
            Kind::Rec(p, a) => sum.add(a, p.binds()).finish(0, 0),
            Kind::App(a, b) => {
                let neutral = matches!(a.kind(), Kind::Var(_) | Kind::Free(_) | Kind::App(..));
                sum.add(a, 0).add(b, 0).finish(if neutral { INERT } else { 0 }, 0)
            }
            Kind::Let(p, a, b) => sum.add(a, 0).add(b, p.binds()).finish(0, 0),
            Kind::If(a, b, c) => sum.add(a, 0).add(b, 0).add(c, 0).finish(0, 0),
            Kind::Binary(Binary::Assign, a, b) => sum.add(a, 0).add(b, 0).finish(0, Has::STORE_ACCESS.0),
            Kind::Binary(_, a, b) => sum.add(a, 0).add(b, 0).finish(0, 0),
            Kind::Unary(Unary::Ref | Unary::Deref, a) => sum.add(a, 0).finish(0, Has::STORE_ACCESS.0),
            Kind::Unary(Unary::Return | Unary::Raise, a) => sum.add(a, 0).finish(0, Has::CONTROL.0),
            Kind::Unary(_, a) | Kind::Fold(a, _) => sum.add(a, 0).finish(0, 0),
            Kind::Record(_, fields) => fields.iter().fold(sum, |sum, a| sum.add(a, 0)).finish(OF_ALL_PARTS, 0),
            Kind::Union(_, a) | Kind::Marked(_, a) => sum.add(a, 0).finish(OF_ALL_PARTS, 0),
            Kind::Cons(a, b) => sum.add(a, 0).add(b, 0).finish(OF_ALL_PARTS, 0),
            Kind::Case(a, arms) | Kind::Try(a, arms) => {
                let own = if matches!(kind, Kind::Try(..)) { Has::CONTROL.0 } else { 0 };
                arms.iter().fold(sum.add(a, 0), |sum, arm| sum.add(&arm.body, arm.pattern.binds())).finish(0, own)
            }
            Kind::Annot(a, _) => sum.add(a, 0).finish(0, Has::ANNOTATION.0),
            Kind::Loc(_) => sum.finish(OF_ALL_PARTS, Has::LOCATION.0),
            Kind::Thunk(..) => sum.finish(COPYABLE, Has::THUNK.0),
            Kind::Closure(..) => sum.finish(if kind.is_canonical() { ANY_VALUE } else { 0 }, Has::CLOSURE.0),
            Kind::Gap(gap) => sum.finish(if *gap == Gap::Elided { OF_ALL_PARTS } else { 0 }, Has::GAP.0),
        }
    }

    #[inline]
    pub(super) fn size(&self) -> usize {
        self.size.into()
    }
}

impl Term {
    /// The size that stands for "at least this large".
    pub(crate) const HUGE: usize = u16::MAX as usize;

    /// A term that the caller knows to hold no redex.
    pub(crate) fn normal(kind: Kind) -> Term {
        let term = Term::new(kind);
        term.0.facts.bits.set(term.0.facts.bits.get() | INERT);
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
    pub(crate) fn is_inert(&self) -> bool {
        self.bit(INERT)
    }

    #[inline]
    fn bit(&self, mask: u16) -> bool {
        self.0.facts.bits.get() & mask != 0
    }

    #[cold]
    fn names_stand_for_values(&self) -> bool {
        let bits = &self.0.facts.bits;
        let is_value = match self.kind() {
            Kind::Def(def) if def.value().is_none() => return false,
            kind => grow(|| kind.children().all(Term::is_strict_value)),
        };
        bits.set(if is_value { bits.get() | STRICT_VALUE } else { bits.get() & !MAYBE_VALUE });
        is_value
    }
}
