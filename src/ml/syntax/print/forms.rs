//! Prints terms and patterns in `sexp` and `abt`, as operators with arguments.

use super::patterns::conses;
use super::pen::{Pen, field_order};
use crate::base::deep::grow;
use crate::base::int::Int;
use crate::base::name::{Labels, Name};
use crate::doc::{Breaks, Role};
use crate::ml::syntax::Notation;
use crate::ml::syntax::forms::{Form, PRIMITIVE};
use crate::ml::syntax::operator::Operator;
use crate::ml::term::{Binary, Kind, Literal, Pattern, PatternKind, Term, Type, Unary};

/// An argument of an operator.
#[derive(Clone, Copy)]
enum Part<'t> {
    Term(&'t Term),
    Pattern(&'t Pattern),
    Label(&'t Name),
    Type(&'t Type),
    /// `[p e]` or `p.e`.
    Arm(&'t Pattern, &'t Term),
    /// `[l e]` or `l=e`.
    Field(&'t Name, &'t Part<'t>),
}

impl Pen<'_, '_> {
    fn is_sexp(&self) -> bool {
        matches!(self.printer.notation, Notation::Sexp | Notation::Racket)
    }

    pub(super) fn form_term(&mut self, term: &Term) {
        let term = self.spellable(term);
        if !(self.elides() || self.abbreviates(term)) {
            grow(|| self.nameable(term, |pen| pen.form_of(term)));
        }
    }

    pub(super) fn form_of(&mut self, term: &Term) {
        if self.is(Notation::Racket) && self.racket_form(term) {
            return;
        }
        match term.kind() {
            Kind::Lit(Literal::Int(number)) => self.number(number),
            Kind::Lit(Literal::Bool(truth)) => self.truth(*truth),
            Kind::Lit(literal) => self.literal(literal),
            Kind::Nil => self.nil(),
            Kind::Lam(pattern, body) if self.is_sexp() => self.sexp_lambda(pattern, body),
            Kind::Lam(pattern, body) => self.operation(Form::Lambda, [Part::Arm(pattern, body)]),
            Kind::Rec(pattern, body) => self.operator(Form::Rec, |pen| pen.scoped(pattern, body)),
            Kind::Let(pattern, bound, body) if self.is_sexp() => self.sexp_let(pattern, bound, body),
            Kind::Let(pattern, bound, body) => self.operation(Form::Let, [Part::Term(bound), Part::Arm(pattern, body)]),
            Kind::App(function, argument) if self.is_sexp() => self.sexp_application(function, argument),
            Kind::App(a, b) => self.operation(Form::Apply, [a, b].map(Part::Term)),
            Kind::If(a, b, c) => self.operation(Form::If, [a, b, c].map(Part::Term)),
            Kind::Binary(Binary::With, a, b) => self.applied(|pen| _ = pen.keyword("with"), [a, b].map(Part::Term)),
            Kind::Binary(operator, a, b) => self.operation(Form::Binary(*operator), [a, b].map(Part::Term)),
            Kind::Unary(operator, operand) if let Some((form, label)) = unary_form(operator) => {
                self.operation(form, label.map(Part::Label).into_iter().chain([Part::Term(operand)]));
            }
            kind @ (Kind::Unary(..) | Kind::Prim(..) | Kind::Data(..)) => {
                let name =
                    |pen: &mut Self| Operator::of_form(kind).iter().for_each(|operator| pen.operator_name(operator));
                self.applied(name, kind.children().map(Part::Term));
            }
            Kind::Call(parts) => self.operation(Form::Apply, parts.iter().map(Part::Term)),
            Kind::When(a, b) => self.operation(Form::When, [a, b].map(Part::Term)),
            Kind::While(a, b) => self.operation(Form::While, [a, b].map(Part::Term)),
            Kind::For(direction, counter, bounds, body) if self.is_sexp() => {
                self.operator(Form::For(*direction), |pen| {
                    let binders = pen.declare(counter, false);
                    pen.each(
                        [Part::Pattern(counter), Part::Term(&bounds[0]), Part::Term(&bounds[1])],
                        Pen::space,
                        Pen::part,
                    );
                    pen.space();
                    pen.within(binders, |pen| pen.form_term(body));
                })
            }
            Kind::For(direction, counter, bounds, body) => {
                self.operation(
                    Form::For(*direction),
                    [Part::Term(&bounds[0]), Part::Term(&bounds[1]), Part::Arm(counter, body)],
                );
            }
            Kind::Capture(control, pattern, body) => {
                self.operator(Form::Capture(*control), |pen| pen.scoped(pattern, body))
            }
            Kind::Record(labels, fields) => {
                self.record_form(labels, &field_order(term), &Vec::from_iter(fields.iter().map(Part::Term)));
            }
            Kind::Union(tag, contents) => self.operation(Form::Union, [Part::Label(tag), Part::Term(contents)]),
            Kind::Cons(head, tail) => {
                let (heads, rest) = self.conses(head, tail);
                self.list_form(heads.into_iter().map(Part::Term).collect(), rest.map(Part::Term));
            }
            Kind::Case(subject, arms) | Kind::Try(subject, arms) => {
                let form = if matches!(term.kind(), Kind::Case(..)) { Form::Case } else { Form::Try };
                let arms = arms.iter().map(|arm| Part::Arm(&arm.pattern, &arm.body));
                self.operation(form, [Part::Term(subject)].into_iter().chain(arms));
            }
            Kind::Fold(inner, ty) => self.operation(Form::Fold, [Part::Term(inner), Part::Type(ty)]),
            Kind::Annot(inner, ty) => self.operation(Form::Typed, [Part::Term(inner), Part::Type(ty)]),
            Kind::Marked(mark, inner) => {
                self.doc.open(*mark);
                self.form_term(inner);
                self.doc.close(*mark);
            }
            leaf => self.leaf(leaf),
        }
    }

    pub(super) fn form_pattern(&mut self, pattern: &Pattern) {
        match pattern.kind() {
            PatternKind::Var(name) => self.binder(name),
            PatternKind::Wild => _ = self.doc.plain("_"),
            PatternKind::Lit(Literal::Int(number)) => self.number(number),
            PatternKind::Lit(Literal::Bool(truth)) => self.truth(*truth),
            PatternKind::Lit(literal) => self.literal(literal),
            PatternKind::Nil => self.nil(),
            PatternKind::Record(labels, fields) | PatternKind::Fields(labels, fields) => {
                let fields = Vec::from_iter(fields.iter().map(Part::Pattern));
                self.record_form(labels, &Vec::from_iter(0..fields.len()), &fields);
            }
            PatternKind::Union(tag, contents, ty) => {
                let parts = [Part::Label(tag), Part::Pattern(contents)];
                self.operation(Form::Union, parts.into_iter().chain(ty.as_ref().map(Part::Type)));
            }
            PatternKind::Cons(..) => {
                let (heads, rest) = conses(pattern);
                self.list_form(heads.into_iter().map(Part::Pattern).collect(), rest.map(Part::Pattern));
            }
            PatternKind::Data(made, argument) => {
                self.applied(
                    |pen| pen.operator_name(&Operator::Data(made.clone())),
                    argument.iter().map(Part::Pattern),
                );
            }
            PatternKind::Or(p, q, slots) => {
                let form = Form::Binary(Binary::Or);
                self.operator(form, |pen| {
                    pen.either(p, q, slots, |pen| pen.between(form), |pen, side| grow(|| pen.form_pattern(side)))
                });
            }
            PatternKind::As(p, q) => self.operation(Form::Binary(Binary::And), [p, q].map(Part::Pattern)),
            PatternKind::Ref(contents) => self.operation(Form::Ref, [Part::Pattern(contents)]),
            PatternKind::Untyped(inner) => self.form_pattern(inner),
            PatternKind::Fold(inner, ty) => self.operation(Form::Fold, [Part::Pattern(inner), Part::Type(ty)]),
            PatternKind::Annot(inner, ty) => self.operation(Form::Typed, [Part::Pattern(inner), Part::Type(ty)]),
        }
    }

    fn number(&mut self, number: &Int) {
        if self.is_sexp() { self.integer(number) } else { self.operator(Form::Number, |pen| pen.integer(number)) }
    }

    fn truth(&mut self, truth: bool) {
        let spellings = if self.is_sexp() { ["#f", "#t"] } else { ["ff", "tt"] };
        self.doc.put(Role::Literal, spellings[usize::from(truth)]);
    }

    fn nil(&mut self) {
        if self.is_sexp() { _ = self.doc.put(Role::Literal, "'()") } else { self.operation(Form::Nil, []) }
    }

    fn record_form(&mut self, labels: &Labels, order: &[usize], fields: &[Part]) {
        if labels.is_tuple(order) {
            self.operation(Form::Tuple, order.iter().map(|&at| fields[at]));
        } else {
            self.operation(Form::Record, order.iter().map(|&at| Part::Field(&labels[at], &fields[at])));
        }
    }

    /// One `list` if the chain ends in the empty list, or else a `cons` for each of its heads.
    fn list_form(&mut self, heads: Vec<Part>, rest: Option<Part>) {
        match rest {
            None => self.operation(Form::List, heads),
            Some(rest) => self.nested_conses(&heads, rest),
        }
    }

    fn nested_conses(&mut self, heads: &[Part], rest: Part) {
        match heads.split_first() {
            _ if self.elides() => {}
            None => self.part(rest),
            Some((&head, others)) => self.operator(Form::Cons, |pen| {
                pen.part(head);
                pen.between(Form::Cons);
                grow(|| pen.nested_conses(others, rest));
            }),
        }
    }

    /// `(lambda (x y) e)`.
    fn sexp_lambda<'t>(&mut self, mut pattern: &'t Pattern, mut body: &'t Term) {
        self.operator(Form::Lambda, |pen| {
            let mut scopes = Vec::new();
            pen.enclosed(["(", ")"], |pen| {
                loop {
                    let binders = pen.declare(pattern, false);
                    pen.form_pattern(pattern);
                    scopes.push(pen.enter(binders));
                    match pen.visible(body) {
                        Some(Kind::Lam(next, inner)) if !pen.is_full() => (pattern, body) = (next, inner),
                        _ => break,
                    }
                    pen.space();
                }
            });
            pen.space();
            pen.form_term(body);
            scopes.into_iter().rev().for_each(|scope| pen.leave(scope));
        });
    }

    /// `(let ([x a]) e)`.
    fn sexp_let(&mut self, pattern: &Pattern, bound: &Term, body: &Term) {
        self.operator(Form::Let, |pen| {
            let binders = pen.declare(pattern, false);
            pen.enclosed(["([", "])"], |pen| {
                pen.each([Part::Pattern(pattern), Part::Term(bound)], Pen::space, Pen::part)
            });
            pen.space();
            pen.within(binders, |pen| pen.form_term(body));
        });
    }

    /// `(f a b)`, or `(ap f a b)` if `f` is a free variable that has the name of a form.
    fn sexp_application(&mut self, function: &Term, argument: &Term) {
        let spine = self.spine(function, argument);
        let is_misread = matches!(spine[0].kind(), Kind::Free(name) if Form::named(name, Notation::Sexp).is_some());
        if is_misread {
            return self.operation(Form::Apply, spine.into_iter().map(Part::Term));
        }
        self.doc.begin(2, Breaks::AsNeeded).plain("(");
        self.each(spine, Pen::space, Pen::form_term);
        self.doc.plain(")").end();
    }

    fn operation<'t>(&mut self, form: Form, parts: impl IntoIterator<Item = Part<'t>>) {
        let mut parts = parts.into_iter().peekable();
        if parts.peek().is_none() && self.is_sexp() {
            return self.enclosed(["(", ")"], |pen| pen.form_name(form));
        }
        self.operator(form, |pen| pen.each(parts, |pen| pen.between(form), Pen::part));
    }

    /// As [`Pen::operation`], for a constructor or a primitive, which is a bare name if it has no parts.
    fn applied<'t>(&mut self, name: impl FnOnce(&mut Self), parts: impl IntoIterator<Item = Part<'t>>) {
        let mut parts = parts.into_iter().peekable();
        if parts.peek().is_none() {
            return name(self);
        }
        let between = if self.is_sexp() { Pen::space } else { Pen::comma };
        self.prefixed(Breaks::AsNeeded, name, |pen| pen.each(parts, between, Pen::part));
    }

    fn operator(&mut self, form: Form, arguments: impl FnOnce(&mut Self)) {
        let breaks = if matches!(form, Form::If | Form::Case | Form::Try) { Breaks::All } else { Breaks::AsNeeded };
        self.prefixed(breaks, |pen| pen.form_name(form), arguments);
    }

    /// `(name arguments)` or `name(arguments)`.
    fn prefixed(&mut self, breaks: Breaks, name: impl FnOnce(&mut Self), arguments: impl FnOnce(&mut Self)) {
        let [before, after] = if self.is_sexp() { ["(", " "] } else { ["", "("] };
        self.doc.begin(2, breaks).plain(before);
        name(self);
        self.doc.plain(after);
        arguments(self);
        self.doc.plain(")").end();
    }

    /// In `sexp`, a binder of the same name would capture a form, and a definition hides it.
    fn form_name(&mut self, form: Form) {
        let name = form.name(self.printer.notation);
        if self.is_sexp() && self.printer.scope.get(name).is_some() {
            self.keyword(PRIMITIVE);
        } else if self.is_sexp() {
            self.binders.use_outside(name);
        }
        self.doc.put(if name.starts_with(char::is_alphabetic) { Role::Keyword } else { Role::Symbol }, name);
    }

    fn between(&mut self, form: Form) {
        match form {
            _ if self.is_sexp() => self.space(),
            Form::Apply | Form::If => _ = self.doc.plain(";").space(),
            _ => self.comma(),
        }
    }

    fn part(&mut self, part: Part) {
        let brackets = if self.is_sexp() { ["[", "]"] } else { ["", ""] };
        match part {
            Part::Term(term) => self.form_term(term),
            Part::Pattern(pattern) => self.form_pattern(pattern),
            Part::Label(label) => _ = self.doc.put(Role::Label, label),
            Part::Type(ty) => self.enclosed(["{", "}"], |pen| pen.ty(ty)),
            Part::Arm(pattern, body) => self.enclosed(brackets, |pen| pen.scoped(pattern, body)),
            Part::Field(label, contents) => self.enclosed(brackets, |pen| {
                let sign = if pen.is_sexp() { " " } else { "=" };
                pen.doc.put(Role::Label, label).plain(sign);
                pen.part(*contents);
            }),
        }
    }

    /// `p e` or `p.e`.
    fn scoped(&mut self, pattern: &Pattern, body: &Term) {
        let binders = self.declare(pattern, false);
        self.form_pattern(pattern);
        if self.is_sexp() {
            self.space()
        } else {
            _ = self.doc.plain(".")
        }
        self.within(binders, |pen| pen.form_term(body));
    }
}

fn unary_form(operator: &Unary) -> Option<(Form, Option<&Name>)> {
    Some(match operator {
        Unary::Project(label) => (Form::Project, Some(label)),
        Unary::Field(datatype, at) => (Form::Project, Some(&datatype.fields()[*at as usize])),
        Unary::Test(tag) => (Form::Test, Some(tag)),
        Unary::Extract(tag) => (Form::Extract, Some(tag)),
        Unary::Unfold => (Form::Unfold, None),
        Unary::Ref => (Form::Ref, None),
        Unary::Deref => (Form::Deref, None),
        Unary::Return => (Form::Return, None),
        Unary::Raise => (Form::Raise, None),
        Unary::Reset | Unary::Callcc => return None,
    })
}
