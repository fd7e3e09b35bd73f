//! Why a term has no type. The wording is in [`super::explain`].

use std::rc::Rc;

use super::book::Rule;
use super::context::Context;
use super::ty::{Head, TOP, Ty};
use super::unify::Clash;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::watch::Halt;
use crate::ml::term::{Binary, Constructor, Def, Loc, Pattern, Primitive, Term, Type, Unary};

pub(crate) struct Fault {
    pub(super) place: Place,
    pub(super) problem: Problem,
}

impl Fault {
    /// Whether the check gave up, so that the term may have a type after all.
    pub(crate) fn is_limit(&self) -> bool {
        matches!(self.problem, Problem::TooLarge | Problem::OutOfFuel)
    }

    /// Whether a `rec` type met another type, as it does where a run has erased a `fold`.
    pub(crate) fn is_about_recursive_type(&self) -> bool {
        let Problem::Mismatch(Mismatch { clash: Clash::Unlike(a, b), .. }) = &self.problem else { return false };
        [a, b].iter().any(|ty| matches!(ty.expanded().head(), Head::Rec(_)))
    }
}

pub(super) enum Problem {
    Mismatch(Mismatch),
    Unbound(Name),
    UnknownType(Name),
    /// A type variable stands for a type and for the rest of a row, or for the rests of unlike rows.
    TwoRoles(Name),
    /// What is folded or unfolded has this type, which is no `rec`, or is not known yet.
    NotRecursive(Rule, Ty),
    /// The place uses a name that has no type, because of a fault in this definition.
    Untypable(Rc<Def>, Box<Fault>),
    /// A form that only a run or a view makes.
    NoRule,
    /// `shift` or `reset`.
    Delimited,
    /// A form of a language without types.
    Untyped,
    /// A declaration has this type variable, and no such parameter.
    NoParameter(Name),
    /// In Standard ML, a written variable has turned out to be this type.
    Narrowed(Name, Ty),
    /// In Standard ML, not all the fields of this record type are known.
    Flexible(Ty),
    TooLarge,
    /// The goals that the check was allowed have been used.
    OutOfFuel,
}

/// The place has the type `found`, where a rule needs `wanted`.
pub(super) struct Mismatch {
    pub found: Ty,
    pub wanted: Ty,
    pub demand: Demand,
    pub clash: Clash,
    /// Where the parts that clash were first seen.
    pub origins: Vec<(Span, Ty)>,
}

/// What a rule needs a type for, with the other place that has a say in it.
pub(super) enum Demand {
    Function { argument: Place },
    Argument { function: Place },
    Condition,
    Branch { first: Place },
    Arm { rule: Rule, first: Place },
    Operand(Binary),
    Comparand { operator: Binary, left: Place },
    Assigned { cell: Place },
    Operator(Unary),
    Element { previous: Place },
    Tail { head: Place },
    Matched { rule: Rule, pattern: Place },
    Pattern { first: Place },
    Alternative { first: Place },
    Handler,
    Raised,
    Guard(Rule),
    Loop(Rule),
    Primitive(&'static Primitive),
    Constructed(Constructor),
    Updated,
    Continued { binder: Place },
    Claim,
    Recursion { binder: Place },
    Annotation { written: Place },
    Folded { written: Place },
    Answer,
    Returned { earlier: Place },
    Cell(Loc),
    Preserved,
}

#[derive(Clone)]
pub(super) enum Place {
    Term(Term, Context),
    Pattern(Pattern),
    Type(Type),
}

impl Place {
    pub(super) fn span(&self) -> Span {
        match self {
            Place::Term(term, _) => term.span(),
            Place::Pattern(pattern) => pattern.span(),
            Place::Type(ty) => ty.span(),
        }
    }

    pub(super) fn closed(term: &Term) -> Place {
        Place::Term(term.clone(), Context::empty(TOP))
    }

    pub(super) fn has(self, problem: Problem) -> Stop {
        Stop::Fault(Box::new(Fault { place: self, problem }))
    }
}

/// Why a check did not finish.
pub(crate) enum Stop {
    Fault(Box<Fault>),
    Halt(Halt),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Stop {
        Stop::Halt(halt)
    }
}

impl Stop {
    pub(super) fn moved_to(self, place: Place) -> Stop {
        match self {
            Stop::Fault(fault) => place.has(fault.problem),
            halt => halt,
        }
    }
}
