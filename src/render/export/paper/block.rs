//! What a page is made of, and the room that each piece takes.

use super::shape::Shape;
use super::{Diagram, Grid, LINE_HEIGHT, Press, width};
use crate::base::bulk::{Bulk, until_halted};
use crate::doc::{Line, Role};
use crate::render::content::trees::Bar;
use crate::render::wrap::fill;

/// When something appears in a view that is revealed bit by bit. What has 0 is always there.
pub(in crate::render::export) type Cue = usize;

#[derive(Clone)]
pub(in crate::render::export) enum Block {
    Heading(Vec<Line>),
    /// Sentences, which the press may break again.
    Paragraph(Vec<Line>, Cue),
    Grid(Grid),
    /// Side by side, with their conclusions on one line.
    Figures(Vec<Figure>),
    Diagram(Diagram),
}

/// A rule, a tree, or a named part of one.
#[derive(Clone)]
pub(in crate::render::export) struct Figure {
    /// `𝒟₁ =`
    pub name: Option<Line>,
    pub proof: Proof,
    /// Without the name.
    pub shape: Shape,
}

/// A tree in post-order.
pub(in crate::render::export) type Proof = Bulk<(Step, Cue)>;

#[derive(Clone)]
pub(in crate::render::export) enum Step {
    /// Centred lines with no bar.
    Leaf(Vec<Line>),
    /// A bar under the last `premises` trees.
    Inference { premises: usize, bar: Bar, label: Vec<Line>, conclusion: Vec<Line> },
}

/// A line with a blank is a centimetre tall.
pub(in crate::render::export) fn line_height(line: &Line) -> f32 {
    if line.runs.iter().any(|run| run.role == Role::Blank) { 5.4 } else { LINE_HEIGHT }
}

pub(in crate::render::export) fn height(lines: &[Line]) -> f32 {
    lines.iter().map(line_height).sum()
}

impl Figure {
    /// Between two that stand side by side.
    pub(in crate::render::export) const GAP: f32 = 5.0;

    pub(in crate::render::export) fn width(&self, press: Press) -> f32 {
        self.shape.width + self.name.as_ref().map_or(0.0, |name| width(press.formula, std::slice::from_ref(name)) + 1.0)
    }

    /// That of its root.
    pub(in crate::render::export) fn cue(&self) -> Cue {
        self.proof.last().map_or(0, |&(_, cue)| cue)
    }
}

impl Block {
    /// How much larger a heading is than other text.
    pub(in crate::render::export) const HEADING_SCALE: f32 = 1.2;

    pub(in crate::render::export) fn width(&self, press: Press) -> f32 {
        match self {
            Block::Heading(lines) => width(press.prose, lines) * Block::HEADING_SCALE,
            Block::Paragraph(lines, _) => width(press.prose, lines),
            Block::Grid(grid) => grid.columns.iter().map(|(_, width)| width + Grid::GAP).sum::<f32>() - Grid::GAP,
            Block::Figures(figures) => {
                figures.iter().map(|it| it.width(press) + Figure::GAP).sum::<f32>() - Figure::GAP
            }
            Block::Diagram(diagram) => diagram.drawing.size[0],
        }
    }

    pub(in crate::render::export) fn height(&self) -> f32 {
        match self {
            Block::Heading(lines) => height(lines) * Block::HEADING_SCALE,
            Block::Paragraph(lines, _) => height(lines),
            Block::Grid(grid) => until_halted(&grid.rows).map(|row| row.height()).sum(),
            Block::Figures(figures) => figures.iter().map(|figure| figure.shape.height).fold(0.0, f32::max),
            Block::Diagram(diagram) => diagram.drawing.size[1],
        }
    }

    /// The space between the block above and this one.
    pub(in crate::render::export) fn gap(&self, above: Option<&Block>) -> f32 {
        match (above, self) {
            (None, _) => 0.0,
            (Some(Block::Paragraph(..) | Block::Heading(_)), Block::Paragraph(..)) => 0.6,
            (_, Block::Heading(_)) => 3.6,
            (Some(Block::Figures(_) | Block::Diagram(_)), _) | (_, Block::Figures(_) | Block::Diagram(_)) => 1.9,
            _ => 1.4,
        }
    }

    /// All its text, each line with the cue at which it appears.
    pub(super) fn lines(&self) -> Vec<(&Line, Cue)> {
        fn cued(lines: &[Line], cue: Cue) -> impl Iterator<Item = (&Line, Cue)> {
            lines.iter().map(move |line| (line, cue))
        }
        match self {
            Block::Heading(lines) => cued(lines, 0).collect(),
            Block::Paragraph(lines, cue) => cued(lines, *cue).collect(),
            Block::Grid(grid) => grid.rows.iter().flat_map(|row| cued(&row.cells, row.cue)).collect(),
            Block::Figures(figures) => (figures.iter().flat_map(|figure| &figure.proof))
                .flat_map(|(Step::Leaf(lines) | Step::Inference { conclusion: lines, .. }, cue)| cued(lines, *cue))
                .collect(),
            Block::Diagram(diagram) => diagram.nodes.iter().flat_map(|(lines, _)| cued(lines, 0)).collect(),
        }
    }
}

impl Press {
    /// As many figures to a block as fit the page.
    pub(super) fn shelves(self, figures: impl IntoIterator<Item = Figure>) -> Vec<Block> {
        fill(figures, self.width, Figure::GAP, |figure| figure.width(self)).into_iter().map(Block::Figures).collect()
    }
}
