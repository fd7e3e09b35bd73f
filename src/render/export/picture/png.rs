//! A picture as pixels.

use rustc_hash::FxHashMap;
use tiny_skia::{FillRule, Paint, Pixmap, Stroke, StrokeDash, Transform};

use super::canvas::{Color, Item};
use super::fonts::UNITS;
use super::{SLIDE, deflated};
use crate::base::bulk::until_halted;
use crate::base::error::Error;
use crate::base::words::grouped;

/// Pixels to a point: as many as the limits allow, between these. A slide has 1920 by 1080.
const FINEST: f32 = 2.5;
const COARSEST: f32 = 1.2;
const LONGEST_SIDE: f32 = 16_000.0;
const MOST_PIXELS: f32 = 16_000_000.0;

/// A file's first chunk, which must be its header, ends here.
pub(in crate::render::export) const SIGNATURE_AT: usize = 33;

/// Room for a page of this size, and its pixels to a point.
pub(super) fn pixmap(size @ [width, height]: [f32; 2]) -> Result<(Pixmap, f32), Error> {
    let finest = if size == SLIDE { 2.0 } else { FINEST };
    let density = finest.min(LONGEST_SIDE / width.max(height)).min((MOST_PIXELS / (width * height)).sqrt());
    let pixels = |density: f32| size.map(|side| (side * density) as u32);
    let too_large = || {
        let [across, down] = pixels(COARSEST).map(|side| grouped(side.into()));
        Error::limit(format!("to be read, this picture would need {across} by {down} pixels"))
            .note("a PNG may have 16,000 pixels on a side, and 16 million in all")
            .hint("export a `.svg` or a `.pdf`; or `:set page a4` for a file to each page")
    };
    let [across, down] = pixels(density);
    Ok(((density >= COARSEST).then(|| Pixmap::new(across, down)).flatten().ok_or_else(too_large)?, density))
}

pub(super) fn image(pixmap: &mut Pixmap, density: f32, items: &[&Item]) -> Vec<u8> {
    pixmap.fill(tiny_skia::Color::WHITE);
    let (to_pixels, mut outlines) = (Transform::from_scale(density, density), FxHashMap::default());
    for item in until_halted(items) {
        match item {
            Item::Text { at: [x, y], size, color, glyphs } => {
                let mut pen = to_pixels.pre_translate(*x, *y).pre_scale(size / UNITS, size / UNITS);
                for glyph in glyphs {
                    if let Some(outline) = outlines.entry(*glyph).or_insert_with(|| glyph.outline()) {
                        pixmap.fill_path(outline, &paint(color), FillRule::Winding, pen, None);
                    }
                    pen = pen.pre_translate(glyph.advance.into(), 0.0);
                }
            }
            Item::Fill { path, color } => pixmap.fill_path(path, &paint(color), FillRule::Winding, to_pixels, None),
            Item::Stroke { path, color, width, dash } => {
                let dash = dash.and_then(|dash| StrokeDash::new(vec![dash, dash], 0.0));
                pixmap.stroke_path(
                    path,
                    &paint(color),
                    &Stroke { width: *width, dash, ..Stroke::default() },
                    to_pixels,
                    None,
                );
            }
        }
    }
    encoded(pixmap)
}

/// Four bytes to a pixel, and each row after a 0, which says that it is not filtered.
fn encoded(pixmap: &Pixmap) -> Vec<u8> {
    let header = [&pixmap.width().to_be_bytes()[..], &pixmap.height().to_be_bytes(), &[8, 6, 0, 0, 0]].concat();
    let rows = deflated(pixmap.data().chunks(4 * pixmap.width() as usize).flat_map(|row| [&[0][..], row]));
    [b"\x89PNG\r\n\x1A\n".into(), chunk(b"IHDR", &header), chunk(b"IDAT", &rows), chunk(b"IEND", &[])].concat()
}

fn paint(&[red, green, blue]: &Color) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

pub(in crate::render::export) fn comment(text: &str) -> Vec<u8> {
    chunk(b"tEXt", &[b"Comment\0", text.as_bytes()].concat())
}

/// The length of the contents, the type and the contents, and the CRC-32 of those two.
fn chunk(kind: &[u8; 4], contents: &[u8]) -> Vec<u8> {
    let shifted = |sum: u32, _| (sum >> 1) ^ (0xEDB8_8320 * (sum & 1));
    let sum = !kind.iter().chain(contents).fold(!0, |sum, &byte| (0..8).fold(sum ^ u32::from(byte), shifted));
    [&(contents.len() as u32).to_be_bytes(), kind, contents, &sum.to_be_bytes()].concat()
}
