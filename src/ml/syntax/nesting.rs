//! What is open at a token: brackets, and keywords that wait for their partners.

use super::tokens::{Token, TokenKind};
use super::{Lexis, Notation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opener {
    Bracket,
    /// Until `in`.
    Let,
    /// Until `else`.
    If,
    /// `case`, `match`, `try` or `fold`, until `of`, `with` or `as`. These hold no item open.
    Head,
}

pub(super) struct Nesting<'a> {
    lexis: Lexis,
    open: Vec<(Opener, Token<'a>)>,
    brackets: usize,
    heads: usize,
}

impl<'a> Nesting<'a> {
    pub(super) fn new(lexis: Lexis) -> Nesting<'a> {
        Nesting { lexis, open: Vec::new(), brackets: 0, heads: 0 }
    }

    /// Takes in the next token, and gives the token that it closes, if any.
    pub(super) fn pass(&mut self, token: Token<'a>) -> Option<Token<'a>> {
        let opener = match (token.kind, self.lexis, token.text) {
            (TokenKind::Open, ..) => Opener::Bracket,
            (TokenKind::Close, ..) => return self.close_bracket(),
            (_, Lexis::Of(Notation::Ml | Notation::Lambda), "let") => Opener::Let,
            (_, Lexis::Of(Notation::Ml | Notation::Lambda), "in") => return self.close(Opener::Let),
            (_, Lexis::Of(Notation::Ml), "if") => Opener::If,
            (_, Lexis::Of(Notation::Ml), "else") => return self.close(Opener::If),
            (_, Lexis::Of(Notation::Ml), "case" | "match" | "try" | "fold") => Opener::Head,
            (_, Lexis::Of(Notation::Ml), "of" | "with" | "as") => return self.close(Opener::Head),
            _ => return None,
        };
        self.brackets += usize::from(opener == Opener::Bracket);
        self.heads += usize::from(opener == Opener::Head);
        self.open.push((opener, token));
        None
    }

    /// Outermost first.
    pub(super) fn open(&self) -> &[(Opener, Token<'a>)] {
        &self.open
    }

    pub(super) fn in_brackets(&self) -> bool {
        self.brackets > 0
    }

    /// Whether every bracket, `let` and `if` is closed.
    pub(super) fn is_closed(&self) -> bool {
        self.open.len() == self.heads
    }

    fn close(&mut self, opener: Opener) -> Option<Token<'a>> {
        // A head that is still open here was a mistake, such as `fold` for a name.
        while opener != Opener::Head && matches!(self.open.last(), Some((Opener::Head, _))) {
            self.pop();
        }
        self.open.last().filter(|(innermost, _)| *innermost == opener)?;
        self.pop().map(|(_, token)| token)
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
