//! A view as pictures. It is drawn once, in glyphs and lines, which SVG, PNG and PDF then only write down.

mod canvas;
mod draw;
mod fonts;
mod pdf;
mod png;
mod svg;

pub(super) use pdf::SIGNATURE_AT as PDF_SIGNATURE_AT;
pub(super) use png::{SIGNATURE_AT as PNG_SIGNATURE_AT, comment as png_comment};

use super::paper::{COLUMN, Layout, Page, PageSize, Press};
use super::{Setup, View};
use crate::base::bulk::until_halted;
use crate::base::error::Error;
use crate::base::words::grouped;
use canvas::Item;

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

/// Pages of one size, which are drawn one at a time.
struct Album {
    layout: Layout,
    /// Of a page, and where its contents begin, in points.
    size: [f32; 2],
    origin: [f32; 2],
    /// Points to a column, and the columns across.
    scale: f32,
    room: f32,
}

impl Album {
    fn of(view: View, page: PageSize, reveals: bool) -> Album {
        let layout = Press::new(fonts::code_width, page).for_pictures(fonts::text_width).lay_out(view, reveals);
        let paper = |size: [f32; 2]| (size, [(size[0] - 90.0 * COLUMN) / 2.0, PAPER_MARGIN], COLUMN, 90.0);
        let (size, origin, scale, room) = match page {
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
        };
        Album { layout, size, origin, scale, room }
    }

    /// What `write` makes of each page at each of its stages.
    fn frames<T>(&self, mut write: impl FnMut(&[&Item]) -> T) -> Vec<T> {
        let mut frames = Vec::new();
        for page in until_halted(&self.layout.pages) {
            let canvas = draw::page(&self.layout, page, self.origin, self.scale, self.room);
            frames.extend(until_halted(0..page.stages()).map(|stage| write(&canvas.at(stage).collect::<Vec<_>>())));
        }
        frames
    }

    fn files<T>(&self, write: impl FnMut(&[&Item]) -> T) -> Result<Vec<T>, Error> {
        let count: usize = self.layout.pages.iter().map(Page::stages).sum();
        if count > MOST_FILES {
            let message = format!("that would be {} files, and the most is {MOST_FILES}", grouped(count as u64));
            return Err(Error::limit(message).hint("a `.pdf` holds all the pages in one file"));
        }
        Ok(self.frames(write))
    }
}

pub(super) fn svg(view: View, setup: Setup) -> Result<Vec<Vec<u8>>, Error> {
    let album = Album::of(view, setup.page_or(view, PageSize::Fit), setup.reveals);
    album.files(|items| svg::image(album.size, items))
}

pub(super) fn png(view: View, setup: Setup) -> Result<Vec<Vec<u8>>, Error> {
    let album = Album::of(view, setup.page_or(view, PageSize::Fit), setup.reveals);
    let (mut pixmap, density) = png::pixmap(album.size)?;
    album.files(|items| png::image(&mut pixmap, density, items))?.into_iter().collect()
}

/// Unless `fit` was asked for, what is too large for one page goes on several.
pub(super) fn pdf(view: View, setup: Setup) -> Result<Vec<u8>, Error> {
    let mut album = Album::of(view, setup.page_or(view, PageSize::Fit), setup.reveals);
    if album.size.iter().any(|&side| side > pdf::LONGEST_SIDE) {
        if setup.page.is_some() {
            return Err(super::too_large_for_one_page());
        }
        // Two large layouts are never held at once.
        drop(album);
        album = Album::of(view, PageSize::A4, setup.reveals);
    }
    pdf::document(&album)
}
