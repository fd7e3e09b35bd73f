//! Input in a spec's own language: `let x = m`, or `[judgment:] TERM [, INPUT]`.

use std::cell::RefCell;
use std::rc::Rc;

use super::reach;
use crate::base::error::{Class, Error};
use crate::base::name::Name;
use crate::base::source::{Snippet, Span};
use crate::dops::check::Checker;
use crate::dops::datum::{Datum, named};
use crate::dops::goal::Goal;
use crate::dops::notation::read::Reader;
use crate::dops::program::Start;
use crate::dops::spec::Spec;
use crate::dops::syntax::{self, is_letter};
use crate::dops::types::Type;
use crate::dops::value::Value;
use crate::language::{Context, Input, Program};

pub(super) struct Line<'a> {
    pub spec: &'a Rc<Spec>,
    pub context: &'a Context<'a>,
    /// Words that the notation must not take for names.
    pub is_reserved: &'a dyn Fn(&str) -> bool,
    /// What was doubtful in the text that was last read.
    pub warning: RefCell<Option<String>>,
}

/// What some text turned out to be.
pub(super) enum Read {
    /// With its output, if that is written too.
    Goal(Goal, Option<Value>),
    /// A value with no input written.
    Value(Value, Type),
}

impl<'a> Line<'a> {
    pub(super) fn new(spec: &'a Rc<Spec>, context: &'a Context<'a>) -> Line<'a> {
        Line { spec, context, is_reserved: &|_| false, warning: RefCell::default() }
    }

    pub(super) fn item(&self, text: &Snippet) -> Result<Input, Error> {
        let (judgment, rest) = self.judgment_prefix(text);
        match (self.text(&rest, judgment), definition(text)) {
            (Err(as_term), Some((name, right))) => self.definition(name, &right).map_err(|error| {
                // The spec's own `let x = e in …` may have been meant.
                if as_term.class == error.class && reach(&as_term) >= reach(&error) { as_term } else { error }
            }),
            (read, _) => Ok(Input::Program(self.program(read?, judgment, rest.span)?)),
        }
    }

    pub(super) fn judgment_prefix(&self, text: &Snippet) -> (Option<usize>, Snippet) {
        let (word, rest) = first_word(text);
        match self.spec.judgment_named(word.text()) {
            Some(index) if rest.text().starts_with(':') && !rest.text().starts_with(":=") => {
                (Some(index), skip(&rest, 1))
            }
            _ => (None, text.clone()),
        }
    }

    fn definition(&self, word: Snippet, right: &Snippet) -> Result<Input, Error> {
        let (spec, name) = (self.spec, word.text());
        if spec.types.constructor(name).is_some() || spec.notations.is_keyword(name) {
            let problem = format!("`{name}` is a word of `{}`, so it cannot be defined", spec.name);
            return Err(Error::scope(problem).at(word.span));
        }
        match self.text(right, None)? {
            Read::Value(value, ty) => Ok(Input::Definition(Name::new(name), Datum::expr(spec, value, ty))),
            Read::Goal(..) => Err(Error::usage("`let` names a term or an input, not both").at(right.span)),
        }
    }

    pub(super) fn program(&self, read: Read, judgment: Option<usize>, span: Span) -> Result<Box<dyn Program>, Error> {
        let (goal, stated) = self.goal(read, judgment, span)?;
        Ok(Box::new(Start { stated, warnings: Vec::from_iter(self.warning.take()), ..Start::new(self.spec, goal) }))
    }

    pub(super) fn goal(&self, read: Read, judgment: Option<usize>, span: Span) -> Result<(Goal, Option<Value>), Error> {
        Ok(match read {
            Read::Goal(goal, stated) => (goal, stated),
            Read::Value(value, ty) => {
                let judgment = judgment.or(self.spec.entry(ty)).ok_or_else(|| self.not_a_term(ty, span))?;
                (self.spec.goal(judgment, value, ty).map_err(|error| error.at(span))?, None)
            }
        })
    }

    /// A term in the metalanguage comes first, then one in the notation, and then any other value.
    pub(super) fn text(&self, text: &Snippet, judgment: Option<usize>) -> Result<Read, Error> {
        let spec = &**self.spec;
        let meta = self.in_metalanguage(text, judgment);
        let is_settled = match &meta {
            Ok(Read::Goal(..)) => true,
            Ok(Read::Value(_, ty)) => spec.entry(*ty).is_some(),
            Err(error) => error.class == Class::Limit,
        };
        let may_be_claim = meta.is_err() && ["=>", "⇒", "-->", "⟶"].iter().any(|arrow| text.text().contains(arrow));
        if is_settled || !(spec.notations.is_declared || may_be_claim) {
            return meta;
        }
        let named = |word: &str| named(spec, self.context, word);
        let mut reader = Reader::new(spec, text, &named, self.is_reserved)?;
        let read = self.in_notation(&mut reader, meta, text, judgment);
        self.warning.replace(reader.warning);
        read
    }

    fn in_notation(
        &self,
        reader: &mut Reader,
        meta: Result<Read, Error>,
        text: &Snippet,
        judgment: Option<usize>,
    ) -> Result<Read, Error> {
        let spec = &**self.spec;
        for index in (0..spec.judgments.len()).filter(|&index| judgment.is_none_or(|only| only == index)) {
            for ty in spec.judgments[index].initial.iter().map(|(ty, _)| *ty).chain([spec.judgments[index].sort]) {
                if let Some(value) = reader.value(ty)? {
                    return Ok(Read::Value(value, ty));
                }
            }
            if let Some((goal, stated)) = reader.goal(index)? {
                return Ok(Read::Goal(goal, stated));
            }
        }
        let Err(meta) = meta else { return meta };
        let fault = reader.fault();
        for data in spec.types.all_data() {
            if let Some(value) = reader.value(data.ty)? {
                return Ok(Read::Value(value, data.ty));
            }
        }
        let (word, rest) = first_word(text);
        let looks_meta = spec.declares(word.text()) || rest.text().starts_with('{');
        Err(if looks_meta && meta.class != Class::Syntax { meta } else { fault })
    }

    /// With an input, the goal is for the first judgment on the sort that takes it.
    fn in_metalanguage(&self, text: &Snippet, judgment: Option<usize>) -> Result<Read, Error> {
        let named = |word: &str| named(self.spec, self.context, word);
        let (written, mut checker) = (syntax::input(text)?, Checker::for_input(self.spec, &named));
        let mut value = |term, ty| checker.value(term, ty).map_err(|error| self.about_names(error, text));
        let (term, ty) = value(&written.first, None)?;
        let Some(input) = &written.second else { return Ok(Read::Value(term, ty)) };
        let on_sort = self.spec.judgments_on(ty).filter(|&index| judgment.is_none_or(|only| only == index));
        let mut attempts = on_sort.map(|judgment| {
            let (input, _) = value(input, Some(self.spec.judgments[judgment].input))?;
            Ok(Read::Goal(Goal { judgment, term: term.clone(), input }, None))
        });
        let first = attempts.next().ok_or_else(|| self.not_a_term(ty, written.first.span))?;
        first.or_else(|error| attempts.find(Result::is_ok).unwrap_or(Err(error)))
    }

    /// Says so if an unknown word names a term that this spec cannot hold.
    fn about_names(&self, error: Error, text: &Snippet) -> Error {
        let Some(span) = error.span().filter(|_| error.class == Class::Scope) else { return error };
        let word = &text.source.text[span.range()];
        if self.context.named.get(word).is_none() {
            return error;
        }
        let problem = format!("`{word}` was made by another spec, and has parts that `{}` lacks", self.spec.name);
        Error::scope(problem).at(span).hint("define it again")
    }

    fn not_a_term(&self, ty: Type, span: Span) -> Error {
        let problem = format!("this has type `{}`, so it is not a term to evaluate", self.spec.types.show(ty));
        Error::new(Class::Type, problem).at(span).hint("`let x = …` shows a value of any type")
    }
}

fn skip(text: &Snippet, bytes: usize) -> Snippet {
    text.slice(text.span.start() + bytes, text.span.end())
}

/// The word that a text starts with, which may be empty, and the rest.
fn first_word(text: &Snippet) -> (Snippet, Snippet) {
    let length = text.text().len() - text.text().trim_start_matches(is_letter).len();
    (text.slice(text.span.start(), text.span.start() + length), skip(text, length))
}

/// The name and the right side, if the text starts as `let x =` or `val x =`.
fn definition(text: &Snippet) -> Option<(Snippet, Snippet)> {
    let (keyword, rest) = first_word(text);
    let (name, after) = first_word(&rest);
    let is_name = name.text().starts_with(|first: char| first.is_alphabetic() || first == '_');
    (matches!(keyword.text(), "let" | "val") && is_name && after.text().starts_with('='))
        .then(|| (name, skip(&after, 1)))
}
