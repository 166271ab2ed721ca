//! What changes a call's stack, and may run Lua code.
//!
//! Whatever stays on the stack is pushed after a `reserve`, so that [`Call`] keeps its spare slots.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::ptr;

use mlua::ffi::{self, lua_State};

use super::call::{Call, FALLBACK, Handle, OWN_UPVALUES, RULES, SLOTS, SPARE};
use super::call_error::{CallError, Outcome};
use super::userdata::{self, OurFile, userdata_key};
use super::value::{Function, Reply, Slot, Value, ValueLocation};
use super::version;
use crate::formats::Number;
use crate::stream::Stream;

impl Call {
    pub(crate) fn reply(&mut self, values: impl IntoIterator<Item = Value>) -> Outcome {
        let start = self.top();
        values.into_iter().try_for_each(|value| self.push(value))?;
        Ok(Reply::Pushed(self.top() - start))
    }

    /// Copies a value from a slot to the stack, where it is quicker to reach and no finalizer can
    /// replace it, and returns its new location. Any other location is returned as it is. `top` is
    /// the top of the stack. This works once, while the stack has only the arguments.
    #[inline(always)]
    pub(crate) fn anchor(&mut self, location: ValueLocation, top: c_int) -> ValueLocation {
        if !matches!(location, ValueLocation::Slot(_)) || self.anchored > 0 {
            return location;
        }
        // SAFETY: Lua and `reserve` both leave one slot more than the spare ones, for this.
        unsafe { self.push_copy(location) };
        self.anchored = 1;
        ValueLocation::Stack(top + 1)
    }

    /// Pops what [`Self::anchor`] pushed. Nothing else may have been pushed since.
    pub(super) fn drop_anchor(&mut self) {
        self.truncate(self.top() - self.anchored);
    }

    pub(crate) fn push(&mut self, value: Value) -> Outcome<()> {
        let state = self.state;
        self.reserve(1)?;
        // SAFETY: a slot has been reserved. The closures cannot panic, and only borrow.
        unsafe {
            match value {
                Value::Nil => ffi::lua_pushnil(state),
                Value::Boolean(flag) => ffi::lua_pushboolean(state, flag.into()),
                Value::Number(Number::Integer(integer)) if version::IS_53_OR_LATER => {
                    ffi::lua_pushinteger(state, integer as _);
                }
                Value::Number(number) => ffi::lua_pushnumber(state, number.to_float()),
                Value::Copy(location) => self.push_copy(location),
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
        // SAFETY: this borrows five spare slots, and `push` has reserved one for the result. The
        // closure owns nothing, and gets the three values as its arguments.
        unsafe {
            for slot in [Slot::UserdataMetatable, Slot::TableMetatable, Slot::FileEnvironment] {
                self.push_copy(ValueLocation::Slot(slot));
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
        if let Some(Handle::Ours(file)) = self.find_handle(ValueLocation::Stack(self.top())) {
            file.open(stream);
        }
        Ok(())
    }

    /// Pushes what `tostring` makes of the value at `index`.
    pub(crate) fn push_display(&mut self, index: c_int) -> Outcome<()> {
        let state = self.state;
        self.push(Value::Copy(ValueLocation::Stack(index)))?;
        // SAFETY: the result takes the place of the value just pushed, and the closure owns
        // nothing.
        unsafe { self.protect(1, &|| _ = ffi::luaL_tolstring(state, 1, ptr::null_mut())) }
    }

    /// Pushes `function`, having captured the values on the stack. The first must be our file.
    pub(crate) fn push_closure(&mut self, function: Function) -> Outcome<()> {
        let (state, captured) = (self.state, self.top());
        let count = OWN_UPVALUES + captured;
        assert!(count < u8::MAX.into());
        assert!(matches!(self.find_handle(ValueLocation::Stack(1)), Some(Handle::Ours(_))));
        self.reserve(count)?;
        // SAFETY: the slots have been reserved. The new closure gets our upvalues in their order,
        // and then the file that `ValueLocation::Captured` stands for.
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
        for index in (OWN_UPVALUES + 1..).map(ffi::lua_upvalueindex) {
            self.reserve(1)?;
            // SAFETY: a slot has been reserved, and Lua may be asked about the upvalue after the
            // last.
            unsafe {
                if ffi::lua_type(self.state, index) == ffi::LUA_TNONE {
                    break;
                }
                ffi::lua_pushvalue(self.state, index);
            }
        }
        Ok(())
    }

    /// Stores `value` at `location`, which must be the slot of a file or an argument that exists.
    /// Any other location panics, since unsafe code relies on what those hold.
    pub(crate) fn store(&mut self, location: ValueLocation, value: Value) -> Outcome<()> {
        self.push(value)?;
        self.held_file.set(ptr::null());
        // SAFETY: this pops the value just pushed, into a location that is checked. Every slot is
        // filled from the start, so to set one allocates nothing.
        unsafe {
            match location {
                ValueLocation::Slot(
                    slot @ (Slot::Stdin | Slot::Stdout | Slot::Input | Slot::Output),
                ) => {
                    ffi::lua_rawseti(self.state, SLOTS, slot as _);
                }
                ValueLocation::Stack(index) if (1..self.top()).contains(&index) => {
                    ffi::lua_replace(self.state, index);
                }
                _ => panic!("{location:?} cannot be changed"),
            }
        }
        Ok(())
    }

    /// Drops the values above `top`.
    pub(crate) fn truncate(&mut self, top: c_int) {
        self.held_file.set(ptr::null());
        // SAFETY: the stack can only shrink, and no value on it is marked to be closed.
        unsafe { ffi::lua_settop(self.state, top.clamp(0, self.top())) }
    }

    /// Runs a full collection.
    pub(crate) fn collect_garbage(&mut self) -> Outcome<()> {
        let (state, top) = (self.state, self.top());
        self.reserve(1)?;
        // SAFETY: a slot has been reserved for the result, and the closure owns nothing.
        unsafe {
            self.protect(0, &|| {
                ffi::lua_gc(state, ffi::LUA_GCCOLLECT, 0);
                ffi::lua_pushnil(state);
            })?;
        }
        self.truncate(top);
        Ok(())
    }

    /// Makes room for `count` values, besides the spare slots and one for [`Self::anchor`].
    fn reserve(&mut self, count: c_int) -> Outcome<()> {
        // SAFETY: the state is running this call.
        match unsafe { ffi::lua_checkstack(self.state, count + SPARE + 1) } {
            0 => Err(CallError::message("stack overflow (too many arguments)")),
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
            self.push_copy(ValueLocation::Slot(Slot::Protector));
            ffi::lua_insert(self.state, -count - 1);
            ffi::lua_pushlightuserdata(self.state, ptr::from_ref(&work).cast_mut().cast());
            ffi::lua_pcall(self.state, count + 1, 1, 0)
        };
        if status == ffi::LUA_OK { Ok(()) } else { Err(CallError::Thrown) }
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
