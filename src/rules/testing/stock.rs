//! Terms from the grammar alone: by chance, and in order of size.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::chance::Chance;
use crate::base::deep::grow;
use crate::base::int::Int;
use crate::rules::system::System;
use crate::rules::term::{Class, Con, Form, Freedom, Kind, Member, Meta, Op, Signature, Symbol, Term};

pub(super) struct Stock<'s> {
    signature: &'s Signature,
    /// For each class, those that yield a term.
    productions: Vec<Vec<Production>>,
    /// The size of each class's smallest term.
    least: Vec<usize>,
    /// The leaves of each sort of names, and of the integers: the simplest first.
    leaves: FxHashMap<Con, Vec<Term>>,
    /// The names that the rules themselves mention.
    constants: Vec<Symbol>,
    listed: RefCell<FxHashMap<(Class, usize), Terms>>,
}

type Terms = Rc<[Term]>;

struct Production {
    /// A pattern, or a leaf's constructor alone.
    shape: Term,
    holes: Vec<Class>,
    least: usize,
}

/// Few enough that binders often shadow and capture.
const NAMES: usize = 3;
/// How many names and integers an enumeration uses, and how many terms of one size it keeps.
const LISTED_LEAVES: usize = 2;
const MOST_LISTED: usize = 400;
/// No case has this many nodes. Sharing lets a grammar or a rule make terms that are far too large to go through.
pub(super) const TOO_LARGE: usize = 20_000;

impl<'s> Stock<'s> {
    pub(super) fn new(system: &'s System) -> Stock<'s> {
        let signature = &system.signature;
        let mut productions: Vec<Vec<Production>> =
            signature.all_classes().map(|class| productions(signature, class)).collect();
        let mut least = vec![TOO_LARGE; productions.len()];
        loop {
            for production in productions.iter_mut().flatten() {
                production.least =
                    production.holes.iter().fold(1, |size, hole| TOO_LARGE.min(size + least[hole.index()]));
            }
            let smallest =
                |own: &Vec<Production>| own.iter().map(|production| production.least).min().unwrap_or(TOO_LARGE);
            let before = std::mem::replace(&mut least, productions.iter().map(smallest).collect());
            if least == before {
                break;
            }
        }
        productions.iter_mut().for_each(|own| own.retain(|production| production.least < TOO_LARGE));
        let written = literals(system);
        let constants = written.iter().filter_map(Term::symbol).collect();
        Stock { signature, productions, least, leaves: leaves(system, &written), constants, listed: RefCell::default() }
    }

    pub(super) fn least(&self, class: Class) -> usize {
        self.least[class.index()]
    }

    /// How far a leaf is from the simplest of its sort.
    pub(super) fn rank(&self, leaf: &Term) -> usize {
        let known = leaf.head().and_then(|con| self.leaves.get(&con));
        known.map_or(0, |known| known.iter().position(|other| other.is(leaf)).unwrap_or(known.len()))
    }

    pub(super) fn is_constant(&self, name: Symbol) -> bool {
        self.constants.contains(&name)
    }

    pub(super) fn leaves(&self, con: Con) -> &[Term] {
        self.leaves.get(&con).map_or(&[], Vec::as_slice)
    }

    /// A term of about this size. Most of its names are among those of `scope`, or bound in it.
    pub(super) fn random(&self, class: Class, size: usize, scope: &mut Vec<Term>, chance: &mut Chance) -> Option<Term> {
        let production = self.choose(class, size, chance)?;
        if let Some(con) = production.shape.head().filter(|&con| self.signature[con].form == Form::Leaf) {
            return self.leaf(con, scope, chance);
        }
        let growing = production.holes.iter().filter(|&&hole| self.can_grow(hole)).count();
        let mut shares = chance.shares(size.saturating_sub(production.least), growing);
        let (outer, binds) =
            (scope.len(), production.shape.head().is_some_and(|con| !self.signature[con].binders.is_empty()));
        let term = self.signature.filled(&production.shape, &mut |hole| {
            if binds && self.signature.is_name(hole) {
                let name = self.random(hole, 1, &mut Vec::new(), chance)?;
                scope.push(name.clone());
                return Some(name);
            }
            let share = if self.can_grow(hole) { shares.pop()? } else { 0 };
            grow(|| self.random(hole, self.least(hole) + share, scope, chance))
        });
        scope.truncate(outer);
        term
    }

    /// A context or a list, whose other parts are unknowns.
    pub(super) fn skeleton(&self, class: Class, size: usize, chance: &mut Chance) -> Option<Term> {
        self.signature.filled(&self.choose(class, size, chance)?.shape, &mut |hole| {
            if self.signature.is_name(hole) {
                self.random(hole, 1, &mut Vec::new(), chance)
            } else if self.signature[hole].is_context || self.signature.is_list(hole) {
                grow(|| self.skeleton(hole, size.saturating_sub(2), chance))
            } else {
                Some(Term::unknown(hole, Freedom::Plain))
            }
        })
    }

    /// A list of unknown entries, and then one with this key.
    pub(super) fn with_entry(&self, class: Class, key: &Term) -> Option<Term> {
        let production =
            self.productions[class.index()].iter().find(|production| production.shape.parts().len() > 1)?;
        let Term::Node(list) =
            self.signature.filled(&production.shape, &mut |hole| Some(Term::unknown(hole, Freedom::Plain)))?
        else {
            return None;
        };
        Some(self.signature.with_part(&list, 1, key.clone()))
    }

    fn can_grow(&self, class: Class) -> bool {
        self.productions[class.index()].iter().any(|production| !production.holes.is_empty())
    }

    fn choose(&self, class: Class, size: usize, chance: &mut Chance) -> Option<&Production> {
        let (all, size) = (&self.productions[class.index()], size.max(self.least(class)));
        let weight = |production: &Production| {
            let liking = chance.liking(production.shape.head().map_or(0, Con::index));
            match production.holes.iter().any(|&hole| self.can_grow(hole)) {
                _ if production.least > size => 0,
                true => 8 * liking,
                false if production.shape.head().is_some_and(|con| self.leaves.contains_key(&con)) => 2 * liking,
                false => liking,
            }
        };
        let weights: Vec<usize> = all.iter().map(weight).collect();
        all.get(chance.weighted(&weights)?)
    }

    fn leaf(&self, con: Con, scope: &[Term], chance: &mut Chance) -> Option<Term> {
        let bound: Vec<&Term> = scope.iter().filter(|name| name.head() == Some(con)).collect();
        if !bound.is_empty() && chance.percent(85) {
            return chance.pick(&bound).copied().cloned();
        }
        if con == Con::INT && chance.percent(10) {
            let bound = 1 << chance.below(12);
            return Some(Term::Int(Int::Small(chance.below(2 * bound) as i64 - bound as i64 / 2)));
        }
        let leaves = self.leaves(con);
        let most = if chance.percent(50) { LISTED_LEAVES.min(leaves.len()) } else { leaves.len() };
        chance.pick(&leaves[..most]).cloned()
    }

    /// The first terms of exactly this size.
    pub(super) fn of_size(&self, class: Class, size: usize) -> Rc<[Term]> {
        if let Some(known) = self.listed.borrow().get(&(class, size)) {
            return known.clone();
        }
        let mut terms = Vec::new();
        for production in self.productions[class.index()].iter().filter(|production| production.least <= size) {
            match production.shape.head().and_then(|con| self.leaves.get(&con)) {
                Some(leaves) if matches!(production.shape, Term::Atom(_)) => {
                    terms.extend(leaves.iter().take(if size == 1 { LISTED_LEAVES } else { 0 }).cloned());
                }
                _ => terms.extend(self.rows(&production.holes, size - 1).into_iter().filter_map(|row| {
                    let mut parts = row.into_iter();
                    self.signature.filled(&production.shape, &mut |_| parts.next())
                })),
            }
        }
        terms.truncate(MOST_LISTED);
        self.listed.borrow_mut().entry((class, size)).or_insert(terms.into()).clone()
    }

    /// The first ways to give each class a term, so that their sizes come to this.
    pub(super) fn rows(&self, classes: &[Class], size: usize) -> Vec<Vec<Term>> {
        let Some((&last, before)) = classes.split_last() else { return Vec::from_iter((size == 0).then(Vec::new)) };
        let (mut rows, needed) = (Vec::new(), before.iter().map(|&class| self.least(class)).sum());
        for own in (1..=size.saturating_sub(needed)).filter(|&own| !before.is_empty() || own == size) {
            let terms = self.of_size(last, own);
            let starts = if terms.is_empty() { Vec::new() } else { grow(|| self.rows(before, size - own)) };
            let all = starts
                .iter()
                .flat_map(|start| terms.iter().map(move |term| [start, std::slice::from_ref(term)].concat()));
            rows.extend(all.take(MOST_LISTED - rows.len()));
            if rows.len() == MOST_LISTED {
                break;
            }
        }
        rows
    }
}

fn productions(signature: &Signature, class: Class) -> Vec<Production> {
    let members = signature.included(class).into_iter().flat_map(|inner| &signature[inner].members);
    let shapes = members.filter_map(|member| match member {
        Member::Class(_) => None,
        Member::Shape(shape) => Some(shape.clone()),
        Member::Constructor(con) => {
            let parts = signature[*con].parts.iter().map(|&class| Term::Meta(Meta { slot: 0, class }));
            Some(signature.make(*con, parts.collect()))
        }
    });
    shapes
        .map(|shape| Production { holes: shape.metas().map(|meta| meta.class).collect(), shape, least: TOO_LARGE })
        .collect()
}

/// The integers and quoted names in the rules and properties.
fn literals(system: &System) -> Vec<Term> {
    let properties =
        system.properties.iter().flat_map(|property| property.alternatives.iter().chain([&property.premises]));
    let clauses = system.relations.iter().flat_map(|relation| &relation.rules).chain(properties);
    let steps = clauses.flat_map(|clause| clause.steps.iter().map(|step| &step.term).chain([&clause.conclusion]));
    let mut pending: Vec<&Term> = steps.filter(|term| system.signature.op(term) != Some(Op::Invent)).collect();
    let mut found = Vec::<Term>::new();
    while let Some(term) = pending.pop() {
        pending.extend(term.parts());
        if matches!(term, Term::Int(_) | Term::Name(_)) && !found.iter().any(|other| other.is(term)) {
            found.push(term.clone());
        }
    }
    found
}

fn leaves(system: &System, written: &[Term]) -> FxHashMap<Con, Vec<Term>> {
    let mut leaves = FxHashMap::<Con, Vec<Term>>::default();
    let names = system.signature.sorts().flat_map(|sort| names(system, sort));
    let beside = |term: &Term| match term {
        Term::Int(number) => {
            [-1, 1].into_iter().filter_map(|step| number.add(&Int::Small(step)).ok()).map(Term::Int).collect()
        }
        _ => Vec::new(),
    };
    let small = [0, 1, 2, -1, 3].map(|number| Term::Int(Int::Small(number)));
    for leaf in small.into_iter().chain(names).chain(written.iter().cloned()).chain(written.iter().flat_map(beside)) {
        let known = leaves.entry(leaf.head().unwrap_or(Con::INT)).or_default();
        known.extend((!known.iter().any(|other| other.is(&leaf))).then_some(leaf));
    }
    leaves
}

/// `x`, `y` and `z` for the root `x`; `label`, `label1` and `label2` for a longer one.
fn names(system: &System, sort: Class) -> Vec<Term> {
    let (signature, root) = (&system.signature, &system.signature[sort].name);
    let Kind::Names { con, prefix } = &signature[sort].kind else { return Vec::new() };
    let letter = root.parse::<char>().ok().filter(char::is_ascii_alphabetic);
    let letters = letter.into_iter().flat_map(|first| (first..).take_while(char::is_ascii_alphabetic).take(NAMES));
    let words = letters.map(String::from).chain((1..).map(|number| format!("{root}{number}")));
    let words = letter.is_none().then(|| root.clone()).into_iter().chain(words).map(|word| format!("{prefix}{word}"));
    words
        .filter(|word| !system.notation.is_keyword(word))
        .take(NAMES)
        .map(|word| Term::Name(signature.symbol(*con, &word)))
        .collect()
}
