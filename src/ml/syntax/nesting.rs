//! What is open at a token: brackets, and keywords that wait for their partners.
//!
//! This also decides which of `ml`'s [unreserved words](UNRESERVED) are keywords. One is a keyword only
//! where the form that it starts could stand, and not once it has been seen as a name.

use super::tokens::{Token, TokenKind};
use super::{Lexis, Notation};

/// The words that start a form in `ml` unless they are bound or defined.
pub(super) const UNRESERVED: [&str; 8] =
    ["begin", "datatype", "exception", "for", "function", "letcc", "shift", "while"];

/// Which of the [unreserved words](UNRESERVED) are names.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hidden([bool; UNRESERVED.len()]);

impl Hidden {
    pub(crate) fn by(is_name: impl FnMut(&str) -> bool) -> Hidden {
        Hidden(UNRESERVED.map(is_name))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opener {
    Bracket,
    /// Until `in`.
    Let,
    /// Until `else`.
    If,
    /// Until `end`.
    Block,
    /// Until `done`.
    Loop,
    /// `case`, `match`, `try` or `fold`, until `of`, `with` or `as`. These hold no item open.
    Head,
}

pub(super) struct Nesting<'a> {
    lexis: Lexis,
    open: Vec<(Opener, Token<'a>)>,
    brackets: usize,
    heads: usize,
    hidden: Hidden,
    has_begun: bool,
    /// Whether the token last passed is an unreserved word that serves as a keyword.
    is_keyword: bool,
    /// Whether a `.` would end the binders of a λ, rather than select a field.
    is_in_binders: bool,
    /// Whether a term could start at the next token.
    awaits_term: bool,
}

impl<'a> Nesting<'a> {
    pub(super) fn new(lexis: Lexis, hidden: Hidden) -> Nesting<'a> {
        let (open, brackets, heads, has_begun, is_keyword, is_in_binders) = Default::default();
        Nesting { lexis, open, brackets, heads, hidden, has_begun, is_keyword, is_in_binders, awaits_term: true }
    }

    /// Takes in the next token, and gives the token that it closes, if any.
    pub(super) fn pass(&mut self, token: Token<'a>) -> Option<Token<'a>> {
        if token.kind == TokenKind::Comment {
            return None;
        }
        if self.lexis == Lexis::Of(Notation::Ml) {
            self.classify(token);
        }
        use Notation::{Lambda, Ml, Ocaml, Sml};
        let opener = match (token.kind, self.lexis, token.text) {
            (TokenKind::Open, ..) => Opener::Bracket,
            (TokenKind::Close, ..) => return self.close_bracket(),
            (_, Lexis::Of(Sml), "let" | "local" | "abstype") => Opener::Block,
            (_, Lexis::Of(Ocaml | Sml), "struct" | "sig") | (_, Lexis::Of(Ocaml), "begin" | "object") => Opener::Block,
            (_, Lexis::Of(Ocaml | Sml), "end") => return self.close(Opener::Block),
            (_, Lexis::Of(Ocaml), "while" | "for") => Opener::Loop,
            (_, Lexis::Of(Ocaml), "done") => return self.close(Opener::Loop),
            (_, Lexis::Of(Ml | Lambda | Ocaml), "let") => Opener::Let,
            (_, Lexis::Of(Ml | Lambda | Ocaml), "in") => return self.close(Opener::Let),
            (_, Lexis::Of(Ml | Sml), "if") => Opener::If,
            (_, Lexis::Of(Ml | Sml), "else") => return self.close(Opener::If),
            (_, Lexis::Of(Ml), "case" | "match" | "try" | "fold") => Opener::Head,
            (_, Lexis::Of(Ml), "of" | "with" | "as") => return self.close(Opener::Head),
            _ if !self.is_keyword => return None,
            (.., "letcc" | "shift") => Opener::Let,
            (.., "while" | "for") => Opener::Loop,
            (.., "begin") => Opener::Block,
            (.., "done") => return self.close(Opener::Loop),
            (.., "end") => return self.close(Opener::Block),
            _ => return None,
        };
        self.brackets += usize::from(opener == Opener::Bracket);
        self.heads += usize::from(opener == Opener::Head);
        self.open.push((opener, token));
        None
    }

    /// Takes in the `let` that starts an item, which opens nothing if the item is a definition.
    pub(super) fn skip_let(&mut self) {
        self.awaits_term = false;
    }

    /// Undoes what the token last passed has opened.
    pub(super) fn forget(&mut self, token: Token) {
        if self.open.last().is_some_and(|(_, open)| open.span == token.span) {
            self.pop();
        }
    }

    pub(super) fn passed_unreserved_keyword(&self) -> bool {
        self.is_keyword
    }

    /// Outermost first.
    pub(super) fn open(&self) -> &[(Opener, Token<'a>)] {
        &self.open
    }

    pub(super) fn in_brackets(&self) -> bool {
        self.brackets > 0
    }

    /// Whether every bracket, `let`, `if`, block and loop is closed.
    pub(super) fn is_closed(&self) -> bool {
        self.open.len() == self.heads
    }

    fn classify(&mut self, token: Token<'a>) {
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        let innermost = || self.firmly_open().map(|at| (self.open[at].0, self.open[at].1.text));
        self.is_keyword = match (token.text, UNRESERVED.iter().position(|word| *word == token.text)) {
            (_, Some(word)) => {
                self.hidden.0[word] |= !(self.awaits_term && starts_its_form(token, is_first));
                !self.hidden.0[word]
            }
            ("to" | "downto", _) => innermost() == Some((Opener::Loop, "for")),
            ("do" | "done", _) => matches!(innermost(), Some((Opener::Loop, _))),
            ("end", _) => matches!(innermost(), Some((Opener::Block, _))),
            _ => false,
        };
        let starts_binders = matches!(token.text, "\\" | "λ" | "lambda" | "fun" | "fn");
        self.awaits_term = match (token.kind, token.text) {
            (_, "let" | "rec" | "and" | "val" | "type" | "end" | "done" | "true" | "false") => false,
            _ if starts_binders => false,
            (_, ".") => self.is_in_binders,
            (TokenKind::Word, word) => self.is_keyword || Notation::Ml.keywords().contains(&word),
            (kind, _) => matches!(kind, TokenKind::Sign | TokenKind::Open),
        };
        self.is_in_binders = starts_binders || (self.is_in_binders && !matches!(token.text, "." | "=>" | "="));
    }

    /// The place of the innermost opener that needs its partner, as a head or an `if` does not.
    fn firmly_open(&self) -> Option<usize> {
        let mut nearby = self.open.iter().enumerate().rev().take(MAX_LOOSE);
        nearby.find(|(_, (opener, _))| !matches!(opener, Opener::Head | Opener::If)).map(|(at, _)| at)
    }

    fn close(&mut self, opener: Opener) -> Option<Token<'a>> {
        let at = match opener {
            Opener::Head | Opener::If => {
                let other = if opener == Opener::If { Opener::Head } else { Opener::If };
                self.open.iter().enumerate().rev().take(MAX_LOOSE).find(|(_, (open, _))| *open != other)?.0
            }
            // An `in` also ends the `if`s before it when its `let`, the first of the item, was skipped.
            Opener::Let if self.open.len() < MAX_LOOSE && self.firmly_open().is_none() => {
                while self.pop().is_some() {}
                return None;
            }
            _ => self.firmly_open()?,
        };
        (self.open[at].0 == opener).then_some(())?;
        (at..self.open.len()).filter_map(|_| self.pop()).last().map(|(_, token)| token)
    }

    /// A bracket also ends whatever was left open inside it.
    fn close_bracket(&mut self) -> Option<Token<'a>> {
        while self.in_brackets() {
            if let (Opener::Bracket, token) = self.pop()? {
                return Some(token);
            }
        }
        None
    }

    fn pop(&mut self) -> Option<(Opener, Token<'a>)> {
        let (opener, token) = self.open.pop()?;
        self.brackets -= usize::from(opener == Opener::Bracket);
        self.heads -= usize::from(opener == Opener::Head);
        Some((opener, token))
    }
}

/// How many heads and one-armed `if`s in a row are looked past, which keeps any text linear.
const MAX_LOOSE: usize = 1000;

/// Whether what follows an unreserved word suits the form that it would start.
fn starts_its_form(word: Token, is_first: bool) -> bool {
    let is_letter = |character: char| character.is_alphanumeric() || matches!(character, '_' | '\'');
    let next = word.following.trim_start();
    let after_name = next.trim_start_matches(is_letter);
    let after_name = if after_name.len() < next.len() { after_name.trim_start() } else { "" };
    match word.text {
        "for" => after_name.starts_with('='),
        "letcc" | "shift" => after_name.strip_prefix("in").is_some_and(|rest| !rest.starts_with(is_letter)),
        "datatype" | "exception" if !is_first => false,
        _ if next.is_empty() => !matches!(word.text, "datatype" | "exception"),
        _ => {
            let is_infix = ["->", "- ", "!=", "||", "|>"].iter().any(|sign| next.starts_with(sign));
            next.starts_with(|first| is_letter(first) || "([{\"!-\\#?|".contains(first)) && !is_infix
        }
    }
}
