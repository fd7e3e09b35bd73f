//! Chooses the printed name of each binder.
//!
//! A term is first written with the names that its author chose, while this records where each binder
//! and each outside name is used. A binder then keeps its name unless whatever held that name before
//! is used in its scope, which one binary search tells.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::name::Name;

#[derive(Default)]
pub(super) struct Binders {
    binders: Vec<Binder>,
    /// In the order in which they open.
    scopes: Vec<Scope>,
    /// The uses of free and defined names.
    outside: FxHashMap<Name, Vec<u32>>,
    /// Counts uses.
    clock: u32,
}

struct Binder {
    name: Name,
    uses: Vec<u32>,
    /// It may not hide any name, used or not.
    must_be_new: bool,
}

struct Scope {
    binders: Range<u32>,
    uses: Range<u32>,
    /// The index of the first scope that opens after this one has closed.
    next: usize,
}

impl Binders {
    /// Numbers the variables of one pattern.
    pub(super) fn declare<'a>(&mut self, names: impl Iterator<Item = &'a Name>, must_be_new: bool) -> Range<u32> {
        let first = self.binders.len() as u32;
        self.binders.extend(names.map(|name| Binder { name: name.clone(), uses: Vec::new(), must_be_new }));
        first..self.binders.len() as u32
    }

    pub(super) fn open(&mut self, binders: Range<u32>) -> usize {
        self.scopes.push(Scope { binders, uses: self.clock..self.clock, next: self.scopes.len() + 1 });
        self.scopes.len() - 1
    }

    pub(super) fn close(&mut self, scope: usize) {
        (self.scopes[scope].uses.end, self.scopes[scope].next) = (self.clock, self.scopes.len());
    }

    pub(super) fn name(&self, binder: u32) -> &Name {
        &self.binders[binder as usize].name
    }

    pub(super) fn use_binder(&mut self, binder: u32) -> &Name {
        let binder = &mut self.binders[binder as usize];
        binder.uses.push(self.clock);
        self.clock += 1;
        &binder.name
    }

    pub(super) fn use_outside(&mut self, name: &str) {
        match self.outside.get_mut(name) {
            Some(uses) => uses.push(self.clock),
            None => _ = self.outside.insert(Name::new(name), vec![self.clock]),
        }
        self.clock += 1;
    }

    /// The binders that cannot keep their names, each with its old name and its new one.
    pub(super) fn renamings(
        &self,
        can_spell: impl Fn(&str) -> bool,
        is_defined: impl Fn(&str) -> bool,
    ) -> FxHashMap<u32, (Name, Name)> {
        let mut renamings: FxHashMap<u32, (Name, Name)> = FxHashMap::default();
        let written: FxHashSet<&Name> = self.binders.iter().map(|binder| &binder.name).collect();
        let unspellable: FxHashSet<&Name> = written.iter().copied().filter(|name| !can_spell(name)).collect();
        // For each name, the binders in scope that print so; and how many binders in scope gave it up.
        let mut holders: FxHashMap<Name, Vec<&Binder>> = FxHashMap::default();
        let mut given_up: FxHashMap<&Name, usize> = FxHashMap::default();
        let mut open: Vec<&Scope> = Vec::new();
        for (index, scope) in self.scopes.iter().enumerate() {
            while let Some(closed) = open.pop_if(|scope| scope.next <= index) {
                for id in closed.binders.clone() {
                    let old = &self.binders[id as usize].name;
                    let new = renamings.get(&id).map(|(_, new)| new);
                    holders.get_mut(new.unwrap_or(old)).and_then(Vec::pop);
                    given_up.entry(old).and_modify(|count| *count -= usize::from(new.is_some()));
                }
            }
            open.push(scope);
            for id in scope.binders.clone() {
                let binder = &self.binders[id as usize];
                let holder = |name: &Name| holders.get(name).and_then(|holders| holders.last());
                let uses = holder(&binder.name).map(|holder| &holder.uses).or(self.outside.get(&binder.name));
                let captures = uses.is_some_and(|uses| any_within(uses, &scope.uses));
                let hides = binder.must_be_new && (holder(&binder.name).is_some() || is_defined(&binder.name));
                let mut name = binder.name.clone();
                if captures || hides || unspellable.contains(&name) {
                    let is_taken = |name: &Name| {
                        written.contains(name)
                            || self.outside.contains_key(name)
                            || holder(name).is_some()
                            || is_defined(name)
                    };
                    let stem = if can_spell(&name.variant(0)) { name } else { Name::new("x") };
                    let attempts = given_up.entry(&binder.name).or_default();
                    name =
                        (*attempts..).map(|attempt| stem.variant(attempt)).find(|name| !is_taken(name)).unwrap_or(stem);
                    *attempts += 1;
                    renamings.insert(id, (binder.name.clone(), name.clone()));
                }
                holders.entry(name).or_default().push(binder);
            }
        }
        renamings
    }
}

fn any_within(sorted: &[u32], range: &Range<u32>) -> bool {
    sorted.get(sorted.partition_point(|&at| at < range.start)).is_some_and(|at| range.contains(at))
}
