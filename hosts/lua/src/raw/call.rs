//! One call from Lua, and what can be asked of it without raising or running Lua code.
//!
//! Invariant: `state` is running a closure made by [`super::Function`], whose upvalues are the table of
//! [`Slot`]s, the dialect and then any captured values. It has a few free stack slots.
#![allow(unsafe_code)]

use std::cell::{Cell as Flag, UnsafeCell};
use std::ffi::{CStr, c_int, c_void};
use std::mem::MaybeUninit;
use std::{ptr, slice};

use mlua::ffi::{self, lua_State};

use super::cell::{self, Cell};
use super::entry::Reply;
use crate::Dialect;
use crate::formats::Number;

pub(super) const SLOTS: c_int = ffi::lua_upvalueindex(1);
pub(super) const DIALECT: c_int = ffi::lua_upvalueindex(2);
pub(super) const OWN_UPVALUES: c_int = 2;
const FIRST_CAPTURED: c_int = ffi::lua_upvalueindex(OWN_UPVALUES + 1);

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
    pub(super) state: *mut lua_State,
    /// How many leading arguments CC:Tweaked's messages do not count.
    pub(crate) uncounted: Flag<c_int>,
    stage: UnsafeCell<MaybeUninit<[u8; STAGE]>>,
}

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
    pub(super) unsafe fn push_copy(&self, place: Place) {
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

pub(super) fn cell_key() -> *const c_void {
    ptr::from_ref(&CELL_KEY).cast()
}
