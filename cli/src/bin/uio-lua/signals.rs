//! Signals, as `lua` treats them.
#![allow(unsafe_code)]

use std::io::{self, IsTerminal};
use std::ptr;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering::SeqCst};

use uncil_io::Handle;
use uncil_io_lua::mlua::ffi::{self, lua_Debug, lua_State};

static RUNNING: AtomicPtr<lua_State> = AtomicPtr::new(ptr::null_mut());

/// Standard input, if it is a terminal.
static KEYBOARD: OnceLock<Option<Handle>> = OnceLock::new();

/// Rust ignores SIGPIPE. Under `lua`, it is what ends a script whose reader has gone.
pub(crate) fn die_on_closed_pipe() {
    // SAFETY: this restores the default action, and installs no handler.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
}

/// Runs `script`, during which Ctrl-C raises an error in `state`, so that files get closed.
///
/// # Safety
/// `state` must be valid until this returns.
pub(crate) unsafe fn interruptibly<T>(state: *mut lua_State, script: impl FnOnce() -> T) -> T {
    KEYBOARD.get_or_init(|| io::stdin().is_terminal().then(uncil_io::stdin));
    RUNNING.store(state, SeqCst);
    // SAFETY: the handler is removed before `state` can go.
    unsafe {
        let before = libc::signal(libc::SIGINT, on_interrupt as extern "C" fn(_) as _);
        let result = script();
        libc::signal(libc::SIGINT, before);
        result
    }
}

extern "C" fn on_interrupt(signal: libc::c_int) {
    // A read is retried after a signal, so the hook would not run until a line was typed.
    let is_waiting =
        KEYBOARD.get().and_then(Option::as_ref).is_some_and(|stdin| stdin.try_lock().is_none());
    let events = ffi::LUA_MASKCALL | ffi::LUA_MASKRET | ffi::LUA_MASKLINE | ffi::LUA_MASKCOUNT;
    // SAFETY: these are safe in a signal handler, as Lua promises of `lua_sethook`.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        if is_waiting {
            libc::raise(signal);
        }
        ffi::lua_sethook(RUNNING.load(SeqCst), Some(stop), events, 1);
    }
}

unsafe extern "C-unwind" fn stop(state: *mut lua_State, _: *mut lua_Debug) {
    // SAFETY: Lua calls this as a hook, which may raise, and nothing here has a destructor.
    unsafe {
        ffi::lua_sethook(state, None, 0, 0);
        ffi::luaL_error(state, c"interrupted!".as_ptr());
    }
}
