//! The patterns of Racket's `match` and `case`.

use super::super::patterns::conses;
use super::super::pen::Pen;
use crate::doc::Role;
use crate::ml::primitives::racket::literals::written;
use crate::ml::term::{Literal, Pattern, PatternKind};

impl Pen<'_, '_> {
    pub(super) fn racket_pattern(&mut self, pattern: &Pattern) {
        match pattern.kind() {
            PatternKind::Untyped(inner) => self.racket_pattern(inner),
            PatternKind::Lit(literal) => {
                let quote = if matches!(literal, Literal::Symbol(_)) { "'" } else { "" };
                self.doc.put(Role::Literal, &format!("{quote}{}", written(literal)));
            }
            PatternKind::Cons(..) => match conses(pattern) {
                (heads, None) => self.compound("list", heads),
                (heads, Some(rest)) => self.dotted(&heads, rest),
            },
            PatternKind::Data(constructor, Some(fields)) => {
                self.compound(constructor.name(), fields.kind().parts().filter(|field| !field.is_implicit()));
            }
            PatternKind::As(p, q) => self.compound("and", [p, q]),
            PatternKind::Ref(p) => self.compound("box", [p]),
            PatternKind::Or(p, q, slots) => self.round(|pen| {
                pen.keyword("or").plain(" ");
                pen.either(p, q, slots, Pen::space, Pen::racket_pattern);
            }),
            _ => self.form_pattern(pattern),
        }
    }

    /// `(cons p (cons q rest))`.
    fn dotted(&mut self, heads: &[&Pattern], rest: &Pattern) {
        match heads.split_first() {
            _ if self.elides() => {}
            None => self.racket_pattern(rest),
            Some((head, others)) => self.round(|pen| {
                pen.doc.put(Role::Name, "cons").space();
                pen.racket_pattern(head);
                pen.space();
                pen.dotted(others, rest);
            }),
        }
    }

    fn compound<'t>(&mut self, name: &str, parts: impl IntoIterator<Item = &'t Pattern>) {
        self.round(|pen| {
            pen.doc.put(Role::Name, name);
            for part in parts {
                pen.space();
                pen.racket_pattern(part);
            }
        });
    }

    /// `(datum …)` or `else`.
    pub(super) fn choices(&mut self, pattern: &Pattern) {
        let (mut choices, mut last) = (Vec::new(), pattern.kind().parts().next().unwrap_or(pattern));
        while let PatternKind::Or(first, others, _) = last.kind() {
            choices.push(first);
            last = others;
        }
        if matches!(last.kind(), PatternKind::Wild) {
            self.keyword("else");
            return;
        }
        self.round(|pen| pen.each(choices.into_iter().chain([last]), Pen::space, Pen::choice));
    }

    fn choice(&mut self, pattern: &Pattern) {
        match (pattern.kind(), conses(pattern)) {
            (PatternKind::Lit(literal), _) => _ = self.doc.put(Role::Literal, &written(literal)),
            (_, (heads, None)) => self.round(|pen| pen.each(heads, Pen::space, Pen::choice)),
            _ => self.racket_pattern(pattern),
        }
    }
}
