//! Prints terms, patterns, types and environments as text marked by meaning.

mod binders;
mod env;
mod forms;
mod ml;
mod patterns;
mod pen;
mod types;

use rustc_hash::FxHashMap;

use super::Notation;
use crate::base::list::List;
use crate::base::name::Name;
use crate::doc::{Doc, Role};
use crate::ml::term::{Env, Loc, Pattern, Scope, Term, Type};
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
    /// By address. Each holds its term, so that the address is not used again.
    abbreviations: FxHashMap<usize, Abbreviation>,
    /// The number of each named environment, by address. Each is held, so that its address is not used again.
    environments: FxHashMap<usize, (u64, Env)>,
    /// The number of each named closure, by its code's address and how its environment prints.
    closures: FxHashMap<(usize, String), u64>,
    /// Every abbreviation that has been printed, in order.
    legend: Vec<Entry>,
    renamed: Vec<(Name, Name)>,
}

struct Abbreviation {
    term: Term,
    name: Name,
    is_listed: bool,
}

#[derive(Clone)]
enum Entry {
    Term(Name, Term),
    Env(Env),
    Closure(u64, Term, Env),
}

/// Once a term has filled a very large room, the next ones in the reply will too, so they get less.
const ROOM_AFTER_OVERFLOW: usize = 64 << 10;

/// Explaining one name may bring in others; a legend grows by at most this many that way.
const MAX_INDIRECT_ENTRIES: usize = 100;

impl<'a> Printer<'a> {
    pub(crate) fn new(notation: Notation, scope: &'a Scope, detail: Detail) -> Printer<'a> {
        let (abbreviations, environments, closures, legend, renamed) = Default::default();
        Printer { notation, scope, detail, room: 10_000, abbreviations, environments, closures, legend, renamed }
    }

    /// The text reads back as an α-equal term, unless it has a gap or a form that only a run makes.
    pub(crate) fn term(&mut self, term: &Term) -> Doc {
        self.term_under(term, &List::default())
    }

    /// A term from under binders of these names, the innermost first.
    pub(crate) fn term_under(&mut self, term: &Term, bound: &List<Name>) -> Doc {
        self.write(Outside::Binders(bound.clone()), |pen| pen.whole_term(term))
    }

    /// The term of a judgment, whose variables have values in `env`. There `x = e` is no definition.
    pub(crate) fn term_in(&mut self, term: &Term, env: &Env) -> Doc {
        self.write(Outside::Env(env.clone()), |pen| {
            pen.equals_misreads_at = usize::MAX;
            pen.whole_term(term);
        })
    }

    /// `∅`, `x ↦ 1, y ↦ 2` or `ρ₁`.
    pub(crate) fn env(&mut self, env: &Env) -> Doc {
        self.write(Outside::default(), |pen| pen.env(env))
    }

    pub(crate) fn pattern(&mut self, pattern: &Pattern) -> Doc {
        self.write(Outside::default(), |pen| pen.whole_pattern(pattern))
    }

    /// Types are written as in `ml`, whatever the notation.
    pub(crate) fn ty(&mut self, ty: &Type) -> Doc {
        self.write(Outside::default(), |pen| pen.ty(ty))
    }

    pub(crate) fn location(&self, loc: Loc) -> Doc {
        Doc::of(Role::Meta, &format!("ℓ{}", loc.0))
    }

    /// From now on this very term, if it is closed, prints as `name`.
    pub(crate) fn abbreviate(&mut self, term: &Term, name: &Name) {
        if self.detail == Detail::Brief && term.reach() == 0 {
            let abbreviation = || Abbreviation { term: term.clone(), name: name.clone(), is_listed: false };
            self.abbreviations.entry(term.address()).or_insert_with(abbreviation);
        }
    }

    /// Each abbreviation that has been printed, and what it stands for.
    pub(crate) fn legend(&mut self) -> Vec<(Doc, Doc)> {
        let most = self.legend.len() + MAX_INDIRECT_ENTRIES;
        let mut rows: Vec<(Doc, Doc)> = Vec::new();
        for index in 0.. {
            match self.legend.get(index).cloned() {
                None => break,
                Some(Entry::Env(env)) if index >= most => rows.push((self.env(&env), Doc::of(Role::Faint, "…"))),
                Some(Entry::Env(env)) => {
                    rows.push((self.env(&env), self.write(Outside::default(), |pen| pen.bindings(&env))))
                }
                Some(Entry::Closure(number, code, env)) => {
                    let meaning = self.write(Outside::default(), |pen| pen.closure_in_full(&code, &env));
                    rows.push((env::closure_name(number), meaning));
                }
                Some(Entry::Term(name, term)) => {
                    let row =
                        (Doc::of(Role::Name, &name), self.write(Outside::default(), |pen| pen.unabbreviated(&term)));
                    // Equal terms may have been abbreviated separately.
                    if !rows.contains(&row) {
                        rows.push(row);
                    }
                }
            }
        }
        // Environments come first; within each kind the order stays.
        rows.sort_by_key(|(name, _)| !name.text().starts_with('ρ'));
        rows
    }

    /// The binders renamed since the last call to avoid a capture, each as its old and new name.
    pub(crate) fn renamed(&mut self) -> Vec<(Name, Name)> {
        std::mem::take(&mut self.renamed)
    }

    fn write(&mut self, outside: Outside, text: impl FnOnce(&mut Pen)) -> Doc {
        let mut pen = Pen::new(self, outside);
        text(&mut pen);
        let doc = pen.finish();
        if doc.text().len() >= self.room {
            self.room = self.room.min(ROOM_AFTER_OVERFLOW);
        }
        doc
    }
}
