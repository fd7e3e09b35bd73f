//! Racket's primitives. They check their operands as they run, and raise an `exn:fail` as Racket does.

pub(crate) mod checks;
mod data;
pub(crate) mod forms;
pub(crate) mod literals;
mod numbers;
mod text;
pub(crate) mod write;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::shared::{Outcome, contents, count, truth};
use crate::base::name::Name;
use crate::ml::term::{
    Datatype, Declaration, Def, Delta, Fault, Has, Kind, Literal, Operands, Pattern, PatternKind, Primitive, Sort,
    Strictness, Term, TypeName, Unary, Variant,
};
use write::Manner;

/// A primitive that a program can call by name, and how many arguments it takes.
pub(crate) struct Procedure {
    pub primitive: Primitive,
    least: usize,
    most: usize,
}

/// As many arguments as it is given.
const ANY: usize = usize::MAX;

const fn procedure(name: &'static str, least: usize, most: usize, delta: fn(Operands) -> Outcome) -> Procedure {
    Procedure { primitive: Primitive::new(name, "", delta), least, most }
}

pub(crate) fn procedures() -> impl Iterator<Item = &'static Procedure> {
    [numbers::PROCEDURES, data::PROCEDURES, text::PROCEDURES, checks::PROCEDURES].into_iter().flatten()
}

pub(crate) fn named(name: &str) -> Option<&'static Procedure> {
    procedures().find(|row| row.primitive.name == name)
}

impl Procedure {
    const fn rule(self, rule: &'static str) -> Procedure {
        Procedure { primitive: self.primitive.rule(rule), ..self }
    }

    const fn deep(self) -> Procedure {
        Procedure { primitive: self.primitive.strictness(Strictness::Deep), ..self }
    }

    const fn effects(self, effects: Has) -> Procedure {
        Procedure { primitive: self.primitive.effects(effects), ..self }
    }

    pub(crate) fn takes(&self, count: usize) -> bool {
        (self.least..=self.most).contains(&count)
    }

    /// The procedure as a value: its own name, for `(lambda arguments (apply name arguments))`.
    pub(crate) fn function(&'static self) -> Term {
        thread_local!(static MADE: RefCell<FxHashMap<&'static str, Term>> = RefCell::default());
        let make = || {
            let arguments = Pattern::implicit(PatternKind::Var(Name::new("arguments")), Default::default());
            let body = SPREAD.of([Term::new(Kind::Var(0)), self.primitive.of([])]);
            Def::built_in(Name::new(self.primitive.name), Term::new(Kind::Lam(arguments, body))).term()
        };
        MADE.with_borrow_mut(|made| made.entry(self.primitive.name).or_insert_with(make).clone())
    }
}

/// Applies its second operand, a primitive without operands, to the elements of its first.
pub(crate) static SPREAD: Primitive = Primitive::new("apply", "", spread).strictness(Strictness::Special(1));

fn spread(it: Operands) -> Outcome {
    let Kind::Prim(primitive, _) = it.terms[1].kind() else { return Err(it.wrong_kind("a primitive", 1)) };
    let terms: Vec<Term> = it.spine(&it.terms[0]).0.into_iter().cloned().collect();
    if !named(primitive.name).is_some_and(|row| row.takes(terms.len())) {
        return Err(failure(format!("{}: arity mismatch; it is given {}", primitive.name, terms.len())));
    }
    if terms.iter().all(Term::is_strict_value) {
        return (primitive.delta)(Operands { primitive, terms: &terms, ..it });
    }
    Ok(Delta::Term(primitive.of(terms)))
}

/// The type of what `error` raises. Its one constructor takes the message.
fn exn_fail() -> Datatype {
    thread_local!(static EXN: Datatype = Datatype::new(Declaration {
        name: TypeName::standard("exn:fail"),
        parameters: Vec::new(),
        variants: vec![Variant { name: Name::new("exn:fail"), argument: None }],
        sort: Sort::Exception,
    }));
    EXN.with(Datatype::clone)
}

/// The message of an `exn:fail`.
pub(crate) fn message_of(raised: &Term) -> Option<&Term> {
    match raised.kind() {
        Kind::Data(constructor, message) if constructor.datatype == exn_fail() => message.as_ref(),
        _ => None,
    }
}

fn failure(message: String) -> Fault {
    match Literal::string(message) {
        Ok(message) => raising(exn_fail().first().of(Some(Term::literal(message)))),
        Err(halt) => halt.into(),
    }
}

fn raising(value: Term) -> Fault {
    Fault::Abort(Term::new(Kind::Unary(Unary::Raise, value)))
}

fn violation(it: Operands, expected: &str, given: &Term) -> Fault {
    let name = it.primitive.shown;
    write::text_of(it, given, Manner::Print).map_or_else(Fault::from, |given| {
        failure(format!("{name}: contract violation\n  expected: {expected}\n  given: {given}"))
    })
}

fn value(term: &Term) -> Outcome {
    Ok(Delta::Value(term.clone()))
}

fn is_false(term: &Term) -> bool {
    matches!(term.kind(), Kind::Lit(Literal::Bool(false)))
}

/// The elements of a proper list.
fn elements<'a>(it: Operands<'a>, list: &'a Term) -> Result<Vec<&'a Term>, Fault> {
    let (heads, end) = it.spine(list);
    if matches!(it.behind_names(end).kind(), Kind::Nil) { Ok(heads) } else { Err(violation(it, "list?", list)) }
}
