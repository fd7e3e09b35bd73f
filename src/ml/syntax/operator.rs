//! What is built in and written like a function or an infix operator, and its name in each notation.

use super::Notation;
use crate::base::name::{Labels, Name};
use crate::base::source::Span;
use crate::ml::primitives::{self, CORE};
use crate::ml::term::{Binary, Constructor, Kind, Pattern, PatternKind, Primitive, Term, Unary};

/// A form all of whose parts are terms.
#[derive(Clone)]
pub(super) enum Operator {
    Binary(Binary),
    Cons,
    Unary(Unary),
    Prim(&'static Primitive),
    Data(Constructor),
}

/// The standard constructors that `ml` has. A dialect's are in its own list.
const CONSTRUCTORS: [&str; 5] = ["None", "Some", "inl", "inr", "Failure"];
const OCAML_CONSTRUCTORS: [&str; 8] =
    ["None", "Some", "Failure", "Invalid_argument", "Division_by_zero", "Not_found", "Match_failure", "Assert_failure"];
const SML_CONSTRUCTORS: [&str; 10] =
    ["NONE", "SOME", "Fail", "Div", "Subscript", "Chr", "Size", "Domain", "Overflow", "Match"];

/// `abt` has no signs.
const ABT_WORDS: [(&str, &str); 7] = [
    ("concat", "^"),
    ("fplus", "+."),
    ("fminus", "-."),
    ("ftimes", "*."),
    ("fdiv", "/."),
    ("join", "@"),
    ("pipe", "|>"),
];

impl Operator {
    pub(super) fn named(name: &str, notation: Notation) -> Option<Operator> {
        use Binary::*;
        let name = ABT_WORDS
            .iter()
            .find(|(word, _)| *word == name && notation == Notation::Abt)
            .map_or(name, |(_, sign)| sign);
        if let Some(row) = primitives::named(rows(notation), name) {
            return Some(Operator::Prim(row));
        }
        if constructors(notation).contains(&name) {
            return Constructor::standard(name).map(Operator::Data);
        }
        let is_sml = notation == Notation::Sml;
        Some(match name {
            _ if notation == Notation::Lambda => return None,
            "reset" if !notation.is_dialect() => Operator::Unary(Unary::Reset),
            "callcc" if !notation.is_dialect() => Operator::Unary(Unary::Callcc),
            // These two have their own table of the other forms.
            _ if matches!(notation, Notation::Sexp | Notation::Abt | Notation::Racket) => return None,
            "::" => Operator::Cons,
            "!" => Operator::Unary(Unary::Deref),
            "ref" => Operator::Unary(Unary::Ref),
            "raise" => Operator::Unary(Unary::Raise),
            "andalso" if is_sml => Operator::Binary(And),
            "orelse" if is_sml => Operator::Binary(Or),
            "&&" | "||" if is_sml => return None,
            "^" | "@" => Operator::Prim(primitives::named(CORE, name)?),
            "+." | "-." | "*." | "/." | "|>" | "failwith" if !is_sml => Operator::Prim(primitives::named(CORE, name)?),
            _ => {
                let all = [Add, Sub, Mul, Div, Mod, Lt, Le, Gt, Ge, Eq, Ne, And, Or, Assign, Seq];
                Operator::Binary(all.into_iter().find(|operator| operator.sign() == name)?)
            }
        })
    }

    /// The words among those that [`Operator::named`] knows.
    pub(super) fn words(notation: Notation) -> impl Iterator<Item = &'static str> {
        let names = rows(notation).iter().map(|row| row.name).chain(constructors(notation).iter().copied());
        names.filter(|name| name.starts_with(char::is_alphabetic) && !name.starts_with("Stepl."))
    }

    /// The operator that a form is an application of.
    pub(super) fn of_form(form: &Kind) -> Option<Operator> {
        Some(match form {
            Kind::Binary(Binary::With, ..) => return None,
            Kind::Binary(operator, ..) => Operator::Binary(*operator),
            Kind::Cons(..) => Operator::Cons,
            Kind::Unary(operator, _) => Operator::Unary(operator.clone()),
            Kind::Prim(row, _) => Operator::Prim(row),
            Kind::Data(constructor, _) => Operator::Data(constructor.clone()),
            _ => return None,
        })
    }

    /// The operator of which this is the [function](Operator::function), and whether that takes a pair.
    pub(super) fn of_function(function: &Term) -> Option<(Operator, bool)> {
        let (mut body, mut parameters, mut variables) = (function, 0, 0);
        while let Kind::Lam(pattern, inner) = body.kind()
            && pattern.is_implicit()
        {
            (body, parameters, variables) = (inner, parameters + 1, variables + pattern.binds());
        }
        let operator =
            Operator::of_form(body.kind()).filter(|found| parameters > 0 && found.arity() == variables as usize)?;
        let is_variable =
            |(operand, index): (&Term, u32)| matches!(operand.kind(), Kind::Var(found) if *found == index);
        let are_in_order = body.kind().children().zip((0..variables).rev()).all(is_variable);
        are_in_order.then_some((operator, parameters < variables))
    }

    pub(super) fn name(&self, notation: Notation) -> String {
        match self {
            Operator::Binary(Binary::And) if notation == Notation::Sml => "andalso",
            Operator::Binary(Binary::Or) if notation == Notation::Sml => "orelse",
            Operator::Binary(operator) => operator.sign(),
            Operator::Cons => "::",
            Operator::Prim(row) => ABT_WORDS
                .iter()
                .find(|(_, sign)| *sign == row.shown && notation == Notation::Abt)
                .map_or(row.shown, |(word, _)| word),
            Operator::Data(constructor) => constructor.name(),
            Operator::Unary(operator) => match operator {
                Unary::Project(label) => return format!("#{label}"),
                Unary::Field(datatype, at) => return format!("#{}", datatype.fields()[*at as usize]),
                Unary::Test(tag) => return format!("?{tag}"),
                Unary::Extract(tag) => return format!("%{tag}"),
                Unary::Deref => "!",
                Unary::Unfold => "unfold",
                Unary::Ref => "ref",
                Unary::Return => "return",
                Unary::Raise => "raise",
                Unary::Reset => "reset",
                Unary::Callcc => "callcc",
            },
        }
        .into()
    }

    pub(super) fn arity(&self) -> usize {
        match self {
            Operator::Binary(_) | Operator::Cons => 2,
            Operator::Unary(_) => 1,
            Operator::Prim(row) => row.arity(),
            Operator::Data(constructor) => usize::from(constructor.argument().is_some()),
        }
    }

    /// The form, given as many operands as it takes.
    pub(super) fn of(self, mut operands: Vec<Term>) -> Kind {
        let mut next = || operands.remove(0);
        match self {
            Operator::Binary(operator) => Kind::Binary(operator, next(), next()),
            Operator::Cons => Kind::Cons(next(), next()),
            Operator::Unary(operator) => Kind::Unary(operator, next()),
            Operator::Prim(row) => Kind::Prim(row, operands.into()),
            Operator::Data(constructor) => Kind::Data(constructor, operands.pop()),
        }
    }

    /// The operator as a value: `λx y. x + y`, or in SML `λ(x, y). x + y`.
    pub(super) fn function(self, takes_pair: bool, span: Span) -> Term {
        let arity = self.arity();
        let name = |index: usize| PatternKind::Var(Name::new(["x", "y", "z", "w"][index % 4]));
        let operands = (0..arity as u32).rev().map(|index| Term::at(Kind::Var(index), span)).collect();
        let parameters = match takes_pair && arity == 2 {
            true => vec![PatternKind::Record(Labels::tuple(2), [0, 1].map(|at| Pattern::at(name(at), span)).into())],
            false => (0..arity).map(name).collect(),
        };
        let abstracted = |body, parameter| Term::at(Kind::Lam(Pattern::implicit(parameter, span), body), span);
        parameters.into_iter().rfold(Term::at(self.of(operands), span), abstracted)
    }
}

fn rows(notation: Notation) -> &'static [Primitive] {
    match notation {
        Notation::Ml | Notation::Sexp | Notation::Abt | Notation::Racket => CORE,
        Notation::Ocaml => primitives::OCAML,
        Notation::Sml => primitives::SML,
        Notation::Lambda => &[],
    }
}

fn constructors(notation: Notation) -> &'static [&'static str] {
    match notation {
        Notation::Ml | Notation::Sexp | Notation::Abt | Notation::Racket => &CONSTRUCTORS,
        Notation::Ocaml => &OCAML_CONSTRUCTORS,
        Notation::Sml => &SML_CONSTRUCTORS,
        Notation::Lambda => &[],
    }
}
