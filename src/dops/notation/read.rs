//! Reads input in a spec's notation. Of two readings it takes the one whose inner terms reach furthest,
//! and warns of the other.

use std::cmp::Reverse;
use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

use super::language::{Language, Meaning, NAME, NAMED, NUMERAL};
use super::print::Writer;
use super::{Form, Item, Template};
use crate::base::error::Error;
use crate::base::int::Int;
use crate::base::name::Name;
use crate::base::source::{Snippet, Span};
use crate::base::watch::Halt;
use crate::base::words::{clipped, listed};
use crate::dops::check::Named;
use crate::dops::goal::Goal;
use crate::dops::spec::Spec;
use crate::dops::syntax::{is_letter, without_comments};
use crate::dops::types::{Shape, Type};
use crate::dops::value::Value;
use crate::notation::{Builder, Expected, Level, Sort, Unread};

pub(in crate::dops) struct Reader<'a> {
    spec: &'a Spec,
    language: &'a Language,
    named: Named<'a>,
    /// Words that are not names for some reason outside the spec.
    is_reserved: &'a dyn Fn(&str) -> bool,
    text: String,
    offset: usize,
    /// The furthest place at which something was missing, and what could have stood there.
    missing: (usize, Vec<Expected>),
    halt: Option<Halt>,
    /// About the text that was last read.
    pub warning: Option<String>,
}

#[derive(Clone)]
pub(in crate::dops) struct Reading {
    value: Value,
    ty: Type,
    /// Without any brackets round it.
    text: Range<usize>,
    /// The holes that it ends in, under a form that starts with a token. Each would take an operator that
    /// followed, if it had this type and at least this level.
    open: SmallVec<[(Type, Level); 1]>,
    /// Of two readings of a text, the lesser is taken.
    rank: Rank,
    doubt: Option<Rc<[Reading; 2]>>,
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_unnamed: bool,
    /// Where its first part ends, if it starts with one.
    stem: usize,
    ends: SmallVec<[Reverse<u32>; 4]>,
    production: usize,
}

/// How many characters of each reading a warning quotes.
const QUOTED: usize = 100;

/// Whether a name can be written in a template without its quote.
pub(super) fn is_plain_name(spec: &Spec, word: &str) -> bool {
    let is_taken = spec.notations.is_keyword(word) || spec.types.constructor(word).is_some();
    (!is_taken || spec.notations.unreserved.contains(word))
        && word.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

impl<'a> Reader<'a> {
    pub(in crate::dops) fn new(
        spec: &'a Spec,
        input: &Snippet,
        named: Named<'a>,
        is_reserved: &'a dyn Fn(&str) -> bool,
    ) -> Result<Reader<'a>, Error> {
        let language = spec.notations.language.get_or_init(|| Language::of(spec));
        let (text, offset, (missing, halt, warning)) =
            (without_comments(input)?, input.span.start(), Default::default());
        Ok(Reader { spec, language, named, is_reserved, text, offset, missing, halt, warning })
    }

    /// The whole text as a value of this type.
    pub(in crate::dops) fn value(&mut self, ty: Type) -> Result<Option<Value>, Error> {
        self.read(ty.index())
    }

    /// The whole text as a term and an input: with a comma between them, or as the judgment is written.
    /// The judgment may go on to its output.
    pub(in crate::dops) fn goal(&mut self, judgment: usize) -> Result<Option<(Goal, Option<Value>)>, Error> {
        let Some(found) = self.read(self.language.sort_of_judgment(judgment))? else { return Ok(None) };
        let [term, input, output @ ..] = found.parts() else { return Ok(None) };
        Ok(Some((Goal { judgment, term: term.clone(), input: input.clone() }, output.first().cloned())))
    }

    fn read(&mut self, sort: Sort) -> Result<Option<Value>, Error> {
        let grammar = &self.language.grammar;
        let found = match grammar.read(&self.text, sort, &mut |at, leaves| self.leaves(at, leaves)) {
            Ok(forest) => forest.build(self)?,
            Err(Unread::Halted(halt)) => return Err(halt.into()),
            Err(Unread::Tangled(_)) => {
                let error = Error::syntax("this has too many readings to choose among").hint("add some brackets");
                return Err(error.at(Span::new(self.offset, self.offset + self.text.len())));
            }
            Err(Unread::Stopped(stop)) => {
                if stop.at > self.missing.0 {
                    self.missing = (stop.at, Vec::new());
                }
                if stop.at == self.missing.0 {
                    self.missing.1.extend(stop.expected);
                }
                None
            }
        };
        self.warning = found.as_ref().and_then(|found| found.doubt.as_deref()).map(|both| self.two_readings(both));
        self.halt.take().map_or(Ok(found.map(|found| found.value)), |halt| Err(halt.into()))
    }

    fn leaves(&self, at: usize, leaves: &mut Vec<(usize, usize)>) {
        let digits = self.text.len() - self.text[at..].strip_prefix(['-', '−']).unwrap_or(&self.text[at..]).len();
        let (numeral, word) = (self.word(digits), self.word(at));
        if !numeral.is_empty() && numeral.bytes().all(|byte| byte.is_ascii_digit()) {
            leaves.push((NUMERAL, digits + numeral.len()));
        }
        if (word.len() > 1 && word.starts_with('\'')) || (is_plain_name(self.spec, word) && !(self.is_reserved)(word)) {
            leaves.push((NAME, at + word.len()));
        }
        leaves.extend(self.named_term(word).map(|(_, ty)| (NAMED + ty.index(), at + word.len())));
    }

    /// A term that `let` has named, or a `val` of the spec.
    fn named_term(&self, word: &str) -> Option<(Value, Type)> {
        let global = || self.spec.global_names.get(word).map(|&index| &self.spec.globals[index]);
        let found = || (self.named)(word).or_else(|| global().map(|global| (global.value.clone(), global.ty)));
        is_plain_name(self.spec, word).then(found)?
    }

    fn word(&self, at: usize) -> &str {
        let rest = &self.text[at..];
        &rest[..rest.len() - rest.trim_start_matches(is_letter).len()]
    }

    fn two_readings(&self, [taken, other]: &[Reading; 2]) -> String {
        let text = clipped(&self.text[taken.text.clone()]);
        let [taken, other] = [taken, other].map(|reading| {
            Writer::new(self.spec, QUOTED).without_notation().value(&reading.value, reading.ty).text().to_string()
        });
        format!("`{text}` has two readings: it is taken as `{taken}`, but could be `{other}`")
    }

    /// Why nothing that was tried could be read.
    pub(in crate::dops) fn fault(&self) -> Error {
        let (at, expected) = &self.missing;
        let found = Some(self.word(*at)).filter(|word| !word.is_empty());
        let found = found.unwrap_or(&self.text[*at..self.text.ceil_char_boundary(at + 1)]);
        let shown = if found.is_empty() { "the end of the input".into() } else { format!("`{}`", clipped(found)) };
        let mut expected: Vec<String> = expected.iter().filter_map(|expected| self.describe(expected)).collect();
        expected.sort_by_key(|words| (words.starts_with('`'), words.clone()));
        expected.dedup();
        let start = self.offset + (*at).min(self.text.trim_end().len());
        Error::syntax(format!("expected {}, but found {shown}", listed(&expected, "or")))
            .at(Span::new(start, start + found.len()))
            .hint(format!("`:rules` shows the grammar of `{}`", self.spec.name))
    }

    fn describe(&self, expected: &Expected) -> Option<String> {
        Some(match expected {
            Expected::End => "the end of the input".into(),
            Expected::Token(token) => format!("`{token}`"),
            Expected::Leaf(_) => return None,
            Expected::Sort(sort) => match *self.language.types.get(*sort)? {
                Type::INT => "a number".into(),
                Type::NAME => "a name".into(),
                ty => format!("a term of type `{}`", self.spec.types.show(ty)),
            },
        })
    }

    fn tuple(&self, values: &[Value], types: &[Type]) -> (Value, Type) {
        (Value::tuple(values.into()), self.spec.types.of(Shape::Product(types.into())))
    }
}

impl Builder for Reader<'_> {
    type Term = Reading;

    fn leaf(&mut self, kind: usize, text: Range<usize>) -> Option<Reading> {
        let word = &self.text[text.clone()];
        let (value, ty) = match kind {
            NUMERAL => (
                Value::Int(Int::parse(&word.replace('−', "-")).map_err(|halt| self.halt = Some(halt)).ok()?),
                Type::INT,
            ),
            NAME => (Value::Name(Name::new(word.strip_prefix('\'').unwrap_or(word))), Type::NAME),
            _ => self.named_term(word)?,
        };
        let rank = Rank { is_unnamed: kind < NAMED, ..Rank::default() };
        Some(Reading { value, ty, text, open: SmallVec::new(), rank, doubt: None })
    }

    fn form(&mut self, production: usize, parts: &[Option<Reading>], text: Range<usize>) -> Option<Reading> {
        let (spec, parts) = (self.spec, parts.iter().flatten().collect::<SmallVec<[_; 4]>>());
        let values: SmallVec<[Value; 4]> = parts.iter().map(|part| part.value.clone()).collect();
        let first = parts.first().filter(|first| first.text.start == text.start);
        let last = parts.last().filter(|last| last.text.end == text.end);
        let mut open = last.map(|last| last.open.clone()).unwrap_or_default();
        let (value, ty) = match self.language.meanings[production] {
            Meaning::Leaf => return parts.first().copied().cloned(),
            Meaning::Tuple => self.tuple(&values, &parts.iter().map(|part| part.ty).collect::<Vec<_>>()),
            Meaning::Tagged(ty, tag) => (Value::tagged(tag, values.first()?.clone()), ty),
            Meaning::Form(ty, index) => {
                let form = &spec.notations.forms(ty)[index];
                if first.is_some_and(|first| first.would_take(form, ty)) {
                    return None;
                }
                let reach = form.template.last_hole().filter(|_| form.is_prefix()).map(|hole| (hole.ty, hole.least));
                open.extend(reach.filter(|reach| !open.contains(reach)));
                (form.pattern.filled(&slots(&form.template, &values)), ty)
            }
            Meaning::Claim(index) => {
                let (judgment, form) = (&spec.judgments[index], &spec.notations.judgments[index]);
                let (slots, count) =
                    (slots(&form.template, &values), 2 + usize::from(values.len() == form.template.holes));
                let values = form.patterns.each_ref().map(|pattern| pattern.filled(&slots));
                self.tuple(&values[..count], &[judgment.sort, judgment.input, judgment.output][..count])
            }
        };
        let starts_with_part = self.language.grammar.productions()[production].items[0].hole().is_some();
        let rank = Rank {
            is_unnamed: !matches!(parts[..], [only] if starts_with_part && !only.rank.is_unnamed),
            stem: parts.first().filter(|_| starts_with_part).map_or(0, |first| first.text.end),
            ends: parts.iter().map(|part| Reverse(part.text.end as u32)).collect(),
            production,
        };
        Some(Reading { value, ty, text, open, rank, doubt: parts.iter().find_map(|part| part.doubt.clone()) })
    }

    fn either(&mut self, one: Reading, other: Reading, text: Range<usize>) -> Reading {
        let [taken, other] = if one.rank <= other.rank { [one, other] } else { [other, one] };
        // A named term hides the name that it is spelt as.
        if taken.value == other.value || taken.rank.is_unnamed != other.rank.is_unnamed || taken.doubt.is_some() {
            return taken;
        }
        let both = [taken.clone(), other].map(|reading| Reading { text: text.clone(), doubt: None, ..reading });
        Reading { doubt: Some(Rc::new(both)), ..taken }
    }
}

impl Reading {
    /// Whether a form that came after it would belong to one of its last parts.
    fn would_take(&self, form: &Form, ty: Type) -> bool {
        let is_operator = !form.is_invisible() && self.ty == ty;
        is_operator && self.open.iter().any(|&(hole, least)| hole == ty && form.level >= least)
    }
}

/// Puts the values of a template's first holes in their slots.
fn slots(template: &Template, values: &[Value]) -> Vec<Value> {
    let mut slots = vec![Value::UNIT; template.holes];
    let holes =
        template.items.iter().filter_map(|item| if let Item::Hole(slot, _) = item { Some(*slot) } else { None });
    holes.zip(values).for_each(|(slot, value)| slots[slot] = value.clone());
    slots
}
