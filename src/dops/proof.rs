//! Holds a written tree to a spec's rules, by replaying them.

use std::rc::Rc;

use super::datum::Datum;
use super::derive::Deriver;
use super::goal::Goal;
use super::spec::Spec;
use super::steps::Steps;
use super::types::Type;
use super::value::Value;
use super::{book, input};
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::base::watch::Halt;
use crate::derivation::proof::{Calculus, Flaw, Replay, replay};
use crate::derivation::{Judgments, Seen};
use crate::doc::{Doc, Role};
use crate::language::Context;
use crate::ml::syntax::Printer;
use crate::view::{Agreement, Inference};

/// The rule of a configuration at which a run ends rightly.
pub(super) const FINAL: &str = "Final";

pub(super) struct Examined<'a> {
    pub spec: &'a Rc<Spec>,
    pub context: &'a Context<'a>,
}

pub(super) struct Stated {
    goal: Goal,
    /// Absent if it is left as `?`, or if the goal `is_final`.
    output: Option<Value>,
    is_final: bool,
}

impl Calculus for Examined<'_> {
    type Judgment = Stated;

    fn rules(&self) -> Vec<Inference> {
        let has_finals = self.spec.judgments.iter().any(|judgment| !judgment.finals.is_empty());
        let last = has_finals.then(|| Inference::written(FINAL, &[], "c final"));
        book::book(self.spec, "").rules().cloned().chain(last).collect()
    }

    fn read(&mut self, text: &Snippet, _below: Option<&Stated>) -> Result<Stated, Error> {
        input::judgment(self.spec, text, self.context)
            .map(|(goal, output)| Stated { goal, output, is_final: false })
            .or_else(|error| {
                let length = text.text().strip_suffix(" final").ok_or(error)?.len();
                let (goal, _) = input::judgment(
                    self.spec,
                    &text.slice(text.span.start(), text.span.start() + length),
                    self.context,
                )?;
                Ok(Stated { goal, output: None, is_final: true })
            })
    }

    fn check(
        &mut self,
        rule: &str,
        conclusion: &Stated,
        premises: &[&Stated],
        printer: &mut Printer,
    ) -> Result<Option<Flaw>, Halt> {
        if !conclusion.is_final {
            return replay(&mut Deriver::for_tree(self.spec), rule, conclusion, premises, printer);
        }
        Ok(match Steps::new(self.spec, conclusion.goal.clone()).result()? {
            None => Some(Flaw::saying(Doc::prose(Role::Plain, "this configuration is not final"))),
            Some(_) if rule != FINAL => Some(Flaw::misapplied(rule)),
            Some(_) => (!premises.is_empty()).then(|| Flaw::count(0, premises.len())),
        })
    }

    fn compare(&mut self, one: &Stated, other: &Stated) -> Result<Agreement, Halt> {
        let inputs = difference(self.spec, &one.goal, &other.goal)?.is_none();
        let outputs = match (&one.output, &other.output) {
            (Some(mine), Some(theirs)) if inputs => same_output(self.spec, &one.goal, mine, theirs)?,
            _ => one.is_final && other.is_final,
        };
        Ok(Agreement::of(inputs, outputs))
    }

    fn is_open(&self, judgment: &Stated) -> bool {
        judgment.output.is_none() && !judgment.is_final
    }
}

impl Replay for Deriver {
    type Stated = Stated;

    fn begin(&mut self, conclusion: &Stated) -> Result<Goal, Halt> {
        Ok(conclusion.goal.clone())
    }

    fn grant(&mut self, premise: &Stated, _conclusion: &Stated) -> Result<Option<Value>, Halt> {
        Ok(premise.output.clone())
    }

    fn compare_goal(
        &mut self,
        asked: &Goal,
        premises: &[&Stated],
        _conclusion: &Stated,
        printer: &mut Printer,
    ) -> Result<Option<Flaw>, Halt> {
        let (index, premise) = (premises.len() - 1, premises[premises.len() - 1]);
        let part = if premise.is_final { Some("form") } else { difference(&self.spec, asked, &premise.goal)? };
        Ok(part.map(|part| Flaw::premise(index, part, self.judgment(asked, None, printer))))
    }

    fn may_yet_be(&self, so_far: &Seen<'_, Deriver>, rule: &str) -> bool {
        let note = self.replay(so_far.goal, &so_far.premises).ok().flatten();
        note.is_some_and(|note| note.rules.iter().any(|label| **label == *rule))
    }

    fn compare_output(
        &mut self,
        found: &Value,
        conclusion: &Stated,
        printer: &mut Printer,
    ) -> Result<Option<Flaw>, Halt> {
        let Some(stated) = &conclusion.output else { return Ok(None) };
        let is_same = same_output(&self.spec, &conclusion.goal, found, stated)?;
        Ok((!is_same).then(|| Flaw::conclusion("output", self.output(&conclusion.goal, found, printer))))
    }
}

/// The first part in which two goals differ.
fn difference(spec: &Rc<Spec>, one: &Goal, other: &Goal) -> Result<Option<&'static str>, Halt> {
    let judgment = &spec.judgments[one.judgment];
    Ok(match () {
        _ if one.judgment != other.judgment => Some("form"),
        _ if !same(spec, &one.term, &other.term, judgment.sort)? => Some("term"),
        _ => (!same(spec, &one.input, &other.input, judgment.input)?).then_some("input"),
    })
}

fn same_output(spec: &Rc<Spec>, goal: &Goal, one: &Value, other: &Value) -> Result<bool, Halt> {
    same(spec, one, other, spec.judgments[goal.judgment].output)
}

fn same(spec: &Rc<Spec>, one: &Value, other: &Value, ty: Type) -> Result<bool, Halt> {
    Ok(one.equals(other)? || Datum::expr(spec, one.clone(), ty).equals(&*Datum::expr(spec, other.clone(), ty))?)
}
