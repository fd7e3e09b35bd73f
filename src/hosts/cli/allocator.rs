//! An allocator with a count of the bytes in use, by which a session keeps to its memory limit.
//!
//! The count is per thread, because an atomic one would double the cost of allocating. Small blocks
//! are mimalloc's, for speed. Large ones are the system's, which grows them without a copy and takes
//! them back at once, so that the count stays close to what the process really holds.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ffi::c_void;

use mimalloc::MiMalloc;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const LARGE: usize = 1 << 20;
/// The most that `mi_malloc_small` takes. It aligns to a word, and is much quicker than asking for that.
const SMALL: usize = 128 * size_of::<usize>();

unsafe extern "C" {
    // SAFETY: these are their signatures in mimalloc, and the second may be called at any time.
    fn mi_malloc_small(size: usize) -> *mut c_void;
    safe fn mi_collect(force: bool);
}

thread_local! {
    static ALLOCATED: Cell<isize> = const { Cell::new(0) };
}

/// Bytes allocated less bytes freed by this thread.
pub fn allocated() -> isize {
    #[cfg(target_os = "linux")]
    small_start::allow_huge_pages_at(ALLOCATED.get());
    ALLOCATED.get()
}

/// Huge pages and a large arena make a large run quicker, but to set up either takes a part of a short one that shows.
/// So the heap starts without them.
#[cfg(target_os = "linux")]
mod small_start {
    use std::ffi::c_int;
    use std::sync::Once;

    use rustix::thread::disable_transparent_huge_pages;

    const HUGE_PAGES_FROM_BYTES: isize = 2 << 20;
    /// The least that mimalloc takes. It adds arenas of its own size as they are needed.
    const FIRST_ARENA_BYTES: usize = 32 << 20;

    unsafe extern "C" {
        // SAFETY: these are their signatures in mimalloc. The first may be called any number of times.
        safe fn mi_process_init();
        safe fn mi_reserve_os_memory(size: usize, commit: bool, allow_large: bool) -> c_int;
    }

    // SAFETY: it runs before `main`, as it must to come before the first block, and needs nothing of Rust's runtime.
    #[used]
    #[unsafe(link_section = ".init_array")]
    static AT_START: extern "C" fn() = {
        extern "C" fn start() {
            let _ = disable_transparent_huge_pages(true);
            mi_process_init();
            mi_reserve_os_memory(FIRST_ARENA_BYTES, true, true);
        }
        start
    };

    pub fn allow_huge_pages_at(bytes: isize) {
        static HAS_GROWN: Once = Once::new();
        if bytes > HUGE_PAGES_FROM_BYTES {
            HAS_GROWN.call_once(|| _ = disable_transparent_huge_pages(false));
        }
    }
}

/// Asks for huge pages for a block of the system's, as mimalloc does for its own.
///
/// # Safety
/// The block is null, or a live one from [`System`].
#[cold]
unsafe fn in_huge_pages(block: *mut u8) -> *mut u8 {
    #[cfg(target_os = "linux")]
    if !block.is_null() {
        use rustix::mm::{Advice, madvise};

        unsafe extern "C" {
            fn malloc_usable_size(block: *mut c_void) -> usize;
        }
        // The advice covers the whole mapping, which could not be grown in place if it were split.
        let header = block.addr() % rustix::param::page_size();
        // SAFETY: this advice changes the contents of no page.
        let _ = unsafe {
            madvise(block.wrapping_sub(header).cast(), header + malloc_usable_size(block.cast()), Advice::LinuxHugepage)
        };
    }
    block
}

/// Blocks come in multiples of 16 bytes.
#[inline]
fn count(gained: usize, lost: usize) {
    let taken = |bytes: usize| bytes.wrapping_add(15) & !15;
    ALLOCATED.set(ALLOCATED.get().wrapping_add_unsigned(taken(gained)).wrapping_sub_unsigned(taken(lost)));
}

struct Counting;

// SAFETY: a block's size alone decides which allocator it belongs to, and callers give the size that
// they asked for, so each block goes back to the allocator that made it, with its arguments unchanged.
// The counter needs no initialisation and no destructor, so it never allocates or unwinds.
unsafe impl GlobalAlloc for Counting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size(), 0);
        if layout.size() <= SMALL && layout.align() <= align_of::<usize>() {
            return unsafe { mi_malloc_small(layout.size()).cast() };
        }
        unsafe { if layout.size() < LARGE { MiMalloc.alloc(layout) } else { in_huge_pages(System.alloc(layout)) } }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size(), 0);
        unsafe {
            if layout.size() < LARGE {
                MiMalloc.alloc_zeroed(layout)
            } else {
                in_huge_pages(System.alloc_zeroed(layout))
            }
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(0, layout.size());
        unsafe { if layout.size() < LARGE { MiMalloc.dealloc(block, layout) } else { System.dealloc(block, layout) } }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        let is_large = new_size >= LARGE;
        if is_large == (layout.size() >= LARGE) {
            count(new_size, layout.size());
            return unsafe {
                if is_large {
                    in_huge_pages(System.realloc(block, layout, new_size))
                } else {
                    MiMalloc.realloc(block, layout, new_size)
                }
            };
        }
        // The caller promises that the new size makes a valid layout, and the two blocks are distinct.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(new_size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, layout.size().min(new_size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}

/// Hands the pages that this thread has freed back to the system.
pub fn give_back() {
    mi_collect(true);
}

/// Once a large block has been freed, glibc would keep later ones of up to 32 MiB in a heap that it seldom shrinks.
pub fn keep_large_blocks_apart() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::ffi::c_int;

        const M_MMAP_THRESHOLD: c_int = -3;
        unsafe extern "C" {
            // SAFETY: this is its signature in glibc, and it refuses any value that it cannot take.
            safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        }
        mallopt(M_MMAP_THRESHOLD, LARGE as c_int);
    }
}
