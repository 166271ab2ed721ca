//! What changes a call's stack, and may run Lua code. It rests on the invariant of [`Call`].
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::ptr;

use mlua::ffi::{self, lua_State};

use super::call::{Call, FALLBACK, Handle, OWN_UPVALUES, RULES, SLOTS};
use super::failure::{Failure, Outcome};
use super::userdata::{self, OurFile, userdata_key};
use super::value::{Function, Place, Reply, Slot, Value};
use super::version;
use crate::formats::Number;
use crate::stream::Stream;

/// The free slots that are kept above what has been pushed.
const SPARE: c_int = 8;

impl Call {
    /// Returns the value at `place`.
    #[inline(always)]
    pub(crate) fn reply_with(&mut self, place: Place) -> Outcome {
        // SAFETY: the invariant. Nothing is pushed after a reply.
        unsafe { self.push_copy(place) };
        Ok(Reply(1))
    }

    #[inline(always)]
    pub(crate) fn reply_true(&mut self) -> Outcome {
        // SAFETY: the invariant. Nothing is pushed after a reply.
        unsafe { ffi::lua_pushboolean(self.state, 1) };
        Ok(Reply(1))
    }

    pub(crate) fn reply(&mut self, values: impl IntoIterator<Item = Value>) -> Outcome {
        let start = self.top();
        values.into_iter().try_for_each(|value| self.push(value))?;
        Ok(Reply(self.top() - start))
    }

    /// A place for the same value that is quick to reach, and that no finalizer can change.
    /// `top` must be the top, and a call may do this once.
    #[inline(always)]
    pub(crate) fn anchor(&mut self, place: Place, top: c_int) -> Place {
        let Place::Slot(_) = place else { return place };
        // SAFETY: the invariant.
        unsafe { self.push_copy(place) };
        self.anchored = 1;
        Place::Stack(top + 1)
    }

    pub(crate) fn push(&mut self, value: Value) -> Outcome<()> {
        let state = self.state;
        self.reserve(1)?;
        // SAFETY: the invariant. The closures hold nothing that needs dropping.
        unsafe {
            match value {
                Value::Nil => ffi::lua_pushnil(state),
                Value::Boolean(flag) => ffi::lua_pushboolean(state, flag.into()),
                Value::Number(Number::Integer(integer)) if version::IS_53_OR_LATER => {
                    ffi::lua_pushinteger(state, integer as _);
                }
                Value::Number(number) => ffi::lua_pushnumber(state, number.to_float()),
                Value::Copy(place) => self.push_copy(place),
                Value::String(bytes) => self.protect(0, &|| {
                    ffi::lua_pushlstring(state, bytes.as_ptr().cast(), bytes.len());
                })?,
                Value::List(names) => self.protect(0, &|| {
                    ffi::lua_newtable(state);
                    for (index, name) in (1..).zip(&names) {
                        ffi::lua_pushlstring(state, name.as_ptr().cast(), name.len());
                        ffi::lua_rawseti(state, -2, index);
                    }
                })?,
                Value::Record(fields) => self.protect(0, &|| {
                    ffi::lua_newtable(state);
                    for (name, text) in &fields {
                        ffi::lua_pushlstring(state, text.as_ptr().cast(), text.len());
                        ffi::lua_setfield(state, -2, name.as_ptr());
                    }
                })?,
                Value::Handle(stream) => self.push_handle(*stream)?,
            }
        }
        Ok(())
    }

    /// Pushes a userdata that owns `stream`, inside a table if this dialect's handles are tables.
    fn push_handle(&mut self, stream: Stream) -> Outcome<()> {
        let (state, is_table) = (self.state, stream.rules.handles_are_tables);
        // SAFETY: the invariant. The closure gets the three slots as its arguments.
        unsafe {
            for slot in [Slot::UserdataMetatable, Slot::TableMetatable, Slot::FileEnvironment] {
                self.push_copy(Place::Slot(slot));
            }
            self.protect(3, &|| {
                userdata::push(state, OurFile::closed);
                ffi::lua_pushvalue(state, 1);
                ffi::lua_setmetatable(state, -2);
                if is_table {
                    ffi::lua_createtable(state, 0, 1);
                    ffi::lua_insert(state, -2);
                    ffi::lua_rawsetp(state, -2, userdata_key());
                    ffi::lua_pushvalue(state, 2);
                    ffi::lua_setmetatable(state, -2);
                } else {
                    version::present_as_file(state, 3);
                }
            })?;
        }
        if let Some(Handle::Ours(file)) = self.find_handle(Place::Stack(self.top())) {
            file.open(stream);
        }
        Ok(())
    }

    /// Pushes what `tostring` makes of the value at `index`.
    pub(crate) fn push_display(&mut self, index: c_int) -> Outcome<()> {
        let state = self.state;
        self.push(Value::Copy(Place::Stack(index)))?;
        // SAFETY: the invariant.
        unsafe { self.protect(1, &|| _ = ffi::luaL_tolstring(state, 1, ptr::null_mut())) }
    }

    /// Pushes `function`, having captured the values on the stack. The first must be our file.
    pub(crate) fn push_closure(&mut self, function: Function) -> Outcome<()> {
        let (state, captured) = (self.state, self.top());
        let count = OWN_UPVALUES + captured;
        assert!(count < u8::MAX.into());
        assert!(matches!(self.find_handle(Place::Stack(1)), Some(Handle::Ours(_))));
        self.reserve(count)?;
        // SAFETY: the invariant, which the new closure shares.
        unsafe {
            for index in [SLOTS, RULES, FALLBACK].into_iter().chain(1..=captured) {
                ffi::lua_pushvalue(state, index);
            }
            self.protect(count, &|| ffi::lua_pushcclosure(state, function.entry, count))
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

    /// Runs a full collection.
    pub(crate) fn collect_garbage(&mut self) -> Outcome<()> {
        let (state, top) = (self.state, self.top());
        // SAFETY: the invariant.
        unsafe {
            self.protect(0, &|| {
                ffi::lua_gc(state, ffi::LUA_GCCOLLECT, 0);
                ffi::lua_pushnil(state);
            })?;
        }
        self.truncate(top);
        Ok(())
    }

    fn reserve(&mut self, count: c_int) -> Outcome<()> {
        // SAFETY: the invariant.
        match unsafe { ffi::lua_checkstack(self.state, count + SPARE) } {
            0 => Err(Failure::message("stack overflow (too many arguments)")),
            _ => Ok(()),
        }
    }

    /// Runs `work` so that it can raise. It sees the top `count` values as its whole stack, and
    /// they are replaced by the last value that it leaves, or by its error.
    ///
    /// # Safety
    /// `work` must not panic or own anything with a destructor. Two stack slots must be free.
    unsafe fn protect(&mut self, count: c_int, work: &dyn Fn()) -> Outcome<()> {
        // SAFETY: the caller's promise. Neither push allocates.
        let status = unsafe {
            self.push_copy(Place::Slot(Slot::Protector));
            ffi::lua_insert(self.state, -count - 1);
            ffi::lua_pushlightuserdata(self.state, ptr::from_ref(&work).cast_mut().cast());
            ffi::lua_pcall(self.state, count + 1, 1, 0)
        };
        if status == ffi::LUA_OK { Ok(()) } else { Err(Failure::Thrown) }
    }
}

/// The function in [`Slot::Protector`].
pub(super) unsafe extern "C-unwind" fn run_protected(state: *mut lua_State) -> c_int {
    // SAFETY: `protect` pushed this pointer last, and is waiting for this function.
    unsafe {
        let work = *ffi::lua_touserdata(state, -1).cast::<&dyn Fn()>();
        ffi::lua_pop(state, 1);
        work();
    }
    1
}
