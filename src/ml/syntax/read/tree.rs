//! Runs pest on one item, within limits that are the same in every build, and keeps its tree.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};

use super::mistakes;
use crate::base::deep::with_room;
use crate::base::error::Error;
use crate::base::source::{MAX_NESTING, Snippet, Span};
use crate::base::watch::{self, Halt};
use crate::base::words::grouped;
use crate::ml::syntax::grammar::{Grammar, Rule, canonical};
use crate::ml::syntax::nesting::{Hidden, Nesting, Opener};
use crate::ml::syntax::tokens::{TokenKind, Tokens};
use crate::ml::syntax::{Lexis, Notation};

/// pest holds a few hundred bytes for each token until it is done.
const MAX_TOKENS: usize = 4_000_000;
/// More than pest's frames take for one level of nesting, in a debug build.
const STACK_PER_LEVEL: usize = 16 << 10;

/// The grammar's `marked`.
const KEYWORD_MARK: char = '\u{01}';

/// pest gets through this much before anyone could miss an answer to Ctrl-C.
const MAX_UNWATCHED_BYTES: usize = 32 << 10;

/// The phrases of an item in pre-order, without their punctuation.
pub(super) struct Tree<'a> {
    text: &'a str,
    entries: Vec<Entry>,
}

struct Entry {
    rule: Rule,
    span: Span,
    /// The count of entries in its subtree, itself included.
    size: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    text: &'a str,
    /// Its own entries, and then those of its later siblings.
    subtree: &'a [Entry],
}

#[derive(Clone)]
pub(super) struct Children<'a> {
    text: &'a str,
    rest: &'a [Entry],
}

/// Where pest gave up, and the rules that it tried there. `None` if it ran out of stack.
type Failure = Option<(usize, Vec<Rule>)>;

impl<'a> Tree<'a> {
    pub(super) fn parse(
        rule: Rule,
        snippet: &'a Snippet,
        notation: Notation,
        hidden: Hidden,
    ) -> Result<Tree<'a>, Error> {
        let (code, depth) = prepare(snippet, notation, hidden)?;
        let has_keywords = code.contains(KEYWORD_MARK);
        // Free variables may have the names of the unreserved words too.
        let with_names =
            |error| if has_keywords { Tree::parse_as_names(rule, snippet, notation).ok_or(error) } else { Err(error) };
        Tree::parse_prepared(rule, snippet, notation, code, depth).or_else(with_names)
    }

    fn parse_as_names(rule: Rule, snippet: &'a Snippet, notation: Notation) -> Option<Tree<'a>> {
        let (code, depth) = prepare(snippet, notation, Hidden::by(|_| true)).ok()?;
        Tree::parse_prepared(rule, snippet, notation, code, depth).ok()
    }

    fn parse_prepared(
        rule: Rule,
        snippet: &'a Snippet,
        notation: Notation,
        code: String,
        depth: usize,
    ) -> Result<Tree<'a>, Error> {
        let stack = (depth + 16) * STACK_PER_LEVEL;
        let offset = snippet.span.start();
        let is_long = code.len() > MAX_UNWATCHED_BYTES;
        let code: Arc<str> = code.into();
        let parse = move || with_room(stack, || phrases(rule, &code, offset));
        match if is_long { watched(parse)? } else { parse() } {
            Ok(entries) => Ok(Tree { text: &snippet.source.text, entries }),
            Err(Some((at, expected))) => Err(mistakes::unexpected(snippet, notation, offset + at, &expected)),
            Err(None) => Err(too_deep()),
        }
    }

    pub(super) fn root(&self) -> Node<'_> {
        Node { text: self.text, subtree: &self.entries }
    }
}

/// Checks an item's size and brackets. Gives its text with the comments blanked and the unreserved
/// keywords marked, and its depth.
fn prepare(snippet: &Snippet, notation: Notation, hidden: Hidden) -> Result<(String, usize), Error> {
    let mut code = String::with_capacity(snippet.text().len());
    let mut nesting = Nesting::new(Lexis::Of(notation), hidden);
    let mut depth = 0;
    for (count, token) in Tokens::of(snippet, Lexis::Of(notation)).enumerate() {
        watch::poll()?;
        if count == MAX_TOKENS {
            let message = format!("this item is over the limit of {} tokens", grouped(MAX_TOKENS as u64));
            return Err(Error::limit(message).at(token.span).hint("divide it into several definitions"));
        }
        match (token.kind, nesting.pass(token)) {
            (TokenKind::Comment, _) => continue,
            (TokenKind::UnclosedComment, _) => return Err(mistakes::unclosed_comment(token)),
            // Before brackets are checked: a terminal's colour code has a `[` of its own.
            (TokenKind::Sign, _) if token.text.starts_with(char::is_control) => return Err(mistakes::invisible(token)),
            (TokenKind::Close, Some(open)) if mistakes::partner(open.text) != token.text => {
                return Err(mistakes::unclosed(open).label(token.span, "this does not match it"));
            }
            // The `let` that starts an item may be a definition, which never closes.
            _ if nesting.open().len() > MAX_NESTING + usize::from(code.starts_with("let ")) => {
                return Err(too_deep().at(token.span));
            }
            _ => depth = depth.max(nesting.open().len()),
        }
        code.extend(std::iter::repeat_n(' ', token.span.start() - snippet.span.start() - code.len()));
        code.push_str(token.text);
        if nesting.passed_unreserved_keyword() {
            code.pop();
            code.push(KEYWORD_MARK);
        }
    }
    match nesting.open().iter().find(|(opener, _)| *opener == Opener::Bracket) {
        Some((_, bracket)) => Err(mistakes::unclosed(*bracket)),
        None => Ok((code, depth)),
    }
}

/// pest cannot be interrupted, so a long parse runs on its own thread, where there are threads. If
/// this one is halted, that thread finishes unheard.
fn watched<T: Send + 'static>(work: impl Fn() -> T + Clone + Send + 'static) -> Result<T, Halt> {
    let ((sender, receiver), same_work) = (mpsc::channel(), work.clone());
    if std::thread::Builder::new().spawn(move || sender.send(same_work()).is_ok()).is_ok() {
        loop {
            match receiver.recv_timeout(Duration::from_millis(10)) {
                Ok(result) => return Ok(result),
                Err(mpsc::RecvTimeoutError::Timeout) => watch::check()?,
                Err(mpsc::RecvTimeoutError::Disconnected) => break,
            }
        }
    }
    Ok(work())
}

fn too_deep() -> Error {
    Error::limit(format!("this is nested more deeply than the limit of {} levels", grouped(MAX_NESTING as u64)))
        .hint("name some of the inner parts with definitions")
}

fn phrases(rule: Rule, code: &str, offset: usize) -> Result<Vec<Entry>, Failure> {
    let pairs = Grammar::parse(rule, code).map_err(|error| match (error.location, error.variant) {
        (InputLocation::Pos(at), ErrorVariant::ParsingError { positives, .. }) => {
            Some((at, positives.into_iter().map(canonical).collect()))
        }
        _ => None,
    })?;
    let (mut entries, mut unfinished) = (Vec::<Entry>::new(), Vec::new());
    // A pair may take in the white space after it; a phrase ends with its last token.
    let mut last_end = 0;
    for token in pairs.tokens() {
        let (pest::Token::Start { rule, pos } | pest::Token::End { rule, pos }) = &token;
        let (rule, pos) = (canonical(*rule), *pos);
        match token {
            pest::Token::Start { .. } if !is_punctuation(rule) => {
                unfinished.push((entries.len(), offset + pos.pos()));
                entries.push(Entry { rule, span: Span::default(), size: 0 });
            }
            pest::Token::Start { .. } => {}
            pest::Token::End { .. } => {
                if !code[..pos.pos()].ends_with(' ') {
                    last_end = offset + pos.pos();
                }
                if let Some((index, start)) = unfinished.pop_if(|_| !is_punctuation(rule)) {
                    entries[index] =
                        Entry { rule, span: Span::new(start, last_end), size: (entries.len() - index) as u32 };
                }
            }
        }
    }
    Ok(entries)
}

fn is_punctuation(rule: Rule) -> bool {
    use Rule::*;
    (mistakes::closing_mark(rule).is_some() && !matches!(rule, separator | k_to))
        || matches!(rule, k_and | k_case | k_fold | k_if | k_lambda | k_let | k_try | k_type | k_val | EOI)
        || matches!(rule, pure_lambda | pure_let | bar | colon | times | type_arrow)
        || matches!(rule, k_begin | k_capture | k_exception | k_for | k_function | k_when | k_while)
        || matches!(rule, k_fn | k_fun_head | k_handle | k_local | k_match | k_op | k_open | k_withtype | only_case)
        || matches!(rule, plain_begin | plain_exception | plain_for | plain_function | plain_while)
}

impl<'a> Node<'a> {
    pub(super) fn rule(self) -> Rule {
        self.subtree[0].rule
    }

    pub(super) fn span(self) -> Span {
        self.subtree[0].span
    }

    pub(super) fn text(self) -> &'a str {
        &self.text[self.span().range()]
    }

    /// All the text after it.
    pub(super) fn following(self) -> &'a str {
        &self.text[self.span().end()..]
    }

    pub(super) fn children(self) -> Children<'a> {
        Children { text: self.text, rest: &self.subtree[1..self.subtree[0].size as usize] }
    }

    pub(super) fn later_siblings(self) -> Children<'a> {
        Children { text: self.text, rest: &self.subtree[self.subtree[0].size as usize..] }
    }

    /// Itself and all inside it, in pre-order.
    pub(super) fn descendants(self) -> impl Iterator<Item = Node<'a>> {
        (0..self.subtree[0].size as usize).map(move |at| Node { text: self.text, subtree: &self.subtree[at..] })
    }

    /// The first `N` children, which the grammar must promise.
    pub(super) fn parts<const N: usize>(self) -> [Node<'a>; N] {
        let mut children = self.children();
        std::array::from_fn(|_| children.next().expect("the grammar gives this phrase that many parts"))
    }

    pub(super) fn all(self, rule: Rule) -> impl Iterator<Item = Node<'a>> {
        self.children().filter(move |child| child.rule() == rule)
    }

    pub(super) fn find(self, rule: Rule) -> Option<Node<'a>> {
        self.all(rule).next()
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        let subtree = self.rest;
        self.rest = &subtree[subtree.first()?.size as usize..];
        Some(Node { text: self.text, subtree })
    }
}
