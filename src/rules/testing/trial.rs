//! Tries a property on one case, forwards, by the same search as any other question. Only this can call a
//! case a counterexample.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::chance::Chance;
use super::places::repeats_key;
use super::stock::Stock;
use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::rules::solve::{Search, Slots, Stop, Store};
use crate::rules::system::{Clause, Property, System};
use crate::rules::term::{Freedom, Meta, Op, Term};

pub(super) struct Trial<'a> {
    pub system: &'a System,
    pub stock: &'a Stock<'a>,
    pub property: &'a Property,
    /// The metavariables that make a case. The premises compute the others.
    pub roots: Vec<Meta>,
    /// The rules that some derivation has used.
    pub used: FxHashSet<*const Clause>,
    /// Those of the last case, in the order of their use.
    pub last_used: Vec<Rc<Clause>>,
}

pub(super) enum Verdict {
    /// The premises were not seen to hold, so it is no test.
    Unmet,
    Holds,
    Undecided,
    /// With the values of the premises' metavariables.
    Fails(Slots),
}

/// How many goals the premises may take, and how many of their answers are tried.
const PREMISE_GOALS: u64 = 600;
const MOST_ANSWERS: usize = 16;
pub(super) const CONCLUSION_GOALS: u64 = 3000;
/// The work that one case may take, in polls.
const RATION: u32 = 200_000;

impl<'a> Trial<'a> {
    pub(super) fn new(system: &'a System, stock: &'a Stock<'a>, property: &'a Property) -> Trial<'a> {
        Trial {
            system,
            stock,
            property,
            roots: roots(system, &property.premises),
            used: FxHashSet::default(),
            last_used: Vec::new(),
        }
    }

    pub(super) fn of(&mut self, case: &[Term]) -> Result<Verdict, Halt> {
        let mut verdict = Verdict::Unmet;
        self.last_used.clear();
        // Two keys of a map that were unknown may have been given one name.
        let mut parts: Vec<&Term> = case.iter().collect();
        while let Some(part) = parts.pop() {
            watch::poll()?;
            if repeats_key(&self.system.signature, part) {
                return Ok(verdict);
            }
            parts.extend(part.parts());
        }
        watch::rationed(RATION, || self.each_answer(case, &mut verdict))?;
        Ok(verdict)
    }

    /// It may be stopped at any point, and leaves the verdict so far.
    fn each_answer(&mut self, case: &[Term], verdict: &mut Verdict) -> Result<(), Halt> {
        let premises = &self.property.premises;
        let mut given = vec![Term::Unset; premises.metavariables.len()];
        self.roots.iter().zip(case).for_each(|(root, value)| given[root.slot as usize] = value.clone());
        let mut search = self.search(premises, &given, PREMISE_GOALS);
        let has_outputs = named(premises).any(|meta| !self.roots.contains(&meta));
        for _ in 0..if has_outputs { MOST_ANSWERS } else { 1 } {
            let Some(answer) = self.answer(&mut search)?.flatten() else { break };
            for values in self.instances(answer)? {
                let was_undecided = matches!(std::mem::replace(verdict, Verdict::Undecided), Verdict::Undecided);
                match self.conclusion(&values)? {
                    Some(true) if !was_undecided => *verdict = Verdict::Holds,
                    Some(true) | None => {}
                    Some(false) => {
                        *verdict = Verdict::Fails(values);
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }

    /// An answer with unknowns, such as the type `?1 → ?1`, stands for all its instances. These are a few.
    fn instances(&self, mut answer: Slots) -> Result<Vec<Slots>, Halt> {
        let signature = &self.system.signature;
        self.property.premises.wild.iter().for_each(|&slot| answer[slot] = Term::Unset);
        let whole = signature.apply(Op::Tuple, answer.iter().cloned());
        let is_plain =
            |variable: &Term| matches!(variable, Term::Unknown(unknown) if unknown.freedom == Freedom::Plain);
        if !whole.variables().any(|variable| is_plain(&variable)) {
            return Ok(vec![answer]);
        }
        let (mut store, mut instances) = (Store::new(signature), Vec::new());
        let mark = store.mark();
        for size in [1, 1, 3] {
            let mut chance = Chance::new(u64::from(signature.hash(&whole)) + instances.len() as u64);
            for variable in whole.variables() {
                if let Term::Unknown(unknown) = &variable
                    && let Some(value) = self.stock.random(unknown.class, size, &mut Vec::new(), &mut chance)
                {
                    store.unify(&variable, &value)?;
                }
            }
            let values = answer.iter().map(|value| signature.resolved(value)).collect::<Result<Slots, Halt>>();
            store.undo(&mark);
            instances.extend(
                Some(values?)
                    .filter(|values| values.iter().all(|value| value.is_ground() || matches!(value, Term::Unset))),
            );
        }
        Ok(instances)
    }

    /// Whether one of the alternatives holds. `None` if that is undecided.
    fn conclusion(&mut self, values: &[Term]) -> Result<Option<bool>, Halt> {
        let mut is_decided = true;
        for alternative in &self.property.alternatives {
            match self.answer(&mut self.search(alternative, values, CONCLUSION_GOALS))? {
                Some(Some(_)) => return Ok(Some(true)),
                answer => is_decided &= answer.is_some(),
            }
        }
        // A search that ran out of its ration may have taken that for an answer.
        watch::poll()?;
        Ok(is_decided.then_some(false))
    }

    fn search(&self, question: &Rc<Clause>, given: &[Term], goals: u64) -> Search<'a> {
        let mut search = Search::new(self.system, question, given, Budget { steps: goals, ..Budget::in_force() });
        search.used = Some(Vec::new());
        search
    }

    /// The next answer, if there is one. The outer `None`: that is undecided.
    fn answer(&mut self, search: &mut Search) -> Result<Option<Option<Slots>>, Halt> {
        match search.next() {
            Ok(Some(answer)) => {
                self.used.extend(search.used.iter().flatten().map(Rc::as_ptr));
                self.last_used.extend(search.used.iter().flatten().cloned());
                Ok(Some(Some(answer)))
            }
            Ok(None) => Ok(search.doubt.is_none().then_some(None)),
            Err(Stop::Limit) => Ok(None),
            Err(Stop::Halt(halt)) => Err(halt),
        }
    }
}

/// The metavariables that are written in a clause's steps, from the left, each once.
pub(super) fn named(clause: &Clause) -> impl Iterator<Item = Meta> {
    let mut seen = FxHashSet::default();
    let is_written = |meta: &Meta| {
        !clause.metavariables[meta.slot as usize].0.is_empty() && !clause.wild.contains(&(meta.slot as usize))
    };
    let metas = clause.steps.iter().flat_map(|step| step.term.metas());
    metas.filter(is_written).filter(move |meta| seen.insert(meta.slot))
}

/// Those that are first met as an input of a judgment or an operand, and not in a result.
fn roots(system: &System, premises: &Clause) -> Vec<Meta> {
    let (signature, mut known, mut roots) = (&system.signature, Vec::new(), Vec::new());
    let written: Vec<Meta> = named(premises).collect();
    for step in premises.steps.iter().map(|step| &step.term) {
        let is_known = |term: &Term| term.metas().all(|meta| known.iter().any(|other: &Meta| other.slot == meta.slot));
        let inputs: Vec<&Term> = match (system.relation_of(step), signature.op(step), step.parts()) {
            (Some(relation), ..) => relation.inputs(step).collect(),
            (_, Some(Op::Equal), [one, other]) => vec![if is_known(one) { one } else { other }],
            (_, Some(op), [.., result]) if op.splits() && is_known(result) => Vec::new(),
            (_, Some(op), [operands @ .., _]) if op.has_result() => operands.iter().collect(),
            (.., parts) => parts.iter().collect(),
        };
        let needed: Vec<Meta> = inputs.into_iter().flat_map(Term::metas).collect();
        roots.extend(
            written
                .iter()
                .filter(|meta| needed.iter().any(|other| other.slot == meta.slot) && !is_known(&Term::Meta(**meta))),
        );
        known.extend(step.metas());
    }
    roots
}
