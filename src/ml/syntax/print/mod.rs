//! Prints terms, patterns, types and environments as text marked by meaning.

mod binders;
mod env;
mod forms;
mod ml;
mod names;
mod operators;
mod patterns;
mod pen;
mod racket;
mod sugar;
mod types;

use rustc_hash::FxHashMap;

use super::Notation;
use crate::base::list::List;
use crate::base::name::Name;
use crate::base::words::subscript;
use crate::doc::{Doc, Role};
use crate::ml::term::{Alpha, Declared, Env, Loc, Pattern, Scope, Term, Type};
use names::Names;
use pen::{Outside, Pen};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    /// For people: long environments and closures, and terms given to [`Printer::abbreviate`], print as names.
    Brief,
    /// For programs: nothing is abbreviated.
    Whole,
}

/// Prints the terms of one reply, which share its abbreviations.
pub(crate) struct Printer<'a> {
    pub notation: Notation,
    pub scope: &'a Scope,
    pub detail: Detail,
    /// About how many bytes each term may take. The rest of it prints as `…`.
    pub room: usize,
    /// Whether what a derivation has left unknown prints as a smallest term, so that it reads back.
    pub fills_unknowns: bool,
    /// By address. Each holds its term, so that the address is not used again.
    abbreviations: FxHashMap<usize, Abbreviation>,
    /// The name of each named environment, by address. Each is held, so that its address is not used again.
    environments: FxHashMap<usize, (Name, Env)>,
    /// The name of each named closure, by its code's address and how its environment prints.
    closures: FxHashMap<(usize, String), Name>,
    /// What stands before each thunk's number.
    thunks: FxHashMap<Loc, Name>,
    names: Names,
    /// Every abbreviation that has been printed, in order.
    legend: Vec<Entry>,
    renamed: Vec<(Name, Name)>,
}

struct Abbreviation {
    term: Term,
    /// The name that it was bound to.
    hint: Name,
    /// Chosen when it is first printed.
    name: Option<Name>,
}

#[derive(Clone)]
enum Entry {
    Term { name: Name, hint: Name, term: Term },
    Env(Name, Env),
    Closure(Name, Term, Env),
}

/// How many of the latest names are searched for one that already stands for an equal thing.
const RECENT_ENTRIES: usize = 64;

/// Explaining one name may bring in others; a legend grows by at most this many that way.
const MAX_INDIRECT_ENTRIES: usize = 100;

impl<'a> Printer<'a> {
    pub(crate) fn new(notation: Notation, scope: &'a Scope, detail: Detail) -> Printer<'a> {
        let (abbreviations, environments, closures, thunks, names, legend, renamed) = Default::default();
        let (room, fills_unknowns) = (10_000, false);
        Printer {
            notation,
            scope,
            detail,
            room,
            fills_unknowns,
            abbreviations,
            environments,
            closures,
            thunks,
            names,
            legend,
            renamed,
        }
    }

    /// The text reads back as an α-equal term, unless it has a gap or a form that only a run makes.
    pub(crate) fn term(&mut self, term: &Term) -> Doc {
        self.term_under(term, &List::default())
    }

    /// A term from under binders of these names, the innermost first.
    pub(crate) fn term_under(&mut self, term: &Term, bound: &List<Name>) -> Doc {
        self.reserve(term);
        self.write(Outside::Binders(bound.clone()), |pen| pen.under(bound, term.reach(), |pen| pen.whole_term(term)))
    }

    /// As [`Printer::term_under`], for a frame; also gives the names in scope in its hole. They are
    /// distinct, since what fills the hole is printed apart.
    pub(crate) fn frame_under(&mut self, frame: &Term, bound: &List<Name>) -> (Doc, List<Name>) {
        self.reserve(frame);
        let mut pen = Pen::new(self, Outside::Binders(bound.clone()));
        pen.whole_term(frame);
        let (doc, in_hole) = pen.finish();
        (doc, in_hole.into_iter().fold(bound.clone(), |bound, name| bound.push(name)))
    }

    /// Keeps invented names clear of those in a term that is yet to be printed.
    pub(crate) fn reserve(&mut self, term: &Term) {
        self.names.reserve(term);
    }

    /// The term of a judgment, whose variables have values in `env`. There `x = e` is no definition.
    pub(crate) fn term_in(&mut self, term: &Term, env: &Env) -> Doc {
        self.reserve(term);
        self.write(Outside::Env(env.clone()), |pen| {
            pen.equals_misreads_at = usize::MAX;
            pen.whole_term(term);
        })
    }

    /// `∅`, `x ↦ 1, y ↦ 2` or `ρ₁`.
    pub(crate) fn env(&mut self, env: &Env) -> Doc {
        env.iter().take(RECENT_ENTRIES).for_each(|binding| self.names.bind(&binding.name));
        self.write(Outside::default(), |pen| pen.env(env))
    }

    pub(crate) fn pattern(&mut self, pattern: &Pattern) -> Doc {
        self.write(Outside::default(), |pen| pen.whole_pattern(pattern))
    }

    /// Types are written as in `ml`, but for the names that a dialect has for them.
    pub(crate) fn ty(&mut self, ty: &Type) -> Doc {
        self.write(Outside::default(), |pen| pen.ty(ty))
    }

    /// `type 'a t = A | B of 'a`, or an exception's declaration.
    pub(crate) fn declared(&mut self, declared: &Declared) -> Doc {
        self.write(Outside::default(), |pen| pen.declared(declared))
    }

    /// `ℓ1`, with primes if the user has such a name.
    pub(crate) fn location(&mut self, loc: Loc) -> Doc {
        let mut number = loc.0.to_string();
        while ["ℓ", "loc"].iter().any(|stem| self.names.may_be_global(&format!("{stem}{number}"), self.scope)) {
            number.push('\'');
        }
        Doc::of(Role::Meta, &format!("ℓ{number}"))
    }

    /// From now on this very term, if it is closed, prints as `name`, or as a variant if that is taken.
    pub(crate) fn abbreviate(&mut self, term: &Term, name: &Name) {
        if self.detail == Detail::Brief && term.reach() == 0 {
            let abbreviation = || Abbreviation { term: term.clone(), hint: name.clone(), name: None };
            self.abbreviations.entry(term.address()).or_insert_with(abbreviation);
        }
    }

    /// The name of a term that has an abbreviation. Equal terms may have been abbreviated separately.
    fn abbreviation(&mut self, term: &Term) -> Option<Name> {
        let Abbreviation { term, hint, name } = self.abbreviations.get_mut(&term.address())?;
        let chosen = name.get_or_insert_with(|| {
            let equal = self.legend.iter().rev().take(RECENT_ENTRIES).find_map(|entry| match entry {
                Entry::Term { name, hint: other, term: named } if other == hint => {
                    (Alpha::QUICK.equal(named, term) == Ok(true)).then(|| name.clone())
                }
                _ => None,
            });
            equal.unwrap_or_else(|| {
                let name = self.names.keep(hint, self.scope);
                self.legend.push(Entry::Term { name: name.clone(), hint: hint.clone(), term: term.clone() });
                name
            })
        });
        Some(chosen.clone())
    }

    /// The `a` of `a₁`: the name of the thunk's variable, with primes if that would be another's name.
    fn thunk_stem(&mut self, loc: Loc, variable: &Name) -> Name {
        let stem = self.thunks.entry(loc).or_insert_with(|| {
            let number = subscript(loc.0);
            let candidate = |primes| Name::new(&format!("{variable}{}{number}", "'".repeat(primes)));
            let name = self.names.invent(&candidate(0), candidate, self.scope);
            Name::new(&name[..name.len() - number.len()])
        });
        stem.clone()
    }

    /// Each abbreviation that has been printed, and what it stands for.
    pub(crate) fn legend(&mut self) -> Vec<(Doc, Doc)> {
        let most = self.legend.len() + MAX_INDIRECT_ENTRIES;
        let (mut environments, mut others) = (Vec::new(), Vec::new());
        for index in 0.. {
            match self.legend.get(index).cloned() {
                None => break,
                Some(Entry::Env(name, env)) => {
                    let meaning = match index < most {
                        true => self.write(Outside::default(), |pen| pen.bindings(&env)),
                        false => Doc::of(Role::Faint, "…"),
                    };
                    environments.push((Doc::of(Role::Meta, &name), meaning));
                }
                Some(Entry::Closure(name, code, env)) => {
                    let meaning = self.write(Outside::default(), |pen| pen.closure_in_full(&code, &env));
                    others.push((Doc::of(Role::Meta, &name), meaning));
                }
                Some(Entry::Term { name, term, .. }) => {
                    let meaning = self.write(Outside::default(), |pen| pen.unabbreviated(&term));
                    others.push((Doc::of(Role::Name, &name), meaning));
                }
            }
        }
        environments.extend(others);
        environments
    }

    /// The binders renamed since the last call to avoid a capture, each as its old and new name.
    pub(crate) fn renamed(&mut self) -> Vec<(Name, Name)> {
        std::mem::take(&mut self.renamed)
    }

    fn write(&mut self, outside: Outside, text: impl FnOnce(&mut Pen)) -> Doc {
        let mut pen = Pen::new(self, outside);
        text(&mut pen);
        pen.finish().0
    }
}
