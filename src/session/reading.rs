//! Reads the terms and programs that items and commands are given.

use super::Session;
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::strategy::{Input, Program, Strategy};
use crate::syntax::{self, Reader};
use crate::term::{Binding, Env, Kind, Term};

impl Session {
    /// Reads in the current notation and scope, and keeps any warnings for the reply.
    pub(super) fn read<T>(&mut self, with: impl FnOnce(&mut Reader) -> Result<T, Error>) -> Result<T, Error> {
        let mut reader = Reader::new(self.state.notation, &self.state.scope);
        let read = with(&mut reader);
        for warning in reader.warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        read
    }

    pub(super) fn read_term(&mut self, text: &Snippet) -> Result<Term, Error> {
        self.read(|reader| reader.term(text))
    }

    /// The argument of a view: when that is one name, it means the name's expression.
    pub(super) fn read_viewed_term(&mut self, text: &Snippet) -> Result<Term, Error> {
        self.read_term(text).map(expression_if_name)
    }

    /// A program for a view under the current strategy.
    pub(super) fn read_viewed(&mut self, text: &Snippet) -> Result<Box<dyn Program>, Error> {
        self.read_program(&*self.state.strategy.clone(), text, expression_if_name)
    }

    /// A program in the strategy's own language, or else a core term that is first `adjusted`.
    pub(super) fn read_program(
        &mut self,
        strategy: &dyn Strategy,
        text: &Snippet,
        adjusted: fn(Term) -> Term,
    ) -> Result<Box<dyn Program>, Error> {
        match strategy.read(text, &self.state.context())? {
            Some(Input::Program(program)) => Ok(program),
            Some(Input::Definition(..)) => Err(Error::usage("this is a definition, and a term is needed").within(text)),
            None => {
                let term = adjusted(self.read_term(text)?);
                strategy.adopt(&term, &Env::default(), &self.state.context()).map_err(|error| error.within(text))
            }
        }
    }

    /// As [`Session::read_viewed`], or `x=v, … |- e`.
    pub(super) fn read_judgment(&mut self, text: &Snippet) -> Result<Box<dyn Program>, Error> {
        let lexis = self.state.lexis();
        let turnstile = syntax::separators(text, lexis, &["|-", "⊢"]).into_iter().next();
        let Some(turnstile) = turnstile.filter(|_| lexis != syntax::Lexis::Plain) else {
            return self.read_viewed(text);
        };
        let given = self.read(|reader| reader.bindings(&text.before(turnstile)))?;
        let names: Vec<_> = given.iter().map(|(name, _)| name.clone()).collect();
        let term = self.read(|reader| reader.term_under(&text.after(turnstile), &names))?;
        let mut env = Env::default();
        for (name, value) in given {
            env = env.push(Binding { name, value: value.erased()? });
        }
        self.state.strategy.adopt(&term, &env, &self.state.context())
    }
}

pub(super) fn expression_if_name(term: Term) -> Term {
    match term.kind() {
        Kind::Def(def) => def.expression().clone(),
        _ => term,
    }
}
