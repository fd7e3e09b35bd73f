//! Prints terms in `ml`, and in `lambda`, whose terms are written alike.

use super::pen::{Pen, field_order};
use crate::base::deep::grow;
use crate::doc::{Breaks, Role};
use crate::ml::syntax::Notation;
use crate::ml::syntax::precedence::{Associates, Level};
use crate::ml::term::{Arm, Binary, Kind, Literal, Pattern, PatternKind, Term, Unary};

/// Where a term stands, which decides whether it needs brackets.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// The loosest operator that may stand here bare.
    level: Level,
    /// What comes after it, which a body that reaches to the right must not swallow.
    next: Next,
    /// Whether a `;` here would separate elements or fields.
    is_element: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Next {
    Nothing,
    Arm,
    Semicolon,
    Operator,
}

impl Place {
    pub(super) const ALONE: Place = Place { level: Level::Sequence, next: Next::Nothing, is_element: false };
    const ELEMENT: Place = Place { is_element: true, ..Place::ALONE };
    const ARGUMENT: Place = Place::ALONE.before_operator(Level::Argument);

    const fn before_operator(self, level: Level) -> Place {
        Place { level, next: Next::Operator, ..self }
    }

    /// The place of a form's last part.
    fn last(self, level: Level) -> Place {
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
        let level = match self.visible(term) {
            Some(Kind::Case(..) | Kind::Try(..)) => return place.next >= Next::Arm,
            Some(Kind::Lam(..) | Kind::Let(..) | Kind::Rec(..)) => return place.next >= Next::Semicolon,
            Some(Kind::If(..) | Kind::Fold(..)) => return place.next == Next::Operator,
            Some(Kind::Binary(Binary::Seq, ..)) if place.is_element => return true,
            Some(Kind::Binary(operator, ..)) => Level::of(*operator),
            Some(Kind::Cons(head, tail)) if place.level > Level::Cons && self.conses(head, tail).1.is_some() => {
                Level::Cons
            }
            Some(Kind::Lit(Literal::Int(number))) if number.is_negative() => Level::Negation,
            Some(Kind::Unary(Unary::Deref, _)) => Level::Argument,
            Some(Kind::App(..) | Kind::Unary(..)) => Level::Application,
            _ => Level::Argument,
        };
        level < place.level
    }

    /// The term without brackets around it.
    pub(super) fn shape(&mut self, term: &Term, place: Place) {
        match term.kind() {
            Kind::Lit(Literal::Int(number)) => self.integer(number),
            Kind::Lit(Literal::Bool(truth)) => _ = self.doc.put(Role::Literal, if *truth { "true" } else { "false" }),
            Kind::Nil => _ = self.doc.plain("[]"),
            Kind::Lam(pattern, body) => self.lambda(pattern, body, place),
            Kind::Rec(pattern, body) => self.recursion(pattern, body, place),
            Kind::App(function, argument) => self.application(function, argument),
            Kind::Let(..) => self.lets(term, place),
            Kind::If(..) => self.conditional(term, place),
            Kind::Binary(operator, ..) => self.operators(term, Level::of(*operator), place),
            Kind::Unary(operator, operand) => self.prefixed(operator, operand),
            Kind::Record(labels, fields) => {
                self.record(labels, &field_order(term), |pen, at, is_tuple| {
                    pen.term(&fields[at], if is_tuple { Place::ALONE } else { Place::ELEMENT });
                });
            }
            Kind::Union(tag, contents) => {
                self.doc.plain("[").put(Role::Label, tag).plain("=");
                self.term(contents, Place::ELEMENT);
                self.doc.plain("]");
            }
            Kind::Cons(head, tail) => self.list(head, tail, place),
            Kind::Case(subject, arms) => self.arms(["case", "of"], subject, arms, place),
            Kind::Try(subject, arms) => self.arms(["try", "with"], subject, arms, place),
            Kind::Fold(inner, ty) => self.folded(ty, |pen| pen.term(inner, Place::ALONE)),
            Kind::Annot(inner, ty) => self.typed(ty, |pen| pen.term(inner, Place::ALONE)),
            Kind::Marked(mark, inner) => {
                self.doc.open(*mark);
                self.term(inner, place);
                self.doc.close(*mark);
            }
            leaf => self.leaf(leaf),
        }
    }

    /// `λx y. e`, or `λx:τ. e`.
    fn lambda<'t>(&mut self, mut pattern: &'t Pattern, mut body: &'t Term, place: Place) {
        let is_typed = |pattern: &Pattern| matches!(pattern.kind(), PatternKind::Annot(..));
        self.doc.begin(2, Breaks::AsNeeded);
        self.keyword("λ").begin(0, Breaks::AsNeeded);
        let mut scopes = Vec::new();
        loop {
            let binders = self.declare(pattern, false);
            self.parameter(pattern);
            scopes.push(self.enter(binders));
            match self.visible(body) {
                Some(Kind::Lam(next, inner)) if !is_typed(pattern) && !is_typed(next) && !self.is_full() => {
                    (pattern, body) = (next, inner);
                }
                _ => break,
            }
            self.space();
        }
        self.doc.end().plain(".").space();
        self.term(body, place.last(Level::Sequence));
        scopes.into_iter().rev().for_each(|scope| self.leave(scope));
        self.doc.end();
    }

    /// `rec x = e`, which `lambda` writes as `let x = e in x`.
    fn recursion(&mut self, pattern: &Pattern, body: &Term, place: Place) {
        let is_pure = self.printer.notation == Notation::Lambda;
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

    fn application<'t>(&mut self, mut function: &'t Term, mut argument: &'t Term) {
        self.doc.begin(2, Breaks::AsNeeded);
        // `f (f (f x))` fills its lines, where a group for each level would make a staircase.
        let is_variable = |term: &Term| matches!(term.kind(), Kind::Var(_) | Kind::Free(_));
        let mut brackets = 0;
        while let Some(Kind::App(inner, rest)) = self.visible(argument)
            && is_variable(function)
            && is_variable(inner)
            && !self.is_full()
        {
            self.term(function, Place::ALONE);
            self.doc.space().plain("(");
            (function, argument, brackets) = (inner, rest, brackets + 1);
        }
        self.each(self.spine(function, argument).into_iter().enumerate(), Pen::space, |pen, (index, part)| {
            pen.term(part, if index == 0 { Place::ALONE.before_operator(Level::Application) } else { Place::ARGUMENT });
        });
        self.doc.plain(&")".repeat(brackets)).end();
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

    /// A chain of `if … else if …`.
    fn conditional(&mut self, mut term: &Term, place: Place) {
        self.doc.begin(0, Breaks::All);
        let mut is_first = true;
        while let Kind::If(test, branch, otherwise) = term.kind()
            && (std::mem::take(&mut is_first) || !(self.is_abbreviated(term) || self.is_full()))
        {
            self.doc.begin(2, Breaks::AsNeeded);
            self.keyword("if").plain(" ");
            self.term(test, Place::ALONE);
            self.doc.plain(" ").put(Role::Keyword, "then").space();
            self.term(branch, Place::ALONE.last(Level::Assignment));
            self.doc.end().space().put(Role::Keyword, "else").plain(" ");
            term = otherwise;
        }
        self.term(term, place.last(Level::Assignment));
        self.doc.end();
    }

    /// A chain of operators of one level.
    fn operators(&mut self, term: &Term, level: Level, place: Place) {
        let (operands, operators) = self.chain(term, level);
        let is_misread = self.doc.text().len() == self.equals_misreads_at && starts_like_a_definition(operands[0]);
        let (mut operators, last) = (operators.into_iter(), operands.len() - 1);
        let between = |pen: &mut Self| match operators.next() {
            Some(Binary::Seq) | None => _ = pen.doc.put(Role::Symbol, ";").space(),
            Some(Binary::Mod) => _ = pen.doc.space().put(Role::Keyword, "mod").plain(" "),
            Some(Binary::Eq) if is_misread => _ = pen.doc.space().put(Role::Symbol, "==").plain(" "),
            Some(operator) => _ = pen.doc.space().put(Role::Symbol, operator.sign()).plain(" "),
        };
        let next = if level == Level::Sequence { Next::Semicolon } else { Next::Operator };
        self.doc.begin(0, if level == Level::Sequence { Breaks::All } else { Breaks::AsNeeded });
        self.each(operands.into_iter().enumerate(), between, |pen, (index, operand)| {
            // The chain stops at a marked operand of its own level, which still needs no brackets.
            let is_end = match level.associates() {
                Associates::Left => index == 0,
                Associates::Right => index == last,
                Associates::Never => false,
            };
            let level = if is_end { level } else { level.tighter() };
            pen.term(operand, if index == last { place.last(level) } else { Place { level, next, ..place } });
        });
        self.doc.end();
    }

    /// The operands of a chain from left to right, and the operators between them.
    fn chain<'t>(&self, mut term: &'t Term, level: Level) -> (Vec<&'t Term>, Vec<Binary>) {
        let (mut operands, mut operators) = (Vec::new(), Vec::new());
        let is_left = level.associates() == Associates::Left;
        while let Kind::Binary(operator, left, right) = term.kind()
            && Level::of(*operator) == level
            && (operators.is_empty() || !(self.is_abbreviated(term) || level.associates() == Associates::Never))
        {
            operators.push(*operator);
            operands.push(if is_left { right } else { left });
            term = if is_left { left } else { right };
        }
        operands.push(term);
        if is_left {
            operands.reverse();
            operators.reverse();
        }
        (operands, operators)
    }

    fn prefixed(&mut self, operator: &Unary, operand: &Term) {
        match operator {
            Unary::Deref => self.doc.put(Role::Symbol, "!"),
            Unary::Project(label) => self.doc.put(Role::Symbol, "#").put(Role::Label, label).plain(" "),
            Unary::Test(tag) => self.doc.put(Role::Symbol, "?").put(Role::Label, tag).plain(" "),
            Unary::Extract(tag) => self.doc.put(Role::Symbol, "%").put(Role::Label, tag).plain(" "),
            Unary::Unfold => self.keyword("unfold").plain(" "),
            Unary::Ref => self.keyword("ref").plain(" "),
            Unary::Return => self.keyword("return").plain(" "),
            Unary::Raise => self.keyword("raise").plain(" "),
            Unary::Reset => self.keyword("reset").plain(" "),
            Unary::Callcc => self.keyword("callcc").plain(" "),
            Unary::Field(datatype, at) => {
                self.doc.put(Role::Symbol, "#").put(Role::Label, &datatype.fields()[*at as usize]).plain(" ")
            }
        };
        self.term(operand, Place::ARGUMENT);
    }

    /// `[a, b]`, or `a :: b :: rest`.
    fn list(&mut self, head: &Term, tail: &Term, place: Place) {
        let (heads, rest) = self.conses(head, tail);
        let Some(rest) = rest else {
            return self.enclosed(["[", "]"], |pen| {
                if heads.len() == 1 {
                    pen.equals_misreads_at = pen.doc.text().len();
                }
                pen.each(heads, Pen::comma, |pen, element| pen.term(element, Place::ELEMENT));
            });
        };
        let heads = heads.into_iter().map(|head| (head, place.before_operator(Level::Sum)));
        self.doc.begin(0, Breaks::AsNeeded);
        self.each(heads.chain([(rest, place.last(Level::Cons))]), Pen::cons, |pen, (part, place)| {
            pen.term(part, place)
        });
        self.doc.end();
    }

    fn arms(&mut self, [opening, joining]: [&str; 2], subject: &Term, arms: &[Arm], place: Place) {
        self.doc.begin(2, Breaks::All);
        self.keyword(opening).plain(" ");
        self.term(subject, Place::ALONE);
        self.doc.plain(" ").put(Role::Keyword, joining).space();
        let bar = |pen: &mut Self| _ = pen.doc.space().put(Role::Symbol, "|").plain(" ");
        self.each(arms.iter().enumerate(), bar, |pen, (index, arm)| {
            pen.doc.begin(2, Breaks::AsNeeded);
            let binders = pen.declare(&arm.pattern, false);
            pen.pattern(&arm.pattern);
            pen.doc.plain(" ").put(Role::Symbol, "=>").space();
            let scope = pen.enter(binders);
            let next = if index + 1 < arms.len() { Next::Arm } else { place.next };
            pen.term(&arm.body, Place { level: Level::Sequence, next, ..place });
            pen.leave(scope);
            pen.doc.end();
        });
        self.doc.end();
    }
}

/// Whether `e = …` would read as `x = …`, or as `f x = …` with its `let` forgotten.
fn starts_like_a_definition(mut term: &Term) -> bool {
    let mut is_applied = false;
    loop {
        match term.kind() {
            Kind::Marked(_, inner) => term = inner,
            Kind::App(function, _) => (term, is_applied) = (function, true),
            Kind::Var(_) | Kind::Def(_) | Kind::Loc(_) | Kind::Thunk(..) => return !is_applied,
            kind => return matches!(kind, Kind::Free(_)),
        }
    }
}
