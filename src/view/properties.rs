//! What came of testing a system's properties.

use serde::Serialize;

use super::{Answer, Derivation, Table};
use crate::doc::{Doc, Role};

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Testing {
    pub seed: u64,
    pub properties: Vec<Property>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Property {
    pub name: String,
    /// How many distinct cases met the premises.
    pub tests: u64,
    pub undecided: u64,
    /// The rules that no case used.
    pub unused: Vec<String>,
    /// The value of each metavariable of the premises.
    pub counterexample: Option<Table>,
    /// Why each alternative of the conclusion fails.
    pub failures: Vec<Failure>,
    /// Why it was stopped early.
    pub stopped: Option<Doc>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Failure {
    pub reason: Doc,
    pub tree: Option<Derivation>,
}

impl Testing {
    pub(crate) fn holds(&self) -> bool {
        self.properties.iter().all(Property::holds)
    }
}

impl Property {
    /// One that was never put to the test, or not to the whole of it, does not pass.
    pub(crate) fn holds(&self) -> bool {
        self.counterexample.is_none() && self.tests > 0 && self.stopped.is_none()
    }

    /// As a grader's verdict.
    pub(crate) fn verdict(&self) -> Answer {
        let outcome = if self.holds() {
            "holds"
        } else if self.counterexample.is_some() {
            "fails"
        } else {
            "is untested"
        };
        let value = |(name, value): &(Doc, Doc)| name.clone().with(Role::Plain, " = ").then(value);
        let reason =
            self.counterexample.as_ref().map(|values| Doc::stack(values.iter().map(value))).or(self.stopped.clone());
        let summary = Doc::prose(Role::Plain, &format!("{} {outcome}", self.name));
        Answer { holds: self.holds(), summary, reason, ..Answer::default() }
    }
}
