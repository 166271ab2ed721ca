//! `require "uncil_io"` for a stock Lua interpreter, and `uncil_io_install` for a C program.

use std::ffi::c_int;

use mlua::{Lua, Result, Table, lua_State};
use uncil_io_lua::CPolicy;

#[mlua::lua_module]
fn uncil_io(lua: &Lua) -> Result<Table> {
    uncil_io_lua::module(lua)
}

/// # Safety
/// As for [`uncil_io_lua::install_from_c`].
#[unsafe(no_mangle)]
unsafe extern "C" fn uncil_io_install(state: *mut lua_State, policy: *const CPolicy) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { uncil_io_lua::install_from_c(state, policy) }
}
