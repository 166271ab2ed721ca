//! One call from Lua: its arguments, and the values that it pushes.
//!
//! Invariant: `state` is running a closure made by [`Function`], whose upvalues are the table of
//! [`Slot`]s, the dialect and then any captured values. It has [`SPARE`] free stack slots.
#![allow(unsafe_code)]

use std::cell::{Cell as Flag, UnsafeCell};
use std::ffi::{CStr, c_int, c_void};
use std::mem::MaybeUninit;
use std::{ptr, slice};

use mlua::ffi::{self, lua_State};

use super::cell::{self, Cell};
use super::entry::{Function, Reply, protect};
use crate::Dialect;
use crate::failure::{Failure, Outcome};
use crate::formats::Number;
use crate::stream::Stream;
use crate::value::Value;

const SLOTS: c_int = ffi::lua_upvalueindex(1);
const DIALECT: c_int = ffi::lua_upvalueindex(2);
const OWN_UPVALUES: c_int = 2;
const FIRST_CAPTURED: c_int = ffi::lua_upvalueindex(OWN_UPVALUES + 1);
const SPARE: c_int = 8;

/// A string up to this long is returned without the cost of a protected call.
const STAGE: usize = 1024;

/// Where a handle that is a table keeps its cell.
static CELL_KEY: u8 = 0;

/// What each Lua state has of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    Policy = 1,
    CellMetatable,
    /// False, unless handles are tables.
    TableMetatable,
    Stdin,
    Stdout,
    Input,
    Output,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Stack(c_int),
    Slot(Slot),
    /// The first value that this function captured.
    Captured,
}

impl Place {
    #[inline(always)]
    fn index(self) -> Option<c_int> {
        match self {
            Self::Stack(index) => Some(index),
            Self::Captured => Some(FIRST_CAPTURED),
            Self::Slot(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Argument<'a> {
    Absent,
    Nil,
    Number(Number),
    String(&'a [u8]),
    Other,
}

pub(crate) struct Call {
    state: *mut lua_State,
    /// How many leading arguments CC:Tweaked's messages do not count.
    pub(crate) uncounted: Flag<c_int>,
    stage: UnsafeCell<MaybeUninit<[u8; STAGE]>>,
}

/// What never raises and never runs Lua code.
impl Call {
    /// # Safety
    /// The invariant must hold.
    #[inline]
    pub(super) unsafe fn new(state: *mut lua_State) -> Self {
        Self { state, uncounted: Flag::new(0), stage: UnsafeCell::new(MaybeUninit::uninit()) }
    }

    pub(crate) fn dialect(&self) -> Dialect {
        // SAFETY: the invariant.
        Dialect::from_number(unsafe { ffi::lua_tointeger(self.state, DIALECT) })
    }

    /// The index of the last argument, or of the last value pushed.
    #[inline]
    pub(crate) fn top(&self) -> c_int {
        // SAFETY: the invariant.
        unsafe { ffi::lua_gettop(self.state) }
    }

    /// `index` must be positive, and not far past the top.
    #[inline(always)]
    pub(crate) fn argument(&self, index: c_int) -> Argument<'_> {
        let state = self.state;
        // SAFETY: the invariant. A string stays on the stack while `self` is borrowed.
        unsafe {
            match ffi::lua_type(state, index) {
                ffi::LUA_TSTRING => {
                    let mut len = 0;
                    let start = ffi::lua_tolstring(state, index, &mut len);
                    Argument::String(slice::from_raw_parts(start.cast(), len))
                }
                ffi::LUA_TNUMBER => Argument::Number(self.number_at(index)),
                ffi::LUA_TNONE => Argument::Absent,
                ffi::LUA_TNIL => Argument::Nil,
                _ => Argument::Other,
            }
        }
    }

    pub(crate) fn boolean(&self, index: c_int) -> Option<bool> {
        // SAFETY: the invariant.
        unsafe {
            (ffi::lua_isboolean(self.state, index) != 0)
                .then(|| ffi::lua_toboolean(self.state, index) != 0)
        }
    }

    pub(crate) fn type_name(&self, index: c_int) -> &str {
        // SAFETY: the invariant. The name is a constant.
        unsafe { CStr::from_ptr(ffi::luaL_typename(self.state, index)) }.to_str().unwrap_or("?")
    }

    #[inline]
    fn number_at(&self, index: c_int) -> Number {
        // SAFETY: the invariant.
        unsafe {
            match ffi::lua_isinteger(self.state, index) {
                0 => Number::Float(ffi::lua_tonumber(self.state, index)),
                _ => Number::Integer(ffi::lua_tointeger(self.state, index)),
            }
        }
    }

    /// What `tonumber` makes of `text`.
    pub(crate) fn to_number(&self, text: &[u8]) -> Option<Number> {
        let text = std::ffi::CString::new(text).ok()?;
        // SAFETY: the invariant. On success one value is pushed, and it is popped here.
        unsafe {
            (ffi::lua_stringtonumber(self.state, text.as_ptr()) != 0).then(|| {
                let number = self.number_at(-1);
                ffi::lua_pop(self.state, 1);
                number
            })
        }
    }

    /// The cell that is at `place`, or that the table there holds.
    #[inline(always)]
    pub(crate) fn cell<T: 'static>(&self, place: Place) -> Option<&Cell<T>> {
        // SAFETY: the invariant. A place cannot change while `self` is borrowed.
        let direct = place.index().and_then(|index| unsafe { cell::get(self.state, index) });
        direct.or_else(|| self.cell_by_copy(place))
    }

    #[inline(never)]
    fn cell_by_copy<T: 'static>(&self, place: Place) -> Option<&Cell<T>> {
        let state = self.state;
        // SAFETY: the invariant. What is popped is still held by its place.
        unsafe {
            self.push_copy(place);
            let mut found = cell::get(state, -1);
            if found.is_none() && ffi::lua_istable(state, -1) != 0 {
                ffi::lua_rawgetp(state, -1, cell_key());
                found = cell::get(state, -1);
                ffi::lua_pop(state, 1);
            }
            ffi::lua_pop(state, 1);
            found
        }
    }

    /// Pushes the value at `place`. The caller must pop it, or keep the slot that it takes.
    #[inline(always)]
    unsafe fn push_copy(&self, place: Place) {
        // SAFETY: the invariant.
        unsafe {
            match place {
                Place::Slot(slot) => _ = ffi::lua_rawgeti(self.state, SLOTS, slot as _),
                Place::Stack(index) => ffi::lua_pushvalue(self.state, index),
                Place::Captured => ffi::lua_pushvalue(self.state, FIRST_CAPTURED),
            }
        }
    }

    /// Makes `bytes` the only result, if they are short. They are pushed after the function returns.
    #[inline]
    pub(crate) fn stage(&self, bytes: &[u8]) -> Option<Reply> {
        (bytes.len() <= STAGE).then(|| {
            // SAFETY: they fit, and no reference to the stage exists.
            unsafe { self.staged().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
            Reply::staged(bytes.len())
        })
    }

    #[inline]
    pub(super) fn staged(&self) -> *mut u8 {
        self.stage.get().cast()
    }
}

/// What changes the stack, and may run Lua code.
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

fn cell_key() -> *const c_void {
    ptr::from_ref(&CELL_KEY).cast()
}
