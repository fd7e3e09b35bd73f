//! Reads input in a spec's notation.
//!
//! The type that a hole wants says which forms can fill it. A term is grown from its left edge:
//! each way to start it is extended by every form that begins with a hole, and the longest result
//! wins. Results are remembered by hole and place, so that going back costs nothing twice.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{APPLIED, CLOSED, Form, Hole, Item, Level};
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::int::Int;
use crate::base::name::Name;
use crate::base::source::{Snippet, Span};
use crate::base::watch;
use crate::base::words::{clipped, listed};
use crate::doc::to_ascii;
use crate::dops::check::Named;
use crate::dops::derive::Goal;
use crate::dops::spec::Spec;
use crate::dops::syntax::{is_letter, without_comments};
use crate::dops::types::{Shape, Type};
use crate::dops::value::{Parts, Value};

pub(in crate::dops) struct Reader<'a> {
    spec: &'a Spec,
    named: Named<'a>,
    /// Words that are not names for some reason outside the spec.
    is_reserved: &'a dyn Fn(&str) -> bool,
    text: String,
    offset: usize,
    known: FxHashMap<(Hole, usize), Found>,
    /// For each type, those that a term of it can start with.
    corners: FxHashMap<Type, Rc<[Type]>>,
    /// The furthest place at which something was missing, and what could have stood there.
    missing: (usize, BTreeSet<String>),
    /// The place at which nothing has to come.
    optional: Option<usize>,
}

/// A value, and where its text ends.
type Found = Option<(Value, usize)>;

/// A term that may be the left part of a longer one.
#[derive(Clone)]
struct Stem {
    value: Value,
    ty: Type,
    level: Level,
    end: usize,
}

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
        let (known, corners, missing, optional) = Default::default();
        Ok(Reader {
            spec,
            named,
            is_reserved,
            text: without_comments(input)?,
            offset: input.span.start(),
            known,
            corners,
            missing,
            optional,
        })
    }

    /// The whole text as a value of this type.
    pub(in crate::dops) fn value(&mut self, ty: Type) -> Result<Option<Value>, Error> {
        Ok(self.term(Hole::any(ty), 0)?.filter(|&(_, end)| self.is_end(end)).map(|(value, _)| value))
    }

    /// The whole text as a term and an input: with a comma between them, or as the judgment is written.
    /// The judgment may go on to its output.
    pub(in crate::dops) fn goal(&mut self, index: usize) -> Result<Option<(Goal, Option<Value>)>, Error> {
        let (judgment, form) = (&self.spec.judgments[index], &self.spec.notations.judgments[index]);
        if let Some((term, end)) = self.term(Hole::any(judgment.sort), 0)?
            && let Some(comma) = self.token(",", end)
            && let Some((input, end)) = self.term(Hole::any(judgment.input), comma)?
            && self.is_end(end)
        {
            return Ok(Some((Goal { judgment: index, term, input }, None)));
        }
        let (question, answer) = form.template.items.split_at(form.question);
        let mut slots = vec![Value::UNIT; form.template.holes];
        let Some(end) = self.items(question, 0, &mut slots)? else { return Ok(None) };
        let unknown = |item: &Item| if item.hole().is_some() { Item::Token(Name::new("?")) } else { item.clone() };
        let goal =
            Goal { judgment: index, term: form.patterns[0].filled(&slots), input: form.patterns[1].filled(&slots) };
        if self.is_end(end) || self.spells(&answer.iter().map(unknown).collect::<Vec<_>>(), end) {
            return Ok(Some((goal, None)));
        }
        let is_whole = self.items(answer, end, &mut slots)?.is_some_and(|end| self.is_end(end));
        Ok(is_whole.then(|| (goal, Some(form.patterns[2].filled(&slots)))))
    }

    /// Whether the text from `at` on is just these tokens.
    fn spells(&self, items: &[Item], at: usize) -> bool {
        let next = |at, item: &Item| if let Item::Token(token) = item { self.after(token, at) } else { Some(at) };
        items.iter().try_fold(at, next).is_some_and(|end| self.rest(end).is_empty())
    }

    /// Why nothing that was tried could be read.
    pub(in crate::dops) fn fault(&self) -> Error {
        let (at, expected) = &self.missing;
        let found = Some(self.word(*at)).filter(|word| !word.is_empty());
        let found = found.unwrap_or(&self.text[*at..self.text.ceil_char_boundary(at + 1)]);
        let shown = if found.is_empty() { "the end of the input".into() } else { format!("`{}`", clipped(found)) };
        let mut expected: Vec<&String> = expected.iter().collect();
        expected.sort_by_key(|words| words.starts_with('`'));
        let start = self.offset + (*at).min(self.text.trim_end().len());
        Error::syntax(format!("expected {}, but found {shown}", listed(&expected, "or")))
            .at(Span::new(start, start + found.len()))
            .hint(format!("`:rules` shows the grammar of `{}`", self.spec.name))
    }

    fn term(&mut self, hole: Hole, at: usize) -> Result<Found, Error> {
        let at = self.skip(at);
        if let Some(found) = self.known.get(&(hole, at)) {
            return Ok(found.clone());
        }
        let found = deeper(|| self.longest(hole, at))?;
        if found.is_none() {
            let types = &self.spec.types;
            self.miss(at, || match hole.ty {
                Type::INT => "a number".into(),
                Type::NAME => "a name".into(),
                ty => format!("a term of type `{}`", types.show(ty)),
            });
        }
        self.known.insert((hole, at), found.clone());
        Ok(found)
    }

    fn longest(&mut self, hole: Hole, at: usize) -> Result<Found, Error> {
        let notations = &self.spec.notations;
        let corners = self
            .corners
            .entry(hole.ty)
            .or_insert_with(|| notations.along_edge(hole.ty, <[Item]>::first).into())
            .clone();
        let mut stems = Vec::from_iter(self.named_term(at));
        for &ty in corners.iter() {
            self.starts(Hole { ty, ..hole }, at, &mut stems)?;
        }
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        let mut best: Found = None;
        while let Some(stem) = stems.get(next).cloned() {
            watch::poll()?;
            next += 1;
            if !seen.insert((stem.ty, stem.level, stem.end)) {
                continue;
            }
            for (ty, form) in corners.iter().flat_map(|&ty| notations.forms(ty).iter().map(move |form| (ty, form))) {
                if ty != hole.ty || form.level >= hole.least {
                    // That a term which is whole already could have gone on is not worth saying.
                    let is_whole = stem.ty == hole.ty || ty != hole.ty;
                    let optional = is_whole.then(|| self.skip(stem.end));
                    let outer = std::mem::replace(&mut self.optional, optional);
                    stems.extend(self.extended(&stem, ty, form)?);
                    self.optional = outer;
                }
            }
            if stem.ty == hole.ty && best.as_ref().is_none_or(|(_, end)| stem.end > *end) {
                best = Some((stem.value, stem.end));
            }
        }
        Ok(best)
    }

    /// The stem as the first hole of a form.
    fn extended(&mut self, stem: &Stem, ty: Type, form: &Form) -> Result<Option<Stem>, Error> {
        let [Item::Hole(slot, first), rest @ ..] = &form.template.items[..] else { return Ok(None) };
        if first.ty != stem.ty || first.least > stem.level {
            return Ok(None);
        }
        let mut slots = vec![Value::UNIT; form.template.holes];
        slots[*slot] = stem.value.clone();
        let end = self.items(rest, stem.end, &mut slots)?;
        let level = if form.is_invisible() { stem.level } else { form.level };
        Ok(end.map(|end| Stem { value: form.pattern.filled(&slots), ty, level, end }))
    }

    /// The terms of a type that do not start with a hole.
    fn starts(&mut self, hole: Hole, at: usize, stems: &mut Vec<Stem>) -> Result<(), Error> {
        let ty = hole.ty;
        for form in self.spec.notations.forms(ty) {
            if let [Item::Token(first), rest @ ..] = &form.template.items[..]
                && let Some(after) = self.after(first, at)
                && let mut slots = vec![Value::UNIT; form.template.holes]
                && let Some(end) = self.items(rest, after, &mut slots)?
            {
                stems.push(Stem { value: form.pattern.filled(&slots), ty, level: form.level, end });
            }
        }
        if let Some(open) = self.after("(", at)
            && let Some((value, end)) = self.term(Hole::any(ty), open)?
            && let Some(end) = self.token(")", end)
        {
            stems.push(Stem { value, ty, level: CLOSED, end });
        }
        stems.extend(self.plain(hole, at)?.map(|(value, end)| Stem { value, ty, level: APPLIED, end }));
        Ok(())
    }

    /// A term that `let` has named, or a `val` of the spec.
    fn named_term(&self, at: usize) -> Option<Stem> {
        let (spec, word) = (self.spec, self.word(at));
        let global =
            || spec.global_names.get(word).map(|&index| (spec.globals[index].value.clone(), spec.globals[index].ty));
        let found = if is_plain_name(spec, word) { (self.named)(word).or_else(global) } else { None };
        found.map(|(value, ty)| Stem { value, ty, level: CLOSED, end: at + word.len() })
    }

    /// A value as the metalanguage writes it, with its parts in the notation.
    fn plain(&mut self, hole: Hole, at: usize) -> Result<Found, Error> {
        let (types, word) = (&self.spec.types, self.word(at));
        let end = at + word.len();
        Ok(match types.shape(hole.ty) {
            Shape::Int => {
                let digits = if !hole.is_argument && self.text[at..].starts_with('-') { at + 1 } else { at };
                let (word, end) = (self.word(digits), digits + self.word(digits).len());
                let is_numeral = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
                is_numeral.then(|| Int::parse(&self.text[at..end])).transpose()?.map(|number| (Value::Int(number), end))
            }
            Shape::Name => {
                let unquoted = || Some(word).filter(|word| is_plain_name(self.spec, word) && !(self.is_reserved)(word));
                let name = word.strip_prefix('\'').filter(|name| !name.is_empty()).or_else(unquoted);
                name.map(|name| (Value::Name(Name::new(name)), end))
            }
            Shape::Product(fields) => self.tuple(&fields, at)?,
            Shape::Sum(parts) => self.injection(hole.ty, &parts, at)?,
            Shape::Arrow(..) => None,
            Shape::Data(_) => match types.constructor(word).filter(|constructor| constructor.owner == hole.ty) {
                Some(constructor) => {
                    let data = self.term(Hole { ty: constructor.data, least: CLOSED, is_argument: true }, end)?;
                    data.map(|(data, end)| (Value::tagged(constructor.tag, data), end))
                }
                None => None,
            },
        })
    }

    fn tuple(&mut self, fields: &[Type], at: usize) -> Result<Found, Error> {
        let Some(mut at) = self.after("{", at) else { return Ok(None) };
        let mut parts = Parts::new();
        for &ty in fields {
            let Some(start) = (if parts.is_empty() { Some(at) } else { self.token(",", at) }) else { return Ok(None) };
            let Some((part, end)) = self.term(Hole::any(ty), start)? else { return Ok(None) };
            parts.push(part);
            at = end;
        }
        Ok(self.token("}", at).map(|end| (Value::tuple(parts), end)))
    }

    /// `in(i, m)`, or `in(i, t, m)` with the type as it is printed.
    fn injection(&mut self, sum: Type, parts: &[Type], at: usize) -> Result<Found, Error> {
        for (tag, &ty) in parts.iter().enumerate() {
            let Some(start) = ["in", "(", &tag.to_string(), ","].iter().try_fold(at, |at, token| self.after(token, at))
            else {
                continue;
            };
            let typed = self.after(&self.spec.types.show(sum), start).and_then(|end| self.after(",", end));
            let data = self.term(Hole::any(ty), typed.unwrap_or(start))?;
            return Ok(data.and_then(|(data, end)| Some((Value::tagged(tag, data), self.token(")", end)?))));
        }
        Ok(None)
    }

    fn items(&mut self, items: &[Item], mut at: usize, slots: &mut [Value]) -> Result<Option<usize>, Error> {
        for item in items {
            let end = match item {
                Item::Space => Some(at),
                Item::Token(token) => self.token(token, at),
                Item::Hole(slot, hole) => self.term(*hole, at)?.map(|(value, end)| {
                    slots[*slot] = value;
                    end
                }),
            };
            let Some(end) = end else { return Ok(None) };
            at = end;
        }
        Ok(Some(at))
    }

    /// As [`Reader::after`], and remembers a token that is missing.
    fn token(&mut self, token: &str, at: usize) -> Option<usize> {
        let end = self.after(token, at);
        if end.is_none() {
            self.miss(self.skip(at), || format!("`{token}`"));
        }
        end
    }

    /// The end of a token that comes next, as it is written or as `--ascii` prints it.
    fn after(&self, token: &str, at: usize) -> Option<usize> {
        let at = self.skip(at);
        let spelt = |spelling: &str| {
            let after = self.text[at..].strip_prefix(spelling)?;
            (!(spelling.ends_with(is_letter) && after.starts_with(is_letter))).then_some(at + spelling.len())
        };
        spelt(token).or_else(|| if token.is_ascii() { None } else { spelt(&to_ascii(token)) })
    }

    fn is_end(&mut self, at: usize) -> bool {
        self.miss(self.skip(at), || "the end of the input".into());
        self.rest(at).is_empty()
    }

    fn miss(&mut self, at: usize, what: impl FnOnce() -> String) {
        if self.optional == Some(at) {
            return;
        }
        if at > self.missing.0 {
            self.missing = (at, BTreeSet::new());
        }
        if at == self.missing.0 {
            self.missing.1.insert(what());
        }
    }

    fn rest(&self, at: usize) -> &str {
        self.text[at..].trim_start()
    }

    fn skip(&self, at: usize) -> usize {
        self.text.len() - self.rest(at).len()
    }

    fn word(&self, at: usize) -> &str {
        let rest = &self.text[at..];
        &rest[..rest.len() - rest.trim_start_matches(is_letter).len()]
    }
}
