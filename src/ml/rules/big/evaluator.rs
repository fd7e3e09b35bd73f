//! Puts the big-step rules on the derivation engine, and does what their conclusions say.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Variables;
use super::calls::CallLog;
use super::frames::Frame;
use super::history::History;
use super::limits::Limits;
use super::node::{Conclusion, Matching, Node, Pause};
use crate::base::watch::Halt;
use crate::derivation::{Action, Rules};
use crate::language::{Ending, Phrase};
use crate::ml::rules::Passing;
use crate::ml::term::{Env, Kind, Loc, Scope, Store, Term};

pub(super) struct Evaluator {
    pub variables: Variables,
    pub passing: Passing,
    pub scope: Option<Rc<Scope>>,
    pub store: Store,
    pub calls: u64,
    pub limits: Limits,
    /// The waiting rules, the innermost last. Kept for a program that can capture them.
    pub frames: Option<Vec<Frame>>,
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
    /// Whether it is the whole of a program with continuations, which a call of one replaces.
    pub is_top: bool,
}

#[derive(Clone)]
pub(super) struct Output {
    pub value: Term,
    pub exit: Exit,
    pub store: u32,
}

/// `return v`, `raise v` and `⟨E⟩ v` are abrupt results, which each rule passes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Normal,
    Return,
    Raise,
    Throw,
}

#[derive(Clone)]
pub(super) enum Resume {
    Rule(Waiting),
    /// The body of a call that `:trace` lists.
    Call,
}

/// A rule that waits for a premise.
pub(super) struct Waiting {
    pub goal: Goal,
    /// The results of its earlier premises.
    pub known: SmallVec<[Output; 2]>,
    pub matching: Option<Rc<Matching>>,
}

/// A recorded tree copies one at every node, and `SmallVec`'s own `clone` is slow.
impl Clone for Waiting {
    #[inline]
    fn clone(&self) -> Waiting {
        let mut known = SmallVec::new();
        self.known.iter().for_each(|output| known.push(output.clone()));
        Waiting { goal: self.goal.clone(), known, matching: self.matching.clone() }
    }
}

pub(super) enum Fault {
    Stuck(Term, Phrase),
    Stopped(Ending),
}

type Next = Result<Action<Evaluator>, Halt>;

impl Rules for Evaluator {
    type Goal = Goal;
    type Output = Output;
    type Resume = Resume;
    type Fault = Fault;

    #[inline]
    fn start(&mut self, goal: &Goal) -> Next {
        let mut node = Node::new(self, goal, &[]);
        match node.rule() {
            Ok(conclusion) => self.conclude(conclusion, goal, &[]),
            Err(pause) => {
                let matching = node.matching;
                self.pause(pause, Waiting { goal: goal.clone(), known: SmallVec::new(), matching })
            }
        }
    }

    #[inline]
    fn resume(&mut self, resume: Resume, output: Output) -> Next {
        self.limits.premise_finished();
        let Resume::Rule(mut waiting) = resume else {
            self.log.iter_mut().try_for_each(|log| log.returned(&output))?;
            return Ok(Action::Finish(output));
        };
        waiting.known.push(output);
        let Some(frames) = &mut self.frames else { return self.go_on(waiting) };
        let frame = frames.pop();
        self.go_on(waiting).inspect_err(|_| self.frames.iter_mut().for_each(|frames| frames.extend(frame.clone())))
    }

    #[inline]
    fn before_goal(&mut self, goal: &Goal, waiting: &[Resume]) -> Result<Option<Fault>, Halt> {
        Ok(self.check(goal, waiting)?.map(Fault::Stopped))
    }
}

impl Evaluator {
    pub(super) fn new(variables: Variables, passing: Passing, scope: Option<Rc<Scope>>, store: Store) -> Evaluator {
        let limits = Limits::new(store.newest());
        Evaluator { variables, passing, scope, store, calls: 0, limits, frames: None, history: None, log: None }
    }

    fn go_on(&mut self, mut waiting: Waiting) -> Next {
        let mut node = Node::new(self, &waiting.goal, &waiting.known);
        node.matching = waiting.matching.take();
        let pause = match node.rule() {
            Ok(conclusion) => return self.conclude(conclusion, &waiting.goal, &waiting.known),
            Err(pause) => pause,
        };
        waiting.matching = node.matching;
        self.pause(pause, waiting)
    }

    #[inline(always)]
    fn pause(&mut self, pause: Pause, waiting: Waiting) -> Next {
        Ok(match pause {
            Pause::Premise(goal) => {
                self.frames.iter_mut().for_each(|frames| frames.push(Frame::new(waiting.clone())));
                Action::Ask(goal, Resume::Rule(waiting))
            }
            Pause::Abort(output) => Action::Finish(output),
            Pause::Stuck(stuck) => {
                Action::Block(Fault::Stuck(Term::new(stuck.0).closed_by(&waiting.goal.env)?, stuck.1))
            }
            Pause::Halt(halt) => return Err(halt),
        })
    }

    #[inline(always)]
    fn conclude(&mut self, conclusion: Conclusion, goal: &Goal, known: &[Output]) -> Next {
        if matches!(conclusion, Conclusion::Call(_) | Conclusion::Again(_) | Conclusion::Unrolled(..))
            && let Some(ending) = self.limits.refusal()
        {
            return Ok(Action::Block(Fault::Stopped(ending)));
        }
        Ok(match conclusion {
            Conclusion::Value(value) => self.finish(Exit::Normal, value),
            Conclusion::Abrupt(exit, value) => self.finish(exit, value),
            Conclusion::Last(premise) => Action::Tail(premise),
            Conclusion::Body(binding) => {
                self.log.iter_mut().for_each(|log| log.bound(&binding));
                Action::Tail(self.bind(binding, &goal.env, false)?)
            }
            Conclusion::Call(binding) => {
                let body = self.bind(binding, &goal.env, true)?;
                let is_listed = self.log.is_some() && self.list_call(goal, known)?;
                self.calls += 1;
                self.limits.spend();
                if is_listed { Action::Ask(body, Resume::Call) } else { Action::Tail(body) }
            }
            Conclusion::Again(premise) => {
                self.limits.spend();
                Action::Tail(premise)
            }
            Conclusion::Unrolled(name, value) => {
                self.log.iter_mut().zip(name).for_each(|(log, name)| log.name(&value, &name));
                self.limits.spend();
                self.finish(Exit::Normal, value)
            }
            Conclusion::Allocate(value) => {
                let loc = self.store.allocate(value.clone());
                self.record_write(loc, &value);
                self.finish(Exit::Normal, Term::new(Kind::Loc(loc)))
            }
            Conclusion::Write(loc, value, result) => {
                self.record_write(loc, &value);
                self.store.set(loc, value);
                self.finish(Exit::Normal, result)
            }
            Conclusion::Print(text) => {
                self.store.print(&text)?;
                self.finish(Exit::Normal, Term::unit())
            }
        })
    }

    #[cold]
    fn list_call(&mut self, goal: &Goal, known: &[Output]) -> Result<bool, Halt> {
        let call = self.redex(goal, known);
        self.log.as_mut().map_or(Ok(false), |log| log.called(&call))
    }

    /// A goal's form, with the values of the operands that are known. By name, the children that
    /// would have been operands by value take their environment along.
    #[inline]
    pub(super) fn redex(&self, goal: &Goal, known: &[Output]) -> Kind {
        let mut form = goal.term.kind().clone();
        let operands = self.passing.operands(&form);
        for (index, operand) in known.iter().take(operands).enumerate() {
            form.set_child(index, operand.value.clone());
        }
        if self.passing == Passing::Name {
            for index in operands..Passing::Value.operands(&form) {
                form.child_mut(index).into_iter().for_each(|child| *child = self.suspended(child, &goal.env));
            }
        }
        form
    }

    #[inline]
    pub(super) fn goal(&self, term: Term, env: Env) -> Goal {
        Goal { term, env, store: self.moment(), is_top: false }
    }

    /// The goal of a term that needs no environment, or carries its own.
    pub(super) fn closed_goal(&self, term: Term) -> Goal {
        match term.kind() {
            Kind::Closure(code, env) => self.goal(code.clone(), env.clone()),
            _ => self.goal(term, Env::default()),
        }
    }

    #[inline]
    fn finish(&self, exit: Exit, value: Term) -> Action<Evaluator> {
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
