//! A run of a step relation. It takes the first successor, unless it is told to take another.

use std::any::Any;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::datum::Datum;
use super::explain::Sentence;
use super::fast::{Machine, Outcome, Stride};
use super::query::Query;
use super::solve::{Search, Stop, Store, step_budget};
use super::system::{Clause, Relation};
use super::term::{Op, Term};
use super::text::{Path, Unknowns, Writing};
use super::tree;
use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::derivation::Tree;
use crate::doc::Mark;
use crate::language::{
    Configuration, CycleFinder, Ending, Expr, Look, Move, Outcomes, Program, Run, Runner, Stepper, Style, Watched,
};
use crate::ml::syntax::Printer;
use crate::view::State;

/// Of more rules than this around an axiom, only the outermost and the innermost are named.
const NAMED: usize = 12;

#[derive(Clone)]
pub(super) struct Steps {
    /// What it gives are the inputs of the next step.
    query: Query,
    judgment: usize,
    last: Option<Rc<Step>>,
    /// The next step, if it has been chosen.
    chosen: Option<Rc<Step>>,
}

struct Step {
    /// All the parts of the judgment.
    parts: Vec<Term>,
    /// Those of this relation, from the outside in.
    rules: Vec<Rc<Clause>>,
}

impl Steps {
    pub(super) fn starting(query: &Query) -> Steps {
        let (system, goal) = (&query.system, query.goal(&[]));
        let judgment = system.signature.relation(&goal).unwrap_or(0);
        let given = system.hiding(&goal, |_| true).parts().to_vec();
        Steps { query: Query::of_parts(system, judgment, given), judgment, last: None, chosen: None }
    }

    fn relation(&self) -> &Relation {
        &self.query.system.relations[self.judgment]
    }

    fn search(&self) -> Search<'_> {
        let mut search = self.query.search(step_budget());
        search.used = Some(Vec::new());
        search
    }

    fn next_of(&self, search: &mut Search) -> Result<Option<Rc<Step>>, Halt> {
        let found = search.next().map_err(Stop::halt)?;
        let is_own = |rule: &&Rc<Clause>| rule.conclusion.head() == Some(self.relation().con);
        Ok(found.map(|parts| {
            Rc::new(Step {
                parts: parts.into_vec(),
                rules: search.used.iter().flatten().filter(is_own).cloned().collect(),
            })
        }))
    }

    fn next(&self) -> Result<Option<Rc<Step>>, Halt> {
        if self.chosen.is_some() {
            return Ok(self.chosen.clone());
        }
        if let Some(step) = self.quick_step()? {
            return Ok(Some(step));
        }
        let mut search = self.search();
        let step = self.next_of(&mut search);
        search.undo();
        step
    }

    /// The first step, if the fast machine can find it.
    fn quick_step(&self) -> Result<Option<Rc<Step>>, Halt> {
        if !self.is_ground() {
            return Ok(None);
        }
        let (relation, mut parts) = (self.relation(), self.query.given.clone());
        let mut machine = Machine::new(&self.query.system, step_budget());
        machine.used = Some(Vec::new());
        let (Outcome::Derived, Some(used)) =
            (machine.run(self.judgment, relation.side(&parts, false))?, machine.used.take())
        else {
            return Ok(None);
        };
        let places = parts.iter_mut().zip(&relation.is_output).filter(|(_, is_output)| **is_output);
        places.zip(machine.outputs()).for_each(|((part, _), output)| *part = std::mem::take(output));
        let rules = used.into_iter().filter(|rule| rule.conclusion.head() == Some(relation.con)).cloned().collect();
        Ok(Some(Rc::new(Step { parts, rules })))
    }

    fn is_ground(&self) -> bool {
        self.relation().side(&self.query.given, false).all(Term::is_ground)
    }

    /// Takes such steps as are quick, while `goes_on` says to, and keeps no record of them.
    fn stride(&mut self, count: &mut u64, mut goes_on: impl FnMut(u64, &Stride) -> bool) -> Result<(), Halt> {
        if self.chosen.is_some() || !self.is_ground() {
            return Ok(());
        }
        let Query { system, given, .. } = &mut self.query;
        let (mut stride, mut went_on) =
            (Stride::new(system, self.judgment, std::mem::take(given), step_budget()), Ok(true));
        while went_on == Ok(true) && goes_on(*count, &stride) {
            went_on = stride.step();
            if went_on == Ok(true) {
                (*count, self.last) = (*count + 1, None);
            }
        }
        *given = stride.finish();
        went_on.map(drop)
    }

    fn changing(&self) -> Expr {
        let parts = self.relation().changes.iter().map(|&(now, _)| self.query.given[now].clone());
        Rc::new(Datum::of_parts(&self.query.system, Some(self.judgment), parts.collect()))
    }

    fn ending(&self) -> Ending {
        let (system, mut search) = (&self.query.system, self.search());
        match self.next_of(&mut search) {
            Ok(None) if search.doubt.is_none() => {}
            Ok(None) => return self.query.refutation(&mut search, self.changing()),
            Ok(Some(_)) => return Ending::Interrupted,
            Err(halt) => return halt.into(),
        }
        for condition in &self.relation().finals {
            let mut test = Search::new(system, condition, &self.query.given, step_budget());
            let verdict = test.next();
            test.undo();
            match (verdict, &test.doubt) {
                (Ok(Some(_)), _) => return Ending::Value(self.changing()),
                (Ok(None), None) => {}
                (Ok(None), Some(doubt)) => return Sentence::new(system, &Unknowns::default()).undecided(doubt),
                (Err(stop), _) => return stop.halt().into(),
            }
        }
        if self.relation().finals.is_empty() {
            Ending::Value(self.changing())
        } else {
            self.query.refutation(&mut search, self.changing())
        }
    }

    /// Where in the configuration a step rewrites, and whether what it makes stands in the same place.
    fn place(&self, step: &Step) -> Option<(Path, bool)> {
        let (system, relation) = (&self.query.system, self.relation());
        let is_own = |term: &Term| term.head() == Some(relation.con);
        let reaches_inside = |rule: &Rc<Clause>| {
            rule.steps.iter().any(|step| is_own(&step.term) || system.signature.op(&step.term) == Some(Op::Plug))
        };
        // A machine rewrites all of its state.
        relation.rules.iter().find(|rule| reaches_inside(rule))?;
        let attempt = system.recorded(&self.query.question, &step.parts, step_budget());
        let innermost = std::iter::successors(attempt.trees.first(), |node| {
            node.premises.iter().rfind(|premise| is_own(&premise.goal))
        })
        .last()?;
        let &(now, next) = relation
            .changes
            .iter()
            .find(|(now, _)| !system.signature.is_list(system.signature[relation.con].part(*now)))?;
        let redex = system.signature.resolved(innermost.focus.as_ref().unwrap_or(&innermost.goal.parts()[now])).ok()?;
        let (mut path, mut before, mut after) = (vec![now], &step.parts[now], &step.parts[next]);
        while !before.is_identical(&redex) && before.head() == after.head() {
            let mut changed =
                (0..before.parts().len()).filter(|&index| !before.parts()[index].is_identical(&after.parts()[index]));
            let (Some(index), None) = (changed.next(), changed.next()) else { break };
            path.push(index);
            (before, after) = (&before.parts()[index], &after.parts()[index]);
        }
        let rest = path_to(&redex, before)?;
        Some(([&path[..], &rest].concat(), rest.is_empty()))
    }
}

/// The way to the first occurrence of a term in another.
fn path_to(wanted: &Term, whole: &Term) -> Option<Path> {
    let (mut path, mut pending, mut seen) = (Path::new(), vec![(whole, 0_usize, 0)], FxHashSet::default());
    while let Some((term, depth, index)) = pending.pop() {
        watch::poll().ok()?;
        path.truncate(depth.saturating_sub(1));
        path.extend((depth > 0).then_some(index));
        if term.is_identical(wanted) {
            return Some(path);
        }
        if let Term::Node(node) = term
            && seen.insert(Rc::as_ptr(node))
        {
            pending.extend(node.parts.iter().enumerate().rev().map(|(index, part)| (part, depth + 1, index)));
        }
    }
    None
}

impl Program for Steps {
    fn subject(&self) -> Expr {
        self.query.subject()
    }

    /// It starts with one long stride, in which the whole term is never built. If that seems to come back to
    /// a state, the run is made again, to be watched closely.
    fn run(&self, budget: Budget, parts: Option<usize>) -> Run {
        budget.impose();
        let (mut ahead, mut steps, mut cycles, mut may_loop) = (self.clone(), 0, CycleFinder::default(), false);
        let strode = ahead.stride(&mut steps, |steps, stride| {
            budget.report(steps);
            may_loop =
                cycles.period(steps, |earlier| *earlier == stride.fingerprint(), || stride.fingerprint()).is_some();
            !may_loop && steps < budget.steps
        });
        match strode {
            Err(halt) => Runner::after(steps, Box::new(ahead)).report(Some(halt.into()), parts),
            Ok(()) if may_loop => Runner::new(self.fork()).finish(budget, parts),
            Ok(()) => Runner::after(steps, Box::new(ahead)).finish(budget, parts),
        }
    }

    fn derive(&self, style: Style) -> Result<Box<dyn Tree>, Halt> {
        Configuration::derive(self, style)
    }

    fn watch(&self) -> Result<Watched, Halt> {
        Ok(Watched::Steps(self.fork()))
    }

    fn outcomes(&self, budget: Budget, _parts: Option<usize>) -> Outcomes {
        budget.impose();
        Outcomes::of_every_path(self.fork(), budget)
    }
}

impl Stepper for Steps {
    fn advance(&mut self) -> Result<Move, Halt> {
        let Some(step) = self.next()? else { return Ok(Move::End) };
        let Query { system, given, .. } = &mut self.query;
        system.relations[self.judgment].changes.iter().for_each(|&(now, next)| given[now] = step.parts[next].clone());
        (self.last, self.chosen) = (Some(step), None);
        Ok(Move::Step)
    }

    /// The last step is an ordinary one, so that it can be shown.
    fn step_up_to(&mut self, count: &mut u64, goal: u64) -> Result<bool, Halt> {
        let mut is_quick = true;
        while *count < goal {
            let (start, steps) = (self.query.given.clone(), *count);
            if is_quick && steps + 1 < goal {
                self.stride(count, |count, _| count + 1 < goal)?;
            }
            is_quick = *count > steps;
            if !self.step()? {
                if is_quick {
                    let end = std::mem::replace(count, steps);
                    self.query.given = start;
                    self.step_up_to(count, end)?;
                }
                return Ok(false);
            }
            *count += 1;
        }
        Ok(true)
    }

    fn choices(&self) -> Result<Vec<Box<dyn Stepper>>, Halt> {
        let signature = &self.query.system.signature;
        let (mut search, mut store, mut found) = (self.search(), Store::new(signature), Vec::<(Term, Rc<Step>)>::new());
        while let Some(step) = self.next_of(&mut search)? {
            let whole = signature.apply(Op::Tuple, step.parts.iter().cloned());
            let mut alike = found.iter().filter(|(other, _)| signature.hash(other) == signature.hash(&whole));
            if !alike
                .try_fold(false, |is_known, (other, _)| Ok::<_, Halt>(is_known || store.are_variants(other, &whole)?))?
            {
                found.push((whole, step));
            }
        }
        search.undo();
        if found.len() == 1 {
            found.clear();
        }
        Ok(found.into_iter().map(|(_, step)| Box::new(Steps { chosen: Some(step), ..self.clone() }) as _).collect())
    }

    fn fork(&self) -> Box<dyn Stepper> {
        Box::new(self.clone())
    }

    fn weight(&self) -> usize {
        1
    }

    fn repeats(&self, earlier: &dyn Stepper) -> Result<bool, Halt> {
        let Some(earlier) = (earlier as &dyn Any).downcast_ref::<Steps>() else { return Ok(false) };
        let signature = &self.query.system.signature;
        let [ours, theirs] = [self, earlier].map(|run| {
            signature.apply(Op::Tuple, run.relation().changes.iter().map(|&(now, _)| run.query.given[now].clone()))
        });
        Ok(signature.hash(&ours) == signature.hash(&theirs) && Store::new(signature).are_variants(&ours, &theirs)?)
    }
}

impl Configuration for Steps {
    fn rule(&self) -> &str {
        self.last.as_ref().and_then(|step| step.rules.last()).map_or("", |rule| rule.name())
    }

    fn congruences(&self) -> Vec<String> {
        let around = self.last.as_ref().and_then(|step| step.rules.split_last()).map_or(&[][..], |(_, around)| around);
        let mut names: Vec<String> = around.iter().map(|rule| rule.name().into()).collect();
        if names.len() > NAMED {
            names.splice(NAMED / 2..names.len() - NAMED / 2, ["…".into()]);
        }
        names
    }

    fn called(&self, name: &str) -> bool {
        self.last
            .iter()
            .flat_map(|step| &step.rules)
            .flat_map(|rule| &rule.names)
            .any(|own| own.eq_ignore_ascii_case(name))
    }

    fn term(&self) -> Result<Expr, Halt> {
        Ok(self.query.subject())
    }

    fn show(&self, _look: Look, printer: &mut Printer) -> Result<State, Halt> {
        let made = self.last.as_ref().and_then(|step| self.place(step)).filter(|(_, stays)| *stays);
        let redex = self.next().ok().flatten().and_then(|step| self.place(&step));
        let marks: Vec<_> = [(Mark::Result, made), (Mark::Redex, redex)]
            .into_iter()
            .filter_map(|(mark, place)| Some((mark, place?.0)))
            .collect();
        let unknowns = Unknowns::default();
        let writing = Writing { marks: &marks, ..Writing::new(&self.query.system, &unknowns, printer.room) };
        Ok(State { term: writing.question(&self.query.goal(&self.query.given)), ..State::default() })
    }

    fn derive(&self, _style: Style) -> Result<Box<dyn Tree>, Halt> {
        let mut query = self.query.clone();
        if let Some(step) = &self.chosen {
            query.given = step.parts.clone();
        }
        tree::of(query)
    }

    fn report(&self, stopped: Option<Ending>, _parts: Option<usize>) -> Run {
        Run::pure(stopped.unwrap_or_else(|| self.ending()), 0)
    }
}
