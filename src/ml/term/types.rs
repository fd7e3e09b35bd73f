//! Types as they are written. Running a term ignores them.

use std::rc::Rc;

use super::TypeName;
use crate::base::deep::{deeper, dispose};
use crate::base::name::{Labels, Name};
use crate::base::source::Span;
use crate::base::watch::Halt;

#[derive(Clone)]
pub(crate) struct Type(Rc<Node>);

struct Node {
    kind: TypeKind,
    span: Span,
}

pub(crate) enum TypeKind {
    Int,
    Bool,
    /// `'a`, without its quote.
    Var(Name),
    /// An abbreviation, and what it stood for when it was written, if anything.
    Named(Name, Option<Type>),
    /// The variable of an enclosing `rec`.
    Bound(Name),
    Arrow(Type, Type),
    List(Type),
    Ref(Type),
    /// Also tuples and `unit`.
    Record(Row),
    Union(Row),
    Rec(Name, Type),
    /// A nominal type and its arguments: `string`, `int tree`, `τ + τ`.
    Data(TypeName, Vec<Type>),
    /// `'a 'b. τ`, which only a context has.
    Forall(Vec<Name>, Type),
    /// A part of an inferred type that is left out in print.
    Elided,
}

pub(crate) struct Row {
    pub labels: Labels,
    pub fields: Vec<Type>,
    /// The `'a` of `..'a`.
    pub rest: Option<Name>,
}

impl Row {
    pub(crate) fn tuple(fields: Vec<Type>) -> Row {
        Row { labels: Labels::tuple(fields.len()), fields, rest: None }
    }
}

impl Type {
    pub(crate) fn at(kind: TypeKind, span: Span) -> Type {
        Type(Rc::new(Node { kind, span }))
    }

    pub(crate) fn kind(&self) -> &TypeKind {
        &self.0.kind
    }

    pub(crate) fn span(&self) -> Span {
        self.0.span
    }

    /// This type with `arguments` for the variables `parameters`, as if it were written at `span`.
    pub(crate) fn with_variables(&self, parameters: &[Name], arguments: &[Type], span: Span) -> Result<Type, Halt> {
        let part = |part: &Type| deeper(|| part.with_variables(parameters, arguments, span));
        let parts = |parts: &[Type]| parts.iter().map(part).collect::<Result<Vec<_>, Halt>>();
        let row = |row: &Row| {
            parts(&row.fields).map(|fields| Row { labels: row.labels.clone(), fields, rest: row.rest.clone() })
        };
        let kind = match self.kind() {
            TypeKind::Var(name) => {
                return Ok(parameters.iter().position(|own| own == name).map_or(self, |at| &arguments[at]).clone());
            }
            TypeKind::Arrow(argument, result) => TypeKind::Arrow(part(argument)?, part(result)?),
            TypeKind::List(element) => TypeKind::List(part(element)?),
            TypeKind::Ref(contents) => TypeKind::Ref(part(contents)?),
            TypeKind::Record(fields) => TypeKind::Record(row(fields)?),
            TypeKind::Union(tags) => TypeKind::Union(row(tags)?),
            TypeKind::Rec(name, body) => TypeKind::Rec(name.clone(), part(body)?),
            TypeKind::Data(name, inner) => TypeKind::Data(name.clone(), parts(inner)?),
            TypeKind::Int
            | TypeKind::Bool
            | TypeKind::Named(..)
            | TypeKind::Bound(_)
            | TypeKind::Forall(..)
            | TypeKind::Elided => {
                return Ok(self.clone());
            }
        };
        Ok(Type::at(kind, span))
    }

    /// Equal for two types only if they are one type in memory.
    pub(crate) fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        dispose(std::mem::replace(&mut self.kind, TypeKind::Int));
    }
}
