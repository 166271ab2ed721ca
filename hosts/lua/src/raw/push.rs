//! What changes a call's stack, and may run Lua code. It rests on the invariant of [`Call`].
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::ptr;

use mlua::ffi;

use super::call::{Call, DIALECT, OWN_UPVALUES, Place, SLOTS, Slot, cell_key};
use super::cell;
use super::entry::{Function, Reply, protect};
use crate::failure::{Failure, Outcome};
use crate::formats::Number;
use crate::stream::Stream;
use crate::value::Value;

/// The free slots that are kept above what has been pushed.
const SPARE: c_int = 8;

impl Call {
    /// Returns the value at `place`.
    #[inline(always)]
    pub(crate) fn reply_with(&mut self, place: Place) -> Outcome {
        // SAFETY: the invariant. Nothing is pushed after a reply.
        unsafe { self.push_copy(place) };
        Ok(Reply::pushed(1))
    }

    pub(crate) fn reply(&mut self, values: impl IntoIterator<Item = Value>) -> Outcome {
        let start = self.top();
        values.into_iter().try_for_each(|value| self.push(value))?;
        Ok(Reply::pushed(self.top() - start))
    }

    pub(crate) fn push(&mut self, value: Value) -> Outcome<()> {
        let state = self.state;
        self.reserve(1)?;
        // SAFETY: the invariant. The closures hold nothing that needs dropping.
        unsafe {
            match value {
                Value::Nil => ffi::lua_pushnil(state),
                Value::Boolean(flag) => ffi::lua_pushboolean(state, flag.into()),
                Value::Number(Number::Integer(integer)) => ffi::lua_pushinteger(state, integer),
                Value::Number(Number::Float(float)) => ffi::lua_pushnumber(state, float),
                Value::Copy(place) => self.push_copy(place),
                Value::String(bytes) => protect(state, 0, &|| {
                    ffi::lua_pushlstring(state, bytes.as_ptr().cast(), bytes.len());
                })?,
                Value::Handle(stream) => self.push_handle(stream)?,
            }
        }
        Ok(())
    }

    /// Pushes a userdata that owns `stream`, inside a table if this dialect's handles are tables.
    fn push_handle(&mut self, stream: Stream) -> Outcome<()> {
        let state = self.state;
        // SAFETY: the invariant. The closure gets the two metatables as its arguments.
        unsafe {
            self.push_copy(Place::Slot(Slot::CellMetatable));
            self.push_copy(Place::Slot(Slot::TableMetatable));
            let is_boxed = ffi::lua_istable(state, -1) != 0;
            protect(state, 2, &|| {
                cell::push::<Stream>(state);
                ffi::lua_pushvalue(state, 1);
                ffi::lua_setmetatable(state, -2);
                if is_boxed {
                    ffi::lua_createtable(state, 0, 1);
                    ffi::lua_insert(state, -2);
                    ffi::lua_rawsetp(state, -2, cell_key());
                    ffi::lua_pushvalue(state, 2);
                    ffi::lua_setmetatable(state, -2);
                }
            })?;
        }
        self.cell(Place::Stack(self.top())).expect("it was just pushed").replace(Some(stream));
        Ok(())
    }

    /// Pushes what `tostring` makes of the value at `index`.
    pub(crate) fn push_display(&mut self, index: c_int) -> Outcome<()> {
        let state = self.state;
        self.push(Value::Copy(Place::Stack(index)))?;
        // SAFETY: the invariant.
        unsafe { protect(state, 1, &|| _ = ffi::luaL_tolstring(state, 1, ptr::null_mut())) }
    }

    /// Pushes `function`, having captured every value that is on the stack.
    pub(crate) fn push_closure(&mut self, function: Function) -> Outcome<()> {
        let (state, captured) = (self.state, self.top());
        self.reserve(OWN_UPVALUES + captured)?;
        assert!(OWN_UPVALUES + captured <= u8::MAX.into());
        // SAFETY: the invariant, which the new closure shares.
        unsafe {
            for index in [SLOTS, DIALECT].into_iter().chain(1..=captured) {
                ffi::lua_pushvalue(state, index);
            }
            let count = OWN_UPVALUES + captured;
            protect(state, count, &|| ffi::lua_pushcclosure(state, function.entry, count))
        }
    }

    /// Replaces the arguments with the values that this function captured.
    pub(crate) fn load_captured(&mut self) -> Outcome<()> {
        self.truncate(0);
        // SAFETY: the invariant. An upvalue index one past the last is acceptable.
        unsafe {
            for index in (OWN_UPVALUES + 1..).map(ffi::lua_upvalueindex) {
                if ffi::lua_type(self.state, index) == ffi::LUA_TNONE {
                    break;
                }
                self.push(Value::Copy(Place::Stack(index)))?;
            }
        }
        Ok(())
    }

    /// Stores `value` at `place`, which must be a slot or an argument that exists.
    pub(crate) fn store(&mut self, place: Place, value: Value) -> Outcome<()> {
        self.push(value)?;
        // SAFETY: the invariant. Every slot is filled from the start, so none allocates.
        unsafe {
            match place {
                Place::Slot(slot) => ffi::lua_rawseti(self.state, SLOTS, slot as _),
                Place::Stack(index) => ffi::lua_replace(self.state, index),
                Place::Captured => unreachable!("captured values do not change"),
            }
        }
        Ok(())
    }

    /// Drops the values above `top`.
    pub(crate) fn truncate(&mut self, top: c_int) {
        // SAFETY: the invariant. No value here is marked to be closed.
        unsafe { ffi::lua_settop(self.state, top.clamp(0, self.top())) }
    }

    fn reserve(&mut self, count: c_int) -> Outcome<()> {
        // SAFETY: the invariant.
        match unsafe { ffi::lua_checkstack(self.state, count + SPARE) } {
            0 => Err(Failure::message("stack overflow (too many arguments)")),
            _ => Ok(()),
        }
    }
}
