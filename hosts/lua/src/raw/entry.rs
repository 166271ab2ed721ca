//! The two crossings: from Lua into a safe function, and from there into a call that can raise.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::{self, NonNull};

use mlua::ffi::{self, lua_State};
use mlua::{Lua, Table};

use super::{Call, cell};
use crate::Dialect;
use crate::failure::{Failure, Outcome};
use crate::value::Value;

unsafe extern "C-unwind" {
    fn luaL_typeerror(state: *mut lua_State, argument: c_int, expected: *const c_char) -> c_int;
}

/// The results of a call: the count of values pushed or, if negative, the complement of the length
/// of a staged string. One integer stays in a register. Only a [`Call`] can make one.
#[derive(Clone, Copy)]
pub(crate) struct Reply(c_int);

impl Reply {
    #[inline]
    pub(super) fn pushed(count: c_int) -> Self {
        Self(count)
    }

    #[inline]
    pub(super) fn staged(len: usize) -> Self {
        Self(!(len as c_int))
    }
}

/// An error to raise once no Rust value is alive. All but the last are on the top of the stack.
#[derive(Clone, Copy)]
enum Raise {
    Again,
    Message,
    BadArgument(c_int),
    BadType(c_int, &'static CStr),
}

/// A safe function, ready to be given to Lua.
#[derive(Clone, Copy)]
pub(crate) struct Function {
    pub(crate) name: &'static str,
    pub(super) entry: ffi::lua_CFunction,
}

/// `body` must be a function item, or a closure that captures nothing.
pub(crate) const fn function<F: Fn(&mut Call) -> Outcome + Copy>(
    name: &'static str,
    _body: F,
) -> Function {
    const { assert!(size_of::<F>() == 0) };
    Function { name, entry: enter::<F> }
}

impl Function {
    /// The function for one Lua state. `slots` must have a value for each [`Slot`](super::Slot).
    pub(crate) fn instantiate(
        self,
        lua: &Lua,
        slots: &Table,
        dialect: Dialect,
    ) -> mlua::Result<mlua::Function> {
        // SAFETY: this makes the closure that `Call` expects, from the two arguments.
        unsafe {
            lua.exec_raw((slots, dialect as i64), |state| {
                ffi::lua_pushcclosure(state, self.entry, 2)
            })
        }
    }
}

/// A userdata that owns `value`. Its `metatable` must have a `__gc` that empties it.
pub(crate) fn new_cell<T: 'static>(
    lua: &Lua,
    value: T,
    metatable: Table,
) -> mlua::Result<mlua::Value> {
    let mut value = Some(value);
    // SAFETY: `value` moves only after the one call that can raise, and is not the closure's.
    unsafe {
        lua.exec_raw(metatable, |state| {
            cell::push::<T>(state);
            ffi::lua_insert(state, -2);
            ffi::lua_setmetatable(state, -2);
            cell::get(state, -1).map(|cell| cell.replace(value.take()));
        })
    }
}

unsafe extern "C-unwind" fn enter<F: Fn(&mut Call) -> Outcome + Copy>(
    state: *mut lua_State,
) -> c_int {
    // SAFETY: Lua is calling a closure made in this module, and gives it 20 free slots. `F` has no
    // size, and `function` was shown a value of it.
    let (mut call, body) = unsafe { (Call::new(state), NonNull::<F>::dangling().read()) };
    let mut raise = None;
    let run =
        || body(&mut call).map_err(|failure| raise = Some(prepare_to_raise(&mut call, failure)));
    let reply = catch_unwind(AssertUnwindSafe(run)).ok().and_then(Result::ok);

    // SAFETY: any of these can raise, and nothing that is still alive has a destructor.
    unsafe {
        match reply {
            Some(Reply(count @ 0..)) => count,
            Some(Reply(complement)) => {
                ffi::lua_pushlstring(state, call.staged().cast(), !complement as usize);
                1
            }
            None => throw(state, raise),
        }
    }
}

#[cold]
fn prepare_to_raise(call: &mut Call, failure: Failure) -> Raise {
    let (raise, message) = match call.dialect().restate(failure, call) {
        Failure::Thrown => return Raise::Again,
        Failure::Type(index, expected) => return Raise::BadType(index, expected),
        Failure::Message(message) => (Raise::Message, message),
        Failure::Argument(index, message) => (Raise::BadArgument(index), message),
    };
    call.truncate(0);
    call.push(Value::string(message)).map_or(Raise::Again, |()| raise)
}

/// # Safety
/// This does not return, so the caller must own nothing that has a destructor.
#[cold]
unsafe fn throw(state: *mut lua_State, raise: Option<Raise>) -> c_int {
    // SAFETY: the caller's promise, and `prepare_to_raise` has left what each case needs.
    unsafe {
        match raise {
            Some(Raise::Again) => ffi::lua_error(state),
            Some(Raise::Message) => {
                ffi::luaL_error(state, c"%s".as_ptr(), ffi::lua_tostring(state, -1))
            }
            Some(Raise::BadArgument(index)) => {
                ffi::luaL_argerror(state, index, ffi::lua_tostring(state, -1))
            }
            Some(Raise::BadType(index, expected)) => {
                luaL_typeerror(state, index, expected.as_ptr())
            }
            None => ffi::luaL_error(state, c"the io library panicked".as_ptr()),
        }
    }
}

/// Runs `work` so that it can raise. It sees the top `count` values as its whole stack, and they
/// are replaced by the last value that it leaves, or by its error.
///
/// # Safety
/// `work` must not panic or own anything with a destructor. Two stack slots must be free.
pub(super) unsafe fn protect(state: *mut lua_State, count: c_int, work: &dyn Fn()) -> Outcome<()> {
    unsafe extern "C-unwind" fn run(state: *mut lua_State) -> c_int {
        // SAFETY: `protect` pushed this pointer last, and is waiting for this function.
        unsafe {
            let work = *ffi::lua_touserdata(state, -1).cast::<&dyn Fn()>();
            ffi::lua_pop(state, 1);
            work();
        }
        1
    }
    // SAFETY: the caller's promise. Neither push allocates.
    let status = unsafe {
        ffi::lua_pushcfunction(state, run);
        ffi::lua_insert(state, -count - 1);
        ffi::lua_pushlightuserdata(state, ptr::from_ref(&work).cast_mut().cast());
        ffi::lua_pcall(state, count + 1, 1, 0)
    };
    if status == ffi::LUA_OK { Ok(()) } else { Err(Failure::Thrown) }
}
