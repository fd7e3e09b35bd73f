//! Whether a pattern can match anything that earlier ones do not (Maranget, "Warnings for pattern
//! matching", 2007). It needs no types: a value of another kind than a pattern's is stuck on it.

use crate::base::deep::deeper;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::ml::term::{Constructor, Literal, Pattern, PatternKind, Sort};

/// The search can take exponential time, so the arms of one `case` get this many steps in all.
const MAX_WORK: usize = 200_000;

/// A pattern for each of several values, the first last. `None` matches anything.
type Row<'p> = Vec<Option<&'p Pattern>>;

/// The outermost form of a value.
#[derive(Clone, Copy, PartialEq)]
enum Form<'p> {
    Lit(&'p Literal),
    Nil,
    Cons,
    Record,
    Ref,
    Tag(&'p Name),
    Data(&'p Constructor),
}

/// The patterns of the arms so far.
#[derive(Default)]
pub(super) struct Covered<'p> {
    rows: Vec<Row<'p>>,
    work: usize,
}

impl<'p> Covered<'p> {
    pub(super) fn add(&mut self, pattern: &'p Pattern) {
        self.rows.push(vec![Some(pattern)]);
    }

    /// Whether some value gets past the arms so far and matches this pattern. In doubt, it does.
    pub(super) fn lets_through(&mut self, pattern: Option<&'p Pattern>) -> Result<bool, Halt> {
        is_useful(&self.rows, &[pattern], &mut self.work)
    }
}

fn is_useful<'p>(rows: &[Row<'p>], row: &[Option<&'p Pattern>], work: &mut usize) -> Result<bool, Halt> {
    *work += (rows.len() + 1) * (1 + row.len() / 16);
    let Some((first, others)) = row.split_last().filter(|_| !rows.is_empty()) else { return Ok(rows.is_empty()) };
    if *work > MAX_WORK {
        return Ok(true);
    }
    let rows = rows.iter().filter_map(|row| row.split_last());
    let rows: Vec<_> =
        rows.flat_map(|(first, others)| alternatives(*first).into_iter().map(move |first| (first, others))).collect();
    for first in alternatives(*first) {
        let column = || rows.iter().filter_map(|(first, _)| *first);
        let forms = first.and_then(form).map(|only| vec![only]).or_else(|| complete(column().filter_map(form)));
        let Some(forms) = forms else {
            let defaults: Vec<Row> =
                rows.iter().filter(|(first, _)| first.is_none()).map(|(_, rest)| rest.to_vec()).collect();
            if deeper(|| is_useful(&defaults, others, work))? {
                return Ok(true);
            }
            continue;
        };
        for wanted in forms {
            let mut labels: Vec<&Name> = column().chain(first).flat_map(labels).collect();
            *work += labels.len() + rows.len();
            labels.sort();
            labels.dedup();
            let narrowed = |first: Option<&'p Pattern>, rest: &[Option<&'p Pattern>]| -> Row<'p> {
                rest.iter().copied().chain(parts(first, wanted, &labels).into_iter().rev()).collect()
            };
            let fitting = rows.iter().filter(|(first, _)| first.is_none_or(|first| form(first) == Some(wanted)));
            let rows: Vec<Row> = fitting.map(|(first, rest)| narrowed(*first, rest)).collect();
            if *work > MAX_WORK || deeper(|| is_useful(&rows, &narrowed(first, others), work))? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// A pattern's alternatives, each of which has a form or matches anything.
fn alternatives(pattern: Option<&Pattern>) -> Vec<Option<&Pattern>> {
    let (mut found, mut pending) = (Vec::new(), vec![pattern]);
    while let Some(pattern) = pending.pop() {
        match pattern.map(|pattern| pattern.bare().kind()) {
            None | Some(PatternKind::Var(_) | PatternKind::Wild) => found.push(None),
            Some(PatternKind::Or(p, q, _)) => pending.extend([Some(q), Some(p)]),
            Some(PatternKind::As(p, q)) if q.as_name().is_some() => pending.push(Some(p)),
            Some(PatternKind::As(p, q)) if p.as_name().is_some() => pending.push(Some(q)),
            Some(_) => found.push(pattern.map(Pattern::bare)),
        }
    }
    found
}

fn form(pattern: &Pattern) -> Option<Form<'_>> {
    Some(match pattern.kind() {
        PatternKind::Lit(literal) => Form::Lit(literal),
        PatternKind::Nil => Form::Nil,
        PatternKind::Cons(..) => Form::Cons,
        PatternKind::Record(..) | PatternKind::Fields(..) => Form::Record,
        PatternKind::Ref(_) => Form::Ref,
        PatternKind::Union(tag, ..) => Form::Tag(tag),
        PatternKind::Data(constructor, _) => Form::Data(constructor),
        PatternKind::Var(_) | PatternKind::Wild | PatternKind::Or(..) | PatternKind::As(..) => return None,
        PatternKind::Untyped(_) | PatternKind::Fold(..) | PatternKind::Annot(..) => return None,
    })
}

/// The distinct forms, if they are all that a value of their kind can have.
fn complete<'p>(mut forms: impl Iterator<Item = Form<'p>>) -> Option<Vec<Form<'p>>> {
    let first = forms.next()?;
    let count = match first {
        Form::Record | Form::Ref => 1,
        Form::Lit(Literal::Bool(_)) | Form::Nil | Form::Cons => 2,
        Form::Data(made) if !matches!(made.datatype.sort, Sort::Exception) => made.datatype.variants.len(),
        Form::Lit(_) | Form::Tag(_) | Form::Data(_) => return None,
    };
    let mut distinct = vec![first];
    for form in forms {
        if distinct.len() < count && !distinct.contains(&form) {
            distinct.push(form);
        }
    }
    (distinct.len() == count).then_some(distinct)
}

fn labels(pattern: &Pattern) -> &[Name] {
    match pattern.kind() {
        PatternKind::Record(labels, _) | PatternKind::Fields(labels, _) => labels,
        _ => &[],
    }
}

/// The patterns for the parts of a value of this form, whose fields, if it is a record, have these labels.
fn parts<'p>(pattern: Option<&'p Pattern>, form: Form, labels: &[&Name]) -> Vec<Option<&'p Pattern>> {
    let count = match form {
        Form::Lit(_) | Form::Nil => 0,
        Form::Ref | Form::Tag(_) | Form::Data(_) => 1,
        Form::Cons => 2,
        Form::Record => labels.len(),
    };
    let part = |index: usize| match pattern?.kind() {
        PatternKind::Record(own, fields) | PatternKind::Fields(own, fields) => {
            Some(&fields[own.position(labels[index])?])
        }
        kind => kind.parts().nth(index),
    };
    (0..count).map(part).collect()
}
