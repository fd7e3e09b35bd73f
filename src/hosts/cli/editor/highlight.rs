//! An entry as it is shown while it is typed.

use stepl::{Session, visible};

/// A longer entry is not coloured, so that each key still answers at once.
const MOST_BYTES: usize = 16 << 10;
const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];
const REVERSE_ON: &str = "\x1b[7m";
const REVERSE_OFF: &str = "\x1b[27m";

/// The entry with `?` for each byte of a character that the terminal would obey. Offsets stay true.
pub fn disarmed(line: &str) -> String {
    let mut shown = String::with_capacity(line.len());
    for character in line.split_inclusive(|_| true) {
        match visible(character) == character {
            true => shown.push_str(character),
            false => shown.push_str(&"?".repeat(character.len())),
        }
    }
    shown
}

/// The entry in colour, with the partner of the bracket at the cursor marked.
pub fn painted(session: &Session, line: &str, cursor: Option<usize>) -> String {
    if line.len() > MOST_BYTES {
        return line.into();
    }
    let mut painted = session.paint(line);
    let partner = cursor.and_then(|cursor| partner(line, cursor));
    if let Some(at) = partner.and_then(|offset| offsets_of_text(&painted).nth(offset)) {
        painted.insert_str(at + 1, REVERSE_OFF);
        painted.insert_str(at, REVERSE_ON);
    }
    painted
}

/// Where the bracket is that matches the one before the cursor, or else the one under it.
fn partner(line: &str, cursor: usize) -> Option<usize> {
    let mut open: Vec<(usize, char)> = Vec::new();
    let mut pairs = Vec::new();
    for (offset, character) in line.char_indices() {
        if let Some(&(_, closer)) = BRACKETS.iter().find(|(opener, _)| *opener == character) {
            open.push((offset, closer));
        } else if let Some((start, _)) = open.pop_if(|(_, closer)| *closer == character) {
            pairs.extend([(start, offset), (offset, start)]);
        }
    }
    let partner_of = |offset| pairs.iter().find(|(one, _)| *one == offset).map(|(_, other)| *other);
    cursor.checked_sub(1).and_then(partner_of).or_else(|| partner_of(cursor))
}

/// The offsets of the bytes that are not part of a colour sequence.
fn offsets_of_text(painted: &str) -> impl Iterator<Item = usize> {
    let mut in_sequence = false;
    painted.bytes().enumerate().filter_map(move |(offset, byte)| {
        let is_text = !in_sequence && byte != 0x1b;
        in_sequence = !is_text && byte != b'm';
        is_text.then_some(offset)
    })
}
