//! Loads a Dops spec, and registers it as a strategy.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Session;
use super::preludes::{Prelude, prelude_named};
use crate::base::error::Error;
use crate::base::source::Source;
use crate::dops::Semantics;
use crate::language::Strategy;
use crate::view::Reply;

/// A spec that has been loaded.
#[derive(Clone)]
pub(super) struct Loaded {
    pub name: String,
    pub source: Rc<Source>,
    origin: Origin,
}

#[derive(Clone, PartialEq)]
enum Origin {
    Shipped,
    File(PathBuf),
    /// The text that a saved session holds. It stands in for whatever file has its name.
    Saved,
}

/// Whether a file holds a Dops spec, by its extension.
pub fn is_spec_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dops"))
}

impl Session {
    pub(super) fn load_shipped_spec(&mut self, prelude: &Prelude) -> Result<Reply, Error> {
        let reply = self.register(prelude.name, Source::new(&prelude.source_name(), prelude.text), Origin::Shipped)?;
        self.record_lasting_load(prelude.name, None);
        Ok(reply)
    }

    pub(super) fn load_spec_file(&mut self, path: &Path, source: Rc<Source>) -> Result<Reply, Error> {
        let canonical = self.files.as_ref().and_then(|files| files.canonical(path).ok());
        self.load_spec(path, source, Origin::File(canonical.unwrap_or_else(|| path.into())))
    }

    pub(super) fn load_saved_spec(&mut self, file: &str, text: &str) -> Result<Reply, Error> {
        self.load_spec(Path::new(file), Source::new(&format!("<{file}, as saved>"), text), Origin::Saved)
    }

    /// The strategy that an option asks for, which may be a shipped semantics or a spec's file.
    pub(super) fn load_if_spec<'a>(&mut self, option: &'a str) -> Result<&'a str, Error> {
        let _watching = self.begin_item();
        match prelude_named(option).filter(|prelude| prelude.is_spec()) {
            Some(shipped) => self.load_shipped_spec(shipped).map(|_| option),
            None if is_spec_file(option.as_ref()) => {
                self.load_file(option.as_ref()).and(strategy_name(option.as_ref()))
            }
            None => Ok(option),
        }
    }

    /// A spec on the command line is also made the strategy, unless a flag has chosen one.
    pub(super) fn run_spec_file(&mut self, path: &Path, source: Rc<Source>) -> Result<Reply, Error> {
        let _watching = self.begin_item();
        let name = strategy_name(path)?;
        self.load_spec_file(path, source)?;
        if !self.has_fixed_strategy {
            self.state.strategy = self.state.strategy_named(name)?;
        }
        Ok(self.spec_reply(name))
    }

    fn load_spec(&mut self, path: &Path, source: Rc<Source>, origin: Origin) -> Result<Reply, Error> {
        let name = strategy_name(path)?;
        let is_recorded = self.state.specs.iter().any(|spec| spec.name == name && spec.source.text == source.text);
        let reply = self.register(name, source.clone(), origin)?;
        if !is_recorded {
            self.record_lasting_load(&format!("{name}.dops"), Some(&source.text));
        }
        Ok(reply)
    }

    /// Adds the strategy, or replaces the one that came from the same place. An error changes nothing.
    fn register(&mut self, name: &str, source: Rc<Source>, origin: Origin) -> Result<Reply, Error> {
        let state = &mut self.state;
        let holder = match state.specs.iter().find(|spec| spec.name == name) {
            Some(spec) if spec.origin == origin || spec.origin == Origin::Saved || origin == Origin::Saved => None,
            Some(Loaded { origin: Origin::Shipped, .. }) => Some("the shipped semantics".into()),
            Some(spec) => Some(format!("the spec in {}", spec.source.name)),
            None => state.strategy_names().any(|taken| taken == name).then(|| "a built-in strategy".into()),
        };
        if let Some(holder) = holder {
            let error = Error::usage(format!("the name `{name}` is taken by {holder}"));
            return Err(error.hint("a spec is named after its file, so rename the file"));
        }
        let semantics = Semantics::load(name, source.clone())?;
        self.warnings.extend_from_slice(semantics.warnings());
        let strategy: Rc<dyn Strategy> = Rc::new(semantics);
        if state.strategy.info().name == name {
            state.strategy = strategy.clone();
        }
        match state.strategies.iter_mut().find(|known| known.info().name == name) {
            Some(known) => *known = strategy,
            None => state.strategies.push(strategy),
        }
        state.specs.retain(|spec| spec.name != name);
        state.specs.push(Loaded { name: name.into(), source, origin });
        Ok(self.spec_reply(name))
    }

    fn spec_reply(&self, name: &str) -> Reply {
        match self.strategy() == name {
            true => Reply::ok(&format!("loaded {name}, which is the current strategy")),
            false => Reply::ok(&format!("loaded {name}; `:strategy {name}` selects it")),
        }
    }
}

fn strategy_name(path: &Path) -> Result<&str, Error> {
    let is_typable = |name: &&str| *name == name.trim() && !name.contains(char::is_control);
    let stem = path.file_stem().and_then(|stem| stem.to_str()).filter(is_typable);
    stem.ok_or_else(|| Error::usage("a strategy cannot be named after this file").hint("rename the file"))
}
