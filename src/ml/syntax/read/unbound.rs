//! What may have been meant by a name that nothing binds.

use super::builder::location;
use super::formats::is_formatter;
use crate::base::words::{clipped, near};
use crate::ml::syntax::Notation;
use crate::ml::syntax::forms::Form;
use crate::ml::syntax::operator::Operator;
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
    let form = match (notation, name) {
        (Notation::Ml, "while" | "do" | "done") => Some("a loop is written `while a do b done`"),
        (Notation::Ml, "for") => Some("a loop is written `for i = 1 to 9 do e done`"),
        (Notation::Ml, "begin") => Some("a `begin` needs its `end`"),
        (Notation::Ml, "exception") => Some("one is declared at the top level, as in `exception Bad of int`"),
        (Notation::Ml, "letcc" | "shift") => Some("it is written `letcc k in e`, or `shift k in e`"),
        (Notation::Ocaml, _) if is_formatter(name, notation) => Some("here it must be given its format at once"),
        (Notation::Ocaml, _) if name.starts_with(char::is_uppercase) => {
            Some("a type that has it must be declared first")
        }
        _ => None,
    };
    if let Some(form) = form {
        return Some(form.into());
    }
    let literals: &[&str] = if notation == Notation::Ml { &["true", "false"] } else { &[] };
    let library = scope.library().into_iter().flat_map(|library| library.names());
    let built_in =
        library.chain(scope.constructor_names()).chain(Operator::words(notation).map(|word| -> &str { word }));
    let recent = scope.all().iter().rev().take(MAX_SUGGESTED_FROM).map(|def| &*def.name);
    let candidates = recent.filter(|name| scope.get(name).is_some()).chain(built_in).chain(literals.iter().copied());
    near(name, candidates).map(|similar| format!("did you mean `{}`?", clipped(similar)))
}
