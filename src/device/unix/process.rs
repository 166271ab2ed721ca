//! Learning of an exit or a fork.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicU32, Ordering};

static FORK_DEPTH: AtomicU32 = AtomicU32::new(0);

/// Runs `hook` when the process exits, and starts to count forks.
pub(crate) fn at_exit(hook: extern "C" fn()) {
    extern "C" fn count_fork() {
        FORK_DEPTH.fetch_add(1, Ordering::Relaxed);
    }
    // SAFETY: neither function can unwind, and the C library is done with both before this code
    // is unloaded.
    unsafe {
        libc::atexit(hook);
        libc::pthread_atfork(None, None, Some(count_fork));
    }
}

/// A number that is one higher in a forked child than in its parent.
#[inline]
pub(crate) fn fork_depth() -> u32 {
    FORK_DEPTH.load(Ordering::Relaxed)
}
