//! Looks for counterexamples to a system's properties.
//!
//! A [campaign] takes cases from the [generator](generate), which runs the premises backwards, from the
//! grammar's own [stock], and by [varying](breed) earlier ones. Each goes to a [trial], forwards, and one that
//! fails is [shrunk](shrink).

mod breed;
mod campaign;
mod chance;
mod generate;
mod places;
mod shrink;
mod stock;
mod trial;

use std::rc::Rc;

use super::RuleSystem;
use super::datum::Datum;
use super::explain::Sentence;
use super::query::Query;
use super::system::{Clause, Property, System};
use super::term::Term;
use super::text::Unknowns;
use super::tree;
use crate::base::budget::Budget;
use crate::base::watch;
use crate::derivation::Tree;
use crate::language::{Counterexample, Expr, Phrase, Properties, Tested};
use campaign::Campaign;
use stock::Stock;
use trial::{CONCLUSION_GOALS, Trial, named};

impl Properties for RuleSystem {
    fn names(&self) -> Vec<&str> {
        self.system.properties.iter().map(|property| &*property.name).collect()
    }

    fn test(&self, property: usize, tests: u64, seed: u64) -> Tested {
        let (system, stock) = (&self.system, Stock::new(&self.system));
        let property = &system.properties[property];
        let mut campaign = Campaign::new(Trial::new(system, &stock, property), seed);
        let halt = campaign.run(tests).err();
        let _reporting = watch::reporting();
        let counterexample = campaign.found.as_ref().map(|found| counterexample(system, property, &found.values));
        Tested { tests: campaign.tests, undecided: campaign.undecided, unused: campaign.unused(), counterexample, halt }
    }
}

fn counterexample(system: &Rc<System>, property: &Property, values: &[Term]) -> Counterexample {
    let slots = named(&property.premises).map(|meta| meta.slot as usize).filter(|&slot| values[slot].is_ground());
    let value = |slot: usize| {
        let term: Expr = Rc::new(Datum::of_parts(system, None, vec![values[slot].clone()]));
        (property.premises.metavariables[slot].0.clone(), term)
    };
    let failures = property.alternatives.iter().map(|alternative| failure(system, alternative, values));
    Counterexample { values: slots.map(value).collect(), failures: failures.collect() }
}

/// Why an alternative fails, and the tree of the judgment at which it does.
fn failure(system: &Rc<System>, alternative: &Rc<Clause>, values: &[Term]) -> (Phrase, Option<Box<dyn Tree>>) {
    let attempt = system.recorded(alternative, values, Budget { steps: CONCLUSION_GOALS, ..Budget::in_force() });
    let why = Sentence::new(system, &Unknowns::default()).refuted(attempt.failure.as_ref());
    let blocked = attempt.trees.last().filter(|tree| !tree.is_finished);
    let goal = blocked.and_then(|tree| system.signature.resolved(&tree.goal).ok());
    (why, goal.and_then(|goal| tree::of(Query::new(system, goal, Vec::new(), true)).ok()))
}
