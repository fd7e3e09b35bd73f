//! Goes through a file as a run would, but takes no step, so that an editor can ask at every key.

mod meanings;

use std::ops::ControlFlow;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use super::host::notation_of;
use super::{Done, Session, is_spec_file};
use crate::base::budget::Budget;
use crate::base::error::{Class, Error};
use crate::base::source::{Snippet, Source, Span};
use crate::base::watch::Halt;
use crate::base::words::clipped;
use crate::check::{ElsaFile, tree};
use crate::language::{Ending, Strategy};
use crate::ml::syntax::guess_at_unbound;
use crate::ml::term::{Def, Definition, Env, Has, Kind, Term};
use crate::view::{Body, Reply};

const VERDICT_STEPS: u64 = 10_000;
const LONGEST_ITEM: Duration = Duration::from_secs(2);

/// What items are run for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Replies,
    /// For what they do to the store.
    Effects,
    /// For their errors and names. Every run stops before its first step.
    Survey,
    /// For the verdicts of checks, which with the definitions run under a short limit.
    Verdicts,
}

impl Session {
    /// Tells of each item of a script, and gives the session that knows its names. The error is that of
    /// a spec, or of a file that is no script.
    pub(crate) fn survey(
        &self,
        path: &Path,
        source: &Rc<Source>,
        on_item: impl FnMut(&Done, Reply),
    ) -> (Session, Result<Vec<String>, Error>) {
        self.go_through_for(Purpose::Survey, path, source, on_item)
    }

    /// Tells of each check in a file, and of each error that a survey does not find.
    pub(crate) fn judge_claims(&self, path: &Path, source: &Rc<Source>, mut on_verdict: impl FnMut(Span, Reply)) {
        if let Some(file) = ElsaFile::recognise(source) {
            let mut session = Session { purpose: Purpose::Verdicts, ..self.branch() };
            session.stop_runs_if_surveying();
            session.define_elsa(&file).into_iter().for_each(|error| on_verdict(Span::default(), error.into()));
            for block in &file.blocks {
                on_verdict(block.name().span, session.judge_elsa(block).map_or_else(Body::Error, Body::Answer).into());
            }
            return;
        }
        let purpose = match tree::in_file(source) {
            // There is nothing in it to run.
            Some(_) => Purpose::Survey,
            None if source.text.contains(":check") => Purpose::Verdicts,
            None => return,
        };
        let _ = self.go_through_for(purpose, path, source, |done, reply| {
            if done.is_claim && reply.body.error().is_none_or(|error| error.class == Class::Limit) {
                on_verdict(done.text.span, reply);
            }
        });
    }

    /// No run will come to a name that nothing binds, so a survey points it out, unless the strategy computes with such names.
    pub(super) fn survey_names(&self, strategy: &dyn Strategy, term: &Term) -> Result<(), Error> {
        if self.purpose != Purpose::Survey {
            return Ok(());
        }
        let Some(free) = term.find(Has::FREE, |kind| matches!(kind, Kind::Free(_)))? else { return Ok(()) };
        let alone = strategy.adopt(&free, &Env::default(), &self.state.context());
        match (free.kind(), alone.map(|alone| alone.run(Budget::new(1, "limit"), None).ending)) {
            (Kind::Free(name), Ok(Ending::Stuck(..))) => {
                let guess = guess_at_unbound(name, self.state.notation, &self.state.scope);
                Err(Error::scope(format!("`{}` is not defined", clipped(name))).at(free.span()).hint_if(guess))
            }
            _ => Ok(()),
        }
    }

    /// A file of trees may name its rules to an editor, in a comment: `// system: copl/Nat`.
    fn choose_system(&mut self, source: &Source) -> Result<(), Error> {
        let comments = source.text.lines().map_while(|line| line.strip_prefix("//"));
        let Some(name) = comments.filter_map(|comment| comment.trim().strip_prefix("system:")).map(str::trim).next()
        else {
            return Ok(());
        };
        self.state.strategy = self.strategy_beside(&Snippet::whole(Source::new("<system>", name)))?;
        Ok(())
    }

    fn go_through_for(
        &self,
        purpose: Purpose,
        path: &Path,
        source: &Rc<Source>,
        mut on_item: impl FnMut(&Done, Reply),
    ) -> (Session, Result<Vec<String>, Error>) {
        let mut session = Session { purpose, quiet: true, ..self.branch() };
        let ended = if is_spec_file(path) {
            session.state.forget_specs();
            session.run_spec_file(path, source.clone()).map(|reply| reply.warnings)
        } else if ElsaFile::recognise(source).is_some() {
            Ok(Vec::new())
        } else {
            session.reading.push(path.into());
            if let Err(error) = session.choose_system(source) {
                return (session, Err(error));
            }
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
        let steps = match self.purpose {
            Purpose::Survey => 0,
            Purpose::Verdicts => VERDICT_STEPS,
            Purpose::Replies | Purpose::Effects => return,
        };
        let settings = &mut self.state.settings;
        (settings.limit, settings.view_limit, settings.force) = (steps, steps, false);
        settings.seconds = settings.seconds.min(LONGEST_ITEM);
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
