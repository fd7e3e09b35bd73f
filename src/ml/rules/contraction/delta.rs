//! `name v₁ … vₙ ⟶ δ(v₁, …, vₙ)`: the one rule for every row of the tables of primitives.

use super::{Blocked, Passing, Reduct, faults};
use crate::base::watch::{self, Halt, MAX_TEXT_BYTES};
use crate::ml::syntax::{Detail, Notation, Printer};
use crate::ml::term::{Delta, Fault, Operands, Primitive, Scope, Store, Strictness, Term};

/// A lazy value is evaluated in place, at a cost that grows with the square of its depth.
const DEEPEST_LAZY_PART: usize = 2000;

pub(in crate::ml) fn delta(
    primitive: &'static Primitive,
    terms: &[Term],
    passing: Passing,
    store: &Store,
) -> Result<Reduct<'static>, Blocked> {
    for (index, operand) in terms.iter().enumerate().take(primitive.strictness.forces(terms.len())) {
        passing.operand(index, operand)?;
        if primitive.strictness == Strictness::Deep && passing != Passing::Value {
            evaluated_throughout(operand, passing).map_err(|blocked| blocked.under(index))?;
        }
    }
    match (primitive.delta)(Operands { primitive, terms, meaning: passing.meaning(), store }) {
        Ok(Delta::Value(value)) if passing == Passing::Value || value.kind().is_canonical() => Ok(Reduct::Value(value)),
        Ok(Delta::Value(term) | Delta::Term(term)) | Err(Fault::Abort(term)) => Ok(Reduct::Term(term)),
        Ok(Delta::Rest(term)) => Ok(Reduct::Rest(term)),
        Ok(Delta::Print(text)) => Ok(Reduct::Print(text)),
        Ok(Delta::Show(value)) => Ok(Reduct::Print(line_of(&value, passing)?)),
        Ok(Delta::Set(loc, value)) => Ok(Reduct::Set(loc, value)),
        Err(Fault::WrongKind(wanted, found)) => Err(faults::wrong_kind(primitive.shown, wanted, &found, passing)),
        Err(Fault::Undefined(why)) => Err(faults::undefined(why, [])),
        Err(Fault::Halt(halt)) => Err(halt.into()),
    }
}

/// Asks for the leftmost part of a lazy value that is not evaluated yet.
fn evaluated_throughout(value: &Term, passing: Passing) -> Result<(), Blocked> {
    // Each constructor on the way, and how many of its parts have been entered.
    let mut way = vec![(passing.behind_names(value).kind(), 0)];
    while let Some((form, entered)) = way.last_mut() {
        watch::poll()?;
        let Some(part) = form.child(*entered).filter(|_| form.is_constructor()) else {
            way.pop();
            continue;
        };
        *entered += 1;
        match passing.shape(part) {
            Some(shape) if shape.is_value() => {}
            _ if way.len() > DEEPEST_LAZY_PART => return Err(faults::endless_operand(DEEPEST_LAZY_PART)),
            Some(shape) => way.push((shape.kind(), 0)),
            None => return Err(Blocked::Needs(way.iter().rev().map(|(_, entered)| entered - 1).collect())),
        }
    }
    Ok(())
}

/// A value as `ml` prints it, and a line end.
fn line_of(value: &Term, passing: Passing) -> Result<String, Halt> {
    let scope = Scope::default();
    let mut printer = Printer::new(Notation::Ml, &scope, Detail::Whole);
    printer.room = MAX_TEXT_BYTES;
    let shown = printer.term(&value.without_closures()?.unfolded(passing.meaning())?);
    watch::check()?;
    Ok(format!("{}\n", shown.text()))
}
