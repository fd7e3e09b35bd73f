//! A set of inference rules, as `:rules` shows it.

use serde::Serialize;

use super::Table;
use crate::doc::{Doc, Role};

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct RuleBook {
    pub title: String,
    pub sections: Vec<RuleSection>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct RuleSection {
    pub heading: String,
    /// Productions: a metavariable, and its alternatives.
    pub grammar: Table,
    pub rules: Vec<Inference>,
    /// Sentences.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Inference {
    pub name: String,
    pub premises: Vec<Doc>,
    pub conclusion: Doc,
}

impl Inference {
    /// A rule from formulas, marked as [`Doc::formula`] marks them.
    pub(crate) fn written(name: &str, premises: &[&str], conclusion: &str) -> Inference {
        let premises = premises.iter().map(|premise| Doc::formula(premise)).collect();
        Inference { name: name.into(), premises, conclusion: Doc::formula(conclusion) }
    }
}

impl RuleSection {
    pub(crate) fn new(heading: &str, rules: Vec<Inference>) -> RuleSection {
        RuleSection { heading: heading.into(), rules, ..RuleSection::default() }
    }

    pub(crate) fn note(mut self, note: &str) -> RuleSection {
        self.notes.push(note.into());
        self
    }

    /// Adds `metavariable ::= a | b | …`.
    pub(crate) fn production(mut self, metavariable: &str, alternatives: &[impl AsRef<str>]) -> RuleSection {
        let mut bar = Doc::new();
        bar.space().put(Role::Faint, "|").plain(" ");
        let alternatives = alternatives.iter().map(|alternative| Doc::formula(alternative.as_ref()));
        self.grammar.push((Doc::formula(metavariable), Doc::join(alternatives, &bar)));
        self
    }
}

impl RuleBook {
    pub(crate) fn rules(&self) -> impl Iterator<Item = &Inference> {
        self.sections.iter().flat_map(|section| &section.rules)
    }
}
