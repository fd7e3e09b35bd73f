//! The state of a run, the search for its next redex, and the watch over its steps.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Task;
use super::closure::{Closure, Env, Memory};
use super::collect::Collector;
use super::pool::Id;
use super::templates::Templates;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::language::Run;
use crate::ml::rules::Passing;
use crate::ml::rules::small::Snapshot;
use crate::ml::term::{Def, Kind, Literal, Loc, Meaning, Term, Unary};

pub(super) struct Machine<'a> {
    pub task: Task<'a>,
    pub passing: Passing,
    pub templates: &'a Templates,
    pub memory: Memory<'a>,
    pub collector: Collector,
    pub frames: Vec<Frame<'a>>,
    /// What the variables of the pattern that is being matched stand for.
    pub matched: Vec<(&'a Name, Closure<'a>)>,
    /// The way to a part that the pattern needs, innermost first: frames, and what is in their holes.
    pub path: Vec<(Frame<'a>, Closure<'a>)>,
    /// The cells that the run has made or written. The others are in the task's store.
    pub cells: FxHashMap<Loc, Closure<'a>>,
    pub newest_cell: Loc,
    pub newest_thunk: Loc,
    /// The thunk that each defined name has in this run, by the name's address.
    pub names: FxHashMap<usize, (&'a Rc<Def>, Id)>,
    /// The expression of each name that the run has looked behind, by the name's address.
    expressions: FxHashMap<usize, &'a Term>,
    pub steps: u64,
    pub calls: u64,
    /// The count of steps at which the machine next looks up from its work.
    pub next_pause: u64,
    /// What to report if the run turns out to need a step more than the budget.
    pub at_limit: Option<Snapshot>,
}

#[derive(Clone, Copy)]
pub(super) enum Frame<'a> {
    /// A form with a hole for its first child.
    First(&'a Term, Env),
    /// An application or an operator with its first child evaluated, and a hole for the second.
    Second(&'a Term, Closure<'a>),
    /// A constructor with a hole for a part that a pattern needs.
    Part(Closure<'a>, u32),
    /// The value in the hole will overwrite a thunk.
    Force(Id),
}

#[derive(Clone, Copy)]
pub(super) enum Focus<'a> {
    Eval(Closure<'a>),
    /// A value, or a form that no rule will ever apply to.
    Value(Closure<'a>),
}

/// Why a run ends without a value.
pub(super) enum Stop<'a> {
    Uncaught(Closure<'a>),
    Limit,
    Halt(Halt),
    Cycle(Box<Run>),
    /// It is stuck, needs its own value, or meets a form that only the small-step machine has.
    Unexplained,
}

impl From<Halt> for Box<Stop<'_>> {
    #[cold]
    fn from(halt: Halt) -> Self {
        Box::new(Stop::Halt(halt))
    }
}

pub(super) type Moved<'a> = Result<Focus<'a>, Box<Stop<'a>>>;

impl<'a> Machine<'a> {
    pub(super) fn new(task: Task<'a>, templates: &'a Templates) -> Machine<'a> {
        Machine {
            task,
            passing: task.order.passing(),
            templates,
            memory: Memory::default(),
            collector: Collector::default(),
            frames: Vec::new(),
            matched: Vec::new(),
            path: Vec::new(),
            cells: FxHashMap::default(),
            newest_cell: task.store.newest(),
            newest_thunk: Loc::default(),
            names: FxHashMap::default(),
            expressions: FxHashMap::default(),
            steps: 0,
            calls: 0,
            next_pause: 0,
            at_limit: None,
        }
    }

    /// Steps until the outermost form is known. The caller will still need the closures `held`.
    pub(super) fn weak_head(
        &mut self,
        mut closure: Closure<'a>,
        held: &[Closure<'a>],
    ) -> Result<Closure<'a>, Box<Stop<'a>>> {
        loop {
            if self.steps >= self.next_pause {
                self.pause(closure, held)?;
            }
            match self.run_to_pause(closure)? {
                Focus::Eval(next) => closure = next,
                Focus::Value(value) => return Ok(value),
            }
        }
    }

    /// It gives a value only if no frame is left. A browser optimises a function between calls, not during one.
    #[inline(never)]
    fn run_to_pause(&mut self, closure: Closure<'a>) -> Moved<'a> {
        let mut focus = Focus::Eval(closure);
        loop {
            focus = match focus {
                Focus::Eval(closure) => self.evaluate(closure)?,
                Focus::Value(value) => match self.frames.pop() {
                    Some(Frame::First(code, env)) => self.with_first(code, env, value)?,
                    Some(Frame::Second(code, first)) => self.with_both(code, first, value)?,
                    Some(Frame::Part(constructor, index)) => Focus::Value(self.with_part(constructor, index, value)),
                    Some(Frame::Force(thunk)) => self.overwrite(thunk, value),
                    None => return Ok(focus),
                },
            };
            if matches!(focus, Focus::Eval(_)) && self.steps >= self.next_pause {
                return Ok(focus);
            }
        }
    }

    #[inline(always)]
    fn evaluate(&mut self, closure: Closure<'a>) -> Moved<'a> {
        let (code, env) = match closure {
            Closure::Code(code, env) => (code, env),
            Closure::Thunk(thunk) => return self.force(thunk),
            Closure::Form(_) => return Ok(self.share(closure)),
            _ => return Ok(Focus::Value(closure)),
        };
        Ok(match code.kind() {
            Kind::Var(_) | Kind::Lit(Literal::Bool(_)) | Kind::Loc(_) => Focus::Eval(self.memory.close(code, env)),
            Kind::Lit(_) | Kind::Nil | Kind::Data(_, None) | Kind::Lam(..) => Focus::Value(closure),
            Kind::Record(..) | Kind::Union(..) | Kind::Cons(..) | Kind::Data(..) => self.share(closure),
            Kind::Free(_) if self.task.free_is_value || self.passing == Passing::Name => Focus::Value(closure),
            // A name gives way to what it stands for, which is no step.
            Kind::Def(_) if self.passing.shape(code).is_some() => Focus::Value(closure),
            Kind::Def(def) if self.passing == Passing::Need => Focus::Eval(self.thunk_for_name(def)),
            Kind::Def(def) => Focus::Eval(self.expression_of(def)),
            // rec x = e ⟶ e[x := rec x = e]
            Kind::Rec(x, e) => {
                let unrolled = match x.as_name() {
                    Some(name) if self.passing == Passing::Need => self.delay(name, closure),
                    _ => self.close_with(e, env, closure),
                };
                self.step_to(unrolled)
            }
            // fold e as τ ⟶ e        unfold e ⟶ e
            Kind::Fold(e, _) | Kind::Unary(Unary::Unfold, e) => self.step_into(e, env),
            // The pattern says how far the term is evaluated.
            Kind::Let(_, e, _) | Kind::Case(e, _) => Focus::Value(self.descend(code, e, env)),
            Kind::App(e, _) | Kind::If(e, ..) | Kind::Binary(_, e, _) | Kind::Unary(_, e) | Kind::Try(e, _) => {
                Focus::Eval(self.descend(code, e, env))
            }
            Kind::Call(_)
            | Kind::Prim(..)
            | Kind::When(..)
            | Kind::While(..)
            | Kind::For(..)
            | Kind::Capture(..)
            | Kind::Continuation(..)
            | Kind::Free(_)
            | Kind::Annot(..)
            | Kind::Thunk(..)
            | Kind::Closure(..)
            | Kind::Gap(_)
            | Kind::Marked(..) => return Err(Box::new(Stop::Unexplained)),
        })
    }

    /// Goes into the first child of a form.
    #[inline(always)]
    fn descend(&mut self, form: &'a Term, first: &'a Term, env: Env) -> Closure<'a> {
        self.frames.push(Frame::First(form, env));
        self.memory.close(first, env)
    }

    /// As [`Passing::shape`].
    #[inline(always)]
    pub(super) fn shape(&mut self, closure: Closure<'a>) -> Option<Closure<'a>> {
        match closure {
            Closure::Code(code, _) if matches!(code.kind(), Kind::Def(_)) => {
                let shape = self.passing.shape(code)?;
                Some(if let Kind::Def(def) = shape.kind() {
                    self.expression_of(def)
                } else {
                    self.memory.close(shape, Env::EMPTY)
                })
            }
            Closure::Code(code, _) => code.kind().is_canonical().then_some(closure),
            Closure::Form(id) => self.memory.forms[id].code.kind().is_constructor().then_some(closure),
            Closure::Thunk(_) | Closure::Level(_) => None,
            Closure::Int(_) | Closure::Big(_) | Closure::True | Closure::False | Closure::Loc(_) => Some(closure),
        }
    }

    #[inline]
    pub(super) fn expression_of(&mut self, def: &'a Rc<Def>) -> Closure<'a> {
        let lend = || self.templates.functions.of(def, Meaning::Expression);
        self.memory.close(self.expressions.entry(def.address()).or_insert_with(lend), Env::EMPTY)
    }

    /// `body[x := bound]`.
    #[inline(always)]
    pub(super) fn close_with(&mut self, body: &'a Term, env: Env, bound: Closure<'a>) -> Closure<'a> {
        let env = self.memory.extend(env, bound);
        self.memory.close(body, env)
    }

    /// Counts a step whose result this is.
    #[inline(always)]
    pub(super) fn step_to(&mut self, result: Closure<'a>) -> Focus<'a> {
        self.steps += 1;
        Focus::Eval(result)
    }

    #[inline(always)]
    pub(super) fn step_into(&mut self, code: &'a Term, env: Env) -> Focus<'a> {
        let result = self.memory.close(code, env);
        self.step_to(result)
    }
}
