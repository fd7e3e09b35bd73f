//! Glyphs and lines, placed on a page.

use tiny_skia::{Path, PathBuilder, Transform};

use super::fonts::{self, Glyph};
use crate::base::bulk::Bulk;
use crate::doc::{Line, Role};
use crate::render::export::paper::line_height;
use crate::render::layers::Point;

pub(super) type Color = [u8; 3];

pub(super) const INK: Color = [24, 24, 28];
pub(super) const GRAY: Color = [105, 105, 112];
pub(super) const BLUE: Color = [26, 58, 160];
const HIGHLIGHT: Color = [255, 240, 184];
/// In columns.
pub(super) const THIN: f32 = 0.1;
/// How far the baseline is below the middle of its line.
const BASELINE: f32 = 0.56;

/// Lengths are in points, from the top left.
pub(super) enum Item {
    /// Glyphs of one font, each after the last, from a point on their baseline.
    Text {
        at: Point,
        size: f32,
        color: Color,
        glyphs: Vec<Glyph>,
    },
    Fill {
        path: Path,
        color: Color,
    },
    /// `dash` is the length of each dash and of each gap.
    Stroke {
        path: Path,
        color: Color,
        width: f32,
        dash: Option<f32>,
    },
}

/// It is drawn on in columns, from its origin.
pub(super) struct Canvas {
    items: Bulk<(usize, Item)>,
    /// In points.
    pub origin: Point,
    /// Points to a column.
    pub scale: f32,
    /// The stage at which what is now drawn appears, and that at which its redex is marked.
    pub stage: usize,
    pub redex_stage: usize,
}

/// How a line is set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Voice {
    Code,
    Text,
    Heading,
}

impl Canvas {
    pub(super) fn new(origin: Point, scale: f32) -> Canvas {
        Canvas { items: Bulk::default(), origin, scale, stage: 0, redex_stage: 0 }
    }

    pub(super) fn at(&self, stage: usize) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(move |(from, _)| *from <= stage).map(|(_, item)| item)
    }

    /// Draws with the origin at a point, and lengths multiplied by a factor.
    pub(super) fn within(&mut self, at: Point, factor: f32, draw: impl FnOnce(&mut Canvas)) {
        let outer = (self.origin, self.scale);
        (self.origin, self.scale) = (self.point(at), self.scale * factor);
        draw(self);
        (self.origin, self.scale) = outer;
    }

    fn point(&self, [x, y]: Point) -> Point {
        [self.origin[0] + x * self.scale, self.origin[1] + y * self.scale]
    }

    fn placed(&self, path: PathBuilder) -> Option<Path> {
        path.finish()?.transform(Transform::from_row(self.scale, 0.0, 0.0, self.scale, self.origin[0], self.origin[1]))
    }

    pub(super) fn fill(&mut self, path: PathBuilder, color: Color) {
        let item = self.placed(path).map(|path| (self.stage, Item::Fill { path, color }));
        self.items.extend(item);
    }

    pub(super) fn stroke(&mut self, path: PathBuilder, color: Color, width: f32, is_dashed: bool) {
        let (width, dash) = (width * self.scale, is_dashed.then_some(0.45 * self.scale));
        let item = self.placed(path).map(|path| (self.stage, Item::Stroke { path, color, width, dash }));
        self.items.extend(item);
    }

    /// Writes a line from its top left corner.
    pub(super) fn line(&mut self, [left, top]: Point, line: &Line, voice: Voice) {
        let middle = top + line_height(line) / 2.0;
        let ruler = if voice == Voice::Code { fonts::code_width } else { fonts::text_width };
        let mut x = left;
        for stretch in line.runs.chunk_by(|a, b| a.in_redex == b.in_redex) {
            if stretch[0].in_redex {
                let width = stretch.iter().flat_map(|run| run.text.chars().map(|it| ruler(run.role, it))).sum();
                self.redex(x, middle, width);
            }
            for run in stretch {
                if run.role == Role::Blank {
                    let (width, height) = (run.text.len() as f32, line_height(line) - 0.8);
                    self.stroke(rounded([x, middle - height / 2.0], [width, height]), [170; 3], THIN, false);
                    x += width;
                    continue;
                }
                let color = if voice == Voice::Heading { BLUE } else { color(run.role) };
                let mut is_first = true;
                for character in run.text.chars() {
                    fonts::set(run.role, character, voice != Voice::Code, |glyph, size| {
                        self.glyph([x, middle + BASELINE], glyph, size, color, std::mem::take(&mut is_first));
                        x += glyph.width(size);
                    });
                }
            }
        }
    }

    fn glyph(&mut self, at: Point, glyph: Glyph, size: f32, color: Color, starts_run: bool) {
        let (at, size) = (self.point(at), size * self.scale);
        match self.items.last_mut() {
            Some((_, Item::Text { size: last, glyphs, .. }))
                if !starts_run && *last == size && glyphs[0].font == glyph.font =>
            {
                glyphs.push(glyph);
            }
            _ => self.items.push((self.stage, Item::Text { at, size, color, glyphs: vec![glyph] })),
        }
    }

    /// A tint, and a line that survives a photocopier.
    fn redex(&mut self, left: f32, middle: f32, width: f32) {
        let stage = std::mem::replace(&mut self.stage, self.redex_stage);
        self.fill(rounded([left, middle - 1.0], [width, 2.05]), HIGHLIGHT);
        self.stroke(polyline(&[[left, middle + 1.03], [left + width, middle + 1.03]]), [190, 130, 0], THIN, false);
        self.stage = stage;
    }
}

fn color(role: Role) -> Color {
    match role {
        Role::Keyword => BLUE,
        Role::Rule => [0, 105, 115],
        Role::Faint | Role::Heading => GRAY,
        Role::Good => [0, 110, 40],
        Role::Bad => [190, 20, 20],
        _ => INK,
    }
}

pub(super) fn polyline(points: &[Point]) -> PathBuilder {
    let mut path = PathBuilder::new();
    path.move_to(points[0][0], points[0][1]);
    points[1..].iter().for_each(|&[x, y]| path.line_to(x, y));
    path
}

/// A rectangle with round corners.
pub(super) fn rounded([left, top]: Point, [width, height]: Point) -> PathBuilder {
    let (right, bottom, radius) = (left + width, top + height, (height / 6.0).min(width / 2.0).min(0.6));
    let mut path = polyline(&[[left + radius, top]]);
    for ([x, y], [dx, dy]) in [
        ([right, top], [1.0, 0.0]),
        ([right, bottom], [0.0, 1.0]),
        ([left, bottom], [-1.0, 0.0]),
        ([left, top], [0.0, -1.0]),
    ] {
        path.line_to(x - dx * radius, y - dy * radius);
        path.cubic_to(x, y, x, y, x - dy * radius, y + dx * radius);
    }
    path.close();
    path
}
