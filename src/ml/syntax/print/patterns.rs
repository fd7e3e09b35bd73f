//! Prints the patterns of `ml`, and the bracketed forms that its terms and patterns share.

use super::pen::Pen;
use crate::base::deep::grow;
use crate::base::name::Labels;
use crate::doc::{Breaks, Role};
use crate::ml::term::{Literal, Pattern, PatternKind, Type};

impl Pen<'_, '_> {
    pub(super) fn whole_pattern(&mut self, pattern: &Pattern) {
        self.declare(pattern, false);
        if self.is_prefix() { self.form_pattern(pattern) } else { self.pattern(pattern) }
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern) {
        grow(|| match pattern.kind() {
            PatternKind::Var(name) => self.binder(name),
            PatternKind::Wild => _ = self.doc.plain("_"),
            PatternKind::Lit(Literal::Int(number)) => self.integer(number),
            PatternKind::Lit(Literal::Bool(truth)) => {
                _ = self.doc.put(Role::Literal, if *truth { "true" } else { "false" })
            }
            PatternKind::Nil => _ = self.doc.plain("[]"),
            PatternKind::Record(labels, fields) => {
                self.record(labels, &Vec::from_iter(0..fields.len()), |pen, at, _| pen.pattern(&fields[at]));
            }
            PatternKind::Union(tag, contents, ty) => {
                self.doc.plain("[").put(Role::Label, tag).plain("=");
                self.pattern(contents);
                self.doc.plain("]");
                if let Some(ty) = ty {
                    self.doc.plain("_");
                    self.atomic_type(ty);
                }
            }
            PatternKind::Cons(..) => match conses(pattern) {
                (heads, None) => self.enclosed(["[", "]"], |pen| pen.each(heads, Pen::comma, Pen::pattern)),
                (heads, rest) => self.each(heads.into_iter().chain(rest), Pen::cons, Pen::atomic_pattern),
            },
            PatternKind::Fold(inner, ty) => self.folded(ty, |pen| pen.pattern(inner)),
            PatternKind::Annot(inner, ty) => self.typed(ty, |pen| pen.pattern(inner)),
            _ => _ = self.doc.plain("…"),
        });
    }

    fn atomic_pattern(&mut self, pattern: &Pattern) {
        let is_open = match pattern.kind() {
            PatternKind::Cons(..) => conses(pattern).1.is_some(),
            kind => matches!(kind, PatternKind::Fold(..)),
        };
        if is_open { self.enclosed(["(", ")"], |pen| pen.pattern(pattern)) } else { self.pattern(pattern) }
    }

    /// The parameter of a λ, whose type needs no brackets.
    pub(super) fn parameter(&mut self, pattern: &Pattern) {
        let PatternKind::Annot(inner, ty) = pattern.kind() else { return self.atomic_pattern(pattern) };
        self.atomic_pattern(inner);
        self.doc.put(Role::Symbol, ":");
        self.ty(ty);
    }

    /// `p =` or `p: τ =`.
    pub(super) fn left_side(&mut self, pattern: &Pattern) {
        if let PatternKind::Annot(inner, ty) = pattern.kind() {
            self.pattern(inner);
            self.doc.put(Role::Symbol, ":").plain(" ");
            self.ty(ty);
        } else {
            self.pattern(pattern);
        }
        self.doc.plain(" ").put(Role::Symbol, "=").space();
    }

    /// `{a=1, b=2}` or `(1, 2)`. `field` writes the field at a position, and is told which of the two it is in.
    pub(super) fn record(&mut self, labels: &Labels, order: &[usize], mut field: impl FnMut(&mut Self, usize, bool)) {
        let is_tuple = labels.is_tuple(order);
        self.enclosed(if is_tuple { ["(", ")"] } else { ["{", "}"] }, |pen| {
            pen.each(order, Pen::comma, |pen, &at| {
                if !is_tuple {
                    pen.doc.put(Role::Label, &labels[at]).plain("=");
                }
                field(pen, at, is_tuple);
            });
        });
    }

    /// `fold … as τ`.
    pub(super) fn folded(&mut self, ty: &Type, inner: impl FnOnce(&mut Self)) {
        self.doc.begin(2, Breaks::AsNeeded);
        self.keyword("fold").plain(" ");
        inner(self);
        self.doc.space().put(Role::Keyword, "as").plain(" ");
        self.ty(ty);
        self.doc.end();
    }

    /// `(… : τ)`.
    pub(super) fn typed(&mut self, ty: &Type, inner: impl FnOnce(&mut Self)) {
        self.enclosed(["(", ")"], |pen| {
            inner(pen);
            pen.doc.space().put(Role::Symbol, ":").plain(" ");
            pen.ty(ty);
        });
    }

    pub(super) fn enclosed(&mut self, [open, close]: [&str; 2], inner: impl FnOnce(&mut Self)) {
        self.doc.plain(open).begin(0, Breaks::AsNeeded);
        inner(self);
        self.doc.end().plain(close);
    }

    pub(super) fn cons(&mut self) {
        self.doc.space().put(Role::Symbol, "::").plain(" ");
    }
}

/// The parts of `p :: q :: rest`, where `rest` is `None` if it is `[]`.
pub(super) fn conses(mut rest: &Pattern) -> (Vec<&Pattern>, Option<&Pattern>) {
    let mut heads = Vec::new();
    while let PatternKind::Cons(head, tail) = rest.kind() {
        heads.push(head);
        rest = tail;
    }
    (heads, Some(rest).filter(|rest| !matches!(rest.kind(), PatternKind::Nil)))
}
