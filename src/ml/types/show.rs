//! Prints inferred types, by way of the written types that the notations know.

use rustc_hash::FxHashMap;

use super::class::Class;
use super::scheme::Scheme;
use super::ty::{Head, Sort, Ty};
use crate::base::deep::grow;
use crate::base::name::{Labels, Name};
use crate::base::source::Span;
use crate::doc::{Doc, Role};
use crate::ml::syntax::{Detail, Printer};
use crate::ml::term::{Row, Scope, Type, TypeKind};

/// How many parts of a type are shown to a person. The others are elided.
pub(super) const BRIEF_PARTS: usize = 400;
/// How many parts beyond those one reply shows in all, when it is to be whole.
const WHOLE_PARTS: usize = 1_000_000;

/// Names type variables `'a`, `'b`, … in order of appearance, alike in all the types that it shows.
#[derive(Clone, Default)]
pub(crate) struct Namer {
    /// Each variable is kept, so that its address is not used again.
    names: FxHashMap<usize, (Ty, Name)>,
    shown: usize,
}

impl Namer {
    pub(crate) fn show(&mut self, ty: &Ty, printer: &mut Printer) -> Doc {
        let extra = if printer.detail == Detail::Whole { WHOLE_PARTS.saturating_sub(self.shown) } else { 0 };
        let last = self.shown + BRIEF_PARTS + extra;
        let written = self.written(ty, last, printer.scope);
        printer.ty(&written)
    }

    /// Keeps the name that a variable was written with.
    pub(super) fn call(&mut self, var: &Ty, name: &Name) {
        let var = var.resolved();
        self.names.insert(var.address(), (var, name.clone()));
    }

    /// `∀'a 'b. τ`
    pub(super) fn scheme(&mut self, scheme: &Scheme, printer: &mut Printer) -> Doc {
        let ty = self.show(&scheme.ty, printer);
        let mut quantified = scheme.quantified().unwrap_or_default();
        quantified.retain(|var| self.names.contains_key(&var.address()));
        if quantified.is_empty() {
            return ty;
        }
        let variables = Doc::join(quantified.iter().map(|var| self.show(var, printer)), &Doc::of(Role::Plain, " "));
        Doc::of(Role::Symbol, "∀").then(&variables).with(Role::Plain, ". ").then(&ty)
    }

    /// The type as it would be written, with what comes after part number `last` elided.
    fn written(&mut self, ty: &Ty, last: usize, scope: &Scope) -> Type {
        let ty = ty.resolved();
        self.shown += 1;
        if self.shown > last {
            return Type::at(TypeKind::Elided, Span::default());
        }
        let mut part = |index: usize| grow(|| self.written(&ty.parts()[index], last, scope));
        let kind = match ty.head() {
            Head::Var if ty.is_overloaded() => TypeKind::Int,
            Head::Int => TypeKind::Int,
            Head::Data(name) => TypeKind::Data(name.clone(), (0..ty.parts().len()).map(part).collect()),
            Head::Bool => TypeKind::Bool,
            Head::Bound(_, name) => TypeKind::Bound(name.clone()),
            Head::Alias(name, definition) => match scope.get_type(name) {
                Some(now) if now.address() == definition.address() => TypeKind::Named(name.clone(), Some(now.clone())),
                _ => return part(0),
            },
            Head::Arrow => TypeKind::Arrow(part(0), part(1)),
            Head::List => TypeKind::List(part(0)),
            Head::Ref => TypeKind::Ref(part(0)),
            Head::Rec(name) => TypeKind::Rec(name.clone(), part(0)),
            Head::Row(Sort::Record, _) => TypeKind::Record(self.row(&ty, last, scope)),
            Head::Row(Sort::Union, _) => TypeKind::Union(self.row(&ty, last, scope)),
            Head::Var | Head::Rigid | Head::Closed => TypeKind::Var(self.name(&ty)),
        };
        Type::at(kind, Span::default())
    }

    fn row(&mut self, ty: &Ty, last: usize, scope: &Scope) -> Row {
        let row = ty.as_row().expect("its head is a row's");
        let fields = row.fields.iter().map(|(_, field)| grow(|| self.written(field, last, scope))).collect();
        let rest = (!row.is_closed()).then(|| self.name(&row.rest));
        Row { labels: Labels::new(row.fields.into_iter().map(|(label, _)| label).collect()), fields, rest }
    }

    fn name(&mut self, var: &Ty) -> Name {
        let (letter, round) = (char::from(b'a' + (self.names.len() % 26) as u8), self.names.len() / 26);
        let quote = if var.class() == Class::Equality { "'" } else { "" };
        let name =
            || Name::new(&if round == 0 { format!("{quote}{letter}") } else { format!("{quote}{letter}{round}") });
        self.names.entry(var.address()).or_insert_with(|| (var.clone(), name())).1.clone()
    }
}
