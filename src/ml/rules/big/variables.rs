//! How a variable gets its value: by substitution, from a closure's environment, or from the caller's.

use super::evaluator::Evaluator;
use super::goal::Goal;
use crate::base::deep::deeper;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::language::Phrase;
use crate::ml::rules::{Passing, contraction, evaluate_names};
use crate::ml::term::{Binding, Env, Kind, Pattern, Term};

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

    /// `ρ(x)`. A defined name stands for itself, unless scope is dynamic.
    #[inline]
    pub(super) fn look_up(&self, variable: &Term, env: &Env) -> Result<Option<Term>, Halt> {
        Ok(match (variable.kind(), self.variables) {
            (Kind::Var(index), _) => env.get(*index as usize).map(|bound| bound.value.clone()),
            (Kind::Free(name), Variables::Dynamic) => self.look_up_late(name, env)?,
            (Kind::Def(def), Variables::Dynamic) => self.look_up_late(&def.name, env)?.or(Some(variable.clone())),
            (Kind::Def(_), _) => Some(variable.clone()),
            _ => None,
        })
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
    pub(super) fn unbound(&self, variable: &Term) -> Phrase {
        match variable.kind() {
            Kind::Free(name) if self.variables != Variables::Dynamic => Phrase::free_variable(name),
            _ => Phrase::quoting(
                "the variable {} is not bound here: under dynamic scope a function sees its caller's variables, not \
                 those of the place where it was written",
                [variable],
            ),
        }
    }

    /// The λ itself, by substitution; a closure; or under dynamic scope the bare λ, which keeps only the names
    /// of its variables.
    #[inline]
    pub(super) fn function(&self, code: &Term, env: &Env) -> Result<Term, Halt> {
        match self.variables {
            Variables::Substitution => Ok(code.clone()),
            Variables::Environment => Ok(Term::new(Kind::Closure(code.clone(), env.clone()))),
            Variables::Dynamic => code.map_vars(0, &|index, _| {
                Ok(match env.get(index as usize) {
                    Some(Binding { value, .. }) if matches!(value.kind(), Kind::Rec(..)) => value.clone(),
                    Some(Binding { name, .. }) => Term::new(Kind::Free(name.clone())),
                    None => Term::elided(),
                })
            }),
        }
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

    /// By name, a term that is bound or stored without being evaluated takes its environment along.
    pub(super) fn suspended(&self, term: &Term, env: &Env) -> Term {
        match term.kind() {
            _ if self.variables == Variables::Substitution => term.clone(),
            Kind::Var(index) => env.get(*index as usize).map_or_else(|| term.clone(), |bound| bound.value.clone()),
            Kind::Lit(_) | Kind::Nil | Kind::Data(_, None) | Kind::Loc(_) | Kind::Def(_) | Kind::Closure(..) => {
                term.clone()
            }
            _ => Term::new(Kind::Closure(term.clone(), env.clone())),
        }
    }

    /// The goal for the body of `rec x = e`, in which `x` stands for the `rec` itself.
    pub(super) fn unrolled(&self, rec: &Term, (x, e): (&Pattern, &Term), env: &Env) -> Result<Goal, Halt> {
        Ok(match (self.variables, x.as_name()) {
            (Variables::Substitution, _) | (_, None) => self.closed_goal(e.instantiate(std::slice::from_ref(rec))?),
            (_, Some(name)) => {
                self.goal(e.clone(), env.push(Binding { name: name.clone(), value: self.function(rec, env)? }))
            }
        })
    }

    /// The value that a term is, if it would be one once its environment were substituted in.
    pub(super) fn as_value(&self, term: &Term, env: &Env) -> Result<Option<Term>, Halt> {
        Ok(match term.kind() {
            _ if self.variables == Variables::Substitution => Some(term.clone()).filter(Term::is_strict_value),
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
