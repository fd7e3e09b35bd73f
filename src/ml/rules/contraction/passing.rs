//! How arguments are passed, which is all that sets the strict strategies apart from the lazy ones.

use super::{Blocked, Reduct};
use crate::ml::term::{Kind, Meaning, Strictness, Term, Unary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passing {
    Value,
    Name,
    Need,
}

impl Passing {
    /// How many children of a form, from the left, are evaluated before its own rule applies.
    #[inline(always)]
    pub(in crate::ml) fn operands(self, form: &Kind) -> usize {
        let (by_value, by_name) = match form {
            Kind::App(..) => (2, 1),
            Kind::Call(parts) => (parts.len(), 1),
            Kind::Let(..) | Kind::Case(..) | Kind::Union(..) | Kind::Data(_, Some(_)) => (1, 0),
            Kind::Cons(..) => (2, 0),
            Kind::Record(_, fields) => (fields.len(), 0),
            Kind::Binary(op, ..) if !op.is_sequential() => (2, 2),
            Kind::For(..) => (2, 2),
            Kind::Prim(primitive, operands) => match (primitive.strictness, operands.len()) {
                (passes @ Strictness::Passes(_), count) => (count, passes.forces(count)),
                (strictness, count) => (strictness.forces(count), strictness.forces(count)),
            },
            Kind::Unary(Unary::Unfold, _) => (0, 0),
            Kind::Binary(..) | Kind::Unary(..) | Kind::If(..) | Kind::Try(..) => (1, 1),
            Kind::Rec(..) | Kind::Fold(..) | Kind::While(..) | Kind::Capture(..) | Kind::When(..) => (0, 0),
            Kind::Lit(_) | Kind::Nil | Kind::Data(_, None) | Kind::Lam(..) | Kind::Continuation(..) => (0, 0),
            Kind::Var(_) | Kind::Free(_) | Kind::Def(_) | Kind::Loc(_) | Kind::Thunk(..) | Kind::Closure(..) => (0, 0),
            Kind::Annot(..) | Kind::Gap(_) | Kind::Marked(..) => (0, 0),
        };
        if self == Passing::Value { by_value } else { by_name }
    }

    #[inline]
    pub(crate) fn meaning(self) -> Meaning {
        if self == Passing::Value { Meaning::Value } else { Meaning::Expression }
    }

    /// The term behind any names. By need, a name for a non-value has a thunk instead, and stays. So
    /// does a recursive function's, until it is [unrolled](Term::unrolled).
    #[inline(always)]
    pub(in crate::ml) fn behind_names(self, mut term: &Term) -> &Term {
        while let Kind::Def(def) = term.kind()
            && (self != Passing::Need || term.is_value())
            && let Some(behind) = def.behind(self.meaning())
        {
            term = behind;
        }
        term
    }

    /// The term behind any names, if its outermost form is known: it is a function, a literal or a constructor.
    #[inline(always)]
    pub(in crate::ml) fn shape(self, term: &Term) -> Option<&Term> {
        Some(self.behind_names(term)).filter(|term| match term.kind() {
            Kind::Def(def) => def.is_recursive_function(),
            form => form.is_canonical(),
        })
    }

    /// The shape of a redex's child at `index`.
    #[inline(always)]
    pub(super) fn operand(self, index: usize, term: &Term) -> Result<&Term, Blocked> {
        self.shape(term).ok_or_else(|| Blocked::needs(index))
    }

    /// What taking a constructor apart gives.
    pub(super) fn part(self, part: &Term) -> Reduct<'static> {
        if self == Passing::Value { Reduct::Value(part.clone()) } else { Reduct::Term(part.clone()) }
    }

    /// The part of a form that [`Blocked::Needs`] points at.
    pub(in crate::ml) fn needed<'a>(self, form: &'a Kind, path: &[usize]) -> Option<&'a Term> {
        let (&outermost, inner) = path.split_last()?;
        inner.iter().rev().try_fold(form.child(outermost)?, |term, &index| self.behind_names(term).kind().child(index))
    }
}
