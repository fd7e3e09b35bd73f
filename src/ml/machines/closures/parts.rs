//! Forces the thunks that printing a result will need, in the order of `rules::small::parts`, which
//! then finds its work done.

use super::closure::Closure;
use super::machine::Machine;
use crate::ml::rules::small::{PATIENCE, Snapshot};
use crate::ml::term::Has;

impl<'a> Machine<'a> {
    /// The state once up to `most` constructors of a value are evaluated. `None` if a part gives no
    /// value: what is printed then is for the rules to say.
    pub(super) fn with_parts(&mut self, value: Closure<'a>, mut most: usize) -> Option<Snapshot> {
        let has_work = self.memory.code(value).is_some_and(|code| code.kind().is_constructor());
        if !has_work || self.task.term.has(Has::EFFECT) {
            return None;
        }
        // The first stays, to keep the whole value from the collector.
        let mut pending = vec![value, value];
        while let Some(part) = pending.pop().filter(|_| !pending.is_empty()) {
            (self.task.budget.steps, self.next_pause) = (self.steps + PATIENCE, 0);
            let head = self.weak_head(part, &pending).ok()?;
            let parts = self.shape(head).map(|shape| self.memory.parts(shape))?;
            if !parts.is_empty() && most > 0 {
                most -= 1;
                pending.extend(parts.into_iter().rev());
            }
        }
        self.snapshot(value, &[]).ok()
    }
}
