//! Loads a Dops spec or a `.rules` file, and registers it as a strategy.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Session;
use super::preludes::{LIBRARY, Prelude, prelude_named};
use crate::base::error::Error;
use crate::base::source::{Snippet, Source};
use crate::base::words::near;
use crate::dops::Semantics;
use crate::language::Strategy;
use crate::rules::RuleSystem;
use crate::view::Reply;

/// In a saved session, this and a name start each file that a saved system imports.
const IMPORTED: &str = "\n-- The text that was imported as ";

/// A spec that has been loaded.
#[derive(Clone)]
pub(super) struct Spec {
    pub name: String,
    pub source: Rc<Source>,
    origin: Origin,
    /// Its text, and that of the files that it imports, as a saved session holds them.
    saved: String,
}

#[derive(Clone, PartialEq)]
enum Origin {
    Shipped,
    File(PathBuf),
    /// The text that a saved session holds. It stands in for whatever file has its name.
    Saved,
}

/// Whether a file holds a semantics, in Dops or as rules, by its extension.
pub fn is_spec_file(path: &Path) -> bool {
    is_rules_file(path) || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dops"))
}

fn is_rules_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rules"))
}

impl Session {
    pub(super) fn load_shipped_spec(&mut self, prelude: &Prelude) -> Result<Reply, Error> {
        let source = Source::new(&prelude.source_name(), prelude.text);
        let reply = self.register(prelude.name, prelude.file.as_ref(), source, Origin::Shipped)?;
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

    /// The strategy that a file names, loaded if need be. A spec's path is relative to that file.
    pub(super) fn strategy_beside(&mut self, name: &Snippet) -> Result<Rc<dyn Strategy>, Error> {
        let is_file = is_spec_file(name.text().as_ref());
        let stem = Path::new(name.text()).file_stem().and_then(|stem| stem.to_str()).filter(|_| is_file);
        if let Ok(loaded) = self.state.strategy_named(stem.unwrap_or(name.text()))
            && (!is_file || self.state.loaded.contains(&self.resolve(name)?))
        {
            return Ok(loaded);
        }
        let option = if is_file { self.resolve(name)?.display().to_string() } else { name.text().into() };
        let loaded = self.load_if_spec(&option)?;
        self.state.strategy_named(loaded)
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
        let saved = |session: &Session| {
            session.state.specs.iter().find(|spec| spec.name == name).map(|spec| spec.saved.clone())
        };
        let recorded = saved(self);
        let reply = self.register(name, path, source, origin)?;
        let text = saved(self);
        if text != recorded {
            let extension = if is_rules_file(path) { "rules" } else { "dops" };
            self.record_lasting_load(&format!("{name}.{extension}"), text.as_deref());
        }
        Ok(reply)
    }

    /// The system and its warnings. The text of each file that it imports is added to `saved`.
    pub(super) fn load_rules(
        &mut self,
        name: &str,
        source: &Rc<Source>,
        saved: &mut String,
    ) -> Result<(RuleSystem, Vec<Error>), Error> {
        let mut texts = source.text.split(IMPORTED);
        let own = texts
            .next()
            .filter(|own| own.len() < source.text.len())
            .map_or(source.clone(), |own| Source::new(&source.name, own));
        let kept: Vec<(&str, &str)> = texts.filter_map(|text| text.split_once('\n')).collect();
        RuleSystem::load(name, &own, &mut |name, importer| {
            if let Some((_, text)) = kept.iter().find(|(kept, _)| *kept == name) {
                return Ok(Source::new(&format!("<{name}.rules, as saved>"), text));
            }
            let path = Path::new(&importer.name).with_file_name(format!("{name}.rules"));
            let files = self.files.as_ref().filter(|_| !importer.name.starts_with('<'));
            let Some(bytes) = files.and_then(|files| files.read(&path).ok()) else {
                return shipped_import(name, importer);
            };
            let imported = self.source_in(&path.display().to_string(), &bytes)?;
            saved.extend([IMPORTED, name, "\n", &imported.text]);
            Ok(imported)
        })
    }

    /// Adds the strategy, or replaces the one that came from the same place. An error changes nothing.
    fn register(&mut self, name: &str, file: &Path, source: Rc<Source>, origin: Origin) -> Result<Reply, Error> {
        let state = &self.state;
        let holder = match state.specs.iter().find(|spec| spec.name == name) {
            Some(spec) if spec.origin == origin || spec.origin == Origin::Saved || origin == Origin::Saved => None,
            Some(Spec { origin: Origin::Shipped, .. }) => Some("the shipped semantics".into()),
            Some(spec) => Some(format!("the spec in {}", spec.source.name)),
            // `cbv.rules` is too good a name to refuse, so a file may hide an alias.
            None => {
                state.strategies.iter().any(|taken| taken.info().name == name).then(|| "a built-in strategy".into())
            }
        };
        if let Some(holder) = holder {
            let error = Error::usage(format!("the name `{name}` is taken by {holder}"));
            return Err(error.hint("a spec is named after its file, so rename the file"));
        }
        let mut saved = source.text.clone();
        let strategy: Rc<dyn Strategy> = if is_rules_file(file) {
            let (system, warnings) = self.load_rules(name, &source, &mut saved)?;
            self.warnings.extend(warnings.iter().map(Error::in_brief));
            Rc::new(system)
        } else {
            let semantics = Semantics::load(name, source.clone())?;
            self.warnings.extend_from_slice(semantics.warnings());
            Rc::new(semantics)
        };
        let state = &mut self.state;
        if state.strategy.info().name == name {
            state.strategy = strategy.clone();
        }
        match state.strategies.iter_mut().find(|known| known.info().name == name) {
            Some(known) => *known = strategy,
            None => state.strategies.push(strategy),
        }
        state.specs.retain(|spec| spec.name != name);
        state.specs.push(Spec { name: name.into(), source, origin, saved });
        Ok(self.spec_reply(name))
    }

    fn spec_reply(&self, name: &str) -> Reply {
        match self.strategy() == name {
            true => Reply::ok(&format!("loaded {name}, which is the current strategy")),
            false => Reply::ok(&format!("loaded {name}; `:strategy {name}` selects it")),
        }
    }
}

/// A shipped system: one in the folder of its importer, if that is shipped too, or else the one of this full name.
pub(super) fn shipped_import(name: &str, importer: &Source) -> Result<Rc<Source>, Error> {
    let folder = importer
        .name
        .strip_prefix('<')
        .and_then(|own| own.rsplit_once('/'))
        .map(|(folder, _)| format!("{folder}/{name}"));
    let is_rules = |prelude: &&Prelude| is_rules_file(prelude.file.as_ref());
    let found = folder.iter().map(String::as_str).chain([name]).filter_map(prelude_named).find(is_rules);
    found.map(|prelude| Source::new(&prelude.source_name(), prelude.text)).ok_or_else(|| {
        let mut names = LIBRARY.iter().map(|prelude| prelude.name);
        let meant = names.clone().find(|full| full.rsplit('/').next() == Some(name)).or_else(|| near(name, &mut names));
        Error::io(format!("there is no file `{name}.rules` beside this one, and no shipped system `{name}`"))
            .hint_if(meant.map(|meant| format!("did you mean `{meant}`?")))
    })
}

fn strategy_name(path: &Path) -> Result<&str, Error> {
    let is_typable = |name: &&str| *name == name.trim() && !name.contains(char::is_control);
    let stem = path.file_stem().and_then(|stem| stem.to_str()).filter(is_typable);
    stem.ok_or_else(|| Error::usage("a strategy cannot be named after this file").hint("rename the file"))
}
