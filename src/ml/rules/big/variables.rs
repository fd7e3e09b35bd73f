//! How a variable gets its value: by substitution, from a closure's environment, or from the caller's.

use super::rules::{Evaluator, Fault, Goal, Next};
use crate::base::deep::deeper;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::derivation::Action;
use crate::language::Phrase;
use crate::ml::rules::contraction::{self, rec_of_non_value};
use crate::ml::rules::{Passing, evaluate_names};
use crate::ml::term::{Binding, Env, Kind, Literal, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::ml) enum Variables {
    Substitution,
    Environment,
    Dynamic,
}

/// How many of the caller's bindings are searched for one that a dynamic call hides for good.
const WINDOW: usize = 32;

impl Evaluator {
    #[inline]
    pub(super) fn is_value(&self, term: &Term) -> bool {
        if self.passing == Passing::Value { term.is_strict_value() } else { self.passing.shape(term).is_some() }
    }

    /// Whether a goal is its own output, with no premise.
    #[inline]
    pub(super) fn is_own_value(&self, term: &Term) -> bool {
        match term.kind() {
            _ if self.variables == Variables::Substitution => self.is_value(term),
            Kind::Lit(Literal::Int(_)) | Kind::Lit(Literal::Bool(_)) | Kind::Nil | Kind::Loc(_) | Kind::Closure(..) => {
                true
            }
            Kind::Def(_) => self.variables == Variables::Environment && self.is_value(term),
            _ => false,
        }
    }

    /// ρ ⊢ x ⇓ ρ(x), or if that is not yet a value, what it evaluates to.
    #[inline]
    pub(super) fn variable(&mut self, variable: &Term, env: &Env) -> Next {
        let found = match (variable.kind(), self.variables) {
            (Kind::Var(index), _) => env.get(*index as usize).map(|bound| bound.value.clone()),
            (Kind::Free(name), Variables::Dynamic) => self.look_up_late(name, env)?,
            (Kind::Def(def), Variables::Dynamic) => self.look_up_late(&def.name, env)?.or(Some(variable.clone())),
            (Kind::Def(_), _) => Some(variable.clone()),
            _ => None,
        };
        let Some(found) = found else { return Ok(Action::Block(self.unbound(variable))) };
        if self.is_value(&found) {
            return Ok(self.give(found));
        }
        let goal = self.closed_goal(self.passing.behind_names(&found).clone());
        match goal.term.kind() {
            Kind::Rec(..) if self.passing == Passing::Value && matches!(variable.kind(), Kind::Var(_)) => {
                self.unroll(&goal.term, &goal.env)
            }
            _ => Ok(Action::Tail(goal)),
        }
    }

    fn look_up_late(&self, name: &Name, env: &Env) -> Result<Option<Term>, Halt> {
        if let Some(bound) = env.iter().find(|bound| bound.name == *name) {
            return Ok(Some(bound.value.clone()));
        }
        let Some(def) = self.scope.as_ref().and_then(|scope| scope.get(name)) else { return Ok(None) };
        if !def.is_tried() {
            evaluate_names([&def.term()])?;
        }
        Ok(Some(def.term()))
    }

    #[cold]
    fn unbound(&self, variable: &Term) -> Fault {
        let why = match variable.kind() {
            Kind::Free(name) if self.variables != Variables::Dynamic => Phrase::free_variable(name),
            _ => Phrase::quoting(
                "the variable {} is not bound here: under dynamic scope a function sees its caller's variables, not \
                 those of the place where it was written",
                [variable],
            ),
        };
        Fault::Stuck(variable.clone(), why)
    }

    /// A closure; or under dynamic scope the bare λ, which keeps only the names of its variables.
    #[inline]
    pub(super) fn function(&self, code: &Term, env: &Env) -> Result<Term, Halt> {
        if self.variables != Variables::Dynamic {
            return Ok(Term::new(Kind::Closure(code.clone(), env.clone())));
        }
        code.map_vars(0, &|index, _| {
            Ok(match env.get(index as usize) {
                Some(Binding { value, .. }) if matches!(value.kind(), Kind::Rec(..)) => value.clone(),
                Some(Binding { name, .. }) => Term::new(Kind::Free(name.clone())),
                None => Term::elided(),
            })
        })
    }

    /// The goal for the body of a binding. A call under static scope leaves the caller's environment.
    #[inline]
    pub(super) fn bind(&self, binding: contraction::Binding, env: &Env, is_call: bool) -> Result<Goal, Halt> {
        let contraction::Binding { pattern, values, body, closure } = binding;
        let outer = match self.variables {
            Variables::Substitution => return Ok(self.goal(body.instantiate(&values)?, Env::default())),
            Variables::Environment if is_call => closure.cloned().unwrap_or_default(),
            Variables::Dynamic if is_call => without_hidden(env, pattern.names()),
            _ => env.clone(),
        };
        let extend = |env: Env, (name, value): (&Name, Term)| env.push(Binding { name: name.clone(), value });
        let inner = match pattern.as_name() {
            Some(name) => std::iter::once(name).zip(values).fold(outer, extend),
            None => pattern.names().zip(values).fold(outer, extend),
        };
        Ok(self.goal(body.clone(), inner))
    }

    /// By name, the children that a rule binds or stores without evaluating take their environment along.
    pub(super) fn suspend_arguments(&self, form: &Kind, env: &Env) -> Kind {
        let mut form = form.clone();
        let arguments = match form {
            _ if self.variables == Variables::Substitution => 0..0,
            Kind::App(..) => 1..2,
            Kind::Let(..) | Kind::Case(..) => 0..1,
            _ if form.is_constructor() => 0..form.children().count(),
            _ => 0..0,
        };
        for index in arguments {
            form.child_mut(index).into_iter().for_each(|argument| *argument = suspended(argument, env));
        }
        form
    }

    /// rec x = v ⇓ v[x := rec x = v]. By name the body need not be a value, and is a premise.
    pub(super) fn unroll(&mut self, rec: &Term, env: &Env) -> Next {
        let Kind::Rec(pattern, body) = rec.kind() else { return Ok(Action::Tail(self.goal(rec.clone(), env.clone()))) };
        let goal = match (self.variables, pattern.as_name()) {
            (Variables::Substitution, _) | (_, None) => self.closed_goal(body.instantiate(std::slice::from_ref(rec))?),
            (_, Some(name)) => {
                self.goal(body.clone(), env.push(Binding { name: name.clone(), value: self.function(rec, env)? }))
            }
        };
        let action = if self.passing == Passing::Name {
            Action::Tail(goal)
        } else {
            let value = match self.variables {
                Variables::Substitution => Some(goal.term).filter(Term::is_strict_value),
                _ => self.as_value(&goal.term, &goal.env)?,
            };
            let Some(value) = value else {
                return Ok(Action::Block(Fault::Stuck(rec.closed_by(env)?, rec_of_non_value())));
            };
            self.log.iter_mut().zip(pattern.as_name()).for_each(|(log, name)| log.name(&value, name));
            self.give(value)
        };
        if let Some(ending) = self.oversight.refusal() {
            return Ok(Action::Block(Fault::Stopped(ending)));
        }
        self.oversight.spend();
        Ok(action)
    }

    /// The value that a term is, if it would be one once its environment were substituted in.
    fn as_value(&self, term: &Term, env: &Env) -> Result<Option<Term>, Halt> {
        Ok(match term.kind() {
            Kind::Lam(..) => Some(self.function(term, env)?),
            Kind::Var(index) => env.get(*index as usize).map(|bound| bound.value.clone()).filter(Term::is_strict_value),
            form if form.is_constructor() => {
                let parts =
                    form.map(|part, _| deeper(|| self.as_value(part, env)).transpose().ok_or(None)?.map_err(Some));
                parts.map(|form| Some(Term::new(form))).or_else(|halt: Option<Halt>| halt.map_or(Ok(None), Err))?
            }
            _ => Some(term.clone()).filter(Term::is_strict_value),
        })
    }
}

fn suspended(term: &Term, env: &Env) -> Term {
    match term.kind() {
        Kind::Var(index) => env.get(*index as usize).map_or_else(|| term.clone(), |bound| bound.value.clone()),
        Kind::Lit(Literal::Int(_))
        | Kind::Lit(Literal::Bool(_))
        | Kind::Nil
        | Kind::Loc(_)
        | Kind::Def(_)
        | Kind::Closure(..) => term.clone(),
        _ => Term::new(Kind::Closure(term.clone(), env.clone())),
    }
}

/// The caller's environment without the bindings that a call's parameters hide, so that a loop does
/// not make it longer.
fn without_hidden<'a>(env: &Env, parameters: impl Iterator<Item = &'a Name>) -> Env {
    let parameters: Vec<&Name> = parameters.collect();
    let (mut kept, mut rest): (Vec<&Binding>, &Env) = (Vec::new(), env);
    for _ in 0..WINDOW {
        let Some((bound, older)) = rest.split() else { break };
        if !parameters.contains(&&bound.name) && kept.iter().all(|newer| newer.name != bound.name) {
            kept.push(bound);
        }
        rest = older;
    }
    kept.into_iter().rev().fold(rest.clone(), |env, bound| env.push(bound.clone()))
}
