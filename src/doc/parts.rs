//! The parts of a document that a name could stand for: subterms, contexts, states.

use std::ops::Range;

use super::{Doc, Piece};

/// Parts inside more others are overlooked, so that comparing them all takes linear time.
const DEEPEST: usize = 10;

pub(crate) struct Part {
    pub letter: char,
    pub bytes: Range<usize>,
    /// The index of the nearest part around it.
    pub parent: Option<usize>,
    pieces: Range<usize>,
}

impl Doc {
    /// Begins a part that a crowded tree may call by this letter and a number, as in `Γ₁` or `e₂`. Parts may nest.
    /// Brackets that only group the part belong outside it.
    pub(crate) fn open_part(&mut self, letter: char) -> &mut Doc {
        self.piece(Piece::Part(letter))
    }

    pub(crate) fn close_part(&mut self) -> &mut Doc {
        self.piece(Piece::EndPart)
    }

    /// `a, b, c`, in which `a` and `a, b` are parts too, so that one context can be written as extending another.
    pub(crate) fn context(letter: char, entries: Vec<Doc>) -> Doc {
        let mut doc = Doc::new();
        entries.iter().for_each(|_| _ = doc.open_part(letter));
        for (index, entry) in entries.iter().enumerate() {
            if index > 0 {
                doc.plain(",").space();
            }
            doc.append(entry).close_part();
        }
        doc
    }

    /// In the order in which they begin. There are none in a document that points at something, as a name would hide
    /// the mark.
    pub(crate) fn parts(&self) -> Vec<Part> {
        let (mut parts, mut open) = (Vec::<Part>::new(), Vec::<usize>::new());
        let (mut at, mut overlooked) = (0, 0);
        for (index, (piece, text)) in self.pieces().enumerate() {
            match piece {
                Piece::Part(_) if open.len() == DEEPEST => overlooked += 1,
                Piece::Part(letter) => {
                    parts.push(Part { letter, bytes: at..at, parent: open.last().copied(), pieces: index..index + 1 });
                    open.push(parts.len() - 1);
                }
                Piece::EndPart if overlooked > 0 => overlooked -= 1,
                Piece::EndPart => {
                    if let Some(part) = open.pop() {
                        (parts[part].bytes.end, parts[part].pieces.end) = (at, index + 1);
                    }
                }
                Piece::Open(_) => return Vec::new(),
                _ => {}
            }
            at += text.len();
        }
        parts
    }

    /// The document, or just one of its `parts`, with names for the parts inside it. A name needs no brackets.
    pub(crate) fn with_names<'a>(
        &self,
        parts: &[Part],
        within: Option<usize>,
        name: impl Fn(usize) -> Option<&'a Doc>,
    ) -> Doc {
        let (bytes, pieces) = match within {
            Some(part) => (parts[part].bytes.clone(), parts[part].pieces.clone()),
            None => (0..self.text.len(), 0..self.pieces.len()),
        };
        let (mut doc, mut byte, mut piece) = (Doc::new(), bytes.start, pieces.start);
        let inside = parts.iter().enumerate().skip(within.map_or(0, |part| part + 1));
        for (index, part) in inside.take_while(|(_, part)| part.pieces.start < pieces.end) {
            let is_proper = within.is_none() || part.bytes.len() < bytes.len();
            let Some(name) = name(index).filter(|_| is_proper && part.pieces.start >= piece) else { continue };
            let room = part.pieces.start > piece && part.pieces.end < pieces.end;
            let extra = usize::from(room && self.is_bracketed(part));
            doc.text.push_str(&self.text[byte..part.bytes.start - extra]);
            doc.pieces.extend_from_slice(&self.pieces[piece..part.pieces.start - extra]);
            doc.append(name);
            (byte, piece) = (part.bytes.end + extra, part.pieces.end + extra);
        }
        doc.text.push_str(&self.text[byte..bytes.end]);
        doc.pieces.extend_from_slice(&self.pieces[piece..pieces.end]);
        doc
    }

    /// Whether brackets just group the part. Those of `succ(e)` and of a Lisp's `((f))` do more.
    fn is_bracketed(&self, part: &Part) -> bool {
        let is_one_byte = |index: usize| matches!(self.pieces[index], Piece::Text(_, 1));
        let (before, text, after) =
            (&self.text[..part.bytes.start], &self.text[part.bytes.clone()], &self.text[part.bytes.end..]);
        before.strip_suffix('(').is_some_and(|earlier| !earlier.ends_with(char::is_alphanumeric))
            && after.starts_with(')')
            && !(text.starts_with('(') && text.ends_with(')'))
            && is_one_byte(part.pieces.start - 1)
            && is_one_byte(part.pieces.end)
    }
}
