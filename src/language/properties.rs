//! Claims about a semantics, and what came of looking for a counterexample.

use super::{Expr, Phrase};
use crate::base::watch::Halt;
use crate::derivation::Tree;

pub(crate) trait Properties {
    fn names(&self) -> Vec<&str>;

    /// Tries the property at this place among the names on up to `tests` cases.
    fn test(&self, property: usize, tests: u64, seed: u64) -> Tested;
}

pub(crate) struct Tested {
    /// How many distinct cases met the premises.
    pub tests: u64,
    pub undecided: u64,
    /// The rules that no case used.
    pub unused: Vec<String>,
    pub counterexample: Option<Counterexample>,
    /// What stopped it early.
    pub halt: Option<Halt>,
}

pub(crate) struct Counterexample {
    /// Each metavariable of the premises.
    pub values: Vec<(String, Expr)>,
    /// For each alternative of the conclusion: why it fails, and its blocked tree if it has one.
    pub failures: Vec<(Phrase, Option<Box<dyn Tree>>)>,
}
