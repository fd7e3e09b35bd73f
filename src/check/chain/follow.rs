//! Follows a chain along a run, as far as the two agree.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::claim::{Claim, Renaming};
use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::language::{Ending, Expr, Runner, Stepper, successors};
use crate::ml::term::Term;
use crate::view::Arrow;

/// To compare a state costs its [weight](Stepper::weight). A chain may spend this many times the
/// limit on steps, so that a search through ever deeper terms ends soon too.
const EFFORT_PER_STEP: u64 = 8;
/// And at most this much in looking for a later reading of a `-->*`.
const EFFORT_OF_RETRIES: u64 = 100_000;

/// A state of the run that agrees with the chain so far.
pub(super) struct Place {
    /// How many arrows lie behind it.
    pub passed: usize,
    pub steps: u64,
    pub run: Box<dyn Stepper>,
    pub renaming: Renaming,
}

/// The chain goes wrong just after `place`.
pub(super) struct Fault {
    pub place: Place,
    /// Why the run stopped before the matter was settled, if it did.
    pub stopped: Option<Ending>,
}

/// Where the chain ends, or its first fault.
pub(super) fn follow(
    links: &[(Arrow, Claim)],
    is_open: bool,
    run: Box<dyn Stepper>,
    budget: Budget,
) -> Result<Result<Place, Fault>, Halt> {
    let effort = budget.steps.saturating_mul(EFFORT_PER_STEP).max(EFFORT_OF_RETRIES);
    let mut follower =
        Follower { links, is_open, budget, effort, is_retrying: false, had_choice: false, searches: Vec::new() };
    let start = Place { passed: 0, steps: 0, renaming: Renaming::starting_at(&run.term()?)?, run };
    let mut furthest = match follower.go_on(start)? {
        Ok(end) => return Ok(Ok(end)),
        Err(fault) => fault,
    };
    // A loop may pass the same term again with another store, and `-->*` may have meant that time.
    (follower.effort, follower.is_retrying) = (EFFORT_OF_RETRIES, true);
    while let Some(search) = follower.searches.pop().filter(|_| follower.effort > 0) {
        let place = match follower.resume(search) {
            Ok(place) => place,
            Err(Some(Ending::Interrupted)) => return Err(Halt::Interrupted),
            Err(_) => continue,
        };
        match follower.go_on(place)? {
            Ok(end) => return Ok(Ok(end)),
            Err(fault) if fault.place.passed > furthest.place.passed => furthest = fault,
            Err(_) => {}
        }
    }
    Ok(Err(furthest))
}

struct Follower<'a> {
    links: &'a [(Arrow, Claim)],
    is_open: bool,
    budget: Budget,
    /// What is left to spend on comparisons.
    effort: u64,
    is_retrying: bool,
    /// Whether a search has passed a state that has several successors.
    had_choice: bool,
    /// Each `-->*` that has been passed, stopped where it found its term.
    searches: Vec<Search>,
}

/// A run in search of the term after a `-->*`.
struct Search {
    from: Place,
    runner: Runner,
    is_compared: bool,
}

/// The next place; or else no such place, or the ending that kept it from being known.
type Moved = Result<Place, Option<Ending>>;

impl Follower<'_> {
    fn go_on(&mut self, mut place: Place) -> Result<Result<Place, Fault>, Halt> {
        let stopped = loop {
            let moved = match self.links.get(place.passed) {
                Some((Arrow::Same, _)) => self.arrive(&place, &*place.run, 0),
                Some((Arrow::Step, _)) => self.step(&place),
                Some((Arrow::Steps, _)) => match self.search(&place) {
                    Err(stopped) if self.had_choice && !matches!(stopped, Some(Ending::Interrupted)) => {
                        self.explore(&place)
                    }
                    found => found,
                },
                None if self.is_open => return Ok(Ok(place)),
                None => match ending_at(&*place.run) {
                    None => break None,
                    Some(unknown @ (Ending::Limit(_) | Ending::Interrupted)) => break Some(unknown),
                    Some(_) => return Ok(Ok(place)),
                },
            };
            match moved {
                Ok(next) => place = next,
                Err(stopped) => break stopped,
            }
        };
        match stopped {
            Some(Ending::Interrupted) => Err(Halt::Interrupted),
            _ => Ok(Err(Fault { place, stopped })),
        }
    }

    fn step(&mut self, from: &Place) -> Moved {
        self.spend(&*from.run);
        let mut arrivals = successors(&*from.run).map_err(halted)?.into_iter().map(|run| self.arrive(from, &*run, 1));
        arrivals.find(|arrived| !matches!(arrived, Err(None))).unwrap_or(Err(None))
    }

    /// Searches every path, the shortest first.
    fn explore(&mut self, from: &Place) -> Moved {
        let mut seen: FxHashMap<u64, Vec<Expr>> = FxHashMap::default();
        let mut pending = VecDeque::from([(from.run.fork(), 0)]);
        for _ in 0..self.budget.steps {
            let Some((run, steps)) = pending.pop_front() else { return Err(None) };
            match self.arrive(from, &*run, steps) {
                Err(None) => watch::check().map_err(halted)?,
                arrived => return arrived,
            }
            let term = run.term().map_err(halted)?;
            let alike = seen.entry(term.fingerprint()).or_default();
            if !alike.iter().any(|other| other.equals(&*term) == Ok(true)) {
                alike.push(term);
                pending.extend(successors(&*run).map_err(halted)?.into_iter().map(|run| (run, steps + 1)));
            }
        }
        Err(Some(Ending::Limit(self.budget.explain())))
    }

    /// As [`Runner::step`], and notes whether there was a choice.
    fn advance(&mut self, runner: &mut Runner) -> Result<bool, Ending> {
        self.had_choice = self.had_choice || !runner.stepper().choices()?.is_empty();
        runner.step(self.budget)
    }

    fn search(&mut self, from: &Place) -> Moved {
        // A term with no redex can only be where the run ends, and so can the last of a finished chain.
        // One comparison confirms it, however long and deep the run is.
        let is_known_normal = self.links[from.passed].1.marked.as_ref().is_some_and(Term::is_known_normal);
        if is_known_normal || (from.passed + 1 == self.links.len() && !self.is_open && !self.is_retrying) {
            let end = self.run_to_the_end(from);
            if is_known_normal || end.is_ok() {
                return end;
            }
        }
        let from = Place { run: from.run.fork(), renaming: from.renaming.clone(), ..*from };
        self.resume(Search { runner: Runner::new(from.run.fork()), from, is_compared: false })
    }

    fn run_to_the_end(&mut self, from: &Place) -> Moved {
        let mut runner = Runner::new(from.run.fork());
        let ended = loop {
            match self.advance(&mut runner) {
                Ok(true) => {}
                ended => break ended,
            }
        };
        self.effort = self.effort.saturating_sub(runner.steps());
        ended?;
        self.arrive(from, runner.stepper(), runner.steps())
    }

    fn resume(&mut self, mut search: Search) -> Moved {
        loop {
            if search.is_compared && !self.advance(&mut search.runner)? {
                return Err(None);
            }
            search.is_compared = true;
            if !self.spend(search.runner.stepper()) {
                return Err(Some(Ending::Limit(self.budget.explain())));
            }
            match self.arrive(&search.from, search.runner.stepper(), search.runner.steps()) {
                Err(None) => {}
                arrived => {
                    self.searches.extend(arrived.is_ok().then_some(search));
                    return arrived;
                }
            }
        }
    }

    /// The place after the next arrow, if the run is at that arrow's term, `steps` further on.
    fn arrive(&self, from: &Place, run: &dyn Stepper, steps: u64) -> Moved {
        let (_, claim) = &self.links[from.passed];
        let renaming = run.term().and_then(|term| claim.fits(&term, &from.renaming)).map_err(halted)?.ok_or(None)?;
        let is_named = claim.rules.is_empty() || (steps > 0 && claim.names_rules_of(run));
        if !is_named
            || claim.misquotes(run).map_err(halted)?
            || claim.wrong_cell(run, &renaming).map_err(halted)?.is_some()
        {
            return Err(None);
        }
        Ok(Place { passed: from.passed + 1, steps: from.steps + steps, run: run.fork(), renaming })
    }

    /// Pays for a comparison, and says whether there was enough.
    fn spend(&mut self, run: &dyn Stepper) -> bool {
        self.effort = self.effort.saturating_sub(run.weight() as u64);
        self.effort > 0
    }
}

fn halted(halt: Halt) -> Option<Ending> {
    Some(halt.into())
}

/// How the run ends, if it can take no step.
pub(super) fn ending_at(run: &dyn Stepper) -> Option<Ending> {
    let mut run = run.fork();
    match run.step() {
        Ok(true) => None,
        Ok(false) => Some(run.report(None, None).ending),
        Err(halt) => halted(halt),
    }
}
