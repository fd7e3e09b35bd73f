//! Prints types.

use super::pen::Pen;
use crate::base::deep::grow;
use crate::doc::{Breaks, Role};
use crate::ml::term::{Gap, Row, Type, TypeKind};

/// Loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Arrow,
    Product,
    Applied,
    Atom,
}

impl Pen<'_, '_> {
    pub(super) fn ty(&mut self, ty: &Type) {
        self.type_at(ty, Level::Arrow);
    }

    pub(super) fn atomic_type(&mut self, ty: &Type) {
        self.type_at(ty, Level::Atom);
    }

    fn type_at(&mut self, ty: &Type, loosest: Level) {
        if self.elides() {
            return;
        }
        if level(ty) < loosest {
            return self.enclosed(["(", ")"], |pen| pen.ty(ty));
        }
        grow(|| match ty.kind() {
            TypeKind::Int => _ = self.keyword("int"),
            TypeKind::Bool => _ = self.keyword("bool"),
            TypeKind::Var(name) => _ = self.doc.put(Role::Name, &format!("'{name}")),
            TypeKind::Named(name, _) | TypeKind::Bound(name) => _ = self.doc.put(Role::Name, name),
            TypeKind::Elided | TypeKind::Data(..) | TypeKind::Forall(..) => self.gap(Gap::Elided),
            TypeKind::Arrow(..) => self.arrows(ty),
            TypeKind::List(_) | TypeKind::Ref(_) => self.applied_type(ty),
            TypeKind::Record(row) if is_tuple(row) && row.fields.is_empty() => _ = self.keyword("unit"),
            TypeKind::Record(row) if is_tuple(row) => {
                let factors = row.labels.sorted().iter().map(|&at| (&row.fields[at], Level::Applied));
                self.joined_types("*", factors);
            }
            TypeKind::Record(row) => self.type_row(["{", "}"], row),
            TypeKind::Union(row) => self.type_row(["[", "]"], row),
            TypeKind::Rec(name, body) => {
                self.keyword("rec").plain(" ").put(Role::Name, name).plain(" ").put(Role::Symbol, "=").plain(" ");
                self.ty(body);
            }
        });
    }

    fn arrows(&mut self, ty: &Type) {
        let results = std::iter::successors(Some(ty), |ty| match ty.kind() {
            TypeKind::Arrow(_, result) => Some(result),
            _ => None,
        });
        let parts = results.map(|ty| match ty.kind() {
            TypeKind::Arrow(argument, _) => (argument, Level::Product),
            _ => (ty, Level::Arrow),
        });
        self.joined_types("->", parts);
    }

    fn joined_types<'t>(&mut self, sign: &str, parts: impl Iterator<Item = (&'t Type, Level)>) {
        self.doc.begin(0, Breaks::AsNeeded);
        let between = |pen: &mut Self| _ = pen.doc.space().put(Role::Symbol, sign).plain(" ");
        self.each(parts, between, |pen, (part, loosest)| pen.type_at(part, loosest));
        self.doc.end();
    }

    /// `τ list ref`.
    fn applied_type(&mut self, mut ty: &Type) {
        let mut constructors = Vec::new();
        while let TypeKind::List(argument) | TypeKind::Ref(argument) = ty.kind() {
            constructors.push(if matches!(ty.kind(), TypeKind::List(_)) { "list" } else { "ref" });
            ty = argument;
        }
        self.atomic_type(ty);
        self.space();
        self.each(constructors.into_iter().rev(), Pen::space, |pen, constructor| _ = pen.keyword(constructor));
    }

    fn type_row(&mut self, brackets: [&str; 2], row: &Row) {
        self.enclosed(brackets, |pen| {
            pen.each(row.labels.sorted(), Pen::comma, |pen, &at| {
                pen.doc.put(Role::Label, &row.labels[at]).plain(": ");
                pen.ty(&row.fields[at]);
            });
            if let Some(rest) = &row.rest {
                if !row.fields.is_empty() {
                    pen.comma();
                }
                pen.doc.plain("..").put(Role::Name, &format!("'{rest}"));
            }
        });
    }
}

fn level(ty: &Type) -> Level {
    match ty.kind() {
        TypeKind::Arrow(..) | TypeKind::Rec(..) => Level::Arrow,
        TypeKind::Record(row) if is_tuple(row) && !row.fields.is_empty() => Level::Product,
        TypeKind::List(_) | TypeKind::Ref(_) => Level::Applied,
        _ => Level::Atom,
    }
}

fn is_tuple(row: &Row) -> bool {
    row.rest.is_none() && row.labels.is_tuple(row.labels.sorted())
}
