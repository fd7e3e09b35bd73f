//! Goes through a file as a run would, but takes no step, so that an editor can ask at every key.

use std::ops::ControlFlow;
use std::path::Path;
use std::rc::Rc;

use super::host::notation_of;
use super::{Done, Session, is_spec_file};
use crate::base::error::Error;
use crate::base::source::Source;
use crate::base::watch::Halt;
use crate::ml::term::{Def, Definition, Kind, Term};
use crate::view::Reply;

/// What items are run for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Replies,
    /// For what they do to the store.
    Effects,
    /// For their errors and names. Every run stops before its first step.
    Survey,
}

impl Session {
    /// Tells of each item of a script, and gives the session that knows its names. The error is that of
    /// a spec, or of a file that is no script.
    pub(crate) fn survey(
        &self,
        path: &Path,
        source: &Rc<Source>,
        mut on_item: impl FnMut(&Done, Reply),
    ) -> (Session, Result<Vec<String>, Error>) {
        let mut session = Session { purpose: Purpose::Survey, quiet: true, ..self.branch() };
        let ended = if is_spec_file(path) {
            session.state.forget_specs();
            session.run_spec_file(path, source.clone()).map(|reply| reply.warnings)
        } else {
            session.reading.push(path.into());
            let notation = session
                .notation_for(path, source)
                .unwrap_or_else(|_| notation_of(path))
                .filter(|_| !self.has_fixed_notation);
            let mut last = None;
            let ran = session.in_notation(notation, source, |session| {
                session.run_items(source.clone(), &mut |done, reply| {
                    on_item(done, reply);
                    ControlFlow::Continue(())
                });
                last = Some(session.state.clone());
            });
            // The file's own notation would otherwise end with it.
            last.into_iter().for_each(|state| session.state = state);
            ran.map(|()| Vec::new())
        };
        let warnings = std::mem::take(&mut session.warnings);
        (session, ended.map(|own| [own, warnings].concat()))
    }

    /// Runs an expression only if it may change the store, for a host that shows a view of it in place of its result.
    pub fn absorb(&mut self, expression: &str) {
        self.purpose = Purpose::Effects;
        self.run_source(Source::new("<input>", expression), &mut |_| ControlFlow::Continue(()));
        self.purpose = Purpose::Replies;
    }

    pub(super) fn stop_runs_if_surveying(&mut self) {
        if self.purpose == Purpose::Survey {
            let settings = &mut self.state.settings;
            (settings.limit, settings.view_limit, settings.force) = (0, 0, false);
        }
    }

    /// A definition's names, each standing for an expression that will never be tried.
    pub(super) fn names_unevaluated(&self, definition: &Rc<Definition>) -> Result<Vec<Rc<Def>>, Halt> {
        let defs = if definition.recursive {
            self.state.scope.name_recursively(definition)?
        } else {
            let mut expressions = Vec::new();
            for (pattern, term) in &definition.bindings {
                let term = term.erased()?;
                let part = |index| Term::new(Kind::Let(pattern.clone(), term.clone(), Term::new(Kind::Var(index))));
                match pattern.as_name() {
                    Some(_) => expressions.push(term),
                    None => expressions.extend((0..pattern.names().count() as u32).rev().map(part)),
                }
            }
            self.state.scope.name_each(definition, expressions)
        };
        defs.iter().for_each(|def| def.set_value(None));
        Ok(defs)
    }
}
