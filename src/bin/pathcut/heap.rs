//! Fewer page faults from glibc's heap, which otherwise take a quarter of a run of 50 ms.
//!
//! By default, glibc hands memory back as soon as a table is freed, and gets the next in pages of
//! 4 KB. Here it keeps what is freed, and gets huge pages. That costs some 10 MB, so a process whose
//! memory is limited is left as it is.
#![expect(unsafe_code, reason = "the system's settings have no safe form")]

use std::cell::Cell;
use std::ffi::OsString;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const HUGE_PAGE: usize = 2 << 20;
/// A heap grows by so much at once, so that whole huge pages fit.
const GROWTH: usize = 8 * HUGE_PAGE;
/// A heap keeps so much free memory.
const KEPT: usize = 2 * GROWTH;
/// A block of this size shows that the job is large enough for huge pages.
const LARGE: usize = 64 << 10;
/// From this size on, a block is mapped apart from the heap, and the library advises on it.
const MAPPED: usize = 4 * HUGE_PAGE;
/// The advice reaches so far past a block, as a small page would spoil a huge one.
const AHEAD: usize = GROWTH / 2;
/// Each thread has a heap of its own, and only so many get huge pages.
const MOST_THREADS: usize = 8;
/// A `ulimit` below this leaves no room to spare.
const AMPLE: u64 = 4 << 30;

/// The threads that may still begin to use huge pages.
static THREADS_LEFT: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// The first and the last address of this thread's latest advice.
    static ADVISED: Cell<Option<(usize, usize)>> = const { Cell::new(None) };
}

/// Sets the heap up, unless the command line or `ulimit` limits the memory.
pub fn tune(arguments: &[OsString]) {
    let is_limit = |word: &OsString| word.as_encoded_bytes().starts_with(b"--max-memory");
    let is_ample = |resource| {
        let mut limit = libc::rlimit64 {
            rlim_cur: 0,
            rlim_max: 0,
        };
        // SAFETY: the call only fills in `limit`.
        unsafe { libc::getrlimit64(resource, &raw mut limit) == 0 && limit.rlim_cur >= AMPLE }
    };
    if arguments.iter().any(is_limit) || !is_ample(libc::RLIMIT_AS) || !is_ample(libc::RLIMIT_DATA)
    {
        return;
    }
    for (setting, bytes) in [
        (libc::M_TOP_PAD, GROWTH),
        (libc::M_TRIM_THRESHOLD, KEPT),
        (libc::M_MMAP_THRESHOLD, MAPPED),
    ] {
        // SAFETY: the settings change only where later blocks are put.
        unsafe { libc::mallopt(setting, bytes as libc::c_int) };
    }
    THREADS_LEFT.store(MOST_THREADS, Relaxed);
}

/// Is told of each new block. Allocates nothing itself.
#[inline]
pub fn note(block: *mut u8, size: usize) {
    if (LARGE..MAPPED).contains(&size) {
        prefer_huge_pages(block, size);
    }
}

#[cold]
fn prefer_huge_pages(block: *mut u8, size: usize) {
    let start = block.addr() / HUGE_PAGE * HUGE_PAGE;
    let end = (block.addr() + size).next_multiple_of(HUGE_PAGE);
    let is_due = match ADVISED.get() {
        Some((first, last)) => start < first || last <= end,
        None => THREADS_LEFT
            .try_update(Relaxed, Relaxed, |left| left.checked_sub(1))
            .is_ok(),
    };
    if is_due {
        let (from, bytes) = (block.with_addr(start).cast(), end + AHEAD - start);
        // SAFETY: the advice leaves all contents as they are, and passes over what is not mapped.
        unsafe { libc::madvise(from, bytes, libc::MADV_HUGEPAGE) };
        // Advice on the same heap adds up.
        let joined = ADVISED
            .get()
            .filter(|&(first, last)| (first..=last).contains(&start));
        ADVISED.set(Some((
            joined.map_or(start, |(first, _)| first),
            start + bytes,
        )));
    }
}
