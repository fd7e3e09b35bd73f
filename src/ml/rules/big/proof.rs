//! Holds a written tree to the big-step rules, by replaying them.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::evaluator::Evaluator;
use super::frames::Frame;
use super::goal::{Exit, Goal, Output};
use super::{BigStep, Variables, book, has_letcc};
use crate::base::error::Error;
use crate::base::legend::Legend;
use crate::base::source::Snippet;
use crate::base::watch::{self, Halt};
use crate::derivation::proof::{Calculus, Flaw, Replay, replay};
use crate::derivation::{Judgments, Seen};
use crate::doc::{Doc, Role};
use crate::language::Context;
use crate::ml::rules::tables::{Cells, same_cells, show_cells, store_of};
use crate::ml::rules::{Passing, evaluate_names};
use crate::ml::syntax::{Printer, State, StateReader, names_in, split, with_angle_brackets};
use crate::ml::term::{Alpha, Binding, Env, Has, Kind, Store, Term, Unary, Walk};
use crate::view::{Agreement, Inference};

pub(super) struct Examined<'a> {
    strategy: &'a BigStep,
    rules: Evaluator,
    reader: StateReader<'a>,
}

/// `ρ ⊢ e | σ ⇓ v | σ′`, whose result may be left as `?`.
pub(super) struct Stated {
    term: Term,
    env: Env,
    cells: Cells,
    result: Option<(Output, Cells)>,
    /// For `letcc`: the rules that wait below it, and whether it is a whole program. Its parent's check finds them.
    below: RefCell<(Option<Vec<Frame>>, bool)>,
}

impl<'a> Examined<'a> {
    pub(super) fn new(strategy: &'a BigStep, context: &Context<'a>, legend: &'a Legend) -> Examined<'a> {
        let scope = (strategy.variables == Variables::Dynamic).then(|| context.scope.clone());
        let rules = Evaluator::new(strategy.variables, strategy.passing, scope, Store::default());
        let reader = StateReader::new(context.reader(), legend, Self::keeps_name);
        Examined { strategy, rules, reader }
    }

    fn state(&mut self, text: &Snippet, env: &Env) -> Result<State, Error> {
        let state = self.reader.state(text, &names_in(env))?;
        if !state.thunks.is_empty() {
            return Err(Error::syntax("a store holds only locations, such as `ℓ1`").within(text));
        }
        if self.rules.passing == Passing::Value {
            let held = state.cells.iter().map(|(_, held)| held).chain(env.iter().map(|bound| &bound.value));
            evaluate_names(held.chain([&state.term]))?;
        }
        Ok(State { term: state.term.erased()?, ..state })
    }
}

impl Calculus for Examined<'_> {
    type Judgment = Stated;

    fn rules(&self) -> Vec<Inference> {
        let BigStep { info, variables, passing } = self.strategy;
        book::rules(info, *variables, *passing).rules().cloned().collect()
    }

    fn read(&mut self, text: &Snippet, below: Option<&Stated>) -> Result<Stated, Error> {
        let text = with_angle_brackets(text);
        let has_environment = self.rules.variables != Variables::Substitution;
        let (name, form) = (&self.strategy.info.name, if has_environment { "ρ ⊢ e ⇓ v" } else { "e ⇓ v" });
        let misshapen = || Error::syntax(format!("under `{name}`, a judgment is `{form}`"));
        let (question, answer) = split(&text, &["⇓", "==>"]).ok_or_else(misshapen)?;
        let (env, question) = match split(&question, &["⊢", "|-"]) {
            Some((env, question)) => (self.reader.environment(&env)?, question),
            None => (Env::default(), question),
        };
        if env.len() > 0 && !has_environment {
            return Err(misshapen());
        }
        let State { term, cells, .. } = self.state(&question, &env)?;
        let answer = (!matches!(answer.text(), "" | "?")).then(|| self.state(&answer, &Env::default())).transpose()?;
        let terms = || env.iter().map(|bound| &bound.value).chain(cells.iter().map(|(_, held)| held)).chain([&term]);
        let can_capture = has_letcc(self.rules.variables, self.rules.passing);
        let is_top = below.is_none() && can_capture && terms().any(|term| term.has(Has::CONTINUATION));
        let result = answer.map(|State { term, cells, .. }| (output_of(term), cells));
        Ok(Stated { term, env, cells, result, below: RefCell::new((is_top.then(Vec::new), is_top)) })
    }

    fn check(
        &mut self,
        rule: &str,
        conclusion: &Stated,
        premises: &[&Stated],
        printer: &mut Printer,
    ) -> Result<Option<Flaw>, Halt> {
        replay(&mut self.rules, rule, conclusion, premises, printer)
    }

    fn compare(&mut self, one: &Stated, other: &Stated) -> Result<Agreement, Halt> {
        let rules = &self.rules;
        let goal = rules.goal(one.term.clone(), one.env.clone());
        let inputs = rules.difference(&goal, other, |_| Ok(usize::MAX))?.is_none()
            && rules.same_cells(&one.cells, &other.cells)?;
        let outputs = match (&one.result, &other.result) {
            (Some((one, these)), Some((other, those))) => {
                rules.alpha().equal(&one.abrupt(one.value.clone()), &other.abrupt(other.value.clone()))?
                    && rules.same_cells(these, those)?
            }
            _ => false,
        };
        Ok(Agreement::of(inputs, outputs))
    }

    fn is_open(&self, judgment: &Stated) -> bool {
        judgment.result.is_none()
    }

    fn keeps_name(name: &str, meaning: &str) -> bool {
        StateReader::is_environment_or_closure(name, meaning)
    }
}

fn output_of(written: Term) -> Output {
    let (exit, value) = match written.kind() {
        Kind::Unary(Unary::Return, value) => (Exit::Return, value.clone()),
        Kind::Unary(Unary::Raise, value) => (Exit::Raise, value.clone()),
        Kind::App(function, _) if matches!(function.kind(), Kind::Continuation(..)) => (Exit::Throw, written.clone()),
        _ => (Exit::Normal, written.clone()),
    };
    Output::new(value, exit, 0)
}

impl Replay for Evaluator {
    type Stated = Stated;

    fn begin(&mut self, conclusion: &Stated) -> Result<Goal, Halt> {
        self.store = store_of(&conclusion.cells, conclusion.result.as_ref().map(|(_, cells)| cells));
        let is_top;
        (self.frames, is_top) = conclusion.below.borrow().clone();
        Ok(self.goal(conclusion.term.clone(), conclusion.env.clone()).top_if(is_top))
    }

    fn grant(&mut self, premise: &Stated, conclusion: &Stated) -> Result<Option<Output>, Halt> {
        let Some((output, cells)) = &premise.result else { return Ok(None) };
        self.store = store_of(cells, conclusion.result.as_ref().map(|(_, cells)| cells));
        Ok(Some(output.clone()))
    }

    fn compare_goal(
        &mut self,
        asked: &Goal,
        premises: &[&Stated],
        conclusion: &Stated,
        printer: &mut Printer,
    ) -> Result<Option<Flaw>, Halt> {
        let (index, premise) = (premises.len() - 1, premises[premises.len() - 1]);
        let newly_bound = |env: &Env| newly_bound(env, conclusion, &premises[..index]);
        Ok(match self.difference(asked, premise, newly_bound)? {
            Some(Part::Term) => Some(Flaw::premise(index, "term", printer.term_in(&asked.term, &asked.env))),
            Some(Part::Environment) => {
                let flaw = Flaw::premise(index, "environment", printer.env(&asked.env));
                let is_call = matches!(conclusion.term.kind(), Kind::App(..) | Kind::Call(_)) && index > 0;
                let is_callers =
                    conclusion.env.len() > 0 && names_in(&premise.env).starts_with(&names_in(&conclusion.env));
                let has_callers_value = || {
                    premise.env.iter().any(|bound| {
                        let is_it = |other: &Binding| {
                            other.name == bound.name && self.same(&other.value, &bound.value) == Ok(true)
                        };
                        conclusion.env.iter().any(is_it) && !asked.env.iter().any(is_it)
                    })
                };
                Some(match is_call && self.variables == Variables::Environment && (is_callers || has_callers_value()) {
                    true => {
                        flaw.because("a body runs in its closure's environment; to use the caller's is dynamic scope")
                    }
                    false => flaw,
                })
            }
            None if !self.same_cells(&self.cells(), &premise.cells)? => {
                let flaw = Flaw::premise(index, "store", show_cells(&self.cells(), printer));
                Some(flaw.because("each premise starts with the store that the one before it leaves"))
            }
            None => {
                premise.below.replace((self.frames.clone(), asked.is_top()));
                None
            }
        })
    }

    fn compare_output(
        &mut self,
        found: &Output,
        conclusion: &Stated,
        printer: &mut Printer,
    ) -> Result<Option<Flaw>, Halt> {
        let Some((stated, cells)) = &conclusion.result else { return Ok(None) };
        Ok(if found.exit() != stated.exit() || !self.same(&found.value, &stated.value)? {
            let flaw = Flaw::conclusion("value", printer.term(&found.abrupt(found.value.clone())));
            Some(match (found.value.kind(), stated.value.kind()) {
                (Kind::Closure(..), Kind::Lam(..)) => {
                    flaw.because("a function's value is a closure, which keeps its environment")
                }
                _ => flaw,
            })
        } else {
            (!self.same_cells(&self.cells(), cells)?)
                .then(|| Flaw::conclusion("store", show_cells(&self.cells(), printer)))
        })
    }

    fn may_yet_be(&self, so_far: &Seen<'_, Evaluator>, rule: &str) -> bool {
        let name = self.rule(so_far);
        rule.starts_with(&name)
            || matches!((&*name, rule), (_, "Abort") | ("Try", "Catch") | ("App", "Throw") | ("Top", "Jump"))
    }

    fn question(&self, goal: &Goal, printer: &mut Printer) -> Doc {
        let mut doc = Doc::new();
        if self.variables != Variables::Substitution {
            doc.append(&printer.env(&goal.env)).put(Role::Symbol, " ⊢ ");
        }
        doc.append(&printer.term_in(&goal.term, &goal.env));
        if self.store.len() > 0 {
            doc.put(Role::Symbol, " | ").append(&show_cells(&self.cells(), printer));
        }
        doc.with(Role::Symbol, " ⇓ ").with(Role::Faint, "?")
    }
}

enum Part {
    Term,
    Environment,
}

impl Evaluator {
    fn alpha(&self) -> Alpha {
        Alpha::unfolding(self.passing.meaning())
    }

    fn cells(&self) -> Cells {
        self.store.cells().map(|(loc, held)| (loc, held.clone())).collect()
    }

    fn same_cells(&self, these: &Cells, those: &Cells) -> Result<bool, Halt> {
        same_cells(these, those, |one, other| self.same(one, other))
    }

    /// Up to α, though not in the names of an environment. Dynamic scope knows a definition by its name alone.
    fn same(&self, one: &Term, other: &Term) -> Result<bool, Halt> {
        if self.alpha().equal(one, other)? {
            return same_closure_names(one, other);
        }
        let by_name = |term: &Term| {
            term.rewrite(Has::NAME, |kind| {
                Ok(if let Kind::Def(def) = kind { Some(Term::new(Kind::Free(def.name.clone()))) } else { None })
            })
        };
        Ok(self.variables == Variables::Dynamic && self.alpha().equal(&by_name(one)?, &by_name(other)?)?)
    }

    /// What differs between a goal and a written one. The variables that are `newly_bound` may have any names,
    /// and a binding that is hidden may be left out.
    fn difference(
        &self,
        asked: &Goal,
        written: &Stated,
        newly_bound: impl Fn(&Env) -> Result<usize, Halt>,
    ) -> Result<Option<Part>, Halt> {
        let is_dynamic = self.variables == Variables::Dynamic;
        let (mine, theirs): (Vec<&Binding>, Vec<&Binding>) = (asked.env.iter().collect(), written.env.iter().collect());
        if !is_dynamic && self.same_values(&mine, &theirs)? {
            let renamed = mine.iter().zip(&theirs).rposition(|(one, other)| one.name != other.name);
            if renamed.map_or(Ok(true), |renamed| newly_bound(&asked.env).map(|new| renamed < new))? {
                return Ok((!self.same(&asked.term, &written.term)?).then_some(Part::Term));
            }
        }
        let is_same_term = self.same(&by_name(&asked.term, &asked.env)?, &by_name(&written.term, &written.env)?)?;
        let (mine, theirs) = (visible(mine), if is_dynamic { visible(theirs) } else { theirs });
        let is_same_env =
            self.same_values(&mine, &theirs)? && mine.iter().zip(&theirs).all(|(one, other)| one.name == other.name);
        Ok(match (is_same_term, is_same_env) {
            (true, true) => None,
            (false, _) if is_same_env || !self.same(&asked.term, &written.term)? => Some(Part::Term),
            _ => Some(Part::Environment),
        })
    }

    fn same_values(&self, these: &[&Binding], those: &[&Binding]) -> Result<bool, Halt> {
        let same = |all: bool, (one, other): (&&Binding, &&Binding)| Ok(all && self.same(&one.value, &other.value)?);
        these.iter().zip(those).try_fold(these.len() == those.len(), same)
    }
}

fn visible(mut bindings: Vec<&Binding>) -> Vec<&Binding> {
    let mut seen = FxHashSet::default();
    bindings.retain(|bound| seen.insert(&bound.name));
    bindings
}

fn by_name(term: &Term, env: &Env) -> Result<Term, Halt> {
    term.map_vars(0, &|index, _| {
        Ok(env.get(index as usize).map_or_else(Term::elided, |bound| Term::new(Kind::Free(bound.name.clone()))))
    })
}

/// How many bindings an environment adds to one that the node already has.
fn newly_bound(env: &Env, conclusion: &Stated, earlier: &[&Stated]) -> Result<usize, Halt> {
    let outputs = earlier.iter().filter_map(|premise| Some(&premise.result.as_ref()?.0.value));
    let (mut known, mut walk) = (FxHashSet::default(), Walk::new(Has::CLOSURE, outputs.chain([&conclusion.term])));
    known.insert(conclusion.env.address());
    walk.add_env(&conclusion.env);
    while let Some(term) = walk.next()? {
        known.extend(if let Kind::Closure(_, env) = term.kind() { Some(env.address()) } else { None });
    }
    let older = std::iter::successors(Some(env), |env| Some(env.split()?.1));
    Ok(older.take_while(|env| env.len() > 0 && !known.contains(&env.address())).count())
}

/// For two terms that are α-equal.
fn same_closure_names(one: &Term, other: &Term) -> Result<bool, Halt> {
    let (mut pending, mut seen) = (vec![(one, other)], FxHashSet::default());
    while let Some((one, other)) = pending.pop() {
        watch::poll()?;
        match (one.kind(), other.kind()) {
            _ if !one.has(Has::CLOSURE) || one.address() == other.address() => {}
            (Kind::Closure(_, here), Kind::Closure(_, there)) if seen.insert((here.address(), there.address())) => {
                for (mine, theirs) in here.iter().zip(there.iter()) {
                    if mine.name != theirs.name {
                        return Ok(false);
                    }
                    pending.push((&mine.value, &theirs.value));
                }
            }
            (Kind::Record(these, _), Kind::Record(those, _)) if these != those => {}
            (one, other) => pending.extend(one.children().zip(other.children())),
        }
    }
    Ok(true)
}
