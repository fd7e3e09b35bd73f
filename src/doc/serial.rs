//! A document as data: its text, and beside it what each stretch is. Lengths are in UTF-16 code units.

use serde::{Serialize, Serializer};

use super::{Doc, Mark, Piece, Role};

#[derive(Default, Serialize)]
struct Marked<'a> {
    text: &'a str,
    /// For each stretch, its length and the letter of its role.
    roles: String,
    /// For each binder and variable, the number of the binder.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    binders: Vec<u32>,
    /// Where each mark starts and ends.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    redex: Vec<[usize; 2]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    result: Vec<[usize; 2]>,
}

impl Serialize for Doc {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut marked = Marked { text: &self.text, ..Marked::default() };
        let (mut at, mut opened) = (0, [Vec::new(), Vec::new()]);
        for (piece, text) in self.pieces() {
            let length = text.encode_utf16().count();
            let role = if let Piece::Text(role, _) = piece { role } else { Role::Plain };
            match piece {
                Piece::Open(mark) => opened[mark as usize].push(at),
                Piece::Close(mark) => {
                    let ranges = if mark == Mark::Redex { &mut marked.redex } else { &mut marked.result };
                    ranges.extend(opened[mark as usize].pop().map(|start| [start, at]));
                }
                _ if length == 0 => {}
                _ => {
                    marked.roles.extend((length > 1).then(|| length.to_string()));
                    marked.roles.push(letter(role));
                    if let Role::Binder(number) | Role::Variable(number) = role {
                        marked.binders.push(number);
                    }
                }
            }
            at += length;
        }
        marked.serialize(serializer)
    }
}

fn letter(role: Role) -> char {
    match role {
        Role::Plain => '.',
        Role::Keyword => 'k',
        Role::Symbol => 's',
        Role::Literal => 'l',
        Role::Name => 'n',
        Role::Label => 'a',
        Role::Binder(_) => 'b',
        Role::Variable(_) => 'v',
        Role::Meta => 'm',
        Role::Rule => 'r',
        Role::Heading => 'h',
        Role::Faint | Role::Blank => 'f',
        Role::Good => '+',
        Role::Bad => '-',
    }
}
