//! Dops, a framework for deterministic operational semantics: the semantics that users write.
//!
//! A file is [parsed](syntax), then [checked](check) into [`code`] for one [evaluator](eval) of the
//! paper's total metalanguage; inference rules are translated into that core. The resulting
//! [`Spec`] is a [`Strategy`], whose rules run on the common [derivation engine](derive).

mod book;
mod boxed;
mod check;
mod code;
mod core_terms;
mod datum;
mod derive;
mod eval;
mod finished;
mod goal;
mod input;
mod machine;
mod marks;
mod nodes;
mod notation;
mod program;
mod proof;
mod spec;
mod steps;
mod syntax;
mod types;
mod value;

use std::rc::Rc;

use crate::base::error::Error;
use crate::base::source::{Snippet, Source};
use crate::derivation::proof::{Findings, Proof};
use crate::language::{Context, Expr, Expression, Info, Input, Language, Program, Strategy, Style, Typing};
use crate::ml::syntax::{Lexis, Notation, Printer};
use crate::ml::term::{Env, Term};
use crate::view::RuleBook;
use spec::Spec;

/// The judgment that `:type` asks.
const TYPING: &str = "typing";

/// A loaded spec.
pub(crate) struct Semantics {
    info: Info,
    spec: Rc<Spec>,
}

impl Semantics {
    /// The error is the spec's first fault, and holds all the others.
    pub(crate) fn load(name: &str, source: Rc<Source>) -> Result<Semantics, Error> {
        let whole = Snippet::whole(source.clone());
        let spec = check::spec(name, source).map_err(|error| error.within(&whole))?;
        let summary = summary(whole.text()).unwrap_or_else(|| "a semantics written in Dops".into());
        Ok(Semantics { info: Info::new(name, &summary), spec: Rc::new(spec) })
    }

    pub(crate) fn warnings(&self) -> &[String] {
        &self.spec.warnings
    }
}

/// The first line of the comment that a spec opens with.
fn summary(text: &str) -> Option<String> {
    let text = text.trim_start();
    let comment = text.strip_prefix("-- ").or_else(|| text.strip_prefix("(*")?.split("*)").next())?;
    Some(
        comment
            .trim()
            .lines()
            .next()?
            .trim_end_matches('.')
            .chars()
            .filter(|character| !character.is_control())
            .take(100)
            .collect(),
    )
}

impl Strategy for Semantics {
    fn info(&self) -> &Info {
        &self.info
    }

    fn language(&self) -> &dyn Language {
        self
    }

    fn rules(&self, _style: Style) -> RuleBook {
        book::book(&self.spec, &self.info.summary)
    }

    fn check_tree(&self, tree: &Proof, context: &Context, printer: &mut Printer) -> Result<Findings, Error> {
        tree.examine(proof::Examined { spec: &self.spec, context }, printer)
    }

    fn adopt(&self, term: &Term, given: &Env, context: &Context) -> Result<Box<dyn Program>, Error> {
        let spec = &self.spec;
        let Some(map) = &spec.core else {
            let error = Error::usage(format!("`{}` runs only terms of its own language", spec.name));
            return Err(error.hint("a `core` block in the spec would let it run the session's terms"));
        };
        Ok(Box::new(core_terms::adopt(spec, map, &term.closed_by(given)?, context)?))
    }
}

impl Language for Semantics {
    fn read(&self, input: &Snippet, context: &Context) -> Result<Option<Input>, Error> {
        input::item(&self.spec, input, context)
    }

    fn read_result(&self, input: &Snippet, context: &Context) -> Option<Expr> {
        input::result(&self.spec, input, context)
    }

    fn awaits_more(&self, input: &str) -> bool {
        self.spec.core.is_none() && self.spec.notations.awaits_more(input)
    }

    fn lexis(&self, notation: Notation) -> Lexis {
        if self.spec.core.is_some() { Lexis::Of(notation) } else { Lexis::Plain }
    }

    fn typing(&self) -> Option<&dyn Typing> {
        self.spec.judgment_named(TYPING).map(|_| self as _)
    }
}

impl Typing for Semantics {
    fn of_text(&self, input: &Snippet, context: &Context) -> Result<Box<dyn Program>, Error> {
        input::program(&self.spec, self.spec.judgment_named(TYPING), input, context)
    }

    fn of_state(&self, state: &dyn Expression, _wanted: Option<&dyn Expression>) -> Option<Box<dyn Program>> {
        let (term, ty) = datum::term_of(&self.spec, state)?;
        let goal = self.spec.goal(self.spec.judgment_named(TYPING)?, term, ty).ok()?;
        Some(Box::new(program::Start::new(&self.spec, goal)))
    }
}
