//! How much room a tree takes, and where its pieces go.

use super::{Figure, Press, Proof, Step, height, width};
use crate::base::bulk::until_halted;
use crate::doc::Line;

/// The space in a tree.
#[derive(Clone, Copy)]
pub(in crate::render::export) struct Spacing {
    /// Between two premises.
    pub gap: f32,
    /// Between a bar and its label.
    pub label: f32,
    /// A bar and the space around it.
    pub bar: f32,
}

impl Spacing {
    /// The most that the macros and the Typst functions take, with what a bar may overhang.
    pub(super) const TYPESET: Spacing = Spacing { gap: 3.0, label: 2.0, bar: 0.8 };
    pub(super) const DRAWN: Spacing = Spacing { gap: 2.0, label: 0.6, bar: 0.4 };
}

/// Places are measured from its left edge.
#[derive(Clone, Copy, Default)]
pub(in crate::render::export) struct Shape {
    pub width: f32,
    pub height: f32,
    pub levels: usize,
    /// From where to where the conclusion and its bar reach.
    pub foot: (f32, f32),
    pub bar: (f32, f32),
    /// Where the first premise begins, and how far the bar is above the bottom.
    first_premise: f32,
    pub bar_level: f32,
}

impl Press {
    pub(in crate::render::export) fn leaf_shape(self, lines: &[Line]) -> Shape {
        let width = width(self.formula, lines);
        Shape { width, height: height(lines), foot: (0.0, width), ..Shape::default() }
    }

    /// The conclusion is centred under the premises' feet, and the bar spans both.
    pub(super) fn inference_shape(self, premises: &[Shape], label: Shape, conclusion: Shape) -> Shape {
        let Spacing { gap, label: label_gap, bar } = self.spacing;
        let above = (premises.iter().map(|premise| premise.width + gap).sum::<f32>() - gap).max(0.0);
        let first = premises.first().map_or(0.0, |premise| premise.foot.0);
        let last = premises.last().map_or(0.0, |premise| above - premise.width + premise.foot.1);
        let (start, end) = ((first + last - conclusion.width) / 2.0, (first + last + conclusion.width) / 2.0);
        let left = start.min(0.0);
        let width = above.max(last.max(end) + label_gap + label.width) - left;
        let tallest = premises.iter().map(|premise| premise.height).fold(label.height / 2.0, f32::max);
        let below = conclusion.height.max(label.height / 2.0);
        Shape {
            width,
            height: tallest + bar + below,
            levels: 1 + premises.iter().map(|premise| premise.levels).max().unwrap_or(0),
            foot: if self.has_wide_bars { (0.0, width) } else { (start - left, end - left) },
            bar: (first.min(start) - left, last.max(end) - left),
            first_premise: -left,
            bar_level: below + bar / 2.0,
        }
    }

    pub(super) fn figure(self, name: Option<Line>, proof: Proof) -> Figure {
        let shape = self.places(&proof).last().map_or(Shape::default(), |&(shape, _)| shape);
        Figure { name, proof, shape }
    }

    /// For each step, the shape of its subtree, and how far that is from the tree's left edge and from its bottom.
    pub(in crate::render::export) fn places(self, proof: &Proof) -> Vec<(Shape, [f32; 2])> {
        let (mut places, mut parents) = (Vec::<(Shape, [f32; 2])>::new(), vec![None; proof.len()]);
        let mut waiting: Vec<usize> = Vec::new();
        for (index, (step, _)) in until_halted(proof).enumerate() {
            let shape = match step {
                Step::Leaf(lines) => self.leaf_shape(lines),
                Step::Inference { premises, label, conclusion, .. } => {
                    let premises = waiting.split_off(waiting.len() - premises);
                    let shapes: Vec<Shape> = premises.iter().map(|&premise| places[premise].0).collect();
                    let shape = self.inference_shape(&shapes, self.leaf_shape(label), self.leaf_shape(conclusion));
                    let mut left = shape.first_premise;
                    for premise in premises {
                        (places[premise].1, parents[premise]) =
                            ([left, shape.bar_level + self.spacing.bar / 2.0], Some(index));
                        left += places[premise].0.width + self.spacing.gap;
                    }
                    shape
                }
            };
            places.push((shape, [0.0, 0.0]));
            waiting.push(index);
        }
        for (index, parent) in until_halted(parents.into_iter().enumerate().rev()) {
            let ([x, y], [dx, dy]) = (parent.map_or([0.0, 0.0], |parent| places[parent].1), places[index].1);
            places[index].1 = [x + dx, y + dy];
        }
        places
    }
}
