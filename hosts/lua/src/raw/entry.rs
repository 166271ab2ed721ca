//! The way from Lua into a safe function, and back with its results or its error.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;

use mlua::ffi::{self, lua_State};

use super::call::{Call, FALLBACK};
use super::call_error::{CallError, Outcome};
use super::value::{Function, Reply, Value, ValueLocation};
use super::version::IS_53_OR_LATER;

/// Makes a [`Function`] of a safe Rust function. The body must be a function item, or a closure
/// that captures nothing, since only its type is kept.
pub(crate) const fn function<F: Fn(&mut Call) -> Outcome + Copy>(
    name: &'static str,
    _body: F,
) -> Function {
    const { assert!(size_of::<F>() == 0) };
    Function { name, entry: enter::<F> }
}

/// What is left to do about a [`CallError`] once no Rust value is alive.
#[derive(Clone, Copy)]
enum Exit {
    /// Raise the value on the top of the stack. `Message` and `BadArgument` find their text there
    /// too.
    Rethrow,
    Message,
    BadArgument(c_int),
    BadType(c_int, &'static CStr),
    OutOfMemory,
    Panicked,
    Delegate(ValueLocation),
}

/// The C function that Lua calls for `F`. It runs the body, and raises any error only after the
/// body's values have been dropped, since Lua's `longjmp` would skip their destructors.
unsafe extern "C-unwind" fn enter<F: Fn(&mut Call) -> Outcome + Copy>(
    state: *mut lua_State,
) -> c_int {
    // SAFETY: `F` has no size, and `function` was shown a value of it.
    let body = unsafe { NonNull::<F>::dangling().read() };
    let mut may_offer = true;
    loop {
        // SAFETY: Lua is calling a closure of ours, and gives it 20 free slots.
        let mut call = unsafe { Call::new(state, may_offer) };
        let mut exit = Exit::Panicked;
        let work = || body(&mut call).map_err(|failure| exit = prepare_exit(&mut call, failure));
        let reply = catch_unwind(AssertUnwindSafe(work)).ok().and_then(Result::ok);

        // SAFETY: any of these can raise, and nothing that is still alive has a destructor. The
        // call ends with them, so they may use up its spare slots.
        unsafe {
            match reply {
                Some(Reply::Pushed(count)) => return count.clamp(0, call.top()),
                Some(Reply::Copy(location)) => {
                    call.push_copy(location);
                    return 1;
                }
                Some(Reply::True) => {
                    ffi::lua_pushboolean(state, 1);
                    return 1;
                }
                Some(Reply::Offer) if call.deliver() => return 1,
                // A finalizer or another thread has used the file, so the read starts again.
                Some(Reply::Offer) => call.drop_anchor(),
                None => return leave(&mut call, exit),
            }
        }
        may_offer = false;
    }
}

/// Moves the message of `failure` to Lua's stack, so that what remains has no destructor.
#[cold]
fn prepare_exit(call: &mut Call, failure: CallError) -> Exit {
    let (exit, message) = match in_words_of_dialect(call, failure) {
        CallError::Thrown => return Exit::Rethrow,
        CallError::OutOfMemory => return Exit::OutOfMemory,
        CallError::Foreign(location) => return Exit::Delegate(location),
        // Lua describes whatever is at `index`. If the script left that argument out, a value that
        // this call pushed is there, and the message would name its type instead of "no value".
        CallError::Type(index, expected) => {
            call.drop_anchor();
            return Exit::BadType(index, expected);
        }
        CallError::Message(message) => (Exit::Message, message),
        CallError::Argument(index, message) => (Exit::BadArgument(index), message),
    };
    call.truncate(0);
    call.push(Value::string(message)).map_or(Exit::Rethrow, |()| exit)
}

/// Rewords an error about an argument, if the dialect has its own form for those.
fn in_words_of_dialect(call: &Call, failure: CallError) -> CallError {
    let Some(bad_argument) = call.rules().messages.bad_argument else { return failure };
    let (index, complaint) = match failure {
        CallError::Argument(index, complaint) => {
            (index, String::from_utf8_lossy(&complaint).into())
        }
        CallError::Type(index, expected) => {
            let found = if index > call.top() { "nil" } else { call.type_name(index) };
            let expected = expected.to_string_lossy();
            (index, format!("{} expected, got {found}", expected.trim_end_matches('*')))
        }
        other => return other,
    };
    CallError::message(bad_argument(index - c_int::from(call.is_method.get()), &complaint))
}

/// Raises the error of `exit`, or passes the call on to the method that ours replaced.
///
/// # Safety
/// This can raise, so the caller must own nothing that has a destructor.
#[cold]
unsafe fn leave(call: &mut Call, exit: Exit) -> c_int {
    let state = call.state;
    // SAFETY: the caller's promise, and `prepare_exit` has left what each case needs.
    unsafe {
        match exit {
            Exit::Rethrow => ffi::lua_error(state),
            Exit::Message => ffi::luaL_error(state, c"%s".as_ptr(), ffi::lua_tostring(state, -1)),
            Exit::BadArgument(index) => {
                ffi::luaL_argerror(state, index, ffi::lua_tostring(state, -1))
            }
            Exit::BadType(index, expected) => raise_bad_type(state, index, expected),
            Exit::OutOfMemory => {
                // Lua always has this string, so pushing it allocates nothing.
                ffi::lua_pushstring(state, c"not enough memory".as_ptr());
                ffi::lua_error(state)
            }
            Exit::Panicked => ffi::luaL_error(state, c"the io library panicked".as_ptr()),
            Exit::Delegate(location) => delegate(call, location),
        }
    }
}

/// Lua 5.4's `luaL_typeerror`, which not every version exports.
///
/// # Safety
/// As for [`leave`].
unsafe fn raise_bad_type(state: *mut lua_State, index: c_int, expected: &CStr) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        let kind = ffi::lua_type(state, index);
        let found = if !IS_53_OR_LATER || kind == ffi::LUA_TNONE {
            ffi::lua_typename(state, kind)
        } else if ffi::luaL_getmetafield(state, index, c"__name".as_ptr()) == ffi::LUA_TSTRING {
            ffi::lua_tostring(state, -1)
        } else if kind == ffi::LUA_TLIGHTUSERDATA {
            c"light userdata".as_ptr()
        } else {
            ffi::lua_typename(state, kind)
        };
        let format = c"%s expected, got %s".as_ptr();
        let message = ffi::lua_pushfstring(state, format, expected.as_ptr(), found);
        ffi::luaL_argerror(state, index, message)
    }
}

/// Passes the call on to the method that ours replaced, for the file at `location`.
///
/// # Safety
/// As for [`leave`].
unsafe fn delegate(call: &mut Call, location: ValueLocation) -> c_int {
    let state = call.state;
    // SAFETY: the caller's promise. A C function without upvalues needs only its arguments.
    unsafe {
        if ffi::lua_isnil(state, FALLBACK) != 0 {
            let message = c"this call needs a file that uncil_io has opened";
            return ffi::luaL_error(state, message.as_ptr());
        }
        call.drop_anchor();
        if let ValueLocation::Slot(_) = location {
            call.push_copy(location);
            ffi::lua_insert(state, 1);
        }
        // Call a plain C function directly, in our own stack frame. Its error messages then name
        // the script's call and line, as they would without us.
        if let Some(method) = ffi::lua_tocfunction(state, FALLBACK) {
            if ffi::lua_getupvalue(state, FALLBACK, 1).is_null() {
                return method(state);
            }
            ffi::lua_pop(state, 1);
        }
        ffi::lua_pushvalue(state, FALLBACK);
        ffi::lua_insert(state, 1);
        ffi::lua_call(state, ffi::lua_gettop(state) - 1, ffi::LUA_MULTRET);
        ffi::lua_gettop(state)
    }
}
