//! The names that `let` has given to terms of languages other than `ml`.
//!
//! They outlast a change of strategy, so that two semantics can run one term. `ml` does not see
//! them: there a name keeps the definition that it had.

use rustc_hash::FxHashSet;

use super::Expr;
use crate::base::list::List;
use crate::base::name::Name;

/// Newest first. A name that has been forgotten has no term.
#[derive(Clone, Default)]
pub(crate) struct Named(List<(Name, Option<Expr>)>);

impl Named {
    pub(crate) fn get(&self, name: &str) -> Option<&Expr> {
        self.0.iter().find(|(other, _)| **other == *name)?.1.as_ref()
    }

    pub(crate) fn define(&mut self, name: Name, term: Expr) {
        self.0 = self.0.push((name, Some(term)));
    }

    pub(crate) fn forget(&mut self, name: &Name) {
        if self.get(name).is_some() {
            self.0 = self.0.push((name.clone(), None));
        }
    }

    /// Each name once, the newest first.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Name, &Expr)> {
        let mut seen = FxHashSet::default();
        let current = self.0.iter().filter(move |(name, _)| seen.insert(&**name));
        current.filter_map(|(name, term)| Some((name, term.as_ref()?)))
    }
}
