//! The words for each way to be stuck.

use super::{Blocked, Passing};
use crate::base::name::{Labels, Name};
use crate::base::words::{clipped, listed};
use crate::language::Phrase;
use crate::ml::term::{Kind, Loc, PatternKind, Term};

#[cold]
fn stuck<'a>(template: impl Into<String>, terms: impl IntoIterator<Item = &'a Term>) -> Blocked {
    Blocked::Stuck(Box::new(Phrase::quoting(template, terms)))
}

/// As [`stuck`], in a way that a well-typed term can be.
#[cold]
fn undefined<'a>(template: impl Into<String>, terms: impl IntoIterator<Item = &'a Term>) -> Blocked {
    Blocked::Stuck(Box::new(Phrase::quoting(template, terms).partiality()))
}

fn describe(value: &Term, passing: Passing) -> String {
    match passing.behind_names(value).kind() {
        Kind::Int(_) => "an integer".into(),
        Kind::Bool(_) => "a boolean".into(),
        Kind::Nil | Kind::Cons(..) => "a list".into(),
        Kind::Lam(..) | Kind::Closure(..) => "a function".into(),
        Kind::Union(..) => "a union".into(),
        Kind::Loc(_) => "a location".into(),
        Kind::Record(labels, _) => describe_record(labels),
        _ => "not a value".into(),
    }
}

fn describe_record(labels: &Labels) -> String {
    let names: Vec<&str> = labels.sorted().iter().map(|&at| &*labels[at]).collect();
    match labels.len() {
        0 => "the unit value".into(),
        width if labels.is_tuple(labels.sorted()) => format!("a tuple of {width}"),
        1 => format!("a record with the one field {}", clipped(names[0])),
        _ => format!("a record with the fields {}", clipped(&listed(&names, "and"))),
    }
}

#[cold]
pub(super) fn wrong_kind(user: &str, wanted: &str, found: &Term, passing: Passing) -> Blocked {
    stuck(format!("`{user}` needs {wanted}, but {{}} is {}", describe(found, passing)), [found])
}

pub(super) fn not_a_function(found: &Term, passing: Passing) -> Blocked {
    stuck(format!("only a function can be applied, but {{}} is {}", describe(found, passing)), [found])
}

pub(super) fn division_by_zero() -> Blocked {
    undefined("division by zero", [])
}

pub(super) fn no_field(label: &Name, record: &Term) -> Blocked {
    stuck(format!("{{}} has no field `{label}`"), [record])
}

pub(super) fn other_tag(label: &Name, union: &Term) -> Blocked {
    undefined(
        format!("`%{label}` needs the tag `{label}`, but {{}} has another; test it first with `?{label}`"),
        [union],
    )
}

pub(super) fn refuted(value: &Term) -> Blocked {
    undefined("{} does not match the pattern; to allow for that, use `case`", [value])
}

pub(super) fn no_arm(value: &Term) -> Blocked {
    undefined("no arm of the `case` matches {}", [value])
}

pub(super) fn unlike_pattern(pattern: &PatternKind, found: &Term, passing: Passing) -> Blocked {
    let wanted = match pattern {
        PatternKind::Int(_) => "an integer".into(),
        PatternKind::Bool(_) => "a boolean".into(),
        PatternKind::Record(labels, _) => describe_record(labels),
        PatternKind::Union(..) => "a union".into(),
        _ => "a list".into(),
    };
    stuck(format!("the pattern is for {wanted}, but {{}} is {}", describe(found, passing)), [found])
}

pub(super) fn incomparable(left: &Term, right: &Term, passing: Passing) -> Blocked {
    let (this, that) = (describe(left, passing), describe(right, passing));
    if this == that {
        return undefined(format!("{{}} and {{}} cannot be compared: each is {this}"), [left, right]);
    }
    stuck(format!("{{}} and {{}} cannot be compared: one is {this}, and the other {that}"), [left, right])
}

pub(super) fn no_redex(form: &Kind) -> Blocked {
    stuck("no rule applies to {}", [&Term::new(form.clone())])
}

pub(in crate::ml) fn rec_of_non_value() -> Phrase {
    let hint = "make it a function, or use `:lazy` or `:strategy need`";
    Phrase::new(format!("under call by value the body of a `rec` must be a value, and this one is not; {hint}"), [])
        .partiality()
}

/// Only a term that was written out, as for `:check`, can have such a location.
pub(in crate::ml) fn unknown_location(loc: Loc) -> Phrase {
    Phrase::quoting("the location {} is not in the store", [&Term::new(Kind::Loc(loc))])
}
