//! Text marked by meaning. Printers say what each piece is; each output format picks its look.
//!
//! A [`Doc`] is flat, so building, laying out and dropping it take no recursion.

mod ascii;
mod formula;
mod layout;
mod parts;
mod serial;

use unicode_width::UnicodeWidthStr;

pub(crate) use ascii::to_ascii;
pub(crate) use layout::{Line, Run};
pub(crate) use parts::Part;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Prose, spaces and punctuation.
    Plain,
    Keyword,
    /// An operator or a mathematical sign.
    Symbol,
    Literal,
    /// A free or defined name. This and the next three are the user's own text.
    Name,
    Label,
    /// A binder, with a number that is unique in its term.
    Binder(u32),
    /// A use of the binder with this number.
    Variable(u32),
    /// A name that stepl made up: `ρ₁`, `ℓ2`, or a rule's `e₁`.
    Meta,
    Rule,
    Heading,
    Faint,
    Good,
    Bad,
    /// Underscores, for room to write in by hand.
    Blank,
}

impl Role {
    /// Whether sentences are written in it.
    pub(crate) fn is_prose(self) -> bool {
        matches!(self, Role::Plain | Role::Faint | Role::Heading | Role::Good | Role::Bad)
    }

    pub(crate) fn is_users_text(self) -> bool {
        matches!(self, Role::Name | Role::Label | Role::Binder(_) | Role::Variable(_))
    }
}

/// A part of a term that a view points at. Marks may nest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    /// What the next step rewrites.
    Redex,
    /// What the last step made.
    Result,
}

/// What a group does with its breaks when it is too wide for the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Breaks {
    All,
    AsNeeded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Piece {
    /// This many bytes of the text.
    Text(Role, u32),
    /// A space, or a line break.
    Break,
    Newline,
    Begin(u8, Breaks),
    End,
    Open(Mark),
    Close(Mark),
    /// Begins something that could be named by this letter.
    Part(char),
    EndPart,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Doc {
    text: String,
    pieces: Vec<Piece>,
}

impl Doc {
    pub(crate) fn new() -> Doc {
        Doc::default()
    }

    pub(crate) fn of(role: Role, text: &str) -> Doc {
        Doc::new().with(role, text)
    }

    pub(crate) fn blank(columns: usize) -> Doc {
        Doc::of(Role::Blank, &"_".repeat(columns))
    }

    /// Sentences, which wrap at their spaces.
    pub(crate) fn prose(role: Role, text: &str) -> Doc {
        let mut doc = Doc::new();
        doc.begin(0, Breaks::AsNeeded).words(role, text).end();
        doc
    }

    pub(crate) fn join(docs: impl IntoIterator<Item = Doc>, separator: &Doc) -> Doc {
        let mut joined = Doc::new();
        for (index, doc) in docs.into_iter().enumerate() {
            if index > 0 {
                joined.append(separator);
            }
            joined.append(&doc);
        }
        joined
    }

    pub(crate) fn stack(lines: impl IntoIterator<Item = Doc>) -> Doc {
        Doc::join(lines, Doc::new().newline())
    }

    pub(crate) fn with(mut self, role: Role, text: &str) -> Doc {
        self.put(role, text);
        self
    }

    pub(crate) fn then(mut self, doc: &Doc) -> Doc {
        self.append(doc);
        self
    }

    /// Adds text that is never broken, except at its own newlines.
    pub(crate) fn put(&mut self, role: Role, text: &str) -> &mut Doc {
        for (index, line) in text.split('\n').enumerate() {
            if index > 0 {
                self.newline();
            }
            self.text.push_str(line);
            self.pieces.push(Piece::Text(role, line.len() as u32));
        }
        self
    }

    pub(crate) fn plain(&mut self, text: &str) -> &mut Doc {
        self.put(Role::Plain, text)
    }

    /// Adds sentences to the open group. They wrap at their spaces but not inside backquotes.
    pub(crate) fn words(&mut self, role: Role, text: &str) -> &mut Doc {
        let mut quoted = false;
        for (index, word) in text.split(' ').enumerate() {
            if quoted {
                self.put(role, " ");
            } else if index > 0 {
                self.space();
            }
            self.put(role, word);
            quoted ^= word.matches('`').count() % 2 == 1;
        }
        self
    }

    pub(crate) fn append(&mut self, doc: &Doc) -> &mut Doc {
        self.text.push_str(&doc.text);
        self.pieces.extend_from_slice(&doc.pieces);
        self
    }

    /// A space at which the line may break.
    pub(crate) fn space(&mut self) -> &mut Doc {
        self.text.push(' ');
        self.piece(Piece::Break)
    }

    pub(crate) fn newline(&mut self) -> &mut Doc {
        self.text.push('\n');
        self.piece(Piece::Newline)
    }

    /// Opens a group whose later lines start `indent` columns to the right of its first.
    pub(crate) fn begin(&mut self, indent: u8, breaks: Breaks) -> &mut Doc {
        self.piece(Piece::Begin(indent, breaks))
    }

    pub(crate) fn end(&mut self) -> &mut Doc {
        self.piece(Piece::End)
    }

    pub(crate) fn open(&mut self, mark: Mark) -> &mut Doc {
        self.piece(Piece::Open(mark))
    }

    pub(crate) fn close(&mut self, mark: Mark) -> &mut Doc {
        self.piece(Piece::Close(mark))
    }

    /// The text with no break taken.
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn width(&self) -> usize {
        self.text.width()
    }

    /// The same document with the text of some pieces replaced.
    pub(crate) fn respell(&self, mut spelling: impl FnMut(Role, &str) -> Option<String>) -> Doc {
        self.respell_in_context(|role, text, _| spelling(role, text))
    }

    /// As [`Doc::respell`], where `spelling` is also given all the text after the piece.
    fn respell_in_context(&self, mut spelling: impl FnMut(Role, &str, &str) -> Option<String>) -> Doc {
        let (mut doc, mut following) = (Doc::new(), self.text());
        for (piece, text) in self.pieces() {
            following = &following[text.len()..];
            match piece {
                Piece::Text(role, _) => doc.put(role, spelling(role, text, following).as_deref().unwrap_or(text)),
                _ => {
                    doc.text.push_str(text);
                    doc.piece(piece)
                }
            };
        }
        doc
    }

    /// The same document, allowed to wrap at every space.
    pub(crate) fn breakable(&self) -> Doc {
        let mut doc = Doc::new();
        for run in self.line().runs {
            doc.append(&Doc::join(run.text.split(' ').map(|word| Doc::of(run.role, word)), Doc::new().space()));
        }
        doc
    }

    /// The same document with no place at which its line may break.
    pub(crate) fn unbroken(mut self) -> Doc {
        self.pieces
            .iter_mut()
            .filter(|piece| **piece == Piece::Break)
            .for_each(|piece| *piece = Piece::Text(Role::Plain, 1));
        self
    }

    /// The same document, pointing at nothing.
    pub(crate) fn unmarked(&self) -> Doc {
        let pieces = self.pieces.iter().filter(|piece| !matches!(piece, Piece::Open(_) | Piece::Close(_)));
        Doc { text: self.text.clone(), pieces: pieces.copied().collect() }
    }

    /// The stretches of its text that could be names.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.text.split(|c: char| !c.is_alphanumeric() && !"_'′@".contains(c)).filter(|word| !word.is_empty())
    }

    fn piece(&mut self, piece: Piece) -> &mut Doc {
        self.pieces.push(piece);
        self
    }

    fn pieces(&self) -> impl Iterator<Item = (Piece, &str)> {
        self.pieces.iter().scan(self.text.as_str(), |rest, &piece| {
            let bytes = match piece {
                Piece::Text(_, bytes) => bytes as usize,
                Piece::Break | Piece::Newline => 1,
                _ => 0,
            };
            let text;
            (text, *rest) = rest.split_at(bytes);
            Some((piece, text))
        })
    }
}
