//! A view marks the next redex. It finds it with a copy of the machine that stops just short of it.

use super::frame::Frame;
use super::machine::{Focus, Machine};
use crate::base::watch::Halt;
use crate::language::Move;

impl Machine {
    /// A copy that has moved up to the next redex or unfolding, or to the end.
    pub(super) fn at_next_redex(&self) -> Result<Machine, Halt> {
        let mut copy = Machine { is_looking_ahead: true, ..self.clone() };
        while copy.make_move()? != Move::End {}
        copy.is_looking_ahead = false;
        Ok(copy)
    }

    /// As [`Machine::at_next_redex`], but the copy may lack some outer frames, which the search did
    /// not reach. They are given beside it.
    pub(super) fn near_next_redex(&self) -> Result<(&[Frame], Machine), Halt> {
        const SEARCHED: usize = 256;
        let (outer, inner) = self.frames.split_at(self.frames.len().saturating_sub(SEARCHED));
        let mut copy = Machine {
            frames: inner.to_vec(),
            focus: self.focus.clone(),
            store: self.store.clone(),
            heap: self.heap.clone(),
            log: self.log.clone(),
            is_looking_ahead: true,
            ..*self
        };
        while !copy.frames.is_empty() && copy.make_move()? != Move::End {}
        // A `raise` looks for its `try` in all the frames, and a `shift` for its `reset`.
        let needs_all = copy.frames.is_empty() || matches!(copy.focus, Focus::Failed(..));
        Ok(if needs_all { (&[], self.at_next_redex()?) } else { (outer, copy) })
    }
}
