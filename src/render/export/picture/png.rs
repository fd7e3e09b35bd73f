//! A picture as pixels.

use std::io::Write;

use rustc_hash::FxHashMap;
use tiny_skia::{FillRule, Paint, Pixmap, Stroke, StrokeDash, Transform};

use super::SLIDE;
use super::canvas::{Color, Item};
use super::fonts::UNITS;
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

pub(super) fn image(pixmap: &mut Pixmap, density: f32, items: &[&Item]) -> Result<Vec<u8>, Error> {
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
    encoded(pixmap).map_err(|error| Error::io(format!("the picture cannot be encoded: {error}")))
}

/// Row by row, since a large picture takes half a second. Every pixel is opaque, so none is premultiplied.
fn encoded(pixmap: &Pixmap) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, pixmap.width(), pixmap.height());
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    let mut rows = writer.stream_writer_with_size(1 << 16)?;
    until_halted(pixmap.data().chunks(4 * pixmap.width() as usize)).try_for_each(|row| rows.write_all(row))?;
    rows.finish()?;
    writer.finish()?;
    Ok(file)
}

fn paint(&[red, green, blue]: &Color) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

/// A chunk that holds this text: its length, its type and contents, and their CRC-32.
pub(in crate::render::export) fn comment(text: &str) -> Vec<u8> {
    let chunk = [b"tEXtComment\0", text.as_bytes()].concat();
    let shifted = |sum: u32, _| (sum >> 1) ^ (0xEDB8_8320 * (sum & 1));
    let sum = !chunk.iter().fold(!0, |sum, &byte| (0..8).fold(sum ^ u32::from(byte), shifted));
    [&(chunk.len() as u32 - 4).to_be_bytes(), &chunk[..], &sum.to_be_bytes()].concat()
}
