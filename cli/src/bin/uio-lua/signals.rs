//! Signals. As in `lua`, Ctrl-C raises an error in the script, and a second one ends the program.
//! Unlike `lua`, it then flushes the script's files first.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering::SeqCst};

use uncil_io::Handle;
use uncil_io_lua::mlua::ffi::{self, lua_Debug, lua_Hook, lua_State};

/// The state that a signal handler is to interrupt.
static RUNNING: AtomicPtr<lua_State> = AtomicPtr::new(ptr::null_mut());

/// Restores the default action of SIGPIPE, which Rust ignores. Otherwise a script that prints in a
/// loop would run on after its reader has gone, where under `lua` it ends.
#[cfg(unix)]
pub(crate) fn die_on_closed_pipe() {
    // SAFETY: this restores the default action, and installs no handler.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
}

/// Runs `script`, during which Ctrl-C raises an error in `state`, so that files get closed.
///
/// # Safety
/// `state` must be valid until this returns.
pub(crate) unsafe fn interruptibly<T>(state: *mut lua_State, script: impl FnOnce() -> T) -> T {
    RUNNING.store(state, SeqCst);
    let before = handle(libc::SIGINT, on_first_interrupt);
    let result = script();
    // SAFETY: this puts back what was there.
    unsafe { libc::signal(libc::SIGINT, before) };
    result
}

/// Installs `handler` so that the signal also ends a wait, and returns the action before it.
#[cfg(unix)]
fn handle(signal: c_int, handler: extern "C" fn(c_int)) -> libc::sighandler_t {
    // SAFETY: all zeros are an action with no flags, and our handlers do only what is safe in one.
    unsafe {
        let [mut action, mut before]: [libc::sigaction; 2] = std::mem::zeroed();
        action.sa_sigaction = handler as _;
        libc::sigaction(signal, &action, &mut before);
        before.sa_sigaction
    }
}

#[cfg(windows)]
fn handle(signal: c_int, handler: extern "C" fn(c_int)) -> libc::sighandler_t {
    // SAFETY: our handlers do only what is safe in one.
    unsafe { libc::signal(signal, handler as _) }
}

extern "C" fn on_first_interrupt(signal: c_int) {
    handle(signal, on_second_interrupt);
    at_next_instruction(raise_error);
    // The hook cannot run while the script is blocked. This signal does not interrupt a wait that
    // starts just after it, or a write that has made progress, so an alarm follows to do that.
    extern "C" fn end_wait(_: c_int) {}
    in_a_second(Some(end_wait));
}

extern "C" fn on_second_interrupt(signal: c_int) {
    // SAFETY: this restores the default action.
    unsafe { libc::signal(signal, libc::SIG_DFL) };
    at_next_instruction(flush_and_die);
    // That instruction may never come, as in a coroutine or a C function that loops.
    in_a_second(Some(die));
}

/// Has `handler` called in one second or, given `None`, cancels that.
#[cfg(unix)]
fn in_a_second(handler: Option<extern "C" fn(c_int)>) {
    handler.map(|handler| handle(libc::SIGALRM, handler));
    // SAFETY: this only sets a timer.
    unsafe { libc::alarm(handler.is_some().into()) };
}

/// Windows has no such timer, and runs a handler in a thread of its own.
#[cfg(windows)]
fn in_a_second(_: Option<extern "C" fn(c_int)>) {}

/// Has Lua call `hook` at its next instruction. A signal handler can do almost nothing safely, so
/// the real work is left to the hook.
fn at_next_instruction(hook: lua_Hook) {
    let events = ffi::LUA_MASKCALL | ffi::LUA_MASKRET | ffi::LUA_MASKLINE | ffi::LUA_MASKCOUNT;
    // SAFETY: the state is valid while a handler is installed, and Lua allows this call in one.
    unsafe { ffi::lua_sethook(RUNNING.load(SeqCst), Some(hook), events, 1) };
}

unsafe extern "C-unwind" fn raise_error(state: *mut lua_State, _: *mut lua_Debug) {
    in_a_second(None);
    // SAFETY: Lua calls this as a hook, which may raise, and nothing here has a destructor.
    unsafe {
        ffi::lua_sethook(state, None, 0, 0);
        ffi::luaL_error(state, c"interrupted!".as_ptr());
    }
}

extern "C-unwind" fn flush_and_die(_: *mut lua_State, _: *mut lua_Debug) {
    Handle::flush_all();
    die(libc::SIGINT);
}

extern "C" fn die(_: c_int) {
    // SAFETY: the signal has its default action, which ends the process.
    unsafe { libc::raise(libc::SIGINT) };
}
