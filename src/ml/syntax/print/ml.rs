//! Prints terms in `ml`, and in `lambda`, `ocaml` and `sml`, which are written much alike.

use super::pen::{Pen, field_order};
use crate::base::deep::grow;
use crate::doc::{Breaks, Role};
use crate::ml::syntax::Notation;
use crate::ml::syntax::precedence::Level;
use crate::ml::term::{Arm, Binary, Control, Direction, Kind, Pattern, PatternKind, Sort, Term, Unary};

/// Where a term stands, which decides whether it needs brackets.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// The loosest operator that may stand here bare.
    pub level: Level,
    /// What comes after it, which a body that reaches to the right must not swallow.
    pub next: Next,
    /// Whether a `;` here would separate elements or fields.
    pub is_element: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Next {
    Nothing,
    Else,
    Arm,
    Semicolon,
    Operator,
}

impl Place {
    pub(super) const ALONE: Place = Place { level: Level::Sequence, next: Next::Nothing, is_element: false };
    pub(super) const ELEMENT: Place = Place { is_element: true, ..Place::ALONE };
    pub(super) const ARGUMENT: Place = Place::ALONE.before_operator(Level::Argument);

    pub(super) const fn before_operator(self, level: Level) -> Place {
        Place { level, next: Next::Operator, ..self }
    }

    /// The place of a form's last part.
    pub(super) fn last(self, level: Level) -> Place {
        Place { level, ..self }
    }
}

impl Pen<'_, '_> {
    pub(super) fn term(&mut self, term: &Term, place: Place) {
        let term = self.spellable(term);
        if self.elides() || self.abbreviates(term) {
            return;
        }
        grow(|| {
            if self.needs_brackets(term, place) {
                self.doc.plain("(");
                self.nameable(term, |pen| pen.shape(term, Place::ALONE));
                self.doc.plain(")");
            } else {
                self.nameable(term, |pen| pen.shape(term, place));
            }
        });
    }

    fn needs_brackets(&self, mut term: &Term, place: Place) -> bool {
        while let Kind::Marked(_, inner) = term.kind() {
            term = self.spellable(inner);
        }
        let is_sml = self.is(Notation::Sml);
        // What a form whose last part reaches to the right would swallow.
        let swallows = match self.visible(term) {
            None => return false,
            Some(Kind::Lam(..)) if self.operator_value(term).is_some() => return false,
            Some(Kind::Let(..) | Kind::Rec(..)) if is_sml => return place.level >= Level::Application,
            Some(Kind::Try(..)) if is_sml && place.level >= Level::Or => return true,
            Some(Kind::Lam(..)) if is_sml || self.cases_of(term, 1).is_some() => Next::Arm,
            Some(Kind::Case(..) | Kind::Try(..) | Kind::When(..)) => Next::Arm,
            Some(Kind::Lam(..) | Kind::Let(..) | Kind::Rec(..) | Kind::Capture(..)) => Next::Semicolon,
            Some(Kind::If(..) | Kind::Fold(..)) => Next::Operator,
            Some(Kind::While(..) | Kind::Unary(Unary::Raise, _)) if is_sml => Next::Operator,
            Some(Kind::Binary(Binary::Seq, ..)) if place.is_element || is_sml => return true,
            Some(_) => return self.level(term) < place.level,
        };
        let tightest = match self.printer.notation {
            Notation::Sml => Level::And,
            Notation::Ocaml => Level::Negation,
            // After an operand, a word that is not reserved would be read as a name.
            _ if matches!(term.kind(), Kind::Capture(..)) || self.cases_of(term, 1).is_some() => Level::Negation,
            _ => Level::Argument,
        };
        place.next >= swallows || place.level > tightest
    }

    /// The term without brackets around it.
    pub(super) fn shape(&mut self, term: &Term, place: Place) {
        if let Some(infix) = self.as_infix(term) {
            return self.operators(infix, place);
        }
        match term.kind() {
            Kind::Lit(literal) => self.literal(literal),
            Kind::Nil => _ = self.doc.plain("[]"),
            Kind::Lam(..) => self.function(term, place),
            Kind::Let(..) | Kind::Rec(..) if self.printer.notation.is_dialect() => self.declarations(term, place),
            Kind::Rec(pattern, body) => self.recursion(pattern, body, place),
            Kind::Let(..) => self.lets(term, place),
            Kind::App(function, argument) => self.application(function, argument),
            Kind::Call(parts) => {
                self.arguments(|pen| pen.each(parts, Pen::space, |pen, part| pen.term(part, Place::ARGUMENT)))
            }
            Kind::If(..) => self.conditional(term, place),
            Kind::Binary(Binary::With, record, changes) => self.updated_record(record, changes),
            Kind::Data(constructor, Some(fields)) if matches!(constructor.datatype.sort, Sort::Record { .. }) => {
                self.enclosed(["{", "}"], |pen| pen.declared_fields(&constructor.datatype, fields));
            }
            Kind::Binary(..) | Kind::Unary(..) | Kind::Prim(..) | Kind::Data(..) => self.operation_on(term, place),
            Kind::Record(labels, fields) => self.record(labels, &field_order(term), |pen, at, is_tuple| {
                let place = match (is_tuple, pen.printer.notation) {
                    (true, Notation::Ocaml) => Place::ALONE.before_operator(Level::Or),
                    (true, _) => Place::ALONE,
                    (false, _) => pen.element(),
                };
                pen.term(&fields[at], place);
            }),
            Kind::Union(tag, contents) => {
                self.doc.plain("[").put(Role::Label, tag).plain("=");
                self.term(contents, Place::ELEMENT);
                self.doc.plain("]");
            }
            Kind::Cons(head, tail) => self.list(head, tail, place),
            Kind::Case(subject, arms) => {
                self.examined(
                    if self.is(Notation::Ocaml) { ["match", "with"] } else { ["case", "of"] },
                    subject,
                    arms,
                    place,
                );
            }
            Kind::Try(body, arms) if self.is(Notation::Sml) => self.examined(["", "handle"], body, arms, place),
            Kind::Try(body, arms) => self.examined(["try", "with"], body, arms, place),
            Kind::When(guard, body) => self.arm_body(Some(guard), body, place),
            Kind::While(test, body) => self.repeated(body, place, |pen| {
                pen.keyword("while").plain(" ");
                pen.term(test, Place::ALONE);
                0..0
            }),
            Kind::For(direction, counter, bounds, body) => self.repeated(body, place, |pen| {
                pen.keyword("for").plain(" ");
                let binders = pen.declare(counter, false);
                pen.left_side(counter);
                pen.term(&bounds[0], Place::ALONE);
                pen.doc
                    .plain(" ")
                    .put(Role::Keyword, if *direction == Direction::To { "to" } else { "downto" })
                    .plain(" ");
                pen.term(&bounds[1], Place::ALONE);
                binders
            }),
            Kind::Capture(control, continuation, body) => self.capture(*control, continuation, body, place),
            Kind::Fold(inner, ty) => self.folded(ty, |pen| pen.term(inner, Place::ALONE)),
            Kind::Annot(inner, ty) => self.typed(ty, |pen| {
                pen.term(
                    inner,
                    if pen.is(Notation::Sml) { Place::ALONE.before_operator(Level::Infix(0)) } else { Place::ALONE },
                )
            }),
            Kind::Marked(mark, inner) => {
                self.doc.open(*mark);
                match inner.kind() {
                    // In SML it has been given its brackets already.
                    Kind::Binary(Binary::Seq, ..) => self.shape(inner, place),
                    _ => self.term(inner, place),
                }
                self.doc.close(*mark);
            }
            leaf => self.name_or_leaf(leaf),
        }
    }

    fn function(&mut self, term: &Term, place: Place) {
        if let Some(operator) = self.operator_value(term) {
            return self.operator_alone(&operator);
        }
        let Some(arms) = self.cases_of(term, 1) else { return self.lambda(term, place) };
        self.doc.begin(2, Breaks::All);
        if self.is(Notation::Sml) {
            self.keyword("fn").plain(" ")
        } else {
            self.keyword("function").space()
        };
        self.under_parameters(term, 1, |pen| pen.arms(arms, place));
        self.doc.end();
    }

    /// `λx y. e`, `λx:τ. e`, `fun x y -> e` or `fn x => e`.
    fn lambda(&mut self, term: &Term, place: Place) {
        let (opening, closing, most) = match self.printer.notation {
            Notation::Ocaml => ("fun", "->", usize::MAX),
            Notation::Sml => ("fn", "=>", 1),
            _ => ("λ", ".", usize::MAX),
        };
        self.doc.begin(2, Breaks::AsNeeded);
        self.keyword(opening).plain(if opening == "λ" { "" } else { " " });
        self.with_parameters(term, most, |pen, body| {
            if opening == "λ" { pen.doc.plain(closing) } else { pen.doc.plain(" ").put(Role::Symbol, closing) }.space();
            pen.term(body, place.last(Level::Sequence));
        });
        self.doc.end();
    }

    /// Writes the parameters of a λ, and of those directly inside it, and then what `rest` makes of the body.
    pub(super) fn with_parameters(&mut self, mut term: &Term, most: usize, rest: impl FnOnce(&mut Self, &Term)) {
        let stands_alone =
            |pen: &Self, p: &Pattern| matches!(p.kind(), PatternKind::Annot(..)) && !pen.printer.notation.is_dialect();
        self.doc.begin(0, Breaks::AsNeeded);
        let mut scopes = Vec::new();
        while let Kind::Lam(pattern, body) = term.kind() {
            let binders = self.declare(pattern, false);
            self.parameter(pattern);
            scopes.push(self.enter(binders));
            term = body;
            let joins = matches!(self.visible(body), Some(Kind::Lam(next, _)) if !stands_alone(self, pattern) && !stands_alone(self, next));
            if !joins
                || scopes.len() == most
                || self.cases_of(body, 1).is_some()
                || self.operator_value(body).is_some()
                || self.is_full()
            {
                break;
            }
            self.space();
        }
        self.doc.end();
        rest(self, term);
        scopes.into_iter().rev().for_each(|scope| self.leave(scope));
    }

    /// `rec x = e`, which `lambda` writes as `let x = e in x`.
    fn recursion(&mut self, pattern: &Pattern, body: &Term, place: Place) {
        let is_pure = self.is(Notation::Lambda);
        self.doc.begin(2, Breaks::AsNeeded);
        self.keyword(if is_pure { "let" } else { "rec" }).plain(" ");
        let binders = self.declare(pattern, is_pure);
        self.left_side(pattern);
        let scope = self.enter(binders);
        self.term(body, place.last(Level::Sequence));
        if is_pure {
            self.doc.space().put(Role::Keyword, "in").plain(" ");
            self.leaf(&Kind::Var(0));
        }
        self.leave(scope);
        self.doc.end();
    }

    /// A chain of `let`s, one to a line if they do not fit on one.
    fn lets(&mut self, mut term: &Term, place: Place) {
        self.doc.begin(0, Breaks::All);
        let mut scopes = Vec::new();
        while let Kind::Let(pattern, bound, body) = term.kind()
            && (scopes.is_empty() || !(self.is_abbreviated(term) || self.is_full()))
        {
            self.doc.begin(2, Breaks::AsNeeded);
            self.keyword("let").plain(" ");
            let binders = self.declare(pattern, false);
            self.left_side(pattern);
            self.term(bound, Place::ALONE);
            self.doc.plain(" ").put(Role::Keyword, "in").end().space();
            scopes.push(self.enter(binders));
            term = body;
        }
        self.term(term, place.last(Level::Sequence));
        scopes.into_iter().rev().for_each(|scope| self.leave(scope));
        self.doc.end();
    }

    /// A chain of `if … else if …`. In OCaml an `else ()` that was not written is not shown.
    fn conditional(&mut self, mut term: &Term, place: Place) {
        self.doc.begin(0, Breaks::All);
        let mut is_first = true;
        while let Kind::If(test, branch, otherwise) = term.kind()
            && (std::mem::take(&mut is_first) || !(self.is_abbreviated(term) || self.is_full()))
        {
            let is_left_out = otherwise.span().start() > 0 && otherwise.span().range().is_empty();
            let has_one_arm = is_left_out && self.is(Notation::Ocaml) && place.next != Next::Else;
            self.doc.begin(2, Breaks::AsNeeded);
            self.keyword("if").plain(" ");
            self.term(test, Place::ALONE);
            self.doc.plain(" ").put(Role::Keyword, "then").space();
            self.term(
                branch,
                if has_one_arm { place } else { Place { next: Next::Else, ..place } }.last(Level::Assignment),
            );
            self.doc.end();
            if has_one_arm {
                self.doc.end();
                return;
            }
            self.doc.space().put(Role::Keyword, "else").plain(" ");
            term = otherwise;
        }
        self.term(term, place.last(Level::Assignment));
        self.doc.end();
    }

    /// A loop, whose `head` gives the binders of its body.
    fn repeated(&mut self, body: &Term, place: Place, head: impl FnOnce(&mut Self) -> std::ops::Range<u32>) {
        self.doc.begin(0, Breaks::All).begin(2, Breaks::AsNeeded);
        let binders = head(self);
        self.doc.plain(" ").put(Role::Keyword, "do").space();
        let is_sml = self.is(Notation::Sml);
        self.within(binders, |pen| pen.term(body, if is_sml { place.last(Level::Assignment) } else { Place::ALONE }));
        self.doc.end();
        if !is_sml {
            self.doc.space().put(Role::Keyword, "done");
        }
        self.doc.end();
    }

    fn capture(&mut self, control: Control, continuation: &Pattern, body: &Term, place: Place) {
        self.doc.begin(2, Breaks::AsNeeded);
        self.keyword(if control == Control::Letcc { "letcc" } else { "shift" }).plain(" ");
        let binders = self.declare(continuation, false);
        self.pattern(continuation);
        self.doc.plain(" ").put(Role::Keyword, "in").space();
        self.within(binders, |pen| pen.term(body, place.last(Level::Sequence)));
        self.doc.end();
    }

    fn examined(&mut self, [opening, joining]: [&str; 2], subject: &Term, arms: &[Arm], place: Place) {
        self.doc.begin(2, Breaks::All);
        if opening.is_empty() {
            self.term(subject, Place::ALONE.before_operator(Level::Or));
            self.doc.space().put(Role::Keyword, joining).plain(" ");
        } else {
            self.keyword(opening).plain(" ");
            self.term(subject, Place::ALONE);
            self.doc.plain(" ").put(Role::Keyword, joining).space();
        }
        self.arms(arms, place);
        self.doc.end();
    }

    fn arms(&mut self, arms: &[Arm], place: Place) {
        self.each_arm(arms, place, |pen, arm, place| {
            let binders = pen.declare(&arm.pattern, false);
            pen.pattern(&arm.pattern);
            pen.doc.plain(" ");
            let (guard, body) = arm.guard();
            pen.within(binders, |pen| pen.arm_body(guard, body, place));
        });
    }

    /// Writes the arms that were written, with bars between them, each for the place that it has.
    pub(super) fn each_arm(&mut self, arms: &[Arm], place: Place, mut write: impl FnMut(&mut Self, &Arm, Place)) {
        let is_supplied = |arm: &Arm| arm.pattern.is_implicit() && matches!(arm.pattern.kind(), PatternKind::Wild);
        let count = arms.len() - usize::from(arms.len() > 1 && arms.last().is_some_and(is_supplied));

        self.each(arms[..count].iter().enumerate(), Pen::bar, |pen, (index, arm)| {
            pen.doc.begin(2, Breaks::AsNeeded);
            write(
                pen,
                arm,
                Place { level: Level::Sequence, next: if index + 1 < count { Next::Arm } else { place.next }, ..place },
            );
            pen.doc.end();
        });
    }

    fn arm_body(&mut self, guard: Option<&Term>, body: &Term, place: Place) {
        if let Some(guard) = guard {
            self.keyword("when").plain(" ");
            self.term(guard, Place::ALONE.before_operator(Level::Assignment));
            self.doc.plain(" ");
        }
        self.doc.put(Role::Symbol, if self.is(Notation::Ocaml) { "->" } else { "=>" }).space();
        self.term(body, place);
    }
}
