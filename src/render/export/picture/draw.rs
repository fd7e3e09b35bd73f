//! Draws a page's blocks.

use super::canvas::{BLUE, Canvas, GRAY, INK, THIN, Voice, polyline, rounded};
use crate::base::bulk::until_halted;
use crate::doc::Line;
use crate::render::content::trees::Bar;
use crate::render::export::paper::{
    Align, Block, Border, Diagram, Figure, Grid, LINE_HEIGHT, Layout, Page, PageSize, Press, Step, height, line_height,
    width,
};
use crate::render::layers::Point;

/// Figures are centred in `room`. So is the rest of a slide, as one column.
pub(super) fn page(layout: &Layout, page: &Page, origin: Point, scale: f32, room: f32) -> Canvas {
    let (press, mut canvas) = (layout.press, Canvas::new(origin, scale));
    let is_figure = |block: &Block| matches!(block, Block::Figures(_) | Block::Diagram(_));
    let margin = match layout.size {
        PageSize::Slide => (room - layout.text_width) / 2.0,
        _ => 0.0,
    };
    let (mut top, mut above) = (0.0, None);
    for block in until_halted(&page.blocks) {
        top += block.gap(above);
        let factor = (room / block.width(press)).min(1.0);
        let left = if is_figure(block) { (room - block.width(press) * factor) / 2.0 } else { margin };
        canvas.within([left, top], factor, |canvas| Painter { canvas, press, page }.block(block));
        (top, above) = (top + block.height() * factor, Some(block));
    }
    canvas
}

struct Painter<'a> {
    canvas: &'a mut Canvas,
    press: Press,
    page: &'a Page,
}

impl Painter<'_> {
    fn cue(&mut self, cue: usize) {
        self.canvas.stage = self.page.stage(cue);
        self.canvas.redex_stage = self.canvas.stage;
    }

    fn block(&mut self, block: &Block) {
        self.cue(0);
        match block {
            Block::Heading(lines) => self.canvas.within([0.0; 2], Block::HEADING_SCALE, |canvas| {
                column(canvas, 0.0, lines, Voice::Heading, |_| 0.0);
            }),
            Block::Paragraph(lines, cue) => {
                self.cue(*cue);
                column(self.canvas, 0.0, lines, Voice::Text, |_| 0.0);
            }
            Block::Grid(grid) => self.grid(grid),
            Block::Figures(figures) => {
                let (mut left, bottom) = (0.0, block.height());
                for figure in figures {
                    self.figure(left, bottom, figure);
                    left += figure.width(self.press) + Figure::GAP;
                }
            }
            Block::Diagram(diagram) => self.diagram(diagram),
        }
    }

    fn grid(&mut self, grid: &Grid) {
        let mut top = 0.0;
        for row in until_halted(&grid.rows) {
            self.cue(row.cue);
            // A redex is marked with the step that it leads to, so that a class can be asked for it first.
            self.canvas.redex_stage = self.page.stage(row.cue.saturating_add(1));
            let mut left = 0.0;
            for (cell, &(align, room)) in row.cells.iter().zip(&grid.columns) {
                let slack =
                    if align == Align::Right { room - width(self.press.code, std::slice::from_ref(cell)) } else { 0.0 };
                self.canvas.line([left + slack, top + (row.height() - line_height(cell)) / 2.0], cell, Voice::Code);
                left += room + Grid::GAP;
            }
            top += row.height();
        }
    }

    fn figure(&mut self, left: f32, bottom: f32, figure: &Figure) {
        if let Some(name) = &figure.name {
            self.cue(figure.cue());
            self.canvas.line([left, bottom - figure.shape.bar_level - LINE_HEIGHT / 2.0], name, Voice::Text);
        }
        let (left, ruler) = (left + figure.width(self.press) - figure.shape.width, self.press.formula);
        let spacing = self.press.spacing;
        let steps = figure.proof.iter().zip(self.press.places(&figure.proof));
        for ((step, cue), (shape, [x, y])) in until_halted(steps) {
            self.cue(*cue);
            let (x, y) = (left + x, bottom - y);
            match step {
                Step::Leaf(lines) => {
                    let centred = |line: &Line| x + (shape.width - width(ruler, std::slice::from_ref(line))) / 2.0;
                    column(self.canvas, y - shape.height, lines, Voice::Text, centred);
                }
                Step::Inference { bar, label, conclusion, .. } => {
                    let (level, (from, to)) = (y - shape.bar_level, shape.bar);
                    self.canvas.stroke(polyline(&[[x + from, level], [x + to, level]]), INK, THIN, *bar == Bar::Dashed);
                    column(self.canvas, level - height(label) / 2.0 - 0.1, label, Voice::Text, |_| {
                        x + to + spacing.label
                    });
                    column(self.canvas, level + spacing.bar / 2.0, conclusion, Voice::Text, |_| x + shape.foot.0);
                }
            }
        }
    }

    fn diagram(&mut self, diagram: &Diagram) {
        for (&([x, y], size), (lines, border)) in diagram.drawing.boxes.iter().zip(&diagram.nodes) {
            let frame = rounded([x - size[0] / 2.0, y - size[1] / 2.0], size);
            let thickness = if matches!(border, Border::Thick) { 2.6 * THIN } else { THIN };
            self.canvas.stroke(frame, INK, thickness, matches!(border, Border::Dashed));
            let left = x - width(self.press.code, lines) / 2.0;
            column(self.canvas, y - height(lines) / 2.0, lines, Voice::Code, |_| left);
        }
        for (points, color) in diagram.drawing.arrows.iter().zip(&diagram.colors) {
            let color = match *color {
                "blue" => BLUE.map(|part| part.saturating_add(40)),
                "orange" => [225, 125, 0],
                "gray" => GRAY.map(|part| part + 40),
                _ => INK,
            };
            let mut path = polyline(&points[..1]);
            points[1..]
                .chunks(3)
                .for_each(|to| path.cubic_to(to[0][0], to[0][1], to[1][0], to[1][1], to[2][0], to[2][1]));
            self.canvas.stroke(path, color, 1.3 * THIN, false);
            let [.., [x0, y0], [x, y]] = points[..] else { continue };
            let barb = |turn: f32| {
                let angle = (y - y0).atan2(x - x0) + turn;
                [x - angle.cos(), y - angle.sin()]
            };
            self.canvas.fill(polyline(&[[x, y], barb(0.38), barb(-0.38), [x, y]]), color);
        }
    }
}

/// Writes lines one under the other, each from where `left` says.
fn column(canvas: &mut Canvas, mut top: f32, lines: &[Line], voice: Voice, left: impl Fn(&Line) -> f32) {
    for line in lines {
        canvas.line([left(line), top], line, voice);
        top += line_height(line);
    }
}
