//! Semantics as on paper: a grammar, judgments, and inference rules in the language's own notation.
//!
//! A file is [loaded](load) into a [`System`], whose [terms](term) are read and printed as its [text]
//! says. Its rules are relations, which a [search](solve) runs. A search keeps no tree unless one is
//! wanted, and the common derivation engine then [replays](tree) it.

mod calculus;
mod datum;
mod explain;
mod fast;
mod input;
mod load;
mod query;
mod solve;
mod steps;
mod system;
mod term;
mod testing;
#[cfg(test)]
mod tests;
mod text;
mod tree;

use std::rc::Rc;

pub(crate) use load::Imports;

use crate::base::error::Error;
use crate::base::source::{Snippet, Source};
use crate::derivation::proof::{Findings, Proof};
use crate::language::{Context, Expr, Expression, Info, Input, Language, Program, Properties, Strategy, Style, Typing};
use crate::ml::syntax::{Lexis, Notation, Printer};
use crate::ml::term::{Env, Term};
use crate::view::RuleBook;
use system::System;

/// The judgment that `:type` asks.
const TYPING: &str = "typing";

/// A loaded `.rules` file.
pub(crate) struct RuleSystem {
    info: Info,
    system: Rc<System>,
}

impl RuleSystem {
    /// The system and its warnings. The error is the first fault, and holds all the others.
    pub(crate) fn load(name: &str, source: &Rc<Source>, imports: Imports) -> Result<(RuleSystem, Vec<Error>), Error> {
        let (system, warnings) = load::load(name, source, imports).map_err(Error::all)?;
        Ok((RuleSystem { info: Info::new(name, &load::summary(&source.text)), system: Rc::new(system) }, warnings))
    }
}

impl Strategy for RuleSystem {
    fn info(&self) -> &Info {
        &self.info
    }

    fn language(&self) -> &dyn Language {
        self
    }

    fn rules(&self, _style: Style) -> RuleBook {
        self.system.book.clone()
    }

    fn adopt(&self, _term: &Term, _given: &Env, _context: &Context) -> Result<Box<dyn Program>, Error> {
        Err(Error::usage(format!("`{}` runs only terms of its own language", self.info.name)))
    }

    fn properties(&self) -> Option<&dyn Properties> {
        Some(self)
    }

    fn check_tree(&self, tree: &Proof, context: &Context, printer: &mut Printer) -> Result<Findings, Error> {
        tree.examine(calculus::Checker::new(&self.system, context), printer)
    }
}

impl Language for RuleSystem {
    fn read(&self, input: &Snippet, context: &Context) -> Result<Option<Input>, Error> {
        input::item(&self.system, input, context).map(Some)
    }

    fn read_result(&self, input: &Snippet, context: &Context) -> Option<Expr> {
        input::result(&self.system, input, context)
    }

    fn awaits_more(&self, input: &str) -> bool {
        input.matches('{').count() > input.matches('}').count()
    }

    fn lexis(&self, _notation: Notation) -> Lexis {
        Lexis::Plain
    }

    fn keywords(&self) -> Vec<String> {
        let words = self
            .system
            .notation
            .tokens()
            .filter(|token| token.len() > 1 && token.chars().all(|letter| letter.is_ascii_alphabetic()));
        words.map(String::from).chain(self.system.judgments().map(|judgment| format!("{}:", judgment.name))).collect()
    }

    fn typing(&self) -> Option<&dyn Typing> {
        self.system.judgment_named(TYPING).map(|_| self as _)
    }
}

impl Typing for RuleSystem {
    fn of_text(&self, input: &Snippet, context: &Context) -> Result<Box<dyn Program>, Error> {
        input::program(&self.system, self.system.judgment_named(TYPING), input, context)
    }

    fn of_state(&self, state: &dyn Expression, wanted: Option<&dyn Expression>) -> Option<Box<dyn Program>> {
        Some(Box::new(query::Query::about(&self.system, self.system.judgment_named(TYPING)?, state, wanted)?))
    }
}
