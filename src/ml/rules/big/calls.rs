//! The list of calls and results that `:trace` shows under a big-step strategy.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::goal::Output;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::language::CallEvent;
use crate::ml::rules::contraction::Binding;
use crate::ml::term::{Alpha, Has, Kind, Term, Walk};

pub(super) struct CallLog {
    events: Vec<CallEvent>,
    /// How many more calls may be listed.
    room: usize,
    /// The listed calls that have not returned.
    open: Vec<Term>,
    /// Short ways to show a function, by its address: the name that it was bound to, or the call
    /// that made it. The function is kept too, so that its address is not used again.
    short: FxHashMap<usize, (Term, Term)>,
    /// What each name stands for in the list, so that none has two meanings.
    meanings: FxHashMap<Name, Term>,
}

/// How many functions are given a short form, for each call that is listed.
const NAMES_PER_CALL: usize = 8;
/// A function that finds this many variants of its name taken is shown in full.
const MAX_VARIANTS: usize = 32;

impl CallLog {
    /// The log of a run of `program`.
    pub(super) fn new(most: usize, program: &Term) -> CallLog {
        let (mut meanings, mut walk) = (FxHashMap::default(), Walk::new(Has::NAME | Has::FREE, [program]));
        // After a halt the run ends before its first call.
        while let Ok(Some(term)) = walk.next() {
            if let Kind::Def(def) = term.kind() {
                meanings.insert(def.name.clone(), term.clone());
                walk.add(&def.expression());
            } else if let Kind::Free(name) = term.kind() {
                meanings.insert(name.clone(), term.clone());
            }
        }
        CallLog { events: Vec::new(), room: most, open: Vec::new(), short: FxHashMap::default(), meanings }
    }

    pub(super) fn into_events(self) -> Vec<CallEvent> {
        self.events
    }

    /// Lists a call, if there is room.
    pub(super) fn called(&mut self, call: &Kind) -> Result<bool, Halt> {
        if self.room == 0 {
            return Ok(false);
        }
        let call = Term::new(call.map(|part, _| self.shown(part))?);
        self.events.push(CallEvent::Call { rule: "App".into(), call: Rc::new(call.clone()) });
        self.open.push(call);
        self.room -= 1;
        Ok(true)
    }

    pub(super) fn returned(&mut self, output: &Output) -> Result<(), Halt> {
        self.events.push(CallEvent::Return(Rc::new(output.abrupt(self.shown(&output.value)?))));
        if let Some(call) = self.open.pop() {
            self.shorten(&output.value, call);
        }
        Ok(())
    }

    pub(super) fn bound(&mut self, binding: &Binding) {
        binding.pattern.names().zip(&binding.values).for_each(|(name, value)| self.name(value, name));
    }

    pub(super) fn name(&mut self, value: &Term, name: &Name) {
        if !self.has_room_for(value) {
            return;
        }
        let is_free =
            |name: &Name| self.meanings.get(name).is_none_or(|meaning| Alpha::QUICK.equal(meaning, value) == Ok(true));
        let variants = (0..MAX_VARIANTS).map(|attempt| name.variant(attempt));
        if let Some(name) = std::iter::once(name.clone()).chain(variants).find(is_free) {
            self.meanings.insert(name.clone(), value.clone());
            self.shorten(value, Term::new(Kind::Free(name)));
        }
    }

    fn shorten(&mut self, value: &Term, short: Term) {
        if self.has_room_for(value) {
            self.short.insert(value.address(), (value.clone(), short));
        }
    }

    /// Whether this is a function that could be given a short form, and has none.
    fn has_room_for(&self, value: &Term) -> bool {
        let is_function = matches!(value.kind(), Kind::Lam(..) | Kind::Closure(..)) && value.kind().is_canonical();
        let has_room = self.room > 0 && self.short.len() / NAMES_PER_CALL < self.events.len().saturating_add(self.room);
        is_function && has_room && !self.short.contains_key(&value.address())
    }

    fn shown(&self, value: &Term) -> Result<Term, Halt> {
        self.short.get(&value.address()).map_or_else(|| value.without_closures(), |(_, short)| Ok(short.clone()))
    }
}
