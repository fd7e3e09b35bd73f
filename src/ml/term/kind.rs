//! The forms that a term can take, and their children.

use std::rc::Rc;

use super::{Def, Loc, Pattern, Term, Type};
use crate::base::int::Int;
use crate::base::list::List;
use crate::base::name::{Labels, Name};
use crate::doc::Mark;

#[derive(Clone)]
pub(crate) enum Kind {
    Int(Int),
    Bool(bool),
    Nil,
    /// Counts outwards from 0; a pattern binds its last variable innermost.
    Var(u32),
    Free(Name),
    Def(Rc<Def>),
    Lam(Pattern, Term),
    /// The pattern is a name, with or without a type.
    Rec(Pattern, Term),
    App(Term, Term),
    Let(Pattern, Term, Term),
    If(Term, Term, Term),
    Binary(Binary, Term, Term),
    Unary(Unary, Term),
    Record(Labels, Box<[Term]>),
    Union(Name, Term),
    Cons(Term, Term),
    Case(Term, Arms),
    Try(Term, Arms),
    Fold(Term, Type),
    /// Erased before a run.
    Annot(Term, Type),

    // Forms that only a run makes.
    Loc(Loc),
    /// A cell of the call-by-need heap, and the variable that it was made for.
    Thunk(Loc, Name),
    /// A term with the values of its variables. It has no children: it is closed.
    Closure(Term, Env),

    // Forms that only a view makes.
    Gap(Gap),
    Marked(Mark, Term),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Lt,
    Le,
    Gt,
    Ge,
    Eq,
    Ne,
    And,
    Or,
    Assign,
    Seq,
}

impl Binary {
    pub(crate) fn sign(self) -> &'static str {
        match self {
            Binary::Add => "+",
            Binary::Sub => "-",
            Binary::Mul => "*",
            Binary::Div => "/",
            Binary::Mod => "mod",
            Binary::Lt => "<",
            Binary::Le => "<=",
            Binary::Gt => ">",
            Binary::Ge => ">=",
            Binary::Eq => "=",
            Binary::Ne => "<>",
            Binary::And => "&&",
            Binary::Or => "||",
            Binary::Assign => ":=",
            Binary::Seq => ";",
        }
    }

    /// Whether the operator acts on its left operand alone, and then goes on with its right.
    pub(crate) fn is_sequential(self) -> bool {
        matches!(self, Binary::And | Binary::Or | Binary::Seq)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Project(Name),
    Test(Name),
    Extract(Name),
    Unfold,
    Ref,
    Deref,
    Return,
    Raise,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    /// The hole of a context, `□`.
    Hole,
    /// The hole of a frame, `–`.
    Dash,
    /// Something left out, `…`.
    Elided,
}

#[derive(Clone)]
pub(crate) struct Arm {
    pub pattern: Pattern,
    pub body: Term,
}

pub(crate) type Arms = Rc<[Arm]>;

#[derive(Clone)]
pub(crate) struct Binding {
    pub name: Name,
    pub value: Term,
}

pub(crate) type Env = List<Binding>;

/// The patterns of the forms without children.
macro_rules! leaf {
    () => {
        Kind::Int(_)
            | Kind::Bool(_)
            | Kind::Nil
            | Kind::Var(_)
            | Kind::Free(_)
            | Kind::Def(_)
            | Kind::Loc(_)
            | Kind::Thunk(..)
            | Kind::Closure(..)
            | Kind::Gap(_)
    };
}

/// The child at an index, for a shared or a mutable borrow.
macro_rules! child {
    ($kind:expr, $index:expr, $get:ident, $arms:ident => $arm_body:expr) => {
        match $kind {
            leaf!() => None,
            Kind::Lam(_, a)
            | Kind::Rec(_, a)
            | Kind::Unary(_, a)
            | Kind::Union(_, a)
            | Kind::Fold(a, _)
            | Kind::Annot(a, _)
            | Kind::Marked(_, a) => ($index == 0).then_some(a),
            Kind::App(a, b) | Kind::Let(_, a, b) | Kind::Binary(_, a, b) | Kind::Cons(a, b) => match $index {
                0 => Some(a),
                1 => Some(b),
                _ => None,
            },
            Kind::If(a, b, c) => [a, b, c].into_iter().nth($index),
            Kind::Record(_, fields) => fields.$get($index),
            Kind::Case(a, $arms) | Kind::Try(a, $arms) => match $index {
                0 => Some(a),
                _ => $arm_body,
            },
        }
    };
}

impl Kind {
    /// Children are numbered from 0, left to right.
    #[inline(always)]
    pub(crate) fn child(&self, index: usize) -> Option<&Term> {
        child!(self, index, get, arms => arms.get(index - 1).map(|arm| &arm.body))
    }

    #[inline(always)]
    pub(crate) fn child_mut(&mut self, index: usize) -> Option<&mut Term> {
        child!(self, index, get_mut, arms => Rc::make_mut(arms).get_mut(index - 1).map(|arm| &mut arm.body))
    }

    /// Replaces the child at `index`, if there is one.
    #[inline(always)]
    pub(crate) fn set_child(&mut self, index: usize, child: Term) {
        if let Some(place) = self.child_mut(index) {
            *place = child;
        }
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = &Term> {
        (0..).map_while(|index| self.child(index))
    }

    /// The pattern whose variables are in scope in a child.
    #[inline]
    pub(crate) fn binder(&self, index: usize) -> Option<&Pattern> {
        match (self, index) {
            (Kind::Lam(pattern, _) | Kind::Rec(pattern, _), 0) | (Kind::Let(pattern, ..), 1) => Some(pattern),
            (Kind::Case(_, arms) | Kind::Try(_, arms), 1..) => arms.get(index - 1).map(|arm| &arm.pattern),
            _ => None,
        }
    }

    /// The same form with each child replaced; `f` also gets the count of variables bound around it.
    #[inline(always)]
    pub(crate) fn map<E>(&self, mut f: impl FnMut(&Term, u32) -> Result<Term, E>) -> Result<Kind, E> {
        Ok(match self {
            leaf!() => self.clone(),
            Kind::Lam(p, a) => Kind::Lam(p.clone(), f(a, p.binds())?),
            Kind::Rec(p, a) => Kind::Rec(p.clone(), f(a, p.binds())?),
            Kind::App(a, b) => Kind::App(f(a, 0)?, f(b, 0)?),
            Kind::Let(p, a, b) => Kind::Let(p.clone(), f(a, 0)?, f(b, p.binds())?),
            Kind::If(a, b, c) => Kind::If(f(a, 0)?, f(b, 0)?, f(c, 0)?),
            Kind::Binary(op, a, b) => Kind::Binary(*op, f(a, 0)?, f(b, 0)?),
            Kind::Unary(op, a) => Kind::Unary(op.clone(), f(a, 0)?),
            Kind::Record(labels, fields) => {
                Kind::Record(labels.clone(), fields.iter().map(|a| f(a, 0)).collect::<Result<_, E>>()?)
            }
            Kind::Union(tag, a) => Kind::Union(tag.clone(), f(a, 0)?),
            Kind::Cons(a, b) => Kind::Cons(f(a, 0)?, f(b, 0)?),
            Kind::Case(a, arms) => Kind::Case(f(a, 0)?, map_arms(arms, f)?),
            Kind::Try(a, arms) => Kind::Try(f(a, 0)?, map_arms(arms, f)?),
            Kind::Fold(a, ty) => Kind::Fold(f(a, 0)?, ty.clone()),
            Kind::Annot(a, ty) => Kind::Annot(f(a, 0)?, ty.clone()),
            Kind::Marked(mark, a) => Kind::Marked(*mark, f(a, 0)?),
        })
    }

    /// A record, a union or a `::`.
    #[inline]
    pub(crate) fn is_constructor(&self) -> bool {
        matches!(self, Kind::Record(..) | Kind::Union(..) | Kind::Cons(..))
    }

    /// Whether this is a value whatever its parts are, as values are under a lazy strategy.
    #[inline]
    pub(crate) fn is_canonical(&self) -> bool {
        match self {
            Kind::Int(_) | Kind::Bool(_) | Kind::Nil | Kind::Loc(_) | Kind::Lam(..) => true,
            Kind::Closure(code, _) => matches!(code.kind(), Kind::Lam(..)),
            _ => self.is_constructor(),
        }
    }
}

fn map_arms<E>(arms: &Arms, mut f: impl FnMut(&Term, u32) -> Result<Term, E>) -> Result<Arms, E> {
    let map_arm = |arm: &Arm| Ok(Arm { pattern: arm.pattern.clone(), body: f(&arm.body, arm.pattern.binds())? });
    arms.iter().map(map_arm).collect()
}
