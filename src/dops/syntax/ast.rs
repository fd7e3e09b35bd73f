//! A spec as it was written.

use crate::base::int::Int;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::dops::boxed::Boxed;

/// A name, a label or the inside of a string, and its place.
#[derive(Clone)]
pub(in crate::dops) struct Word {
    pub name: Name,
    pub span: Span,
}

#[derive(Clone)]
pub(in crate::dops) struct Ty {
    pub kind: Boxed<TyKind>,
    pub span: Span,
}

pub(in crate::dops) enum TyKind {
    Named(Name),
    Arrow(Ty, Ty),
    Product(Vec<Ty>),
    Sum(Vec<Ty>),
}

/// A term or, where one is expected, a pattern.
#[derive(Clone)]
pub(in crate::dops) struct Term {
    pub kind: Boxed<Kind>,
    pub span: Span,
}

pub(in crate::dops) enum Kind {
    Int(Int),
    /// `'x`.
    Quoted(Name),
    /// A variable, a declared name, a constructor or `_`.
    Word(Name),
    Apply(Term, Vec<Term>),
    Fn(Term, Option<Ty>, Term),
    Tuple(Vec<Term>),
    Inject(usize, Option<Ty>, Term),
    Let(Term, Term, Term),
    Case(Term, Vec<Arm>),
    If(Term, Term, Term),
    Binary(Operator, Term, Term),
    Typed(Term, Ty),
}

impl Term {
    pub(in crate::dops) fn new(kind: Kind, span: Span) -> Term {
        Term { kind: kind.into(), span }
    }

    pub(in crate::dops) fn word(&self) -> Option<&Name> {
        match &*self.kind {
            Kind::Word(name) => Some(name),
            _ => None,
        }
    }

    /// `C` and `m`, if this is `C m` for any word `C`.
    pub(in crate::dops) fn application(&self) -> Option<(&Name, &Term)> {
        match &*self.kind {
            Kind::Apply(head, arguments) if arguments.len() == 1 => Some((head.word()?, &arguments[0])),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::dops) enum Operator {
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
}

pub(in crate::dops) struct Arm {
    pub pattern: Term,
    pub body: Term,
}

/// The declarations of a file, by kind. Each list is in written order.
#[derive(Default)]
pub(in crate::dops) struct File {
    pub types: Vec<TypeDeclaration>,
    pub definitions: Vec<Definition>,
    pub judgments: Vec<Judgment>,
    pub paper_rules: Vec<PaperRule>,
    pub inferences: Vec<Inference>,
    pub notations: Vec<Notation>,
    /// The words of `names` lines.
    pub unreserved: Vec<Name>,
    pub cores: Vec<Core>,
}

pub(in crate::dops) enum TypeDeclaration {
    Data { name: Word, is_sort: bool, constructors: Vec<(Word, Option<Ty>)>, map: Option<Span> },
    Alias(Word, Ty),
}

pub(in crate::dops) enum Definition {
    Value(Word, Option<Ty>, Term),
    Recursion(Vec<Function>),
}

pub(in crate::dops) struct Function {
    pub name: Word,
    pub ty: Ty,
    pub arms: Vec<Arm>,
}

pub(in crate::dops) struct PaperRule {
    pub constructor: Word,
    pub ty: Ty,
    pub body: Term,
}

/// `a` or `a, b`.
#[derive(Clone)]
pub(in crate::dops) struct Pair<T> {
    pub first: T,
    pub second: Option<T>,
}

impl Pair<Term> {
    pub(in crate::dops) fn span(&self) -> Span {
        self.first.span.to(self.second.as_ref().unwrap_or(&self.first).span)
    }

    /// `a`, or the tuple `{a, b}`.
    pub(in crate::dops) fn joined(&self) -> Term {
        match &self.second {
            Some(second) => Term::new(Kind::Tuple(vec![self.first.clone(), second.clone()]), self.span()),
            None => self.first.clone(),
        }
    }
}

pub(in crate::dops) struct Judgment {
    pub name: Word,
    pub left: Pair<Ty>,
    /// Whether its arrow is `-->`.
    pub is_step: bool,
    pub right: Pair<Ty>,
    pub clauses: Vec<(Clause, Span)>,
}

pub(in crate::dops) enum Clause {
    Default(Term),
    Initial(Term, Ty, Pair<Term>),
    Final { patterns: Pair<Term>, result: Option<Term>, condition: Option<Term> },
}

/// `name: term, input => output`.
pub(in crate::dops) struct Claim {
    pub judgment: Option<Word>,
    pub left: Pair<Term>,
    pub is_step: bool,
    pub right: Pair<Term>,
}

pub(in crate::dops) struct Inference {
    pub label: Word,
    pub premises: Vec<Premise>,
    pub conclusion: Claim,
}

pub(in crate::dops) struct Premise {
    pub kind: PremiseKind,
    pub span: Span,
    pub reason: Option<Reason>,
}

pub(in crate::dops) enum PremiseKind {
    Claim(Claim),
    If(Term),
    Let(Term, Term),
}

pub(in crate::dops) struct Reason {
    /// Has a `{}` for each term.
    pub template: String,
    pub terms: Vec<Term>,
}

pub(in crate::dops) struct Notation {
    pub subject: Notated,
    pub template: Word,
    pub precedence: Option<(Side, u16)>,
}

pub(in crate::dops) enum Notated {
    Pattern(Term),
    Judgment(Claim),
}

/// The side to which a chain of one operator groups.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::dops) enum Side {
    Left,
    Right,
    Neither,
}

pub(in crate::dops) struct Core {
    /// What the session's terms become, and what its types become.
    pub targets: Pair<Ty>,
    pub arms: Vec<Arm>,
}
