//! Recursion and destruction that no depth of data can turn into a stack overflow.

use std::any::Any;
use std::cell::{Cell, RefCell};

use super::watch::{self, Halt};

pub(crate) use stack::{grow, is_exhausted, with_room};

/// A native stack grows by segments.
#[cfg(not(target_family = "wasm"))]
mod stack {
    use super::watch;

    const RED_ZONE: usize = 256 << 10;
    const SEGMENT: usize = 16 << 20;

    /// Runs one level of a recursion, on a new stack segment if this one is nearly full.
    #[inline]
    pub(crate) fn grow<T>(level: impl FnOnce() -> T) -> T {
        if stacker::remaining_stack().is_some_and(|left| left >= RED_ZONE) { level() } else { on_new_segment(level) }
    }

    /// The allocator does not see stack segments, so they are counted against the memory limit here.
    #[cold]
    #[inline(never)]
    fn on_new_segment<T>(level: impl FnOnce() -> T) -> T {
        watch::charge(SEGMENT as isize);
        let result = stacker::grow(SEGMENT, level);
        watch::charge(-(SEGMENT as isize));
        result
    }

    /// Runs a library's recursion, which cannot call [`grow`], with this many bytes of stack.
    pub(crate) fn with_room<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
        stacker::maybe_grow(bytes, bytes, work)
    }

    pub(crate) fn is_exhausted() -> bool {
        false
    }
}

/// A browser's call stack cannot grow or be measured, so levels are counted. Past the most, every poll halts.
#[cfg(target_family = "wasm")]
mod stack {
    use super::{Cell, watch};

    const MOST_LEVELS: u32 = 700;

    thread_local! {
        static LEVELS: Cell<u32> = const { Cell::new(0) };
    }

    #[inline]
    pub(crate) fn grow<T>(level: impl FnOnce() -> T) -> T {
        LEVELS.set(LEVELS.get() + 1);
        if is_exhausted() {
            watch::hasten();
        }
        let result = level();
        LEVELS.set(LEVELS.get() - 1);
        result
    }

    pub(crate) fn with_room<T>(_bytes: usize, work: impl FnOnce() -> T) -> T {
        work()
    }

    pub(crate) fn is_exhausted() -> bool {
        LEVELS.get() > MOST_LEVELS
    }
}

/// As [`grow`], and polls the watch.
#[inline]
pub(crate) fn deeper<T, E: From<Halt>>(level: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    watch::poll()?;
    grow(level)
}

const MAX_NESTED_DROPS: u32 = 24;

thread_local! {
    static NESTED_DROPS: Cell<u32> = const { Cell::new(0) };
    static ANY_DEFERRED: Cell<bool> = const { Cell::new(false) };
    static DEFERRED: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// Drops the contents of a recursive node; call it from that node's `Drop`. Shallow data is
/// dropped at once. Past a fixed depth it waits on an explicit stack, which the outermost call
/// empties, so chains through several types are safe too.
#[inline]
pub(crate) fn dispose<T: 'static>(contents: T) {
    let depth = NESTED_DROPS.get();
    if depth >= MAX_NESTED_DROPS {
        return defer(Box::new(contents));
    }
    NESTED_DROPS.set(depth + 1);
    drop(contents);
    if depth == 0 && ANY_DEFERRED.get() {
        drop_deferred();
    }
    NESTED_DROPS.set(depth);
}

#[cold]
fn defer(contents: Box<dyn Any>) {
    ANY_DEFERRED.set(true);
    // This fails only while the thread is ending, and then drops the contents here.
    let _ = DEFERRED.try_with(|deferred| deferred.borrow_mut().push(contents));
}

#[cold]
fn drop_deferred() {
    while let Ok(Some(contents)) = DEFERRED.try_with(|deferred| deferred.borrow_mut().pop()) {
        drop(contents);
    }
    ANY_DEFERRED.set(false);
}
