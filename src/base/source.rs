//! Source text, made uniform however it was saved or pasted, and places in it.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use unicode_normalization::{UnicodeNormalization, is_nfc};

pub(crate) use super::encoding::decode;

pub(crate) const MAX_SOURCE_BYTES: usize = 64 << 20;
/// How deep brackets and their like may nest, in any language. A browser's call stack cannot grow.
pub(crate) const MAX_NESTING: usize = if cfg!(target_family = "wasm") { 300 } else { 10_000 };

/// What may stand around a path.
pub(crate) const QUOTES: [(char, char); 3] = [('"', '"'), ('\'', '\''), ('“', '”')];

#[derive(Debug)]
pub(crate) struct Source {
    /// A path, or a description in angle brackets.
    pub name: String,
    /// What is read, and what spans index.
    pub text: String,
    line_starts: OnceCell<Vec<usize>>,
    /// The text before it was tidied.
    written: Rc<str>,
    landmarks: OnceCell<Vec<Place>>,
    is_ascii: OnceCell<bool>,
}

/// One place in a source: in bytes of its text, and in bytes and UTF-16 code units of what was written.
#[derive(Clone, Copy, Debug, Default)]
struct Place {
    offset: usize,
    bytes: usize,
    units: usize,
}

impl Source {
    pub(crate) fn new(name: &str, text: &str) -> Rc<Source> {
        Source::read_as(name, text.into(), tidy(text))
    }

    /// The same source, read as a text that has one character for each of its own, and the same line ends.
    pub(crate) fn masked(&self, text: String) -> Rc<Source> {
        Source::read_as(&self.name, self.written.clone(), text)
    }

    fn read_as(name: &str, written: Rc<str>, text: String) -> Rc<Source> {
        let (line_starts, landmarks, is_ascii) = Default::default();
        Rc::new(Source { name: name.into(), text, line_starts, written, landmarks, is_ascii })
    }

    /// Where a span is in the text as the user wrote it, in UTF-16 code units, which editors count.
    pub(crate) fn as_written(&self, span: Span) -> [usize; 2] {
        [span.start(), span.end()].map(|offset| self.place(offset).units)
    }

    /// What stands between the quotes at the ends of a span, as the user wrote it.
    pub(crate) fn between_quotes(&self, span: Span) -> String {
        let mut characters = self.text[span.range()].chars();
        let (_, last) = (characters.next(), characters.next_back().map_or(0, char::len_utf8));
        let tidied = characters.as_str();
        if *self.is_ascii.get_or_init(|| self.written.is_ascii()) {
            return tidied.into();
        }
        let [opening, closing] = [span.start(), span.end() - last].map(|offset| self.place(offset).bytes);
        let mut inside = self.written.get(opening..closing).unwrap_or_default().chars();
        inside.next().map_or_else(|| tidied.into(), |_| inside.as_str().replace("\r\n", "\n"))
    }

    /// From the last landmark, goes over as much as was written for the characters up to the offset.
    fn place(&self, offset: usize) -> Place {
        let (offset, landmarks) = (self.text.floor_char_boundary(offset), self.landmarks());
        let next = landmarks.partition_point(|landmark| landmark.offset <= offset);
        let from = landmarks[next - 1];
        let stretch = &self.written[from.bytes..landmarks.get(next).map_or(self.written.len(), |next| next.bytes)];
        let characters = self.text[from.offset..offset].chars().count();
        let ends: Vec<usize> = stretch.char_indices().map(|(at, character)| at + character.len_utf8()).collect();
        let passed = ends.partition_point(|&end| tidy(&stretch[..end]).chars().count() <= characters);
        let before = &stretch[..passed.checked_sub(1).map_or(0, |last| ends[last])];
        Place { offset, bytes: from.bytes + before.len(), units: from.units + before.encode_utf16().count() }
    }

    /// The start, and then places a little apart, so that a long line costs no more than many short ones. Each is
    /// before an ASCII character and not after a `\r`, so the stretches between them can be tidied one by one.
    fn landmarks(&self) -> &[Place] {
        const SPACING: usize = 64;
        let written = self.written.as_bytes();
        let next = |last: &Place| {
            let bytes =
                (last.bytes + SPACING..written.len()).find(|&at| written[at].is_ascii() && written[at - 1] != b'\r')?;
            let stretch = &self.written[last.bytes..bytes];
            let (length, _) = self.text[last.offset..].char_indices().nth(tidy(stretch).chars().count())?;
            Some(Place { offset: last.offset + length, bytes, units: last.units + stretch.encode_utf16().count() })
        };
        self.landmarks.get_or_init(|| std::iter::successors(Some(Place::default()), next).collect())
    }

    /// The line and column of a byte offset, from 1 and in characters.
    pub(crate) fn position(&self, offset: usize) -> (usize, usize) {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_of(offset);
        (line, self.text[self.line_starts()[line - 1]..offset].chars().count() + 1)
    }

    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The bytes of a line, numbered from 1, without its line end.
    pub(crate) fn line(&self, number: usize) -> Range<usize> {
        let starts = self.line_starts();
        starts[number - 1]..starts.get(number).map_or(self.text.len(), |next| next - 1)
    }

    fn line_starts(&self) -> &[usize] {
        let after_newlines = || self.text.match_indices('\n').map(|(at, _)| at + 1);
        self.line_starts.get_or_init(|| std::iter::once(0).chain(after_newlines()).collect())
    }
}

/// Undoes what editors and PDF viewers do to text: line ends, invisible and odd spaces, curly
/// primes, ligatures, mathematical italics, and the two ways to write an accent.
pub(crate) fn tidy(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if text.is_ascii() {
        return text;
    }
    let mut plain = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            ' '..='~' => plain.push(character),
            '\u{FEFF}' | '\u{00AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' => {}
            '\u{0085}' | '\u{2028}' | '\u{2029}' => plain.push('\n'),
            '‘' | '’' | '′' | 'ʹ' | 'ʼ' => plain.push('\''),
            '″' => plain.push_str("''"),
            '∗' => plain.push('*'),
            'µ' | 'ℎ' | '\u{FB00}'..='\u{FB06}' | '\u{FF01}'..='\u{FF5E}' | '\u{1D400}'..='\u{1D7FF}' => {
                plain.extend(character.nfkc());
            }
            _ if character.is_whitespace() && !character.is_ascii() => plain.push(' '),
            _ => plain.push(character),
        }
    }
    if is_nfc(&plain) { plain } else { plain.nfc().collect() }
}

/// A range of bytes in a [`Source`]. The default is no place at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end.max(start) as u32 }
    }

    pub(crate) fn start(self) -> usize {
        self.start as usize
    }

    pub(crate) fn end(self) -> usize {
        self.end as usize
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Span) -> Span {
        Span::new(self.start(), last.end())
    }
}

/// A stretch of a source: an item, or one argument of a command.
#[derive(Clone, Debug)]
pub(crate) struct Snippet {
    pub source: Rc<Source>,
    pub span: Span,
}

impl Snippet {
    pub(crate) fn whole(source: Rc<Source>) -> Snippet {
        Snippet { span: Span::new(0, source.text.len()), source }
    }

    pub(crate) fn text(&self) -> &str {
        &self.source.text[self.span.range()]
    }

    /// Another stretch of the same source, without the white space around it.
    pub(crate) fn slice(&self, start: usize, end: usize) -> Snippet {
        let text = self.source.text[start..end.max(start)].trim_end();
        let blank = text.len() - text.trim_start().len();
        Snippet { source: self.source.clone(), span: Span::new(start + blank, start + text.len()) }
    }

    pub(crate) fn before(&self, span: Span) -> Snippet {
        self.slice(self.span.start(), span.start())
    }

    pub(crate) fn after(&self, span: Span) -> Snippet {
        self.slice(span.end(), self.span.end())
    }
}
