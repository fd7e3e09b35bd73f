//! mimalloc, with a count of the bytes in use, by which a session keeps to its memory limit.
//!
//! The count is per thread, because an atomic one would double the cost of allocating.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;

use mimalloc::MiMalloc;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

thread_local! {
    static ALLOCATED: Cell<isize> = const { Cell::new(0) };
}

/// Bytes allocated less bytes freed by this thread.
pub fn allocated() -> isize {
    ALLOCATED.get()
}

#[inline]
fn count(gained: usize, lost: usize) {
    ALLOCATED.set(ALLOCATED.get().wrapping_add_unsigned(gained).wrapping_sub_unsigned(lost));
}

struct Counting;

// SAFETY: each method passes its arguments on to mimalloc unchanged, so the caller's promises hold
// there. The counter needs no initialisation and no destructor, so it never allocates or unwinds.
unsafe impl GlobalAlloc for Counting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size(), 0);
        unsafe { MiMalloc.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size(), 0);
        unsafe { MiMalloc.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(0, layout.size());
        unsafe { MiMalloc.dealloc(block, layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        count(new_size, layout.size());
        unsafe { MiMalloc.realloc(block, layout, new_size) }
    }
}
