//! The primitives: one table for each language that has its own. A new primitive is a row.

mod format;
mod ocaml;
pub(crate) mod racket;
mod shared;
mod sml;

pub(crate) use format::conversions;
pub(crate) use ocaml::{OCAML, parsed_integer};
pub(crate) use sml::SML;

use crate::ml::term::Strictness::{Deep, Passes};
use crate::ml::term::{Delta, Fault, Has, Kind, Literal, Operands, Primitive, Term};

/// Those of `ml`. The dialects share the operators.
pub(crate) static CORE: &[Primitive] = &[
    Primitive::new("^", "string -> string -> string", concatenate).rule("E-Concat"),
    Primitive::new("+.", "float -> float -> float", |it| on_floats(it, |x, y| x + y)).rule("E-Float"),
    Primitive::new("-.", "float -> float -> float", |it| on_floats(it, |x, y| x - y)).rule("E-Float"),
    Primitive::new("*.", "float -> float -> float", |it| on_floats(it, |x, y| x * y)).rule("E-Float"),
    Primitive::new("/.", "float -> float -> float", |it| on_floats(it, |x, y| x / y)).rule("E-Float"),
    Primitive::new("@", "'a list -> 'a list -> 'a list", append).strictness(Passes(1)).rule("E-Append"),
    Primitive::new("|>", "'a -> ('a -> 'b) -> 'b", pipe).strictness(Passes(0)).rule("E-Pipe"),
    Primitive::new("print", "'a -> unit", print).strictness(Deep).effects(Has::OUTPUT).rule("E-Print"),
    Primitive::new("failwith", "string -> 'a", fail).effects(Has::CONTROL).rule("E-Fail"),
];

pub(crate) fn named(table: &'static [Primitive], name: &str) -> Option<&'static Primitive> {
    table.iter().find(|row| row.name == name)
}

fn concatenate(it: Operands) -> Result<Delta, Fault> {
    Delta::string([&**it.string(0)?, it.string(1)?].concat())
}

fn on_floats(it: Operands, operation: fn(f64, f64) -> f64) -> Result<Delta, Fault> {
    Delta::literal(Literal::float(operation(it.float(0)?, it.float(1)?)))
}

/// [v₁, …, vₙ] @ e ⟶ v₁ :: … :: vₙ :: e. Where a lazy list is not yet evaluated, the `@` stays.
fn append(it: Operands) -> Result<Delta, Fault> {
    let (heads, rest) = it.spine(&it.terms[0]);
    let back = it.terms[1].clone();
    let end = match it.behind_names(rest).kind() {
        Kind::Nil => back,
        other if other.is_canonical() => return Err(Fault::WrongKind("a list", rest.clone())),
        _ => it.primitive.of([rest.clone(), back]),
    };
    Ok(Delta::Value(Term::conses(heads.into_iter().cloned(), end)))
}

/// e |> f ⟶ f e
fn pipe(it: Operands) -> Result<Delta, Fault> {
    Ok(Delta::Term(Term::new(Kind::App(it.terms[1].clone(), it.terms[0].clone()))))
}

fn print(it: Operands) -> Result<Delta, Fault> {
    Ok(it.string(0).map_or_else(|_| Delta::Show(it.terms[0].clone()), |text| Delta::Print(format!("{}\n", &**text))))
}

/// failwith s ⟶ raise (Failure s)
fn fail(it: Operands) -> Result<Delta, Fault> {
    it.string(0)?;
    Delta::raise("Failure", Some(it.terms[0].clone()))
}
