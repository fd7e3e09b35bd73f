//! A judgment that is typed in with its output, which the rules must then give.

use std::rc::Rc;

use super::datum::Datum;
use super::derive::Goal;
use super::spec::Spec;
use super::value::Value;
use crate::base::watch::Halt;
use crate::language::{Expr, Phrase};

#[derive(Clone)]
pub(super) struct Claim {
    pub goal: Goal,
    pub output: Value,
}

impl Claim {
    /// What is claimed of this goal. Only the root can both be the same in memory and finish, since a
    /// goal that needs itself never does.
    pub(super) fn output_of(&self, goal: &Goal) -> Option<&Value> {
        let root = &self.goal;
        (root.judgment == goal.judgment && root.term.is(&goal.term) && root.input.is(&goal.input))
            .then_some(&self.output)
    }
}

impl Goal {
    /// An output of this goal, as the session sees it.
    pub(super) fn answer(&self, spec: &Rc<Spec>, output: &Value) -> Expr {
        match &spec.judgments[self.judgment] {
            judgment if judgment.steps_input() => self.stepped(spec, output).question(spec),
            judgment => Datum::expr(spec, output.clone(), judgment.output),
        }
    }
}

/// Why the stated output is wrong, if it is.
#[cold]
pub(super) fn refutation(spec: &Rc<Spec>, goal: &Goal, found: &Value, stated: &Value) -> Result<Option<Phrase>, Halt> {
    let [found, stated] = [found, stated].map(|output| goal.answer(spec, output));
    Ok((!found.equals(&*stated)?).then(|| Phrase::new("the rules give {}, not {}", [found, stated])))
}
