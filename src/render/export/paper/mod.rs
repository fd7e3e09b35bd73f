//! A view laid out for paper or slides: blocks that are measured, and dealt into pages. LaTeX, Typst and the pictures
//! only set them.

mod block;
mod diagram;
mod pages;
mod rules;
mod shape;
pub(super) mod signs;
mod split;
mod table;
mod views;
mod worksheet;

pub(super) use block::{Block, Cue, Figure, Proof, Step, height, line_height};
pub(super) use diagram::{Border, Diagram};
pub(super) use pages::{Layout, Page};
pub(super) use table::{Align, Grid};

use crate::base::bulk::goes_on;
use crate::doc::{Doc, Line, Role};
use crate::render::wrap::{Ruler, width_by, wrap_by};
use shape::Spacing;

/// Lengths are in columns of typewriter text. One is this many points.
pub(super) const COLUMN: f32 = 5.25;
pub(super) const LINE_HEIGHT: f32 = 12.0 / COLUMN;

/// The size of a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PageSize {
    A4,
    Letter,
    /// 16:9.
    Slide,
    /// One page, as large as the view.
    Fit,
}

/// What the layout must know of the program that will set it.
#[derive(Clone, Copy)]
pub(super) struct Press {
    /// The widths of text in tables, in trees and in sentences.
    pub code: Ruler,
    pub formula: Ruler,
    pub prose: Ruler,
    pub most_premises: usize,
    pub most_levels: usize,
    /// Whether a bar spans its premises' whole trees, and not just their conclusions.
    pub has_wide_bars: bool,
    pub spacing: Spacing,
    pub draws_graphs: bool,
    /// Whether it ends the pages of a document by itself.
    breaks_pages: bool,
    page: PageSize,
    /// Where lines are broken.
    width: f32,
}

impl Press {
    /// One with no limits of its own, and Computer Modern's widths for sentences.
    pub(super) fn new(ruler: Ruler, page: PageSize) -> Press {
        Press {
            code: ruler,
            formula: |role, character| {
                if character == ' ' { signs::SPACE_IN_FORMULAS } else { signs::tex_width(role, character) }
            },
            prose: |role, character| {
                signs::tex_width(if role.is_prose() { Role::Meta } else { role }, character)
                    * if role.is_prose() { 0.9 } else { 1.0 }
            },
            most_premises: usize::MAX,
            most_levels: usize::MAX,
            has_wide_bars: false,
            spacing: Spacing::TYPESET,
            draws_graphs: true,
            breaks_pages: true,
            page,
            // A4 has a little over 90 between margins of 2 cm.
            width: if page == PageSize::Fit { 100.0 } else { 90.0 },
        }
    }

    /// One that sets trees and sentences as `text` measures, and draws just what it is told.
    pub(super) fn for_pictures(self, text: Ruler) -> Press {
        Press { formula: text, prose: text, spacing: Spacing::DRAWN, breaks_pages: false, ..self }
    }

    /// The most that a page holds.
    fn height(self) -> f32 {
        match self.page {
            // What LaTeX's standard classes have, less a little, so that a pasted figure fits too.
            PageSize::A4 | PageSize::Letter if self.breaks_pages => 100.0,
            PageSize::A4 => 138.0,
            PageSize::Letter => 128.0,
            PageSize::Slide => self.width * self.slide_aspect(),
            PageSize::Fit => f32::INFINITY,
        }
    }

    /// The height of a slide's contents, for a width of 1. In beamer it leaves room for a title.
    fn slide_aspect(self) -> f32 {
        if self.breaks_pages { 0.5 } else { 0.53 }
    }

    /// Lines that fit the page when set at this scale. What is in backquotes becomes code.
    fn sentences(self, doc: &Doc, scale: f32) -> Vec<Line> {
        let mut marked = Doc::new();
        let mut is_quoted = false;
        let lines = doc.lines(usize::MAX).into_iter().map(|line| Doc::of_lines(&[line]));
        for run in Doc::join(lines, &Doc::of(Role::Plain, " ")).line().runs {
            if run.role.is_users_text() {
                marked.put(run.role, &run.text);
                continue;
            }
            for (index, text) in run.text.split('`').enumerate() {
                is_quoted ^= index > 0;
                marked.put(if is_quoted { Role::Name } else { run.role }, text);
            }
        }
        fit(self.prose, &marked.breakable(), self.width * 0.94 / scale)
    }

    fn heading(self, text: &str) -> Block {
        Block::Heading(self.sentences(&Doc::prose(Role::Plain, text), Block::HEADING_SCALE))
    }

    fn paragraph(self, doc: &Doc, cue: Cue) -> Block {
        Block::Paragraph(self.sentences(doc, 1.0), cue)
    }
}

/// The lines of a document, with its proper signs. Once the work is halted, there is one empty line.
fn fit(ruler: Ruler, doc: &Doc, room: f32) -> Vec<Line> {
    if goes_on() { wrap_by(ruler, &signs::typeset(doc), room) } else { vec![Line::default()] }
}

/// As LaTeX and Typst both write it.
pub(super) fn length(columns: f32) -> String {
    format!("{:.1}pt", columns * COLUMN)
}

pub(super) fn width(ruler: Ruler, lines: &[Line]) -> f32 {
    lines.iter().map(|line| width_by(ruler, line)).fold(0.0, f32::max)
}
