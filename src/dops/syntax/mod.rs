//! Reads the metalanguage.

pub(super) mod ast;
mod declarations;
mod faults;
mod terms;

use std::collections::VecDeque;

use pest::Parser;

use crate::base::deep::with_room;
use crate::base::error::{Class, Error};
use crate::base::name::Name;
use crate::base::source::{Snippet, Span};
use grammar::{Grammar, Rule};

pub(super) use faults::without_comments;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "dops/syntax/grammar.pest"]
    pub(super) struct Grammar;
}

/// The stack that pest may need for each byte of text, and in all to reach the limit on nesting. Past
/// that, its own guard refuses the text.
const STACK_PER_BYTE: usize = 64 << 10;
const MOST_STACK: usize = 240 << 20;

/// After this many faults, the rest of a file is not read.
const MOST_FAULTS: usize = 20;

/// A declaration with a fault is blanked out and the file is read again, so the error holds every fault.
pub(super) fn file(snippet: &Snippet) -> Result<ast::File, Error> {
    let (mut text, mut found) = (Text { code: without_comments(snippet)?, start: snippet.span.start() }, Vec::new());
    loop {
        let read = faults::check_brackets(&text.code, text.start)
            .and_then(|()| declarations::file(text.parse(Rule::file, snippet.span)?));
        let fault = match read {
            Ok(file) if found.is_empty() => return Ok(file),
            Ok(_) => return Err(Error::all(found)),
            Err(fault) => fault,
        };
        let place = fault.span().filter(|_| found.len() < MOST_FAULTS && fault.class == Class::Syntax);
        found.push(fault);
        match place.map(|span| faults::declaration_before(&text.code, span.start() - text.start)) {
            Some(range) if !text.code[range.clone()].trim().is_empty() => {
                text.code.replace_range(range.clone(), &" ".repeat(range.len()))
            }
            _ => return Err(Error::all(found)),
        }
    }
}

/// `TERM` or `TERM, INPUT`.
pub(super) fn input(snippet: &Snippet) -> Result<ast::Pair<ast::Term>, Error> {
    let text = Text::new(snippet)?;
    text.parse(Rule::input, snippet.span)?.parts().part().pair(terms::term)
}

/// Whether a character can be part of a name.
pub(super) fn is_letter(character: char) -> bool {
    character != 'λ' && (character.is_alphanumeric() || matches!(character, '_' | '\''))
}

/// The text of a snippet with its comments blanked out.
struct Text {
    code: String,
    start: usize,
}

impl Text {
    fn new(snippet: &Snippet) -> Result<Text, Error> {
        let text = Text { code: without_comments(snippet)?, start: snippet.span.start() };
        faults::check_brackets(&text.code, text.start)?;
        Ok(text)
    }

    fn parse(&self, rule: Rule, span: Span) -> Result<Node<'_>, Error> {
        let code = &self.code[span.start() - self.start..span.end() - self.start];
        let stack = (code.len() + 16).saturating_mul(STACK_PER_BYTE).min(MOST_STACK);
        match with_room(stack, || Grammar::parse(rule, code)) {
            Ok(mut pairs) => {
                let pair = pairs.next().expect("a rule that is not silent makes a pair");
                Ok(Node { pair, text: self, offset: span.start() })
            }
            Err(fault) => Err(faults::explain(&fault, rule, code, span.start())),
        }
    }
}

/// A node of pest's tree that knows its place in the source.
struct Node<'a> {
    pair: pest::iterators::Pair<'a, Rule>,
    text: &'a Text,
    offset: usize,
}

impl<'a> Node<'a> {
    fn rule(&self) -> Rule {
        self.pair.as_rule()
    }

    fn as_str(&self) -> &'a str {
        self.pair.as_str()
    }

    fn span(&self) -> Span {
        let start = self.offset + self.pair.as_span().start();
        Span::new(start, start + self.as_str().trim_end().len())
    }

    fn word(&self) -> ast::Word {
        ast::Word { name: Name::new(self.as_str().trim_end()), span: self.span() }
    }

    /// The children, without the commas and closing brackets.
    fn parts(self) -> Parts<'a> {
        use Rule::{EOI, bar, close_brace, close_bracket, close_paren, comma};
        let (text, offset) = (self.text, self.offset);
        let kept = self
            .pair
            .into_inner()
            .filter(|pair| !matches!(pair.as_rule(), EOI | bar | close_brace | close_bracket | close_paren | comma));
        Parts(kept.map(|pair| Node { pair, text, offset }).collect())
    }

    /// Reads a line of a block by the rule for its kind.
    fn read_as(&self, rule: Rule) -> Result<Parts<'a>, Error> {
        Ok(self.text.parse(rule, self.span())?.parts())
    }

    fn pair<T>(self, read: fn(Node) -> Result<T, Error>) -> Result<ast::Pair<T>, Error> {
        let mut parts = self.parts();
        Ok(ast::Pair { first: read(parts.part())?, second: parts.next().map(read).transpose()? })
    }
}

struct Parts<'a>(VecDeque<Node<'a>>);

impl<'a> Parts<'a> {
    fn part(&mut self) -> Node<'a> {
        self.next().expect("the grammar has this part")
    }

    fn part_if(&mut self, rule: Rule) -> Option<Node<'a>> {
        self.0.pop_front_if(|node| node.rule() == rule)
    }

    /// The part after the next, which is a token.
    fn after_token(&mut self) -> Node<'a> {
        self.part();
        self.part()
    }

    /// The part after this token, if the token comes next.
    fn after(&mut self, token: Rule) -> Option<Node<'a>> {
        self.part_if(token).map(|_| self.part())
    }

    fn all(self, rule: Rule) -> impl Iterator<Item = Node<'a>> {
        self.filter(move |node| node.rule() == rule)
    }
}

impl<'a> Iterator for Parts<'a> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        self.0.pop_front()
    }
}
