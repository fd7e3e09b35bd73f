//! A picture as SVG. Its glyphs are outlines, so it needs no font; their text is its description.

use std::collections::BTreeSet;

use tiny_skia::{Path, PathSegment};

use super::canvas::{Color, Item};
use super::fonts::{Glyph, UNITS};
use crate::base::bulk::until_halted;
use crate::render::export::markup::escaped;

pub(super) fn image([width, height]: [f32; 2], items: &[&Item]) -> Vec<u8> {
    let (mut body, mut words, mut used) = (String::new(), String::new(), BTreeSet::new());
    let mut baseline = None;
    for item in until_halted(items) {
        match item {
            Item::Text { at: [x, y], size, color, glyphs } => {
                words.extend(baseline.replace(y).is_some_and(|last| last != y).then_some('\n'));
                words.extend(glyphs.iter().map(|glyph| glyph.character));
                if glyphs.iter().all(|glyph| glyph.character.is_whitespace()) {
                    continue;
                }
                let scale = size / UNITS;
                body += &format!(r#"<g fill="{}" transform="translate({x:.2} {y:.2})scale({scale:.6})">"#, hex(color));
                let mut along = 0;
                for glyph in glyphs {
                    if !glyph.character.is_whitespace() {
                        used.insert(*glyph);
                        body += &format!(r##"<use xlink:href="#{}" x="{along}"/>"##, id(glyph));
                    }
                    along += u32::from(glyph.advance);
                }
                body += "</g>\n";
            }
            Item::Fill { path, color } => body += &format!("<path fill=\"{}\" d=\"{}\"/>\n", hex(color), data(path)),
            Item::Stroke { path, color, width, dash } => {
                let dash = dash.map_or(String::new(), |dash| format!(r#" stroke-dasharray="{dash:.2}""#));
                let stroke = format!(r#"stroke="{}" stroke-width="{width:.2}"{dash}"#, hex(color));
                body += &format!("<path fill=\"none\" {stroke} d=\"{}\"/>\n", data(path));
            }
        }
    }
    let definition = |glyph: &Glyph| {
        format!("<path id=\"{}\" d=\"{}\"/>\n", id(glyph), glyph.outline().map_or(String::new(), |path| data(&path)))
    };
    let image = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" role="img" width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}">
<desc>{}</desc>
<defs>
{}</defs>
<rect width="{width}" height="{height}" fill="#fff"/>
{body}</svg>
"##,
        escaped(&words),
        used.iter().map(definition).collect::<String>(),
    );
    image.into_bytes()
}

/// The same in every picture, so that several can stand in one page.
fn id(glyph: &Glyph) -> String {
    format!("g{}-{:x}", glyph.font as u8, glyph.character as u32)
}

fn hex([red, green, blue]: &Color) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn data(path: &Path) -> String {
    let command = |letter: char, points: &[tiny_skia::Point]| {
        let numbers =
            points.iter().flat_map(|point| [point.x, point.y]).map(|it| ((it * 100.0).round() / 100.0).to_string());
        format!("{letter}{}", numbers.collect::<Vec<_>>().join(" "))
    };
    let segment = |segment| match segment {
        PathSegment::MoveTo(to) => command('M', &[to]),
        PathSegment::LineTo(to) => command('L', &[to]),
        PathSegment::QuadTo(by, to) => command('Q', &[by, to]),
        PathSegment::CubicTo(first, second, to) => command('C', &[first, second, to]),
        PathSegment::Close => command('Z', &[]),
    };
    path.segments().map(segment).collect()
}
