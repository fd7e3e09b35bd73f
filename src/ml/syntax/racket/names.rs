//! What each name means where it is used: a variable, a definition, a primitive or a constant.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::datum::Datum;
use super::mentions::parts;
use super::{KEYWORDS, refusals};
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::watch::{self, Halt};
use crate::base::words::{clipped, near};
use crate::ml::primitives::racket::{self, forms};
use crate::ml::syntax::grammar::versioned;
use crate::ml::syntax::read::location;
use crate::ml::term::{Def, Kind, Literal, Primitive, Scope, Term};

pub(super) struct Translator<'a> {
    pub scope: &'a Scope,
    /// Whether `ℓ1` and `loc1` are locations.
    pub reads_locations: bool,
    /// Each name that is bound, outermost first.
    bound: Vec<Name>,
    /// For each name, its places in `bound`, and whether there it stands for a location.
    binders: FxHashMap<Name, Vec<(usize, bool)>>,
    /// Where each name follows a `set!`, in order.
    assignments: FxHashMap<Name, Vec<usize>>,
}

impl<'a> Translator<'a> {
    pub(super) fn new<'d>(scope: &'a Scope, data: impl IntoIterator<Item = &'d Datum>) -> Result<Translator<'a>, Halt> {
        let (mut pending, mut assignments) = (Vec::from_iter(data), FxHashMap::<Name, Vec<usize>>::default());
        while let Some(datum) = pending.pop() {
            watch::poll()?;
            if let Some(("set!", [target, ..])) = datum.form()
                && let Some(name) = target.word()
            {
                assignments.entry(name.clone()).or_default().push(target.span.start());
            }
            pending.extend(parts(datum));
        }
        assignments.values_mut().for_each(|places| places.sort_unstable());
        Ok(Translator { scope, reads_locations: false, bound: Vec::new(), binders: FxHashMap::default(), assignments })
    }

    pub(super) fn bind(&mut self, name: &Name, is_location: bool) {
        self.binders.entry(name.clone()).or_default().push((self.bound.len(), is_location));
        self.bound.push(name.clone());
    }

    /// Whatever `inner` binds goes out of scope afterwards.
    pub(super) fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bound.len();
        let result = inner(self);
        for name in self.bound.drain(outer..) {
            self.binders.get_mut(&name).and_then(Vec::pop);
        }
        result
    }

    /// Reads under a variable that the program cannot mention: no name of its own has a bar in it.
    pub(super) fn under_unnamed<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|it| {
            it.bind(&Name::new("|"), false);
            inner(it)
        })
    }

    pub(super) fn is_assigned_in(&self, name: &Name, region: Span) -> bool {
        let places = self.assignments.get(name).map_or(&[][..], Vec::as_slice);
        places.get(places.partition_point(|&at| at < region.start())).is_some_and(|at| region.range().contains(at))
    }

    /// Whether the name is bound or defined, and so hides any form or primitive.
    pub(super) fn knows(&self, name: &str) -> bool {
        self.local(name).is_some() || self.scope.get(name).is_some()
    }

    /// The name and the rest of a list that starts with a word which is not hidden.
    pub(super) fn form<'d>(&self, datum: &'d Datum) -> Option<(&'d str, &'d [Datum])> {
        datum.form().filter(|(name, _)| !self.knows(name))
    }

    fn local(&self, name: &str) -> Option<(Kind, bool)> {
        let &(place, is_location) = self.binders.get(name)?.last()?;
        Some((Kind::Var((self.bound.len() - 1 - place) as u32), is_location))
    }

    pub(super) fn definition(&self, name: &str) -> Option<&'a Rc<Def>> {
        let older = || {
            let (name, version) = versioned(name)?;
            self.scope.versions(name).get(version.parse::<usize>().ok()?.checked_sub(1)?)
        };
        self.scope.get(name).or_else(older).filter(|_| self.local(name).is_none())
    }

    /// The term for a name, and whether that is the location of its value.
    pub(super) fn meaning(&self, name: &str, span: Span) -> Result<(Term, bool), Error> {
        let (kind, is_location) = match (self.local(name), self.definition(name), name) {
            (Some(local), ..) => local,
            (_, Some(def), _) => (Kind::Def(def.clone()), is_variable(def)),
            (.., "null" | "empty") => (Kind::Nil, false),
            (.., "true" | "false") => (Kind::Lit(Literal::Bool(name == "true")), false),
            _ if let Some(procedure) = racket::named(name) => (procedure.function().into_kind(), false),
            _ if let Some(loc) = location(name).filter(|_| self.reads_locations) => (Kind::Loc(loc), false),
            _ => return Err(self.unbound(name).at(span)),
        };
        Ok((Term::at(kind, span), is_location))
    }

    pub(super) fn variable(&self, name: &str, span: Span) -> Result<Term, Error> {
        let (term, is_location) = self.meaning(name, span)?;
        Ok(if is_location { primitive(&forms::GET, [term], span) } else { term })
    }

    fn unbound(&self, name: &str) -> Error {
        if name.starts_with("#:") {
            return refusals::missing("keyword arguments");
        }
        if KEYWORDS.contains(&name) {
            return Error::syntax(format!("`{name}` cannot stand here"));
        }
        refusals::of_name(name).unwrap_or_else(|| {
            let primitives = racket::procedures().map(|row| row.primitive.name);
            let known = self
                .bound
                .iter()
                .rev()
                .take(100)
                .map(|name| &**name)
                .filter(|name| !name.starts_with('|'))
                .chain(self.scope.names())
                .chain(primitives.map(|name| name as &str));
            let hint = near(name, known).map_or_else(
                || "define it in the same file or paste; of Racket's library, stepl has only the common part".into(),
                |near| format!("did you mean `{near}`?"),
            );
            Error::scope(format!("`{}` is not defined", clipped(name))).hint(hint)
        })
    }
}

/// Whether the reader made the definition, and not the program: it is a variable's, or belongs to a struct.
pub(super) fn is_implicit(def: &Def) -> bool {
    let (definition, place) = &def.origin;
    definition.bindings.get(*place).is_some_and(|(pattern, _)| pattern.is_implicit())
}

pub(super) fn is_variable(def: &Def) -> bool {
    is_implicit(def) && !matches!(def.expression().kind(), Kind::Lam(..))
}

pub(super) fn primitive(row: &'static Primitive, operands: impl Into<Box<[Term]>>, span: Span) -> Term {
    Term::at(Kind::Prim(row, operands.into()), span)
}
