//! A view as pictures. It is drawn once, in glyphs and lines, which SVG, PNG and PDF then only write down.

mod canvas;
mod draw;
mod fonts;
mod pdf;
mod png;
mod svg;

pub(super) use pdf::SIGNATURE_AT as PDF_SIGNATURE_AT;
pub(super) use png::{SIGNATURE_AT as PNG_SIGNATURE_AT, comment as png_comment};

use super::paper::{COLUMN, Layout, PageSize, Press};
use super::{Setup, View};
use crate::base::error::Error;
use crate::base::watch;
use crate::base::words::grouped;
use canvas::{Canvas, Item};

/// How many files one export makes at most.
const MOST_FILES: usize = 200;
/// In points. The slide is PowerPoint's.
const A4: [f32; 2] = [595.3, 841.9];
const LETTER: [f32; 2] = [612.0, 792.0];
const SLIDE: [f32; 2] = [960.0, 540.0];
const PAPER_MARGIN: f32 = 56.7;
const SLIDE_MARGIN: f32 = 32.0;
const CROPPED_MARGIN: f32 = 4.0;
/// Text that is cropped is drawn this much larger than on paper, to match a screen's.
const CROPPED_SCALE: f32 = 1.25;

/// Pages of one size.
struct Album {
    size: [f32; 2],
    /// For each, its stages and what is drawn on it.
    pages: Vec<(usize, Canvas)>,
}

impl Album {
    fn of(view: View, page: PageSize, reveals: bool) -> Result<Album, Error> {
        let press = Press::new(fonts::code_width, page);
        let press = press.for_pictures(fonts::text_width);
        let layout = press.lay_out(view, reveals);
        watch::check()?;
        let (size, origin, scale, room) = frame(&layout);
        let pages = layout.pages.iter().map(|page| (page.stages(), draw::page(&layout, page, origin, scale, room)));
        let album = Album { size, pages: pages.collect() };
        watch::check()?;
        Ok(album)
    }

    /// What is seen on each page at each of its stages.
    fn frames(&self) -> impl Iterator<Item = Vec<&Item>> {
        self.pages.iter().flat_map(|(stages, canvas)| (0..*stages).map(|stage| canvas.at(stage).collect()))
    }

    fn files(&self, write: impl Fn([f32; 2], &[&Item]) -> Result<Vec<u8>, Error>) -> Result<Vec<Vec<u8>>, Error> {
        let count: usize = self.pages.iter().map(|(stages, _)| stages).sum();
        if count > MOST_FILES {
            let message = format!("that would be {} files, and the most is {MOST_FILES}", grouped(count as u64));
            return Err(Error::limit(message).hint("a `.pdf` holds all the pages in one file"));
        }
        self.frames().map(|items| write(self.size, &items)).collect()
    }
}

/// The size of a page and where its contents begin, in points; the points to a column; and the columns across.
fn frame(layout: &Layout) -> ([f32; 2], [f32; 2], f32, f32) {
    let paper = |size: [f32; 2]| (size, [(size[0] - 90.0 * COLUMN) / 2.0, PAPER_MARGIN], COLUMN, 90.0);
    match layout.size {
        PageSize::A4 => paper(A4),
        PageSize::Letter => paper(LETTER),
        PageSize::Slide => {
            let scale = (SLIDE[0] - 2.0 * SLIDE_MARGIN) / layout.width;
            (SLIDE, [SLIDE_MARGIN, (SLIDE[1] - layout.height * scale) / 2.0], scale, layout.width)
        }
        PageSize::Fit => {
            let scale = COLUMN * CROPPED_SCALE;
            let size = [layout.width, layout.height].map(|length| (length * scale + 2.0 * CROPPED_MARGIN).ceil());
            (size, [CROPPED_MARGIN; 2], scale, layout.width)
        }
    }
}

pub(super) fn svg(view: View, setup: Setup) -> Result<Vec<Vec<u8>>, Error> {
    Album::of(view, setup.page_or(view, PageSize::Fit), setup.reveals)?.files(svg::image)
}

pub(super) fn png(view: View, setup: Setup) -> Result<Vec<Vec<u8>>, Error> {
    Album::of(view, setup.page_or(view, PageSize::Fit), setup.reveals)?.files(png::image)
}

/// Unless `fit` was asked for, what is too large for one page goes on several.
pub(super) fn pdf(view: View, setup: Setup) -> Result<Vec<u8>, Error> {
    let album = Album::of(view, setup.page_or(view, PageSize::Fit), setup.reveals)?;
    match album.size.iter().any(|&side| side > pdf::LONGEST_SIDE) {
        true if setup.page.is_some() => Err(super::too_large_for_one_page()),
        true => pdf::document(&Album::of(view, PageSize::A4, setup.reveals)?),
        false => pdf::document(&album),
    }
}
