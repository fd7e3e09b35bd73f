//! Prints terms in the `racket` notation. A form that Racket lacks is spelled as in `sexp`.

mod patterns;

use std::ops::Range;

use super::patterns::conses;
use super::pen::Pen;
use crate::base::deep::grow;
use crate::base::int::Int;
use crate::doc::{Breaks, Role};
use crate::ml::primitives::racket::literals::written;
use crate::ml::primitives::racket::{SPREAD, forms};
use crate::ml::term::{Arm, Binary, Control, Kind, Literal, Pattern, PatternKind, Primitive, Sort, Term, Unary};

/// Something to write between brackets.
type Piece<'w, 'p, 'a> = &'w dyn Fn(&mut Pen<'p, 'a>);

impl<'p, 'a> Pen<'p, 'a> {
    /// Writes the term if Racket has its own way to, and says so.
    pub(super) fn racket_form(&mut self, term: &Term) -> bool {
        match term.kind() {
            Kind::Lit(Literal::Symbol(_)) | Kind::Cons(..) if self.is_datum(term) => {
                self.doc.put(Role::Literal, "'");
                self.datum(term);
            }
            Kind::Lit(_) => self.datum(term),
            Kind::Record(_, fields) if fields.is_empty() => self.headed("void", []),
            Kind::Lam(parameters, body) if is_parameter_list(parameters) => self.racket_lambda(parameters, body),
            Kind::Call(parts) => self.call(parts),
            Kind::Let(pattern, bound, body) => return self.racket_let(pattern, bound, body),
            Kind::Rec(f, function) => self.letrec(f, function, &|pen| pen.form_term(&Term::new(Kind::Var(0)))),
            Kind::Binary(Binary::Seq, ..) => self.special("begin", &[&|pen| pen.sequence(term)]),
            Kind::Unary(Unary::Ref, held) => self.headed("box", [held]),
            Kind::Capture(Control::Letcc, k, body) => self.abstraction("let/cc", k, |pen| pen.racket_pattern(k), body),
            Kind::Prim(primitive, operands) => self.racket_primitive(primitive, operands),
            Kind::Data(constructor, Some(fields))
                if let Sort::Struct { is_transparent } = constructor.datatype.sort =>
            {
                let Kind::Record(_, own) = fields.kind() else { return false };
                let own = &own[..constructor.datatype.fields().len()];
                let brackets = if is_transparent { ["(", ")"] } else { ["#<", ">"] };
                self.bracketed(brackets, Breaks::AsNeeded, |pen| pen.operands(Role::Name, constructor.name(), own));
            }
            Kind::Data(constructor, Some(message)) if matches!(constructor.datatype.sort, Sort::Exception) => {
                self.headed(constructor.name(), [message]);
            }
            Kind::Case(subject, arms) if arms.iter().all(is_rackets) => self.racket_match(subject, arms),
            Kind::Try(body, arms) if arms.iter().all(|arm| handler(arm).is_some()) => self.with_handlers(body, arms),
            _ => return false,
        }
        true
    }

    /// Whether it can stand under a quote.
    fn is_datum(&self, term: &Term) -> bool {
        let mut pending = vec![term];
        // Each element takes a column, so no more than this many are shown.
        for _ in 0..self.printer.room.saturating_mul(2).min(term.size().saturating_mul(16)) {
            match pending.pop().map(|part| self.visible(part)) {
                None => break,
                Some(Some(Kind::Lit(_) | Kind::Nil)) => {}
                Some(Some(Kind::Cons(head, tail))) if term.is_value() => pending.extend([tail, head]),
                Some(_) => return false,
            }
        }
        true
    }

    fn datum(&mut self, term: &Term) {
        match term.kind() {
            Kind::Lit(Literal::Int(number)) => self.integer(number),
            Kind::Lit(literal) => {
                let (text, room) = (written(literal), self.room_left());
                self.doc.put(Role::Literal, &text[..text.floor_char_boundary(room)]);
                self.doc.put(Role::Faint, if text.len() > room { "…" } else { "" });
            }
            Kind::Nil => _ = self.doc.plain("()"),
            Kind::Cons(head, tail) => {
                let (heads, end) = self.conses(head, tail);
                self.doc.begin(1, Breaks::AsNeeded).plain("(");
                self.each(heads, Pen::space, Pen::datum);
                if let Some(end) = end {
                    self.doc.space().plain(". ");
                    self.datum(end);
                }
                self.doc.plain(")").end();
            }
            _ => {
                self.doc.plain(",");
                self.form_term(term);
            }
        }
    }

    fn racket_primitive(&mut self, primitive: &Primitive, operands: &[Term]) {
        let struct_name = || match operands.first().map(Term::kind) {
            Some(Kind::Data(constructor, None)) => Some((constructor.name(), constructor.datatype.fields())),
            _ => None,
        };
        match operands {
            [only] if *primitive == forms::GET || *primitive == forms::TRUE => self.form_term(only),
            [arguments, row] if let (true, Kind::Prim(row, _)) = (*primitive == SPREAD, row.kind()) => {
                self.headed(&format!("apply {}", row.shown), [arguments]);
            }
            _ if *primitive == forms::COND => self.cond(operands),
            _ if *primitive == forms::IF => self.aligned("if", |pen| pen.each(operands, Pen::space, Pen::form_term)),
            [test, body] if *primitive == forms::WHEN || *primitive == forms::UNLESS => {
                self.special(primitive.shown, &[&|pen| pen.form_term(test), &|pen| pen.sequence(body)]);
            }
            [_, v] if let Some((name, _)) = struct_name().filter(|_| *primitive == forms::IS_STRUCT) => {
                self.headed(&format!("{name}?"), [v]);
            }
            [_, place, v]
                if let Some((name, fields)) = struct_name().filter(|_| *primitive == forms::FIELD)
                    && let Kind::Lit(Literal::Int(Int::Small(place))) = place.kind() =>
            {
                self.headed(&format!("{name}-{}", fields[*place as usize]), [v]);
            }
            [_, fields @ ..] if let Some((name, _)) = struct_name().filter(|_| *primitive == forms::INSTANCE) => {
                self.headed(name, fields);
            }
            _ => self.headed(primitive.shown, operands),
        }
    }

    fn cond(&mut self, operands: &[Term]) {
        self.aligned("cond", |pen| {
            pen.each(operands.chunks(2), Pen::space, |pen, clause| match clause {
                [test, body] => pen.clause(&[&|pen| pen.form_term(test), &|pen| pen.sequence(body)]),
                _ => pen.clause(&[&|pen| _ = pen.keyword("else"), &|pen| pen.sequence(&clause[0])]),
            });
        });
    }

    /// `(f a b)`, or a named `let`.
    fn call(&mut self, parts: &[Term]) {
        if let Some(Kind::Marked(mark, head)) = self.visible(&parts[0])
            && matches!(self.visible(head), Some(Kind::Rec(..)))
        {
            self.doc.open(*mark);
            self.call(&[std::slice::from_ref(head), &parts[1..]].concat());
            self.doc.close(*mark);
            return;
        }
        if let Some(Kind::Rec(f, function)) = self.visible(&parts[0])
            && let Kind::Lam(parameters, body) = function.kind()
            && let (names, None) = conses(parameters)
            && names.len() + 1 == parts.len()
        {
            return self.round(|pen| {
                pen.keyword("let").plain(" ");
                let own = pen.declare(f, false);
                pen.racket_pattern(f);
                pen.doc.plain(" ");
                let variables = pen.bindings_of(parameters, names.into_iter().zip(&parts[1..]));
                pen.within(own, |pen| pen.within(variables, |pen| pen.body(body)));
            });
        }
        self.round(|pen| pen.each(parts, Pen::space, Pen::form_term));
    }

    fn racket_let(&mut self, pattern: &Pattern, bound: &Term, body: &Term) -> bool {
        let pairs: Vec<(&Pattern, &Term)> = match (pattern.kind(), self.visible(bound)) {
            (PatternKind::Var(name), Some(Kind::Rec(f, function))) if f.as_name() == Some(name) => {
                self.letrec(f, function, &|pen| pen.sequence(body));
                return true;
            }
            (PatternKind::Var(_), _) => vec![(pattern, bound)],
            (PatternKind::Record(_, names), Some(Kind::Record(_, values))) if names.len() == values.len() => {
                names.iter().zip(values).collect()
            }
            _ => return false,
        };
        self.round(|pen| {
            pen.keyword("let").plain(" ");
            let variables = pen.bindings_of(pattern, pairs.into_iter());
            pen.within(variables, |pen| pen.body(body));
        });
        true
    }

    /// `([x e] …)`, whose names are those of `pattern`. Gives their numbers.
    fn bindings_of<'t>(
        &mut self,
        pattern: &Pattern,
        pairs: impl Iterator<Item = (&'t Pattern, &'t Term)>,
    ) -> Range<u32> {
        let variables = self.declare(pattern, false);
        let mut next = variables.start;
        self.doc.begin(1, Breaks::All).plain("(");
        self.each(pairs, Pen::space, |pen, (name, value)| {
            (pen.next_binder, next) = (next, next + name.binds());
            pen.clause(&[&|pen| pen.racket_pattern(name), &|pen| pen.bound_value(name, value)]);
        });
        self.doc.plain(")").end();
        variables
    }

    /// That an assigned variable gets a location goes without saying.
    fn bound_value(&mut self, name: &Pattern, value: &Term) {
        match value.kind() {
            Kind::Unary(Unary::Ref, held) if name.is_implicit() => self.form_term(held),
            Kind::Marked(mark, inner) if name.is_implicit() => {
                self.doc.open(*mark);
                self.bound_value(name, inner);
                self.doc.close(*mark);
            }
            _ => self.form_term(value),
        }
    }

    fn letrec(&mut self, f: &Pattern, function: &Term, body: Piece<'_, 'p, 'a>) {
        self.round(|pen| {
            pen.keyword("letrec").plain(" ");
            let own = pen.declare(f, false);
            pen.within(own, |pen| {
                pen.doc.plain("(");
                pen.clause(&[&|pen| pen.racket_pattern(f), &|pen| pen.form_term(function)]);
                pen.doc.plain(")").space();
                body(pen);
            });
        });
    }

    fn racket_lambda(&mut self, parameters: &Pattern, body: &Term) {
        let write = |pen: &mut Self| match conses(parameters) {
            (names, Some(rest)) if names.is_empty() => pen.racket_pattern(rest),
            (names, rest) => pen.round(|pen| {
                pen.each(names, Pen::space, Pen::racket_pattern);
                if let Some(rest) = rest {
                    pen.doc.space().plain(". ");
                    pen.racket_pattern(rest);
                }
            }),
        };
        self.abstraction("lambda", parameters, write, body);
    }

    /// `(keyword pattern body)`.
    fn abstraction(&mut self, keyword: &str, pattern: &Pattern, write: impl FnOnce(&mut Self), body: &Term) {
        self.round(|pen| {
            pen.binders.use_outside(keyword);
            pen.keyword(keyword).plain(" ");
            let variables = pen.declare(pattern, false);
            write(pen);
            pen.within(variables, |pen| pen.body(body));
        });
    }

    fn racket_match(&mut self, subject: &Term, arms: &[Arm]) {
        let is_case = arms[0].pattern.is_implicit() && arms[0].guard().0.is_none();
        let written = arms
            .iter()
            .filter(|arm| !arm.pattern.is_implicit() || matches!(arm.pattern.kind(), PatternKind::Untyped(_)));
        self.bracketed(["(", ")"], Breaks::All, |pen| {
            pen.keyword(if is_case { "case" } else { "match" }).plain(" ");
            pen.form_term(subject);
            pen.space();
            pen.each(written, Pen::space, |pen, arm| {
                pen.bracketed(["[", "]"], Breaks::AsNeeded, |pen| {
                    let variables = pen.declare(&arm.pattern, false);
                    if is_case {
                        pen.choices(&arm.pattern)
                    } else {
                        pen.racket_pattern(&arm.pattern)
                    }
                    pen.within(variables, |pen| pen.guarded(&arm.body));
                });
            });
        });
    }

    fn guarded(&mut self, body: &Term) {
        let Kind::When(guard, body) = body.kind() else { return self.body(body) };
        self.doc.space().put(Role::Keyword, "#:when").plain(" ");
        self.form_term(guard);
        self.body(body);
    }

    fn with_handlers(&mut self, body: &Term, arms: &[Arm]) {
        let handlers = |pen: &mut Self| {
            pen.bracketed(["(", ")"], Breaks::All, |pen| {
                pen.each(arms, Pen::space, |pen, arm| {
                    let raised = pen.declare(&arm.pattern, false);
                    let both =
                        |pen: &mut Self| pen.each(handler(arm).into_iter().flatten(), Pen::space, Pen::function_of);
                    pen.within(raised, |pen| pen.clause(&[&both]));
                });
            });
        };
        self.special("with-handlers", &[&handlers, &|pen| pen.sequence(body)]);
    }

    /// The `f` of `(f e)`.
    fn function_of(&mut self, call: &Term) {
        match call.kind() {
            Kind::Prim(primitive, _) => _ = self.doc.put(Role::Name, primitive.shown),
            form => self.form_term(form.child(0).unwrap_or(call)),
        }
    }

    fn body(&mut self, body: &Term) {
        self.space();
        self.sequence(body);
    }

    /// The expressions of a body, which needs no `begin`.
    fn sequence(&mut self, mut term: &Term) {
        let mut terms = Vec::new();
        while let Kind::Binary(Binary::Seq, first, rest) = term.kind() {
            terms.push(first);
            term = rest;
        }
        self.each(terms.into_iter().chain([term]), Pen::space, Pen::form_term);
    }

    /// `(name e …)`.
    fn headed<'t>(&mut self, name: &str, operands: impl IntoIterator<Item = &'t Term>) {
        let role = if crate::ml::syntax::racket::KEYWORDS.contains(&name) { Role::Keyword } else { Role::Name };
        self.round(|pen| pen.operands(role, name, operands));
    }

    fn operands<'t>(&mut self, role: Role, name: &str, operands: impl IntoIterator<Item = &'t Term>) {
        let mut operands = operands.into_iter().peekable();
        self.binders.use_outside(name);
        self.doc.put(role, name).plain(if operands.peek().is_some() { " " } else { "" });
        self.each(operands, Pen::space, Pen::form_term);
    }

    fn special(&mut self, keyword: &str, pieces: &[Piece<'_, 'p, 'a>]) {
        self.round(|pen| {
            pen.keyword(keyword).plain(" ");
            pen.each(pieces, Pen::space, |pen, piece| piece(pen));
        });
    }

    /// `(keyword a b …)`, with the parts under each other unless they fit on one line.
    fn aligned(&mut self, keyword: &str, parts: impl FnOnce(&mut Self)) {
        self.doc.begin(keyword.len() as u8 + 2, Breaks::All).plain("(").put(Role::Keyword, keyword).plain(" ");
        parts(self);
        self.doc.plain(")").end();
    }

    fn clause(&mut self, pieces: &[Piece<'_, 'p, 'a>]) {
        self.bracketed(["[", "]"], Breaks::AsNeeded, |pen| pen.each(pieces, Pen::space, |pen, piece| piece(pen)));
    }

    fn round(&mut self, inside: impl FnOnce(&mut Self)) {
        self.bracketed(["(", ")"], Breaks::AsNeeded, inside);
    }

    fn bracketed(&mut self, [open, close]: [&str; 2], breaks: Breaks, inside: impl FnOnce(&mut Self)) {
        self.doc.begin(2, breaks).plain(open);
        grow(|| inside(self));
        self.doc.plain(close).end();
    }
}

fn is_parameter_list(pattern: &Pattern) -> bool {
    let (names, rest) = conses(pattern);
    names.into_iter().chain(rest).all(|name| name.as_name().is_some())
}

fn is_rackets(arm: &Arm) -> bool {
    arm.pattern.is_implicit() || matches!(arm.pattern.kind(), PatternKind::Untyped(_) | PatternKind::Wild)
}

/// The test and the call of an arm that `with-handlers` made.
fn handler(arm: &Arm) -> Option<[&Term; 2]> {
    let (guard, body) = arm.guard();
    let test = match guard?.kind() {
        Kind::Prim(primitive, operands) if **primitive == forms::TRUE => operands.first()?,
        _ => guard?,
    };
    arm.pattern.is_implicit().then_some([test, body])
}
