//! Hooks that run when the process exits or forks.
#![allow(unsafe_code)]

use std::sync::Once;
use std::sync::atomic::{AtomicU32, Ordering};

static FORK_DEPTH: AtomicU32 = AtomicU32::new(0);

/// Runs `hook` when the process exits, and starts to count forks.
pub(crate) fn at_exit(hook: extern "C" fn()) {
    extern "C" fn count_fork() {
        FORK_DEPTH.fetch_add(1, Ordering::Relaxed);
    }
    static COUNTER: Once = Once::new();
    // SAFETY: neither function can unwind, and the C library is done with both before this code
    // is unloaded.
    unsafe {
        libc::atexit(hook);
        COUNTER.call_once(|| _ = libc::pthread_atfork(None, None, Some(count_fork)));
    }
}

/// Makes this process exit with 1 where it would have exited with 0. An exit handler may call it.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(crate) fn fail_at_exit() {
    use std::ffi::c_int;

    unsafe extern "C" {
        fn on_exit(hook: extern "C" fn(c_int, usize), argument: usize) -> c_int;
    }
    extern "C" fn change_status(status: c_int, process: usize) {
        // A forked child inherits this hook, but not the failure.
        if status & 0xFF == 0 && process == fork_depth() as usize {
            // SAFETY: glibc lets a handler call `exit`. It then runs the remaining handlers, and
            // flushes its streams, with the new status.
            unsafe { libc::exit(1) }
        }
    }
    // SAFETY: the hook cannot unwind, and its argument is passed as a pointer would be. A shared
    // library that calls this must stay loaded, as `OnLoss::Fail` says.
    unsafe { on_exit(change_status, fork_depth() as usize) };
}

/// Other C libraries do not tell a handler the status, and may not let it call `exit`.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(crate) fn fail_at_exit() {}

/// A number that is one higher in a forked child than in its parent.
#[inline]
pub(crate) fn fork_depth() -> u32 {
    FORK_DEPTH.load(Ordering::Relaxed)
}
