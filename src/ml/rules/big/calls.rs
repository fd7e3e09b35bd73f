//! The list of calls and results that `:trace` shows under a big-step strategy.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::evaluator::Output;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::language::CallEvent;
use crate::ml::rules::contraction::Binding;
use crate::ml::term::{Kind, Term};

pub(super) struct CallLog {
    events: Vec<CallEvent>,
    /// How many more calls may be listed.
    room: usize,
    /// The listed calls that have not returned.
    open: Vec<Term>,
    /// Short ways to show a function, by its address: the name that it was bound to, or the call
    /// that made it. The function is kept too, so that its address is not used again.
    short: FxHashMap<usize, (Term, Term)>,
}

/// How many functions are given a short form, for each call that is listed.
const NAMES_PER_CALL: usize = 8;

impl CallLog {
    pub(super) fn new(most: usize) -> CallLog {
        CallLog { events: Vec::new(), room: most, open: Vec::new(), short: FxHashMap::default() }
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
        self.shorten(value, Term::new(Kind::Free(name.clone())));
    }

    fn shorten(&mut self, value: &Term, short: Term) {
        let is_function = matches!(value.kind(), Kind::Lam(..) | Kind::Closure(..)) && value.kind().is_canonical();
        if is_function && self.room > 0 && self.short.len() < NAMES_PER_CALL * (self.events.len() + self.room) {
            self.short.entry(value.address()).or_insert((value.clone(), short));
        }
    }

    fn shown(&self, value: &Term) -> Result<Term, Halt> {
        self.short.get(&value.address()).map_or_else(|| value.without_closures(), |(_, short)| Ok(short.clone()))
    }
}
