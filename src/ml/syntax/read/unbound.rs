//! What may have been meant by a name that nothing binds.

use super::builder::location;
use crate::base::words::{clipped, near};
use crate::ml::syntax::Notation;
use crate::ml::syntax::forms::Form;
use crate::ml::term::Scope;

/// How many of the latest definitions a misspelt name is compared with.
const MAX_SUGGESTED_FROM: usize = 1000;

pub(crate) fn guess_at_unbound(name: &str, notation: Notation, scope: &Scope) -> Option<String> {
    if scope.get(name).is_some() {
        return Some("it was defined only after this use of it".into());
    }
    if notation != Notation::Lambda && location(name).is_some() {
        return Some("only `:check` reads a location; to name a cell, define it with `ref`".into());
    }
    if let Some(form @ Form::Binary(_)) = Form::named(name, notation).filter(|_| notation == Notation::Sexp) {
        return Some(format!("an operator is no value; write `(lambda (a b) {})`", form.example(notation)));
    }
    let literals: &[&str] = if notation == Notation::Ml { &["true", "false"] } else { &[] };
    let recent = scope.all().iter().rev().take(MAX_SUGGESTED_FROM).map(|def| &*def.name);
    let candidates = recent.filter(|name| scope.get(name).is_some()).chain(literals.iter().copied());
    near(name, candidates).map(|similar| format!("did you mean `{}`?", clipped(similar)))
}
