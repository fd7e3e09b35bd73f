//! Prints types.

use super::pen::Pen;
use crate::base::deep::grow;
use crate::doc::{Breaks, Role};
use crate::ml::syntax::Notation;
use crate::ml::term::{Declared, Gap, Row, Sort, Type, TypeKind};

/// Loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Arrow,
    Sum,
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

    /// After `fold … as`, where a sum or a declared type's name would be read as part of a term.
    pub(super) fn narrow_type(&mut self, ty: &Type) {
        let (mut pending, mut is_wide) = (vec![ty], false);
        while let Some(part) = pending.pop().filter(|_| !is_wide && !self.is_full()) {
            match part.kind() {
                TypeKind::Data(_, arguments) => is_wide = !arguments.is_empty(),
                TypeKind::Arrow(argument, result) => pending.extend([argument, result]),
                TypeKind::List(inner) | TypeKind::Ref(inner) | TypeKind::Rec(_, inner) => pending.push(inner),
                TypeKind::Record(row) if is_tuple(row) => pending.extend(&row.fields),
                _ => {}
            }
        }
        self.type_at(ty, if is_wide { Level::Atom } else { Level::Arrow });
    }

    pub(super) fn declared(&mut self, declared: &Declared) {
        self.doc.begin(2, Breaks::All);
        if declared.is_exception() {
            self.keyword("exception").plain(" ");
        } else {
            let is_datatype = declared.datatype.is_some() && self.is(Notation::Sml);
            self.keyword(if is_datatype { "datatype" } else { "type" }).plain(" ");
            let variable = |name: &_| Type::at(TypeKind::Var(Clone::clone(name)), Default::default());
            self.type_arguments(&declared.parameters.iter().map(variable).collect::<Vec<_>>());
            self.doc.put(Role::Name, &declared.name).plain(" ").put(Role::Symbol, "=").space();
        }
        let Some(datatype) = &declared.datatype else {
            self.ty(&declared.meaning);
            self.doc.end();
            return;
        };

        self.each(&datatype.variants, Pen::bar, |pen, variant| {
            match (&datatype.sort, variant.argument.as_ref().map(Type::kind)) {
                (Sort::Record { mutable }, Some(TypeKind::Record(row))) => pen.enclosed(["{", "}"], |pen| {
                    pen.each(row.labels.iter().zip(&row.fields), Pen::separator, |pen, (label, ty)| {
                        let held = if let TypeKind::Ref(held) = ty.kind() {
                            Some(held).filter(|_| mutable.contains(label))
                        } else {
                            None
                        };
                        pen.keyword(if held.is_some() { "mutable " } else { "" }).put(Role::Label, label).plain(" : ");
                        pen.ty(held.unwrap_or(ty));
                    });
                }),
                _ => {
                    pen.doc.put(Role::Label, &variant.name);
                    if let Some(argument) = &variant.argument {
                        pen.doc.plain(" ").put(Role::Keyword, "of").plain(" ");
                        pen.ty(argument);
                    }
                }
            }
        });
        self.doc.end();
    }

    /// What stands before the name of a type: nothing, `τ ` or `(τ, τ) `.
    fn type_arguments(&mut self, arguments: &[Type]) {
        match arguments {
            [] => return,
            [only] => self.type_at(only, Level::Applied),
            _ => self.enclosed(["(", ")"], |pen| pen.each(arguments, Pen::comma, Pen::ty)),
        }
        self.doc.plain(" ");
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
            TypeKind::Elided => self.gap(Gap::Elided),
            TypeKind::Data(name, summands) if &*name.name == "+" => {
                self.joined_types("+", summands.iter().zip([Level::Product, Level::Sum]));
            }
            TypeKind::Forall(variables, body) => {
                self.each(variables, Pen::space, |pen, name| _ = pen.doc.put(Role::Name, &format!("'{name}")));
                self.doc.plain(".").space();
                self.ty(body);
            }
            TypeKind::Arrow(..) => self.arrows(ty),
            TypeKind::List(_) | TypeKind::Ref(_) | TypeKind::Data(..) => self.applied_type(ty),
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
            TypeKind::Arrow(argument, _) => (argument, Level::Sum),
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

    /// `τ list ref`, `(τ, τ) table` or `string`.
    fn applied_type(&mut self, ty: &Type) {
        let (mut names, mut arguments) = (Vec::new(), std::slice::from_ref(ty));
        while let [only] = arguments {
            let name;
            (name, arguments) = match only.kind() {
                TypeKind::List(inner) => ((Role::Keyword, "list"), std::slice::from_ref(inner)),
                TypeKind::Ref(inner) => ((Role::Keyword, "ref"), std::slice::from_ref(inner)),
                TypeKind::Data(name, inner) => match &*name.name {
                    "+" => break,
                    "float" if self.is(Notation::Sml) => ((Role::Keyword, "real"), &inner[..]),
                    word @ ("string" | "char" | "float" | "exn" | "option") => ((Role::Keyword, word), &inner[..]),
                    word => ((Role::Name, word), &inner[..]),
                },
                _ => break,
            };
            names.push(name);
        }
        self.type_arguments(arguments);
        self.each(names.into_iter().rev(), Pen::space, |pen, (role, name)| _ = pen.doc.put(role, name));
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
        TypeKind::Arrow(..) | TypeKind::Rec(..) | TypeKind::Forall(..) => Level::Arrow,
        TypeKind::Data(name, _) if &*name.name == "+" => Level::Sum,
        TypeKind::Data(_, arguments) if !arguments.is_empty() => Level::Applied,
        TypeKind::Record(row) if is_tuple(row) && !row.fields.is_empty() => Level::Product,
        TypeKind::List(_) | TypeKind::Ref(_) => Level::Applied,
        _ => Level::Atom,
    }
}

fn is_tuple(row: &Row) -> bool {
    row.rest.is_none() && row.labels.is_tuple(row.labels.sorted())
}
