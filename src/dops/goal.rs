//! A judgment whose output is to be found, or is claimed.

use std::rc::Rc;

use super::code::Note;
use super::datum::Datum;
use super::spec::Spec;
use super::value::Value;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::language::{Expr, Phrase};

#[derive(Clone)]
pub(super) struct Goal {
    pub judgment: usize,
    pub term: Value,
    pub input: Value,
}

/// A judgment that is typed in with its output, which the rules must then give.
pub(super) struct Claim {
    pub goal: Goal,
    pub output: Value,
}

/// How many nodes are compared, at most, to see whether a goal has come back.
const EFFORT: usize = 500;

impl Goal {
    pub(super) fn repeats(&self, earlier: &Goal) -> Result<bool, Halt> {
        Ok(self.judgment == earlier.judgment
            && self.term.equals_within(&earlier.term, EFFORT)?
            && self.input.equals_within(&earlier.input, EFFORT)?)
    }

    pub(super) fn question(&self, spec: &Rc<Spec>) -> Expr {
        Datum::question(spec, self, Vec::new())
    }

    pub(super) fn constructor<'a>(&self, spec: &'a Spec) -> &'a Name {
        &spec.types.constructors(spec.judgments[self.judgment].sort)[self.term.tag()].name
    }

    /// The label of its rule once only one rule is left, and otherwise its constructor.
    pub(super) fn label<'a>(&self, spec: &'a Spec, note: Option<&'a Note>) -> &'a Name {
        match note.map(|note| &note.rules[..]) {
            Some([label, others @ ..]) if others.iter().all(|other| other == label) => label,
            _ => self.constructor(spec),
        }
    }

    /// The configuration that a step with this output leads to.
    pub(super) fn stepped(&self, spec: &Spec, output: &Value) -> Goal {
        match output.parts() {
            [term, input] if spec.judgments[self.judgment].steps_input() => {
                Goal { term: term.clone(), input: input.clone(), ..*self }
            }
            _ => Goal { term: output.clone(), ..self.clone() },
        }
    }

    /// An output of this goal, as the session sees it.
    pub(super) fn answer(&self, spec: &Rc<Spec>, output: &Value) -> Expr {
        match &spec.judgments[self.judgment] {
            judgment if judgment.steps_input() => self.stepped(spec, output).question(spec),
            judgment => Datum::expr(spec, output.clone(), judgment.output),
        }
    }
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

/// Why the stated output is wrong, if it is.
#[cold]
pub(super) fn refutation(spec: &Rc<Spec>, goal: &Goal, found: &Value, stated: &Value) -> Result<Option<Phrase>, Halt> {
    let [found, stated] = [found, stated].map(|output| goal.answer(spec, output));
    Ok((!found.equals(&*stated)?).then(|| Phrase::new("the rules give {}, not {}", [found, stated])))
}
