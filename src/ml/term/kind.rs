//! The forms that a term can take. Each states its children and binders here, once.

use std::rc::Rc;

use super::children::{Children, compared, forms, if_child};
use super::{Constructor, Datatype, Def, Int, Literal, Loc, Pattern, Primitive, Term, Type};
use crate::base::list::List;
use crate::base::name::{Labels, Name};
use crate::base::watch::Halt;
use crate::doc::Mark;

forms! {
    Lit(head literal: Literal),
    Nil,
    /// Counts outwards from 0; a pattern binds its last variable innermost.
    Var(head outwards: u32),
    Free(head name: Name),
    Def(head def: Rc<Def>),
    Lam(head p: Pattern, child(p) body: Term),
    /// The pattern is a name, with or without a type.
    Rec(head x: Pattern, child(x) body: Term),
    App(child function: Term, child argument: Term),
    /// Racket's `(f a b)`. The pattern of the function is matched against the list of the arguments.
    Call(child parts: Box<[Term]>),
    Let(head p: Pattern, child bound: Term, child(p) body: Term),
    If(child test: Term, child then: Term, child otherwise: Term),
    Binary(head operator: Binary, child left: Term, child right: Term),
    Unary(head operator: Unary, child operand: Term),
    /// A primitive with all its operands.
    Prim(head primitive: &'static Primitive, child operands: Box<[Term]>),
    Record(head labels: Labels, child fields: Box<[Term]>),
    Union(head tag: Name, child contents: Term),
    Cons(child head: Term, child tail: Term),
    Data(head constructor: Constructor, child argument: Option<Term>),
    Case(child subject: Term, child arms: Arms),
    Try(child body: Term, child arms: Arms),
    /// The body of an arm that has a guard, and nothing else.
    When(child guard: Term, child body: Term),
    While(child test: Term, child body: Term),
    For(head direction: Direction, head i: Pattern, child bounds: Box<[Term; 2]>, child(i) body: Term),
    /// `letcc k in e` or `shift k in e`.
    Capture(head control: Control, head k: Pattern, child(k) body: Term),
    Fold(child folded: Term, aside ty: Type),
    /// Erased before a run.
    Annot(child annotated: Term, aside ty: Type),

    // Forms that only a run makes.
    Loc(head loc: Loc),
    /// A cell of the call-by-need heap, and the variable that it was made for.
    Thunk(head loc: Loc, aside name: Name),
    /// A term with the values of its variables. It has no children: it is closed.
    Closure(aside code: Term, aside env: Env),
    /// `⟨E⟩`. The context is a closed term with one [`Gap::Hole`].
    Continuation(head control: Control, child context: Term),

    // Forms that only a view makes.
    Gap(head gap: Gap),
    Marked(aside mark: Mark, child marked: Term),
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
    /// `{r with l = e, …}`, of a declared record type. The right operand is one of that type with only the new fields.
    With,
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
            Binary::With => "with",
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
    Reset,
    Callcc,
    /// `r.l`, where `l` is the field at this place in a declared record type.
    Field(Datatype, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    To,
    Downto,
}

impl Direction {
    /// Whether a loop from `first` to `last` has no turn left.
    pub(crate) fn is_over(self, first: &Int, last: &Int) -> bool {
        if self == Direction::To { first > last } else { first < last }
    }

    pub(crate) fn after(self, counter: &Int) -> Result<Int, Halt> {
        counter.add(&Int::Small(if self == Direction::To { 1 } else { -1 }))
    }
}

/// How much of its context a term captures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Control {
    /// All of it. Calling the continuation abandons the caller's context.
    Letcc,
    /// Up to the nearest `reset`. The continuation returns to its caller.
    Shift,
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

impl Arm {
    /// The guard, if there is one, and the body without it.
    pub(crate) fn guard(&self) -> (Option<&Term>, &Term) {
        match self.body.kind() {
            Kind::When(guard, body) => (Some(guard), body),
            _ => (None, &self.body),
        }
    }
}

pub(crate) type Arms = Rc<[Arm]>;

#[derive(Clone)]
pub(crate) struct Binding {
    pub name: Name,
    pub value: Term,
}

pub(crate) type Env = List<Binding>;

impl Kind {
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

    /// Data with parts: a record, a union, a `::`, or a constructor that is applied.
    #[inline]
    pub(crate) fn is_constructor(&self) -> bool {
        matches!(self, Kind::Record(..) | Kind::Union(..) | Kind::Cons(..) | Kind::Data(_, Some(_)))
    }

    /// A λ, a closure, or the name of a recursive function.
    pub(crate) fn is_function(&self) -> bool {
        matches!(self, Kind::Lam(..) | Kind::Closure(..))
            || matches!(self, Kind::Def(def) if def.is_recursive_function())
    }

    /// Whether this is a value whatever its parts are, as values are under a lazy strategy.
    #[inline]
    pub(crate) fn is_canonical(&self) -> bool {
        match self {
            Kind::Lit(_) | Kind::Nil | Kind::Loc(_) | Kind::Lam(..) | Kind::Data(..) | Kind::Continuation(..) => true,
            Kind::Closure(code, _) => matches!(code.kind(), Kind::Lam(..)),
            _ => self.is_constructor(),
        }
    }
}
