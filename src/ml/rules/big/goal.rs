//! The two sides of `ρ ⊢ e ⇓ v`.
//!
//! Each keeps its small facts in one word, whose lower half is the store as a count of writes. Written
//! apart, they would stall every move of it.

use crate::ml::term::{Env, Term};

#[derive(Clone)]
pub(super) struct Goal {
    pub term: Term,
    pub env: Env,
    facts: u64,
}

#[derive(Clone)]
pub(super) struct Output {
    pub value: Term,
    facts: u64,
}

/// `return v`, `raise v` and `⟨E⟩ v` are abrupt results, which each rule passes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Normal,
    Return,
    Raise,
    Throw,
}

impl Goal {
    #[inline(always)]
    pub(super) fn new(term: Term, env: Env, store: u32) -> Goal {
        Goal { term, env, facts: store.into() }
    }

    pub(super) fn top_if(self, is_top: bool) -> Goal {
        Goal { facts: u64::from(is_top) << u32::BITS | u64::from(self.store()), ..self }
    }

    /// Whether it is the whole of a program with continuations, which a call of one replaces.
    #[inline(always)]
    pub(super) fn is_top(&self) -> bool {
        self.facts >> u32::BITS != 0
    }

    pub(super) fn store(&self) -> u32 {
        self.facts as u32
    }
}

impl Output {
    #[inline(always)]
    pub(super) fn new(value: Term, exit: Exit, store: u32) -> Output {
        Output { value, facts: (exit as u64) << u32::BITS | u64::from(store) }
    }

    #[inline(always)]
    pub(super) fn exit(&self) -> Exit {
        [Exit::Normal, Exit::Return, Exit::Raise, Exit::Throw][(self.facts >> u32::BITS) as usize % 4]
    }

    pub(super) fn store(&self) -> u32 {
        self.facts as u32
    }
}
