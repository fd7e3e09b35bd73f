//! The big-step strategies. One set of rules serves them all: they differ in how an argument is
//! [passed](Passing) and in how a variable gets its value.

mod book;
mod calls;
mod history;
mod judgments;
mod oversight;
mod rules;
mod variables;

use std::rc::Rc;

pub(in crate::ml) use variables::Variables;

use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::watch::{self, Halt};
use crate::derivation::{self, Tree};
use crate::language::{
    CallEvent, Caller, Context, Ending, Expr, Info, Language, Program, Run, Strategy, Style, Watched,
};
use crate::ml::machines::bytecode;
use crate::ml::rules::small::evaluate_parts;
use crate::ml::rules::{Passing, evaluate_names};
use crate::ml::strategies::Ml;
use crate::ml::term::{Env, Scope, Store, Term};
use crate::view::RuleBook;
use calls::CallLog;
use history::History;
use rules::{Evaluator, Exit, Fault, Goal, Output};

pub(in crate::ml) struct BigStep {
    pub info: Info,
    pub variables: Variables,
    pub passing: Passing,
}

impl Strategy for BigStep {
    fn info(&self) -> &Info {
        &self.info
    }

    fn language(&self) -> &dyn Language {
        &Ml
    }

    fn rules(&self, _style: Style) -> RuleBook {
        book::rules(&self.info, self.variables, self.passing)
    }

    fn adopt(&self, term: &Term, given: &Env, context: &Context) -> Result<Box<dyn Program>, Error> {
        let (term, env) = match self.variables {
            Variables::Substitution => (term.closed_by(given)?.erased()?, Env::default()),
            _ => (term.erased()?, given.clone()),
        };
        let scope = (self.variables == Variables::Dynamic).then(|| context.scope.clone());
        Ok(Box::new(Start {
            variables: self.variables,
            passing: self.passing,
            scope,
            term,
            env,
            store: context.store.clone(),
        }))
    }
}

struct Start {
    variables: Variables,
    passing: Passing,
    /// Where dynamic scope finds top-level names.
    scope: Option<Rc<Scope>>,
    term: Term,
    store: Store,
    env: Env,
}

impl Start {
    fn evaluator(&self, store: Store) -> Result<(Evaluator, Goal), Halt> {
        if self.passing == Passing::Value {
            let given = self.env.iter().map(|bound| &bound.value);
            evaluate_names(store.cells().map(|(_, contents)| contents).chain(given).chain([&self.term]))?;
        }
        let evaluator = Evaluator::new(self.variables, self.passing, self.scope.clone(), store);
        let root = evaluator.goal(self.term.clone(), self.env.clone());
        Ok((evaluator, root))
    }
}

impl Program for Start {
    fn subject(&self) -> Expr {
        Rc::new(self.term.closed_by(&self.env).unwrap_or_else(|_| self.term.clone()))
    }

    fn run(&self, budget: Budget, parts: Option<usize>) -> Run {
        let run = self.evaluator(self.store.clone()).and_then(|(mut evaluator, root)| {
            if (self.variables, self.passing) == (Variables::Environment, Passing::Value) {
                let closed = root.term.closed_by(&root.env)?.without_closures()?;
                if let Some(run) = bytecode::run(&closed, evaluator.store.clone(), budget, find_cycle) {
                    return Ok(run);
                }
            }
            Ok(evaluator.run(root, budget, parts))
        });
        run.unwrap_or_else(|halt| Run::pure(halt.into(), 0))
    }

    fn derive(&self, _style: Style) -> Result<Box<dyn Tree>, Halt> {
        // Every judgment shows the store twice, so cells that play no part are left out. Under
        // dynamic scope, any cell may come to play one.
        let store = match self.variables {
            Variables::Dynamic => self.store.clone(),
            _ => self.store.within_reach_of(&self.term.closed_by(&self.env)?)?,
        };
        let (mut evaluator, root) = self.evaluator(store)?;
        evaluator.history = Some(History::new(&evaluator.store));
        Ok(derivation::record(evaluator, root))
    }

    fn watch(&self) -> Result<Watched, Halt> {
        Ok(Watched::Calls(Box::new(self.evaluator(self.store.clone())?)))
    }
}

/// The run of a closed term under `environment`, if it is found within the budget to be a cycle.
fn find_cycle(term: &Term, store: Store, budget: Budget) -> Option<Run> {
    let mut evaluator = Evaluator::new(Variables::Environment, Passing::Value, None, store);
    evaluator.oversight.budget = budget;
    let root = evaluator.goal(term.clone(), Env::default());
    match derivation::run(&mut evaluator, root) {
        cycle @ Ok(Err(Fault::Stopped(Ending::Cycle(_)))) => Some(evaluator.report(cycle, None)),
        _ => None,
    }
}

impl Caller for (Evaluator, Goal) {
    fn run(self: Box<Self>, budget: Budget, parts: Option<usize>, most: usize) -> (Run, Vec<CallEvent>) {
        let (mut evaluator, root) = *self;
        evaluator.log = Some(CallLog::new(most));
        let run = evaluator.run(root, budget, parts);
        (run, evaluator.log.map_or(Vec::new(), CallLog::into_events))
    }
}

impl Evaluator {
    fn run(&mut self, root: Goal, budget: Budget, parts: Option<usize>) -> Run {
        self.oversight.budget = budget;
        let derived = derivation::run(self, root);
        self.report(derived, parts)
    }

    fn report(&mut self, derived: Result<Result<Output, Fault>, Halt>, parts: Option<usize>) -> Run {
        let _reporting = watch::reporting();
        let mut run = Run::new(Ending::Interrupted, self.calls, std::mem::take(&mut self.store));
        // The session's store holds closed terms.
        let closed = run.store.convert(Term::without_closures);
        let ending = closed.and(derived).and_then(|derived| match derived {
            Ok(output) => self.conclude(output, &mut run, parts),
            Err(Fault::Stuck(term, why)) => {
                Ok(Ending::Stuck(Rc::new(term.without_closures()?), why.without_closures()?))
            }
            Err(Fault::Stopped(ending)) => Ok(ending),
        });
        run.ending = ending.unwrap_or_else(Ending::from);
        run
    }

    fn conclude(&self, output: Output, run: &mut Run, parts: Option<usize>) -> Result<Ending, Halt> {
        let meaning = self.passing.meaning();
        let mut shown = output.value.without_closures()?.unfolded(meaning)?;
        if let Some(most) = parts.filter(|_| self.passing != Passing::Value && shown.kind().is_constructor()) {
            run.unforced = Some(Rc::new(shown.clone()));
            shown = evaluate_parts(&shown, run.store.clone(), most)?.unfolded(meaning)?;
        }
        Ok(if output.exit == Exit::Raise { Ending::Raised(Rc::new(shown)) } else { Ending::Value(Rc::new(shown)) })
    }
}
