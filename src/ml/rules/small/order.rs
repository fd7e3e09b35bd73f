//! The small-step strategies, each of which is a choice of where the next redex may be.

use crate::ml::rules::Passing;
use crate::ml::term::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Eager,
    Lazy,
    Need,
    /// Leftmost-outermost: as `Lazy` while that can step, then inside each child in turn.
    Normal,
    /// Leftmost-innermost: inside each child, then the term itself.
    Applicative,
    /// As `Lazy`, and under λ.
    Head,
}

impl Order {
    #[inline]
    pub(crate) fn passing(self) -> Passing {
        match self {
            Order::Eager => Passing::Value,
            Order::Need => Passing::Need,
            Order::Lazy | Order::Normal | Order::Applicative | Order::Head => Passing::Name,
        }
    }

    /// Whether it reduces under binders.
    #[inline]
    pub(super) fn normalises(self) -> bool {
        matches!(self, Order::Normal | Order::Applicative | Order::Head)
    }

    pub(super) fn has_continuations(self) -> bool {
        matches!(self, Order::Eager | Order::Lazy)
    }

    /// Whether a normalising order goes into the children of a form that is no redex.
    pub(super) fn enters(self, form: &Kind) -> bool {
        self != Order::Head || form.is_function()
    }

    /// Whether a value may have parts that are not evaluated, and are worth evaluating to print.
    pub(super) fn leaves_parts(self) -> bool {
        matches!(self, Order::Lazy | Order::Need)
    }
}
