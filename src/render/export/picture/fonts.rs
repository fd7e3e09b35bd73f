//! Which glyph of which font sets each character. The fonts are part of the program, and are not read until a picture is
//! made. `LICENSE-FONTS` has their terms.

use std::cell::RefCell;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use tiny_skia::{Path, PathBuilder};
use ttf_parser::{Face, GlyphId, OutlineBuilder};
use unicode_width::UnicodeWidthChar;

use crate::doc::Role;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Font {
    Mono,
    Sans,
    Italic,
}

/// All three have so many units to the em.
pub(super) const UNITS: f32 = 2048.0;
/// The size of text, in columns: that at which a glyph of `Mono` is one column wide.
const EM: f32 = UNITS / 1233.0;
/// And of a rule's name, or a code point.
const SMALL: f32 = EM * 0.76;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Glyph {
    pub font: Font,
    pub id: u16,
    /// In the font's units.
    pub advance: u16,
    pub character: char,
}

impl Font {
    pub(super) const ALL: [Font; 3] = [Font::Mono, Font::Sans, Font::Italic];

    pub(super) fn file(self) -> &'static [u8] {
        match self {
            Font::Mono => dejavu::sans_mono::regular(),
            Font::Sans => dejavu::sans::regular(),
            Font::Italic => dejavu::serif::italic(),
        }
    }

    pub(super) fn face(self) -> &'static Face<'static> {
        static FACES: LazyLock<[Face; 3]> =
            LazyLock::new(|| Font::ALL.map(|font| Face::parse(font.file(), 0).expect("the fonts are sound")));
        &FACES[self as usize]
    }

    /// This font's glyph, or else another's.
    fn glyph(self, character: char) -> Option<Glyph> {
        thread_local! {
            static KNOWN: RefCell<FxHashMap<(Font, char), Option<Glyph>>> = RefCell::default();
        }
        let own = |font: Font| {
            let id = font.face().glyph_index(character)?;
            Some(Glyph { font, id: id.0, advance: font.face().glyph_hor_advance(id)?, character })
        };
        let look_up = || [self, Font::Sans, Font::Mono, Font::Italic].into_iter().find_map(own);
        KNOWN.with_borrow_mut(|known| *known.entry((self, character)).or_insert_with(look_up))
    }
}

/// Gives `put` each glyph that sets the character, and its size in columns. In `text`, only the words of terms have the
/// typewriter's font. A character that no font has becomes its code point.
pub(super) fn set(role: Role, character: char, is_text: bool, mut put: impl FnMut(Glyph, f32)) {
    let (font, character) = match character {
        '𝒟' if role == Role::Meta => (Font::Italic, 'D'),
        '𝒥' if role == Role::Meta => (Font::Italic, 'J'),
        _ => (font(role, character, is_text), character),
    };
    match font.glyph(character) {
        Some(glyph) => put(glyph, if matches!(role, Role::Rule) { SMALL } else { EM }),
        None => {
            let code_point = format!("‹U+{:04X}›", character as u32);
            code_point.chars().filter_map(|letter| Font::Sans.glyph(letter)).for_each(|glyph| put(glyph, SMALL));
        }
    }
}

fn font(role: Role, character: char, is_text: bool) -> Font {
    let is_sign = !character.is_ascii() && !character.is_alphanumeric() && !('─'..='╿').contains(&character);
    match role {
        Role::Rule => Font::Sans,
        Role::Meta if character.is_alphabetic() && !('Α'..='Ω').contains(&character) => Font::Italic,
        Role::Meta if character != ' ' => Font::Sans,
        _ if is_sign || character.width() == Some(0) => Font::Sans,
        _ if is_text && (role.is_prose() || character == ' ') => Font::Sans,
        _ => Font::Mono,
    }
}

fn width(role: Role, character: char, is_text: bool) -> f32 {
    let mut width = 0.0;
    set(role, character, is_text, |glyph, size| width += glyph.width(size));
    width
}

pub(super) fn code_width(role: Role, character: char) -> f32 {
    width(role, character, false)
}

pub(super) fn text_width(role: Role, character: char) -> f32 {
    width(role, character, true)
}

impl Glyph {
    pub(super) fn width(self, size: f32) -> f32 {
        f32::from(self.advance) / UNITS * size
    }

    /// In the font's units, with y downwards. A space has none.
    pub(super) fn outline(self) -> Option<Path> {
        let mut outline = Outline(PathBuilder::new());
        self.font.face().outline_glyph(GlyphId(self.id), &mut outline)?;
        outline.0.finish()
    }
}

struct Outline(PathBuilder);

impl OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, -y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, -y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, -y1, x, -y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, -y1, x2, -y2, x, -y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
