//! The way in from a C program that embeds Lua.
//!
//! That caller is not inside a protected call, so an error of Lua's would end the process. All that
//! can raise therefore runs in a protected call of our own.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind};

use mlua::Lua;
use mlua::ffi::{self, lua_State};
use uncil_io::module::Policy;
use uncil_io_c::{CPolicy, policy_from_c};

use super::call::has_room_for;
use super::version;

const FAILED: c_int = -1;

/// How much memory must be free before `mlua` is started. It crashes if memory runs out while it
/// makes its own tables, which take a few KiB.
const ROOM_FOR_MLUA: usize = 16 << 10;

/// Sets a state up under a policy or, given none, so that scripts can reach no file.
pub(crate) type SetUp = fn(&Lua, Option<Policy>) -> mlua::Result<()>;

struct Job {
    policy: *const CPolicy,
    set_up: SetUp,
    /// Whether `set_up` has run to its end.
    is_set_up: bool,
}

/// Runs `set_up` on `state`, and returns 0. If the policy is bad or Lua fails, this pushes a
/// message and returns -1.
///
/// # Safety
/// `state` must be null, or a state that no other thread is using and that has six free slots.
/// `policy` must be as [`policy_from_c`] asks, until the state is closed.
pub(crate) unsafe fn set_up_from_c(
    state: *mut lua_State,
    policy: *const CPolicy,
    set_up: SetUp,
) -> c_int {
    if state.is_null() {
        return FAILED;
    }
    let mut job = Job { policy, set_up, is_set_up: false };
    // SAFETY: the caller's promise about `state`. `run` gets the job, which outlives the call.
    unsafe {
        if version::call_protected(state, run, (&raw mut job).cast()) == ffi::LUA_OK {
            return 0;
        }
        if !job.is_set_up {
            empty_globals(state);
        }
        // `mlua` raises a userdata if it cannot make the string of our message.
        if ffi::lua_type(state, -1) != ffi::LUA_TSTRING {
            ffi::lua_pop(state, 1);
            // Lua always has this string, so pushing it allocates nothing.
            ffi::lua_pushstring(state, c"not enough memory".as_ptr());
        }
    }
    FAILED
}

/// Does the [`Job`] that its one argument points to, and raises the message of a failure.
unsafe extern "C-unwind" fn run(state: *mut lua_State) -> c_int {
    // SAFETY: `set_up_from_c` passes the job, and vouches for its policy. Nothing with a destructor
    // is alive when Lua raises.
    unsafe {
        let job = &mut *ffi::lua_touserdata(state, 1).cast::<Job>();
        ffi::lua_pop(state, 1);
        let start_mlua = || _ = Lua::get_or_init_from_ptr(state);
        if !has_room_for(state, ROOM_FOR_MLUA) || catch_unwind(start_mlua).is_err() {
            return ffi::luaL_error(state, c"not enough memory".as_ptr());
        }
        // This is how `mlua` enters a module. It pushes what the closure gives.
        Lua::entrypoint1(state, |lua| {
            let work = AssertUnwindSafe(|| job.complete(lua, policy_from_c(job.policy)));
            Ok(catch_unwind(work).unwrap_or_else(|_| Some("the io library panicked".into())))
        });
        if ffi::lua_isnil(state, -1) != 0 { 0 } else { ffi::lua_error(state) }
    }
}

impl Job {
    /// Returns the message of a failure.
    fn complete(&mut self, lua: &Lua, policy: uncil_io::Result<Policy>) -> Option<String> {
        let complaint = policy.as_ref().err().map(ToString::to_string);
        let outcome = (self.set_up)(lua, policy.ok());
        self.is_set_up = outcome.is_ok();
        complaint.or(outcome.err().map(|error| error.to_string()))
    }
}

/// Clears every global after a failed setup, which may have confined only some of the libraries.
/// This allocates nothing, since lack of memory is the likeliest cause of the failure.
///
/// # Safety
/// `state` must have five free slots.
unsafe fn empty_globals(state: *mut lua_State) {
    // SAFETY: the caller's promise. To clear a field that exists cannot raise, and is allowed
    // while `lua_next` walks the table.
    unsafe {
        ffi::lua_pushglobaltable(state);
        ffi::lua_pushnil(state);
        while ffi::lua_next(state, -2) != 0 {
            ffi::lua_pop(state, 1);
            ffi::lua_pushvalue(state, -1);
            ffi::lua_pushnil(state);
            ffi::lua_rawset(state, -4);
        }
        ffi::lua_pop(state, 1);
    }
}
