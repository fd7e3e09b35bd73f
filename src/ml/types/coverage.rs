//! Finds a value that no pattern matches (Maranget, "Warnings for pattern matching", 2007).
//!
//! It runs after inference, since whether a union can have other tags is known only then.

use rustc_hash::FxHashSet;

use super::fault::Place;
use super::patterns::{as_matched, is_catch_all, plain};
use super::ty::{Head, Sort, Ty};
use super::written::Written;
use crate::base::deep::deeper;
use crate::base::int::Int;
use crate::base::list::List;
use crate::base::name::{Labels, Name};
use crate::base::source::Span;
use crate::base::watch::Halt;
use crate::ml::term::{self, Constructor, Literal, Pattern, PatternKind};

/// The patterns of a `case`, or the one of a λ or `let`, and the type that they match.
pub(super) struct Match {
    pub patterns: Vec<Pattern>,
    pub ty: Ty,
    /// What a `case` examines.
    pub case: Option<Place>,
}

/// The search can take exponential time, so it is given up after this many patterns.
const MAX_WORK: usize = 2_000_000;
/// How many parts that do not matter an example fills in. The others stay `_`.
const MAX_FILLED: usize = 24;

impl Match {
    /// Such a value, with `_` for any part that cannot be written down.
    pub(super) fn example_missed(&self, written: &Written) -> Result<Option<Pattern>, Halt> {
        let rows: Vec<Row> = self.patterns.iter().map(|pattern| List::default().push(pattern.clone())).collect();
        let example = Search { written, work: 0, filled: 0 }.missed(&rows, &List::default().push(self.ty.clone()))?;
        Ok(example.and_then(|values| values.get(0).cloned()))
    }
}

/// A pattern for each of several values.
type Row = List<Pattern>;

/// The outermost form of a value.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    Lit(Literal),
    Nil,
    Cons,
    Record,
    Tag(Name),
    Data(Constructor),
    Ref,
    /// Any value of a type that patterns cannot look into.
    Opaque,
}

struct Search<'a> {
    written: &'a Written,
    work: usize,
    filled: usize,
}

impl Search<'_> {
    /// Values of these types that no row matches.
    fn missed(&mut self, rows: &[Row], types: &List<Ty>) -> Result<Option<Row>, Halt> {
        let Some((ty, other_types)) = types.split() else { return Ok(rows.is_empty().then(Row::default)) };
        let each_way = |(first, others): (&Pattern, &Row)| {
            plain(first).into_iter().map(|p| others.push(p.clone())).collect::<Vec<_>>()
        };
        let rows: &[Row] = &rows.iter().filter_map(Row::split).flat_map(each_way).collect::<Vec<_>>();
        let column: Vec<&Pattern> = rows.iter().filter_map(|row| row.get(0)).collect();
        let ty = as_matched(&column, ty)?;
        let used: FxHashSet<Form> = column.iter().filter_map(|pattern| form_of(pattern)).collect();
        if used.is_empty() {
            let others = self.narrowed(rows, &Form::Opaque, &[], other_types)?;
            return Ok(others.map(|others| others.push(self.any(&ty))));
        }
        let mut forms = match column.iter().find_map(|pattern| form_of(pattern)) {
            Some(Form::Data(constructor)) => self.constructors(&constructor, &ty)?,
            Some(Form::Ref) => vec![(Form::Ref, ty.parts().iter().map(|held| (None, held.clone())).collect())],
            _ => forms(&ty, &used),
        };
        // A form that no pattern names is the easiest to miss.
        if let Some(unused) = forms.iter().position(|(form, _)| !used.contains(form)) {
            forms = vec![forms.swap_remove(unused)];
        }
        for (form, parts) in forms {
            if let Some(values) = self.narrowed(rows, &form, &parts, other_types)? {
                let example = build(form, &parts, values.iter().take(parts.len()).cloned().collect());
                let others = parts.iter().fold(&values, |values, _| values.split().map_or(values, |(_, rest)| rest));
                return Ok(Some(others.push(example)));
            }
        }
        Ok(None)
    }

    /// As [`Search::missed`], where the first value has this form and gives way to its parts.
    fn narrowed(&mut self, rows: &[Row], form: &Form, parts: &[Part], types: &List<Ty>) -> Result<Option<Row>, Halt> {
        self.work += rows.len() * (1 + parts.len());
        if self.work > MAX_WORK {
            return Ok(None);
        }
        let narrow = |row: &Row| {
            let (first, others) = row.split()?;
            let matches = is_catch_all(first) || form_of(first).as_ref() == Some(form);
            let inner = parts.iter().enumerate().rev().map(|(index, (label, _))| part_of(first, index, label));
            matches.then(|| inner.fold(others.clone(), |row, pattern| row.push(pattern)))
        };
        let rows: Vec<Row> = rows.iter().filter_map(narrow).collect();
        let types = parts.iter().rev().fold(types.clone(), |types, (_, ty)| types.push(ty.clone()));
        deeper(|| self.missed(&rows, &types))
    }

    /// The forms of the type of a constructor. There is always one more exception.
    fn constructors(&self, one: &Constructor, ty: &Ty) -> Result<Vec<(Form, Vec<Part>)>, Halt> {
        if let term::Sort::Exception = one.datatype.sort {
            return Ok(vec![(Form::Opaque, vec![])]);
        }
        let form = |constructor: Constructor| {
            let argument = self.written.argument(&constructor, ty)?.unwrap_or_else(Ty::closed);
            let parts = constructor.argument().map(|_| (None, argument)).into_iter().collect();
            Ok((Form::Data(constructor), parts))
        };
        one.datatype.constructors().map(form).collect()
    }

    /// Some value of the type.
    fn any(&mut self, ty: &Ty) -> Pattern {
        self.filled += 1;
        match forms(&ty.expanded(), &FxHashSet::default()).into_iter().next() {
            Some((form, parts)) if self.filled <= MAX_FILLED => {
                let values = parts.iter().map(|(_, ty)| self.any(ty)).collect();
                build(form, &parts, values)
            }
            _ => build(Form::Opaque, &[], Vec::new()),
        }
    }
}

/// The type of a part of a value, and its label if it is a field.
type Part = (Option<Name>, Ty);

/// The forms that a type's values have. Of endlessly many, one that is not `used` stands for all.
fn forms(ty: &Ty, used: &FxHashSet<Form>) -> Vec<(Form, Vec<Part>)> {
    let unused = |candidate: fn(i64) -> Form| (0..).map(candidate).find(|form| !used.contains(form));
    let literal = |candidate| unused(candidate).map(|form| (form, vec![])).into_iter().collect();
    match (ty.head(), ty.as_row()) {
        (Head::Int, _) => literal(|n| Form::Lit(Literal::Int(Int::Small(n)))),
        (Head::Bool, _) => [false, true].map(|truth| (Form::Lit(Literal::Bool(truth)), vec![])).into(),
        _ if ty.is_standard("float") => literal(|n| Form::Lit(Literal::float(n as f64))),
        _ if ty.is_standard("char") => {
            literal(|n| char::from_u32(97 + n as u32).map_or(Form::Opaque, |c| Form::Lit(Literal::Char(c))))
        }
        _ if ty.is_standard("string") => {
            literal(|n| Literal::string("a".repeat(n as usize)).map_or(Form::Opaque, Form::Lit))
        }
        (Head::List, _) => {
            vec![(Form::Nil, vec![]), (Form::Cons, vec![(None, ty.parts()[0].clone()), (None, ty.clone())])]
        }
        (Head::Row(Sort::Record, _), Some(row)) => {
            vec![(Form::Record, row.fields.into_iter().map(|(label, ty)| (Some(label), ty)).collect())]
        }
        (_, Some(row)) => {
            let other = unused(|n| Form::Tag(Name::new(&format!("other{}", "'".repeat(n as usize)))));
            let other = other.filter(|_| !row.is_closed()).map(|tag| (tag, vec![(None, Ty::closed())]));
            row.fields.into_iter().map(|(tag, ty)| (Form::Tag(tag), vec![(None, ty)])).chain(other).collect()
        }
        _ => vec![(Form::Opaque, vec![])],
    }
}

fn form_of(pattern: &Pattern) -> Option<Form> {
    Some(match pattern.bare().kind() {
        PatternKind::Lit(literal) => Form::Lit(literal.clone()),
        PatternKind::Nil => Form::Nil,
        PatternKind::Cons(..) => Form::Cons,
        PatternKind::Record(..) | PatternKind::Fields(..) => Form::Record,
        PatternKind::Union(tag, ..) => Form::Tag(tag.clone()),
        PatternKind::Data(constructor, _) => Form::Data(constructor.clone()),
        PatternKind::Ref(_) => Form::Ref,
        PatternKind::Var(_) | PatternKind::Wild | PatternKind::Fold(..) | PatternKind::Annot(..) => return None,
        PatternKind::Or(..) | PatternKind::As(..) | PatternKind::Untyped(_) => return None,
    })
}

/// The pattern for one part, which is `_` where the pattern leaves it out.
fn part_of(pattern: &Pattern, index: usize, label: &Option<Name>) -> Pattern {
    let part = match (pattern.bare().kind(), label) {
        (PatternKind::Record(labels, fields) | PatternKind::Fields(labels, fields), Some(label)) => {
            labels.position(label).map(|at| &fields[at])
        }
        (kind, _) => kind.parts().nth(index),
    };
    part.cloned().unwrap_or_else(|| build(Form::Opaque, &[], Vec::new()))
}

fn build(form: Form, parts: &[Part], values: Vec<Pattern>) -> Pattern {
    let kind = match (form, values.as_slice()) {
        (Form::Lit(literal), _) => PatternKind::Lit(literal),
        (Form::Data(constructor), argument) => PatternKind::Data(constructor, argument.first().cloned()),
        (Form::Ref, [held]) => PatternKind::Ref(held.clone()),
        (Form::Nil, _) => PatternKind::Nil,
        (Form::Cons, [head, tail]) => PatternKind::Cons(head.clone(), tail.clone()),
        (Form::Tag(tag), [payload]) => PatternKind::Union(tag, payload.clone(), None),
        (Form::Record, _) => {
            let labels = parts.iter().filter_map(|(label, _)| label.clone()).collect();
            PatternKind::Record(Labels::new(labels), values.into())
        }
        _ => PatternKind::Wild,
    };
    Pattern::at(kind, Span::default())
}
