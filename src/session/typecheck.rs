//! What `:set typecheck on` does: input is typed before it runs, and replies show their types.

use std::rc::Rc;

use super::Session;
use super::viewpoint::RESULT_ROOM;
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::base::watch::Halt;
use crate::doc::Doc;
use crate::ml::syntax::Notation;
use crate::ml::term::{Store, Term};
use crate::ml::types::{Checker, Dialect, Namer, Stop, Ty};

/// A type as a reply shows it.
#[derive(Default)]
pub(super) struct Shown {
    pub ty: Doc,
    /// Which of its variables are weak, if any are.
    pub note: Option<String>,
}

/// An input that has passed a check. The session learns from it only if it is kept.
pub(super) struct Checked {
    checker: Checker,
    /// Of an expression, or of each name that a definition makes.
    pub types: Vec<Shown>,
}

impl Session {
    pub(super) fn checker(&self) -> Result<Checker, Halt> {
        let dialect = match self.state.notation {
            Notation::Ocaml => Dialect::Ocaml,
            Notation::Sml => Dialect::Sml,
            _ => Dialect::Ml,
        };
        Ok(Checker::new(&self.state.knowledge)?.in_dialect(dialect))
    }

    /// Runs a check of `text`, and keeps its warnings for the reply.
    pub(super) fn check_types(
        &mut self,
        text: &Snippet,
        check: impl FnOnce(&mut Checker, &Store) -> Result<Rc<[Ty]>, Stop>,
    ) -> Result<Checked, Error> {
        let view = self.viewpoint();
        let mut printer = view.printer(RESULT_ROOM);
        let mut checker = self.checker()?;
        let found = check(&mut checker, &self.state.store).map_err(|stop| stop.error(&printer).within(text))?;
        for warning in checker.warnings(&text.source, &printer)? {
            self.warn(warning);
        }
        let mut types = Vec::new();
        for ty in found.iter().filter(|_| !self.quiet) {
            let mut namer = Namer::default();
            types.push(Shown { ty: namer.show(ty, &mut printer), note: namer.weakness(ty, &printer)? });
        }
        Ok(Checked { checker, types })
    }

    /// As [`Session::check_types`], if `typecheck` is on.
    pub(super) fn typecheck(
        &mut self,
        text: &Snippet,
        check: impl FnOnce(&mut Checker, &Store) -> Result<Rc<[Ty]>, Stop>,
    ) -> Result<Option<Checked>, Error> {
        self.state.checks_types().then(|| self.check_types(text, check)).transpose()
    }

    /// Refuses an ill-typed term, if `typecheck` is on.
    pub(super) fn typecheck_term(&mut self, term: &Term, text: &Snippet) -> Result<Option<Checked>, Error> {
        self.typecheck(text, |checker, store| Ok([checker.expression(term, store)?].into()))
    }

    /// Keeps what a check found, such as the weak variables that it fixed, and gives its types.
    pub(super) fn keep_types(&mut self, checked: Option<Checked>) -> Result<Vec<Shown>, Error> {
        let Some(Checked { checker, types }) = checked else { return Ok(Vec::new()) };
        self.state.knowledge.learn(checker)?;
        Ok(types)
    }
}
