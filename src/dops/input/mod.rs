//! Reads a line of input under a spec: in the metalanguage, in the spec's notation or, if the spec
//! has a `core` block, in the session's.

mod own;

use std::rc::Rc;

use super::core_terms::{CoreMap, adopt};
use super::datum::{Datum, named};
use super::goal::Goal;
use super::program::Start;
use super::spec::Spec;
use super::value::Value;
use crate::base::error::{Class, Error};
use crate::base::source::{Snippet, Span};
use crate::language::{Context, Expr, Input, Program};
use crate::ml::syntax::{Reader, Statement};
use crate::ml::term::{Has, Kind, Term};
use own::{Line, Read};

/// A line as the session's notation reads it.
enum AsCore {
    /// It is the session's to read.
    Fits,
    /// One defined name, as a spec's term with the types that were written in its definition.
    Name(Start),
    /// It reads, but has a form that the spec lacks.
    Unfit(Error),
    /// It uses words of the spec, or does not read.
    Foreign(Option<Error>),
}

pub(super) fn item(spec: &Rc<Spec>, text: &Snippet, context: &Context) -> Result<Option<Input>, Error> {
    // Where the session's notation is meant, its words must not pass for the spec's variables.
    let is_keyword = |word: &str| context.notation.keywords().contains(&word);
    let (is_reserved, as_core): (&dyn Fn(&str) -> bool, _) =
        match spec.core.as_ref().map(|map| as_core(spec, map, text, context)) {
            None => (&|_| false, None),
            Some(AsCore::Fits) => return Ok(None),
            Some(AsCore::Name(start)) => return Ok(Some(Input::Program(Box::new(start)))),
            Some(AsCore::Unfit(error)) => (&|word| is_keyword(word) || context.scope.get(word).is_some(), Some(error)),
            Some(AsCore::Foreign(error)) => (&is_keyword, error),
        };
    let likelier = |own: Error| match as_core {
        Some(core) if core.class != Class::Syntax => core,
        Some(core) if own.class == Class::Syntax && reach(&core) >= reach(&own) => core,
        _ => own,
    };
    Line { is_reserved, ..Line::new(spec, context) }.item(text).map(Some).map_err(|own| likelier(own).within(text))
}

/// The text as a question for one judgment.
pub(super) fn program(
    spec: &Rc<Spec>,
    judgment: Option<usize>,
    text: &Snippet,
    context: &Context,
) -> Result<Box<dyn Program>, Error> {
    let line = Line::new(spec, context);
    line.program(line.text(text, judgment)?, judgment, text.span)
}

/// The text as a node of a tree, with its output if that is written.
pub(super) fn judgment(spec: &Rc<Spec>, text: &Snippet, context: &Context) -> Result<(Goal, Option<Value>), Error> {
    let line = Line::new(spec, context);
    let (judgment, rest) = line.judgment_prefix(text);
    line.goal(line.text(&rest, judgment)?, judgment, rest.span).map_err(|error| error.within(text))
}

/// The text as a value that cannot be run, such as an output.
pub(super) fn result(spec: &Rc<Spec>, text: &Snippet, context: &Context) -> Option<Expr> {
    if item(spec, text, context).is_ok() {
        return None;
    }
    match Line::new(spec, context).text(text, None) {
        Ok(Read::Value(value, ty)) => Some(Datum::expr(spec, value, ty)),
        _ => None,
    }
}

fn as_core(spec: &Rc<Spec>, map: &CoreMap, text: &Snippet, context: &Context) -> AsCore {
    // An expression may use a named term; a definition of the session could not keep it.
    let is_foreign = |term: &Term, may_use_terms: bool| {
        let is_own = |kind: &Kind| match kind {
            Kind::Free(word) => match named(spec, context, word) {
                Some((_, ty)) => !may_use_terms || ty != map.terms,
                None => spec.declares(word) || spec.notations.is_keyword(word),
            },
            Kind::Def(def) => named(spec, context, &def.name).is_some() || spec.notations.is_keyword(&def.name),
            _ => false,
        };
        term.find(Has::FREE | Has::NAME, is_own).is_ok_and(|found| found.is_some())
    };
    match Reader::new(context.notation, context.scope).statement(text) {
        Err(error) => AsCore::Foreign(Some(error)),
        Ok(Statement::Expression(term)) if is_foreign(&term, true) => AsCore::Foreign(None),
        Ok(Statement::Expression(term)) => match adopt(spec, map, &term, context) {
            Ok(start) if matches!(term.kind(), Kind::Def(_)) => AsCore::Name(start),
            Ok(_) => AsCore::Fits,
            Err(error) => AsCore::Unfit(error),
        },
        Ok(Statement::Definition(made)) if made.bindings.iter().any(|(_, term)| is_foreign(term, false)) => {
            AsCore::Foreign(None)
        }
        Ok(Statement::Definition(_) | Statement::Types(_) | Statement::Directive(_)) => AsCore::Fits,
    }
}

/// How far reading had come.
fn reach(error: &Error) -> usize {
    error.span().map_or(usize::MAX, Span::start)
}
