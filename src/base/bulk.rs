//! Work on lists so long that Ctrl-C must not wait for them to be made, nor to be freed.
//!
//! Inside [`whole`], a halt ends every loop over [`until_halted`] and every `collect` into a [`Bulk`]. The work then
//! runs quickly to its end, and what it has made is thrown away. So it needs no `Result` of its own, but must not
//! count on a list being as long as the one that it was made from. Outside `whole`, nothing is ever cut short.

use std::any::Any;
use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use super::watch::{self, Halt};

/// How the watch is asked: such as [`watch::check`] for every limit, or [`watch::heed`] for Ctrl-C alone.
type Ask = fn() -> Result<(), Halt>;

thread_local! {
    /// Present inside [`whole`]. A halt stays, even if the memory that it was for is freed.
    static ASKING: Cell<Option<Result<Ask, Halt>>> = const { Cell::new(None) };
}

/// What the work makes, unless a halt has left a gap in it.
pub(crate) fn whole<T: Any>(ask: Ask, work: impl FnOnce() -> T) -> Result<T, Halt> {
    let outer = ASKING.replace(Some(Ok(ask)));
    let made = work();
    let Some(Err(halt)) = ASKING.replace(outer) else { return Ok(made) };
    watch::discard(made);
    Err(halt)
}

/// Once this is false, it is so for the rest of the work.
pub(crate) fn goes_on() -> bool {
    let asking = ASKING.get().map(|asking| asking.and_then(|ask| ask().map(|()| ask)));
    ASKING.set(asking);
    !matches!(asking, Some(Err(_)))
}

pub(crate) fn until_halted<I: IntoIterator>(items: I) -> impl Iterator<Item = I::Item> {
    items.into_iter().take_while(|_| goes_on())
}

/// A vector that stops filling at a halt, and leaves its freeing [for later](watch::discard) at Ctrl-C.
pub(crate) struct Bulk<T: 'static>(Vec<T>);

impl<T> Bulk<T> {
    /// Gives up its items in order, until a halt.
    pub(crate) fn into_each(mut self) -> impl Iterator<Item = T> {
        self.reverse();
        until_halted(std::iter::from_fn(move || self.pop()))
    }
}

impl<T> Drop for Bulk<T> {
    fn drop(&mut self) {
        while self.pop().is_some() {
            if watch::is_interrupted() {
                watch::discard(std::mem::take(&mut self.0));
            }
        }
    }
}

impl<T> FromIterator<T> for Bulk<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Bulk<T> {
        Bulk(until_halted(items).collect())
    }
}

impl<T: Clone> Clone for Bulk<T> {
    fn clone(&self) -> Bulk<T> {
        self.iter().cloned().collect()
    }
}

impl<T> Default for Bulk<T> {
    fn default() -> Bulk<T> {
        Bulk(Vec::new())
    }
}

impl<T> Deref for Bulk<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Bulk<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<'a, T> IntoIterator for &'a Bulk<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
