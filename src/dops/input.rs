//! Reads a line of input under a spec: in the metalanguage, in the spec's notation or, if the spec
//! has a `core` block, in the session's.

use std::rc::Rc;

use super::check::Checker;
use super::core_terms::adopt;
use super::datum::Datum;
use super::derive::Goal;
use super::notation::read::Reader;
use super::program::Start;
use super::spec::Spec;
use super::syntax::{self, is_letter};
use super::types::Type;
use super::value::Value;
use crate::base::error::{Class, Error};
use crate::base::source::{Snippet, Span};
use crate::strategy::{Context, Input};
use crate::syntax::{self as session, Statement};
use crate::term::{Has, Kind, Name, Term};

/// What some text turned out to be.
enum Read {
    Goal(Goal),
    /// A value with no input written.
    Value(Value, Type),
}

pub(super) fn read(spec: &Rc<Spec>, text: &Snippet, context: &Context) -> Result<Option<Input>, Error> {
    let named = |word: &str| {
        let (_, expr) = context.named.iter().find(|(name, _)| **name == *word)?;
        Datum::of(&**expr)?.within(spec).ok()?
    };
    let line = Line { spec, context, named: &named };
    let (is_reserved, otherwise): (&dyn Fn(&str) -> bool, _) = match line.as_core(text) {
        None => (&|_| false, None),
        Some(Core::Fits) => return Ok(None),
        Some(Core::Unfit(error)) => (&|word| line.is_keyword(word) || context.scope.get(word).is_some(), Some(error)),
        Some(Core::Foreign(error)) => (&|word| line.is_keyword(word), error),
    };
    match (line.item(text, is_reserved), otherwise) {
        (Err(own), Some(core))
            if core.class != Class::Syntax || reach(&core) >= reach(&own) && own.class == Class::Syntax =>
        {
            Err(core)
        }
        (item, _) => item.map(Some),
    }
    .map_err(|error| error.within(text))
}

/// How far reading had come.
fn reach(error: &Error) -> usize {
    error.span().map_or(usize::MAX, Span::start)
}

/// A line as the session's notation reads it.
enum Core {
    Fits,
    /// It reads, but has a form that the spec lacks.
    Unfit(Error),
    /// It does not read, or uses words of the spec.
    Foreign(Option<Error>),
}

struct Line<'a> {
    spec: &'a Rc<Spec>,
    context: &'a Context<'a>,
    named: super::check::Named<'a>,
}

impl Line<'_> {
    fn is_keyword(&self, word: &str) -> bool {
        self.context.notation.keywords().contains(&word)
    }

    fn as_core(&self, text: &Snippet) -> Option<Core> {
        let (spec, map) = (self.spec, self.spec.core.as_ref()?);
        let is_own = |word: &Name| {
            spec.types.constructor(word).is_some()
                || spec.global_names.contains_key(word)
                || (self.named)(word).is_some()
        };
        let is_own_word = |kind: &Kind| match kind {
            Kind::Free(word) => is_own(word) || spec.notations.is_keyword(word),
            Kind::Def(def) => (self.named)(&def.name).is_some() || spec.notations.is_keyword(&def.name),
            _ => false,
        };
        let is_foreign = |term: &Term| term.find(Has::FREE | Has::NAME, is_own_word).is_ok_and(|found| found.is_some());
        Some(match session::Reader::new(self.context.notation, self.context.scope).statement(text) {
            Err(error) => Core::Foreign(Some(error)),
            Ok(Statement::Expression(term)) if is_foreign(&term) => Core::Foreign(None),
            Ok(Statement::Expression(term)) => {
                adopt(spec, map, &term, self.context).map_or_else(Core::Unfit, |_| Core::Fits)
            }
            Ok(Statement::Definition(definition)) if definition.bindings.iter().any(|(_, term)| is_foreign(term)) => {
                Core::Foreign(None)
            }
            Ok(Statement::Definition(_) | Statement::Type(..)) => Core::Fits,
        })
    }

    /// `let x = m`, or `[judgment:] TERM [, INPUT]`.
    fn item(&self, text: &Snippet, is_reserved: &dyn Fn(&str) -> bool) -> Result<Input, Error> {
        let (judgment, rest) = match first_word(text) {
            (word, rest)
                if rest.text().starts_with(':')
                    && !rest.text().starts_with(":=")
                    && let Some(index) = self.spec.judgment_named(word) =>
            {
                (Some(index), skip(&rest, 1))
            }
            _ => (None, text.clone()),
        };
        let whole = self.text(&rest, judgment, is_reserved);
        let Some((name, right)) = definition(text).filter(|_| whole.is_err()) else {
            return Ok(Input::Program(self.program(whole?, judgment, rest.span)?));
        };
        match self.text(&right, None, is_reserved) {
            _ if self.spec.types.constructor(name).is_some() || self.spec.notations.is_keyword(name) => {
                Err(Error::scope(format!("`{name}` is a word of `{}`, so it cannot be defined", self.spec.name)))
            }
            Ok(Read::Value(value, ty)) => Ok(Input::Definition(Name::new(name), Datum::expr(self.spec, value, ty))),
            Ok(Read::Goal(_)) => Err(Error::usage("`let` names a term or an input, not both").at(right.span)),
            // `let x = 1 in` is more likely an unfinished term than a faulty definition.
            Err(error) => Err(whole
                .err()
                .filter(|whole| reach(whole) > reach(&error) || reach(whole) == right.span.end())
                .unwrap_or(error)),
        }
    }

    /// A goal in the metalanguage comes first, then one in the notation, and then any other value.
    fn text(&self, text: &Snippet, judgment: Option<usize>, is_reserved: &dyn Fn(&str) -> bool) -> Result<Read, Error> {
        let spec = self.spec;
        let meta = match self.meta(text, judgment) {
            Ok(Read::Value(value, ty)) if spec.entry(ty).is_none() => Ok(Read::Value(value, ty)),
            Err(error) if error.class != Class::Limit => Err(error),
            settled => return settled,
        };
        if !spec.notations.is_declared {
            return meta;
        }
        let mut reader = Reader::new(spec, text, self.named, is_reserved)?;
        for index in (0..spec.judgments.len()).filter(|&index| judgment.is_none_or(|only| only == index)) {
            for ty in spec.judgments[index].initial.iter().map(|(ty, _)| *ty).chain([spec.judgments[index].sort]) {
                if let Some(value) = reader.value(ty)? {
                    return Ok(Read::Value(value, ty));
                }
            }
            if let Some((term, input)) = reader.goal(index)? {
                return Ok(Read::Goal(Goal { judgment: index, term, input }));
            }
        }
        let fault = reader.fault();
        let Err(meta) = meta else { return meta };
        for data in spec.types.all_data().filter(|_| judgment.is_none()) {
            if let Some(value) = reader.value(data.ty)? {
                return Ok(Read::Value(value, data.ty));
            }
        }
        let (word, _) = first_word(text);
        let looks_meta = spec.types.constructor(word).is_some()
            || spec.global_names.contains_key(word)
            || text.text().contains(&format!("{word}{{"));
        Err(if looks_meta && meta.class != Class::Syntax { meta } else { fault })
    }

    fn meta(&self, text: &Snippet, judgment: Option<usize>) -> Result<Read, Error> {
        let (written, mut checker) = (syntax::input(text)?, Checker::for_input(self.spec, self.named));
        let (term, ty) = checker.value(&written.first, None).map_err(|error| self.about_names(error, text))?;
        let Some(input) = &written.second else { return Ok(Read::Value(term, ty)) };
        let on_sort: Vec<usize> =
            self.spec.judgments_on(ty).filter(|&index| judgment.is_none_or(|only| only == index)).collect();
        let mut attempts = on_sort.into_iter().map(|judgment| {
            let (input, _) = checker.value(input, Some(self.spec.judgments[judgment].input))?;
            Ok(Read::Goal(Goal { judgment, term: term.clone(), input }))
        });
        let first = attempts.next().ok_or_else(|| self.not_a_term(ty, written.first.span))?;
        first.or_else(|error| attempts.find(Result::is_ok).unwrap_or(Err(error)))
    }

    /// Says so if an unknown word names a term that this spec cannot hold.
    fn about_names(&self, error: Error, text: &Snippet) -> Error {
        let Some(span) = error.span().filter(|_| error.class == Class::Scope) else { return error };
        let word = &text.source.text[span.range()];
        match self.context.named.iter().find(|(name, _)| **name == *word).and_then(|(_, expr)| Datum::of(&**expr)) {
            Some(datum) => {
                let (origin, here) = (datum.spec_name(), &self.spec.name);
                Error::scope(format!(
                    "`{word}` was defined under `{origin}`, and `{here}` as it is now lacks its constructors"
                ))
                .at(span)
            }
            None => error,
        }
    }

    fn program(
        &self,
        read: Read,
        judgment: Option<usize>,
        span: Span,
    ) -> Result<Box<dyn crate::strategy::Program>, Error> {
        let goal = match read {
            Read::Goal(goal) => goal,
            Read::Value(value, ty) => match judgment.or(self.spec.entry(ty)) {
                Some(index) => self.spec.goal(index, value, ty).map_err(|error| error.at(span))?,
                None => return Ok(Box::new(super::constant::Constant(Datum::expr(self.spec, value, ty)))),
            },
        };
        Ok(Box::new(Start { spec: self.spec.clone(), goal }))
    }

    fn not_a_term(&self, ty: Type, span: Span) -> Error {
        Error::new(
            Class::Type,
            format!("this has type `{}`, which the judgment is not about", self.spec.types.show(ty)),
        )
        .at(span)
    }
}

fn skip(text: &Snippet, bytes: usize) -> Snippet {
    text.slice(text.span.start() + bytes, text.span.end())
}

fn first_word(text: &Snippet) -> (&str, Snippet) {
    let length = text.text().len() - text.text().trim_start_matches(is_letter).len();
    (&text.text()[..length], skip(text, length))
}

/// The name and the right side, if the text starts as `let x =` or `val x =`.
fn definition(text: &Snippet) -> Option<(&str, Snippet)> {
    let ("let" | "val", rest) = first_word(text) else { return None };
    let (name, after) = first_word(&rest);
    let is_name = name.starts_with(|first: char| first.is_alphabetic() || first == '_');
    let name = &text.source.text[rest.span.start()..][..name.len()];
    (is_name && after.text().starts_with('=')).then(|| (name, skip(&after, 1)))
}
