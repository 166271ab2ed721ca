//! The few calls in which `mlua`'s safe API would not behave as `lua` does.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_int, c_void};
use std::sync::atomic::AtomicPtr;

use uncil_io_lua::mlua::chunk::ChunkMode;
use uncil_io_lua::mlua::{
    self, Function, IntoLuaMulti, Lua, LuaOptions, MultiValue, StdLib, Value, ffi,
};

use crate::memory;
use crate::script_error::ScriptError;
use crate::signals::interruptibly;

/// The data of `mlua`'s allocator. `mlua` does not free it once the allocator has been replaced, so
/// this pointer keeps it reachable, and a leak checker does not report it.
static OLD_ALLOCATOR: AtomicPtr<c_void> = AtomicPtr::new(std::ptr::null_mut());

/// A state with only the base library. It may load C modules and use `debug`.
pub(crate) fn new_state() -> mlua::Result<Lua> {
    // SAFETY: this program holds no Rust value in Lua that a script could misuse to its harm, and
    // a script that is not confined is trusted as it would be by `lua`. Our allocator can resize
    // and free the blocks of `mlua`'s. There is one state, so one writer of `OLD_ALLOCATOR`.
    unsafe {
        let lua = Lua::unsafe_new_with(StdLib::NONE, LuaOptions::new());
        lua.exec_raw::<()>((), |state| {
            ffi::lua_getallocf(state, OLD_ALLOCATOR.as_ptr());
            ffi::lua_setallocf(state, memory::allocate_for_lua, std::ptr::null_mut());
        })?;
        Ok(lua)
    }
}

pub(crate) fn compile(lua: &Lua, code: &[u8], name: &str) -> mlua::Result<Function> {
    lua.load(code).set_name(name).set_mode(ChunkMode::Text).into_function()
}

/// Loads a file, or standard input, with Lua's own rules for `#` lines and its own messages.
pub(crate) fn load_file(
    lua: &Lua,
    name: Option<&[u8]>,
    mode: &CStr,
) -> Result<Function, ScriptError> {
    let name = name.map(CString::new).transpose()?;
    let name = name.as_ref().map_or(std::ptr::null(), |name| name.as_ptr());
    // SAFETY: both strings outlive the call, which leaves one value.
    match unsafe { lua.exec_raw((), |state| _ = ffi::luaL_loadfilex(state, name, mode.as_ptr())) }?
    {
        Value::Function(chunk) => Ok(chunk),
        message => Err(ScriptError(message.to_string()?.into())),
    }
}

/// Calls `function`. An error comes with a traceback that shows only the script.
pub(crate) fn call(
    lua: &Lua,
    function: Function,
    arguments: impl IntoLuaMulti,
) -> Result<MultiValue, ScriptError> {
    let (arguments, mut status) = (arguments.into_lua_multi(lua)?, ffi::LUA_OK);
    // SAFETY: the stack holds the function and its arguments, and the closure owns nothing.
    let results: mlua::Result<MultiValue> = unsafe {
        lua.exec_raw((function, arguments), |state| {
            ffi::lua_pushcfunction(state, add_traceback);
            ffi::lua_insert(state, 1);
            let run = || ffi::lua_pcall(state, ffi::lua_gettop(state) - 2, ffi::LUA_MULTRET, 1);
            status = interruptibly(state, run);
            ffi::lua_remove(state, 1);
        })
    };
    match (status, results?) {
        (ffi::LUA_OK, results) => Ok(results),
        (_, error) => Err(ScriptError(
            error
                .front()
                .and_then(Value::as_string)
                .map(|text| text.as_bytes().to_vec())
                .unwrap_or_default(),
        )),
    }
}

/// The message handler of [`call`]. As in `lua`, it turns the error into a string and adds a
/// traceback.
unsafe extern "C-unwind" fn add_traceback(state: *mut ffi::lua_State) -> c_int {
    // SAFETY: Lua calls this with the error as its argument, and nothing here has a destructor.
    unsafe {
        let mut message = ffi::lua_tostring(state, 1);
        if message.is_null() {
            if ffi::luaL_callmeta(state, 1, c"__tostring".as_ptr()) != 0
                && ffi::lua_isstring(state, -1) != 0
            {
                return 1;
            }
            let format = c"(error object is a %s value)".as_ptr();
            message = ffi::lua_pushfstring(state, format, ffi::luaL_typename(state, 1));
        }
        ffi::luaL_traceback(state, state, message, 1);
    }
    1
}
