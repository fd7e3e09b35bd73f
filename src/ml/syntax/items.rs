//! Divides a file, a paste or a line into items: commands, definitions and expressions.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::boundary::{Extent, Page};
use super::racket::{Module, Part};
use super::tokens::{Token, TokenKind, Tokens};
use super::{Hidden, Lexis, Notation};
use crate::base::error::{Class, Error};
use crate::base::source::{QUOTES, Snippet, Source, Span};
use crate::base::watch::{self, Halt};
use crate::ml::term::Scope;

/// How many quotes a quoted path may hold.
const MOST_QUOTES: usize = 16;

pub(crate) enum Item {
    /// The name has no colon, and includes a last `!`.
    Command {
        name: Snippet,
        argument: Snippet,
        whole: Snippet,
    },
    Code(Snippet),
    /// One of a file of derivations.
    Tree(Snippet),
    /// Of a Racket module.
    Part(Part),
}

impl Item {
    pub(crate) fn text(&self) -> &Snippet {
        match self {
            Item::Command { whole, .. } | Item::Code(whole) | Item::Tree(whole) => whole,
            Item::Part(part) => part.text(),
        }
    }
}

/// How far a command's argument goes.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    /// Raw words, to the end of the line.
    Words,
    Code,
    /// Code, unless this finds a figure in a text after an offset.
    Figure(fn(&str, usize) -> Option<Figure>),
}

/// An argument that has a layout of its own.
pub(crate) struct Figure {
    pub end: usize,
    /// Whether the text ended where more of it could follow.
    pub is_cut_short: bool,
}

/// The reach of the command of this name.
type Reaches<'a> = &'a dyn Fn(&str) -> Reach;

pub(crate) struct Items {
    /// It may change between items, as may the lexis.
    pub hidden: Hidden,
    source: Rc<Source>,
    at: usize,
    /// The item last given.
    last: Span,
    is_figure: bool,
    margin: Option<usize>,
    unclosed: FxHashSet<usize>,
    /// How many more bytes recovery may go back over. This keeps a file of nothing but errors linear.
    patience: usize,
    /// What is left of a Racket module.
    arranged: VecDeque<Item>,
}

impl Items {
    pub(crate) fn new(source: Rc<Source>) -> Items {
        let patience = 4 * source.text.len() + (1 << 18);
        Items {
            hidden: Hidden::default(),
            source,
            at: 0,
            last: Span::default(),
            is_figure: false,
            margin: None,
            unclosed: FxHashSet::default(),
            patience,
            arranged: VecDeque::new(),
        }
    }

    /// The next item. The lexis is given each time, as a command may have changed it. The only
    /// error is a halt, which also ends the items.
    pub(crate) fn next(&mut self, lexis: Lexis, reaches: Reaches) -> Option<Result<Item, Error>> {
        let next = self.next_closed(lexis, reaches);
        if next.is_err() {
            self.at = self.source.text.len();
        }
        next.map_err(Error::from).transpose()
    }

    /// As [`Items::next`], in `racket`. All up to the next `:notation` is one module, whose definitions
    /// see each other, so they may come in another order.
    pub(crate) fn next_in_module(&mut self, reaches: Reaches, scope: &Scope) -> Option<Result<Item, Error>> {
        if self.arranged.is_empty() {
            let mut written = Vec::new();
            let is_last =
                |item: &Item| matches!(item, Item::Command { name, .. } if "notation".starts_with(name.text()));
            while !written.last().is_some_and(is_last) {
                match self.next(Lexis::Of(Notation::Racket), reaches) {
                    Some(Ok(item)) => written.push(item),
                    Some(Err(halt)) => return Some(Err(halt)),
                    None => break,
                }
            }
            self.last = Span::default();
            match Module::arrange(written, scope) {
                Ok(arranged) => self.arranged = arranged.into(),
                Err(halt) => return Some(Err(halt.into())),
            }
        }
        self.arranged.pop_front().map(Ok)
    }

    /// Whether parts of a module are still to come.
    pub(crate) fn is_in_module(&self) -> bool {
        !self.arranged.is_empty()
    }

    /// Joins the next lines to the item last given, while it `awaits_more`. A blank line, `;;` or a
    /// command ends it all the same.
    pub(crate) fn carry_on(
        &mut self,
        mut item: Item,
        lexis: Lexis,
        reaches: Reaches,
        awaits_more: impl Fn(&str) -> bool,
    ) -> Result<Item, Error> {
        let (first, mut pieces) = (
            self.last,
            match &mut item {
                _ if self.is_figure => return Ok(item),
                Item::Command { name, .. } if matches!(reaches(name.text()), Reach::Words) => return Ok(item),
                Item::Command { argument, whole, .. } => vec![argument, whole],
                Item::Code(code) | Item::Tree(code) => vec![code],
                Item::Part(_) => return Ok(item),
            },
        );
        while awaits_more(pieces[0].text()) {
            let Some(next) = first_code(&self.source.text, self.at, lexis)? else { break };
            let gap = &self.source.text[self.last.end()..next.span.start()];
            let is_blank = |line: &str| line.ends_with('\n') && line.trim().is_empty();
            if self.page(lexis).is_command(next)
                || gap.contains(";;")
                || gap.split_inclusive('\n').skip(1).any(is_blank)
            {
                break;
            }
            self.next_closed(lexis, reaches)?;
            self.last = first.to(self.last);
            pieces.iter_mut().for_each(|piece| piece.span = piece.span.to(self.last));
        }
        Ok(item)
    }

    /// After a syntax error in the last item, goes back to the first line of it that starts an item
    /// and is not before the fault.
    pub(crate) fn recover(&mut self, lexis: Lexis, error: &Error) {
        let is_ours = error.source.as_ref().is_some_and(|source| Rc::ptr_eq(source, &self.source));
        let Some(fault) = error.span().filter(|_| is_ours && !self.is_figure && error.class == Class::Syntax) else {
            return;
        };
        let earliest = fault.start().max(self.last.start() + 1);
        let page = self.page(lexis);
        let tokens = Tokens::new(&page.text[..self.last.end()], self.last.start(), lexis).code();
        let next =
            tokens.filter(|&token| page.starts_item(token)).map(|token| token.span.start()).find(|&at| at >= earliest);
        if let Some(at) = next
            && let Some(patience) = self.patience.checked_sub(self.last.end() - at)
        {
            (self.at, self.patience) = (at, patience);
        }
    }

    /// Measures an item again if it ran on only because something in it is never closed.
    fn next_closed(&mut self, lexis: Lexis, reaches: Reaches) -> Result<Option<Item>, Halt> {
        let start = self.at;
        match self.measure(lexis, reaches)? {
            Some((_, extent)) if !extent.unclosed.is_empty() => {
                self.unclosed.extend(extent.unclosed);
                self.at = start;
                Ok(self.measure(lexis, reaches)?.map(|(item, _)| item))
            }
            measured => Ok(measured.map(|(item, _)| item)),
        }
    }

    fn measure(&mut self, lexis: Lexis, reaches: Reaches) -> Result<Option<(Item, Extent)>, Halt> {
        if self.margin.is_none() {
            self.margin = Some(least_indentation(&self.source.text, lexis)?);
        }
        let (page, all) = (self.page(lexis), Snippet::whole(self.source.clone()));
        let Some(first) = first_code(page.text, self.at, lexis)? else { return Ok(None) };
        let (start, mut figure) = (first.span.start(), None);
        let (item, extent) = if page.is_command(first) {
            let name = all.slice(start + 1, start + 1 + command_name(&page.text[start + 1..]).len());
            let after = name.span.end();
            let reach = reaches(name.text());
            figure = if let Reach::Figure(measure) = reach { measure(page.text, after) } else { None };
            let extent = match (reach, &figure) {
                (_, &Some(Figure { end, is_cut_short: cut_short })) => {
                    Extent { end, resume: end, unclosed: Vec::new(), cut_short, takes_arms: false }
                }
                (Reach::Words, _) => words(page, after),
                _ => page.extent(after, true)?,
            };
            let (argument, whole) = (all.slice(after, extent.end), all.slice(start, extent.end));
            (Item::Command { name, argument, whole }, extent)
        } else {
            let extent = page.extent(start, false)?;
            (Item::Code(all.slice(start, extent.end)), extent)
        };
        (self.at, self.last, self.is_figure) = (extent.resume, Span::new(start, extent.end), figure.is_some());
        Ok(Some((item, extent)))
    }

    fn page(&self, lexis: Lexis) -> Page<'_> {
        Page {
            text: &self.source.text,
            lexis,
            hidden: self.hidden,
            margin: self.margin.unwrap_or(0),
            unclosed: &self.unclosed,
        }
    }
}

/// Whether Enter should run this entry, rather than add a line to it.
pub(crate) fn is_complete(text: &str, lexis: Lexis, hidden: Hidden, reaches: Reaches) -> bool {
    let mut items = Items { hidden, ..Items::new(Source::new("", text)) };
    let mut last = None;
    while let Ok(Some((_, extent))) = items.measure(lexis, reaches) {
        last = Some(extent);
    }
    let awaits_arms = text.rsplit_once('\n').is_some_and(|(_, last_line)| !last_line.trim().is_empty());
    last.is_none_or(|extent| !(extent.cut_short || (extent.takes_arms && awaits_arms)))
}

/// The name at the start of `text`, which follows a colon.
pub(super) fn command_name(text: &str) -> &str {
    let end = text.find(|c: char| !(c.is_alphanumeric() || c == '-' || c == '_')).unwrap_or(text.len());
    let end = text[..end].trim_end_matches('-').len();
    let is_forced =
        text[end..].strip_prefix('!').is_some_and(|rest| rest.chars().next().is_none_or(char::is_whitespace));
    &text[..end + usize::from(is_forced)]
}

/// The first token from `at` that starts an item, past terminators and the `x/;` of `lambda` files.
fn first_code(text: &str, at: usize, lexis: Lexis) -> Result<Option<Token<'_>>, Halt> {
    let is_lambda = lexis == Lexis::Of(Notation::Lambda);
    for token in Tokens::new(text, at, lexis) {
        watch::poll()?;
        let is_directive =
            token.text == ";" || (token.text.ends_with('/') && text[token.span.end()..].starts_with(';'));
        let is_terminator = token.text == ";;" || (token.text == ";" && lexis == Lexis::Of(Notation::Sml));
        if !(token.kind == TokenKind::Comment || is_terminator || (is_lambda && is_directive)) {
            return Ok(Some(token));
        }
    }
    Ok(None)
}

/// Raw words run to the end of the line, a `;;`, or a comment after a space. Quotes around them hide those two.
fn words(page: Page, start: usize) -> Extent {
    let starts_comment = |at: usize| {
        let first = || Tokens::new(page.text, at, page.lexis).next();
        page.text[..at].ends_with([' ', '\t'])
            && page.text[at..].starts_with(['-', '#', '(', '/', '{', ';'])
            && first().is_some_and(|token| token.kind == TokenKind::Comment)
    };
    let line = page.text[start..].split('\n').next().unwrap_or_default();
    let stops = |&at: &usize| page.text[at..].starts_with(";;") || starts_comment(at);
    let stop_from = |from: usize| {
        (from..start + line.len())
            .filter(|&at| page.text.is_char_boundary(at))
            .find(stops)
            .unwrap_or(start + line.len())
    };
    let quote = QUOTES.into_iter().find(|(open, _)| line.trim_start().starts_with(*open));
    let closings = quote.into_iter().flat_map(|(open, close)| line.match_indices(close).skip((open == close).into()));
    let is_last = |&after: &usize| page.text[after..stop_from(after)].trim_matches([' ', '\t', ';']).is_empty();
    let resume = stop_from(
        closings.take(MOST_QUOTES).map(|(at, close)| start + at + close.len()).find(is_last).unwrap_or(start),
    );
    let end = start + page.text[start..resume].trim_end().trim_end_matches(';').len();
    Extent { end, resume, unclosed: Vec::new(), cut_short: false, takes_arms: false }
}

fn least_indentation(text: &str, lexis: Lexis) -> Result<usize, Halt> {
    let mut least = usize::MAX;
    for token in Tokens::new(text, 0, lexis).code() {
        watch::poll()?;
        least = least.min(token.indent.unwrap_or(least));
        if least == 0 {
            break;
        }
    }
    Ok(least)
}
