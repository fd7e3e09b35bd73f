//! Runs rules and keeps every node.

use super::arena::Arena;
use super::shape::{MAX_NODES, Moment, Shape};
use super::{Action, Judgments, Seen};
use crate::base::budget::Budget;
use crate::base::watch::Halt;
use crate::doc::Doc;
use crate::ml::syntax::Printer;

/// A derivation that grows on demand, whatever its judgment.
pub(crate) trait Tree {
    fn shape(&self) -> &Shape;

    /// Makes the events up to this one. False if there are too few, or the tree would be larger than `max_size`.
    fn grow_to(&mut self, event: u64, max_size: usize, budget: &Budget) -> Result<bool, Halt>;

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
    let mut tree = Recorder { rules, shape, nodes, frontier: Some(0), latest: 0, waiting: Vec::new(), next: None };
    tree.add(0, root);
    // A halt here is met again by the first `grow_to`.
    let _ = tree.look_ahead();
    Box::new(tree)
}

struct Recorder<R: Judgments> {
    rules: R,
    shape: Shape,
    nodes: Arena<(R::Goal, Option<R::Output>)>,
    frontier: Option<usize>,
    /// The node that the last event started or finished.
    latest: usize,
    /// The unfinished nodes that have more to do after their present premise, root first.
    waiting: Vec<(usize, R::Resume)>,
    /// What the frontier node does next. It is found early, so that a tree is known to be blocked
    /// as soon as it is.
    next: Option<Action<R>>,
}

impl<R: Judgments> Recorder<R> {
    #[inline(always)]
    fn add(&mut self, parent: usize, goal: R::Goal) {
        self.latest = self.shape.start(parent);
        self.frontier = Some(self.latest);
        self.nodes.push((goal, None));
    }

    fn look_ahead(&mut self) -> Result<(), Halt> {
        if let (Some(node), None) = (self.frontier, &self.next) {
            let action = self.action_of(node)?;
            self.keep(node, action);
        }
        Ok(())
    }

    #[inline(never)]
    fn keep(&mut self, node: usize, action: Action<R>) {
        self.stop_waiting(node);
        self.next = Some(action);
    }

    /// What the frontier node does next. After a halt it can be asked again.
    #[inline(always)]
    fn action_of(&mut self, node: usize) -> Result<Action<R>, Halt> {
        match (&self.nodes[self.latest], self.waiting.last_mut()) {
            ((goal, None), _) => self.rules.start(goal),
            ((_, Some(output)), Some((waiter, resume))) if *waiter == node => {
                self.rules.resume_in_place(resume, output.clone())
            }
            ((_, Some(output)), _) => Ok(Action::Finish(output.clone())),
        }
    }

    /// A rule that has been resumed is spent.
    #[inline(always)]
    fn stop_waiting(&mut self, node: usize) {
        self.waiting.pop_if(|(waiter, _)| *waiter == node);
    }

    /// Makes the event that an action of the frontier node calls for, or else keeps the action.
    #[inline(always)]
    fn act(&mut self, node: usize, action: Action<R>, max_size: usize) -> bool {
        let has_room = self.nodes.len() < max_size;
        match action {
            Action::Finish(output) => {
                self.stop_waiting(node);
                self.shape.finish(node);
                self.nodes[node].1.get_or_insert(output);
                (self.latest, self.frontier) = (node, self.shape.parent(node));
            }
            Action::Tail(goal) if has_room => {
                self.stop_waiting(node);
                self.add(node, goal);
            }
            Action::Ask(goal, resume) if has_room => {
                self.stop_waiting(node);
                self.waiting.push((node, resume));
                self.add(node, goal);
            }
            refused => {
                self.keep(node, refused);
                return false;
            }
        }
        true
    }
}

impl<R: Judgments> Tree for Recorder<R> {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn grow_to(&mut self, event: u64, max_size: usize, budget: &Budget) -> Result<bool, Halt> {
        let max_size = max_size.min(MAX_NODES);
        while self.shape.events() < event {
            budget.pulse(self.nodes.len() as u64)?;
            let Some(node) = self.frontier else { return Ok(false) };
            // An action is large, and would be copied if the two ways to it met.
            let is_made = if self.next.is_some() {
                self.next.take().is_some_and(|action| self.act(node, action, max_size))
            } else {
                let action = self.action_of(node)?;
                self.act(node, action, max_size)
            };
            if !is_made {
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
