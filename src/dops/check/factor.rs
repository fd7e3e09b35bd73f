//! Translates all the inference rules for one constructor into the one rule of the paper's core, by
//! left-factoring them.
//!
//! The first rule whose tests pass starts its next premise. The rules that have the same premise at
//! that point stay in the running, and its resumption chooses among them in the same way; so no
//! premise is derived twice and none is abandoned. The action type follows the same shape.
//!
//! ```text
//! c => True{}; a => v      c => False{}; b => v       fn {c, a, b} => fn _ =>
//! -------------------      --------------------         in(2, {c, {}, fn x => case x of
//! If{c, a, b} => v         If{c, a, b} => v                 True{}  => in(2, {a, {}, fn v => in(1, v)})
//!                                                         | False{} => in(2, {b, {}, fn v => in(1, v)}) esac})
//! ```

use super::coverage::{Row, is_hidden, missed, wild};
use super::excuses::no_rule_goes_on;
use super::inference::{Plan, Request, Test};
use crate::base::deep::deeper;
use crate::base::list::List;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::dops::code::{Arm, Code, Guard, Lambda, Note, Op, Origin, Pat, Reason, Variable};
use crate::dops::eval::function;
use crate::dops::spec::{Rule, Spec};
use crate::dops::types::Type;
use crate::dops::value::Value;

/// What became of an inference rule, over all the constructors that it is for.
#[derive(Clone, Copy, Default)]
pub(super) struct Fate {
    pub can_finish: bool,
    /// An earlier rule that was found to leave it no case.
    pub hidden_by: Option<usize>,
}

pub(super) struct Factoring<'a> {
    pub spec: &'a mut Spec,
    pub constructor: Name,
    pub fates: &'a mut [Fate],
}

/// A rule that is still in the running, and those of its tests that are not known to have passed.
#[derive(Clone)]
struct Candidate<'p> {
    plan: &'p Plan,
    tests: Vec<&'p Test>,
}

impl Factoring<'_> {
    pub(super) fn rule(&mut self, plans: &[Plan], data: Variable, input: Variable) -> Result<Rule, Halt> {
        let (body, action) = self.stage(plans.iter().map(|plan| Candidate { plan, tests: Vec::new() }).collect(), 0)?;
        let given_data = Op::Fn(Lambda::new(Pat::Bind(input).into(), body, Origin::Unwritten));
        Ok(Rule {
            function: function(Lambda::new(Pat::Bind(data).into(), given_data.into(), Origin::Unwritten)),
            action,
            is_papers: false,
        })
    }

    /// The action after `done` sub-evaluations, and its type.
    fn stage(&mut self, mut candidates: Vec<Candidate>, done: usize) -> Result<(Code, usize), Halt> {
        candidates.iter_mut().for_each(|candidate| candidate.tests.extend(&candidate.plan.tests[done]));
        let may_block = self.drop_hidden(&mut candidates, done)?;
        let (mut arms, mut asks) = (Vec::new(), Vec::new());
        let mut actions: Vec<Code> = Vec::new();
        for (index, candidate) in candidates.iter().enumerate() {
            let shares = |other: &Candidate| candidate.asks_as(other, done);
            let action = match (candidate.request(done), candidates[..index].iter().position(shares)) {
                (_, Some(earlier)) => actions[earlier].clone(),
                (Some(request), None) => {
                    let group: Vec<Candidate> = candidates.iter().filter(|other| shares(other)).cloned().collect();
                    let rules = labels(&group);
                    let (resumption, then) = deeper(|| self.resumption(group, request, done))?;
                    asks.push((request.judgment, then));
                    let triple = Op::Tuple(vec![request.term.clone(), request.input.clone(), resumption]);
                    noted(rules, None, asks.len() + 1, triple.into())
                }
                (None, None) => {
                    self.fates[candidate.plan.index].can_finish = true;
                    noted(vec![candidate.plan.label.clone()], None, 1, candidate.plan.result.clone())
                }
            };
            arms.push(guarded(&candidate.tests, None, action.clone()));
            actions.push(action);
        }
        if may_block {
            arms.extend(self.blocking(&candidates, done));
        }
        let code = match arms.as_slice() {
            [only] if only.guards.is_empty() => only.body.clone(),
            _ => Op::Case(Op::Constant(Value::UNIT).into(), arms).into(),
        };
        Ok((code, self.spec.add_action(may_block, asks)))
    }

    fn resumption(&mut self, mut group: Vec<Candidate>, request: &Request, done: usize) -> Result<(Code, usize), Halt> {
        // Whichever of them started the premise, the tests that they all begin with have passed.
        let alike = |a: &Test, b: &Test| a.subject == b.subject && a.pattern == b.pattern;
        let shared =
            |other: &Candidate| group[0].tests.iter().zip(&other.tests).take_while(|(a, b)| alike(a, b)).count();
        let passed = group.iter().map(shared).min().unwrap_or(0);
        group.iter_mut().for_each(|candidate| drop(candidate.tests.drain(..passed)));
        let waiting = group.iter().map(|Candidate { plan, .. }| (plan.index, plan.requests[done].premise)).collect();
        let (body, action) = self.stage(group, done + 1)?;
        Ok((Op::Fn(Lambda::new(Pat::Bind(request.output.clone()).into(), body, Origin::Rules(waiting))).into(), action))
    }

    /// Drops each rule that earlier ones leave no case, and tells whether the rest may all fail.
    fn drop_hidden(&mut self, candidates: &mut Vec<Candidate>, done: usize) -> Result<bool, Halt> {
        let table = Table::of(candidates);
        let types = &self.spec.types;
        let mut kept: Vec<Candidate> = Vec::new();
        for candidate in candidates.drain(..) {
            let rivals: Vec<&Candidate> = kept.iter().filter(|earlier| !earlier.asks_as(&candidate, done)).collect();
            let probe = table.row(&candidate);
            let hides =
                |rivals: &[&Candidate]| is_hidden(types, &table.rows(rivals.iter().copied()), &probe, &table.types);
            if hides(&rivals)? {
                let alone = rivals.iter().find(|&&rival| hides(&[rival]) == Ok(true));
                self.fates[candidate.plan.index].hidden_by = alone.or(rivals.last()).map(|rival| rival.plan.index);
            } else {
                kept.push(candidate);
            }
        }
        *candidates = kept;
        let anything = wild(table.subjects.len(), &Row::default());
        Ok(missed(types, &table.rows(candidates.iter()), &anything, &table.types)?.is_some())
    }

    /// The arms for when no rule goes on, each with the best reason that it knows.
    fn blocking(&self, candidates: &[Candidate], done: usize) -> Vec<Arm> {
        let block = |reason| noted(labels(candidates), reason, 0, Op::Constant(Value::UNIT).into());
        let mut arms = Vec::new();
        for candidate in candidates {
            for (index, test) in candidate.tests.iter().enumerate() {
                if let Some(reason) = test.reason.as_ref().or(test.excuse.as_ref().filter(|_| candidates.len() == 1)) {
                    arms.push(guarded(&candidate.tests[..index], Some(test), block(Some(reason.clone()))));
                }
            }
        }
        let last_output =
            candidates.first().zip(done.checked_sub(1)).map(|(first, last)| &first.plan.requests[last].output);
        let reason = last_output.map(|output| no_rule_goes_on(&self.spec.types, &self.constructor, output));
        arms.push(guarded(&[], None, block(reason)));
        arms
    }
}

impl<'p> Candidate<'p> {
    fn request(&self, done: usize) -> Option<&'p Request> {
        self.plan.requests.get(done)
    }

    fn asks_as(&self, other: &Candidate, done: usize) -> bool {
        let same = |(a, b): (&Request, &Request)| a.judgment == b.judgment && a.term == b.term && a.input == b.input;
        self.request(done).zip(other.request(done)).is_some_and(same)
    }
}

/// The candidates' tests as rows of patterns, with a column for each term that is tested.
struct Table<'p> {
    subjects: Vec<&'p Code>,
    types: List<Type>,
}

impl<'p> Table<'p> {
    fn of(candidates: &[Candidate<'p>]) -> Table<'p> {
        let mut table = Table { subjects: Vec::new(), types: List::default() };
        for test in candidates.iter().flat_map(|candidate| &candidate.tests) {
            if !table.subjects.contains(&&test.subject) {
                table.subjects.push(&test.subject);
                table.types = table.types.push(test.ty);
            }
        }
        table
    }

    /// Of two tests on one term, it has only the first.
    fn row(&self, candidate: &Candidate) -> Row {
        self.subjects.iter().fold(Row::default(), |row, &subject| {
            let test = candidate.tests.iter().find(|test| test.subject == *subject);
            row.push(test.map_or(Pat::Any.into(), |test| test.pattern.clone()))
        })
    }

    /// The rows of those candidates that pass whenever their row matches.
    fn rows<'c>(&self, candidates: impl Iterator<Item = &'c Candidate<'c>>) -> Vec<Row> {
        let repeats =
            |tests: &[&Test]| (1..tests.len()).any(|n| tests[..n].iter().any(|a| a.subject == tests[n].subject));
        candidates.filter(|candidate| !repeats(&candidate.tests)).map(|candidate| self.row(candidate)).collect()
    }
}

fn labels(candidates: &[Candidate]) -> Vec<Name> {
    candidates.iter().map(|candidate| candidate.plan.label.clone()).collect()
}

/// `in(part, data)`.
fn noted(rules: Vec<Name>, reason: Option<Reason>, part: usize, data: Code) -> Code {
    Op::Noted(Note { rules, reason }.into(), Op::Tag(part, data).into()).into()
}

fn guarded(passing: &[&Test], failing: Option<&Test>, body: Code) -> Arm {
    let guard = |test: &Test, matches| Guard { subject: test.subject.clone(), pattern: test.pattern.clone(), matches };
    let guards = passing.iter().map(|test| guard(test, true)).chain(failing.map(|test| guard(test, false)));
    Arm { pattern: Pat::Any.into(), guards: guards.collect(), body }
}
