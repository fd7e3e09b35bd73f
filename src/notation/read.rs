//! Finds every reading of a text, by generalised LR parsing (Tomita, "Efficient Parsing for Natural
//! Language", 1986). Readings share a graph of stacks, so text that has one reading takes linear time.
//!
//! There is no lexer: at each place, the longest token that some stack can use is taken.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::forest::{Forest, NONE};
use super::signs::Spelling;
use super::table::{State, Symbol, Table};
use super::{Grammar, Sort};
use crate::base::watch::{self, Halt};

/// How many steps the reading of an ambiguous text may take: this many, and so many more for each token.
const FREE_WORK: usize = 500_000;
const WORK_PER_TOKEN: usize = 400;
/// Dead ends are worth noting at a place where more phrases than this were completed.
const FEW_PHRASES: usize = 32;

pub(crate) enum Unread<'g> {
    Stopped(Stop),
    /// There are too many readings to find them all. The forest is that of a part which has several.
    Tangled(Forest<'g>),
    Halted(Halt),
}

/// The furthest place that any reading came to.
#[derive(Debug)]
pub(crate) struct Stop {
    pub at: usize,
    /// What would have gone on with a form that was begun, or ended the text.
    pub expected: Vec<Expected>,
    /// What would have made the term before into the first part of a larger one.
    pub possible: Vec<Expected>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Expected {
    Sort(Sort),
    Leaf(usize),
    Token(String),
    End,
}

/// Given a place in the text, adds the kind and the end of each leaf that starts there.
pub(crate) type Leaves<'a> = &'a mut dyn FnMut(usize, &mut Vec<(usize, usize)>);

impl Grammar {
    /// Reads the whole text, which has no comments, as a term of the sort. A leaf that starts with `-` is
    /// taken only where subtraction cannot be meant.
    pub(crate) fn read(&self, text: &str, sort: Sort, leaves: Leaves) -> Result<Forest<'_>, Unread<'_>> {
        let table = self.table.get_or_init(|| Table::of(self));
        let (tops, links, tokens, heads, ahead, dead_ends) = Default::default();
        let forest = Forest::new(self, table);
        Reader { grammar: self, table, text, forest, tops, links, tokens, heads, ahead, dead_ends, work: FREE_WORK }
            .read(sort, leaves)
    }
}

/// The top of some stacks.
struct Top {
    state: Rc<State>,
    /// The newest link down from it, and the newest link down to it.
    down: u32,
    up: u32,
}

/// Joins two tops, across the phrase of the forest that has the same number.
struct Link {
    upper: u32,
    lower: u32,
    next_down: u32,
    next_up: u32,
    /// The link across the last part of its phrase, unless that is a token.
    last_part: u32,
    /// Whether it may be the last part of a phrase that some stack goes on from.
    is_of_use: bool,
}

#[derive(Clone, Copy)]
struct Token {
    terminal: usize,
    end: usize,
    rank: u8,
    is_negative: bool,
    /// As [`Spelling::is_aside`].
    is_aside: bool,
}

/// The tops at one place, each with the number of its state.
type Heads = SmallVec<[(usize, u32); 8]>;

struct Reader<'g, 't> {
    grammar: &'g Grammar,
    table: &'g Table,
    text: &'t str,
    forest: Forest<'g>,
    tops: Vec<Top>,
    links: Vec<Link>,
    /// Those that start at the present place, the longest first.
    tokens: Vec<Token>,
    heads: Heads,
    /// The later places that some token ends at.
    ahead: Vec<(usize, Heads)>,
    /// A top, a state that a phrase leads to from it, and a token that no stack could then come to take.
    dead_ends: FxHashSet<(u32, usize, usize)>,
    work: usize,
}

impl<'g> Reader<'g, '_> {
    fn read(mut self, sort: Sort, leaves: Leaves) -> Result<Forest<'g>, Unread<'g>> {
        let (mut at, mut found) = (self.skip(0), Vec::new());
        self.head(self.table.start(sort));
        loop {
            found.clear();
            leaves(at, &mut found);
            self.scan(at, &found);
            self.work += WORK_PER_TOKEN;
            self.reduce(false).map_err(Unread::Halted)?;
            if self.is_tangled() {
                return Err(Unread::Tangled(self.forest));
            }
            if let Some(top) = self.taker(self.table.end).filter(|_| at == self.text.len()) {
                return Ok(self.forest.rooted(self.tops[top as usize].down));
            }
            self.shift(at);
            let Some(nearest) = (0..self.ahead.len()).min_by_key(|&index| self.ahead[index].0) else {
                return Err(self.stop(at).map_or_else(Unread::Halted, Unread::Stopped));
            };
            (at, self.heads) = self.ahead.swap_remove(nearest);
        }
    }

    fn is_tangled(&self) -> bool {
        self.work == 0 && self.forest.has_fork()
    }

    fn skip(&self, at: usize) -> usize {
        self.text.len() - self.text[at..].trim_start().len()
    }

    fn scan(&mut self, at: usize, leaves: &[(usize, usize)]) {
        let rest = &self.text[at..];
        let plain = Token { terminal: self.table.end, end: at, rank: 0, is_negative: false, is_aside: false };
        self.tokens.clear();
        self.tokens.extend(rest.is_empty().then_some(plain));
        for &Spelling { ref text, token, rank, is_aside } in self.grammar.signs.at(rest) {
            self.tokens.push(Token { terminal: token, end: at + text.len(), rank, is_aside, ..plain });
        }
        for &(kind, end) in leaves.iter().filter(|(_, end)| *end > at) {
            self.tokens.push(Token {
                terminal: plain.terminal + 1 + kind,
                end,
                is_negative: rest.starts_with(['-', '−']),
                ..plain
            });
        }
        self.tokens.sort_by_key(|token| (std::cmp::Reverse(token.end), token.rank));
    }

    /// The top at this place that is in a state, made if need be.
    fn head(&mut self, state: usize) -> u32 {
        if let Some(&(_, top)) = self.heads.iter().find(|(other, _)| *other == state) {
            return top;
        }
        self.heads.push((state, self.tops.len() as u32));
        self.tops.push(Top { state: self.table.state(state), down: NONE, up: NONE });
        self.tops.len() as u32 - 1
    }

    fn link(&mut self, upper: u32, lower: u32, start: usize, end: usize, last_part: u32) -> u32 {
        let number = self.forest.phrase(start, end);
        let next_down = std::mem::replace(&mut self.tops[upper as usize].down, number);
        let next_up = std::mem::replace(&mut self.tops[lower as usize].up, number);
        self.links.push(Link { upper, lower, next_down, next_up, last_part, is_of_use: false });
        number
    }

    fn links_down(&self, top: u32) -> impl Iterator<Item = u32> {
        let known = |link: u32| (link != NONE).then_some(link);
        std::iter::successors(known(self.tops[top as usize].down), move |&link| {
            known(self.links[link as usize].next_down)
        })
    }

    /// Completes every rule that one of the next tokens, or else anything, could follow.
    fn reduce(&mut self, whatever_follows: bool) -> Result<(), Halt> {
        let first_new = self.links.len() as u32;
        let mut pending: SmallVec<[u32; 8]> = self.heads.iter().flat_map(|&(_, top)| self.links_down(top)).collect();
        let (mut paths, mut path) = (SmallVec::<[(u32, usize); 8]>::new(), SmallVec::<[u32; 8]>::new());
        while let Some(last) = pending.pop() {
            let state = self.tops[self.links[last as usize].upper as usize].state.clone();
            for &number in &state.complete {
                let rule = &self.table.rules[number];
                if !whatever_follows && !self.tokens.iter().any(|next| self.table.can_follow(rule.class, next.terminal))
                {
                    continue;
                }
                path.resize(rule.body.len(), NONE);
                paths.push((last, rule.body.len() - 1));
                while let Some((link, index)) = paths.pop() {
                    watch::poll()?;
                    self.work = self.work.saturating_sub(1);
                    if self.is_tangled() {
                        return Ok(());
                    }
                    path[index] = link;
                    let lower = self.links[link as usize].lower;
                    match index.checked_sub(1) {
                        Some(before) => paths.extend(self.links_down(lower).map(|link| (link, before))),
                        None => pending.extend(self.complete(number, &path, lower, first_new)),
                    }
                }
            }
        }
        if self.links.len() - first_new as usize > FEW_PHRASES {
            self.note_dead_ends(first_new);
        }
        Ok(())
    }

    /// That a token can follow a class somewhere does not mean that it can here. Without these notes, each
    /// `::` of a long chain could complete the whole chain so far, in vain.
    fn note_dead_ends(&mut self, first_new: u32) {
        for link in (first_new as usize..self.links.len()).rev() {
            let Link { upper, lower, last_part, is_of_use, .. } = self.links[link];
            let state = &self.tops[upper as usize].state;
            if is_of_use || self.tokens.iter().any(|next| state.after(Symbol::Terminal(next.terminal)).is_some()) {
                self.links[last_part as usize].is_of_use = true;
            } else {
                self.dead_ends.extend(self.tokens.iter().map(|next| (lower, state.number, next.terminal)));
            }
        }
    }

    /// Adds a reading, and gives its link if that is new.
    fn complete(&mut self, rule: usize, path: &[u32], lower: u32, first_new: u32) -> Option<u32> {
        let state = self.tops[lower as usize].state.after(Symbol::Class(self.table.rules[rule].class))?;
        let is_dead_end = |next: &Token| self.dead_ends.contains(&(lower, state, next.terminal));
        if !self.dead_ends.is_empty() && self.tokens.iter().all(is_dead_end) {
            return None;
        }
        let (upper, last_part) = (self.head(state), path[path.len() - 1]);
        let mut link = self.tops[lower as usize].up;
        while link != NONE && link >= first_new {
            if self.links[link as usize].upper == upper {
                self.forest.add_reading(link, rule, path);
                self.links[last_part as usize].is_of_use = true;
                return None;
            }
            link = self.links[link as usize].next_up;
        }
        let (start, end) = (self.forest.range(path[0]).start, self.forest.range(last_part).end);
        let link = self.link(upper, lower, start, end, last_part);
        self.forest.add_reading(link, rule, path);
        Some(link)
    }

    fn taker(&self, terminal: usize) -> Option<u32> {
        let takes = |&top: &u32| self.tops[top as usize].state.after(Symbol::Terminal(terminal)).is_some();
        self.heads.iter().map(|&(_, top)| top).find(takes)
    }

    fn shift(&mut self, at: usize) {
        let (here, mut taken) = (std::mem::take(&mut self.heads), None);
        let may_subtract = here.iter().any(|&(_, top)| self.tops[top as usize].state.may_subtract);
        for index in 0..self.tokens.len() {
            let token = self.tokens[index];
            let is_beaten = !token.is_aside && taken.is_some_and(|taken| taken != (token.end, token.rank));
            if is_beaten || token.end == at || (token.is_negative && may_subtract) {
                continue;
            }
            let next = self.skip(token.end);
            let known = self.ahead.iter().position(|(place, _)| *place == next);
            self.heads = known.map(|index| self.ahead.swap_remove(index).1).unwrap_or_default();
            for &(_, lower) in &here {
                if let Some(state) = self.tops[lower as usize].state.after(Symbol::Terminal(token.terminal)) {
                    let upper = self.head(state);
                    self.link(upper, lower, at, token.end, NONE);
                    taken = if token.is_aside { taken } else { Some((token.end, token.rank)) };
                }
            }
            if !self.heads.is_empty() {
                self.ahead.push((next, std::mem::take(&mut self.heads)));
            }
        }
        self.heads = here;
    }

    fn stop(&mut self, at: usize) -> Result<Stop, Halt> {
        self.dead_ends.clear();
        self.reduce(true)?;
        let (mut expected, mut possible) = (Vec::new(), Vec::new());
        for &(rule, dot) in self.heads.iter().flat_map(|&(_, top)| &self.tops[top as usize].state.kernel) {
            let body = &self.table.rules[rule].body;
            let next = match body.get(dot) {
                None => continue,
                Some(&Symbol::Class(class)) => Expected::Sort(self.table.sort_of(class)),
                Some(&Symbol::Terminal(terminal)) => match terminal.checked_sub(self.table.end) {
                    None => Expected::Token(self.grammar.signs.tokens[terminal].clone()),
                    Some(0) => Expected::End,
                    Some(leaf) => Expected::Leaf(leaf - 1),
                },
            };
            let own = self.table.sort_of(self.table.rules[rule].class);
            let extends = dot == 1 && matches!(body[0], Symbol::Class(first) if self.table.sort_of(first) == own);
            if extends && next != Expected::End { possible.push(next) } else { expected.push(next) }
        }
        for list in [&mut expected, &mut possible] {
            list.sort();
            list.dedup();
        }
        Ok(Stop { at, expected, possible })
    }
}
