//! Answers that are a result or a type. They are read, and never run.

use std::rc::Rc;

use super::attempt::line_of;
use super::solution::does_not_end;
use super::{Credit, Posed};
use crate::base::error::{Class, Error};
use crate::base::source::Snippet;
use crate::base::watch::Halt;
use crate::doc::{Doc, Role};
use crate::language::{Ending, Expr};
use crate::ml::syntax;
use crate::ml::term::Has;
use crate::session::Session;
use crate::session::viewpoint::RESULT_ROOM;
use crate::view::{self, Body};

/// How many constructors of a lazy result can be asked for.
const MOST_PARTS: usize = 2_000;

/// How a question's run ends.
pub(crate) struct Outcome {
    kind: view::Outcome,
    /// The value, or the raised value.
    value: Option<Expr>,
}

impl Outcome {
    pub(super) fn of(session: &mut Session, term: &Snippet) -> Result<Outcome, Error> {
        let run = session.read_viewed(term)?.run(session.budget(), Some(MOST_PARTS));
        let value = match &run.ending {
            Ending::Value(value) | Ending::Raised(value) => Some(as_written(value)?),
            Ending::Stuck(..) | Ending::Cycle(_) => None,
            Ending::Limit(_) | Ending::Interrupted => {
                return Err(does_not_end(&session.viewpoint().evaluation(session.state.strategy.info(), &run)));
            }
        };
        if value.as_ref().and_then(|value| value.as_term()).is_some_and(|term| term.has(Has::GAP)) {
            return Err(Error::limit("this term's result does not end, or has a part that does not"));
        }
        Ok(Outcome { kind: run.ending.outcome(), value })
    }

    pub(super) fn judge(&self, session: &mut Session, text: &Snippet) -> Result<Credit, Error> {
        let text = syntax::trimmed(text, session.state.lexis());
        let first = text.text().split_whitespace().next().unwrap_or_default();
        let is_named = |kind: &view::Outcome| {
            kind.name().eq_ignore_ascii_case(first) || (*kind == view::Outcome::Raised && first == "raise")
        };
        let named = view::Outcome::ALL.into_iter().find(is_named);
        let rest = text.slice(text.span.start() + named.map_or(0, |_| first.len()), text.span.end());
        let holds = match (named.unwrap_or(view::Outcome::Value), &self.value) {
            (kind, _) if kind != self.kind => false,
            (kind, _) if rest.text().is_empty() => kind != view::Outcome::Value,
            (_, Some(value)) => value.equals(&*session.read_value(&rest)?)?,
            (_, None) => true,
        };
        let reason = "that is not the result, written as a value or as an outcome such as `stuck`";
        Ok(if holds { Credit::FULL } else { Credit::none(Some(line_of(&text)), reason) })
    }
}

/// A closure is written as the λ that it stands for.
fn as_written(value: &Expr) -> Result<Expr, Halt> {
    Ok(match value.as_term().filter(|_| value.is_ml()) {
        Some(term) => Rc::new(term.without_closures()?),
        None => value.clone(),
    })
}

impl Posed {
    pub(super) fn written(&self, outcome: &Outcome) -> String {
        match (outcome.kind, &outcome.value) {
            (view::Outcome::Value, Some(value)) => self.spelt(value),
            (kind, Some(value)) => format!("{} {}", kind.name(), self.spelt(value)),
            (kind, None) => kind.name().into(),
        }
    }
}

impl Session {
    fn read_value(&mut self, text: &Snippet) -> Result<Expr, Error> {
        if let Some(result) = self.state.language().read_result(text, &self.state.context()) {
            return Ok(result);
        }
        if let Some(program) = self.read_own(&*self.state.strategy.clone(), text)? {
            return Ok(program.subject());
        }
        let term = self.read(|reader| {
            reader.locations = true;
            reader.term(text)
        })?;
        Ok(Rc::new(term.erased()?))
    }

    pub(super) fn type_if_any(&mut self, term: &Snippet) -> Result<Option<Doc>, Error> {
        match self.type_of(term).map(|reply| *reply.body) {
            Ok(Body::Type { ty, .. }) => Ok(Some(ty)),
            Err(error) if error.class != Class::Type => Err(error),
            _ => Ok(None),
        }
    }

    pub(super) fn judge_type(&mut self, text: &Snippet, right: Option<&Doc>) -> Result<Credit, Error> {
        let text = syntax::trimmed(text, self.state.lexis());
        let holds = match right {
            _ if text.text().eq_ignore_ascii_case("none") => right.is_none(),
            Some(right) => shape(right) == shape(&self.read_type(&text)?),
            None => false,
        };
        Ok(if holds { Credit::FULL } else { Credit::none(Some(line_of(&text)), "that is not the most general type") })
    }

    /// A written type, as the type checker would print it.
    fn read_type(&mut self, text: &Snippet) -> Result<Doc, Error> {
        let (language, view) = (self.state.language(), self.viewpoint());
        if language.typing().is_some() {
            let read =
                language.read_result(text, &self.state.context()).map(|ty| ty.show(&mut view.printer(RESULT_ROOM)));
            return Ok(read.unwrap_or_else(|| Doc::of(Role::Plain, text.text())));
        }
        let written = self.read(|reader| reader.written_type(text))?;
        let mut checked = self.check_types(text, |checker, _| Ok([checker.written_type(&written)?].into()))?;
        Ok(checked.types.pop().unwrap_or_default().ty)
    }
}

/// The tokens of a type, with its variables numbered in the order in which they come.
fn shape(ty: &Doc) -> Vec<String> {
    let text = ty.to_ascii();
    let is_in_word = |character: char| character.is_alphanumeric() || "_'?".contains(character);
    let characters: Vec<char> = text.text().chars().collect();
    let tokens = characters.chunk_by(|&one, &next| is_in_word(one) && is_in_word(next)).map(String::from_iter);
    let mut variables = Vec::new();
    let numbered = |token: String| match token.starts_with(['\'', '?']) {
        true => {
            let known = variables.iter().position(|earlier| *earlier == token);
            variables.extend(known.is_none().then_some(token));
            format!("?{}", known.unwrap_or(variables.len() - 1))
        }
        false => token,
    };
    tokens.filter(|token| !token.trim().is_empty()).map(numbered).collect()
}
