//! Runs inference rules without a record, and without making their resumptions.
//!
//! A resumption of such a rule is written out inside it and is called once, so it can go on in the
//! rule's own frame. Any other run is left to the derivation engine.

use super::code::{Lambda, Op};
use super::derive::{Deriver, Fault, Goal};
use super::eval::Evaluator;
use super::value::Value;
use crate::base::watch::{self, Halt};
use crate::derivation;

/// A goal whose rule has started.
struct Active {
    goal: Goal,
    frame: usize,
    /// The type of its next action.
    action: usize,
    /// Its place in the log.
    entry: Option<usize>,
}

pub(super) fn run(deriver: &mut Deriver, mut goal: Goal) -> Result<Result<Value, Fault>, Halt> {
    let spec = deriver.spec.clone();
    if deriver.stated.is_some() || spec.has_paper_rules {
        return derivation::run(deriver, goal);
    }
    let mut evaluator = Evaluator::new(&spec, Vec::new());
    let mut waiting: Vec<(Active, &Lambda)> = Vec::new();
    loop {
        if let Some(fault) = deriver.admit(&goal, waiting.len())? {
            return Ok(Err(fault));
        }
        let judgment = &spec.judgments[goal.judgment];
        let (rule, frame) = (&judgment.rules[goal.term.tag()], evaluator.top);
        let mut code = evaluator.start(&rule.function, goal.term.data(), goal.input.clone())?;
        let mut now = Active { goal, frame, action: rule.action, entry: deriver.log.next_entry(judgment.is_step) };
        goal = loop {
            let Op::Tag(part, data) = code else { unreachable!("each action is written out") };
            let output = if *part == 1 { Some(evaluator.eval(data, now.frame)?) } else { None };
            if let Some(entry) = now.entry {
                deriver.log.record(entry, &now.goal, &evaluator.note, output.as_ref());
            }
            if let Some(output) = output {
                evaluator.top = now.frame;
                let Some((parent, resumption)) = waiting.pop() else { return Ok(Ok(output)) };
                deriver.ascend();
                now = parent;
                code = evaluator.resume(resumption, now.frame, output)?;
                continue;
            }
            let Some((term, input, resumption)) = data.as_request() else {
                return Ok(Err(deriver.blocked(now.goal, evaluator.note.as_deref(), evaluator.quoted)));
            };
            let (judgment, action) = spec.actions[now.action].asks[part - 2];
            let premise =
                Goal { judgment, term: evaluator.eval(term, now.frame)?, input: evaluator.eval(input, now.frame)? };
            if resumption.only_returns && now.entry.is_none() {
                evaluator.top = now.frame;
            } else {
                if waiting.len() == waiting.capacity() {
                    watch::afford(2 * (size_of_val(&waiting[..]) + size_of_val(&evaluator.slots[..])))?;
                }
                waiting.push((Active { action, ..now }, &**resumption));
            }
            break premise;
        };
    }
}
