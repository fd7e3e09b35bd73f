//! Rewriting and searching whole terms. Both go through a shared subterm once, so a term that is
//! exponential in print is not so here.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Env, Has, Kind, Meaning, Term};
use crate::base::deep::deeper;
use crate::base::name::Name;
use crate::base::watch::{self, Halt};

impl Term {
    /// Without annotations on expressions, which no rule of evaluation looks at.
    pub(crate) fn erased(&self) -> Result<Term, Halt> {
        self.rewrite(Has::ANNOTATION, |kind| match kind {
            Kind::Annot(inner, _) => Ok(Some(inner.clone())),
            _ => Ok(None),
        })
    }

    /// With each name replaced by what it stands for, unless it is recursive or a library's function.
    pub(crate) fn unfolded(&self, meaning: Meaning) -> Result<Term, Halt> {
        self.rewrite(Has::NAME, |kind| match kind {
            Kind::Def(def) if def.is_library() && matches!(def.expression().kind(), Kind::Lam(..)) => Ok(None),
            Kind::Def(def) if !def.is_recursive() => Ok(Some(def.stands_for(meaning))),
            _ => Ok(None),
        })
    }

    /// With each closure's environment substituted into its code.
    pub(crate) fn without_closures(&self) -> Result<Term, Halt> {
        self.rewrite(Has::CLOSURE, |kind| match kind {
            Kind::Closure(code, env) => code.closed_by(env).map(Some),
            _ => Ok(None),
        })
    }

    /// With the values of `env` for its variables.
    pub(crate) fn closed_by(&self, env: &Env) -> Result<Term, Halt> {
        self.map_vars(0, &|index, _| Ok(env.get(index as usize).map_or_else(Term::elided, |bound| bound.value.clone())))
    }

    /// Replaces each subterm for which `replacement` gives one, and goes on in what it gives. Only
    /// subterms that have `sign` are searched. Replacements must not depend on their depth.
    pub(crate) fn rewrite(
        &self,
        sign: Has,
        replacement: impl FnMut(&Kind) -> Result<Option<Term>, Halt>,
    ) -> Result<Term, Halt> {
        Rewriter { sign, replacement, done: FxHashMap::default() }.rewrite(self)
    }

    /// The free variables, those inside defined names included.
    pub(crate) fn free_names(&self) -> Result<BTreeSet<Name>, Halt> {
        let mut names = BTreeSet::new();
        let mut walk = Walk::new(Has::FREE | Has::NAME, [self]);
        while let Some(term) = walk.next()? {
            match term.kind() {
                Kind::Free(name) => drop(names.insert(name.clone())),
                Kind::Def(def) => walk.add(&def.expression()),
                _ => {}
            }
        }
        Ok(names)
    }

    /// The leftmost subterm that is `wanted`, among those that have `sign`.
    pub(crate) fn find(&self, sign: Has, wanted: impl Fn(&Kind) -> bool) -> Result<Option<Term>, Halt> {
        let mut walk = Walk::new(sign, [self]);
        while let Some(term) = walk.next()? {
            if wanted(term.kind()) {
                return Ok(Some(term));
            }
        }
        Ok(None)
    }
}

struct Rewriter<F> {
    sign: Has,
    replacement: F,
    /// Each shared term is kept beside its result, so that its address is not used again.
    done: FxHashMap<usize, (Term, Term)>,
}

impl<F: FnMut(&Kind) -> Result<Option<Term>, Halt>> Rewriter<F> {
    fn rewrite(&mut self, term: &Term) -> Result<Term, Halt> {
        if !term.has(self.sign) {
            return Ok(term.clone());
        }
        if let Some((_, result)) = self.done.get(&term.address()) {
            return Ok(result.clone());
        }
        let result = deeper(|| match (self.replacement)(term.kind())? {
            Some(replacement) => self.rewrite(&replacement),
            None => Ok(Term::at(term.kind().map(|child, _| self.rewrite(child))?, term.span())),
        })?;
        if term.is_shared() || matches!(term.kind(), Kind::Closure(..)) {
            self.done.insert(term.address(), (term.clone(), result.clone()));
        }
        Ok(result)
    }
}

/// Visits, in pre-order, each distinct subterm that has a sign, and the environments of closures.
pub(crate) struct Walk {
    sign: Has,
    pending: Vec<Term>,
    seen: FxHashSet<usize>,
}

impl Walk {
    pub(crate) fn new<'a>(sign: Has, roots: impl IntoIterator<Item = &'a Term>) -> Walk {
        let mut walk = Walk { sign, pending: Vec::new(), seen: FxHashSet::default() };
        roots.into_iter().for_each(|root| walk.add(root));
        walk
    }

    /// Visits this term too, as when a name or a location leads to it.
    pub(crate) fn add(&mut self, term: &Term) {
        if term.has(self.sign) && self.seen.insert(term.address()) {
            self.pending.push(term.clone());
        }
    }

    pub(crate) fn add_env(&mut self, mut env: &Env) {
        while let Some((bound, rest)) = env.split().filter(|_| self.seen.insert(env.address())) {
            self.add(&bound.value);
            env = rest;
        }
    }

    pub(crate) fn next(&mut self) -> Result<Option<Term>, Halt> {
        watch::poll()?;
        let Some(term) = self.pending.pop() else { return Ok(None) };
        if let Kind::Closure(code, env) = term.kind() {
            self.add(code);
            self.add_env(env);
        }
        let first_child = self.pending.len();
        term.kind().children().for_each(|child| self.add(child));
        self.pending[first_child..].reverse();
        Ok(Some(term))
    }
}
