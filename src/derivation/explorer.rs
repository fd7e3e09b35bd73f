//! Moving about in a tree, and in the history of its growth.

use super::Tree;
use super::shape::Moment;
use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::base::words::counted;
use crate::doc::Doc;
use crate::ml::syntax::Printer;

pub(crate) struct Explorer {
    pub(super) tree: Box<dyn Tree>,
    /// The last event that is shown. Going back in time hides later ones, and keeps them.
    now: u64,
    pub(super) focus: usize,
    /// Why the last attempt to grow stopped short.
    pub(super) cut_short: Option<String>,
    /// The bytes that growing has taken, which count against the memory limit of further growth.
    bytes: isize,
}

/// A move from one node to another.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    /// To a premise, counted from 1.
    Down(usize),
    Up,
    Left,
    Right,
    Root,
    Frontier,
}

/// How many of a node's premises may decide its rule, so that a search of a wide record stays linear.
const DECIDING_PREMISES: usize = 16;

/// Whether the premise that this event finishes gives the node this rule.
fn decides_rule(tree: &dyn Tree, event: u64, node: usize, rule: &str) -> bool {
    let has_rule = |moment| tree.rule(node, moment).eq_ignore_ascii_case(rule);
    let moment = tree.shape().at(event);
    moment.premises(node).nth(DECIDING_PREMISES).is_none() && has_rule(moment) && !has_rule(tree.shape().at(event - 1))
}

impl Explorer {
    pub(crate) fn new(tree: Box<dyn Tree>) -> Explorer {
        Explorer { tree, now: 1, focus: 0, cut_short: None, bytes: 0 }
    }

    pub(crate) fn now(&self) -> u64 {
        self.now
    }

    pub(super) fn moment(&self) -> Moment<'_> {
        self.tree.shape().at(self.now)
    }

    /// Whether no event can follow the present one.
    pub(crate) fn is_at_end(&self) -> bool {
        self.now == self.tree.shape().events() && self.tree.is_settled()
    }

    pub(crate) fn focus_is_finished(&self) -> bool {
        self.moment().finished(self.focus).is_some()
    }

    /// Goes to an event, or as near as the tree and the budget of new nodes allow.
    pub(crate) fn go_to(&mut self, event: u64, budget: Budget) {
        self.grow(budget, |tree| (tree.shape().events() < event).then_some(event));
        self.now = event.clamp(1, self.tree.shape().events());
        self.focus = self.moment().latest();
    }

    /// Goes on until the focus has its output.
    pub(crate) fn finish(&mut self, budget: Budget) {
        let node = self.focus;
        let finished = |tree: &dyn Tree| tree.shape().finished(node);
        self.grow_until(budget, |tree| finished(tree).is_some());
        self.now = finished(&*self.tree).unwrap_or(self.tree.shape().events());
        self.focus = self.moment().latest();
    }

    /// Goes on until a node is known to have this rule, or to be a call of this name, and says whether
    /// one is. That is at its start, or as with `IfTrue`, when a premise has decided the rule.
    pub(crate) fn go_until(&mut self, word: &str, budget: Budget) -> bool {
        let (mut event, mut unstarted) = (self.now, self.moment().size);
        let (mut frontier, mut found) = (self.moment().frontier(), None);
        self.grow_until(budget, |tree| {
            let shape = tree.shape();
            while found.is_none() && event < shape.events() {
                event += 1;
                if unstarted < shape.size() && shape.started(unstarted) == event {
                    (frontier, unstarted) = (Some(unstarted), unstarted + 1);
                    found = frontier.filter(|&node| tree.is_named(node, word));
                } else {
                    frontier = frontier.and_then(|node| shape.parent(node));
                    found = frontier.filter(|&node| decides_rule(tree, event, node, word));
                }
            }
            found.is_some()
        });
        self.now = if found.is_some() { event } else { self.tree.shape().events() };
        self.focus = found.unwrap_or_else(|| self.moment().latest());
        found.is_some()
    }

    /// Goes to the root, and still remembers why growth stopped.
    pub(crate) fn focus_on_root(&mut self) {
        self.focus = 0;
    }

    /// Moves the focus, or says why it cannot.
    pub(crate) fn step(&mut self, step: Step) -> Result<(), String> {
        self.focus = self.neighbour(step)?;
        self.cut_short = None;
        Ok(())
    }

    pub(super) fn neighbour(&self, step: Step) -> Result<usize, String> {
        let (moment, focus) = (self.moment(), self.focus);
        let siblings = || moment.parent(focus).into_iter().flat_map(|parent| moment.premises(parent));
        match step {
            Step::Root => Ok(0),
            Step::Up => moment.parent(focus).ok_or_else(|| "this is the root".into()),
            Step::Frontier => moment.frontier().ok_or_else(|| "the tree is complete, so it has no frontier".into()),
            Step::Left => {
                siblings().take_while(|&node| node < focus).last().ok_or_else(|| "no premise is to the left".into())
            }
            Step::Right => siblings().find(|&node| node > focus).ok_or_else(|| "no premise is to the right".into()),
            Step::Down(number) => number.checked_sub(1).and_then(|n| moment.premises(focus).nth(n)).ok_or_else(|| {
                let so_far = if self.focus_is_finished() { "" } else { " so far" };
                format!("this node has {}{so_far}", counted(moment.premises(focus).count() as u64, "premise"))
            }),
        }
    }

    /// What the nearest waiting node, from the focus towards the root, will do next.
    pub(crate) fn resumption(&self, printer: &mut Printer) -> Result<Doc, String> {
        if self.now < self.tree.shape().events() {
            return Err("resumptions are kept only for the newest event; `:goto` it first".into());
        }
        // A node that has not asked for a premise yet is not waiting, so it comes last.
        let moment = self.moment();
        let waiting = moment.lineage(self.focus).filter(|&node| moment.premises(node).next().is_some());
        let found = waiting.chain([self.focus]).find_map(|node| self.tree.resumption(node, printer));
        found.ok_or_else(|| "no rule between here and the root is waiting to do more".into())
    }

    fn grow_until(&mut self, budget: Budget, mut done: impl FnMut(&dyn Tree) -> bool) {
        self.grow(budget, |tree| (!done(tree)).then(|| tree.shape().events() + 1));
    }

    /// Grows the tree to each event that is `wanted` next.
    fn grow(&mut self, budget: Budget, mut wanted: impl FnMut(&dyn Tree) -> Option<u64>) {
        // The root came with the first event, and is counted too.
        let before = if self.tree.shape().events() == 1 { 0 } else { self.tree.shape().size() };
        let max_size = before.saturating_add(budget.steps as usize);
        budget.impose();
        watch::charge(self.bytes);
        let mut grow = || -> Result<bool, Halt> {
            while let Some(event) = wanted(&*self.tree) {
                if !self.tree.grow_to(event, max_size, &budget)? {
                    return Ok(self.tree.is_settled());
                }
            }
            Ok(true)
        };
        self.cut_short = match grow() {
            Ok(true) => None,
            Ok(false) => Some(budget.explain()),
            Err(halt) => Some(halt.explain()),
        };
        self.bytes = watch::held().max(0);
    }
}
