//! How tightly the operators of `ml`, `ocaml` and `sml` bind, for reading and for printing.

use super::Notation;
use crate::ml::term::{Associates, Scope};

/// Loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Sequence,
    Assignment,
    Tuple,
    Or,
    And,
    /// As SML's `infix` numbers them.
    Infix(u8),
    Negation,
    Application,
    Argument,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Fixity {
    pub level: Level,
    pub associates: Associates,
}

impl Level {
    pub(super) fn tighter(self) -> Level {
        match self {
            Level::Sequence => Level::Assignment,
            Level::Assignment => Level::Tuple,
            Level::Tuple => Level::Or,
            Level::Or => Level::And,
            Level::And => Level::Infix(0),
            Level::Infix(number) => Level::Infix(number + 1),
            Level::Negation => Level::Application,
            Level::Application | Level::Argument => Level::Argument,
        }
    }
}

impl Fixity {
    /// `None` if the name is not infix.
    pub(super) fn of(name: &str, notation: Notation, scope: &Scope) -> Option<Fixity> {
        use Associates::{Left, Never, Right};
        use Level::Infix;
        let (level, associates) = match (notation, name) {
            (_, ";") => (Level::Sequence, Right),
            (Notation::Sml, "orelse") => (Level::Or, Right),
            (Notation::Sml, "andalso") => (Level::And, Right),
            (Notation::Sml, _) => {
                let standard = || match name {
                    "*" | "/" | "div" | "mod" => Some((7, Left)),
                    "+" | "-" | "^" => Some((6, Left)),
                    "::" | "@" => Some((5, Right)),
                    "=" | "<>" | "<" | "<=" | ">" | ">=" => Some((4, Left)),
                    ":=" | "o" => Some((3, Left)),
                    "before" => Some((0, Left)),
                    _ => None,
                };
                scope.fixity(name).unwrap_or_else(standard).map(|(number, associates)| (Infix(number), associates))?
            }
            (_, ":=") | (Notation::Ocaml, "<-") => (Level::Assignment, Right),
            (_, "||") | (Notation::Ocaml, "or") => (Level::Or, Right),
            (_, "&&") | (Notation::Ocaml, "&") => (Level::And, Right),
            (_, "::") => (Infix(6), Right),
            (_, "mod") | (Notation::Ocaml, "land" | "lor" | "lxor") => (Infix(8), Left),
            (Notation::Ocaml, "lsl" | "lsr" | "asr") => (Infix(9), Right),
            _ if name.contains(char::is_alphanumeric) => return None,
            // Any other operator is like the one that it starts with.
            _ => match name.as_bytes() {
                [b'*', b'*', ..] => (Infix(9), Right),
                [b'*' | b'/' | b'%', ..] => (Infix(8), Left),
                [b'+' | b'-', ..] => (Infix(7), Left),
                [b'@' | b'^', ..] => (Infix(5), Right),
                [b'=' | b'<' | b'>', ..] if notation != Notation::Ocaml => (Infix(4), Never),
                [b'=' | b'<' | b'>' | b'|' | b'&' | b'$', ..] | b"!=" => (Infix(4), Left),
                _ => return None,
            },
        };
        Some(Fixity { level, associates })
    }

    /// Whether `a self b next c` is `(a self b) next c`.
    pub(super) fn goes_before(self, next: Fixity) -> bool {
        let either_is_left = [self, next].iter().any(|fixity| fixity.associates == Associates::Left);
        self.level > next.level || (self.level == next.level && either_is_left)
    }
}
