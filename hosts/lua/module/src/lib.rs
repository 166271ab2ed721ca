//! `require "uncil_io"` for a stock Lua interpreter.

use mlua::{Lua, Result, Table};

#[mlua::lua_module]
fn uncil_io(lua: &Lua) -> Result<Table> {
    uncil_io_lua::module(lua)
}
