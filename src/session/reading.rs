//! Reads the terms and programs that items and commands are given.

use super::Session;
use super::dialect::Scrutiny;
use super::typecheck::Checked;
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::language::{Input, Program, Strategy};
use crate::ml::syntax::{self, Reader};
use crate::ml::term::{Binding, Env, Kind, Term};

/// What a command has been given to work on.
pub(super) enum Subject {
    /// It is in the strategy's own language.
    Own(Box<dyn Program>),
    Ml(Term),
}

impl Session {
    /// Reads in the current notation and scope, and keeps any warnings for the reply.
    pub(super) fn read<T>(&mut self, with: impl FnOnce(&mut Reader) -> Result<T, Error>) -> Result<T, Error> {
        let mut reader = Reader::new(self.state.notation, &self.state.scope);
        reader.is_closed |= self.state.scrutiny == Scrutiny::Closed && self.state.strategy.info().is_main;
        reader.letters = self.state.settings.letters;
        let read = with(&mut reader);
        reader.warnings.into_iter().for_each(|warning| self.warn(warning));
        read
    }

    pub(super) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(super) fn read_term(&mut self, text: &Snippet) -> Result<Term, Error> {
        self.read(|reader| reader.term(text))
    }

    /// Reads for a command that has an answer of its own for `ml`, whichever strategy is current. Text
    /// that the current language cannot read is taken for `ml`, if it reads so.
    pub(super) fn read_subject(&mut self, text: &Snippet) -> Result<Subject, Error> {
        match self.read_own(&*self.state.strategy.clone(), text) {
            Ok(Some(program)) => Ok(Subject::Own(program)),
            Ok(None) => self.read_term(text).map(Subject::Ml),
            Err(own) => self.read_term(text).map(Subject::Ml).map_err(|_| own),
        }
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
        self.read_checked(strategy, text, adjusted).map(|(program, _)| program)
    }

    /// As [`Session::read_program`], for a run whose effects are kept, and so its types too.
    pub(super) fn read_to_run(
        &mut self,
        text: &Snippet,
        adjusted: fn(Term) -> Term,
    ) -> Result<Box<dyn Program>, Error> {
        let (program, checked) = self.read_checked(&*self.state.strategy.clone(), text, adjusted)?;
        self.keep_types(checked)?;
        Ok(program)
    }

    fn read_checked(
        &mut self,
        strategy: &dyn Strategy,
        text: &Snippet,
        adjusted: fn(Term) -> Term,
    ) -> Result<(Box<dyn Program>, Option<Checked>), Error> {
        if let Some(program) = self.read_own(strategy, text)? {
            return Ok((program, None));
        }
        let term = self.read_term(text)?;
        let checked = self.typecheck_term(&term, text)?;
        Ok((self.adopt(strategy, &adjusted(term), text)?, checked))
    }

    /// A program in the strategy's own language, if it has one and the text is in it.
    pub(super) fn read_own(
        &mut self,
        strategy: &dyn Strategy,
        text: &Snippet,
    ) -> Result<Option<Box<dyn Program>>, Error> {
        match strategy.language().read(text, &self.state.context())? {
            Some(Input::Program(program)) => {
                program.warnings().into_iter().for_each(|warning| self.warn(warning));
                Ok(Some(program))
            }
            Some(Input::Definition(..)) => Err(Error::usage("this is a definition, and a term is needed").within(text)),
            None => Ok(None),
        }
    }

    /// The program of a closed core term, which was read from `text`.
    pub(super) fn adopt(
        &self,
        strategy: &dyn Strategy,
        term: &Term,
        text: &Snippet,
    ) -> Result<Box<dyn Program>, Error> {
        self.survey_names(strategy, term).map_err(|error| error.within(text))?;
        strategy.adopt(term, &Env::default(), &self.state.context()).map_err(|error| error.within(text))
    }

    /// As [`Session::read_viewed`], or `x=v, … |- e`.
    pub(super) fn read_judgment(&mut self, text: &Snippet) -> Result<Box<dyn Program>, Error> {
        let lexis = self.state.lexis();
        let turnstile = syntax::separators(text, lexis, &["|-", "⊢"]).into_iter().next();
        let is_own = || matches!(self.state.language().read(text, &self.state.context()), Ok(Some(_)));
        let Some(turnstile) = turnstile.filter(|_| lexis != syntax::Lexis::Plain && !is_own()) else {
            return self.read_viewed(text);
        };
        let given = self.read(|reader| reader.bindings(&text.before(turnstile)))?;
        let names: Vec<_> = given.iter().map(|(name, _)| name.clone()).collect();
        let term = self.read(|reader| reader.term_under(&text.after(turnstile), &names))?;
        let values: Vec<Term> = given.iter().map(|(_, value)| value.clone()).collect();
        self.typecheck(text, |checker, store| Ok([checker.expression(&term.instantiate(&values)?, store)?].into()))?;
        let mut env = Env::default();
        for (name, value) in given {
            env = env.push(Binding { name, value: value.erased()? });
        }
        self.state.strategy.adopt(&term, &env, &self.state.context())
    }
}

pub(super) fn expression_if_name(term: Term) -> Term {
    match term.kind() {
        Kind::Def(def) => def.expression(),
        _ => term,
    }
}
