//! The system's allocator, with huge pages for large blocks, and with advice to the user for the
//! moment when it has nothing left to give.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

const ADVICE: &str = "warning: out of memory. A build fits in less with a lower --memory, such as 512M, or fewer \
    --threads. An earlier index is still whole.\n";

#[global_allocator]
static ALLOCATOR: Advising = Advising;

struct Advising;

/// Passes on what the system gave for a request of `size` bytes.
#[inline]
fn received(memory: *mut u8, size: usize) -> *mut u8 {
    if memory.is_null() {
        // Rust then aborts, unless the caller is one of the few that can do without.
        let _ = std::io::stderr().write_all(ADVICE.as_bytes());
    } else {
        ask_for_huge_pages(memory, size);
    }
    memory
}

/// A build jumps about in large arrays, and with small pages much of its time goes to translating
/// addresses. Many systems give huge pages only on request.
#[cfg(target_os = "linux")]
#[inline]
fn ask_for_huge_pages(memory: *mut u8, size: usize) {
    const LEAST_BYTES: usize = 2 << 20;
    const PAGE_BYTES: usize = 4 << 10;
    if size >= LEAST_BYTES {
        // The advice covers whole pages. One for less would split the mapping, and growing the block
        // would then copy it.
        let before = memory.addr() % PAGE_BYTES;
        let start = memory.wrapping_sub(before).cast();
        // SAFETY: this advice changes no memory's contents, and the system may refuse it.
        unsafe { libc::madvise(start, before + size, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: *mut u8, _: usize) {}

// SAFETY: each method passes its caller's promises on to `System`.
#[expect(clippy::undocumented_unsafe_blocks)]
unsafe impl GlobalAlloc for Advising {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        received(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        received(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        received(unsafe { System.realloc(memory, layout, size) }, size)
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
