//! Names: which are free, how they are replaced without capture, and where new ones come from.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::classes::any;
use super::{Class, Con, Constructor, Kind, Node, Parts, Signature, Symbol, Term};
use crate::base::deep::{deeper, grow};
use crate::base::watch::{self, Halt};

#[derive(Default)]
pub(super) struct Symbols {
    spellings: Vec<Rc<str>>,
    numbers: FxHashMap<Con, FxHashMap<Rc<str>, u32>>,
}

/// The first names each have a bit of their own. All later ones share this one, which no binder clears.
const SHARED_BIT: u64 = 1 << 63;

impl Symbol {
    #[inline]
    fn bit(self) -> u64 {
        1 << self.number.min(63)
    }
}

impl Term {
    #[inline]
    pub(super) fn free_bits(&self) -> u64 {
        match self {
            Term::Node(node) => node.free,
            Term::Name(symbol) => symbol.bit(),
            _ => 0,
        }
    }

    /// Whether some name may be free in the part of it that is known.
    pub(in crate::rules) fn mentions_names(&self) -> bool {
        self.free_bits() != 0
    }

    pub(in crate::rules) fn symbol(&self) -> Option<Symbol> {
        if let Term::Name(symbol) = self { Some(*symbol) } else { None }
    }
}

pub(super) fn free_under_binders(constructor: &Constructor, parts: &[Term]) -> u64 {
    let free = |index: usize| {
        let bound = constructor.bound_in(index).fold(0, |bits, name| bits | parts[name].free_bits());
        parts[index].free_bits() & (!bound | SHARED_BIT)
    };
    (0..parts.len()).filter(|&index| !constructor.binds_at(index)).fold(0, |bits, index| bits | free(index))
}

impl Constructor {
    /// The parts whose names are bound in this part.
    pub(in crate::rules) fn bound_in(&self, scope: usize) -> impl DoubleEndedIterator<Item = usize> + Clone {
        self.binders.iter().filter(move |binder| binder.scope == scope).flat_map(|binder| binder.names.iter().copied())
    }
}

/// `[name := term]`, at the places that take a term of the sort.
struct Substitution<'a> {
    name: Symbol,
    term: &'a Term,
    sort: Class,
}

impl Signature {
    pub(in crate::rules) fn symbol(&self, con: Con, spelling: &str) -> Symbol {
        let Symbols { spellings, numbers } = &mut *self.symbols.borrow_mut();
        let numbers = numbers.entry(con).or_default();
        let number = numbers.get(spelling).copied().unwrap_or_else(|| {
            spellings.push(spelling.into());
            numbers.insert(spellings[spellings.len() - 1].clone(), spellings.len() as u32 - 1);
            spellings.len() as u32 - 1
        });
        Symbol { con, number }
    }

    pub(in crate::rules) fn spelling(&self, symbol: Symbol) -> Rc<str> {
        self.symbols.borrow().spellings[symbol.number as usize].clone()
    }

    /// The name of a class of names that is spelt as a metavariable's root is.
    pub(in crate::rules) fn plain_name(&self, class: Class, root: &str) -> Option<Symbol> {
        let Kind::Names { con, prefix } = &self[self.sort_of(class)].kind else { return None };
        Some(self.symbol(*con, &format!("{prefix}{root}")))
    }

    /// `x`, `x1`, `x2`, …, for `x` or for `x7`.
    pub(in crate::rules) fn variants(&self, name: Symbol) -> impl Iterator<Item = Symbol> {
        let spelling = self.spelling(name);
        let root = spelling.trim_end_matches(|last: char| last.is_numeric() || last == '\'').to_string();
        let root = if root.is_empty() { "x".into() } else { root };
        (0_u32..).map(
            move |n| if n == 0 { self.symbol(name.con, &root) } else { self.symbol(name.con, &format!("{root}{n}")) },
        )
    }

    /// The first variant of a name that is known to be free in none of the terms.
    pub(in crate::rules) fn fresh(&self, name: Symbol, terms: &[&Term]) -> Symbol {
        let is_unused = |&variant: &Symbol| terms.iter().all(|term| self.is_free(variant, term) != Some(true));
        self.variants(name).find(is_unused).unwrap_or(name)
    }

    /// Whether the name is free in a resolved term. `None` if that depends on an unknown.
    pub(in crate::rules) fn is_free(&self, name: Symbol, term: &Term) -> Option<bool> {
        match term {
            Term::Name(other) => Some(name == *other),
            Term::Unknown(unknown) => (!self.reaches(unknown.class, self[name.con].sort)).then_some(false),
            Term::Node(node) if term.is_ground() && node.free & name.bit() != SHARED_BIT => {
                Some(node.free & name.bit() != 0)
            }
            Term::Node(node) => {
                watch::poll().ok()?;
                let constructor = &self[node.con];
                let is_free_in = |index: usize| match self.is_shadowed(name, node, index) {
                    Some(true) => Some(false),
                    Some(false) => self.is_free(name, &node.parts[index]),
                    None => self.is_free(name, &node.parts[index]).filter(|is_free| !is_free),
                };
                grow(|| any((0..node.parts.len()).filter(|&index| !constructor.binds_at(index)).map(is_free_in)))
            }
            _ => Some(false),
        }
    }

    fn is_shadowed(&self, name: Symbol, node: &Node, part: usize) -> Option<bool> {
        any(self[node.con].bound_in(part).map(|binder| self.is_free(name, &node.parts[binder])))
    }

    /// `term[name := by]`, for the occurrences of the name as a term of the sort. Both terms are resolved.
    /// `None` if the result depends on an unknown.
    pub(in crate::rules) fn substituted(
        &self,
        term: &Term,
        name: Symbol,
        by: &Term,
        sort: Class,
    ) -> Result<Option<Term>, Halt> {
        self.replaced(term, Class::ANY, &Substitution { name, term: by, sort })
    }

    pub(in crate::rules) fn renamed(&self, term: &Term, old: Symbol, new: Symbol) -> Result<Option<Term>, Halt> {
        self.substituted(term, old, &Term::Name(new), Class::ANY)
    }

    #[inline(always)]
    fn replaced(&self, term: &Term, place: Class, with: &Substitution) -> Result<Option<Term>, Halt> {
        let fits = || with.sort == Class::ANY || self.covers(self.sort_of(place), with.sort);
        match term {
            Term::Name(name) if *name == with.name && fits() => Ok(Some(with.term.clone())),
            Term::Unknown(_) => Ok(self.is_free(with.name, term).map(|_| term.clone())),
            Term::Node(node) if node.free & with.name.bit() != 0 && self[node.con].binders.is_empty() => {
                deeper(|| self.replaced_in_parts(term, &self[node.con], with))
            }
            Term::Node(node) if node.free & with.name.bit() != 0 || !term.is_ground() => {
                Ok(deeper(|| self.replaced_inside(node, with))?.map(|new| new.unwrap_or_else(|| term.clone())))
            }
            _ => Ok(Some(term.clone())),
        }
    }

    /// For a node that binds nothing.
    fn replaced_in_parts(
        &self,
        term: &Term,
        constructor: &Constructor,
        with: &Substitution,
    ) -> Result<Option<Term>, Halt> {
        let (mut parts, mut is_changed) = (Parts::new(), false);
        for (index, old) in term.parts().iter().enumerate() {
            let Some(part) = self.replaced(old, constructor.part(index), with)? else { return Ok(None) };
            is_changed |= !part.is(old);
            parts.push(part);
        }
        Ok(Some(term.head().filter(|_| is_changed).map_or_else(|| term.clone(), |con| self.make(con, parts))))
    }

    /// The inner `None` says that nothing changed.
    fn replaced_inside(&self, node: &Node, with: &Substitution) -> Result<Option<Option<Term>>, Halt> {
        let (constructor, mut parts) = (&self[node.con], node.parts.clone());
        let mut is_changed = false;
        for index in (0..parts.len()).filter(|&index| !constructor.binds_at(index)) {
            let Some(is_shadowed) = self.is_shadowed(with.name, node, index) else { return Ok(None) };
            if is_shadowed {
                continue;
            }
            for binder in constructor.bound_in(index).rev() {
                let Some(bound) = parts[binder].symbol() else { return Ok(None) };
                let is_captured = self.is_free(bound, with.term);
                if is_captured != Some(false) && self.is_free(with.name, &parts[index]) != Some(false) {
                    let avoided: Vec<Term> =
                        parts.iter().cloned().chain([with.term.clone(), Term::Name(with.name)]).collect();
                    let fresh = self.fresh(bound, &Vec::from_iter(&avoided));
                    if is_captured.is_none() || !self.rebind(constructor, &mut parts, binder, fresh)? {
                        return Ok(None);
                    }
                }
            }
            let Some(part) = self.replaced(&parts[index], constructor.part(index), with)? else { return Ok(None) };
            is_changed |= !part.is(&node.parts[index]);
            parts[index] = part;
        }
        Ok(Some(is_changed.then(|| self.make(node.con, parts))))
    }

    /// Gives a binder a name that its scopes do not use. False if they are too little known.
    fn rebind(
        &self,
        constructor: &Constructor,
        parts: &mut [Term],
        binder: usize,
        fresh: Symbol,
    ) -> Result<bool, Halt> {
        let Some(old) = parts[binder].symbol() else { return Ok(false) };
        for scope in 0..parts.len() {
            if constructor.bound_in(scope).rfind(|&other| parts[other].symbol() == Some(old)) == Some(binder) {
                let Some(renamed) = self.renamed(&parts[scope], old, fresh)? else { return Ok(false) };
                parts[scope] = renamed;
            }
        }
        parts[binder] = Term::Name(fresh);
        Ok(true)
    }
}
