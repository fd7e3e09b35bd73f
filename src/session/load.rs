//! Scripts, loaded files and preludes.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::host::{io_error, notation_of};
use super::items::{Done, OnReply};
use super::preludes::{Prelude, STANDARD, all_preludes};
use super::{Session, is_spec_file, journal};
use crate::base::error::Error;
use crate::base::hash::stable_hash;
use crate::base::source::Source;
use crate::base::watch::Halt;
use crate::base::words::{counted, near};
use crate::check::ElsaFile;
use crate::ml;
use crate::ml::syntax::Notation;
use crate::view::{Body, Reply};

/// How deep files may load files.
const MAX_LOAD_DEPTH: usize = 64;

impl Session {
    /// Runs a script from the command line, in which a failed item does not stop the rest, unless it is a dialect's file.
    pub(super) fn run_script(&mut self, path: Option<&Path>, source: Rc<Source>, on_reply: OnReply) {
        if let Some(path) = path.filter(|path| is_spec_file(path)) {
            // Even a faulty spec is remembered, so that `:reload` can try it again once it is mended.
            self.remember_for_reload(path, &source);
            let mut reply = self.run_spec_file(path, source).unwrap_or_else(Reply::from);
            reply.warnings.append(&mut self.warnings);
            let _ = on_reply(reply);
            return;
        }
        let is_heeded = |path: &&Path| !self.has_fixed_notation || notation_of(path) == Some(self.state.notation);
        let ending = path.filter(is_heeded).filter(|_| !journal::is_saved_session(source.text.as_bytes()));
        self.reading.extend(path.map(Path::to_path_buf));
        let ran = ending.map_or(Ok(None), |path| self.notation_for(path, &source)).and_then(|notation| {
            let mut on_item = |done: &Done, reply: Reply| {
                let is_last = notation.is_some_and(Notation::is_dialect) && done.ends_its_file(&reply);
                on_reply(reply)?;
                if is_last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            self.in_notation(notation, &source, |session| session.run_items(source.clone(), &mut on_item))
        });
        self.reading.clear();
        match ran {
            Ok(()) => path.into_iter().for_each(|path| self.remember_for_reload(path, &source)),
            Err(error) => drop(on_reply(error.into())),
        }
    }

    pub(super) fn load_standard_prelude(&mut self) -> Result<(), Error> {
        self.load_prelude(&STANDARD)?;
        self.state.journal = Default::default();
        self.state.scope_mut().make_standard();
        Ok(())
    }

    /// A prelude means the same whatever the session's strategy and settings are.
    pub(super) fn load_prelude(&mut self, prelude: &Prelude) -> Result<Reply, Error> {
        if prelude.is_spec() {
            return self.load_shipped_spec(prelude);
        }
        let before = self.state.clone();
        self.state.strategy = ml::eager();
        self.state.settings = Default::default();
        let loaded = self.load_source(Path::new(prelude.file), Source::new(&prelude.source_name(), prelude.text));
        (self.state.strategy, self.state.settings, self.state.journal) =
            (before.strategy, before.settings, before.journal);
        self.state.show_prelude(self.state.settings.prelude);
        let loaded = loaded?;
        self.record_command(format!(":load {}", prelude.name));
        Ok(loaded.reply(prelude.name))
    }

    pub(super) fn load_file(&mut self, path: &Path) -> Result<Reply, Error> {
        let files = self.files()?;
        let name = path.display().to_string();
        let bytes = files.read(path).map_err(|error| {
            let near = near(&name, all_preludes().map(|prelude| prelude.name));
            io_error("read", path, &error).hint_if(near.map(|near| format!("there is a prelude `{near}`")))
        })?;
        let source = self.source_in(&name, &bytes)?;
        if is_spec_file(path) {
            let reply = self.load_spec_file(path, source.clone())?;
            self.remember_for_reload(path, &source);
            return Ok(reply);
        }
        let is_same = |other: &PathBuf| files.canonical(other).ok() == files.canonical(path).ok();
        if let Some(first) = self.reading.iter().position(is_same) {
            let cycle: Vec<_> = self.reading[first..].iter().map(|path| path.display().to_string()).collect();
            return Err(Error::io(format!("these files load each other: {} → {name}", cycle.join(" → "))));
        }
        if self.reading.len() >= MAX_LOAD_DEPTH {
            return Err(Error::limit(format!("files load files more than {MAX_LOAD_DEPTH} deep")));
        }
        self.reading.push(path.to_path_buf());
        let loaded = self.load_source(path, source.clone());
        self.reading.pop();
        let loaded = loaded?;
        self.state.restored.push(stable_hash(&bytes));
        if !self.quiet {
            self.remember_for_reload(path, &source);
        }
        Ok(loaded.reply(&name))
    }

    /// Runs all the items, or if one is an error, undoes them all.
    fn load_source(&mut self, path: &Path, source: Rc<Source>) -> Result<Loaded, Error> {
        let (before, was_quiet, was_at_prompt) = (self.state.clone(), self.quiet, self.at_prompt);
        // A saved session may well replay a run that raised.
        let expects_success = !journal::is_saved_session(source.text.as_bytes());
        let notation = if expects_success { self.notation_for(path, &source)? } else { None };
        (self.quiet, self.at_prompt) = (true, false);
        let (mut loaded, mut warnings, mut failure) = (Loaded::default(), std::mem::take(&mut self.warnings), None);
        let mut on_reply = |done @ Done { text, .. }: &Done, reply: Reply| {
            let place = || format!("{}:{}", source.name, source.position(text.span.start()).0);
            warnings.extend(reply.warnings.iter().map(|warning| format!("{}: {warning}", place())));
            let has_failed = expects_success && reply.is_failure();
            loaded.has_failure |= has_failed;
            loaded.printed += if expects_success { &reply.printed } else { "" };
            match &*reply.body {
                Body::Error(error) => failure = Some(error.clone()),
                Body::Definition(names) => loaded.definitions += names.len() as u64,
                Body::Result(run) if has_failed => {
                    warnings.push(format!("{}: this run's outcome is `{}`", place(), run.outcome.name()));
                }
                Body::Answer(_) | Body::Test(_) if has_failed => {
                    warnings.push(format!("{}: this does not hold", place()))
                }
                _ => {}
            }
            let is_last = notation.is_some_and(Notation::is_dialect) && done.ends_its_file(&reply);
            if failure.is_some() || is_last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let ran = self.in_notation(notation, &source, |session| session.run_items(source.clone(), &mut on_reply));
        (self.quiet, self.at_prompt) = (was_quiet, was_at_prompt);
        let interruption = self.monitor.interrupted().then(|| Halt::Interrupted.into());
        match ran.err().or(failure).or(interruption) {
            Some(error) => {
                self.state = before;
                Err(if self.quiet { error } else { error.note("nothing was loaded, and the session is as it was") })
            }
            None => {
                self.warnings = warnings;
                Ok(loaded)
            }
        }
    }

    /// Runs a file in the notation that its extension picks. A file of the pure λ-calculus also runs
    /// under `normal`, without the standard prelude. What the file itself chooses outlasts it.
    pub(super) fn in_notation(
        &mut self,
        notation: Option<Notation>,
        source: &Source,
        run: impl FnOnce(&mut Session),
    ) -> Result<(), Error> {
        ElsaFile::refuse_to_run(source)?;
        let is_saved_session = self.confinement.is_none() && self.begin_restoring(&source.text)?;
        let Some(notation) = notation.filter(|_| !is_saved_session) else {
            run(self);
            return Ok(());
        };
        let state = &mut self.state;
        let (outer_strategy, outer_notation) = (state.strategy.clone(), state.notation);
        let (showed_prelude, choices) = (state.settings.prelude, state.choices);
        state.notation = notation;
        if notation == Notation::Lambda {
            state.show_prelude(false);
            if !self.has_fixed_strategy {
                state.strategy = ml::normal();
            }
        }
        run(self);
        let state = &mut self.state;
        if notation == Notation::Lambda {
            state.show_prelude(showed_prelude);
            if state.choices.strategy == choices.strategy {
                state.strategy = outer_strategy;
            }
        }
        if state.choices.notation == choices.notation {
            state.notation = outer_notation;
        }
        state.fit_library()
    }

    fn remember_for_reload(&mut self, path: &Path, source: &Source) {
        if !journal::is_saved_session(source.text.as_bytes()) && !self.state.loaded.iter().any(|known| known == path) {
            self.state.loaded.push(path.to_path_buf());
        }
    }
}

#[derive(Default)]
struct Loaded {
    definitions: u64,
    /// Whether a run gave no value, or a claim was false.
    has_failure: bool,
    printed: String,
}

impl Loaded {
    fn reply(&self, name: &str) -> Reply {
        let reply = Reply::ok(&format!("loaded {name}: {}", counted(self.definitions, "definition")));
        Reply { has_failed_inside: self.has_failure, printed: self.printed.clone(), ..reply }
    }
}
