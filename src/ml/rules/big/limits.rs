//! What a plain big-step run watches for besides its rules: the limit, a cycle, and garbage.

use super::evaluator::{Evaluator, Resume};
use super::goal::Goal;
use crate::base::budget::Budget;
use crate::base::watch::Halt;
use crate::language::cycle::CycleFinder;
use crate::language::{Ending, Phrase};
use crate::ml::rules::Passing;
use crate::ml::term::{Alpha, Kind, Loc, Term};

pub(super) struct Limits {
    pub budget: Budget,
    /// Calls, `rec` unfoldings, turns of a loop and jumps to a continuation.
    spent: u64,
    goals: u64,
    /// How many rules are waiting for a premise.
    depth: usize,
    /// It holds only a goal that has not finished, so to meet that goal again is to need itself.
    cycles: CycleFinder<Pending>,
    /// The newest cell that the run did not make.
    pinned: Loc,
}

struct Pending {
    goal: Goal,
    depth: usize,
    /// To the store and to what is printed.
    writes: u64,
}

/// By name, copied work can grow exponentially with no call. So goals are limited too.
const GOALS_PER_CALL: u64 = 4;
const FREE_GOALS: u64 = 1 << 22;

impl Limits {
    pub(super) fn new(pinned: Loc) -> Limits {
        let budget = Budget::new(u64::MAX, "limit");
        Limits { budget, spent: 0, goals: 0, depth: 0, cycles: CycleFinder::default(), pinned }
    }

    /// Why there may be no further call, if there may not.
    #[inline]
    pub(super) fn refusal(&self) -> Option<Ending> {
        (self.spent >= self.budget.steps).then(|| Ending::Limit(self.budget.explain()))
    }

    #[inline]
    pub(super) fn spend(&mut self) {
        self.spent += 1;
        self.budget.report(self.spent);
    }

    #[inline]
    pub(super) fn premise_finished(&mut self) {
        self.depth = self.depth.saturating_sub(1);
        self.cycles.forget_if(|pending| pending.depth > self.depth);
    }
}

impl Evaluator {
    #[inline]
    pub(super) fn check(&mut self, goal: &Goal, waiting: &[Resume]) -> Result<Option<Ending>, Halt> {
        if self.store.is_crowded() {
            self.collect_garbage(goal, waiting)?;
        }
        let Limits { budget, goals, depth, cycles, .. } = &mut self.limits;
        *depth = waiting.len();
        if !matches!(goal.term.kind(), Kind::App(..) | Kind::Call(_) | Kind::Rec(..) | Kind::While(..))
            && self.passing == Passing::Value
        {
            return Ok(None);
        }
        *goals += 1;
        if self.passing == Passing::Name && goals.saturating_sub(FREE_GOALS) / GOALS_PER_CALL > budget.steps {
            return Ok(Some(Ending::Limit(budget.explain())));
        }
        let writes = self.store.writes() + self.store.printed().len() as u64;
        let repeats = |pending: &Pending| pending.writes == writes && same_goal(&pending.goal, goal);
        if cycles.period(*goals, repeats, || Pending { goal: goal.clone(), depth: *depth, writes }).is_none() {
            return Ok(None);
        }
        let term = goal.term.closed_by(&goal.env)?.without_closures()?;
        Ok(Some(Ending::Cycle(Phrase::quoting("evaluating {} needs its own result, so it never ends", [&term]))))
    }

    #[cold]
    fn collect_garbage(&mut self, goal: &Goal, waiting: &[Resume]) -> Result<(), Halt> {
        let mut walk = self.store.tracer(self.limits.pinned, [&goal.term]);
        walk.add_env(&goal.env);
        for resume in waiting {
            let Resume::Rule(rule) = resume else { continue };
            walk.add(&rule.goal.term);
            walk.add_env(&rule.goal.env);
            rule.known.iter().for_each(|premise| walk.add(&premise.value));
            rule.matching.iter().flat_map(|matching| matching.terms()).for_each(|term| walk.add(term));
        }
        let reached = self.store.reached(walk, |_| None)?;
        self.store.sweep(self.limits.pinned, &reached, waiting.len());
        Ok(())
    }
}

fn same_goal(earlier: &Goal, goal: &Goal) -> bool {
    let closure = |goal: &Goal| Term::new(Kind::Closure(goal.term.clone(), goal.env.clone()));
    earlier.is_top() == goal.is_top()
        && earlier.term.size() == goal.term.size()
        && earlier.env.len() == goal.env.len()
        && goal.env.iter().zip(earlier.env.iter()).take(64).all(|(a, b)| a.name == b.name)
        && Alpha::QUICK.equal(&closure(earlier), &closure(goal)) == Ok(true)
}
