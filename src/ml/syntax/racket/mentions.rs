//! Which names a datum may use, found before it is translated. There may be too many, but never too few.

use rustc_hash::{FxHashMap, FxHashSet};

use super::datum::Datum;
use crate::base::deep::deeper;
use crate::base::name::Name;
use crate::base::watch::Halt;

#[derive(Default)]
pub(super) struct Mentions<'a> {
    /// In the order of their first uses.
    pub used: Vec<&'a Name>,
    pub assigned: FxHashSet<&'a Name>,
    seen: FxHashSet<&'a Name>,
    /// How many parameters and `let`s bind each name here.
    bound: FxHashMap<&'a Name, usize>,
}

impl<'a> Mentions<'a> {
    /// A definition does not mention the name that it makes, unless its body does.
    pub(super) fn of(datum: &'a Datum) -> Result<Mentions<'a>, Halt> {
        let mut mentions = Mentions::default();
        mentions.add(datum)?;
        Ok(mentions)
    }

    fn add(&mut self, datum: &'a Datum) -> Result<(), Halt> {
        if let Some(name) = datum.word() {
            if !self.is_bound(name) && self.seen.insert(name) {
                self.used.push(name);
            }
            return Ok(());
        }
        deeper(|| match datum.form() {
            Some(("quote" | "struct" | "define-struct" | "provide" | "require", _)) => Ok(()),
            Some(("lambda" | "λ", [parameters, body @ ..])) => self.under(words(parameters).collect(), body),
            Some(("define", [head, body @ ..])) => self.under(words(head).skip(1).collect(), body),
            Some(("let", [name, bindings, body @ ..])) if name.word().is_some() => {
                self.bindings(name.word(), bindings, body)
            }
            Some(("let" | "let*", [bindings, body @ ..])) => self.bindings(None, bindings, body),
            form => {
                if let Some(("set!", [target, ..])) = form {
                    self.assigned.extend(target.word().filter(|name| !self.is_bound(name)));
                }
                parts(datum).try_for_each(|part| self.add(part))
            }
        })
    }

    fn bindings(&mut self, own: Option<&'a Name>, bindings: &'a Datum, body: &'a [Datum]) -> Result<(), Halt> {
        parts(bindings).flat_map(|binding| parts(binding).skip(1)).try_for_each(|bound| self.add(bound))?;
        self.under(parts(bindings).filter_map(|binding| parts(binding).next()?.word()).chain(own).collect(), body)
    }

    fn under(&mut self, names: Vec<&'a Name>, body: &'a [Datum]) -> Result<(), Halt> {
        names.iter().for_each(|name| *self.bound.entry(name).or_default() += 1);
        body.iter().try_for_each(|datum| self.add(datum))?;
        names.iter().for_each(|name| *self.bound.entry(name).or_default() -= 1);
        Ok(())
    }

    fn is_bound(&self, name: &Name) -> bool {
        self.bound.get(name).is_some_and(|count| *count > 0)
    }
}

/// The items of a list, with what follows its dot.
pub(super) fn parts(datum: &Datum) -> impl Iterator<Item = &Datum> {
    let (items, tail) = datum.spine();
    items.iter().chain(tail.filter(|_| !items.is_empty()))
}

fn words(parameters: &Datum) -> impl Iterator<Item = &Name> {
    let (items, tail) = parameters.spine();
    items.iter().chain(tail).filter_map(Datum::word)
}
