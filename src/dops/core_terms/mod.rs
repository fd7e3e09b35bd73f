//! A `core` block, which says what each form of the session's own language is in the spec's.

mod adopt;
mod restore;

pub(super) use adopt::adopt;
pub(super) use restore::restore;

use super::check::{Checker, suggestion};
use super::spec::Spec;
use super::syntax::ast;
use super::types::{Shape, Type};
use super::value::Value;
use crate::base::error::Error;
use crate::ml::term::{Binary, Unary};

pub(super) struct CoreMap {
    /// What the session's terms become.
    pub terms: Type,
    /// The judgment that runs them.
    judgment: usize,
    /// In written order.
    lines: Vec<Line>,
}

struct Line {
    form: &'static str,
    /// From the form's parts to `[{}, term]`.
    forward: Value,
    /// The other way, if the line's right side is a pattern too.
    backward: Option<Value>,
}

/// What a form holds.
#[derive(Clone, Copy)]
enum Part {
    Int,
    Bool,
    Name,
    Term,
    Type,
}

const OPERATORS: [(&str, Binary); 15] = [
    ("Add", Binary::Add),
    ("Sub", Binary::Sub),
    ("Mul", Binary::Mul),
    ("Div", Binary::Div),
    ("Mod", Binary::Mod),
    ("Lt", Binary::Lt),
    ("Le", Binary::Le),
    ("Gt", Binary::Gt),
    ("Ge", Binary::Ge),
    ("Eq", Binary::Eq),
    ("Ne", Binary::Ne),
    ("And", Binary::And),
    ("Or", Binary::Or),
    ("Assign", Binary::Assign),
    ("Seq", Binary::Seq),
];

const PREFIXES: [(&str, Unary); 4] =
    [("Ref", Unary::Ref), ("Deref", Unary::Deref), ("Return", Unary::Return), ("Raise", Unary::Raise)];

const TERM_FORMS: [(&str, &[Part]); 17] = [
    ("Int", &[Part::Int]),
    ("Bool", &[Part::Bool]),
    ("Var", &[Part::Name]),
    ("Lam", &[Part::Name, Part::Term]),
    ("App", &[Part::Term, Part::Term]),
    ("Let", &[Part::Name, Part::Term, Part::Term]),
    ("Rec", &[Part::Name, Part::Term]),
    ("If", &[Part::Term, Part::Term, Part::Term]),
    ("Unit", &[]),
    ("Pair", &[Part::Term, Part::Term]),
    ("First", &[Part::Term]),
    ("Second", &[Part::Term]),
    ("Nil", &[]),
    ("Cons", &[Part::Term, Part::Term]),
    ("Typed", &[Part::Term, Part::Type]),
    ("TypedLam", &[Part::Name, Part::Type, Part::Term]),
    ("TypedRec", &[Part::Name, Part::Type, Part::Term]),
];

const TYPE_FORMS: [(&str, &[Part]); 7] = [
    ("IntType", &[]),
    ("BoolType", &[]),
    ("UnitType", &[]),
    ("ArrowType", &[Part::Type, Part::Type]),
    ("PairType", &[Part::Type, Part::Type]),
    ("ListType", &[Part::Type]),
    ("RefType", &[Part::Type]),
];

/// Each form's name, its parts, and what it is itself.
fn forms() -> impl Iterator<Item = (&'static str, &'static [Part], Part)> {
    let operators = OPERATORS.into_iter().map(|(name, _)| (name, &[Part::Term, Part::Term][..]));
    let prefixes = PREFIXES.into_iter().map(|(name, _)| (name, &[Part::Term][..]));
    let term = |(name, parts)| (name, parts, Part::Term);
    let types = TYPE_FORMS.into_iter().map(|(name, parts)| (name, parts, Part::Type));
    TERM_FORMS.into_iter().map(term).chain(types).chain(operators.chain(prefixes).map(term))
}

pub(super) fn declare(spec: &Spec, blocks: &[ast::Core]) -> Result<Option<CoreMap>, Error> {
    let checker = || Checker::new(spec, "`core`".into());
    let block = match blocks {
        [] => return Ok(None),
        [only] => only,
        [_, second, ..] => return Err(Error::scope("a spec has only one `core` block").at(second.targets.first.span)),
    };
    let terms = checker().ty(&block.targets.first)?;
    let types = block.targets.second.as_ref().map(|written| checker().ty(written)).transpose()?;
    let Some(judgment) = spec.entry(terms) else {
        let problem = format!("no judgment runs terms of type {}", checker().show(terms));
        return Err(checker()
            .fault(problem, block.targets.first.span)
            .hint("name a sort, or the type of an `initial` line"));
    };
    let line = |arm: &ast::Arm| {
        let span = arm.pattern.span;
        let (name, pattern) =
            arm.pattern.application().ok_or_else(|| checker().fault("write a core form, such as `App{f, a}`", span))?;
        let (form, parts, whole) = forms().find(|(form, ..)| **form == **name).ok_or_else(|| {
            let all = || format!("the forms are {}", forms().map(|(form, ..)| form).collect::<Vec<_>>().join(", "));
            let hint = suggestion(name, forms().map(|(form, ..)| form)).unwrap_or_else(all);
            checker().unknown(format!("`{name}` is not a core form"), span).hint(hint)
        })?;
        let ty = |part: &Part| match part {
            Part::Int => Ok(Type::INT),
            Part::Bool => Ok(Type::BOOL),
            Part::Name => Ok(Type::NAME),
            Part::Term => Ok(terms),
            Part::Type => types.ok_or_else(|| {
                checker()
                    .fault(format!("`{form}` needs a type for types"), span)
                    .hint("name it after the sort: `core Exp, Type`")
            }),
        };
        let data = match parts {
            [only] => ty(only)?,
            _ => spec.types.of(Shape::Product(parts.iter().map(ty).collect::<Result<_, _>>()?)),
        };
        let result = ty(&whole)?;
        let (forward, _) = checker().partial_function((pattern, data), None, Some((&arm.body, Some(result))))?;
        let backward = checker().partial_function((&arm.body, terms), None, Some((pattern, Some(data))));
        Ok(Line { form, forward, backward: backward.ok().map(|(function, _)| function) })
    };
    Ok(Some(CoreMap { terms, judgment, lines: block.arms.iter().map(line).collect::<Result<_, Error>>()? }))
}
