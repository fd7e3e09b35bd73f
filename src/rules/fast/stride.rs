//! Runs of steps that nobody looks at.
//!
//! Under a reduction semantics, whose rules all start `E[…]`, such a run stays where its last redex was
//! (Danvy and Nielsen, "Refocusing in reduction semantics", 2004). Nothing has been proved of a user's
//! contexts, so it keeps to this invariant: outside the focus, no hole of a context holds a term with the
//! shape of a redex. It steps only if just one inside does, which is then the step that the rules take.

use smallvec::SmallVec;

use super::contexts::Contexts;
use super::machine::{Machine, Outcome};
use super::patterns::pass;
use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::rules::system::System;
use crate::rules::term::{Con, Parts, Signature, Term};

type Path = SmallVec<[usize; 4]>;

/// A node around the focus.
struct Frame {
    con: Con,
    parts: Parts,
    gap: usize,
    /// Those that it was in when the focus went into it.
    subsorts: u64,
    /// Of it and the frames around it.
    hash: u64,
}

pub(in crate::rules) struct Stride<'s> {
    system: &'s System,
    judgment: usize,
    contexts: Option<&'s Contexts>,
    machine: Machine<'s>,
    /// The parts of the judgment, with the focus for the one that is split.
    parts: Vec<Term>,
    frames: Vec<Frame>,
}

impl<'s> Stride<'s> {
    /// The inputs among the parts are ground.
    pub(in crate::rules) fn new(system: &'s System, judgment: usize, parts: Vec<Term>, budget: Budget) -> Stride<'s> {
        let contexts = system.code.contexts[judgment].as_ref().filter(|it| !system.signature.has_hole(&parts[it.part]));
        Stride { system, judgment, contexts, machine: Machine::new(system, budget), parts, frames: Vec::new() }
    }

    /// False if there is no step, or it cannot tell which comes first. Then it is of no more use.
    pub(in crate::rules) fn step(&mut self) -> Result<bool, Halt> {
        watch::poll()?;
        let (system, contexts) = (self.system, self.contexts);
        let relation = &system.relations[self.judgment];
        let procedure = match contexts {
            Some(contexts) if self.narrow(contexts)? => &contexts.contraction,
            Some(_) => return Ok(false),
            None => &system.code.procedures[self.judgment],
        };
        let Outcome::Derived = self.machine.call(procedure, relation.side(&self.parts, false))? else {
            return Ok(false);
        };
        for &(now, next) in &relation.changes {
            let output = relation.is_output[..next].iter().filter(|is_output| **is_output).count();
            self.parts[now] = std::mem::take(&mut self.machine.outputs()[output]);
        }
        if let Some(contexts) = contexts {
            // A node is as it was if nothing within its reach has changed.
            let mut left = contexts.reach;
            while left > 0
                && let Some(is_changed) = self.widen(contexts)
            {
                left = if is_changed { contexts.reach } else { left - 1 };
            }
        }
        Ok(true)
    }

    /// Equal at two moments if the run is in the same state, and seldom otherwise.
    #[inline]
    pub(in crate::rules) fn fingerprint(&self) -> u64 {
        hash_of(&self.system.signature, &self.frames, 0, &self.parts)
    }

    /// The parts of the judgment, whole.
    pub(in crate::rules) fn finish(mut self) -> Vec<Term> {
        while self.contexts.and_then(|contexts| self.widen(contexts)).is_some() {}
        self.parts
    }

    /// Takes the innermost frame into the focus, and says whether its sub-sorts have changed.
    #[inline]
    fn widen(&mut self, contexts: &Contexts) -> Option<bool> {
        let (Frame { con, mut parts, gap, subsorts, .. }, focus) = (self.frames.pop()?, &mut self.parts[contexts.part]);
        parts[gap] = std::mem::take(focus);
        *focus = self.system.signature.make(con, parts);
        Some(focus.subsorts() != subsorts)
    }

    /// Moves the focus to the term in it that has the shape of a redex, if there is just one.
    #[inline]
    fn narrow(&mut self, contexts: &Contexts) -> Result<bool, Halt> {
        let Some(path) = self.way_to_redex(contexts)? else { return Ok(false) };
        let focus = &mut self.parts[contexts.part];
        for gap in path {
            let (Some(con), subsorts) = (focus.head(), focus.subsorts()) else { break };
            let mut parts = std::mem::take(focus).into_parts();
            *focus = std::mem::take(&mut parts[gap]);
            let hash = hash_of(&self.system.signature, &self.frames, con.index(), &parts);
            self.frames.push(Frame { con, parts, gap, subsorts, hash });
        }
        Ok(true)
    }

    #[inline]
    fn way_to_redex(&mut self, contexts: &Contexts) -> Result<Option<Path>, Halt> {
        let mut pending = SmallVec::<[(&Term, usize, usize); 8]>::new();
        let (mut term, mut path, mut found) = (&self.parts[contexts.part], Path::new(), None);
        loop {
            watch::poll()?;
            let (con, alone) = (term.head().map_or(0, Con::index), std::slice::from_ref(term));
            for shape in &contexts.redexes[con] {
                if pass(shape, alone, &mut self.machine.store)? {
                    if found.replace(Path::from_slice(&path)).is_some() {
                        return Ok(None);
                    }
                    break;
                }
            }
            for (gap, shape) in &contexts.frames[con] {
                let inner = &term.parts()[*gap];
                let may_matter =
                    |con: Con| !contexts.redexes[con.index()].is_empty() || !contexts.frames[con.index()].is_empty();
                if inner.head().is_some_and(may_matter) && pass(shape, alone, &mut self.machine.store)? {
                    pending.push((inner, path.len(), *gap));
                }
            }
            let Some((inner, depth, gap)) = pending.pop() else { return Ok(found) };
            path.truncate(depth);
            path.push(gap);
            term = inner;
        }
    }
}

#[inline]
fn hash_of(signature: &Signature, around: &[Frame], head: usize, parts: &[Term]) -> u64 {
    let mix = |hash: u64, more: u64| (hash.rotate_left(29) ^ more).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let start = mix(around.last().map_or(1, |frame| frame.hash), head as u64);
    parts.iter().fold(start, |hash, part| mix(hash, signature.hash(part).into()))
}
