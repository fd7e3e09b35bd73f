//! Prints the patterns of `ml`, `ocaml` and `sml`, and the bracketed forms that terms and patterns share.

use super::pen::Pen;
use crate::base::deep::grow;
use crate::base::name::{Labels, Name};
use crate::doc::{Breaks, Role};
use crate::ml::syntax::Notation;
use crate::ml::syntax::operator::Operator;
use crate::ml::term::{Pattern, PatternKind, Sort, Type};

/// Loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    As,
    Or,
    Cons,
    Applied,
    Atom,
}

impl Pen<'_, '_> {
    pub(super) fn whole_pattern(&mut self, pattern: &Pattern) {
        self.declare(pattern, false);
        if self.is_prefix() { self.form_pattern(pattern) } else { self.pattern(pattern) }
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern) {
        let inner = |pen: &mut Self, part: &Pattern| pen.pattern_at(part, Level::Cons);
        grow(|| match pattern.kind() {
            PatternKind::Var(name) if self.printer.notation.is_dialect() => self.as_value(name, |pen| pen.binder(name)),
            PatternKind::Var(name) => self.binder(name),
            PatternKind::Wild => _ = self.doc.plain("_"),
            PatternKind::Lit(literal) => self.literal(literal),
            PatternKind::Nil => _ = self.doc.plain("[]"),
            PatternKind::Record(labels, fields) if !fields.iter().any(Pattern::is_implicit) => {
                self.record(labels, &Vec::from_iter(0..fields.len()), |pen, at, _| inner(pen, &fields[at]));
            }
            PatternKind::Record(labels, fields) | PatternKind::Fields(labels, fields) => {
                self.some_fields(pattern, labels, fields)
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
                (heads, None) => self.enclosed(["[", "]"], |pen| pen.each(heads, Pen::separator, inner)),
                (heads, rest) => self
                    .each(heads.into_iter().chain(rest), Pen::cons, |pen, part| pen.pattern_at(part, Level::Applied)),
            },
            PatternKind::Data(made, Some(fields)) if matches!(made.datatype.sort, Sort::Record { .. }) => {
                self.pattern(fields)
            }
            PatternKind::Data(made, argument) => {
                self.operator_alone(&Operator::Data(made.clone()));
                argument.iter().for_each(|argument| self.pattern_argument(argument));
            }
            PatternKind::Ref(contents) if pattern.is_implicit() => self.pattern(contents),
            PatternKind::Ref(contents) => {
                self.keyword("ref");
                self.pattern_argument(contents);
            }
            PatternKind::Or(first, ..) if pattern.is_implicit() => {
                let range = std::iter::successors(Some(pattern), |rest| rest.kind().parts().nth(1));
                self.each([first].into_iter().chain(range.last()), |pen| _ = pen.doc.plain(" .. "), Pen::pattern);
            }
            PatternKind::Or(first, second, slots) => {
                self.either(first, second, slots, Pen::bar, |pen, side| pen.pattern_at(side, Level::Or));
            }
            PatternKind::As(first, second) => {
                self.pattern_at(first, Level::Or);
                self.doc.plain(" ").put(Role::Keyword, "as").plain(" ");
                inner(self, second);
            }
            PatternKind::Untyped(inner) => self.pattern(inner),
            PatternKind::Fold(inner, ty) => self.folded(ty, |pen| pen.simple_pattern(inner)),
            PatternKind::Annot(inner, ty) => self.typed(ty, |pen| pen.pattern_at(inner, Level::Or)),
        });
    }

    /// Both sides of `p | q`, whose variables are the same binders in another order.
    pub(super) fn either(
        &mut self,
        p: &Pattern,
        q: &Pattern,
        slots: &[u32],
        between: impl FnOnce(&mut Self),
        side: impl Fn(&mut Self, &Pattern),
    ) {
        let outer = self.written_binders.len();
        side(self, p);
        between(self);
        let again: Vec<u32> =
            slots.iter().rev().filter_map(|&slot| self.written_binders.get(outer + slot as usize)).copied().collect();
        let written = self.written_binders.len();
        self.repeated_binders.extend(again);
        side(self, q);
        self.written_binders.truncate(written);
    }

    fn pattern_argument(&mut self, argument: &Pattern) {
        self.doc.plain(" ");
        self.pattern_at(argument, Level::Atom);
    }

    fn pattern_at(&mut self, pattern: &Pattern, loosest: Level) {
        let level = match pattern.kind() {
            PatternKind::As(..) => Level::As,
            PatternKind::Or(..) => Level::Or,
            PatternKind::Cons(..) if conses(pattern).1.is_some() => Level::Cons,
            PatternKind::Fold(..) => Level::Cons,
            PatternKind::Data(made, _) if matches!(made.datatype.sort, Sort::Record { .. }) => Level::Atom,
            PatternKind::Data(_, Some(_)) | PatternKind::Ref(_) => Level::Applied,
            _ => Level::Atom,
        };
        if level < loosest { self.enclosed(["(", ")"], |pen| pen.pattern(pattern)) } else { self.pattern(pattern) }
    }

    /// Where `ml` reads patterns side by side as parameters, a constructor's argument needs brackets around both.
    fn simple_pattern(&mut self, pattern: &Pattern) {
        match (pattern.kind(), conses(pattern)) {
            (PatternKind::Cons(..), (heads, rest @ Some(_))) => {
                self.each(heads.into_iter().chain(rest), Pen::cons, |pen, part| pen.pattern_at(part, Level::Atom));
            }
            (PatternKind::Fold(..), _) => self.pattern(pattern),
            _ => self.pattern_at(pattern, Level::Atom),
        }
    }

    /// `{x = p; _}` or `{x = p, ...}`.
    fn some_fields(&mut self, record: &Pattern, labels: &Labels, fields: &[Pattern]) {
        let is_written =
            |(_, field): &(&Name, &Pattern)| !(field.is_implicit() && matches!(field.kind(), PatternKind::Wild));
        let written: Vec<_> = labels.iter().zip(fields).filter(is_written).map(Some).collect();
        let others = (written.len() < fields.len() || matches!(record.kind(), PatternKind::Fields(..))).then_some(None);
        self.enclosed(["{", "}"], |pen| {
            pen.each(written.into_iter().chain(others), Pen::separator, |pen, field| match field {
                Some((label, field)) => {
                    pen.labelled(label);
                    pen.pattern(field);
                }
                None => _ = pen.doc.plain(if pen.is(Notation::Ocaml) { "_" } else { "..." }),
            });
        });
    }

    /// The parameter of a λ, whose type needs no brackets in `ml`.
    pub(super) fn parameter(&mut self, pattern: &Pattern) {
        match pattern.kind() {
            PatternKind::Annot(inner, ty) if !self.printer.notation.is_dialect() => {
                self.pattern_at(inner, Level::Atom);
                self.doc.put(Role::Symbol, ":");
                self.ty(ty);
            }
            _ => self.pattern_at(pattern, Level::Atom),
        }
    }

    /// `p =` or `p: τ =`.
    pub(super) fn left_side(&mut self, pattern: &Pattern) {
        if let PatternKind::Annot(inner, ty) = pattern.kind() {
            self.simple_pattern(inner);
            self.doc.put(Role::Symbol, ":").plain(" ");
            self.ty(ty);
        } else {
            self.simple_pattern(pattern);
        }
        self.doc.plain(" ").put(Role::Symbol, "=").space();
    }

    /// `{a=1, b=2}` or `(1, 2)`. `field` writes the field at a position, and is told which of the two it is in.
    pub(super) fn record(&mut self, labels: &Labels, order: &[usize], mut field: impl FnMut(&mut Self, usize, bool)) {
        let is_tuple = labels.is_tuple(order);
        self.enclosed(if is_tuple { ["(", ")"] } else { ["{", "}"] }, |pen| {
            pen.each(order, if is_tuple { Pen::comma } else { Pen::separator }, |pen, &at| {
                if !is_tuple {
                    pen.labelled(&labels[at]);
                }
                field(pen, at, is_tuple);
            });
        });
    }

    pub(super) fn labelled(&mut self, label: &Name) {
        self.doc.put(Role::Label, label).plain(if self.printer.notation.is_dialect() { " = " } else { "=" });
    }

    /// What stands between the elements of a list, or the fields of a record.
    pub(super) fn separator(&mut self) {
        self.doc.plain(if self.is(Notation::Ocaml) { ";" } else { "," }).space();
    }

    /// `fold … as τ`.
    pub(super) fn folded(&mut self, ty: &Type, inner: impl FnOnce(&mut Self)) {
        self.doc.begin(2, Breaks::AsNeeded);
        self.keyword("fold").plain(" ");
        inner(self);
        self.doc.space().put(Role::Keyword, "as").plain(" ");
        self.narrow_type(ty);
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
