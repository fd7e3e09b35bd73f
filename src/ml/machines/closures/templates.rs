//! Code that cannot be borrowed from the program: the terms that rules make up, and recursive functions.

use crate::base::name::Name;
use crate::ml::term::{Binary, Kind, Loans, Term, Unary};

pub(super) struct Templates {
    /// `x = y`, and `x && y` to join such comparisons.
    pub equal: (Term, Term),
    /// `x <> y` and `x || y`.
    pub unequal: (Term, Term),
    /// `raise x`.
    pub raising: Term,
    /// `return x`.
    pub returning: Term,
    /// The names of the thunks for a constructor's parts.
    pub head: Name,
    pub tail: Name,
    pub part: Name,
    /// The recursive functions that the run has come to.
    pub functions: Loans,
}

impl Templates {
    pub(super) fn new() -> Templates {
        let var = |index| Term::new(Kind::Var(index));
        let binary = |op| Term::new(Kind::Binary(op, var(1), var(0)));
        Templates {
            equal: (binary(Binary::Eq), binary(Binary::And)),
            unequal: (binary(Binary::Ne), binary(Binary::Or)),
            raising: Term::new(Kind::Unary(Unary::Raise, var(0))),
            returning: Term::new(Kind::Unary(Unary::Return, var(0))),
            head: Name::new("h"),
            tail: Name::new("t"),
            part: Name::new("p"),
            functions: Loans::default(),
        }
    }
}
