//! Splits a derivation into named parts that each fit the page.
//!
//! From the leaves down, a node that does not fit gives up its largest premise, until it does. An axiom is never given
//! up: if those are too wide, the node's premises are stacked in rows.

use std::collections::VecDeque;

use super::shape::Shape;
use super::{Cue, Figure, PageSize, Press, Proof, Step, fit, width};
use crate::base::bulk::{Bulk, goes_on, until_halted};
use crate::base::words::subscript;
use crate::doc::{Doc, Line, Role};
use crate::render::content::trees::{Bar, Entry};
use crate::view::Table;

/// On paper, a tree that can then stay whole is let be this much too wide, and the press shrinks it.
const OVERSIZE: f32 = 1.25;
const LABEL_ROOM: f32 = 22.0;
/// A judgment of more lines is written out after the tree, where pages can break.
const MOST_LINES: usize = 8;
const MOST_LABEL_LINES: usize = 4;

struct Node {
    conclusion: Vec<Line>,
    label: Vec<Line>,
    bar: Option<Bar>,
    premises: Vec<usize>,
    /// Whether its premises stand in rows, with no bars of their own.
    is_stacked: bool,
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

struct Splitter {
    press: Press,
    nodes: Bulk<Node>,
    long_judgments: Table,
    /// The roots of the parts that are named but not yet written.
    waiting: VecDeque<usize>,
    named: usize,
    /// Names are measured with this number, as the parts have none until the end.
    most_parts: usize,
    cue: Cue,
}

impl Press {
    /// The parts, the root's first, and the judgments that are too long to stand in them.
    pub(super) fn split(self, entries: Bulk<Entry>) -> (Vec<Figure>, Table) {
        let (nodes, long_judgments, waiting) = (Bulk::default(), Table::new(), VecDeque::from([0]));
        let mut splitter =
            Splitter { press: self, nodes, long_judgments, waiting, named: 0, most_parts: entries.len() / 2, cue: 0 };
        splitter.add(entries);
        let rooms = match self.page {
            PageSize::Fit => [f32::INFINITY; 2],
            PageSize::Slide => [self.width, splitter.room()],
            PageSize::A4 | PageSize::Letter => [self.width * OVERSIZE, splitter.room()],
        };
        for room in rooms {
            until_halted((0..splitter.nodes.len()).rev()).for_each(|node| splitter.make_fit(node, room));
            if splitter.nodes.iter().all(|node| node.shown == Shown::Whole && !node.is_stacked) {
                break;
            }
        }
        let mut figures = Vec::new();
        while let Some(root) = splitter.waiting.pop_front().filter(|_| goes_on()) {
            let name = (root > 0).then(|| caption(figures.len()));
            figures.push(self.figure(name, splitter.write(root)));
        }
        (figures, splitter.long_judgments)
    }
}

impl Splitter {
    /// What is left beside the name of a part.
    fn room(&self) -> f32 {
        self.press.width - width(self.press.formula, &[caption(self.most_parts)]) - 1.0
    }

    /// What a judgment may take, whatever its rule is called.
    fn room_beside(&self, label: &[Line]) -> f32 {
        self.room() - width(self.press.formula, label).max(LABEL_ROOM / 2.0) - 2.0 * self.press.spacing.gap
    }

    fn add(&mut self, entries: Bulk<Entry>) {
        let (ruler, mut below) = (self.press.formula, Vec::<usize>::new());
        for (index, entry) in entries.into_each().enumerate() {
            let mut label = fit(ruler, &entry.label, LABEL_ROOM);
            if label.len() > MOST_LABEL_LINES {
                label.splice(MOST_LABEL_LINES - 2..label.len() - 1, [Doc::of(Role::Faint, "…").line()]);
            }
            let lines = fit(ruler, &entry.text, self.room_beside(&label));
            let mut conclusion = self.shortened(lines, || entry.text);
            if entry.is_folded {
                conclusion.insert(0, Doc::of(Role::Faint, "⋮").line());
            }
            below.truncate(entry.depth);
            below.last().into_iter().for_each(|&parent| self.nodes[parent].premises.push(index));
            below.push(index);
            let (shape, premises, bar) = (self.press.leaf_shape(&conclusion), Vec::new(), entry.bar);
            self.nodes.push(Node { conclusion, label, bar, premises, is_stacked: false, shape, shown: Shown::Whole });
        }
    }

    /// The lines, or if they are too many a name for their text.
    fn shortened(&mut self, lines: Vec<Line>, text: impl FnOnce() -> Doc) -> Vec<Line> {
        if lines.len() <= MOST_LINES || self.press.page == PageSize::Fit {
            return lines;
        }
        let name = Doc::of(Role::Meta, &format!("𝒥{}", subscript(self.long_judgments.len() as u64 + 1)));
        self.long_judgments.push((name.clone(), text()));
        vec![name.line()]
    }

    /// Gives the node its shape. Its premises have theirs.
    fn make_fit(&mut self, at: usize, room: f32) {
        let (press, node) = (self.press, &self.nodes[at]);
        if node.bar.is_none() {
            return;
        }
        let (label, conclusion) = (press.leaf_shape(&node.label), press.leaf_shape(&node.conclusion));
        let premises = node.premises.clone();
        premises.iter().for_each(|&premise| self.nodes[premise].shown = Shown::Whole);
        let mut shapes: Vec<Shape> = premises.iter().map(|&premise| self.nodes[premise].shape).collect();
        while premises.len() <= press.most_premises && premises.len() as f32 * self.press.spacing.gap < room {
            let shape = press.inference_shape(&shapes, label, conclusion);
            (self.nodes[at].shape, self.nodes[at].is_stacked) = (shape, false);
            let size: fn(&Shape) -> f32 = match shape {
                _ if shape.levels > press.most_levels => |shape| shape.levels as f32,
                _ if shape.height > press.height() * 0.9 => |shape| shape.height,
                _ if shape.width > room && !premises.is_empty() => |shape| shape.width,
                _ => return,
            };
            let can_go = |&place: &usize| {
                let premise = &self.nodes[premises[place]];
                premise.shown != Shown::Name && !premise.premises.is_empty()
            };
            let larger = |&a: &usize, &b: &usize| size(&shapes[a]).total_cmp(&size(&shapes[b]));
            let Some(place) = (0..premises.len()).filter(can_go).max_by(larger) else { break };
            let largest = &mut self.nodes[premises[place]];
            let keeps_conclusion = largest.shown == Shown::Whole && largest.conclusion.len() == 1;
            largest.shown = if keeps_conclusion { Shown::NameOverConclusion } else { Shown::Name };
            shapes[place] = press.leaf_shape(&reference(largest, self.most_parts));
        }
        let mut rows = self.rows(at, || self.most_parts);
        rows.truncate(MOST_LINES);
        self.nodes[at].shape = press.inference_shape(&[press.leaf_shape(&rows)], label, conclusion);
        self.nodes[at].is_stacked = !premises.is_empty();
    }

    fn rows(&self, at: usize, number: impl FnMut() -> usize) -> Vec<Line> {
        let (ruler, room) = (self.press.formula, self.room_beside(&self.nodes[at].label));
        self.press.stack(self.formulas(at, number).iter().map(|doc| fit(ruler, doc, room)).collect(), room)
    }

    /// Each premise as a line of text: an axiom with its rule in brackets, and any other by the name of its part.
    fn formulas(&self, at: usize, mut number: impl FnMut() -> usize) -> Vec<Doc> {
        let formula = |premise: &Node| match premise.bar {
            _ if !premise.premises.is_empty() => part_name(number()),
            None => Doc::of_lines(&premise.conclusion),
            Some(bar) => {
                let rule = Doc::of(Role::Rule, if bar == Bar::Solid { " (" } else { " (open: " });
                Doc::of_lines(&premise.conclusion)
                    .then(&rule)
                    .then(&Doc::of_lines(&premise.label))
                    .with(Role::Rule, ")")
            }
        };
        self.nodes[at].premises.iter().map(|&premise| &self.nodes[premise]).map(formula).collect()
    }

    /// Parts are named in the order in which they will be written. Cues go from the root upwards.
    fn write(&mut self, root: usize) -> Proof {
        let mut proof = Proof::default();
        // Each node is met on the way up, and again, with its cue, on the way down.
        let mut way: Vec<(usize, Option<Cue>)> = vec![(root, None)];
        while let Some((at, visit)) = way.pop().filter(|_| goes_on()) {
            match visit {
                None if at != root && self.nodes[at].shown != Shown::Whole => {
                    self.put_off(at);
                    proof.push((Step::Leaf(reference(&self.nodes[at], self.named)), self.cue));
                }
                None => {
                    self.cue += 1;
                    way.push((at, Some(self.cue)));
                    if self.nodes[at].is_stacked {
                        proof.push((Step::Leaf(self.write_rows(at)), self.cue));
                    } else {
                        way.extend(self.nodes[at].premises.iter().rev().map(|&premise| (premise, None)));
                    }
                }
                Some(cue) => {
                    let node = &mut self.nodes[at];
                    let (label, conclusion) = (std::mem::take(&mut node.label), std::mem::take(&mut node.conclusion));
                    let premises = if node.is_stacked { 1 } else { node.premises.len() };
                    proof.push(match node.bar {
                        Some(bar) => (Step::Inference { premises, bar, label, conclusion }, cue),
                        None => (Step::Leaf(conclusion), cue),
                    });
                }
            }
        }
        proof
    }

    fn write_rows(&mut self, at: usize) -> Vec<Line> {
        let numbers = |mut last: usize| {
            move || {
                last += 1;
                last
            }
        };
        let (rows, formulas) = (self.rows(at, numbers(self.named)), self.formulas(at, numbers(self.named)));
        for premise in self.nodes[at].premises.clone() {
            if !self.nodes[premise].premises.is_empty() {
                self.put_off(premise);
            }
        }
        self.shortened(rows, || Doc::join(formulas, Doc::new().plain("  ").space()))
    }

    fn put_off(&mut self, root: usize) {
        self.named += 1;
        self.waiting.push_back(root);
    }
}

/// What stands for a node that has become the part with this number.
fn reference(node: &Node, number: usize) -> Vec<Line> {
    let conclusion = node.conclusion.iter().filter(|_| node.shown == Shown::NameOverConclusion);
    std::iter::once(part_name(number).line()).chain(conclusion.cloned()).collect()
}

fn caption(number: usize) -> Line {
    part_name(number).with(Role::Symbol, " =").line()
}

fn part_name(number: usize) -> Doc {
    Doc::of(Role::Meta, &format!("𝒟{}", subscript(number as u64)))
}
