//! The rules for `ρ ⊢ e ⇓ v`. Each evaluates its operands left to right, and then does what the
//! table of contractions says; any term that is left to evaluate is its last premise.

use std::rc::Rc;

use super::Variables;
use super::calls::CallLog;
use super::history::History;
use super::oversight::Oversight;
use crate::base::watch::Halt;
use crate::derivation::{Action, Rules};
use crate::language::{Ending, Phrase};
use crate::ml::rules::Passing;
use crate::ml::rules::contraction::{Binding, Blocked, Reduct, choose_arm, contract, handling_of, unknown_location};
use crate::ml::term::{Env, Kind, Loc, Scope, Store, Term};

pub(super) struct Evaluator {
    pub variables: Variables,
    pub passing: Passing,
    pub scope: Option<Rc<Scope>>,
    pub store: Store,
    pub calls: u64,
    pub oversight: Oversight,
    /// Kept while a tree is recorded.
    pub history: Option<History>,
    /// Kept for `:trace`.
    pub log: Option<CallLog>,
}

#[derive(Clone)]
pub(super) struct Goal {
    pub term: Term,
    pub env: Env,
    /// The store at this moment, as a count of writes.
    pub store: u32,
}

#[derive(Clone)]
pub(super) struct Output {
    pub value: Term,
    pub exit: Exit,
    pub store: u32,
}

/// `return v` and `raise v` are abrupt results, which each rule passes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Normal,
    Return,
    Raise,
}

#[derive(Clone)]
pub(super) enum Resume {
    /// The children of the form before `index` are values, and the one at `index` is being evaluated.
    Operand { form: Kind, index: u32, env: Env },
    /// A pattern needs a part of a lazy value.
    Part(Rc<Forcing>),
    /// The body of a call that `:trace` lists.
    Call,
}

pub(super) struct Forcing {
    pub form: Kind,
    pub path: Vec<usize>,
    pub env: Env,
    /// Whether the form is a `try` that holds a raised value for its arms to match.
    handling: bool,
}

pub(super) enum Fault {
    Stuck(Term, Phrase),
    Stopped(Ending),
}

pub(super) type Next = Result<Action<Evaluator>, Halt>;

impl Rules for Evaluator {
    type Goal = Goal;
    type Output = Output;
    type Resume = Resume;
    type Fault = Fault;

    #[inline]
    fn start(&mut self, Goal { term, env, .. }: &Goal) -> Next {
        match term.kind() {
            // v ⇓ v
            _ if self.is_own_value(term) => Ok(self.give(term.clone())),
            Kind::Var(_) | Kind::Free(_) | Kind::Def(_) => self.variable(term, env),
            // ρ ⊢ λp. e ⇓ ⟨λp. e, ρ⟩
            Kind::Lam(..) => Ok(self.give(self.function(term, env)?)),
            Kind::Rec(..) => self.unroll(term, env),
            form if self.passing == Passing::Name => self.operands(self.suspend_arguments(form, env), 0, env.clone()),
            form => self.operands(form.clone(), 0, env.clone()),
        }
    }

    #[inline]
    fn resume(&mut self, resume: Resume, output: Output) -> Next {
        self.oversight.premise_finished();
        match (resume, output.exit) {
            (Resume::Operand { mut form, index, env }, Exit::Normal) => {
                form.set_child(index as usize, output.value);
                self.operands(form, index as usize + 1, env)
            }
            (Resume::Part(forcing), Exit::Normal) => {
                let form = replaced(&forcing.form, &forcing.path, output.value, self.passing);
                if forcing.handling { self.handle(form, &forcing.env) } else { self.apply_rule(form, &forcing.env) }
            }
            (Resume::Operand { form: Kind::Try(_, arms), env, .. }, Exit::Raise) => {
                self.handle(Kind::Try(output.value, arms), &env)
            }
            (Resume::Part(forcing), Exit::Raise) if forcing.handling => {
                self.handle(replaced(&forcing.form, &[0], output.value, self.passing), &forcing.env)
            }
            (Resume::Call, _) => {
                self.log.iter_mut().try_for_each(|log| log.returned(&output))?;
                Ok(Action::Finish(output))
            }
            (_, Exit::Return | Exit::Raise) => Ok(Action::Finish(output)),
        }
    }

    #[inline]
    fn before_goal(&mut self, goal: &Goal, waiting: &[Resume]) -> Result<Option<Fault>, Halt> {
        Ok(self.check(goal, waiting)?.map(Fault::Stopped))
    }
}

impl Evaluator {
    pub(super) fn new(variables: Variables, passing: Passing, scope: Option<Rc<Scope>>, store: Store) -> Evaluator {
        let oversight = Oversight::new(store.newest());
        Evaluator { variables, passing, scope, store, calls: 0, oversight, history: None, log: None }
    }

    /// Asks for the operand at `index`, or applies the form's own rule if there are no more.
    #[inline]
    fn operands(&mut self, form: Kind, index: usize, env: Env) -> Next {
        match form.child(index).filter(|_| index < self.passing.operands(&form)) {
            Some(operand) => {
                let goal = self.goal(operand.clone(), env.clone());
                Ok(Action::Ask(goal, Resume::Operand { form, index: index as u32, env }))
            }
            None if form.is_constructor() => Ok(self.give(Term::new(form))),
            None => self.apply_rule(form, &env),
        }
    }

    #[inline]
    fn apply_rule(&mut self, form: Kind, env: &Env) -> Next {
        let reduct = match contract(&form, self.passing, &self.store) {
            Ok((_, reduct)) => reduct,
            Err(blocked) => return self.unblock(form, env, blocked, false),
        };
        Ok(match reduct {
            Reduct::Value(value) => self.give(value),
            Reduct::Term(term) => Action::Tail(self.closed_goal(term)),
            Reduct::Branch(branch) => Action::Tail(self.goal(branch.clone(), env.clone())),
            Reduct::Bind(binding) => return self.enter(&form, binding, env),
            Reduct::Unroll(..) => return self.unroll(&Term::new(form), env),
            Reduct::Allocate(value) => {
                let loc = self.store.allocate(value.clone());
                self.record_write(loc, value);
                self.give(Term::new(Kind::Loc(loc)))
            }
            // A cell that a lazy run filled may hold parts that a strict run must evaluate.
            Reduct::Read(loc) => match self.store.get(loc).cloned() {
                Some(held) if self.is_value(&held) => self.give(held),
                Some(held) => Action::Tail(self.closed_goal(held)),
                None => Action::Block(Fault::Stuck(Term::new(form), unknown_location(loc))),
            },
            Reduct::Write(loc, value) => {
                self.store.set(loc, value.clone());
                self.record_write(loc, value);
                self.give(value.clone())
            }
            Reduct::Return(value) => self.exit(value.clone(), Exit::Return),
            Reduct::Raise(value) => self.exit(value.clone(), Exit::Raise),
            Reduct::Rest(_)
            | Reduct::Guard(..)
            | Reduct::Set(..)
            | Reduct::Print(_)
            | Reduct::Capture(..)
            | Reduct::Callcc(_)
            | Reduct::Throw(_) => Action::Block(Fault::Stuck(Term::new(form), Phrase::new("no rule applies", []))),
        })
    }

    /// Goes on with the body of a λ, a `let` or an arm.
    #[inline]
    fn enter(&mut self, form: &Kind, binding: Binding, env: &Env) -> Next {
        let Kind::App(function, argument) = form else {
            self.log.iter_mut().for_each(|log| log.bound(&binding));
            return self.bind(binding, env, false).map(Action::Tail);
        };
        if let Some(ending) = self.oversight.refusal() {
            return Ok(Action::Block(Fault::Stopped(ending)));
        }
        let body = self.bind(binding, env, true)?;
        let is_listed = self.log.as_mut().map_or(Ok(false), |log| log.called(function, argument))?;
        self.calls += 1;
        self.oversight.spend();
        Ok(if is_listed { Action::Ask(body, Resume::Call) } else { Action::Tail(body) })
    }

    /// The first arm of a `try` that matches the raised value; if none does, the raise goes on.
    fn handle(&mut self, handler: Kind, env: &Env) -> Next {
        let Kind::Try(raised, arms) = &handler else { return self.apply_rule(handler, env) };
        let blocked = match choose_arm(arms, raised, self.passing, &self.store) {
            Ok(Some((_, binding))) => return self.bind(binding, env, false).map(Action::Tail),
            Ok(None) => return Ok(self.exit(raised.clone(), Exit::Raise)),
            Err(blocked) => blocked,
        };
        self.unblock(handler, env, blocked, true)
    }

    #[inline(never)]
    fn unblock(&mut self, form: Kind, env: &Env, blocked: Blocked, handling: bool) -> Next {
        let why = match blocked {
            Blocked::Halt(halt) => return Err(halt),
            Blocked::Stuck(why) => *why,
            Blocked::Needs(path) => match self.passing.needed(&form, &path).cloned() {
                Some(part) if self.passing == Passing::Name => {
                    let forcing = Forcing { form, path, env: env.clone(), handling };
                    return Ok(Action::Ask(self.closed_goal(part), Resume::Part(Rc::new(forcing))));
                }
                part => Phrase::quoting("{} has a free variable, so it is no value", &part),
            },
        };
        let form = match form {
            Kind::Try(raised, arms) if handling => handling_of(raised, arms),
            form => form,
        };
        Ok(Action::Block(Fault::Stuck(Term::new(form).closed_by(env)?, why)))
    }

    #[inline]
    pub(super) fn goal(&self, term: Term, env: Env) -> Goal {
        Goal { term, env, store: self.moment() }
    }

    /// The goal of a term that needs no environment, or carries its own.
    pub(super) fn closed_goal(&self, term: Term) -> Goal {
        match term.kind() {
            Kind::Closure(code, env) => self.goal(code.clone(), env.clone()),
            _ => self.goal(term, Env::default()),
        }
    }

    #[inline]
    pub(super) fn give(&self, value: Term) -> Action<Evaluator> {
        self.exit(value, Exit::Normal)
    }

    #[inline]
    fn exit(&self, value: Term, exit: Exit) -> Action<Evaluator> {
        Action::Finish(Output { value, exit, store: self.moment() })
    }

    #[inline]
    fn moment(&self) -> u32 {
        self.history.as_ref().map_or(0, History::now)
    }

    fn record_write(&mut self, loc: Loc, value: &Term) {
        self.history.iter_mut().for_each(|history| history.write(loc, value));
    }
}

/// The form with `part` at the end of a path, which lists children innermost first.
fn replaced(form: &Kind, path: &[usize], part: Term, passing: Passing) -> Kind {
    let mut around = vec![form.clone()];
    for &index in path.iter().skip(1).rev() {
        let inner = around.last().and_then(|outer| outer.child(index));
        around.extend(inner.map(|inner| passing.behind_names(inner).kind().clone()));
    }
    let fill = |part: Term, (mut form, &index): (Kind, &usize)| {
        form.set_child(index, part);
        Term::new(form)
    };
    around.into_iter().rev().zip(path).fold(part, fill).into_kind()
}
