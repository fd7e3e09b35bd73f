//! How much room a tree takes.

use super::{LINE_HEIGHT, Press};
use crate::doc::Line;

/// Between two premises. The macros and the Typst functions use the same.
pub(super) const GAP: f32 = 3.0;
/// Between a bar and its label, with what a bar may overhang.
const LABEL_GAP: f32 = 2.0;
/// A bar and the space around it.
const BAR_HEIGHT: f32 = 1.3;

#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    pub width: f32,
    pub height: f32,
    pub levels: usize,
    /// From where to where the next bar down must reach.
    foot: (f32, f32),
}

impl Press {
    pub(super) fn leaf_shape(self, lines: &[Line]) -> Shape {
        let width = self.width(lines);
        Shape { width, height: lines.len() as f32 * LINE_HEIGHT, levels: 0, foot: (0.0, width) }
    }

    /// The conclusion is centred under the premises' feet, and the bar spans both.
    pub(super) fn inference_shape(self, premises: &[Shape], label: Shape, conclusion: Shape) -> Shape {
        let above = (premises.iter().map(|premise| premise.width + GAP).sum::<f32>() - GAP).max(0.0);
        let first = premises.first().map_or(0.0, |premise| premise.foot.0);
        let last = premises.last().map_or(0.0, |premise| above - premise.width + premise.foot.1);
        let (start, end) = ((first + last - conclusion.width) / 2.0, (first + last + conclusion.width) / 2.0);
        let left = start.min(0.0);
        let width = above.max(last.max(end) + LABEL_GAP + label.width) - left;
        let tallest = premises.iter().map(|premise| premise.height).fold(label.height / 2.0, f32::max);
        Shape {
            width,
            height: tallest + BAR_HEIGHT + conclusion.height.max(label.height / 2.0),
            levels: 1 + premises.iter().map(|premise| premise.levels).max().unwrap_or(0),
            foot: if self.has_wide_bars { (0.0, width) } else { (start - left, end - left) },
        }
    }
}
