//! All the readings of a text, with their common parts shared, and how they become one term.

use std::ops::Range;

use super::table::{Symbol, Table};
use super::{Grammar, Item};
use crate::base::watch::{self, Halt};

pub(super) const NONE: u32 = u32::MAX;

/// Makes terms of readings.
pub(crate) trait Builder {
    type Term: Clone;

    /// `None` refuses the leaf, and every reading that has it.
    fn leaf(&mut self, kind: usize, text: Range<usize>) -> Option<Self::Term>;

    /// There is a part for each hole and leaf of the production: `None` for a hole left empty.
    fn form(&mut self, production: usize, parts: &[Option<Self::Term>], text: Range<usize>) -> Option<Self::Term>;

    /// The text has both these readings, which may well be equal.
    fn either(&mut self, one: Self::Term, other: Self::Term, text: Range<usize>) -> Self::Term;
}

pub(crate) struct Forest<'g> {
    grammar: &'g Grammar,
    table: &'g Table,
    phrases: Vec<Phrase>,
    readings: Vec<Reading>,
    parts: Vec<u32>,
    /// Until the text is read, the last phrase to have been given a second reading.
    root: u32,
}

/// A stretch of the text, as a token or as a term of some class.
struct Phrase {
    start: u32,
    end: u32,
    reading: u32,
}

struct Reading {
    rule: u32,
    first_part: u32,
    next: u32,
}

impl<'g> Forest<'g> {
    pub(super) fn new(grammar: &'g Grammar, table: &'g Table) -> Forest<'g> {
        Forest { grammar, table, phrases: Vec::new(), readings: Vec::new(), parts: Vec::new(), root: NONE }
    }

    pub(super) fn phrase(&mut self, start: usize, end: usize) -> u32 {
        self.phrases.push(Phrase { start: start as u32, end: end as u32, reading: NONE });
        self.phrases.len() as u32 - 1
    }

    pub(super) fn range(&self, phrase: u32) -> Range<usize> {
        let Phrase { start, end, .. } = self.phrases[phrase as usize];
        start as usize..end as usize
    }

    pub(super) fn add_reading(&mut self, phrase: u32, rule: usize, parts: &[u32]) {
        let next = std::mem::replace(&mut self.phrases[phrase as usize].reading, self.readings.len() as u32);
        self.readings.push(Reading { rule: rule as u32, first_part: self.parts.len() as u32, next });
        self.parts.extend_from_slice(parts);
        if next != NONE {
            self.root = phrase;
        }
    }

    pub(super) fn rooted(self, root: u32) -> Forest<'g> {
        Forest { root, ..self }
    }

    pub(super) fn has_fork(&self) -> bool {
        self.root != NONE
    }

    fn readings(&self, phrase: u32) -> impl Iterator<Item = &Reading> {
        let first = self.readings.get(self.phrases[phrase as usize].reading as usize);
        std::iter::successors(first, |reading| self.readings.get(reading.next as usize))
    }

    fn parts(&self, reading: &Reading) -> impl Iterator<Item = (Symbol, u32)> {
        let body = &self.table.rules[reading.rule as usize].body;
        body.iter().copied().zip(self.parts[reading.first_part as usize..].iter().copied())
    }

    /// Builds each phrase once, from the leaves up. `None` if every reading was refused.
    pub(crate) fn build<B: Builder>(&self, builder: &mut B) -> Result<Option<B::Term>, Halt> {
        // Where each phrase's term is. A phrase that is a part of itself has none at that time.
        const BEGUN: u32 = NONE - 1;
        let (mut places, mut terms) = (vec![NONE; self.phrases.len()], Vec::<B::Term>::new());
        let (mut pending, mut parts) = (vec![(self.root, false)], Vec::new());
        while let Some((phrase, has_parts)) = pending.pop() {
            watch::poll()?;
            if !has_parts {
                if places[phrase as usize] == NONE {
                    places[phrase as usize] = BEGUN;
                    pending.push((phrase, true));
                    let inner = self.readings(phrase).flat_map(|reading| self.parts(reading));
                    pending.extend(
                        inner.filter(|(symbol, _)| matches!(symbol, Symbol::Class(_))).map(|(_, part)| (part, false)),
                    );
                }
                continue;
            }
            let mut found = None;
            for reading in self.readings(phrase) {
                let term_of = |part: u32| terms.get(places[part as usize] as usize).cloned();
                let Some(term) = self.term(reading, self.range(phrase), builder, &mut parts, term_of) else { continue };
                found = Some(match found {
                    Some(other) => builder.either(term, other, self.range(phrase)),
                    None => term,
                });
            }
            if let Some(term) = found {
                places[phrase as usize] = terms.len() as u32;
                terms.push(term);
            }
        }
        Ok(terms.get(places[self.root as usize] as usize).cloned())
    }

    fn term<B: Builder>(
        &self,
        reading: &Reading,
        text: Range<usize>,
        builder: &mut B,
        parts: &mut Vec<Option<B::Term>>,
        term_of: impl Fn(u32) -> Option<B::Term>,
    ) -> Option<B::Term> {
        let (rule, mut written) = (&self.table.rules[reading.rule as usize], self.parts(reading));
        let Some(production) = rule.production else {
            return term_of(written.find(|(symbol, _)| matches!(symbol, Symbol::Class(_)))?.1);
        };
        let mut omitted = rule.omitted;
        parts.clear();
        for item in &self.grammar.productions[production].items {
            match item {
                Item::Space => {}
                Item::Token(_) => _ = written.next(),
                Item::Leaf(kind) => parts.push(Some(builder.leaf(*kind, self.range(written.next()?.1))?)),
                Item::Hole(hole) => {
                    let is_empty = hole.is_optional && omitted & 1 == 1;
                    omitted >>= u32::from(hole.is_optional);
                    parts.push(if is_empty { None } else { Some(term_of(written.next()?.1)?) });
                }
            }
        }
        builder.form(production, parts, text)
    }
}
