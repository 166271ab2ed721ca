//! Learning of an exit.
//!
//! A return from `main` and C's `exit` run what `atexit` was given. Rust's `process::exit` does
//! not, and only the loader tells of it, through the list of thread-local storage callbacks.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::ptr;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use windows_sys::Win32::System::SystemServices::DLL_PROCESS_DETACH;

unsafe extern "C" {
    fn atexit(hook: extern "C" fn()) -> c_int;
    /// The table through which the loader finds the callbacks.
    static _tls_used: u8;
}

static HOOK: OnceLock<extern "C" fn()> = OnceLock::new();
static IS_UNLOADING: AtomicBool = AtomicBool::new(false);

// The linker makes the list from the sections `.CRT$XLA` to `.CRT$XLZ`.
#[used]
#[unsafe(link_section = ".CRT$XLY")]
static CALLBACK: extern "system" fn(*mut c_void, u32, *mut c_void) = on_loader_event;

extern "system" fn on_loader_event(_: *mut c_void, event: u32, _: *mut c_void) {
    if let (DLL_PROCESS_DETACH, Some(hook)) = (event, HOOK.get()) {
        IS_UNLOADING.store(true, Ordering::Relaxed);
        hook();
    }
}

/// Runs `hook`, once or twice, when the process exits. There is room for only one hook.
pub(crate) fn at_exit(hook: extern "C" fn()) {
    HOOK.get_or_init(|| hook);
    // SAFETY: `hook` cannot unwind, and the C runtime runs it before this code is unloaded. The
    // reads are of valid statics, which the linker would drop if nothing used them.
    unsafe {
        atexit(hook);
        ptr::read_volatile(&raw const CALLBACK);
        ptr::read_volatile(&raw const _tls_used);
    }
}

/// Whether the loader is taking the process down, so that other libraries may be gone.
pub(super) fn is_unloading() -> bool {
    IS_UNLOADING.load(Ordering::Relaxed)
}

/// Windows has no `fork`.
#[inline]
pub(crate) fn fork_depth() -> u32 {
    0
}
