//! From offsets in a tidied source to places in an editor's text, quickly enough for every token.

use std::ops::Range;

use crate::base::source::{Source, Span};

pub(super) struct Places<'a> {
    source: &'a Source,
    /// For each byte of the source, its place; or `None`, in a line that tidying has changed.
    units: Vec<Option<u32>>,
}

impl<'a> Places<'a> {
    pub(super) fn new(source: &'a Source, written: &str) -> Places<'a> {
        let written: Vec<u16> = written.encode_utf16().collect();
        let mut units = Vec::with_capacity(source.text.len() + 1);
        for line in source.text.split('\n') {
            let [mut at, _] = source.as_written(Span::new(units.len(), units.len()));
            let is_unchanged = line.encode_utf16().eq(written[at..].iter().copied().take(line.encode_utf16().count()));
            for character in line.chars().chain(['\n']) {
                units.extend(std::iter::repeat_n(is_unchanged.then_some(at as u32), character.len_utf8()));
                at += character.len_utf16();
            }
        }
        Places { source, units }
    }

    /// Whether spans in this source are ours.
    pub(super) fn are_of(&self, source: &Source) -> bool {
        source.name == self.source.name
    }

    pub(super) fn range(&self, span: Span) -> Range<usize> {
        let [start, end] = match [span.start(), span.end()].map(|offset| self.units.get(offset).copied().flatten()) {
            [Some(start), Some(end)] => [start as usize, end as usize],
            _ => self.source.as_written(span),
        };
        start..end
    }
}
