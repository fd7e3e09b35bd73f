//! Checks a node by running the very rule that would derive it. Where the rule asks for a premise,
//! it is given what the tree says, so there is no second copy of the rules to keep in step.

use super::Flaw;
use crate::base::watch::{self, Halt};
use crate::derivation::{Action, Judgments, Seen};
use crate::doc::Doc;
use crate::ml::syntax::Printer;

/// Rules of which one at most applies to a goal, and the judgments that are written for them.
pub(crate) trait Replay: Judgments {
    type Stated;

    /// Makes ready to derive this conclusion, and gives its goal.
    fn begin(&mut self, conclusion: &Self::Stated) -> Result<Self::Goal, Halt>;

    /// The output that a premise states, unless it is left as `?`. The rule goes on from the state that it leaves.
    fn grant(&mut self, premise: &Self::Stated, conclusion: &Self::Stated) -> Result<Option<Self::Output>, Halt>;

    /// How the last of these premises differs from the goal that the rule has `asked`.
    fn compare_goal(
        &mut self,
        asked: &Self::Goal,
        premises: &[&Self::Stated],
        conclusion: &Self::Stated,
        printer: &mut Printer,
    ) -> Result<Option<Flaw>, Halt>;

    /// How the conclusion differs from the output that the rule has `found` for its goal.
    fn compare_output(
        &mut self,
        found: &Self::Output,
        conclusion: &Self::Stated,
        printer: &mut Printer,
    ) -> Result<Option<Flaw>, Halt>;

    /// Whether later premises could decide for this rule, where those so far go by another name.
    fn may_yet_be(&self, _so_far: &Seen<'_, Self>, _rule: &str) -> bool {
        false
    }

    /// A goal as a premise would state it, with `?` for its output.
    fn question(&self, goal: &Self::Goal, printer: &mut Printer) -> Doc {
        self.judgment(goal, None, printer)
    }
}

/// [`Calculus::check`](super::Calculus::check), for rules that can be replayed.
pub(crate) fn replay<R: Replay>(
    rules: &mut R,
    rule: &str,
    conclusion: &R::Stated,
    premises: &[&R::Stated],
    printer: &mut Printer,
) -> Result<Option<Flaw>, Halt> {
    let goal = rules.begin(conclusion)?;
    let mut outputs = Vec::new();
    let mut action = rules.start(&goal)?;
    let (flaw, is_finished) = loop {
        watch::poll()?;
        let (asked, resume) = match action {
            Action::Ask(asked, resume) => (asked, Some(resume)),
            Action::Tail(asked) => (asked, None),
            Action::Block(fault) => break (Some(Flaw::saying(rules.explain(&fault, printer))), false),
            Action::Finish(_) if outputs.len() < premises.len() => {
                break (Some(Flaw::count(outputs.len(), premises.len())), true);
            }
            Action::Finish(found) => break (rules.compare_output(&found, conclusion, printer)?, true),
        };
        let index = outputs.len();
        let Some(&premise) = premises.get(index) else {
            break (Some(Flaw::missing(index, rules.question(&asked, printer))), false);
        };
        if let Some(flaw) = rules.compare_goal(&asked, &premises[..=index], conclusion, printer)? {
            break (Some(flaw), false);
        }
        let Some(output) = rules.grant(premise, conclusion)? else { break (None, false) };
        outputs.push(output.clone());
        action = match resume {
            Some(resume) => rules.resume(resume, output)?,
            None if outputs.len() < premises.len() => Action::Finish(output),
            None => {
                let flaw = rules.compare_output(&output, conclusion, printer)?;
                break (flaw.map(|flaw| flaw.because("the last premise's result is carried up unchanged")), true);
            }
        };
    };
    let seen = Seen { goal: &goal, premises: outputs.iter().collect() };
    let name = rules.rule(&seen);
    if name == rule || (!is_finished && rules.may_yet_be(&seen, rule)) {
        return Ok(flaw);
    }
    Ok(Some(Flaw::misapplied(rule).calling_for(name)))
}
