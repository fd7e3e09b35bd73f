//! Puts the big-step rules on the derivation engine, and does what their conclusions say.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Variables;
use super::calls::CallLog;
use super::frames::Frame;
use super::goal::{Exit, Goal, Output};
use super::history::History;
use super::limits::Limits;
use super::node::{Conclusion, Matching, Node, Pause, Stop};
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
pub(super) enum Resume {
    Rule(Box<Waiting>),
    /// The body of a call that `:trace` lists.
    Call,
}

/// A rule that waits for a premise.
#[derive(Clone)]
pub(super) struct Waiting {
    pub goal: Goal,
    /// The results of its earlier premises.
    pub known: SmallVec<[Output; 2]>,
    pub matching: Option<Rc<Matching>>,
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
    type Fault = Box<Fault>;

    #[inline(always)]
    fn start(&mut self, goal: &Goal) -> Next {
        let mut node = Node::new(self, goal, &[]);
        match node.rule() {
            Ok(conclusion) => self.conclude(conclusion, goal, &[]),
            Err(Pause::Premise(premise)) => {
                let waiting = Waiting { goal: goal.clone(), known: SmallVec::new(), matching: node.matching };
                Ok(self.ask(premise, Resume::Rule(Box::new(waiting))))
            }
            Err(Pause::Stop(stop)) => stopped(stop, goal),
        }
    }

    #[inline]
    fn resume(&mut self, mut resume: Resume, output: Output) -> Next {
        self.resume_in_place(&mut resume, output)
    }

    #[inline(always)]
    fn resume_in_place(&mut self, resume: &mut Resume, output: Output) -> Next {
        self.limits.premise_finished();
        let Resume::Rule(waiting) = resume else {
            self.log.iter_mut().try_for_each(|log| log.returned(&output))?;
            return Ok(Action::Finish(output));
        };
        waiting.known.push(output);
        self.frames.iter_mut().for_each(|frames| drop(frames.pop()));
        let mut node = Node::new(self, &waiting.goal, &waiting.known);
        node.matching = waiting.matching.clone();
        let next = match node.rule() {
            Ok(conclusion) => self.conclude(conclusion, &waiting.goal, &waiting.known),
            Err(Pause::Premise(premise)) => {
                waiting.matching = node.matching;
                return Ok(self.ask(premise, std::mem::replace(resume, Resume::Call)));
            }
            Err(Pause::Stop(stop)) => stopped(stop, &waiting.goal),
        };
        if next.is_err() {
            waiting.known.pop();
            self.keep_frame(resume);
        }
        next
    }

    #[inline]
    fn before_goal(&mut self, goal: &Goal, waiting: &[Resume]) -> Result<Option<Box<Fault>>, Halt> {
        Ok(self.check(goal, waiting)?.map(Fault::Stopped).map(Box::new))
    }
}

impl Evaluator {
    pub(super) fn new(variables: Variables, passing: Passing, scope: Option<Rc<Scope>>, store: Store) -> Evaluator {
        let limits = Limits::new(store.newest());
        Evaluator { variables, passing, scope, store, calls: 0, limits, frames: None, history: None, log: None }
    }

    #[inline(always)]
    fn ask(&mut self, premise: Goal, resume: Resume) -> Action<Evaluator> {
        if self.frames.is_some() {
            self.keep_frame(&resume);
        }
        Action::Ask(premise, resume)
    }

    #[cold]
    fn keep_frame(&mut self, resume: &Resume) {
        if let (Some(frames), Resume::Rule(waiting)) = (&mut self.frames, resume) {
            frames.push(Frame::new(Waiting::clone(waiting)));
        }
    }

    #[inline(always)]
    fn conclude(&mut self, conclusion: Conclusion, goal: &Goal, known: &[Output]) -> Next {
        if matches!(conclusion, Conclusion::Call(_) | Conclusion::Again(_) | Conclusion::Unrolled(..))
            && let Some(ending) = self.limits.refusal()
        {
            return Ok(Action::Block(Fault::Stopped(ending).into()));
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
        Goal::new(term, env, self.moment())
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
        Action::Finish(Output::new(value, exit, self.moment()))
    }

    #[inline]
    fn moment(&self) -> u32 {
        self.history.as_ref().map_or(0, History::now)
    }

    fn record_write(&mut self, loc: Loc, value: &Term) {
        self.history.iter_mut().for_each(|history| history.write(loc, value));
    }
}

fn stopped(stop: Stop, goal: &Goal) -> Next {
    Ok(match stop {
        Stop::Abort(output) => Action::Finish(output),
        Stop::Stuck(stuck) => Action::Block(Fault::Stuck(Term::new(stuck.0).closed_by(&goal.env)?, stuck.1).into()),
        Stop::Halt(halt) => return Err(halt),
    })
}
