//! `struct` and `define-struct`: a data type with one constructor, and the functions for it.

use super::bindings::{conses, distinct, word};
use super::datum::Datum;
use super::names::is_implicit;
use super::refusals::{malformed, missing};
use crate::base::error::Error;
use crate::base::int::Int;
use crate::base::name::{Labels, Name};
use crate::base::source::Span;
use crate::base::words::clipped;
use crate::ml::primitives::racket::forms;
use crate::ml::term::{
    Constructor, Datatype, Declaration, Def, Kind, Meaning, Pattern, PatternKind, Row, Sort, Term, Type, TypeKind,
    TypeName, Variant,
};

/// The names that it defines: the constructors, the predicate, and an accessor for each field.
pub(super) fn names(definition: &Datum) -> Vec<Name> {
    let Some((keyword, [name, fields, ..])) = definition.form() else { return Vec::new() };
    let Some((name, fields)) = name.word().zip(fields.list()) else { return Vec::new() };
    let maker = (keyword == "define-struct").then(|| format!("make-{name}"));
    let accessors = fields.iter().filter_map(Datum::word).map(|field| format!("{name}-{field}"));
    let all = [name.to_string()].into_iter().chain(maker).chain([format!("{name}?")]).chain(accessors);
    all.map(|name| Name::new(&name)).collect()
}

/// A function for each of its [`names`]. In a teaching language every struct is transparent.
pub(super) fn bindings(definition: &Datum, is_teaching: bool) -> Result<Vec<(Pattern, Term)>, Error> {
    let span = definition.span;
    let (name, fields, options) = match definition.form() {
        Some((_, [name, parent, _, ..])) if name.word().is_some() && parent.word().is_some() => {
            return Err(missing("structs that extend others").at(parent.span));
        }
        Some((_, [name, fields, options @ ..])) if let Some(both) = name.word().zip(fields.list()) => {
            (both.0, both.1, options)
        }
        _ => return Err(malformed(definition, "(struct name (field …))")),
    };
    if let Some(other) =
        options.iter().find(|option| !option.is("#:transparent")).or(fields.iter().find(|field| field.list().is_some()))
    {
        let option =
            other.word().map_or("options for a field".into(), |option| format!("structs with `{}`", clipped(option)));
        return Err(missing(&option).at(other.span));
    }
    let labels = fields.iter().map(|field| Ok((word(field)?, field.span))).collect::<Result<Vec<_>, Error>>()?;
    distinct(labels.iter().copied())?;
    let labels: Vec<Name> = labels.into_iter().map(|(label, _)| label.clone()).collect();
    let is_transparent = is_teaching || !options.is_empty();
    let constructor = declare(name, &labels, is_transparent, span);

    let bare = constructor.clone().of(None);
    let variable = |outwards: usize| Term::new(Kind::Var(outwards as u32));
    let function = |parameters: &[Name], body| {
        let parameters =
            conses(parameters.iter().cloned().map(Pattern::var).collect(), Pattern::at(PatternKind::Nil, span));
        Term::new(Kind::Lam(parameters, body))
    };
    let values = (0..labels.len()).rev().map(variable);
    let maker = function(
        &labels,
        match is_transparent {
            true => constructor.of(Some(Term::tuple(values.collect()))),
            false => forms::INSTANCE.of(Vec::from_iter([bare.clone()].into_iter().chain(values))),
        },
    );
    let only = || PatternKind::Cons(Pattern::var(Name::new("v")), Pattern::at(PatternKind::Nil, span));
    let on_one = |body| Term::new(Kind::Lam(Pattern::implicit(only(), span), body));
    let accessor =
        |place: usize| on_one(forms::FIELD.of([bare.clone(), Term::int(Int::Small(place as i64)), variable(0)]));
    let names = names(definition);
    let makers = std::iter::repeat_n(maker, names.len() - labels.len() - 1);
    let functions =
        makers.chain([on_one(forms::IS_STRUCT.of([bare.clone(), variable(0)]))]).chain((0..labels.len()).map(accessor));
    Ok(names.into_iter().map(|name| Pattern::implicit(PatternKind::Var(name), span)).zip(functions).collect())
}

fn declare(name: &Name, labels: &[Name], is_transparent: bool, span: Span) -> Constructor {
    let fields = labels.iter().map(|_| Type::at(TypeKind::Elided, span)).collect();
    let row = Row { labels: Labels::new(labels.to_vec()), fields, rest: None };
    let variants = vec![Variant { name: name.clone(), argument: Some(Type::at(TypeKind::Record(row), span)) }];
    let (name, sort) = (TypeName::fresh(name.clone()), Sort::Struct { is_transparent });
    Datatype::new(Declaration { name, parameters: Vec::new(), variants, sort }).first()
}

/// The constructor, if this is the name of a struct.
pub(super) fn constructor_of(def: &Def) -> Option<&Constructor> {
    let Kind::Lam(_, body) = def.behind(Meaning::Expression)?.kind() else { return None };
    let made = if let Kind::Prim(_, operands) = body.kind() { operands.first()? } else { body };
    match made.kind() {
        Kind::Data(constructor, _) if is_implicit(def) && *constructor.name() == def.name => Some(constructor),
        _ => None,
    }
}

pub(super) fn pattern(constructor: &Constructor, mut fields: Vec<Pattern>, span: Span) -> Pattern {
    if matches!(constructor.datatype.sort, Sort::Struct { is_transparent: false }) {
        fields.push(Pattern::implicit(PatternKind::Wild, span));
    }
    Pattern::at(PatternKind::Data(constructor.clone(), Some(Pattern::tuple(fields, span))), span)
}
