//! Makes the closures that [`Call`](super::call::Call) expects, before any script runs.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::ptr;

use mlua::{IntoLua, LightUserData, Lua, Table, ffi};
use uncil_io::module::Policy;

use super::call::OWN_UPVALUES;
use super::entry::function;
use super::push::run_protected;
use super::userdata::{self, PolicyCell, close_from_c, close_key};
use super::value::{Function, Slot};
use super::version::{self, Version};
use crate::rules::Rules;

/// What all the functions of one io library in one Lua state share.
pub(crate) struct Context<'lua> {
    pub(crate) lua: &'lua Lua,
    slots: Table,
    rules: &'static Rules,
}

impl<'lua> Context<'lua> {
    pub(crate) fn new(lua: &'lua Lua, policy: Policy, rules: &'static Rules) -> mlua::Result<Self> {
        let slots = lua.create_sequence_from([false; Slot::Output as usize])?;
        let context = Self { lua, slots, rules };
        // SAFETY: only `protect` can reach the first, and the second takes any argument.
        let (protector, close) = unsafe {
            (lua.create_c_function(run_protected)?, lua.create_c_function(close_from_c)?)
        };
        context.set(Slot::Protector, protector)?;
        match Version::of(lua) {
            Version::Lua51 => {
                context.set(Slot::FileEnvironment, lua.create_table_from([("__close", close)])?)?;
            }
            Version::LuaJit | Version::LuaJit52 => version::check_luajit_layout(lua)?,
            _ => {}
        }
        context.store_policy(policy)?;
        Ok(context)
    }

    /// Keeps `policy` in a userdata in its slot, with a finalizer that drops it when the state
    /// closes.
    fn store_policy(&self, policy: Policy) -> mlua::Result<()> {
        let finalizer = function("__gc", |call| {
            call.drop_policy();
            call.reply([])
        });
        let metatable = self.lua.create_table_from([("__gc", self.closure(finalizer, None)?)])?;
        let mut policy = Some(policy);
        // SAFETY: the policy moves only after the one call that can raise, and is not the
        // closure's. The slot exists, so filling it allocates nothing.
        unsafe {
            self.lua.exec_raw((&self.slots, metatable), |state| {
                userdata::push::<PolicyCell>(state, || RefCell::new(policy.take()));
                ffi::lua_insert(state, -2);
                ffi::lua_setmetatable(state, -2);
                ffi::lua_rawseti(state, -2, Slot::Policy as _);
            })
        }
    }

    /// Makes a Lua closure of `function`, with our upvalues. It passes calls on files that are not
    /// ours to `fallback`.
    pub(crate) fn closure(
        &self,
        function: Function,
        fallback: Option<mlua::Function>,
    ) -> mlua::Result<mlua::Function> {
        let rules = LightUserData(ptr::from_ref(self.rules).cast_mut().cast());
        // SAFETY: the three arguments are the upvalues, in their order.
        unsafe {
            self.lua.exec_raw((&self.slots, rules, fallback), |state| {
                ffi::lua_pushcclosure(state, function.entry, OWN_UPVALUES);
            })
        }
    }

    /// Gives each new userdata `of_userdata`, and wraps it in a table if there is `of_table`.
    pub(crate) fn set_metatables(
        &self,
        of_userdata: Table,
        of_table: Option<Table>,
    ) -> mlua::Result<()> {
        self.set(Slot::UserdataMetatable, of_userdata)?;
        of_table.map_or(Ok(()), |metatable| self.set(Slot::TableMetatable, metatable))
    }

    /// Names the method that runs when C code closes one of our files.
    pub(crate) fn set_close(&self, close: mlua::Function) -> mlua::Result<()> {
        // SAFETY: this pops the one argument.
        unsafe {
            self.lua.exec_raw(close, |state| {
                ffi::lua_rawsetp(state, ffi::LUA_REGISTRYINDEX, close_key());
            })
        }
    }

    fn set(&self, slot: Slot, value: impl IntoLua) -> mlua::Result<()> {
        self.slots.raw_set(slot as i64, value)
    }
}

/// The table `package` that Lua's own `require` uses, even if nothing else leads to it.
pub(crate) fn package_of(lua: &Lua, require: mlua::Function) -> mlua::Result<mlua::Value> {
    // SAFETY: this replaces the one argument with one result.
    unsafe {
        lua.exec_raw(require, |state| {
            version::push_home_table(state, 1);
            ffi::lua_remove(state, 1);
        })
    }
}
