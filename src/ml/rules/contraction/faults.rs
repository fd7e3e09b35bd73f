//! The words for each way to be stuck.

use super::{Blocked, Passing};
use crate::base::name::{Labels, Name};
use crate::base::words::{clipped, counted, grouped, listed};
use crate::language::Phrase;
use crate::ml::term::{Constructor, Kind, Loc, Pattern, PatternKind, Sort, Term};

#[cold]
fn stuck<'a>(template: impl Into<String>, terms: impl IntoIterator<Item = &'a Term>) -> Blocked {
    Blocked::Stuck(Box::new(Phrase::quoting(template, terms)))
}

/// As [`stuck`], in a way that a well-typed term can be.
#[cold]
pub(in crate::ml) fn undefined<'a>(template: impl Into<String>, terms: impl IntoIterator<Item = &'a Term>) -> Blocked {
    Blocked::Stuck(Box::new(Phrase::quoting(template, terms).partiality()))
}

fn describe(value: &Term, passing: Passing) -> String {
    match passing.behind_names(value).kind() {
        Kind::Lit(literal) => literal.noun().into(),
        Kind::Data(constructor, _) => describe_data(constructor),
        Kind::Continuation(..) => "a continuation".into(),
        Kind::Nil | Kind::Cons(..) => "a list".into(),
        form if form.is_function() => "a function".into(),
        Kind::Union(..) => "a union".into(),
        Kind::Loc(_) => "a location".into(),
        Kind::Record(labels, _) => describe_record(labels),
        _ => "not a value".into(),
    }
}

fn describe_data(constructor: &Constructor) -> String {
    match (&constructor.datatype.sort, &*constructor.datatype.name.name) {
        (Sort::Exception, _) => "an exception".into(),
        (_, "+") => "a value of a sum type".into(),
        (_, name) => format!("a value of the type `{}`", clipped(name)),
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
pub(in crate::ml) fn wrong_kind(user: &str, wanted: &str, found: &Term, passing: Passing) -> Blocked {
    stuck(format!("`{user}` needs {wanted}, but {{}} is {}", describe(found, passing)), [found])
}

pub(in crate::ml) fn not_a_function(found: &Term, passing: Passing) -> Blocked {
    stuck(format!("only a function can be applied, but {{}} is {}", describe(found, passing)), [found])
}

pub(in crate::ml) fn wrong_arity(function: &Term, mut parameters: &Pattern, given: usize) -> Blocked {
    let mut count = 0;
    while let PatternKind::Cons(_, others) = parameters.kind() {
        (count, parameters) = (count + 1, others);
    }
    let least = if matches!(parameters.kind(), PatternKind::Nil) { "" } else { "at least " };
    stuck(format!("arity mismatch: {{}} takes {least}{}, but is given {given}", counted(count, "argument")), [function])
}

pub(in crate::ml) fn no_reset() -> Blocked {
    undefined("no `reset` is around this `shift`", [])
}

pub(in crate::ml) fn unevaluated_cell(held: &Term) -> Blocked {
    undefined("the pattern needs a part of {}, which a lazy run left unevaluated in its cell", [held])
}

pub(in crate::ml) fn endless_operand(depth: usize) -> Blocked {
    let depth = grouped(depth as u64);
    undefined(format!("this needs the whole of a lazy value, which is over {depth} constructors deep"), [])
}

pub(in crate::ml) fn division_by_zero() -> Blocked {
    undefined("division by zero", [])
}

pub(in crate::ml) fn no_field(label: &Name, record: &Term) -> Blocked {
    stuck(format!("{{}} has no field `{label}`"), [record])
}

pub(in crate::ml) fn other_tag(label: &Name, union: &Term) -> Blocked {
    undefined(
        format!("`%{label}` needs the tag `{label}`, but {{}} has another; test it first with `?{label}`"),
        [union],
    )
}

pub(in crate::ml) fn refuted(value: &Term) -> Blocked {
    undefined("{} does not match the pattern; to allow for that, use `case`", [value])
}

pub(in crate::ml) fn no_arm(value: &Term) -> Blocked {
    undefined("no arm of the `case` matches {}", [value])
}

pub(in crate::ml) fn unlike_pattern(pattern: &PatternKind, found: &Term, passing: Passing) -> Blocked {
    let wanted = match pattern {
        PatternKind::Lit(literal) => literal.noun().into(),
        PatternKind::Nil | PatternKind::Cons(..) => "a list".into(),
        PatternKind::Record(labels, _) | PatternKind::Fields(labels, _) => describe_record(labels),
        PatternKind::Union(..) => "a union".into(),
        PatternKind::Data(constructor, _) => describe_data(constructor),
        PatternKind::Ref(_) => "a location".into(),
        PatternKind::Var(_) | PatternKind::Wild | PatternKind::Or(..) | PatternKind::As(..) => "any value".into(),
        PatternKind::Untyped(_) | PatternKind::Fold(..) | PatternKind::Annot(..) => "any value".into(),
    };
    stuck(format!("the pattern is for {wanted}, but {{}} is {}", describe(found, passing)), [found])
}

pub(in crate::ml) fn incomparable(left: &Term, right: &Term, passing: Passing) -> Blocked {
    let (this, that) = (describe(left, passing), describe(right, passing));
    if this == that {
        return undefined(format!("{{}} and {{}} cannot be compared: each is {this}"), [left, right]);
    }
    stuck(format!("{{}} and {{}} cannot be compared: one is {this}, and the other {that}"), [left, right])
}

pub(in crate::ml) fn no_redex(form: &Kind) -> Blocked {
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
