//! What a big-step rule has at hand, and how it asks for a premise.
//!
//! A rule is a plain function, run again from its top each time that one of its premises is derived.
//! [`Node::premise`] gives the result if it is known, and otherwise stops the rule through `?`. So a
//! waiting rule is plain data, which the collector can trace and `letcc` can capture; the state of
//! an `async fn` could be neither. A rule changes nothing: its [`Conclusion`] says what is to be done.

use std::rc::Rc;

use super::evaluator::Evaluator;
use super::goal::{Exit, Goal, Output};
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::language::Phrase;
use crate::ml::rules::Passing;
use crate::ml::rules::contraction::{
    Binding, Blocked, Matched, Values, boolean, choose_arm, contract, faults, handling_of, matched,
};
use crate::ml::term::{Arm, Kind, Loc, Pattern, Term};

pub(super) struct Node<'r, 'a> {
    pub rules: &'r Evaluator,
    pub goal: &'a Goal,
    /// The rule, as far as the premises so far decide it.
    pub name: &'static str,
    known: &'a [Output],
    /// How many of those the rule has come to.
    used: usize,
    pub matching: Option<Rc<Matching>>,
}

#[repr(u64)]
pub(super) enum Conclusion<'a> {
    Value(Term),
    Abrupt(Exit, Term),
    /// The last premise, whose result is the conclusion's.
    Last(Goal),
    /// The same, for the body of a binding.
    Body(Binding<'a>),
    /// These three count against the limit: a call, another turn of a loop, and what a `rec` gives.
    Call(Binding<'a>),
    Again(Goal),
    Unrolled(Option<Name>, Term),
    Allocate(Term),
    /// Writes the first term, and gives the second.
    Write(Loc, Term, Term),
    Print(String),
}

/// Why a rule has stopped short of its conclusion.
#[repr(u64)]
pub(super) enum Pause {
    Premise(Goal),
    Stop(Stop),
}

pub(super) enum Stop {
    /// A premise has ended abruptly, and the rule passes that on.
    Abort(Output),
    Stuck(Box<(Kind, Phrase)>),
    Halt(Halt),
}

impl From<Halt> for Pause {
    fn from(halt: Halt) -> Pause {
        Pause::Stop(Stop::Halt(halt))
    }
}

pub(super) type Derived<'a> = Result<Conclusion<'a>, Pause>;

/// How far a match had come when it asked for a premise, so that it need not start again.
pub(super) struct Matching {
    /// The form, with what has been evaluated of it.
    pub redex: Kind,
    pub arm: usize,
    pub awaits: Awaits,
}

pub(super) enum Awaits {
    /// The part of a lazy value at this path, which lists children innermost first.
    Part(Vec<usize>),
    /// The guard, whose pattern's variables have these values.
    Guard(Values),
}

impl Matching {
    pub(super) fn terms(&self) -> impl Iterator<Item = &Term> {
        let values: &[Term] = if let Awaits::Guard(values) = &self.awaits { values } else { &[] };
        self.redex.children().chain(values)
    }
}

impl<'r, 'a> Node<'r, 'a> {
    #[inline]
    pub(super) fn new(rules: &'r Evaluator, goal: &'a Goal, known: &'a [Output]) -> Node<'r, 'a> {
        Node { rules, goal, name: "", known, used: 0, matching: None }
    }

    /// Names the rule.
    #[inline]
    pub(super) fn by(&mut self, name: &'static str) -> &mut Self {
        self.name = name;
        self
    }

    /// `ρ ⊢ e ⇓ v`, in the conclusion's `ρ`.
    #[inline(always)]
    pub(super) fn premise(&mut self, e: &Term) -> Result<&'a Term, Pause> {
        self.value_of(
            #[inline(always)]
            |node| Ok(node.here(e)),
        )
    }

    /// A premise for each term, in order.
    #[inline]
    pub(super) fn premises(&mut self, terms: &[Term]) -> Result<(), Pause> {
        // Only the last that is known can be abrupt, so a wide record is not gone through again and again.
        let settled = (self.known.len() - self.used).min(terms.len()).saturating_sub(1);
        self.used += settled;
        terms[settled..].iter().try_for_each(|e| self.premise(e).map(drop))
    }

    /// What a variable or a constructor's part is given: by value, that of a premise; by name, the term.
    #[inline(always)]
    pub(super) fn argument(&mut self, e: &Term) -> Result<Term, Pause> {
        match self.rules.passing {
            Passing::Value => self.premise(e).cloned(),
            _ => Ok(self.rules.suspended(e, &self.goal.env)),
        }
    }

    #[inline(always)]
    pub(super) fn value_of(&mut self, goal: impl FnOnce(&Self) -> Result<Goal, Halt>) -> Result<&'a Term, Pause> {
        let result = self.result_of(goal)?;
        if result.exit() == Exit::Normal { Ok(&result.value) } else { Err(self.abort(result)) }
    }

    /// A premise that may end abruptly.
    #[inline(always)]
    pub(super) fn result_of(&mut self, goal: impl FnOnce(&Self) -> Result<Goal, Halt>) -> Result<&'a Output, Pause> {
        let Some(known) = self.known.get(self.used) else { return Err(Pause::Premise(goal(self)?)) };
        self.used += 1;
        Ok(known)
    }

    /// `… eᵢ ⇓ r` gives `f(e₁, …, eₙ) ⇓ r`, for an abrupt result `r`.
    pub(super) fn abort(&mut self, abrupt: &Output) -> Pause {
        self.name = "Abort";
        Pause::Stop(Stop::Abort(abrupt.clone()))
    }

    #[inline(always)]
    pub(super) fn here(&self, e: &Term) -> Goal {
        self.rules.goal(e.clone(), self.goal.env.clone())
    }

    /// The goal's form, with the values of its operands.
    #[inline]
    pub(super) fn redex(&self) -> Kind {
        self.rules.redex(self.goal, self.known)
    }

    #[inline]
    pub(super) fn shape(&self, value: &'a Term) -> &'a Kind {
        self.rules.passing.behind_names(value).kind()
    }

    #[inline(always)]
    pub(super) fn truth(&self, user: &str, value: &Term) -> Result<bool, Pause> {
        boolean(user, value, self.rules.passing).map_err(|blocked| self.blocked(self.redex(), blocked))
    }

    /// No rule takes these operands. The table of contractions has the words for it.
    #[cold]
    pub(super) fn stuck(&self) -> Pause {
        let redex = self.redex();
        let blocked = contract(&redex, self.rules.passing, &self.rules.store).err();
        let blocked = blocked.unwrap_or_else(|| faults::no_redex(&redex));
        self.blocked(redex, blocked)
    }

    #[cold]
    pub(super) fn blocked(&self, redex: Kind, blocked: Blocked) -> Pause {
        let why = match blocked {
            Blocked::Halt(halt) => return halt.into(),
            Blocked::Stuck(why) => *why,
            Blocked::Needs(path) => {
                Phrase::quoting("{} has a free variable, so it is no value", self.rules.passing.needed(&redex, &path))
            }
        };
        let redex = if let Kind::Try(raised, arms) = redex { handling_of(raised, arms) } else { redex };
        Pause::Stop(Stop::Stuck(Box::new((redex, why))))
    }

    /// What the variables of `p` stand for. `v` is the child at `index`, and must not refute it.
    #[inline]
    pub(super) fn matches(&mut self, p: &Pattern, index: usize, v: &Term) -> Result<Values, Pause> {
        let Evaluator { passing, store, .. } = self.rules;
        let attempt = |v: &Term| match matched(p, v, *passing, store).map_err(|blocked| blocked.under(index))? {
            Matched::Yes(values) => Ok(values),
            Matched::Refuted => Err(faults::refuted(v)),
        };
        attempt(v).or_else(|_| self.insisting(|redex| attempt(redex.child(index).unwrap_or(v))))
    }

    /// The first arm that the form's first child does not refute, and whose guard gives `true`.
    pub(super) fn first_arm(&mut self, arms: &'a [Arm]) -> Result<Result<Binding<'a>, Kind>, Pause> {
        let Evaluator { passing, store, .. } = self.rules;
        let (mut redex, mut arm, mut matched) = self.take_up();
        loop {
            let attempt = |redex: &Kind| {
                let found = redex.child(0).map_or(Ok(None), |v| choose_arm(&arms[arm..], v, *passing, store))?;
                Ok(found.map(|(at, binding)| (arm + at, binding.values)))
            };
            let values;
            (arm, values) = match matched.take() {
                Some(values) => (arm, values),
                None => match self.forcing(&mut redex, arm, attempt)? {
                    Some(found) => found,
                    None => return Ok(Err(redex)),
                },
            };
            let (pattern, (guard, body)) = (&arms[arm].pattern, arms[arm].guard());
            let Some(guard) = guard else { return Ok(Ok(Binding::new(pattern, values, body, None))) };
            let binding = Binding::new(pattern, values.clone(), guard, None);
            let awaits = Awaits::Guard(values.clone());
            self.matching = Some(Rc::new(Matching { redex: redex.clone(), arm, awaits }));
            let verdict = self.value_of(|node| node.rules.bind(binding, &node.goal.env, false))?;
            if boolean("when", verdict, *passing).map_err(|blocked| self.blocked(redex.clone(), blocked))? {
                return Ok(Ok(Binding::new(pattern, values, body, None)));
            }
            arm += 1;
        }
    }

    /// What `attempt` makes of the redex. By name, each part that it needs is one more premise.
    #[inline]
    pub(super) fn insisting<T>(&mut self, attempt: impl Fn(&Kind) -> Result<T, Blocked>) -> Result<T, Pause> {
        let (mut redex, ..) = self.take_up();
        self.forcing(&mut redex, 0, attempt)
    }

    /// The redex, the arm and any values with which a match goes on.
    #[inline]
    fn take_up(&mut self) -> (Kind, usize, Option<Values>) {
        let Some(matching) = self.matching.take() else { return (self.redex(), 0, None) };
        self.used = self.known.len() - 1;
        let values = if let Awaits::Guard(values) = &matching.awaits { Some(values.clone()) } else { None };
        (matching.redex.clone(), matching.arm, values)
    }

    #[inline]
    fn forcing<T>(
        &mut self,
        redex: &mut Kind,
        arm: usize,
        attempt: impl Fn(&Kind) -> Result<T, Blocked>,
    ) -> Result<T, Pause> {
        loop {
            match attempt(redex) {
                Ok(done) => return Ok(done),
                Err(Blocked::Needs(path)) if self.rules.passing == Passing::Name => self.force(redex, arm, path)?,
                Err(blocked) => return Err(self.blocked(redex.clone(), blocked)),
            }
        }
    }

    #[inline(never)]
    fn force(&mut self, redex: &mut Kind, arm: usize, path: Vec<usize>) -> Result<(), Pause> {
        let part = Passing::Name.needed(redex, &path).cloned().ok_or_else(|| self.stuck())?;
        self.matching = Some(Rc::new(Matching { redex: redex.clone(), arm, awaits: Awaits::Part(path.clone()) }));
        let result = self.result_of(|node| Ok(node.rules.closed_goal(part)))?;
        match result.exit() {
            Exit::Normal => *redex = replaced(redex, &path, result.value.clone()),
            // What a handler looks into is still inside its `try`.
            Exit::Raise if matches!(redex, Kind::Try(..)) => redex.set_child(0, result.value.clone()),
            _ => return Err(self.abort(result)),
        }
        Ok(())
    }
}

/// The form with `part` at the end of a path, which lists children innermost first.
fn replaced(form: &Kind, path: &[usize], part: Term) -> Kind {
    let mut around = vec![form.clone()];
    for &index in path.iter().skip(1).rev() {
        let inner = around.last().and_then(|outer| outer.child(index));
        around.extend(inner.map(|inner| Passing::Name.behind_names(inner).kind().clone()));
    }
    let fill = |part: Term, (mut form, &index): (Kind, &usize)| {
        form.set_child(index, part);
        Term::new(form)
    };
    around.into_iter().rev().zip(path).fold(part, fill).into_kind()
}
