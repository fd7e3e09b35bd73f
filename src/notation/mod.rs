//! Mixfix notation: one [`Grammar`] serves both to read and to print.
//!
//! It knows nothing of terms. Reading gives a [forest] of every reading, which a [`Builder`] folds
//! into terms of its own, and the [`Writer`] sees terms only through a [`View`].

mod brackets;
mod forest;
mod print;
mod read;
mod signs;
mod table;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

pub(crate) use forest::Builder;
pub(crate) use print::{Terms, View, Writer};
pub(crate) use read::{Expected, Stop, Unread};
pub(crate) use signs::{is_word_character, role_of, word_at};

use signs::Signs;
use table::Table;

/// Sorts, productions and kinds of leaf are numbered from 0 by whoever makes the grammar.
pub(crate) type Sort = usize;

/// How tightly a form holds together. The levels that users declare are below those named here.
pub(crate) type Level = u16;

/// A form that has a hole at an edge and no precedence: any operator takes it as an operand.
pub(crate) const UNRANKED: Level = 1001;
/// A form that never needs brackets.
pub(crate) const CLOSED: Level = 1002;

pub(crate) struct Grammar {
    sorts: Vec<SortInfo>,
    productions: Vec<Production>,
    signs: Signs,
    /// Made when text is first read.
    table: OnceCell<Table>,
    hazards: OnceCell<brackets::Hazards>,
}

#[derive(Clone, Copy)]
pub(crate) struct SortInfo {
    /// Whether round brackets group its terms.
    pub has_brackets: bool,
    /// What a crowded tree may call one of its terms.
    pub letter: Option<char>,
}

#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub sort: Sort,
    pub items: Vec<Item>,
    pub level: Level,
    /// Whether its last part takes in every operator that follows, as the body of a λ does. A term that
    /// ends in such a form is never the left operand of a production of its own sort.
    pub is_open: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Item {
    Token(String),
    /// Printed as a space. Reading needs none.
    Space,
    Hole(Hole),
    /// Text that the caller recognises, such as a name or a numeral.
    Leaf(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Hole {
    pub sort: Sort,
    /// A looser term needs brackets here.
    pub least: Level,
    /// Whether it may be left empty.
    pub is_optional: bool,
}

/// Each optional hole doubles a production, so only this many in one are optional.
pub(crate) const MOST_OPTIONAL: usize = 8;

impl Hole {
    pub(crate) fn any(sort: Sort) -> Hole {
        Hole { sort, least: 0, is_optional: false }
    }
}

impl Item {
    pub(crate) fn token(text: &str) -> Item {
        Item::Token(text.into())
    }

    pub(crate) fn hole(&self) -> Option<Hole> {
        match self {
            Item::Hole(hole) => Some(*hole),
            _ => None,
        }
    }
}

impl Production {
    pub(crate) fn closed(sort: Sort, items: Vec<Item>) -> Production {
        Production { sort, items, level: CLOSED, is_open: false }
    }

    /// Its items, but for spaces.
    fn parts(&self) -> impl DoubleEndedIterator<Item = &Item> + Clone {
        self.items.iter().filter(|item| **item != Item::Space)
    }

    fn first_hole(&self) -> Option<Hole> {
        self.parts().next()?.hole()
    }

    fn last_hole(&self) -> Option<Hole> {
        self.parts().next_back()?.hole()
    }

    /// The sort that it takes in, if it is a lone hole.
    fn included(&self) -> Option<Sort> {
        self.first_hole().filter(|_| self.parts().count() == 1).map(|hole| hole.sort)
    }
}

impl Grammar {
    pub(crate) fn new(sorts: Vec<SortInfo>, productions: Vec<Production>) -> Grammar {
        let signs = Signs::of(&productions);
        Grammar { sorts, productions, signs, table: OnceCell::new(), hazards: OnceCell::new() }
    }

    pub(crate) fn productions(&self) -> &[Production] {
        &self.productions
    }

    /// Whether some production has this token, as it is written or in ASCII.
    pub(crate) fn has_token(&self, text: &str) -> bool {
        self.signs.spelt(text).next().is_some()
    }

    /// The length of the longest token that the text starts with.
    pub(crate) fn token_at(&self, text: &str) -> Option<usize> {
        self.signs.at(text).map(|spelling| spelling.text.len()).max()
    }

    pub(crate) fn tokens(&self) -> impl Iterator<Item = &str> {
        self.signs.tokens.iter().map(String::as_str)
    }
}
