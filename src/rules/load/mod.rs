//! Loads a file: its layout, then its grammar, and then, in that grammar, its rules.

mod book;
mod clauses;
mod figures;
mod layout;
mod outline;
mod overlap;
mod relations;
mod shapes;
mod sorts;
mod templates;

use std::rc::Rc;

pub(super) use layout::without_comments;
pub(crate) use outline::Imports;

use super::fast::Code;
use super::system::{Relation, System};
use super::term::Signature;
use super::text::{Category, Notation, Syntax};
use crate::base::error::Error;
use crate::base::source::{Snippet, Source};
use outline::Outline;

struct Loader {
    signature: Signature,
    syntax: Syntax,
    relations: Vec<Relation>,
    /// One for each relation.
    unread: Vec<relations::Unread>,
    faults: Vec<Error>,
    warnings: Vec<Error>,
}

/// The system and its warnings, or else every fault that can be found, each with its place.
pub(super) fn load(name: &str, source: &Rc<Source>, imports: Imports) -> Result<(System, Vec<Error>), Vec<Error>> {
    let mut outline = Outline::default();
    outline.take_in(source, imports);
    let (syntax, relations, unread, warnings) = Default::default();
    let faults = std::mem::take(&mut outline.faults);
    let loader = Loader { signature: Signature::new(), syntax, relations, unread, faults, warnings };
    loader.system(name, source, &outline).map_err(|mut faults| {
        let place = |fault: &Error| {
            (fault.source.as_ref().map(|own| Rc::ptr_eq(own, source)), fault.span().map(|span| span.start()))
        };
        faults.sort_by_key(place);
        faults
    })
}

/// The first line of the comment that a file opens with.
pub(super) fn summary(text: &str) -> String {
    let text = text.trim_start();
    let comment = text.strip_prefix("-- ").or_else(|| text.strip_prefix("(*")?.split("*)").next());
    let line = comment.and_then(|comment| comment.trim().lines().next()).unwrap_or("a semantics written as rules");
    line.trim().trim_end_matches('.').chars().filter(|character| !character.is_control()).take(120).collect()
}

impl Loader {
    fn noting<T>(&mut self, work: impl FnOnce(&mut Loader) -> Result<T, Error>) -> Option<T> {
        work(self).map_err(|fault| self.faults.push(fault)).ok()
    }

    /// A fault in the grammar would make many more of the rules that use it.
    fn stop_if(&mut self, is_hopeless: bool) -> Result<(), Vec<Error>> {
        if is_hopeless { Err(std::mem::take(&mut self.faults)) } else { Ok(()) }
    }

    fn system(
        mut self,
        name: &str,
        source: &Rc<Source>,
        outline: &Outline,
    ) -> Result<(System, Vec<Error>), Vec<Error>> {
        let (whole, early) = (Snippet::whole(source.clone()), self.faults.len());
        let classes = self.declare_sorts(&outline.sorts);
        self.stop_if(outline.lacks_grammar)?;
        for (name, text) in &outline.judgments {
            self.noting(|loader| loader.declare_judgment(name, text));
        }
        for (head, equations) in &outline.functions {
            self.noting(|loader| loader.declare_function(head, equations));
        }
        self.stop_if(self.faults.len() > early)?;
        self.declare_shapes(&outline.sorts, &classes);
        if self.faults.len() == early {
            self.refuse_empty_sorts(&outline.sorts, &classes);
        }
        if let Some(rule) = outline.rules.first().filter(|_| outline.judgments.is_empty()) {
            let hint = "declare its form first, as in `judgment eval: e ⇓ v @out v`";
            self.faults.push(rule.below[0].fault("a rule concludes a judgment, and none is declared").hint(hint));
        }
        self.stop_if(self.faults.len() > early)?;
        let mut notation = Notation::of_rules(&self.signature, &self.syntax, &self.relations);
        for sugar in &outline.sugars {
            self.noting(|loader| loader.declare_sugar(sugar, &mut notation));
        }
        if !outline.sugars.is_empty() {
            notation = Notation::of_rules(&self.signature, &self.syntax, &self.relations);
        }
        let owners: Vec<_> =
            outline.rules.iter().map(|rule| self.add_clause(rule, Category::Judgment, &notation)).collect();
        for relation in 0..self.relations.len() {
            self.add_equations(relation, &notation);
            match self.finals(relation, &notation) {
                Ok(finals) => self.relations[relation].finals = finals,
                Err(faults) => self.faults.extend(faults),
            }
        }
        let mut properties = Vec::new();
        for figure in &outline.properties {
            properties.extend(self.property(figure, &notation).map_err(|faults| self.faults.extend(faults)).ok());
        }
        self.stop_if(!self.faults.is_empty())?;
        overlap::compare_rules(&self.signature, &mut self.relations)
            .map_err(|halt| vec![Error::from(halt).within(&whole)])?;
        let book = self.book(outline, &owners, &notation, format!("{name}: {}", summary(&source.text)));
        let Loader { signature, syntax, relations, warnings, .. } = self;
        let notation = Notation::of_input(&signature, &syntax, &relations);
        let code = Code::of(&signature, &relations);
        Ok((System { name: name.into(), signature, notation, relations, properties, book, code }, warnings))
    }
}
