//! Splits a derivation into named parts that each fit the page.
//!
//! From the leaves down, a node that does not fit gives up its largest premise, until it does.

use std::collections::VecDeque;

use super::shape::{GAP, Shape};
use super::{Block, PAGE_HEIGHT, PAGE_WIDTH, Press, Proof, Step};
use crate::base::words::subscript;
use crate::doc::{Doc, Line, Role};
use crate::render::content::trees::{Bar, entries};
use crate::view::{Derivation, Table};

/// The most that the name of a part takes.
const NAME_WIDTH: f32 = 7.0;
/// What is left beside `𝒟₁ =`.
const ROOM: f32 = PAGE_WIDTH - NAME_WIDTH - 3.0;
/// A tree that can then stay whole is let be this wide, and the press shrinks it by up to a fifth.
const ROOM_IF_WHOLE: f32 = PAGE_WIDTH * 1.25;
const LABEL_ROOM: f32 = 22.0;
/// A judgment of more lines is written out after the tree, where pages can break.
const MOST_LINES: usize = 12;
const MOST_LABEL_LINES: usize = 4;

struct Node {
    conclusion: Vec<Line>,
    label: Vec<Line>,
    bar: Option<Bar>,
    /// Those that have a place of their own above the bar.
    premises: Vec<usize>,
    /// The rest, if there are too many. They stand there as a range of names.
    crowd: Vec<usize>,
    shape: Shape,
    shown: Shown,
}

/// How a node appears above its parent's bar.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shown {
    Whole,
    NameOverConclusion,
    Name,
}

impl Press {
    /// The parts, the root's first, and the judgments that are too long to stand in them.
    pub(super) fn split(self, tree: &Derivation) -> (Vec<Block>, Table) {
        let (mut nodes, long_judgments) = self.nodes(tree);
        for room in [ROOM_IF_WHOLE, ROOM] {
            (0..nodes.len()).rev().for_each(|node| self.make_fit(&mut nodes, node, room));
            if nodes.iter().all(|node| node.shown == Shown::Whole && node.crowd.is_empty()) {
                break;
            }
        }
        let mut parts = Parts { nodes, waiting: VecDeque::from([0]), named: 0 };
        let mut blocks = Vec::new();
        while let Some(root) = parts.waiting.pop_front() {
            let mut proof = Vec::new();
            parts.write(root, &mut proof);
            let name = (parts.named > 0).then(|| part_name(blocks.len()).line());
            blocks.push(Block::Tree { name, proof });
        }
        (blocks, long_judgments)
    }

    fn nodes(self, tree: &Derivation) -> (Vec<Node>, Table) {
        let (mut nodes, mut below, mut long_judgments) = (Vec::<Node>::new(), Vec::<usize>::new(), Table::new());
        for (index, entry) in entries(tree).into_iter().enumerate() {
            let mut label = self.fit(&entry.label, LABEL_ROOM);
            if label.len() > MOST_LABEL_LINES {
                label.splice(MOST_LABEL_LINES - 2..label.len() - 1, [Doc::of(Role::Faint, "…").line()]);
            }
            let mut conclusion = self.fit(&entry.text, ROOM - self.width(&label).max(LABEL_ROOM / 2.0) - 2.0 * GAP);
            if conclusion.len() > MOST_LINES {
                let name = Doc::of(Role::Meta, &format!("𝒥{}", subscript(long_judgments.len() as u64 + 1)));
                conclusion = vec![name.line()];
                long_judgments.push((name, entry.text));
            }
            below.truncate(entry.depth);
            below.last().into_iter().for_each(|&parent| nodes[parent].premises.push(index));
            below.push(index);
            let (shape, premises, crowd) = (self.leaf_shape(&conclusion), Vec::new(), Vec::new());
            nodes.push(Node { conclusion, label, bar: entry.bar, premises, crowd, shape, shown: Shown::Whole });
        }
        (nodes, long_judgments)
    }

    /// Gives the node its shape. Its premises have theirs.
    fn make_fit(self, nodes: &mut [Node], at: usize, room: f32) {
        if nodes[at].bar.is_none() {
            return;
        }
        let (label, conclusion) = (self.leaf_shape(&nodes[at].label), self.leaf_shape(&nodes[at].conclusion));
        let places = self.most_premises.min(((room - label.width) / (NAME_WIDTH + GAP)) as usize - 1);
        let mut premises = [&nodes[at].premises[..], &nodes[at].crowd].concat();
        premises.iter().for_each(|&premise| nodes[premise].shown = Shown::Whole);
        nodes[at].crowd = if premises.len() > places { premises.split_off(places - 2) } else { Vec::new() };
        nodes[at].premises = premises.clone();
        let range = (!nodes[at].crowd.is_empty()).then(|| self.leaf_shape(&[range_name(99_999, 99_999)]));
        loop {
            let shapes: Vec<Shape> = premises.iter().map(|&at| self.shown_shape(&nodes[at])).chain(range).collect();
            let shape = self.inference_shape(&shapes, label, conclusion);
            nodes[at].shape = shape;
            let size: fn(&Shape) -> f32 = match shape {
                _ if shape.levels > self.most_levels => |shape| shape.levels as f32,
                _ if shape.height > PAGE_HEIGHT => |shape| shape.height,
                _ if shape.width > room => |shape| shape.width,
                _ => return,
            };
            let candidates = premises.iter().zip(&shapes).filter(|&(&at, _)| nodes[at].shown != Shown::Name);
            let Some((&largest, _)) = candidates.max_by(|(_, a), (_, b)| size(a).total_cmp(&size(b))) else { return };
            let largest = &mut nodes[largest];
            // An axiom is hardly wider than its conclusion.
            let keeps_conclusion =
                largest.shown == Shown::Whole && largest.conclusion.len() == 1 && !largest.premises.is_empty();
            largest.shown = if keeps_conclusion { Shown::NameOverConclusion } else { Shown::Name };
        }
    }

    fn shown_shape(self, node: &Node) -> Shape {
        if node.shown == Shown::Whole { node.shape } else { self.leaf_shape(&reference(node, 99_999)) }
    }
}

/// Names are given in the order in which the parts are then written.
struct Parts {
    nodes: Vec<Node>,
    waiting: VecDeque<usize>,
    named: usize,
}

impl Parts {
    /// The recursion is no deeper than a page is tall.
    fn write(&mut self, at: usize, proof: &mut Proof) {
        let (premises, crowd) = (self.nodes[at].premises.clone(), self.nodes[at].crowd.clone());
        for &premise in &premises {
            if self.nodes[premise].shown == Shown::Whole {
                self.write(premise, proof);
            } else {
                self.put_off(&[premise]);
                proof.push(Step::Leaf(reference(&self.nodes[premise], self.named)));
            }
        }
        if !crowd.is_empty() {
            proof.push(Step::Leaf(vec![range_name(self.named + 1, self.named + crowd.len())]));
            self.put_off(&crowd);
        }
        let node = &mut self.nodes[at];
        let (label, conclusion) = (std::mem::take(&mut node.label), std::mem::take(&mut node.conclusion));
        let premises = premises.len() + usize::from(!crowd.is_empty());
        proof.push(match node.bar {
            Some(bar) => Step::Inference { premises, bar, label, conclusion },
            None => Step::Leaf(conclusion),
        });
    }

    fn put_off(&mut self, roots: &[usize]) {
        self.named += roots.len();
        self.waiting.extend(roots);
    }
}

/// What stands for a node that has become the part with this number.
fn reference(node: &Node, number: usize) -> Vec<Line> {
    let conclusion = node.conclusion.iter().filter(|_| node.shown == Shown::NameOverConclusion);
    std::iter::once(part_name(number).line()).chain(conclusion.cloned()).collect()
}

/// `𝒟` for the root, then `𝒟₁`.
fn part_name(number: usize) -> Doc {
    Doc::of(Role::Meta, &if number == 0 { "𝒟".into() } else { format!("𝒟{}", subscript(number as u64)) })
}

fn range_name(first: usize, last: usize) -> Line {
    part_name(first).with(Role::Symbol, " ⋯ ").then(&part_name(last)).line()
}
