//! The layout of Igarashi's CoPL: `JUDGMENT by RULE { TREE; … }`, or `JUDGMENT ?`.
//!
//! A judgment may hold braces and semicolons of its own, so only `by RULE {` is trusted.

use crate::base::error::Error;
use crate::base::legend::Legend;
use crate::base::source::Span;
use crate::base::watch;
use crate::base::words::grouped;
use crate::check::figure::{Line, lines, starts_legend};
use crate::derivation::proof::Claim;
use crate::ml::syntax::quoted_length;

/// As many nodes as an export has.
const DEEPEST: usize = 20_000;

const NO_RULE: &str = "this judgment needs `by RULE { … }` after it, or `?`";
const NO_BRACES: &str = "the rule's name needs braces after it, even with no premises: `{}`";

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    /// Once a `(*` has turned out to open no comment, as in `(* 2 3)`, a comment must fit on its line.
    has_stray_opening: bool,
}

/// What ends a judgment.
enum Ending<'a> {
    /// `by RULE {`
    Rule(&'a str),
    /// `by RULE`
    Bare(&'a str),
    /// `{` alone.
    Brace,
    Open,
    Nothing,
}

/// Whether a tree starts here. If the text `is_whole`, its first judgment may go on over any lines.
/// Otherwise it ends where an item would, and may be a tree by itself.
pub(in crate::check) fn starts(text: &str, at: usize, is_whole: bool) -> bool {
    let mut scanner = Scanner { text, at, has_stray_opening: false };
    scanner.skip();
    let (start, margin) = (scanner.at, lines(text, text[..at].rfind('\n').map_or(0, |at| at + 1)).next());
    let margin = margin.map_or(0, Line::indent);
    let goes_on = |line: &Line| line.indent() > margin || line.text.trim_start().starts_with(['{', '}', 'b']);
    let mut later = lines(text, start).skip(1).skip_while(|line| !line.is_command() && (is_whole || goes_on(line)));
    scanner.text = &text[..later.next().map_or(text.len(), |line| line.start)];
    let rest = &scanner.text[start..];
    (rest.contains("by") || rest.contains('?'))
        && !scanner.is_at_command()
        && match scanner.judgment().2 {
            // `sort by key {a=1}` is a term.
            Ending::Rule(name) if name.chars().all(char::is_lowercase) => {
                let record = scanner.rest().split_once('=').map(|(label, _)| label);
                !record.is_some_and(|label| label.chars().all(is_in_word))
            }
            Ending::Rule(_) | Ending::Brace => true,
            Ending::Open => !is_whole,
            Ending::Bare(_) | Ending::Nothing => false,
        }
}

/// Where the tree ends, and whether it is closed there.
pub(in crate::check) fn extent(text: &str, at: usize) -> (usize, bool) {
    let mut scanner = Scanner { text, at, has_stray_opening: false };
    let is_closed = matches!(scanner.tree(|_| ()), Ok(None));
    scanner.legend();
    (text[..scanner.at].trim_end().len().max(at), is_closed)
}

pub(super) fn read(text: &str, at: usize) -> Result<(Vec<Claim>, Legend), Error> {
    let (mut scanner, mut nodes) = (Scanner { text, at, has_stray_opening: false }, Vec::new());
    let unclosed = scanner.tree(|node| nodes.push(node))?;
    if let Some(deep) = nodes.iter().find(|node| node.depth >= DEEPEST) {
        return Err(Error::limit(format!("a tree may be at most {} deep", grouped(DEEPEST as u64))).at(deep.span));
    }
    match unclosed {
        Some(brace) => Err(Error::syntax("this `{` is never closed").at(brace).hint("each `by RULE {` needs its `}`")),
        None if nodes.is_empty() => {
            Err(Error::syntax("expected a tree here").hint("a tree is `JUDGMENT by RULE { TREE; … }`"))
        }
        None => Ok((nodes, scanner.legend())),
    }
}

/// The offset of the next thing that is neither a comment nor a `;`.
pub(super) fn skip(text: &str, at: usize) -> usize {
    let mut scanner = Scanner { text, at, has_stray_opening: false };
    scanner.skip();
    scanner.at
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Reads one tree, and gives the innermost brace that it leaves open.
    fn tree(&mut self, mut add: impl FnMut(Claim)) -> Result<Option<Span>, Error> {
        let mut open = Vec::new();
        loop {
            watch::poll()?;
            self.skip();
            if self.rest().is_empty() || self.is_at_command() {
                return Ok(open.pop());
            }
            if self.rest().starts_with('}') {
                self.at += 1;
                open.pop();
            } else {
                let (judgment, span, ending) = self.judgment();
                let (rule, slip) = match ending {
                    Ending::Rule(rule) => (Some(rule.into()), None),
                    Ending::Bare(rule) => (Some(rule.into()), Some(NO_BRACES)),
                    Ending::Open => (None, None),
                    Ending::Brace | Ending::Nothing => (None, Some(NO_RULE)),
                };
                add(Claim { span, depth: open.len(), judgment, rule, slip });
                open.extend(matches!(ending, Ending::Rule(_) | Ending::Brace).then(|| Span::new(self.at - 1, self.at)));
            }
            if open.is_empty() {
                self.at += self.rest().len() - self.rest().trim_start_matches([' ', ';']).len();
                return Ok(None);
            }
        }
    }

    /// Reads a judgment, as one line without comments, and what ends it.
    fn judgment(&mut self) -> (String, Span, Ending<'a>) {
        let (mut written, mut span) = (String::new(), Span::new(self.at, self.at));
        // Each of the judgment's own open braces, and the judgment before it.
        let mut braces: Vec<(usize, usize, Span)> = Vec::new();
        let ending = loop {
            if self.skip_blank() {
                written.push(' ');
            }
            let Some(next) = self.rest().chars().next().filter(|_| !self.is_at_command()) else {
                break Ending::Nothing;
            };
            match next {
                '{' => braces.push((self.at, written.len(), span)),
                '}' if braces.pop().is_none() => break Ending::Nothing,
                '?' if braces.is_empty()
                    && self.attempt(|scanner| scanner.pass("?")?.ends_node().then_some(())).is_some() =>
                {
                    break Ending::Open;
                }
                'b' if !written.ends_with(is_in_word) => match (self.attempt(Scanner::rule), braces.last()) {
                    // The first premise of a node that lacks its `by RULE`.
                    (Some(_), Some(&(at, length, before))) if self.text[at + 1..].starts_with([' ', '\n']) => {
                        (self.at, span) = (at + 1, before);
                        written.truncate(length);
                        break Ending::Brace;
                    }
                    (Some(ending), _) => break ending,
                    (None, _) => {}
                },
                _ => {}
            }
            let length = quoted_length(self.rest()).unwrap_or_else(|| plain_length(self.rest(), next.len_utf8()));
            written.push_str(&self.rest()[..length]);
            self.at += length;
            span = Span::new(span.start(), self.at);
        };
        (written.trim().into(), span, ending)
    }

    fn rule(&mut self) -> Option<Ending<'a>> {
        self.pass("by")?.skip_blank().then_some(())?;
        let length = self.rest().find(|next: char| next.is_whitespace() || "{};(".contains(next));
        let name = self.rest().get(..length.unwrap_or(self.rest().len())).filter(|name| !name.is_empty())?;
        self.at += name.len();
        let opens = self.attempt(|scanner| {
            scanner.skip_blank();
            scanner.pass("{").map(drop)
        });
        match opens {
            Some(()) => Some(Ending::Rule(name)),
            None => (name.starts_with(char::is_uppercase) && self.ends_node()).then_some(Ending::Bare(name)),
        }
    }

    /// Whether a node could end here.
    fn ends_node(&mut self) -> bool {
        let here = self.at;
        self.skip_blank();
        let ends_line = self.text[here..self.at].contains('\n') && !self.rest().starts_with("by ");
        let ends = ends_line || self.rest().is_empty() || self.rest().starts_with([';', '}']);
        self.at = here;
        ends
    }

    fn legend(&mut self) -> Legend {
        let here = self.at;
        let mut below = lines(self.text, here).skip_while(|line| line.start == here && line.is_blank());
        let Some(first) = below.next().filter(|line| starts_legend(line.text)) else { return Legend::default() };
        let later = below.take_while(|line| !line.is_blank() && line.indent() > first.indent());
        Legend::read(std::iter::once(first).chain(later).map(|line| {
            self.at = line.span().end();
            line.text
        }))
    }

    /// Moves on only if `read` succeeds.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let found = read(self);
        self.at = if found.is_some() { self.at } else { start };
        found
    }

    fn pass(&mut self, word: &str) -> Option<&mut Self> {
        self.rest().starts_with(word).then(|| {
            self.at += word.len();
            self
        })
    }

    fn is_first_on_line(&self) -> bool {
        self.text[..self.at].trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|last| last == '\n')
    }

    fn is_at_command(&self) -> bool {
        self.rest().strip_prefix(':').is_some_and(|name| name.starts_with(char::is_alphabetic))
            && self.is_first_on_line()
    }

    fn skip(&mut self) {
        while self.skip_blank() || self.pass(";").is_some() {}
    }

    /// Passes white space and comments, and says whether there were any.
    fn skip_blank(&mut self) -> bool {
        let start = self.at;
        loop {
            self.at = self.text.len() - self.rest().trim_start().len();
            let (rest, is_spaced) = (self.rest(), self.at > start || self.at == 0);
            let line = || rest.find('\n').unwrap_or(rest.len());
            self.at += match rest.as_bytes() {
                [b'/', b'/', ..] => line(),
                [b'-', b'-', b' ', ..] if is_spaced => line(),
                [b'#', b' ', ..] if self.is_first_on_line() => line(),
                [b'(', b'*', ..] => {
                    match comment_length(if self.has_stray_opening { first_line(rest) } else { rest }) {
                        Some(length) => length,
                        None => {
                            self.has_stray_opening = true;
                            return self.at > start;
                        }
                    }
                }
                _ => return self.at > start,
            };
        }
    }
}

/// How far a text goes, past its first character, before anything that could matter to the layout.
fn plain_length(text: &str, first: usize) -> usize {
    let matters =
        |byte: &u8| matches!(byte, b'{' | b'}' | b'?' | b'b' | b'"' | b'\'' | b'/' | b'(' | b'-' | b'\n' | b'\t');
    let length = text.as_bytes()[first..].iter().position(matters).map_or(text.len(), |length| first + length);
    text[..length].trim_end().len()
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || "_'".contains(character)
}

/// Up to a length that keeps the search linear.
fn first_line(text: &str) -> &str {
    text[..text.floor_char_boundary(200)].lines().next().unwrap_or_default()
}

fn comment_length(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        (at, depth) = match text.as_bytes().get(at..at + 2)? {
            b"(*" => (at + 2, depth + 1),
            b"*)" => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Some(at)
}
