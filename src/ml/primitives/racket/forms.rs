//! Racket's own forms, as primitives that leave some operands alone. Any value but `#f` is true.

use std::cell::Cell;

use super::{Outcome, contents, failure, is_false, truth, value, violation, write};
use crate::base::int::Int;
use crate::base::name::Name;
use crate::ml::term::Strictness::Special;
use crate::ml::term::{Delta, Fault, Has, Kind, Literal, Loc, Operands, Primitive, Term};

const fn form(name: &'static str, rule: &'static str, delta: fn(Operands) -> Outcome) -> Primitive {
    Primitive::new(name, "", delta).strictness(Special(1)).rule(rule)
}

pub(crate) static IF: Primitive = form("if", "E-If", |it| rest(it, if holds(it) { 1 } else { 2 }));
pub(crate) static WHEN: Primitive = form("when", "E-When", |it| if holds(it) { rest(it, 1) } else { void() });
pub(crate) static UNLESS: Primitive = form("unless", "E-Unless", |it| if holds(it) { void() } else { rest(it, 1) });
/// `and` and `or` have at least two operands.
pub(crate) static AND: Primitive = form("and", "E-And", |it| if holds(it) { without(it, 1) } else { truth(false) });
pub(crate) static OR: Primitive = form("or", "E-Or", |it| if holds(it) { value(&it.terms[0]) } else { without(it, 1) });
/// Each test and then its body; last comes the body of `else`, if there is one.
pub(crate) static COND: Primitive = form("cond", "E-Cond", |it| if holds(it) { rest(it, 1) } else { without(it, 2) });
/// Makes a boolean of a guard.
pub(crate) static TRUE: Primitive = form("true?", "E-True", |it| truth(holds(it)));
pub(crate) static NO_MATCH: Primitive = form("match-failure", "E-Prim", |it| {
    Err(failure(format!("match: no matching clause for {}", write::text_of(it, it.at(0), write::Manner::Print)?)))
});

fn holds(it: Operands) -> bool {
    !is_false(it.at(0))
}

fn rest(it: Operands, index: usize) -> Outcome {
    Ok(Delta::Rest(it.terms[index].clone()))
}

fn void() -> Outcome {
    Ok(Delta::Value(Term::unit()))
}

/// The same form without its first operands. If only one is left, it stands alone.
fn without(it: Operands, count: usize) -> Outcome {
    match &it.terms[count..] {
        [] => void(),
        [last] => Ok(Delta::Rest(last.clone())),
        others => Ok(Delta::Rest(it.primitive.of(others))),
    }
}

// A variable that is assigned, or is used before its definition has run, stands for a location.

pub(crate) static GET: Primitive = Primitive::new("get", "", get).effects(Has::STORE_ACCESS).rule("E-Var");
pub(crate) static SET: Primitive = Primitive::new("set!", "", set).effects(Has::STORE_ACCESS).rule("E-Set");
pub(crate) static DEFINE: Primitive = Primitive::new("define", "", define).effects(Has::STORE_ACCESS).rule("E-Define");

const UNDEFINED: &str = "#<undefined:";

/// What the location of a variable holds until it is defined.
pub(crate) fn undefined(name: &str) -> Term {
    Term::literal(Literal::Symbol(Name::new(&format!("{UNDEFINED}{name}>"))))
}

fn location(it: Operands) -> Result<Loc, Fault> {
    if let Kind::Loc(loc) = it.at(0).kind() { Ok(*loc) } else { Err(it.wrong_kind("a variable", 0)) }
}

fn get(it: Operands) -> Outcome {
    let held = contents(it, location(it)?)?;
    match held.kind() {
        Kind::Lit(Literal::Symbol(mark)) if let Some(name) = mark.strip_prefix(UNDEFINED) => {
            Err(failure(format!("{}: undefined; cannot use it before its definition", name.trim_end_matches('>'))))
        }
        _ => value(held),
    }
}

fn set(it: Operands) -> Outcome {
    get(it).and_then(|_| define(it))
}

fn define(it: Operands) -> Outcome {
    Ok(Delta::Set(location(it)?, it.terms[1].clone()))
}

// The first operand of each of these is the bare constructor of a struct.

/// `(name? v)`.
pub(crate) static IS_STRUCT: Primitive = Primitive::new("struct?", "", |it| truth(fields_of(it, it.at(1)).is_some()));
/// `(name-field v)`; the field's place comes before `v`.
pub(crate) static FIELD: Primitive = Primitive::new("struct-ref", "", field).rule("E-Proj");
/// Makes an instance of an opaque struct. Such a one equals only itself, so it gets a number as a last field.
pub(crate) static INSTANCE: Primitive = Primitive::new("make-struct", "", instance).rule("E-Struct");

fn fields_of<'a>(it: Operands<'a>, instance: &'a Term) -> Option<&'a [Term]> {
    match (it.at(0).kind(), instance.kind()) {
        (Kind::Data(wanted, _), Kind::Data(found, Some(fields))) if wanted == found => match fields.kind() {
            Kind::Record(_, fields) => Some(fields),
            _ => None,
        },
        _ => None,
    }
}

fn field(it: Operands) -> Outcome {
    let (Kind::Data(constructor, _), Int::Small(place)) = (it.at(0).kind(), it.int(1)?) else {
        return Err(it.wrong_kind("a struct", 0));
    };
    match fields_of(it, it.at(2)) {
        Some(fields) => value(&fields[*place as usize]),
        None => Err(violation(it, &format!("{}?", constructor.name()), it.at(2))),
    }
}

fn instance(it: Operands) -> Outcome {
    thread_local!(static MADE: Cell<i64> = const { Cell::new(0) });
    let Kind::Data(constructor, _) = it.at(0).kind() else { return Err(it.wrong_kind("a struct", 0)) };
    let fields = it.terms[1..].iter().cloned().chain([Term::int(Int::Small(MADE.replace(MADE.get() + 1)))]);
    Ok(Delta::Value(constructor.clone().of(Some(Term::tuple(fields.collect())))))
}
