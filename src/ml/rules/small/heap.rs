//! Call by need: a heap of thunks, each evaluated at most once and then overwritten
//! (Launchbury, "A natural semantics for lazy evaluation", 1993; Sestoft, 1997).

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::{Frame, Purpose};
use super::machine::{Failure, Focus, Machine, PUSH};
use crate::base::deep::deeper;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::language::Move;
use crate::ml::rules::contraction::Rule;
use crate::ml::term::{Def, Has, Kind, Loc, Pattern, Term};

#[derive(Clone, Default)]
pub(in crate::ml) struct Heap {
    cells: FxHashMap<Loc, Cell>,
    newest: Loc,
    /// The thunk that each defined name has in this run, by the name's address.
    names: FxHashMap<usize, Term>,
    /// The same thunks' names, for reading back.
    named: FxHashMap<Loc, Term>,
    last_collection: usize,
}

#[derive(Clone)]
pub(in crate::ml) enum Cell {
    Delayed(Term),
    /// Its term is in the frames above the one that forces it.
    Forcing,
    Done(Term),
}

const FIRST_COLLECTION: usize = 4096;

impl Heap {
    /// An empty heap whose thunks will be numbered after this one.
    pub(in crate::ml) fn after(newest: Loc) -> Heap {
        Heap { newest, ..Heap::default() }
    }

    pub(in crate::ml) fn put(&mut self, loc: Loc, cell: Cell) {
        self.cells.insert(loc, cell);
    }

    /// Makes a thunk the one that a defined name has.
    pub(in crate::ml) fn name(&mut self, def: &Rc<Def>, loc: Loc) -> Term {
        let thunk = Term::new(Kind::Thunk(loc, def.name.clone()));
        self.names.insert(def.address(), thunk.clone());
        self.named.insert(loc, def.term());
        thunk
    }

    pub(super) fn being_forced(&self) -> impl Iterator<Item = Loc> {
        self.cells.iter().filter(|(_, cell)| matches!(cell, Cell::Forcing)).map(|(loc, _)| *loc)
    }

    /// Whether a term is a value that can be copied without copying work.
    pub(super) fn is_shared_value(term: &Term) -> bool {
        term.is_value() || (term.kind().is_constructor() && term.is_copyable())
    }

    /// A thunk for a term, unless it can be copied as it is. `rec x = e` is one thunk, which `x` names.
    pub(super) fn delay(&mut self, name: &Name, term: &Term) -> Result<Term, Halt> {
        if term.is_copyable() {
            return Ok(term.clone());
        }
        let loc = Loc(self.newest.0 + 1);
        let thunk = Term::new(Kind::Thunk(loc, name.clone()));
        let contents = match term.kind() {
            Kind::Rec(_, body) => body.instantiate(std::slice::from_ref(&thunk))?,
            _ => term.clone(),
        };
        self.newest = loc;
        self.cells.insert(loc, Cell::Delayed(contents));
        Ok(thunk)
    }

    /// The thunk of a defined name, and whether it has just been made.
    pub(super) fn thunk_for_name(&mut self, def: &Rc<Def>) -> (Term, bool) {
        if let Some(thunk) = self.names.get(&def.address()) {
            return (thunk.clone(), false);
        }
        self.newest.0 += 1;
        self.cells.insert(self.newest, Cell::Delayed(def.expression()));
        (self.name(def, self.newest), true)
    }

    pub(super) fn overwrite(&mut self, loc: Loc, value: Term) {
        self.cells.insert(loc, Cell::Done(value));
    }

    pub(super) fn abandon(&mut self, loc: Loc, term: Term) {
        self.cells.insert(loc, Cell::Delayed(term));
    }

    /// What a thunk holds, unless it is being forced.
    pub(super) fn get(&self, loc: Loc) -> Option<&Term> {
        match self.cells.get(&loc)? {
            Cell::Delayed(term) | Cell::Done(term) => Some(term),
            Cell::Forcing => None,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn roots(&self) -> impl Iterator<Item = &Term> {
        self.names.values()
    }

    #[inline]
    pub(super) fn is_crowded(&self) -> bool {
        self.cells.len() >= FIRST_COLLECTION + 2 * self.last_collection
    }

    pub(super) fn sweep(&mut self, reached: &FxHashSet<Loc>, work: usize) {
        self.cells.retain(|loc, cell| reached.contains(loc) || matches!(cell, Cell::Forcing));
        self.cells.shrink_to(FIRST_COLLECTION + 4 * self.cells.len());
        self.last_collection = self.cells.len().max(work / 4);
    }

    /// A term with each thunk replaced by what it holds; one that holds itself becomes a `rec`.
    pub(super) fn read_back(&self, term: &Term) -> Result<Term, Halt> {
        ReadBack { heap: self, open: FxHashSet::default(), closed: FxHashMap::default() }.term(term)
    }
}

struct ReadBack<'a> {
    heap: &'a Heap,
    /// The thunks whose contents are being read.
    open: FxHashSet<Loc>,
    closed: FxHashMap<Loc, Term>,
}

impl ReadBack<'_> {
    fn term(&mut self, term: &Term) -> Result<Term, Halt> {
        term.rewrite(Has::THUNK, |kind| match kind {
            Kind::Thunk(loc, name) if !self.open.contains(loc) => deeper(|| self.thunk(*loc, name)),
            _ => Ok(None),
        })
    }

    fn thunk(&mut self, loc: Loc, name: &Name) -> Result<Option<Term>, Halt> {
        if let Some(known) = self.heap.named.get(&loc).or(self.closed.get(&loc)) {
            return Ok(Some(known.clone()));
        }
        let Some(contents) = self.heap.get(loc) else { return Ok(None) };
        self.open.insert(loc);
        let mut term = self.term(contents)?;
        self.open.remove(&loc);
        let is_itself = |kind: &Kind| matches!(kind, Kind::Thunk(other, _) if *other == loc);
        if term.find(Has::THUNK, is_itself)?.is_some() {
            term = Term::new(Kind::Rec(Pattern::var(name.clone()), term.abstracted(Has::THUNK, &is_itself)?));
        }
        if !term.has(Has::THUNK) {
            self.closed.insert(loc, term.clone());
        }
        Ok(Some(term))
    }
}

impl Machine {
    /// Gives a thunk's value if it has one, and otherwise starts on its term.
    pub(super) fn force(&mut self, loc: Loc, thunk: Term) -> Move {
        match self.heap.cells.get(&loc).cloned() {
            Some(Cell::Done(value)) => self.look_at(Focus::Value(value)),
            Some(Cell::Delayed(term)) => {
                self.heap.cells.insert(loc, Cell::Forcing);
                self.frames.push(Frame { form: thunk.into_kind(), hole: 0, purpose: Purpose::Force });
                self.focus = Focus::Eval(term);
                PUSH
            }
            Some(Cell::Forcing) | None => self.end_at(Focus::Failed(thunk, Failure::BlackHole)),
        }
    }

    /// e₁ :: e₂ | H ⟶ x₁ :: x₂ | H, x₁ ↦ e₁, x₂ ↦ e₂
    pub(super) fn share(&mut self, constructor: Term) -> Result<Move, Halt> {
        self.focus = Focus::Eval(constructor.clone());
        if self.is_looking_ahead {
            return Ok(Move::End);
        }
        let mut index = 0;
        let shared = constructor.kind().map(|part, _| {
            let name = match (constructor.kind(), index) {
                (Kind::Cons(..), 0) => "h",
                (Kind::Cons(..), _) => "t",
                _ => "p",
            };
            index += 1;
            self.heap.delay(&Name::new(name), part)
        })?;
        Ok(self.stepped(Rule::Share, Term::new(shared)))
    }
}
