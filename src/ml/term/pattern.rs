//! Patterns. Their variables are numbered from 0, left to right as written.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Constructor, Literal, Type};
use crate::base::deep::dispose;
use crate::base::name::{Labels, Name};
use crate::base::source::Span;

#[derive(Clone)]
pub(crate) struct Pattern(Rc<Node>);

struct Node {
    kind: PatternKind,
    binds: u32,
    span: Span,
    is_implicit: bool,
}

pub(crate) enum PatternKind {
    Var(Name),
    Wild,
    Lit(Literal),
    Nil,
    Record(Labels, Box<[Pattern]>),
    /// `{l = p, ...}`: a record with at least these fields.
    Fields(Labels, Box<[Pattern]>),
    Union(Name, Pattern, Option<Type>),
    Cons(Pattern, Pattern),
    Data(Constructor, Option<Pattern>),
    /// `p | q`. Its variables are those of `p`; the list has the place among them of each variable of `q`.
    Or(Pattern, Pattern, Box<[u32]>),
    /// `p as x`: both must match.
    As(Pattern, Pattern),
    /// A location whose contents match.
    Ref(Pattern),
    /// As in Racket, a value of another kind refutes it, where otherwise the match would be stuck.
    Untyped(Pattern),
    Fold(Pattern, Type),
    Annot(Pattern, Type),
}

impl PatternKind {
    pub(crate) fn parts(&self) -> impl DoubleEndedIterator<Item = &Pattern> {
        let (first, second): (&[Pattern], Option<&Pattern>) = match self {
            Self::Var(_) | Self::Wild | Self::Lit(_) | Self::Nil => (&[], None),
            Self::Record(_, fields) | Self::Fields(_, fields) => (fields, None),
            Self::Data(_, argument) => (&[], argument.as_ref()),
            Self::Union(_, a, _) | Self::Ref(a) | Self::Untyped(a) | Self::Fold(a, _) | Self::Annot(a, _) => {
                (&[], Some(a))
            }
            Self::Cons(a, b) | Self::Or(a, b, _) | Self::As(a, b) => (std::slice::from_ref(a), Some(b)),
        };
        first.iter().chain(second)
    }
}

impl Pattern {
    pub(crate) fn at(kind: PatternKind, span: Span) -> Pattern {
        Pattern::make(kind, span, false)
    }

    /// One that a reader supplies, and that a printer need not show: the parameter of `function`,
    /// or the `_` of a last arm that raises `Match`.
    pub(crate) fn implicit(kind: PatternKind, span: Span) -> Pattern {
        Pattern::make(kind, span, true)
    }

    fn make(kind: PatternKind, span: Span, is_implicit: bool) -> Pattern {
        let binds = match &kind {
            PatternKind::Var(_) => 1,
            PatternKind::Or(first, ..) => first.binds(),
            _ => kind.parts().map(Pattern::binds).sum(),
        };
        Pattern(Rc::new(Node { kind, binds, span, is_implicit }))
    }

    /// `p | q`, or else a variable that only one of them binds.
    pub(crate) fn or(p: Pattern, q: Pattern, span: Span) -> Result<Pattern, Name> {
        let mut places: FxHashMap<&Name, u32> = p.names().zip(0..).collect();
        let slots = q.names().map(|name| places.remove(name).ok_or_else(|| name.clone())).collect::<Result<_, _>>()?;
        if let Some(missing) = p.names().find(|name| places.contains_key(name)) {
            return Err(missing.clone());
        }
        Ok(Pattern::at(PatternKind::Or(p, q, slots), span))
    }

    pub(crate) fn is_implicit(&self) -> bool {
        self.0.is_implicit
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
                    PatternKind::Or(first, ..) => pending.push(first),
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
