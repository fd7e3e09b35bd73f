//! Reads text as terms and patterns.
//!
//! Where a text could be either the language's own or an operation on it, as `n1 + n2` could, it is the
//! language's own. Each reading has a cost that says so. Two that differ and cost the same are an error.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Action, Leaf, Notation, Start, Sugar, metavariable, normal_name};
use crate::base::error::Error;
use crate::base::int::Int;
use crate::base::watch::Halt;
use crate::notation::{Builder, Item, Unread, word_at};
use crate::rules::term::{Class, Con, Form, Kind, Meta, Op, Parts, Signature, Term};

pub(in crate::rules) struct Reader<'a> {
    pub(super) signature: &'a Signature,
    pub(super) notation: &'a Notation,
    /// Without comments.
    pub(super) text: &'a str,
    /// Where the text starts in its source.
    pub(super) offset: usize,
    /// By slot. At the prompt they are the `?`s.
    pub metavariables: Vec<(String, Class)>,
    /// The terms that `let` has named, each with its sort.
    pub defined: FxHashMap<&'a str, (Term, Class)>,
    /// The only judgment that a query may be.
    pub only: Option<Con>,
    halt: Option<Halt>,
}

#[derive(Clone)]
pub(in crate::rules) struct Phrase {
    pub term: Term,
    /// The least sort that it has.
    pub sort: Class,
    pub asked: Asked,
    cost: u64,
    pub(super) fault: Option<Rc<Fault>>,
}

/// How much of a judgment was written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::rules) enum Asked {
    Whole,
    Inputs,
    Lone,
    Outputs,
}

pub(super) enum Fault {
    Ambiguous(Range<usize>, [Phrase; 2]),
    Outside(Range<usize>, Term, Class),
    RepeatedKey(Range<usize>, Term),
}

/// Ends the name of a metavariable that a sugar has made up, which so is none that is written.
const MADE_UP: char = '@';

const COST_OF_ANOTHER_SORT: u64 = 10;
const COST_OF_A_LATER_JUDGMENT: u64 = 1 << 24;
const COST_OF_A_FAULT: u64 = 1 << 44;

impl<'a> Reader<'a> {
    pub(in crate::rules) fn new(signature: &'a Signature, notation: &'a Notation) -> Reader<'a> {
        let (text, offset, metavariables, defined, only, halt) = Default::default();
        Reader { signature, notation, text, offset, metavariables, defined, only, halt }
    }

    /// Reads a text that has no comments, and starts at `offset` in its source.
    pub(in crate::rules) fn read(&mut self, text: &'a str, offset: usize, start: Start) -> Result<Phrase, Error> {
        (self.text, self.offset) = (text, offset);
        let (notation, sort) = (self.notation, self.notation.sort(start, self.signature));
        let (forest, is_whole) = match notation.grammar.read(text, sort, &mut |at, found| self.leaves(at, found)) {
            Ok(forest) => (forest, true),
            Err(Unread::Tangled(forest)) => (forest, false),
            Err(Unread::Stopped(stop)) => return Err(self.stopped(&stop)),
            Err(Unread::Halted(halt)) => return Err(halt.into()),
        };
        let phrase = forest.build(self)?;
        self.halt.take().map_or(Ok(()), Err)?;
        match phrase {
            Some(Phrase { fault: Some(fault), .. }) => Err(self.faulty(&fault)),
            Some(phrase) if is_whole => Ok(phrase),
            _ => Err(self.refused(is_whole)),
        }
    }

    pub(super) fn is_in_rule(&self) -> bool {
        !self.notation.roots.is_empty()
    }

    fn leaves(&self, at: usize, found: &mut Vec<(usize, usize)>) {
        let rest = &self.text[at..];
        let mut add = |leaf: Leaf, length: usize| found.push((leaf.number(), at + length));
        let digits = |text: &str| text.len() - text.trim_start_matches(|digit: char| digit.is_ascii_digit()).len();
        let sign = usize::from(rest.starts_with('-'));
        let word = word_at(rest);
        if digits(&rest[sign..]) > 0 {
            return add(Leaf::Numeral, sign + digits(&rest[sign..]));
        }
        let quoted = rest.strip_prefix('"').and_then(|rest| rest.split_once('"')).map(|(name, _)| name);
        if self.is_in_rule() {
            if let Some((_, class)) = metavariable(&self.notation.roots, word) {
                add(Leaf::Meta(class), word.len());
                if rest[word.len()..].starts_with('[') {
                    add(Leaf::Plug(class), word.len() + 1);
                }
            }
        } else if let Some(number) = rest.strip_prefix('?') {
            add(Leaf::Unknown, 1 + digits(number));
        } else if let Some((_, sort)) = self.defined.get(word) {
            add(Leaf::Defined(*sort), word.len());
        }
        for (class, info) in self.signature.all_classes().zip(&self.signature.classes) {
            let Kind::Names { prefix, .. } = &info.kind else { continue };
            let Some(after) = quoted.unwrap_or(rest).strip_prefix(prefix.as_str()) else { continue };
            let length = prefix.len() + word_at(after).len();
            match quoted {
                _ if length == prefix.len() => {}
                Some(name) if self.is_in_rule() && name.len() == length => add(Leaf::Name(class), length + 2),
                None if !self.is_in_rule() && !self.notation.is_keyword(&rest[..length]) => {
                    add(Leaf::Name(class), length)
                }
                _ => {}
            }
        }
    }

    pub(in crate::rules) fn meta(&mut self, name: String, class: Class) -> Term {
        let slot = self.metavariables.iter().position(|(known, _)| *known == name).unwrap_or_else(|| {
            self.metavariables.push((name, class));
            self.metavariables.len() - 1
        });
        Term::Meta(Meta { slot: slot as u32, class })
    }

    fn nothing(&self, class: Class) -> Option<Term> {
        let Kind::List { nil, .. } = self.signature[self.signature.sort_of(class)].kind else { return None };
        Some(Term::Atom(nil))
    }

    /// Applies a constructor. At the prompt, it holds the parts to their classes.
    fn checked(&self, con: Con, mut parts: Parts, text: &Range<usize>, fault: &mut Option<Fault>) -> Term {
        let (signature, constructor) = (self.signature, &self.signature[con]);
        for (part, &class) in parts.iter_mut().zip(&constructor.parts).filter(|_| !self.is_in_rule()) {
            let may_be_context = signature.has_hole(part)
                && !signature[class].is_context
                && !matches!(constructor.form, Form::Relation(_));
            match part {
                Term::Meta(meta) => meta.class = class,
                _ if may_be_context || signature.belongs(part, class) != Some(false) => {}
                _ => *fault = Some(Fault::Outside(text.clone(), part.clone(), class)),
            }
        }
        if signature.repeats_key(con, &parts) && parts[1].is_ground() {
            *fault = Some(Fault::RepeatedKey(text.clone(), parts[1].clone()));
        }
        self.signature.make(con, parts)
    }

    /// A name that the sugar makes up cannot be chosen while its parts have metavariables, so it becomes one too.
    fn expanded(&mut self, sugar: &Sugar, parts: Parts) -> Term {
        let (signature, must_wait) = (self.signature, self.is_in_rule() && parts.iter().any(Term::has_meta));
        let mut slots = parts.into_vec();
        for (slot, (_, class)) in slots.iter_mut().zip(&sugar.metavariables) {
            if let Term::Meta(meta) = slot
                && !self.is_in_rule()
            {
                meta.class = *class;
            }
        }
        for (name, class) in &sugar.metavariables[slots.len()..] {
            slots.push(match signature.plain_name(*class, name.trim_end_matches(MADE_UP)) {
                Some(_) if must_wait => self.meta(format!("{name}{MADE_UP}"), *class),
                Some(first) => Term::Name(signature.fresh(first, &Vec::from_iter(&slots))),
                None => Term::Unset,
            });
        }
        signature.instance(&sugar.expansion, &mut slots)
    }

    /// A name that some sugar in this pattern has yet to choose.
    pub(in crate::rules) fn unchosen_name(&self, pattern: &Term) -> Option<&str> {
        let mut names = pattern.metas().map(|meta| &self.metavariables[meta.slot as usize].0);
        names.find(|name| name.ends_with(MADE_UP)).map(|name| name.trim_end_matches(MADE_UP))
    }

    /// The parts of a judgment of which some are written. The rest are unknown, or empty beside a lone input.
    fn completed(&mut self, con: Con, given: &[usize], written: Parts, asked: Asked) -> Option<Parts> {
        let Form::Relation(relation) = self.signature[con].form else { return None };
        let (classes, inputs) = (&self.signature[con].parts, &self.notation.questions[relation].1);
        let missing = |part: usize| match self.nothing(classes[part]) {
            Some(empty) if asked == Asked::Lone && inputs.contains(&part) => empty,
            _ => self.meta(format!("?{part}:{}", con.0), classes[part]),
        };
        let mut parts: Parts = (0..classes.len()).map(missing).collect();
        given.iter().zip(written).for_each(|(&part, term)| parts[part] = term);
        Some(parts)
    }
}

impl Builder for Reader<'_> {
    type Term = Phrase;

    fn leaf(&mut self, kind: usize, range: Range<usize>) -> Option<Phrase> {
        let (signature, text) = (self.signature, &self.text[range.clone()]);
        let (term, class, cost) = match Leaf::numbered(kind) {
            Leaf::Numeral => {
                (Term::Int(Int::parse(text).inspect_err(|&halt| self.halt = Some(halt)).ok()?), Class::INT, 0)
            }
            Leaf::Unknown if text == "?" => (self.meta(format!("?@{}", range.start), Class::ANY), Class::ANY, 0),
            Leaf::Unknown => (self.meta(text.into(), Class::ANY), Class::ANY, 0),
            Leaf::Meta(class) | Leaf::Plug(class) => {
                (self.meta(normal_name(text.trim_end_matches('[')), class), class, 0)
            }
            Leaf::Name(class) => {
                let Kind::Names { con, .. } = signature[class].kind else { return None };
                (Term::Name(signature.symbol(con, text.trim_matches('"'))), class, 0)
            }
            Leaf::Defined(class) => (self.defined.get(text)?.0.clone(), class, 1),
        };
        Some(Phrase { term, sort: signature.sort_of(class), asked: Asked::Whole, cost, fault: None })
    }

    fn form(&mut self, production: usize, phrases: &[Option<Phrase>], text: Range<usize>) -> Option<Phrase> {
        let (signature, notation) = (self.signature, self.notation);
        let action = &notation.actions[production];
        if let (Action::Pass, [Some(phrase)]) = (action, phrases) {
            return Some(phrase.clone());
        }
        let holes = notation.grammar.productions()[production]
            .items
            .iter()
            .filter(|item| matches!(item, Item::Hole(_) | Item::Leaf(_)));
        let part = |(phrase, item): (&Option<Phrase>, &Item)| match phrase {
            Some(phrase) => Some(phrase.term.clone()),
            None => self.nothing(Class(item.hole()?.sort as u32)),
        };
        let mut parts: Parts = phrases.iter().zip(holes).map(part).collect::<Option<_>>()?;
        let sort_at = |index: usize| phrases.get(index)?.as_ref().map(|phrase| phrase.sort);
        let (mut fault, mut asked) = (None, Asked::Whole);
        let (term, sort, mut cost) = match action {
            Action::Pass => return None,
            Action::Make(con) => (self.checked(*con, parts, &text, &mut fault), signature[*con].sort, 0),
            Action::Start(con) => {
                // A lone term is no list, if it can be anything else.
                let lone = sort_at(0).filter(|_| notation.grammar.productions()[production].items.len() == 1);
                parts.insert(0, self.nothing(signature[*con].sort)?);
                (
                    self.checked(*con, parts, &text, &mut fault),
                    lone.unwrap_or(signature[*con].sort),
                    u64::from(lone.is_some()),
                )
            }
            Action::Sugar(sugar) => (self.expanded(sugar, parts), sugar.sort.unwrap_or(Class::ANY), 0),
            Action::Question(con, given, how) => {
                let parts = self.completed(*con, given, parts, *how)?;
                asked = *how;
                (self.checked(*con, parts, &text, &mut fault), Class::ANY, (*how as u64) << 20)
            }
            Action::Compute(con, sort) => (
                signature.make(*con, parts),
                *sort,
                1 + u64::from(signature[*con].parts.is_empty() && *sort != Class::INT),
            ),
            Action::Negate => (signature.apply(Op::Subtract, [Term::Int(Int::Small(0)), parts.pop()?]), Class::INT, 1),
            Action::Substitute => (signature.apply(Op::Substitute(sort_at(2)?), parts), sort_at(0)?, 2),
            Action::Equate(op, sort) => {
                let is_other = |index| u64::from(sort_at(index).is_some_and(|own| own != *sort));
                (signature.apply(*op, parts), Class::ANY, COST_OF_ANOTHER_SORT * is_other(0) + 2 * is_other(1))
            }
            Action::Require(op) => {
                let test = op.map_or(parts[0].clone(), |op| signature.apply(op, parts));
                (signature.apply(Op::Equal, [Term::boolean(true), test]), Class::ANY, 0)
            }
            Action::Hide(op) => {
                (op.map_or(parts[0].clone(), |op| signature.apply(op, parts)), Class::ANY, COST_OF_ANOTHER_SORT / 2)
            }
        };
        if let Some(relation) = signature.relation(&term).filter(|_| !self.is_in_rule()) {
            if self.only.is_some_and(|only| term.head() != Some(only)) {
                return None;
            }
            cost += relation as u64 * COST_OF_A_LATER_JUDGMENT;
        }
        cost += if fault.is_some() { COST_OF_A_FAULT } else { 0 };
        let inner = phrases.iter().flatten();
        let fault = inner.clone().find_map(|phrase| phrase.fault.clone()).or(fault.map(Rc::new));
        Some(Phrase { term, sort, asked, cost: inner.fold(cost, |sum, phrase| sum.saturating_add(phrase.cost)), fault })
    }

    fn either(&mut self, one: Phrase, other: Phrase, text: Range<usize>) -> Phrase {
        match one.cost.cmp(&other.cost) {
            std::cmp::Ordering::Less => one,
            std::cmp::Ordering::Greater => other,
            _ if one.fault.is_some() => one,
            _ if other.fault.is_some() || one.term.is_identical(&other.term) => other,
            _ => Phrase { fault: Some(Rc::new(Fault::Ambiguous(text, [other, one.clone()]))), ..one },
        }
    }
}
