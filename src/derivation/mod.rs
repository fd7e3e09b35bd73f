//! The one engine that grows derivation trees.
//!
//! A rule, given a goal, finishes, blocks, or asks for a sub-goal and resumes with its output.
//! Evaluation, typing, the derivation of a small step and users' own semantics are all [`Rules`],
//! so each of them can be [`run`] without a record, or grown as a [`Tree`] one event at a time.

mod arena;
mod explorer;
mod picture;
pub(crate) mod proof;
mod recorder;
mod shape;

pub(crate) use explorer::{Explorer, Step};
pub(crate) use picture::{Extent, Framing};
pub(crate) use recorder::{Tree, record};

use crate::base::watch::{self, Halt};
use crate::doc::Doc;
use crate::ml::syntax::Printer;

pub(crate) trait Rules: Sized {
    type Goal;
    type Output: Clone;
    /// What a rule remembers while it waits for a premise.
    type Resume: Clone;
    /// Why no rule goes on.
    type Fault;

    /// A call that is halted may be made again, so it must not have changed anything.
    fn start(&mut self, goal: &Self::Goal) -> Result<Action<Self>, Halt>;

    fn resume(&mut self, resume: Self::Resume, output: Self::Output) -> Result<Action<Self>, Halt>;

    /// As [`Rules::resume`], but after a halt the rule still waits. Otherwise it is spent.
    fn resume_in_place(&mut self, resume: &mut Self::Resume, output: Self::Output) -> Result<Action<Self>, Halt> {
        self.resume(resume.clone(), output)
    }

    /// Sees the whole state of an unrecorded run before each goal, and may end the run: the place
    /// for a limit, for finding a cycle and for collecting garbage.
    fn before_goal(&mut self, _goal: &Self::Goal, _waiting: &[Self::Resume]) -> Result<Option<Self::Fault>, Halt> {
        Ok(None)
    }
}

// With a tag of one byte, each move of an action would stall on the seven after it. Unaligned, one can lie
// across two pages of the stack, and a tree then grows a sixth slower.
#[repr(u64, align(64))]
pub(crate) enum Action<R: Rules> {
    Finish(R::Output),
    Block(R::Fault),
    Ask(R::Goal, R::Resume),
    /// The last premise, whose output is the conclusion's.
    Tail(R::Goal),
}

/// How the nodes of some [`Rules`] look. Text is made only when a node is looked at.
pub(crate) trait Judgments: Rules {
    fn rule(&self, node: &Seen<'_, Self>) -> String;

    /// With `?` in place of a missing output.
    fn judgment(&self, goal: &Self::Goal, output: Option<&Self::Output>, printer: &mut Printer) -> Doc;

    /// The value, next term or type alone.
    fn output(&self, goal: &Self::Goal, output: &Self::Output, printer: &mut Printer) -> Doc;

    fn explain(&self, fault: &Self::Fault, printer: &mut Printer) -> Doc;

    /// Whether the goal is a call of this name.
    fn calls(&self, _goal: &Self::Goal, _name: &str) -> bool {
        false
    }

    /// What a waiting rule will do with its premise's output.
    fn resumption(&self, _resume: &Self::Resume, _printer: &mut Printer) -> Option<Doc> {
        None
    }
}

/// A node as far as it has grown.
pub(crate) struct Seen<'a, R: Rules> {
    pub goal: &'a R::Goal,
    /// The outputs of its finished premises.
    pub premises: Vec<&'a R::Output>,
}

/// Derives a goal without keeping nodes. A premise in tail position takes no memory.
pub(crate) fn run<R: Rules>(rules: &mut R, root: R::Goal) -> Result<Result<R::Output, R::Fault>, Halt> {
    let mut waiting = Vec::new();
    let mut action = Action::Tail(root);
    loop {
        watch::poll()?;
        action = match action {
            Action::Block(fault) => return Ok(Err(fault)),
            Action::Finish(output) => match waiting.pop() {
                Some(resume) => rules.resume(resume, output)?,
                None => return Ok(Ok(output)),
            },
            Action::Ask(goal, resume) => {
                waiting.push(resume);
                Action::Tail(goal)
            }
            Action::Tail(goal) => match rules.before_goal(&goal, &waiting)? {
                Some(fault) => Action::Block(fault),
                None => rules.start(&goal)?,
            },
        };
    }
}
