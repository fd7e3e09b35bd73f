//! The terms of a user's language. One type serves for programs, for judgments and conditions, and for
//! the patterns of rules. Terms are shared and immutable, and a node caches what makes a step cheap.

mod classes;
mod contexts;
mod lists;
mod names;
mod signature;

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub(super) use classes::{MOST_SUBSORTS, Member, closure};
pub(super) use contexts::Splits;
pub(super) use lists::entries;
pub(super) use signature::{Binder, Class, Con, Constructor, Form, Kind, Op, Signature};

use crate::base::deep::{deeper, dispose};
use crate::base::int::Int;
use crate::base::watch::Halt;

#[derive(Clone, Default)]
pub(super) enum Term {
    Int(Int),
    Name(Symbol),
    /// A constructor with no parts.
    Atom(Con),
    Node(Rc<Node>),
    Unknown(Rc<Unknown>),
    /// Only in patterns.
    Meta(Meta),
    /// What a metavariable holds before it is matched.
    #[default]
    Unset,
}

pub(super) type Parts = SmallVec<[Term; 3]>;

/// An interned name, with the constructor of its sort.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Symbol {
    pub con: Con,
    number: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Meta {
    pub slot: u32,
    pub class: Class,
}

pub(super) struct Node {
    pub con: Con,
    flags: u8,
    /// Equal for terms that are equal up to α, the order of maps and their unknowns.
    hash: u32,
    /// A bit for each sub-sort that it is in, if it is ground.
    within: u64,
    /// The bits of the names that may be free in it.
    free: u64,
    pub parts: Parts,
}

const HAS_UNKNOWN: u8 = 1;
const HAS_META: u8 = 2;
/// Other than in a context that is stored inside it.
const HAS_HOLE: u8 = 4;

pub(super) struct Unknown {
    pub class: Class,
    pub freedom: Freedom,
    pub value: RefCell<Option<Term>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Freedom {
    /// It stands for one term that nothing is known of, as `?1` does in a written tree.
    Rigid,
    Plain,
    /// It stands for anything, under a negation.
    Wild,
}

/// The pairs of nodes that a long comparison has met. Sharing can make a term exponentially large, and
/// then they need not be compared again.
#[derive(Default)]
pub(super) struct Compared {
    count: u32,
    /// Each is held, so that its address is not used again.
    pairs: FxHashMap<[*const Node; 2], [Rc<Node>; 2]>,
}

impl Compared {
    /// This many are not worth noting.
    const FEW: u32 = 1 << 18;

    #[inline]
    pub(super) fn is_new(&mut self, a: &Rc<Node>, b: &Rc<Node>) -> bool {
        self.count = self.count.saturating_add(1);
        self.count < Compared::FEW || self.note([a, b])
    }

    #[cold]
    fn note(&mut self, pair: [&Rc<Node>; 2]) -> bool {
        self.pairs.insert(pair.map(Rc::as_ptr), pair.map(Rc::clone)).is_none()
    }
}

impl Term {
    pub(super) fn unknown(class: Class, freedom: Freedom) -> Term {
        Term::Unknown(Rc::new(Unknown { class, freedom, value: RefCell::new(None) }))
    }

    pub(super) fn boolean(truth: bool) -> Term {
        Term::Atom(if truth { Con::TRUE } else { Con::FALSE })
    }

    #[inline]
    pub(super) fn head(&self) -> Option<Con> {
        match self {
            Term::Node(node) => Some(node.con),
            Term::Int(_) => Some(Con::INT),
            Term::Name(Symbol { con, .. }) | Term::Atom(con) => Some(*con),
            Term::Unknown(_) | Term::Meta(_) | Term::Unset => None,
        }
    }

    #[inline]
    pub(super) fn parts(&self) -> &[Term] {
        if let Term::Node(node) = self { &node.parts } else { &[] }
    }

    /// Without copying, if nothing else holds the term.
    #[inline]
    pub(super) fn into_parts(mut self) -> Parts {
        let unshared = if let Term::Node(node) = &mut self { Rc::get_mut(node) } else { None };
        unshared.map(|node| std::mem::take(&mut node.parts)).unwrap_or_else(|| copied(self.parts()))
    }

    /// A bit for each sub-sort that a ground node is in.
    #[inline]
    pub(super) fn subsorts(&self) -> u64 {
        if let Term::Node(node) = self { node.within } else { 0 }
    }

    #[inline]
    fn flags(&self) -> u8 {
        match self {
            Term::Node(node) => node.flags,
            Term::Unknown(_) => HAS_UNKNOWN,
            Term::Meta(_) | Term::Unset => HAS_META,
            Term::Int(_) | Term::Name(_) | Term::Atom(_) => 0,
        }
    }

    /// Whether it has no metavariable and no unknown, not even one that has since been solved.
    #[inline]
    pub(super) fn is_ground(&self) -> bool {
        self.flags() & (HAS_UNKNOWN | HAS_META) == 0
    }

    #[inline]
    pub(super) fn has_meta(&self) -> bool {
        self.flags() & HAS_META != 0
    }

    /// The term itself or, if it is an unknown that has been solved, its solution.
    #[inline]
    pub(super) fn followed(&self) -> Term {
        let mut term = self.clone();
        while let Term::Unknown(unknown) = &term {
            let Some(value) = unknown.value.borrow().clone() else { break };
            term = value;
        }
        term
    }

    /// Whether they are one leaf, or one node in memory.
    #[inline(always)]
    pub(super) fn is(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Node(a), Term::Node(b)) => Rc::ptr_eq(a, b),
            (Term::Unknown(a), Term::Unknown(b)) => Rc::ptr_eq(a, b),
            (Term::Int(a), Term::Int(b)) => a == b,
            (Term::Name(a), Term::Name(b)) => a == b,
            (Term::Atom(a), Term::Atom(b)) => a == b,
            (Term::Meta(a), Term::Meta(b)) => a == b,
            _ => false,
        }
    }

    /// Whether they are the same, letter by letter.
    pub(super) fn is_identical(&self, other: &Term) -> bool {
        let mut pairs: SmallVec<[_; 8]> = SmallVec::from_elem((self, other), 1);
        let mut compared = Compared::default();
        while let Some((a, b)) = pairs.pop() {
            match (a, b) {
                _ if a.is(b) => {}
                (Term::Node(a), Term::Node(b)) if (a.con, a.hash, a.parts.len()) == (b.con, b.hash, b.parts.len()) => {
                    if compared.is_new(a, b) {
                        pairs.extend(a.parts.iter().zip(&b.parts));
                    }
                }
                _ => return false,
            }
        }
        true
    }

    /// Its metavariables and unsolved unknowns, from the left. Those in a shared part may come only once.
    pub(super) fn variables(&self) -> impl Iterator<Item = Term> + use<> {
        let (mut pending, mut seen) = (vec![self.clone()], FxHashSet::default());
        std::iter::from_fn(move || {
            loop {
                match pending.pop()?.followed() {
                    term if term.is_ground() => {}
                    Term::Node(node) if node.flags & HAS_META != 0 || seen.insert(Rc::as_ptr(&node)) => {
                        pending.extend(node.parts.iter().rev().cloned());
                    }
                    Term::Node(_) => {}
                    variable => return Some(variable),
                }
            }
        })
    }

    pub(super) fn metas(&self) -> impl Iterator<Item = Meta> + use<> {
        self.variables().filter_map(|variable| if let Term::Meta(meta) = variable { Some(meta) } else { None })
    }
}

impl Signature {
    pub(super) fn make(&self, con: Con, parts: Parts) -> Term {
        if parts.is_empty() {
            return Term::Atom(con);
        }
        let constructor = &self[con];
        let (mut flags, mut free, mut hash) = (0, 0, con.0.wrapping_mul(0x9E37_79B9));
        let (is_map, mut first_hash) = (constructor.is_map(), 0);
        for (index, part) in parts.iter().enumerate() {
            let (own_flags, own_free, own_hash) = match part {
                Term::Node(node) => (node.flags, node.free, node.hash),
                Term::Atom(_) if self.has_hole(part) => (HAS_HOLE, 0, self.hash(part)),
                _ => (part.flags(), part.free_bits(), self.hash(part)),
            };
            let is_stored =
                own_flags & HAS_HOLE != 0 && constructor.stores_context && self[constructor.part(index)].is_context;
            (flags, free) = (flags | if is_stored { own_flags & !HAS_HOLE } else { own_flags }, free | own_free);
            if is_map && index == 0 {
                first_hash = own_hash;
            } else {
                hash = (hash.rotate_left(13) ^ own_hash).wrapping_mul(0x85EB_CA6B);
            }
        }
        if is_map {
            hash = (hash ^ (hash >> 15)).wrapping_add(first_hash);
        }
        if !constructor.binders.is_empty() {
            free = names::free_under_binders(constructor, &parts);
        }
        let may_be_narrow =
            if flags & HAS_HOLE == 0 { constructor.has_narrow_terms } else { !constructor.shapes.is_empty() };
        let is_classed = flags & (HAS_UNKNOWN | HAS_META) == 0 && may_be_narrow;
        let within = if is_classed { self.subsorts(constructor, &parts, flags & HAS_HOLE != 0) } else { 0 };
        Term::Node(Rc::new(Node { con, flags, hash, within, free, parts }))
    }

    pub(super) fn apply(&self, op: Op, parts: impl IntoIterator<Item = Term>) -> Term {
        self.make(self.operation(op), parts.into_iter().collect())
    }

    #[inline]
    pub(super) fn has_hole(&self, term: &Term) -> bool {
        match term {
            Term::Atom(con) => self[*con].form == Form::Hole,
            _ => term.flags() & HAS_HOLE != 0,
        }
    }

    #[inline(always)]
    pub(super) fn hash(&self, term: &Term) -> u32 {
        match term {
            Term::Node(node) => node.hash,
            Term::Int(Int::Small(small)) => (*small ^ (*small >> 32)) as u32,
            Term::Int(big) => FxBuildHasher.hash_one(big) as u32,
            Term::Name(symbol) if !self[symbol.con].can_be_bound => symbol.number.wrapping_mul(0xC2B2_AE35),
            Term::Name(Symbol { con, .. }) | Term::Atom(con) => con.0.wrapping_mul(0x27D4_EB2F),
            Term::Unknown(_) | Term::Meta(_) | Term::Unset => 1,
        }
    }

    /// The node with one part replaced.
    pub(super) fn with_part(&self, node: &Node, index: usize, part: Term) -> Term {
        let mut parts = copied(&node.parts);
        parts[index] = part;
        self.make(node.con, parts)
    }

    /// The term with each solved unknown replaced by its solution.
    pub(super) fn resolved(&self, term: &Term) -> Result<Term, Halt> {
        let term = term.followed();
        let Term::Node(node) = &term else { return Ok(term) };
        if node.flags & HAS_UNKNOWN == 0 {
            return Ok(term);
        }
        let parts: Parts = deeper(|| node.parts.iter().map(|part| self.resolved(part)).collect::<Result<_, Halt>>())?;
        Ok(if parts.iter().zip(&node.parts).all(|(new, old)| new.is(old)) { term } else { self.make(node.con, parts) })
    }
}

/// Much quicker than `SmallVec`'s own `clone`.
#[inline(always)]
fn copied(terms: &[Term]) -> Parts {
    let mut parts = Parts::new();
    terms.iter().for_each(|term| parts.push(term.clone()));
    parts
}

impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        for part in &mut self.parts {
            match std::mem::take(part) {
                Term::Node(node) if Rc::strong_count(&node) == 1 => dispose(node),
                Term::Unknown(unknown) => dispose(unknown),
                _ => {}
            }
        }
    }
}

impl Drop for Unknown {
    fn drop(&mut self) {
        self.value.take().into_iter().for_each(dispose);
    }
}
