//! Tries a property on many cases, small ones first, and keeps the smallest that fails.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::breed::Breeder;
use super::chance::{Chance, mixed};
use super::generate::Generator;
use super::shrink::Found;
use super::stock::TOO_LARGE;
use super::trial::{Trial, Verdict};
use crate::base::watch::{self, Halt};
use crate::rules::term::{Class, Term};

pub(super) struct Campaign<'a> {
    pub trial: Trial<'a>,
    chance: Chance,
    breeder: Breeder,
    seen: FxHashSet<u64>,
    /// The cases of the grammar's enumeration that are still to come, and the size of the last.
    listed: (std::vec::IntoIter<Vec<Term>>, usize),
    attempts: usize,
    pub tests: u64,
    pub undecided: u64,
    pub found: Option<Found>,
}

/// After this many attempts without a new case, there are taken to be no more.
const PATIENCE: usize = 1500;
/// How many attempts are made for a counterexample smaller than the first.
const SECOND_LOOK: usize = 1000;
/// Cases are varied only after this many attempts, when the simple bugs have had their turn.
const BRED_FROM: usize = 300;
const LARGEST: usize = 24;
const LARGEST_LISTED: usize = 9;
/// The work that making one case may take, in polls.
const RATION: u32 = 50_000;

impl<'a> Campaign<'a> {
    pub(super) fn new(trial: Trial<'a>, seed: u64) -> Campaign<'a> {
        let (breeder, seen, listed, attempts, tests, undecided, found) = Default::default();
        Campaign { trial, chance: Chance::new(seed), breeder, seen, listed, attempts, tests, undecided, found }
    }

    /// After a halt its counts stand, and so does what it has found.
    pub(super) fn run(&mut self, wanted: u64) -> Result<(), Halt> {
        let mut barren = 0;
        while self.tests < wanted && barren < PATIENCE && self.found.is_none() {
            let size = 1 + self.chance.below((3 + self.attempts / 40).min(LARGEST)) + (barren / 16).min(LARGEST);
            match self.attempt(size)? {
                Verdict::Unmet => barren += 1,
                verdict => {
                    (barren, self.tests) = (0, self.tests + 1);
                    self.undecided += u64::from(matches!(verdict, Verdict::Undecided));
                    if self.tests.is_multiple_of(64) {
                        watch::testing_progress(self.tests);
                    }
                }
            }
        }
        // Shrinking is greedy, and another start may end lower.
        for _ in 0..SECOND_LOOK {
            let Some(Found { weight: (nodes, _), .. }) = self.found else { break };
            let size = 1 + self.chance.below(nodes);
            self.attempt(size)?;
        }
        Ok(())
    }

    fn attempt(&mut self, size: usize) -> Result<Verdict, Halt> {
        self.attempts += 1;
        let listed = if self.attempts % 3 == 1 { self.next_listed() } else { None };
        let is_bred = self.attempts > BRED_FROM && !self.attempts.is_multiple_of(3);
        let case = listed.or_else(|| is_bred.then(|| self.breeder.offspring(&self.trial, &mut self.chance)).flatten());
        let Some(case) = case.map_or_else(|| self.generated(size), |case| Ok(Some(case)))? else {
            return Ok(Verdict::Unmet);
        };
        let is_too_large = |found: &Found| self.trial.weight(&case).0 > found.weight.0 + 2;
        if self.found.as_ref().is_some_and(is_too_large)
            || !self.fingerprint(&case).is_some_and(|print| self.seen.insert(print))
        {
            return Ok(Verdict::Unmet);
        }
        let verdict = self.trial.of(&case)?;
        if let Verdict::Holds = verdict {
            self.breeder.consider(&self.trial, &case);
        }
        if let Verdict::Fails(values) = &verdict {
            let mut found = self.trial.found(&case, values.clone());
            let shrunk = self.trial.shrink(&mut found);
            self.found = self.found.take().filter(|old| old.weight <= found.weight).or(Some(found));
            shrunk?;
        }
        Ok(verdict)
    }

    fn next_listed(&mut self) -> Option<Vec<Term>> {
        let classes: Vec<Class> = self.trial.roots.iter().map(|root| root.class).collect();
        while self.listed.0.len() == 0 && self.listed.1 < LARGEST_LISTED {
            self.listed.1 += 1;
            self.listed.0 = self.trial.stock.rows(&classes, self.listed.1).into_iter();
        }
        self.listed.0.next()
    }

    fn generated(&mut self, size: usize) -> Result<Option<Vec<Term>>, Halt> {
        let Trial { system, stock, property, roots, .. } = &self.trial;
        self.chance.change_taste();
        let generator = Generator::new(system, stock, &mut self.chance, size);
        Ok(watch::rationed(RATION, || generator.case(&property.premises, roots))?.flatten())
    }

    /// The same for cases that differ only in how their names are spelt. `None` if it is too large to try.
    fn fingerprint(&self, case: &[Term]) -> Option<u64> {
        let (mut print, mut names, mut pending) = (0, Vec::new(), Vec::from_iter(case));
        for _ in 0..TOO_LARGE {
            let Some(term) = pending.pop() else { return Some(print) };
            let detail = match term {
                Term::Name(name) if !self.trial.stock.is_constant(*name) => {
                    names.extend((!names.contains(name)).then_some(*name));
                    names.iter().position(|other| other == name).unwrap_or(0) as u64
                }
                Term::Name(_) => (1 << 16) + self.trial.stock.rank(term) as u64,
                Term::Int(_) => {
                    u64::from(self.trial.system.signature.hash(term)) << 1
                        | u64::from(matches!(term, Term::Int(n) if n.is_negative()))
                }
                _ => 0,
            };
            print = mixed(print ^ (term.head().map_or(0, |con| con.index() as u64 + 1) << 40) ^ detail);
            pending.extend(term.parts());
        }
        None
    }

    /// The rules of the property's judgments, and of those that they ask, which no case has used.
    pub(super) fn unused(&self) -> Vec<String> {
        let Trial { system, property, used, .. } = &self.trial;
        let clauses = property.alternatives.iter().chain([&property.premises]);
        let (mut pending, mut asked): (Vec<&Term>, _) =
            (clauses.flat_map(|clause| &clause.steps).map(|step| &step.term).collect(), FxHashSet::default());
        while let Some(step) = pending.pop() {
            if let Some(relation) = system.relation_of(step).filter(|relation| asked.insert(relation.con)) {
                pending.extend(relation.rules.iter().flat_map(|rule| &rule.steps).map(|step| &step.term));
            }
        }
        let rules =
            system.judgments().filter(|judgment| asked.contains(&judgment.con)).flat_map(|judgment| &judgment.rules);
        rules.filter(|rule| !used.contains(&Rc::as_ptr(rule))).map(|rule| rule.name().into()).collect()
    }
}
