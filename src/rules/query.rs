//! A judgment that is to be derived.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::datum::Datum;
use super::explain::Sentence;
use super::fast::{Machine, Outcome};
use super::solve::{Derived, Search, Slots, Stop, Store};
use super::system::{Clause, System};
use super::term::{Class, Kind, Meta, Term};
use super::text::Unknowns;
use super::tree;
use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::derivation::Tree;
use crate::language::{CallEvent, Caller, Ending, Expr, Expression, Outcomes, Program, Run, Style, Watched};

#[derive(Clone)]
pub(super) struct Query {
    pub system: Rc<System>,
    /// It has one step, the judgment.
    pub question: Rc<Clause>,
    /// The values that its first metavariables have from the start.
    pub given: Vec<Term>,
    is_whole: bool,
    /// Values to try first instead of those given.
    preferred: Option<Vec<Term>>,
}

impl Query {
    pub(super) fn new(system: &Rc<System>, goal: Term, unknowns: Vec<(String, Class)>, is_whole: bool) -> Query {
        Query {
            system: system.clone(),
            question: Clause::asking(goal, unknowns),
            given: Vec::new(),
            is_whole,
            preferred: None,
        }
    }

    /// A judgment whose metavariables are its parts.
    pub(super) fn of_parts(system: &Rc<System>, judgment: usize, given: Vec<Term>) -> Query {
        let (signature, con) = (&system.signature, system.relations[judgment].con);
        let metas = (0..).zip(&signature[con].parts).map(|(slot, &class)| Term::Meta(Meta { slot, class }));
        let unknowns = signature[con].parts.iter().map(|&class| (String::new(), class)).collect();
        Query { given, ..Query::new(system, signature.make(con, metas.collect()), unknowns, false) }
    }

    /// The judgment, for the parts of a state that it takes, and otherwise for empty lists.
    pub(super) fn about(
        system: &Rc<System>,
        judgment: usize,
        state: &dyn Expression,
        wanted: Option<&dyn Expression>,
    ) -> Option<Query> {
        let (signature, relation) = (&system.signature, &system.relations[judgment]);
        let mut parts = Datum::of(system, state)?.parts.clone();
        let part = |(&class, &is_output): (&Class, &bool)| {
            let found = parts.iter().position(|part| signature.belongs(part, class) == Some(true));
            match (found, &signature[signature.sort_of(class)].kind) {
                _ if is_output => Some(Term::Unset),
                (Some(index), _) => Some(parts.remove(index)),
                (None, Kind::List { nil, .. }) => Some(Term::Atom(*nil)),
                (None, _) => None,
            }
        };
        let given: Vec<Term> =
            signature[relation.con].parts.iter().zip(&relation.is_output).map(part).collect::<Option<_>>()?;
        let preferred = wanted.and_then(|wanted| Datum::of(system, wanted)).map(|wanted| {
            let mut outputs = wanted.parts.iter();
            given
                .iter()
                .map(|part| if let Term::Unset = part { outputs.next().unwrap_or(part) } else { part })
                .cloned()
                .collect()
        });
        Some(Query { preferred, ..Query::of_parts(system, judgment, given) })
    }

    /// Whether it is the start of a run of steps. A step that is stated whole is only that step.
    pub(super) fn is_run(&self) -> bool {
        !self.is_whole
            && self.system.relation_of(&self.question.steps[0].term).is_some_and(|judgment| judgment.is_step())
    }

    /// The judgment, for these values of its metavariables.
    pub(super) fn goal(&self, values: &[Term]) -> Term {
        let mut slots = self.question.slots();
        slots.iter_mut().zip(values).for_each(|(slot, value)| *slot = value.clone());
        self.system.signature.instance(&self.question.steps[0].term, &mut slots)
    }

    pub(super) fn search(&self, budget: Budget) -> Search<'_> {
        Search::new(&self.system, &self.question, &self.given, budget)
    }

    /// Why a search has no answer. `state` is what is stuck.
    pub(super) fn refutation(&self, failed: &mut Search, state: Expr) -> Ending {
        let unknowns = Unknowns::default();
        let mut sentence = Sentence::new(&self.system, &unknowns);
        if let Some(doubt) = &failed.doubt {
            return sentence.undecided(doubt);
        }
        let mut again = self.system.again(failed, &self.question, &self.given, false);
        let attempt = again.furthest();
        let ending = match attempt.stop {
            Some(Stop::Halt(halt)) => halt.into(),
            _ => Ending::Stuck(state, sentence.refuted(attempt.failure.as_ref())),
        };
        again.undo();
        ending
    }

    /// What a run shows of an answer: the outputs, or if the query has a `?` elsewhere, the whole judgment.
    fn answer(&self, values: &Slots) -> Run {
        let (goal, asked) = (self.goal(values), &self.question.steps[0].term);
        let is_backward = self.given.is_empty()
            && self.system.relation_of(asked).is_some_and(|judgment| judgment.inputs(asked).any(Term::has_meta));
        let value = if is_backward {
            Rc::new(Datum::of_parts(&self.system, None, vec![goal]))
        } else {
            Datum::outputs(&self.system, &goal)
        };
        derived(value)
    }

    /// The run, if the fast machine can tell how it ends.
    fn quickly(&self, budget: Budget) -> Result<Option<Run>, Halt> {
        let (system, goal) = (&self.system, self.goal(&self.given));
        let Some(number) = system.signature.relation(&goal) else { return Ok(None) };
        let (judgment, mut store) = (&system.relations[number], Store::new(&system.signature));
        if !judgment.inputs(&goal).all(Term::is_ground)
            || self.given.iter().any(|part| !part.is_ground() && !matches!(part, Term::Unset))
        {
            return Ok(None);
        }
        let mut machine = Machine::new(system, budget);
        match machine.run(number, judgment.inputs(&goal))? {
            Outcome::Derived => {
                let outputs = machine.outputs().to_vec();
                for (wanted, found) in judgment.outputs(&goal).zip(&outputs) {
                    if !store.unify(wanted, found)? || store.waiting.len() > 0 {
                        return Ok(None);
                    }
                }
                Ok(Some(derived(Rc::new(Datum::of_parts(system, Some(number), outputs)))))
            }
            Outcome::Limit if judgment.outputs(&goal).all(|output| output.head().is_none()) => {
                Ok(Some(Run::pure(stopped(Stop::Limit, budget), 0)))
            }
            Outcome::Limit | Outcome::Declined => Ok(None),
        }
    }

    fn nothing(&self) -> Expr {
        Rc::new(Datum::of_parts(&self.system, None, Vec::new()))
    }
}

fn derived(value: Expr) -> Run {
    Run { noun: "derived", ..Run::pure(Ending::Value(value), 0) }
}

fn stopped(stop: Stop, budget: Budget) -> Ending {
    match stop {
        Stop::Halt(halt) => halt.into(),
        Stop::Limit => Ending::Limit(budget.explain()),
    }
}

impl Program for Query {
    fn subject(&self) -> Expr {
        Datum::question(&self.system, &self.goal(&self.given))
    }

    fn is_claim(&self) -> bool {
        self.is_whole
    }

    fn run(&self, budget: Budget, _parts: Option<usize>) -> Run {
        budget.impose();
        if let Some(given) = self.preferred.clone()
            && let run @ Run { ending: Ending::Value(_), .. } =
                Program::run(&Query { given, preferred: None, ..self.clone() }, budget, None)
        {
            return run;
        }
        match self.quickly(budget) {
            Ok(None) => {}
            Ok(Some(run)) => return run,
            Err(halt) => return Run::pure(halt.into(), 0),
        }
        let mut search = self.search(budget);
        let run = match search.next() {
            Ok(Some(values)) => self.answer(&values),
            Ok(None) => Run::pure(self.refutation(&mut search, self.nothing()), 0),
            Err(stop) => Run::pure(stopped(stop, budget), 0),
        };
        search.undo();
        run
    }

    fn derive(&self, _style: Style) -> Result<Box<dyn Tree>, Halt> {
        tree::of(self.clone())
    }

    fn watch(&self) -> Result<Watched, Halt> {
        Ok(Watched::Calls(Box::new(self.clone())))
    }

    fn outcomes(&self, budget: Budget, _parts: Option<usize>) -> Outcomes {
        budget.impose();
        let (mut search, mut outcomes) = (self.search(budget), Outcomes::default());
        let mut seen = FxHashMap::<u64, Vec<Expr>>::default();
        let ending = loop {
            let run = match search.next() {
                Ok(Some(values)) => self.answer(&values),
                Ok(None) if outcomes.results.is_empty() || search.doubt.is_some() => {
                    break self.refutation(&mut search, self.nothing());
                }
                Ok(None) => return outcomes,
                Err(stop) => break stopped(stop, budget),
            };
            let Ending::Value(value) = &run.ending else { continue };
            let alike = seen.entry(value.fingerprint()).or_default();
            if alike.iter().all(|other| other.equals(&**value) != Ok(true)) {
                alike.push(value.clone());
                outcomes.results.push((run, 0));
            }
        };
        watch::discard(seen);
        match ending {
            Ending::Cycle(_) => Outcomes {
                cut_off: Some("a goal that needs itself was cut, so there may be more answers".into()),
                ..outcomes
            },
            ending if outcomes.results.is_empty() => Outcomes::only(Run::pure(ending, 0)),
            ending => Outcomes { cut_off: Outcomes::only(Run::pure(ending, 0)).cut_off, ..outcomes },
        }
    }
}

/// Each node of the tree is listed as a call.
impl Caller for Query {
    fn run(self: Box<Self>, budget: Budget, parts: Option<usize>, most: usize) -> (Run, Vec<CallEvent>) {
        let (system, run) = (&self.system, Program::run(&*self, budget, parts));
        let _reporting = watch::reporting();
        let enough =
            Budget { steps: budget.steps.min((most as u64).saturating_mul(4).max(tree::FIRST_SEARCH)), ..budget };
        let attempt = system.recorded(&self.question, &self.given, enough);
        let mut pending: Vec<(&Rc<Derived>, bool)> = attempt.trees.iter().map(|root| (root, false)).collect();
        let (mut events, mut calls) = (Vec::new(), 0);
        while let Some((node, is_done)) = pending.pop() {
            if is_done {
                events.push(CallEvent::Return(Datum::outputs(system, &node.goal)));
            } else if calls < most {
                calls += 1;
                events
                    .push(CallEvent::Call { rule: node.rule_name().into(), call: Datum::question(system, &node.goal) });
                pending.extend(node.is_finished.then_some((node, true)));
                pending.extend(node.premises.iter().rev().map(|premise| (premise, false)));
            } else {
                break;
            }
        }
        (run, events)
    }
}
