//! All that an item can change. It is cheap to copy, which is how a failed `:load` is undone.

use std::path::PathBuf;
use std::rc::Rc;

use super::dialect::Scrutiny;
use super::journal::Journal;
use super::preludes::{LIBRARY, prelude_named};
use super::semantics::Spec;
use super::settings::Settings;
use crate::base::error::Error;
use crate::base::words::{clipped, listed, nearest};
use crate::language::{Context, Language, Named, Strategy};
use crate::ml;
use crate::ml::syntax::{Hidden, Lexis, Notation};
use crate::ml::term::{Def, Loc, Scope, Store};
use crate::ml::types::Knowledge;

/// Unreachable cells stay, to be seen, until there are this many cells.
const CELLS_KEPT: usize = 256;

#[derive(Clone)]
pub(super) struct State {
    pub scope: Rc<Scope>,
    pub named: Named,
    pub store: Store,
    /// The types that checked input has given the names.
    pub knowledge: Knowledge,
    /// How many cells the last collection left.
    live_cells: usize,
    pub strategies: Vec<Rc<dyn Strategy>>,
    pub strategy: Rc<dyn Strategy>,
    /// The strategies that were loaded from Dops or from rules.
    pub specs: Vec<Spec>,
    pub notation: Notation,
    pub scrutiny: Scrutiny,
    pub settings: Settings,
    pub choices: Choices,
    /// What `:reload` reads again, oldest first.
    pub loaded: Vec<PathBuf>,
    pub journal: Journal,
    /// Hashes of the files that the journal holds all of, since they were run or saved.
    pub restored: Vec<u64>,
}

/// How often `:strategy` and `:notation` have been used, which tells whether a file made a choice of its own.
#[derive(Clone, Copy, Default)]
pub(super) struct Choices {
    pub strategy: u64,
    pub notation: u64,
}

impl State {
    pub(super) fn new() -> State {
        State {
            scope: Rc::default(),
            named: Named::default(),
            store: Store::default(),
            knowledge: Knowledge::default(),
            live_cells: 0,
            strategy: ml::eager(),
            strategies: ml::built_in(),
            specs: Vec::new(),
            notation: Notation::Ml,
            scrutiny: Scrutiny::Usual,
            settings: Settings::default(),
            choices: Choices::default(),
            loaded: Vec::new(),
            journal: Journal::default(),
            restored: Vec::new(),
        }
    }

    pub(super) fn context(&self) -> Context<'_> {
        Context {
            scope: &self.scope,
            notation: self.notation,
            letters: self.settings.letters,
            named: &self.named,
            store: &self.store,
        }
    }

    pub(super) fn language(&self) -> &dyn Language {
        self.strategy.language()
    }

    pub(super) fn lexis(&self) -> Lexis {
        self.language().lexis(self.notation)
    }

    /// Which of `ml`'s unreserved words have been defined.
    pub(super) fn hidden(&self) -> Hidden {
        Hidden::by(|word| self.scope.get(word).is_some())
    }

    pub(super) fn scope_mut(&mut self) -> &mut Scope {
        Rc::make_mut(&mut self.scope)
    }

    /// A definition also replaces any term of a strategy's own language that had its name.
    pub(super) fn add_definition(&mut self, def: &Rc<Def>) {
        self.scope_mut().add(def.clone());
        self.named.forget(&def.name);
    }

    /// Each strategy's name, and its short name if it has one.
    pub(super) fn strategy_names(&self) -> impl Iterator<Item = &str> {
        self.strategies.iter().flat_map(|strategy| [Some(&*strategy.info().name), strategy.info().alias]).flatten()
    }

    pub(super) fn strategy_named(&self, name: &str) -> Result<Rc<dyn Strategy>, Error> {
        let answers =
            |strategy: &&Rc<dyn Strategy>| strategy.info().name == name || strategy.info().alias == Some(name);
        self.strategies.iter().rfind(answers).cloned().ok_or_else(|| {
            if prelude_named(name).is_some_and(|prelude| prelude.is_spec()) {
                return Error::usage(format!("`{name}` is not loaded")).hint(format!("`:load {name}` first"));
            }
            let shipped = LIBRARY.iter().map(|system| system.name).find(|full| full.rsplit('/').next() == Some(name));
            let names: Vec<&str> = self.strategies.iter().map(|strategy| &*strategy.info().name).collect();
            Error::usage(format!("there is no strategy `{}`", clipped(name)))
                .hint_if(
                    shipped
                        .or_else(|| nearest(name, self.strategy_names()))
                        .map(|nearest| format!("the nearest is `{nearest}`")),
                )
                .note(format!("the strategies are {}", listed(&names, "and")))
        })
    }

    /// Frees the names of the specs, so that a file of any name can be tried.
    pub(super) fn forget_specs(&mut self) {
        (self.strategies, self.strategy, self.specs) = (ml::built_in(), ml::eager(), Vec::new());
    }

    pub(super) fn set_notation(&mut self, name: &str) -> Result<(), Error> {
        self.notation = Notation::named(name).ok_or_else(|| {
            Error::usage(format!("there is no notation `{}`", clipped(name)))
                .hint(format!("use {}", listed(&Notation::ALL.map(Notation::name), "or")))
        })?;
        self.fit_library()
    }

    pub(super) fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        self.settings.set(key, value)?;
        self.show_prelude(self.settings.prelude);
        Ok(())
    }

    pub(super) fn show_prelude(&mut self, shown: bool) {
        self.settings.prelude = shown;
        if self.scope.shows_standard() != shown {
            self.scope_mut().show_standard(shown);
        }
    }

    /// Makes a run's store the session's, and now and then frees the cells that no name can reach.
    pub(super) fn keep_store(&mut self, store: Store) {
        self.knowledge.doubts_store |= !self.checks_types();
        self.store = store;
        self.store.forget_printed();
        if self.store.len() < CELLS_KEPT + 2 * self.live_cells {
            return;
        }
        let definitions: Vec<_> = self.scope.all().iter().map(|def| def.expression()).collect();
        let walk = self.store.tracer(Loc::default(), &definitions);
        // After a halt the cells stay until the next run.
        if let Ok(reached) = self.store.reached(walk, |_| None) {
            self.store.sweep(Loc::default(), &reached, definitions.len());
            self.live_cells = self.store.len();
        }
    }
}
