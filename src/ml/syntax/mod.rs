//! Text to terms and terms to marked-up text, in each notation.
//!
//! [`Items`] divides a source into items by its tokens, a [`Reader`] parses one item with
//! `grammar.pest` and resolves its names, and a [`Printer`] writes terms so that they read back.
//! Nothing here knows how a term runs, or which commands there are.

mod boundary;
mod forms;
mod grammar;
mod items;
mod judgment;
mod literals;
mod nesting;
mod notation;
mod operator;
mod pasted;
mod precedence;
mod print;
mod racket;
mod read;
mod scan;
#[cfg(test)]
mod tests;
mod tokens;
mod unfinished;

pub(crate) use items::{Figure, Item, Items, Reach, is_complete};
pub(crate) use judgment::{HOLE, fill_hole, outermost, quoted_length, split};
pub(crate) use nesting::Hidden;
pub(crate) use notation::{Lexis, Notation};
pub(crate) use pasted::with_plain_arrows;
pub(crate) use print::{Detail, Printer};
pub(crate) use racket::{Action, Part};
pub(crate) use read::state::{State, StateReader, at_commas, names_in, with_angle_brackets};
pub(crate) use read::{Directive, Reader, Statement, guess_at_unbound};
pub(crate) use scan::{highlight, separators, trimmed, words_of};
pub(crate) use tokens::SESSION_HEADER;
pub(crate) use unfinished::{open_comment, what_is_open};
