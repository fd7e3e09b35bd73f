//! Runs rules and keeps every node.

use super::arena::Arena;
use super::shape::{MAX_NODES, Moment, Shape};
use super::{Action, Judgments, Seen};
use crate::base::watch::Halt;
use crate::doc::Doc;
use crate::ml::syntax::Printer;

/// A derivation that grows on demand, whatever its judgment.
pub(crate) trait Tree {
    fn shape(&self) -> &Shape;

    /// Makes the next event, unless there is none or it would make the tree larger than `max_size`.
    fn grow(&mut self, max_size: usize) -> Result<bool, Halt>;

    /// Why no rule lets the frontier node go on, if none does.
    fn fault(&self, printer: &mut Printer) -> Option<Doc>;

    /// Whether the tree is complete or blocked.
    fn is_settled(&self) -> bool;

    fn rule(&self, node: usize, moment: Moment) -> String;

    /// Whether a node starts by this rule, or is a call of this name.
    fn is_named(&self, node: usize, word: &str) -> bool;

    fn judgment(&self, node: usize, finished: bool, printer: &mut Printer) -> Doc;

    fn output(&self, node: usize, printer: &mut Printer) -> Option<Doc>;

    /// What a node that waits for a premise will do next.
    fn resumption(&self, node: usize, printer: &mut Printer) -> Option<Doc>;
}

/// The tree of a goal, just after its first event.
pub(crate) fn record<R: Judgments + 'static>(rules: R, root: R::Goal) -> Box<dyn Tree> {
    let (shape, nodes) = (Shape::new(), Arena::new());
    let mut tree = Recorder { rules, shape, nodes, frontier: Some(0), waiting: Vec::new(), next: None };
    tree.add(0, root);
    // A halt here is met again by the first `grow`.
    let _ = tree.look_ahead();
    Box::new(tree)
}

struct Recorder<R: Judgments> {
    rules: R,
    shape: Shape,
    nodes: Arena<(R::Goal, Option<R::Output>)>,
    frontier: Option<usize>,
    /// The unfinished nodes that have more to do after their present premise, root first.
    waiting: Vec<(usize, R::Resume)>,
    /// What the frontier node does next. It is found early, so that a tree is known to be blocked
    /// as soon as it is.
    next: Option<Action<R>>,
}

impl<R: Judgments> Recorder<R> {
    #[inline(always)]
    fn add(&mut self, parent: usize, goal: R::Goal) {
        self.frontier = Some(self.shape.start(parent));
        self.nodes.push((goal, None));
    }

    #[inline(always)]
    fn look_ahead(&mut self) -> Result<(), Halt> {
        match (self.frontier, &self.next) {
            (Some(node), None) => self.start(node),
            _ => Ok(()),
        }
    }

    fn start(&mut self, node: usize) -> Result<(), Halt> {
        self.next.get_or_insert(self.rules.start(&self.nodes[node].0)?);
        Ok(())
    }

    /// Finishes the frontier node, once its parent has taken the output without being halted.
    fn finish(&mut self, node: usize, output: R::Output) -> Result<(), Halt> {
        let parent = self.shape.parent(node);
        match self.waiting.last() {
            Some((waiter, resume)) if Some(*waiter) == parent => {
                let resumed = self.rules.resume(resume.clone(), output.clone());
                self.next = Some(resumed.inspect_err(|_| self.next = Some(Action::Finish(output.clone())))?);
                self.waiting.truncate(self.waiting.len() - 1);
            }
            _ if parent.is_some() => self.next = Some(Action::Finish(output.clone())),
            _ => {}
        }
        self.shape.finish(node);
        self.nodes[node].1 = Some(output);
        self.frontier = parent;
        Ok(())
    }
}

impl<R: Judgments> Tree for Recorder<R> {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn grow(&mut self, max_size: usize) -> Result<bool, Halt> {
        self.look_ahead()?;
        let has_room = self.nodes.len() < max_size.min(MAX_NODES);
        let Some(node) = self.frontier else { return Ok(false) };
        match self.next.take() {
            Some(Action::Finish(output)) => self.finish(node, output)?,
            Some(Action::Tail(goal)) if has_room => self.add(node, goal),
            Some(Action::Ask(goal, resume)) if has_room => {
                self.waiting.push((node, resume));
                self.add(node, goal);
            }
            refused => {
                self.next = refused;
                return Ok(false);
            }
        }
        self.look_ahead().map(|()| true)
    }

    fn fault(&self, printer: &mut Printer) -> Option<Doc> {
        match &self.next {
            Some(Action::Block(fault)) => Some(self.rules.explain(fault, printer)),
            _ => None,
        }
    }

    fn is_settled(&self) -> bool {
        self.frontier.is_none() || matches!(self.next, Some(Action::Block(_)))
    }

    fn rule(&self, node: usize, moment: Moment) -> String {
        let output = |node: usize| moment.finished(node).and(self.nodes[node].1.as_ref());
        let premises = moment.premises(node).filter_map(output).collect();
        self.rules.rule(&Seen { goal: &self.nodes[node].0, premises })
    }

    fn is_named(&self, node: usize, word: &str) -> bool {
        let goal = &self.nodes[node].0;
        self.rules.calls(goal, word) || self.rules.rule(&Seen { goal, premises: Vec::new() }).eq_ignore_ascii_case(word)
    }

    fn judgment(&self, node: usize, finished: bool, printer: &mut Printer) -> Doc {
        let (goal, output) = &self.nodes[node];
        self.rules.judgment(goal, output.as_ref().filter(|_| finished), printer)
    }

    fn output(&self, node: usize, printer: &mut Printer) -> Option<Doc> {
        let (goal, output) = &self.nodes[node];
        Some(self.rules.output(goal, output.as_ref()?, printer))
    }

    fn resumption(&self, node: usize, printer: &mut Printer) -> Option<Doc> {
        let resume = match &self.next {
            Some(Action::Ask(_, resume)) if self.frontier == Some(node) => resume,
            _ => &self.waiting[self.waiting.binary_search_by_key(&node, |(waiter, _)| *waiter).ok()?].1,
        };
        self.rules.resumption(resume, printer)
    }
}
