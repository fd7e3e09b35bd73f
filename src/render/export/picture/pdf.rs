//! Pictures as a PDF, with the glyphs that it uses and the characters that they stand for.

use std::collections::BTreeMap;

use miniz_oxide::deflate::core::{CompressorOxide, TDEFLFlush, compress_to_output};
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, Stream};
use subsetter::GlyphRemapper;
use tiny_skia::{Path, PathSegment};

use super::Album;
use super::canvas::{Color, Item};
use super::fonts::{Font, Glyph, UNITS};
use crate::base::bulk::until_halted;
use crate::base::error::Error;
use crate::base::hash::stable_hash;

/// In points. Readers refuse a larger page.
pub(super) const LONGEST_SIDE: f32 = 14_400.0;
/// Where the text of the first object begins. It keeps room for the signature, which must move nothing.
pub(in crate::render::export) const SIGNATURE_AT: usize = 25;
const SIGNATURE_ROOM: [u8; 40] = [b' '; 40];

const NAMES: [&str; 3] = ["DejaVuSansMono", "DejaVuSans", "DejaVuSerif-Italic"];
const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// The glyphs of a font that are used, by their new numbers.
#[derive(Default)]
struct Subset {
    numbers: GlyphRemapper,
    glyphs: BTreeMap<u16, Glyph>,
}

pub(super) fn document(album: &Album) -> Result<Vec<u8>, Error> {
    let (mut pdf, mut next, [width, height]) = (Pdf::new(), Ref::new(1), album.size);
    pdf.indirect(next.bump()).primitive(Str(&SIGNATURE_ROOM));
    let (tree, mut subsets) = (next.bump(), BTreeMap::new());
    let pages = album.frames(|items| {
        let (page, contents) = (next.bump(), next.bump());
        stream(&mut pdf, contents, &drawn(items, height, &mut subsets), |_| {});
        pdf.page(page).parent(tree).media_box(Rect::new(0.0, 0.0, width, height)).contents(contents);
        page
    });
    let mut fonts = Vec::new();
    for (font, subset) in &subsets {
        fonts.push((name(*font), embed(&mut pdf, &mut next, *font, subset)?));
    }
    pdf.pages(tree).count(pages.len() as i32).kids(pages).resources().fonts().pairs(fonts);
    pdf.catalog(next.bump()).pages(tree);
    Ok(pdf.finish())
}

fn name(font: Font) -> Name<'static> {
    Name(NAMES[font as usize].as_bytes())
}

fn stream(pdf: &mut Pdf, id: Ref, bytes: &[u8], describe: impl FnOnce(&mut Stream)) {
    describe(pdf.stream(id, &deflated(bytes)).filter(Filter::FlateDecode));
}

/// Piece by piece, since a large page takes half a second.
fn deflated(bytes: &[u8]) -> Vec<u8> {
    let (mut compressor, mut stream) = (CompressorOxide::default(), Vec::new());
    let pieces = until_halted(bytes.chunks(1 << 16)).map(|piece| (piece, TDEFLFlush::None));
    for (piece, flush) in pieces.chain([(&[][..], TDEFLFlush::Finish)]) {
        compress_to_output(&mut compressor, piece, flush, |bytes| {
            stream.extend_from_slice(bytes);
            true
        });
    }
    stream
}

fn drawn(items: &[&Item], height: f32, subsets: &mut BTreeMap<Font, Subset>) -> Vec<u8> {
    let shares = |color: &Color| color.map(|part| f32::from(part) / 255.0);
    let mut content = Content::new();
    content.transform([1.0, 0.0, 0.0, -1.0, 0.0, height]);
    for item in until_halted(items) {
        let (Item::Text { color, .. } | Item::Fill { color, .. } | Item::Stroke { color, .. }) = item;
        let [red, green, blue] = shares(color);
        match item {
            Item::Text { at: [x, y], size, glyphs, .. } => {
                let subset = subsets.entry(glyphs[0].font).or_default();
                let number = |glyph: &Glyph| {
                    let number = subset.numbers.remap(glyph.id);
                    subset.glyphs.entry(number).or_insert(*glyph);
                    number.to_be_bytes()
                };
                let text: Vec<u8> = glyphs.iter().flat_map(number).collect();
                content.set_fill_rgb(red, green, blue).begin_text().set_font(name(glyphs[0].font), *size);
                content.set_text_matrix([1.0, 0.0, 0.0, -1.0, *x, *y]).show(Str(&text)).end_text();
            }
            Item::Fill { path, .. } => _ = trace(content.set_fill_rgb(red, green, blue), path).fill_nonzero(),
            Item::Stroke { path, width, dash, .. } => {
                content.set_stroke_rgb(red, green, blue).set_line_width(*width).set_dash_pattern(*dash, 0.0);
                trace(&mut content, path).stroke();
            }
        }
    }
    content.finish().into_vec()
}

fn trace<'a>(content: &'a mut Content, path: &Path) -> &'a mut Content {
    path.segments().fold(content, |content, segment| match segment {
        PathSegment::MoveTo(to) => content.move_to(to.x, to.y),
        PathSegment::LineTo(to) => content.line_to(to.x, to.y),
        PathSegment::QuadTo(by, to) => content.cubic_to_initial(by.x, by.y, to.x, to.y),
        PathSegment::CubicTo(first, second, to) => content.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y),
        PathSegment::Close => content.close_path(),
    })
}

fn embed(pdf: &mut Pdf, next: &mut Ref, font: Font, subset: &Subset) -> Result<Ref, Error> {
    let [whole, descendant, descriptor, characters, file] = [(); 5].map(|()| next.bump());
    let bytes = subsetter::subset(font.file(), 0, &subset.numbers)
        .map_err(|error| Error::io(format!("a font cannot be embedded: {error}")))?;
    // Six capitals tell this subset from others, when files are merged.
    let tag: String = stable_hash(&bytes).to_le_bytes()[..6].iter().map(|byte| char::from(b'A' + byte % 26)).collect();
    let name = format!("{tag}+{}", NAMES[font as usize]);
    let (name, face, thousandths) = (Name(name.as_bytes()), font.face(), |units: f32| units * 1000.0 / UNITS);

    let mut type0 = pdf.type0_font(whole);
    type0.base_font(name).encoding_predefined(Name(b"Identity-H")).descendant_font(descendant).to_unicode(characters);
    type0.finish();

    let mut cid = pdf.cid_font(descendant);
    cid.subtype(CidFontType::Type2).base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
    cid.cid_to_gid_map_predefined(Name(b"Identity"));
    cid.widths().consecutive(1, subset.glyphs.values().map(|glyph| thousandths(glyph.advance.into())));
    cid.finish();

    let bounds = face.global_bounding_box();
    let [left, bottom, right, top, ascent, descent] =
        [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max, face.ascender(), face.descender()]
            .map(|units| thousandths(units.into()));
    let mut about = pdf.font_descriptor(descriptor);
    about.name(name).flags(FontFlags::SYMBOLIC).bbox(Rect::new(left, bottom, right, top)).font_file2(file);
    about.italic_angle(face.italic_angle()).ascent(ascent).descent(descent).cap_height(729.0).stem_v(90.0);
    about.finish();

    let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
    subset.glyphs.iter().for_each(|(&number, glyph)| map.pair(number, glyph.character));
    stream(pdf, characters, &map.finish(), |_| {});
    stream(pdf, file, &bytes, |stream| _ = stream.pair(Name(b"Length1"), bytes.len() as i32));
    Ok(whole)
}
