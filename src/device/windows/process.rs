//! A hook that runs when the process exits.
//!
//! A return from `main` and C's `exit` run what `atexit` was given, but Rust's `process::exit` does
//! not. It does destroy the fiber-local values of the thread that calls it, before any library
//! shuts down. So each thread gets such a value when it starts.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::ptr;
use std::sync::{Once, OnceLock};

use windows_sys::Win32::System::SystemServices::{
    DLL_PROCESS_ATTACH, DLL_PROCESS_DETACH, DLL_THREAD_ATTACH,
};
use windows_sys::Win32::System::Threading::{FlsAlloc, FlsFree, FlsSetValue};

unsafe extern "C" {
    fn atexit(hook: extern "C" fn()) -> c_int;
    /// The table through which the loader finds [`LOADER_CALLBACK`].
    static _tls_used: u8;
}

#[link(name = "ntdll")]
unsafe extern "system" {
    safe fn RtlDllShutdownInProgress() -> u8;
}

static HOOK: OnceLock<extern "C" fn()> = OnceLock::new();

// The loader calls each function in the sections from `.CRT$XLA` to `.CRT$XLZ`.
#[used]
#[unsafe(link_section = ".CRT$XLY")]
static LOADER_CALLBACK: extern "system" fn(*mut c_void, u32, *mut c_void) = on_loader_event;

extern "system" fn on_loader_event(_: *mut c_void, event: u32, _: *mut c_void) {
    static SLOT: OnceLock<u32> = OnceLock::new();
    // SAFETY: the value is never read, and the slot is freed before its function is unloaded. If
    // no slot was left, the other two calls only fail.
    unsafe {
        let slot = *SLOT.get_or_init(|| FlsAlloc(Some(on_thread_end)));
        match event {
            DLL_PROCESS_ATTACH | DLL_THREAD_ATTACH => FlsSetValue(slot, ptr::dangling()),
            DLL_PROCESS_DETACH => FlsFree(slot),
            _ => 0,
        };
    }
}

extern "system" fn on_thread_end(_: *const c_void) {
    static RUN: Once = Once::new();
    if RtlDllShutdownInProgress() != 0 {
        RUN.call_once(|| HOOK.get().into_iter().for_each(|hook| hook()));
    }
}

/// Runs `hook`, once or twice, when the process exits. There is room for only one hook.
pub(crate) fn at_exit(hook: extern "C" fn()) {
    HOOK.get_or_init(|| hook);
    // SAFETY: `hook` cannot unwind, and the C runtime runs it before this code is unloaded. The
    // reads are of valid statics, which the linker would drop if nothing used them.
    unsafe {
        atexit(hook);
        ptr::read_volatile(&raw const LOADER_CALLBACK);
        ptr::read_volatile(&raw const _tls_used);
    }
}

/// Windows does not tell an exit handler the status.
pub(crate) fn fail_at_exit() {}

/// Windows has no `fork`.
#[inline]
pub(crate) fn fork_depth() -> u32 {
    0
}
