//! Gives each name one meaning in a reply: what the printer invents differs from all the user's names.
//!
//! Names are compared as they print in ASCII, since a reply may be shown either way.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::name::Name;
use crate::doc::to_ascii;
use crate::ml::term::{Has, Kind, Scope, Term};

/// A reply's later terms are made of parts of its first ones.
const MAX_SURVEYED_TERMS: usize = 256;
const MAX_SURVEYED_NODES: usize = 100_000;

#[derive(Default)]
pub(super) struct Names {
    /// The free and defined names that the reply has, or may come to.
    global: FxHashSet<Name>,
    bound: FxHashSet<Name>,
    invented: FxHashSet<Name>,
    /// How many candidates have been tried for each stem.
    tried: FxHashMap<Name, usize>,
    /// Most replies invent nothing, so their terms are looked into only when one does.
    unsurveyed: Vec<Term>,
    reserved: usize,
    surveyed_nodes: usize,
    surveyed_definitions: FxHashSet<usize>,
}

impl Names {
    /// Keeps the names in a term, and in the definitions that it reaches, from being invented.
    pub(super) fn reserve(&mut self, term: &Term) {
        if self.reserved < MAX_SURVEYED_TERMS {
            self.reserved += 1;
            self.unsurveyed.push(term.clone());
        }
    }

    /// Notes a free or defined name that is being printed.
    pub(super) fn mention(&mut self, name: &str) {
        if !self.global.contains(name) {
            self.global.extend([Name::new(name), key(name)]);
        }
    }

    /// Notes a name that an environment binds.
    pub(super) fn bind(&mut self, name: &str) {
        if !self.bound.contains(name) {
            self.bound.insert(key(name));
        }
    }

    pub(super) fn is_invented(&self, name: &str) -> bool {
        !self.invented.is_empty() && self.invented.contains(&key(name))
    }

    pub(super) fn is_global(&mut self, name: &str, scope: &Scope) -> bool {
        self.survey();
        let is_partial = self.surveyed_nodes >= MAX_SURVEYED_NODES;
        self.global.contains(&key(name)) || (is_partial && scope.get(name).is_some())
    }

    /// As [`Names::is_global`], where it is not worth looking into definitions.
    pub(super) fn may_be_global(&mut self, name: &str, scope: &Scope) -> bool {
        if self.unsurveyed.iter().any(|term| term.has(Has::FREE)) {
            self.survey();
        }
        scope.get(name).is_some() || self.global.contains(name)
    }

    /// Claims the name that a binder had, for what it was bound to, or else a variant of it.
    pub(super) fn keep(&mut self, name: &Name, scope: &Scope) -> Name {
        if !self.is_global(name, scope) && self.invented.insert(key(name)) {
            return name.clone();
        }
        self.invent(name, |attempt| name.variant(attempt), scope)
    }

    /// Claims the next of a stem's candidates that means nothing else.
    pub(super) fn invent(&mut self, stem: &str, candidate: impl Fn(usize) -> Name, scope: &Scope) -> Name {
        loop {
            let tried = self.tried.entry(Name::new(stem)).or_default();
            let name = candidate(std::mem::replace(tried, *tried + 1));
            let is_taken = self.is_global(&name, scope) || self.bound.contains(&key(&name));
            let is_defined = scope.get(&name).or_else(|| scope.get(&key(&name))).is_some();
            if !is_taken && !is_defined && self.invented.insert(key(&name)) {
                return name;
            }
        }
    }

    fn survey(&mut self) {
        let mut pending = std::mem::take(&mut self.unsurveyed);
        pending.reverse();
        while let Some(term) = pending.pop().filter(|_| self.surveyed_nodes < MAX_SURVEYED_NODES) {
            self.surveyed_nodes += 1;
            match term.kind() {
                Kind::Free(name) => self.mention(name),
                Kind::Prim(row, _) => self.mention(row.shown),
                Kind::Data(constructor, _) => self.mention(constructor.name()),
                Kind::Def(def) if self.surveyed_definitions.insert(def.address()) => {
                    self.mention(&def.name);
                    pending.push(def.expression());
                }
                Kind::Closure(code, env) => {
                    env.iter().take(MAX_SURVEYED_TERMS).for_each(|binding| self.bind(&binding.name));
                    pending.push(code.clone());
                }
                _ => {}
            }
            for (index, child) in term.kind().children().enumerate() {
                let binders = term.kind().binder(index).into_iter().flat_map(|pattern| pattern.names());
                binders.for_each(|name| self.bind(name));
                pending.push(child.clone());
            }
        }
    }
}

fn key(name: &str) -> Name {
    Name::new(&to_ascii(name))
}
