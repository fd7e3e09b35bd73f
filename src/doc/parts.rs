//! The parts of a document that a name could stand for: subterms, contexts, states.

use super::{Doc, Piece};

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
}
