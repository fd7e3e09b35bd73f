//! The big-step strategies. One set of rules serves them all: they differ in how an argument is
//! [passed](Passing) and in how a variable gets its value.

mod book;
mod calls;
mod evaluator;
mod frames;
mod goal;
mod history;
mod judgments;
mod limits;
mod node;
mod proof;
mod rules;
mod variables;

use std::rc::Rc;

pub(in crate::ml) use variables::Variables;

use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::watch::{self, Halt};
use crate::derivation::proof::{Findings, Proof};
use crate::derivation::{self, Tree};
use crate::language::{
    CallEvent, Caller, Context, Ending, Expr, Info, Language, Program, Run, Strategy, Style, Watched,
};
use crate::ml::machines::bytecode;
use crate::ml::rules::small::evaluate_parts;
use crate::ml::rules::{Passing, evaluate_names};
use crate::ml::strategies::Ml;
use crate::ml::syntax::Printer;
use crate::ml::term::{Control, Env, Has, Kind, Scope, Store, Term, Unary, Walk};
use crate::view::RuleBook;
use calls::CallLog;
use evaluator::{Evaluator, Fault};
use goal::{Exit, Goal, Output};
use history::History;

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

    fn check_tree(&self, tree: &Proof, context: &Context, printer: &mut Printer) -> Result<Findings, Error> {
        tree.examine(proof::Examined::new(self, context, &tree.legend), printer)
    }

    fn adopt(&self, term: &Term, given: &Env, context: &Context) -> Result<Box<dyn Program>, Error> {
        self.refuse_control(term)?;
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

impl BigStep {
    /// `environment` has `letcc` and `callcc`, and no big-step strategy has `shift` and `reset`.
    fn refuse_control(&self, term: &Term) -> Result<(), Error> {
        let mut walk = Walk::new(Has::CONTINUATION, [term]);
        while let Some(part) = walk.next()? {
            let (forms, others) = match part.kind() {
                Kind::Capture(Control::Shift, ..)
                | Kind::Continuation(Control::Shift, _)
                | Kind::Unary(Unary::Reset, _) => ("`shift` or `reset`", "`:eager` or `:lazy`"),
                Kind::Capture(..) | Kind::Continuation(..) | Kind::Unary(Unary::Callcc, _)
                    if !has_letcc(self.variables, self.passing) =>
                {
                    ("`letcc` or `callcc`", "`:eager`, `:lazy` or `:environment`")
                }
                Kind::Def(def) => {
                    walk.add(&def.expression());
                    continue;
                }
                _ => continue,
            };
            let refusal = format!("`{}` cannot run a term that uses {forms}", self.info.name);
            return Err(Error::usage(refusal)
                .note("its rules have no such continuations")
                .hint(format!("use {others}")));
        }
        Ok(())
    }
}

fn has_letcc(variables: Variables, passing: Passing) -> bool {
    (variables, passing) == (Variables::Environment, Passing::Value)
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
        let given = || self.env.iter().map(|bound| &bound.value);
        let terms = || store.cells().map(|(_, contents)| contents).chain(given()).chain([&self.term]);
        if self.passing == Passing::Value {
            store.prepare(|cells| evaluate_names(cells))?;
            evaluate_names(given().chain([&self.term]))?;
        }
        let is_top = has_letcc(self.variables, self.passing) && terms().any(|term| term.has(Has::CONTINUATION));
        let mut evaluator = Evaluator::new(self.variables, self.passing, self.scope.clone(), store);
        evaluator.frames = is_top.then(Vec::new);
        let root = evaluator.goal(self.term.clone(), self.env.clone()).top_if(is_top);
        Ok((evaluator, root))
    }
}

impl Program for Start {
    fn subject(&self) -> Expr {
        Rc::new(self.term.closed_by(&self.env).unwrap_or_else(|_| self.term.clone()))
    }

    fn run(&self, budget: Budget, parts: Option<usize>) -> Run {
        let run = self.evaluator(self.store.clone()).and_then(|(mut evaluator, root)| {
            if (self.variables, self.passing) == (Variables::Environment, Passing::Value) && !root.is_top() {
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
    evaluator.limits.budget = budget;
    let root = evaluator.goal(term.clone(), Env::default());
    match evaluator.derive(root) {
        cycle @ Ok(Err(Fault::Stopped(Ending::Cycle(_)))) => Some(evaluator.report(cycle, None)),
        _ => None,
    }
}

impl Caller for (Evaluator, Goal) {
    fn run(self: Box<Self>, budget: Budget, parts: Option<usize>, most: usize) -> (Run, Vec<CallEvent>) {
        let (mut evaluator, root) = *self;
        evaluator.log = Some(CallLog::new(most, &root.term));
        let run = evaluator.run(root, budget, parts);
        (run, evaluator.log.map_or(Vec::new(), CallLog::into_events))
    }
}

impl Evaluator {
    fn run(&mut self, root: Goal, budget: Budget, parts: Option<usize>) -> Run {
        self.limits.budget = budget;
        let derived = self.derive(root);
        self.report(derived, parts)
    }

    fn derive(&mut self, root: Goal) -> Result<Result<Output, Fault>, Halt> {
        Ok(derivation::run(self, root)?.map_err(|fault| *fault))
    }

    fn report(&mut self, derived: Result<Result<Output, Fault>, Halt>, parts: Option<usize>) -> Run {
        let _reporting = watch::reporting();
        let mut run = Run::new(Ending::Interrupted, self.calls, std::mem::take(&mut self.store));
        // The session's store holds closed terms.
        let closed = run.store.convert(Term::without_closures);
        let ending = closed.and(derived).and_then(|derived| match derived {
            Ok(output) => self.ending(output, &mut run, parts),
            Err(Fault::Stuck(term, why)) => {
                Ok(Ending::Stuck(Rc::new(term.without_closures()?), why.without_closures()?))
            }
            Err(Fault::Stopped(ending)) => Ok(ending),
        });
        run.ending = ending.unwrap_or_else(Ending::from);
        run
    }

    fn ending(&self, output: Output, run: &mut Run, parts: Option<usize>) -> Result<Ending, Halt> {
        let meaning = self.passing.meaning();
        let mut shown = output.value.without_closures()?.unfolded(meaning)?;
        if let Some(most) = parts.filter(|_| self.passing != Passing::Value && shown.kind().is_constructor()) {
            run.unforced = Some(Rc::new(shown.clone()));
            shown = evaluate_parts(&shown, run.store.clone(), most)?.unfolded(meaning)?;
        }
        Ok(if output.exit() == Exit::Raise { Ending::Raised(Rc::new(shown)) } else { Ending::Value(Rc::new(shown)) })
    }
}
