//! The last resort, for work that outruns its memory between two of the library's checks.
#![expect(unsafe_code, reason = "an allocator has no safe form")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

use crate::cli::LIMIT_REACHED;

/// The system's allocator, which ends the process in good order when it has nothing left.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[inline]
fn granted(memory: *mut u8, _size: usize) -> *mut u8 {
    if memory.is_null() {
        run_out();
    }
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    crate::heap::note(memory, _size);
    memory
}

/// Allocates nothing itself.
#[cold]
fn run_out() -> ! {
    _ = std::io::stderr().write_all(b"error: the system has no more memory for this process\n");
    std::process::exit(LIMIT_REACHED.into())
}

// SAFETY: each call goes to the system's allocator as it came, and its answer is returned as it is.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) }, size)
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
