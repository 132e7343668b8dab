//! The system's allocator, with advice for the moment when it has nothing left to give.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

const ADVICE: &str = "warning: out of memory. A build fits in less with a lower --memory, such as 512M, or fewer \
    --threads. An earlier index is still whole.\n";

#[global_allocator]
static ALLOCATOR: Advising = Advising;

struct Advising;

/// Rust then aborts, unless the caller is one of the few that can do without.
fn checked(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        let _ = std::io::stderr().write_all(ADVICE.as_bytes());
    }
    memory
}

// SAFETY: each method passes its caller's promises on to `System`.
#[expect(clippy::undocumented_unsafe_blocks)]
unsafe impl GlobalAlloc for Advising {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
