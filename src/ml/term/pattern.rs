//! Patterns. Their variables are numbered from 0, left to right as written.

use std::rc::Rc;

use super::Type;
use crate::base::deep::dispose;
use crate::base::int::Int;
use crate::base::name::{Labels, Name};
use crate::base::source::Span;

#[derive(Clone)]
pub(crate) struct Pattern(Rc<Node>);

struct Node {
    kind: PatternKind,
    binds: u32,
    span: Span,
}

pub(crate) enum PatternKind {
    Var(Name),
    Wild,
    Int(Int),
    Bool(bool),
    Nil,
    Record(Labels, Box<[Pattern]>),
    Union(Name, Pattern, Option<Type>),
    Cons(Pattern, Pattern),
    Fold(Pattern, Type),
    Annot(Pattern, Type),
}

impl PatternKind {
    pub(crate) fn parts(&self) -> impl DoubleEndedIterator<Item = &Pattern> {
        let (first, second): (&[Pattern], Option<&Pattern>) = match self {
            Self::Var(_) | Self::Wild | Self::Int(_) | Self::Bool(_) | Self::Nil => (&[], None),
            Self::Record(_, fields) => (fields, None),
            Self::Union(_, a, _) | Self::Fold(a, _) | Self::Annot(a, _) => (&[], Some(a)),
            Self::Cons(a, b) => (std::slice::from_ref(a), Some(b)),
        };
        first.iter().chain(second)
    }
}

impl Pattern {
    pub(crate) fn at(kind: PatternKind, span: Span) -> Pattern {
        let binds = match kind {
            PatternKind::Var(_) => 1,
            _ => kind.parts().map(Pattern::binds).sum(),
        };
        Pattern(Rc::new(Node { kind, binds, span }))
    }

    pub(crate) fn var(name: Name) -> Pattern {
        Pattern::at(PatternKind::Var(name), Span::default())
    }

    pub(crate) fn tuple(fields: Vec<Pattern>, span: Span) -> Pattern {
        Pattern::at(PatternKind::Record(Labels::tuple(fields.len()), fields.into()), span)
    }

    #[inline]
    pub(crate) fn kind(&self) -> &PatternKind {
        &self.0.kind
    }

    pub(crate) fn span(&self) -> Span {
        self.0.span
    }

    /// How many variables it binds.
    #[inline]
    pub(crate) fn binds(&self) -> u32 {
        self.0.binds
    }

    /// The pattern inside any annotations and `fold`s, which matching ignores.
    #[inline]
    pub(crate) fn bare(&self) -> &Pattern {
        let mut pattern = self;
        while let PatternKind::Annot(inner, _) | PatternKind::Fold(inner, _) = pattern.kind() {
            pattern = inner;
        }
        pattern
    }

    /// The name, if the pattern is only a name, with or without a type.
    #[inline]
    pub(crate) fn as_name(&self) -> Option<&Name> {
        match self.bare().kind() {
            PatternKind::Var(name) => Some(name),
            _ => None,
        }
    }

    /// Each variable and its place, in order.
    pub(crate) fn variables(&self) -> impl Iterator<Item = (&Name, Span)> {
        let mut pending: smallvec::SmallVec<[&Pattern; 4]> = smallvec::smallvec![self];
        std::iter::from_fn(move || {
            while let Some(pattern) = pending.pop() {
                match pattern.kind() {
                    PatternKind::Var(name) => return Some((name, pattern.span())),
                    kind => pending.extend(kind.parts().rev()),
                }
            }
            None
        })
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &Name> {
        self.variables().map(|(name, _)| name)
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        dispose(std::mem::replace(&mut self.kind, PatternKind::Wild));
    }
}
