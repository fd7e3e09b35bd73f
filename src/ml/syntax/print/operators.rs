//! Prints applications, operators and lists in `ml`, `ocaml` and `sml`.

use super::ml::{Next, Place};
use super::pen::Pen;
use crate::base::name::Name;
use crate::doc::{Breaks, Role};
use crate::ml::syntax::Notation;
use crate::ml::syntax::operator::Operator;
use crate::ml::syntax::precedence::{Fixity, Level};
use crate::ml::term::{Associates, Binary, Kind, Literal, Sort, Term, Unary};

/// `left sign right`.
pub(super) struct Infix<'t> {
    fixity: Fixity,
    sign: Sign<'t>,
    operands: [&'t Term; 2],
}

enum Sign<'t> {
    BuiltIn(Operator),
    /// A name of the program's own.
    Named(&'t Kind),
}

impl Pen<'_, '_> {
    pub(super) fn fixity(&self, name: &str) -> Option<Fixity> {
        Fixity::of(name, self.printer.notation, self.printer.scope)
    }

    /// How tightly a form binds that does not reach to the right.
    pub(super) fn level(&self, term: &Term) -> Level {
        if let Some(infix) = self.as_infix(term) {
            return infix.fixity.level;
        }
        let (is_sml, is_ocaml) = (self.is(Notation::Sml), self.is(Notation::Ocaml));
        match term.kind() {
            Kind::Cons(head, tail) if self.conses(head, tail).1.is_some() => self.cons_fixity().level,
            Kind::Lit(Literal::Int(number)) if number.is_negative() && !is_sml => Level::Negation,
            Kind::Lit(Literal::Float(number)) if number.get().is_sign_negative() && !is_sml => Level::Negation,
            Kind::Prim(row, operands) if operands.len() == 1 && row.shown.starts_with('-') => Level::Negation,
            Kind::Prim(row, _) if row.shown == "String.get" && is_ocaml => Level::Argument,
            Kind::Unary(Unary::Deref, _) if !is_sml => Level::Argument,
            Kind::Unary(Unary::Field(..) | Unary::Project(_), _) if is_ocaml => Level::Argument,
            Kind::Data(constructor, _) if matches!(constructor.datatype.sort, Sort::Record { .. }) => Level::Argument,
            Kind::Binary(Binary::With, ..) | Kind::Data(_, None) => Level::Argument,
            Kind::While(..) | Kind::For(..) => Level::Negation,
            // `Printf.printf "%d"`.
            Kind::Def(def) if def.name.contains(' ') => Level::Application,
            Kind::App(..) | Kind::Call(_) | Kind::Binary(..) | Kind::Unary(..) | Kind::Prim(..) | Kind::Data(..) => {
                Level::Application
            }
            _ => Level::Argument,
        }
    }

    pub(super) fn as_infix<'t>(&self, term: &'t Term) -> Option<Infix<'t>> {
        let pair = |argument: &'t Term| match self.visible(argument)? {
            Kind::Record(labels, fields) if labels.len() == 2 && labels.is_tuple(&[0, 1]) => {
                Some([&fields[0], &fields[1]])
            }
            _ => None,
        };
        let (sign, operands) = match (term.kind(), self.printer.notation) {
            (Kind::Binary(_, left, right), _) => (Sign::BuiltIn(Operator::of_form(term.kind())?), [left, right]),
            (Kind::Prim(row, operands), _) if operands.len() == 2 => {
                (Sign::BuiltIn(Operator::Prim(row)), [&operands[0], &operands[1]])
            }
            (Kind::Data(made, Some(argument)), Notation::Sml) => {
                (Sign::BuiltIn(Operator::Data(made.clone())), pair(argument)?)
            }
            (Kind::App(function, argument), Notation::Sml) => (Sign::Named(self.visible(function)?), pair(argument)?),
            (Kind::App(partial, right), Notation::Ocaml) => match self.visible(partial)? {
                Kind::App(function, left) => (Sign::Named(self.visible(function)?), [left, right]),
                _ => return None,
            },
            _ => return None,
        };
        let fixity = match &sign {
            Sign::BuiltIn(operator) => self.fixity(&operator.name(self.printer.notation))?,
            Sign::Named(leaf) => self.fixity(&self.written_name(leaf)?)?,
        };
        Some(Infix { fixity, sign, operands })
    }

    /// A chain of operators of one fixity.
    pub(super) fn operators(&mut self, outermost: Infix, place: Place) {
        let Fixity { level, associates } = outermost.fixity;
        let (operands, signs) = self.chain(outermost);
        let is_misread = self.doc.text().len() == self.equals_misreads_at
            && starts_like_a_definition(operands[0])
            && !self.printer.notation.is_dialect();
        let (mut signs, last) = (signs.into_iter(), operands.len() - 1);
        let between = |pen: &mut Self| {
            match signs.next() {
                Some(Sign::BuiltIn(Operator::Binary(Binary::Seq))) | None => {
                    pen.doc.put(Role::Symbol, ";").space();
                    return;
                }
                Some(Sign::BuiltIn(Operator::Binary(Binary::Eq))) if is_misread => {
                    _ = pen.doc.space().put(Role::Symbol, "==")
                }
                Some(Sign::BuiltIn(operator)) => {
                    pen.space();
                    pen.operator_name(&operator);
                }
                Some(Sign::Named(leaf)) => {
                    pen.space();
                    pen.leaf(leaf);
                }
            }
            pen.doc.plain(" ");
        };
        let next = if level == Level::Sequence { Next::Semicolon } else { Next::Operator };
        self.doc.begin(0, if level == Level::Sequence { Breaks::All } else { Breaks::AsNeeded });
        self.each(operands.into_iter().enumerate(), between, |pen, (index, operand)| {
            // The chain stops at a marked operand of its own level, which still needs no brackets.
            let is_end = match associates {
                Associates::Left => index == 0,
                Associates::Right => index == last,
                Associates::Never => false,
            };
            let level = if is_end { level } else { level.tighter() };
            pen.term(operand, if index == last { place.last(level) } else { Place { level, next, ..place } });
        });
        self.doc.end();
    }

    /// The operands of a chain from left to right, and the signs between them.
    fn chain<'t>(&self, mut infix: Infix<'t>) -> (Vec<&'t Term>, Vec<Sign<'t>>) {
        let (mut operands, mut signs, fixity) = (Vec::new(), Vec::new(), infix.fixity);
        let is_left = fixity.associates == Associates::Left;
        loop {
            let [inner, outer] = if is_left { infix.operands } else { [infix.operands[1], infix.operands[0]] };
            signs.push(infix.sign);
            operands.push(outer);
            let goes_on = fixity.associates != Associates::Never && !self.is_abbreviated(inner);
            match self.as_infix(inner).filter(|next| goes_on && next.fixity == fixity) {
                Some(next) => infix = next,
                None => break operands.push(inner),
            }
        }
        if is_left {
            operands.reverse();
            signs.reverse();
        }
        (operands, signs)
    }

    /// The operator that a λ is, if the notation has a name for it.
    pub(super) fn operator_value(&self, term: &Term) -> Option<Operator> {
        let ((operator, takes_pair), notation) = (Operator::of_function(term)?, self.printer.notation);
        let is_value = notation.is_dialect() || !matches!(&operator, Operator::Unary(unary) if *unary != Unary::Callcc);
        let would_take_pair =
            notation == Notation::Sml && operator.arity() == 2 && self.fixity(&operator.name(notation)).is_some();
        (is_value && takes_pair == would_take_pair).then_some(operator)
    }

    pub(super) fn operator_alone(&mut self, operator: &Operator) {
        self.as_value(&operator.name(self.printer.notation), |pen| pen.operator_name(operator));
    }

    pub(super) fn name_or_leaf(&mut self, leaf: &Kind) {
        match self.written_name(leaf).filter(|_| self.printer.notation.is_dialect()) {
            Some(name) => self.as_value(&name, |pen| pen.leaf(leaf)),
            None => self.leaf(leaf),
        }
    }

    /// Writes a name where it has no operands: `f`, `(+)`, `( * )` or `op +`.
    pub(super) fn as_value(&mut self, name: &str, write: impl FnOnce(&mut Self)) {
        let is_sign = self.fixity(name).is_some() || (name == "!" && self.is(Notation::Ocaml));
        let [before, after] = match self.printer.notation {
            _ if !is_sign => ["", ""],
            Notation::Sml if name.ends_with('*') => ["op ", " "],
            Notation::Sml => ["op ", ""],
            _ if name.contains('*') => ["( ", " )"],
            _ => ["(", ")"],
        };
        self.doc.plain(before);
        write(self);
        self.doc.plain(after);
    }

    fn written_name(&self, leaf: &Kind) -> Option<Name> {
        match leaf {
            Kind::Var(index) => self.variable_name(*index as usize),
            Kind::Free(name) => Some(name.clone()),
            Kind::Def(def) => Some(def.name.clone()),
            _ => None,
        }
    }

    /// No binder may capture the name, and one that has been hidden is numbered, as an older definition is.
    pub(super) fn operator_name(&mut self, operator: &Operator) {
        let (name, scope) = (operator.name(self.printer.notation), self.printer.scope);
        let is_word = name.starts_with(char::is_alphabetic);
        let version = match (operator, scope.constructor(&name)) {
            (Operator::Data(made), Some(current)) if made == current => None,
            (Operator::Data(made), _)
                if let Some(at) = scope.constructor_versions(&name).position(|older| older == *made) =>
            {
                Some(at + 1)
            }
            (_, declared) => (declared.is_some() || scope.get(&name).is_some_and(|def| !def.is_library())).then_some(0),
        };
        let version = version.filter(|_| is_word).map_or(String::new(), |version| format!("@{version}"));
        if is_word {
            self.binders.use_outside(&name);
        }
        match (operator, name.split_at_checked(1)) {
            (Operator::Data(_), _) => self.doc.put(Role::Label, &name),
            (Operator::Unary(_), Some((sign @ ("#" | "?" | "%"), label))) => {
                self.doc.put(Role::Symbol, sign).put(Role::Label, label)
            }
            (Operator::Prim(_), _) if is_word && self.fixity(&name).is_none() => self.doc.put(Role::Name, &name),
            _ => self.doc.put(if is_word { Role::Keyword } else { Role::Symbol }, &name),
        }
        .plain(&version);
    }

    /// An operator that is not infix, with its operands.
    pub(super) fn operation_on(&mut self, term: &Term, place: Place) {
        let Some(operator) = Operator::of_form(term.kind()) else { return };
        let mut operands: Vec<&Term> = term.kind().children().collect();
        let (name, is_ocaml) = (operator.name(self.printer.notation), self.is(Notation::Ocaml));
        match (&operator, &operands[..]) {
            (Operator::Unary(Unary::Deref), [field]) if is_ocaml && is_mutable_field(field) => {
                return self.term(field, place);
            }
            (Operator::Unary(Unary::Field(..) | Unary::Project(_)), [record]) if is_ocaml => {
                self.term(record, Place::ARGUMENT);
                self.doc.plain(".").put(Role::Label, &name[1..]);
                return;
            }
            (Operator::Prim(_), [text, index]) if is_ocaml && name == "String.get" => {
                self.term(text, Place::ARGUMENT);
                return self.enclosed([".[", "]"], |pen| pen.term(index, Place::ALONE));
            }
            (Operator::Prim(_), [format, arguments])
                if name.ends_with("printf") && matches!(arguments.kind(), Kind::Record(..)) =>
            {
                operands = [*format].into_iter().chain(arguments.kind().children()).collect();
            }
            (_, [operand]) if name == "!" || name.starts_with('-') => {
                self.operator_name(&operator);
                // `-3` would be a literal, and `!!r` and `!a.b` would be read otherwise.
                let is_misread = matches!(operand.kind(), Kind::Unary(..)) && self.printer.notation.is_dialect();
                return match is_misread || (name != "!" && matches!(operand.kind(), Kind::Lit(_))) {
                    true => self.enclosed(["(", ")"], |pen| pen.term(operand, Place::ALONE)),
                    false => self.term(operand, Place::ARGUMENT),
                };
            }
            _ => {}
        }
        let place =
            if name == "raise" && self.is(Notation::Sml) { place.last(Level::Application) } else { Place::ARGUMENT };
        self.arguments(|pen| {
            pen.operator_alone(&operator);
            for (index, operand) in operands.into_iter().enumerate() {
                if index == 0 {
                    _ = pen.doc.plain(" ")
                } else {
                    pen.space()
                }
                pen.term(operand, place);
            }
        });
    }

    pub(super) fn arguments(&mut self, write: impl FnOnce(&mut Self)) {
        self.doc.begin(2, Breaks::AsNeeded);
        write(self);
        self.doc.end();
    }

    pub(super) fn application<'t>(&mut self, mut function: &'t Term, mut argument: &'t Term) {
        self.doc.begin(2, Breaks::AsNeeded);
        // `f (f (f x))` fills its lines, where a group for each level would make a staircase.
        let is_variable = |term: &Term| matches!(term.kind(), Kind::Var(_) | Kind::Free(_));
        let mut brackets = 0;
        while let Some(Kind::App(inner, rest)) = self.visible(argument)
            && is_variable(function)
            && is_variable(inner)
            && self.as_infix(argument).is_none()
            && !self.is_full()
        {
            self.term(function, Place::ALONE);
            self.doc.space().plain("(");
            (function, argument, brackets) = (inner, rest, brackets + 1);
        }
        let spine = self.spine(function, argument);
        // Without its brackets, `(Some) 1` would be read as the value that it steps to.
        let is_saturated = |operator: Operator| {
            operator.arity() < spine.len() && self.fixity(&operator.name(self.printer.notation)).is_none()
        };
        let is_misread = self.operator_value(unmarked(spine[0])).is_some_and(is_saturated);
        self.each(spine.into_iter().enumerate(), Pen::space, |pen, (index, part)| match index {
            0 if is_misread => pen.enclosed(["(", ")"], |pen| pen.term(part, Place::ALONE)),
            0 => pen.term(part, Place::ALONE.before_operator(Level::Application)),
            _ => pen.term(part, Place::ARGUMENT),
        });
        self.doc.plain(&")".repeat(brackets)).end();
    }

    /// The place of an element of a list, or a field of a record.
    pub(super) fn element(&self) -> Place {
        Place { next: if self.is(Notation::Ocaml) { Next::Semicolon } else { Next::Nothing }, ..Place::ELEMENT }
    }

    fn cons_fixity(&self) -> Fixity {
        self.fixity("::").unwrap_or(Fixity { level: Level::Infix(5), associates: Associates::Right })
    }

    /// `[a, b]`, or `a :: b :: rest`.
    pub(super) fn list(&mut self, head: &Term, tail: &Term, place: Place) {
        let (heads, rest) = self.conses(head, tail);
        let Some(rest) = rest else {
            return self.enclosed(["[", "]"], |pen| {
                if heads.len() == 1 {
                    pen.equals_misreads_at = pen.doc.text().len();
                }
                pen.each(heads, Pen::separator, |pen, element| pen.term(element, pen.element()));
            });
        };
        let level = self.cons_fixity().level;
        let heads = heads.into_iter().map(|head| (head, place.before_operator(level.tighter())));
        self.doc.begin(0, Breaks::AsNeeded);
        self.each(heads.chain([(rest, place.last(level))]), Pen::cons, |pen, (part, place)| pen.term(part, place));
        self.doc.end();
    }
}

pub(super) fn unmarked(mut term: &Term) -> &Term {
    while let Kind::Marked(_, inner) = term.kind() {
        term = inner;
    }
    term
}

fn is_mutable_field(term: &Term) -> bool {
    matches!(unmarked(term).kind(), Kind::Unary(Unary::Field(datatype, at), _) if datatype.is_mutable(&datatype.fields()[*at as usize]))
}

/// Whether `e = …` would read as `x = …`, or as `f x = …` with its `let` forgotten.
fn starts_like_a_definition(mut term: &Term) -> bool {
    let mut is_applied = false;
    loop {
        match term.kind() {
            Kind::Marked(_, inner) => term = inner,
            Kind::App(function, _) => (term, is_applied) = (function, true),
            Kind::Var(_) | Kind::Def(_) | Kind::Loc(_) | Kind::Thunk(..) | Kind::Data(_, None) => return !is_applied,
            kind => return matches!(kind, Kind::Free(_)),
        }
    }
}
