//! Reads back what only a run makes, as views print it: stores, thunks, environments and closures.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::builder::location;
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::legend::{Legend, words};
use crate::base::name::Name;
use crate::base::source::{Snippet, Source, Span};
use crate::base::words::clipped;
use crate::ml::syntax::{HOLE, Notation, outermost, quoted_length, split};
use crate::ml::term::{Binding, Control, Env, Gap, Kind, Literal, Loc, Term};

/// What a closure is called while the term around it is read.
const CLOSURE: &str = "closure'";
const HOLES: [&str; 2] = ["□", "[.]"];
const MOST_PARSED_BYTES: usize = 1 << 20;
const MAPS_TO: [&str; 2] = ["↦", "|->"];

/// `e | {ℓ1 ↦ v, x₁ ↦ e, out ↦ "…"}`.
#[derive(Clone)]
pub(crate) struct State {
    pub term: Term,
    pub cells: Vec<(Loc, Term)>,
    pub thunks: Vec<(Loc, Term)>,
    pub printed: String,
}

pub(crate) struct StateReader<'a> {
    pub reader: Reader<'a>,
    legend: &'a Legend,
    /// Which `where` names stand for closed things. The others stand for text.
    is_closed: fn(&str, &str) -> bool,
    /// What each `where` name and each key of a store has been found to mean.
    terms: FxHashMap<String, Term>,
    environments: FxHashMap<String, Env>,
    /// Recent texts, with the names that were bound in them. A tree repeats itself.
    parsed: FxHashMap<(String, Vec<Name>), Term>,
    parsed_bytes: usize,
    /// The `where` names that are being read.
    open: FxHashSet<String>,
}

impl<'a> StateReader<'a> {
    pub(crate) fn new(mut reader: Reader<'a>, legend: &'a Legend, is_closed: fn(&str, &str) -> bool) -> Self {
        reader.locations = reader.notation != Notation::Lambda;
        let (terms, environments, parsed, parsed_bytes, open) = Default::default();
        StateReader { reader, legend, is_closed, terms, environments, parsed, parsed_bytes, open }
    }

    /// Whether a `where` name is that of an environment or a closure.
    pub(crate) fn is_environment_or_closure(name: &str, meaning: &str) -> bool {
        name.starts_with('ρ') || name.starts_with("rho") || meaning.starts_with(['⟨', '<'])
    }

    /// A term in which `bound` are bound, the last innermost, and the store beside it.
    pub(crate) fn state(&mut self, text: &Snippet, bound: &[Name]) -> Result<State, Error> {
        let (term, table) = beside(text);
        let (mut entries, mut printed) = (Vec::new(), String::new());
        for entry in table.iter().flat_map(at_commas) {
            let (key, held) = split(&entry, &MAPS_TO).ok_or_else(|| expected_binding(&entry))?;
            if key.text() == "out"
                && let Kind::Lit(Literal::Str(text)) = self.term(&held, &[])?.kind()
            {
                printed = text.to_string();
                continue;
            }
            let fresh = Loc(self.terms.len() as u64 + 1);
            let cell = location(key.text().trim_end_matches('\''));
            let form = cell.map_or_else(|| Kind::Thunk(fresh, Name::new(key.text())), Kind::Loc);
            entries.push((self.terms.entry(key.text().into()).or_insert_with(|| Term::new(form)).clone(), key, held));
        }
        let mut state = State { term: self.term(&term, bound)?, cells: Vec::new(), thunks: Vec::new(), printed };
        let mut seen = FxHashSet::default();
        for (place, key, held) in entries {
            match (place.kind(), self.term(&held, &[])?) {
                (Kind::Loc(loc), held) if seen.insert(place.address()) => state.cells.push((*loc, held)),
                (Kind::Thunk(loc, _), held) if seen.insert(place.address()) => state.thunks.push((*loc, held)),
                _ => return Err(Error::scope(format!("`{}` has two meanings", clipped(key.text()))).within(&key)),
            }
        }
        state.cells.sort_by_key(|(loc, _)| *loc);
        Ok(state)
    }

    /// `∅`, or `ρ₁, x ↦ 1, y ↦ 2`.
    pub(crate) fn environment(&mut self, text: &Snippet) -> Result<Env, Error> {
        if let Some(known) = self.environments.get(text.text()) {
            return Ok(known.clone());
        }
        let mut env = Env::default();
        for (index, entry) in at_commas(text).iter().enumerate() {
            env = match split(entry, &["↦", "|->", "="]) {
                Some((name, value)) => {
                    env.push(Binding { name: self.reader.name(&name)?, value: self.term(&value, &[])? })
                }
                None if index > 0 => return Err(expected_binding(entry)),
                None if is_nothing(entry.text()) => env,
                None => match self.environments.get(entry.text()) {
                    Some(known) => known.clone(),
                    None => {
                        let named =
                            self.meaning(entry.text(), Self::environment)?.ok_or_else(|| expected_binding(entry))?;
                        self.environments.entry(entry.text().into()).or_insert(named).clone()
                    }
                },
            };
        }
        Ok(self.environments.entry(text.text().into()).or_insert(env).clone())
    }

    pub(crate) fn term(&mut self, text: &Snippet, bound: &[Name]) -> Result<Term, Error> {
        if let Some(known) = self.terms.get(text.text()).filter(|_| bound.is_empty()) {
            return Ok(known.clone());
        }
        let (plain, closures) = without_closures(text);
        let mut names: Vec<Name> = (0..closures.len()).map(|index| Name::new(&format!("{CLOSURE}{index}"))).collect();
        if !(self.legend.is_empty() && self.terms.is_empty()) {
            // Some notations allow signs in a name.
            let long = plain.text().split(|c: char| c.is_whitespace() || "()[],".contains(c));
            let mut seen = FxHashSet::default();
            let known = words(plain.text()).map(|(_, word)| word).chain(long).filter(|word| {
                (self.terms.contains_key(*word) || self.legend.get(word).is_some()) && seen.insert(*word)
            });
            names.extend(known.filter(|word| bound.iter().all(|name| **name != **word)).map(Name::new));
        }
        let term = self.parse(&plain, [bound, &names].concat())?;
        if names.is_empty() {
            return Ok(term);
        }
        let used = RefCell::new(FxHashSet::default());
        term.map_vars(0, &|index, _| Ok((used.borrow_mut().insert(index as usize), Term::unit()).1))?;
        let value = |(index, name): (usize, &Name)| match closures.get(index) {
            _ if !used.borrow().contains(&(names.len() - 1 - index)) => Ok(Term::unit()),
            Some(inside) => deeper(|| self.closure(inside)),
            None => self.named(name),
        };
        let values = names.iter().enumerate().map(value).collect::<Result<Vec<_>, Error>>()?;
        Ok(term.instantiate(&values)?)
    }

    fn parse(&mut self, text: &Snippet, bound: Vec<Name>) -> Result<Term, Error> {
        let key = (text.text().to_owned(), bound);
        if let Some(known) = self.parsed.get(&key) {
            return Ok(known.clone());
        }
        let term = self.reader.term_under(text, &key.1)?;
        self.parsed_bytes += key.0.len() + key.1.len();
        if self.parsed_bytes > MOST_PARSED_BYTES {
            (self.parsed, self.parsed_bytes) = Default::default();
        }
        self.parsed.insert(key, term.clone());
        Ok(term)
    }

    fn closure(&mut self, inside: &Snippet) -> Result<Term, Error> {
        let Some((code, env)) = split(inside, &[","]) else { return self.continuation(inside) };
        let env = self.environment(&env)?;
        Ok(Term::new(Kind::Closure(self.term(&code, &names_in(&env))?.erased()?, env)))
    }

    /// `⟨E⟩`, as `letcc` makes it.
    fn continuation(&mut self, inside: &Snippet) -> Result<Term, Error> {
        let Some(hole) = HOLES.into_iter().find(|hole| inside.text().contains(hole)) else {
            return Err(
                Error::syntax("a closure is its code and an environment, as in `⟨λx. y, y ↦ 1⟩`").within(inside)
            );
        };
        self.terms.insert(HOLE.into(), Term::new(Kind::Gap(Gap::Hole)));
        let named = Snippet::whole(Source::new("<term>", &inside.text().replace(hole, HOLE)));
        Ok(Term::new(Kind::Continuation(Control::Letcc, self.term(&named, &[])?)))
    }

    fn named(&mut self, name: &str) -> Result<Term, Error> {
        if let Some(known) = self.terms.get(name) {
            return Ok(known.clone());
        }
        let term = self.meaning(name, |this, meaning| this.term(meaning, &[]))?.unwrap_or_else(Term::elided);
        Ok(self.terms.entry(name.into()).or_insert(term).clone())
    }

    fn meaning<T>(
        &mut self,
        name: &str,
        read: fn(&mut Self, &Snippet) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let legend = self.legend;
        let Some(meaning) = legend.get(name) else { return Ok(None) };
        if !self.open.insert(name.into()) {
            return Err(Error::scope(format!("the `where` line of `{}` needs itself", clipped(name))));
        }
        let is_closed = self.is_closed;
        let read = deeper(|| {
            legend.spell_out(meaning, is_closed, |text| {
                read(self, &with_angle_brackets(&Snippet::whole(Source::new("<where>", text))))
            })
        });
        self.open.remove(name);
        read.map(Some)
    }
}

/// Oldest first.
pub(crate) fn names_in(env: &Env) -> Vec<Name> {
    let mut names: Vec<Name> = env.iter().map(|binding| binding.name.clone()).collect();
    names.reverse();
    names
}

fn is_nothing(text: &str) -> bool {
    matches!(text, "" | "∅" | "{}" | "[]" | "·")
}

fn expected_binding(entry: &Snippet) -> Error {
    Error::syntax("expected a name, `↦` and a value here").within(entry)
}

/// A term, and the inside of the store that follows it after a bar.
fn beside(text: &Snippet) -> (Snippet, Option<Snippet>) {
    for bar in outermost(text, &["|", "│"]) {
        let after = text.after(bar);
        let is_braced = after.text().starts_with('{') && after.text().ends_with('}');
        let inside = if is_braced { after.slice(after.span.start() + 1, after.span.end() - 1) } else { after };
        let rest = inside.text().trim_start_matches(|c: char| !c.is_whitespace() && !"↦|".contains(c)).trim_start();
        if MAPS_TO.iter().any(|sign| rest.starts_with(sign)) {
            return (text.before(bar), Some(inside));
        } else if inside.text() == "∅" || (is_braced && inside.text().is_empty()) {
            return (text.before(bar), None);
        }
    }
    (text.clone(), None)
}

/// The parts between the outermost commas.
pub(crate) fn at_commas(text: &Snippet) -> Vec<Snippet> {
    let ends = outermost(text, &[","]).chain([Span::new(text.span.end(), text.span.end())]);
    ends.scan(text.span.start(), |start, end| Some(text.slice(std::mem::replace(start, end.end()), end.start())))
        .collect()
}

/// The text with a name in place of each outermost closure, and what is inside each.
fn without_closures(text: &Snippet) -> (Snippet, Vec<Snippet>) {
    let (mut plain, mut closures, mut rest) = (String::new(), Vec::new(), text.clone());
    let (mut depth, mut start, mut at) = (0, 0, text.span.start());
    let end = if text.text().contains('⟨') { text.span.end() } else { at };
    while at < end {
        let ahead = &text.source.text[at..text.span.end()];
        let Some(next) = ahead.chars().next() else { break };
        match (next, depth) {
            ('⟨', 0) => (depth, start) = (1, at),
            ('⟩', 1) => {
                plain += &format!("{} {CLOSURE}{} ", &text.source.text[rest.span.start()..start], closures.len());
                closures.push(text.slice(start + '⟨'.len_utf8(), at));
                (depth, rest) = (0, text.slice(at + next.len_utf8(), text.span.end()));
            }
            ('⟨', _) => depth += 1,
            ('⟩', 2..) => depth -= 1,
            _ => {}
        }
        at += quoted_length(ahead).unwrap_or(next.len_utf8());
    }
    if closures.is_empty() {
        return (rest, closures);
    }
    (Snippet::whole(Source::new("<term>", &(plain + rest.text()))), closures)
}

/// Spells `<code, env>` as `⟨code, env⟩`. A comparison has no comma, and is spaced alike on both sides.
pub(crate) fn with_angle_brackets(snippet: &Snippet) -> Snippet {
    let text = snippet.text();
    if !text.contains('<') {
        return snippet.clone();
    }
    // Each open bracket: if it is a `<`, its place in the result, and whether a comma or a hole has followed.
    let (mut pieces, mut open) = (Vec::<&str>::new(), Vec::<Option<(usize, bool)>>::new());
    let mut at = 0;
    while let Some(next) = text[at..].chars().next() {
        let (before, length) = (&text[..at], quoted_length(&text[at..]).unwrap_or(next.len_utf8()));
        let mut piece = &text[at..at + length];
        at += length;
        match (next, open.last_mut()) {
            ('<', _) if !before.ends_with(|c: char| c.is_alphanumeric() || ")]}'".contains(c)) => {
                open.extend((!text[at..].starts_with([' ', '=', '>', '-'])).then_some(Some((pieces.len(), false))));
            }
            (',', Some(Some((_, is_whole)))) => *is_whole = true,
            ('>', Some(Some((opening, true)))) if !before.ends_with([' ', '-', '=', '<']) => {
                (pieces[*opening], piece) = ("⟨", "⟩");
                open.pop();
            }
            ('(' | '[' | '{', _) => {
                if text[at..].starts_with(".]") {
                    open.iter_mut().flatten().next_back().into_iter().for_each(|(_, is_whole)| *is_whole = true);
                }
                open.push(None);
            }
            (')' | ']' | '}', _) => while let Some(Some(_)) = open.pop() {},
            _ => {}
        }
        pieces.push(piece);
    }
    Snippet::whole(Source::new(&snippet.source.name, &pieces.concat()))
}
