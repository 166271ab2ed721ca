//! One call from Lua, and what can be asked of it without raising or running Lua code.
//!
//! Invariant: `state` is running a closure of ours, with the upvalues that are named below and then
//! any captured values. It has a few free stack slots.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::{CStr, c_int};
use std::{ptr, slice};

use mlua::ffi::{self, lua_State};
use uncil_io::module::Policy;

use super::userdata::{OurFile, PolicyCell, userdata_key};
use super::value::{Place, Slot};
use super::version::{self, FileHeader};
use crate::formats::Number;
use crate::rules::Rules;
use crate::stream::Cut;

/// The table of [`Slot`]s.
pub(super) const SLOTS: c_int = ffi::lua_upvalueindex(1);
/// A light userdata that points at static [`Rules`].
pub(super) const RULES: c_int = ffi::lua_upvalueindex(2);
/// The function that takes over for a file that is not ours, or nil.
pub(super) const FALLBACK: c_int = ffi::lua_upvalueindex(3);
pub(super) const OWN_UPVALUES: c_int = 3;
const FIRST_CAPTURED: c_int = ffi::lua_upvalueindex(OWN_UPVALUES + 1);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Argument<'a> {
    Absent,
    Nil,
    Boolean(bool),
    Number(Number),
    String(&'a [u8]),
    Table,
    Userdata,
    Other,
}

pub(crate) enum Handle<'a> {
    Ours(&'a OurFile),
    /// A file of the interpreter's own io, or of a C module.
    Foreign {
        is_open: bool,
    },
}

/// Bytes that are to go to Lua before they are consumed.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub(super) file: *const OurFile,
    pub(super) uses: usize,
    pub(super) start: usize,
    pub(super) cut: Cut,
}

pub(crate) struct Call {
    pub(super) state: *mut lua_State,
    /// Whether the first argument has been taken as the file, which some messages do not count.
    pub(crate) is_method: Cell<bool>,
    /// How many values [`anchor`](Self::anchor) has put above the arguments.
    pub(super) anchored: c_int,
    pub(super) may_offer: bool,
    pub(super) offer: Cell<Option<Offer>>,
}

impl Call {
    /// # Safety
    /// The invariant must hold.
    #[inline(always)]
    pub(super) unsafe fn new(state: *mut lua_State, may_offer: bool) -> Self {
        Self { state, is_method: Cell::new(false), anchored: 0, may_offer, offer: Cell::new(None) }
    }

    pub(crate) fn rules(&self) -> &'static Rules {
        // SAFETY: the invariant.
        unsafe { &*ffi::lua_touserdata(self.state, RULES).cast() }
    }

    /// The host's policy, which is gone only while the state closes.
    pub(crate) fn try_policy(&self) -> Option<Policy> {
        self.policy_cell().borrow().clone()
    }

    pub(crate) fn drop_policy(&self) {
        self.policy_cell().take();
    }

    fn policy_cell(&self) -> &PolicyCell {
        // SAFETY: the invariant. The slot never changes, and keeps its userdata alive.
        unsafe {
            self.push_copy(Place::Slot(Slot::Policy));
            let cell = ffi::lua_touserdata(self.state, -1);
            ffi::lua_pop(self.state, 1);
            &*cell.cast()
        }
    }

    /// The index of the last argument, or of the last value pushed.
    #[inline(always)]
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
                ffi::LUA_TNUMBER => Argument::Number(version::number_at(state, index)),
                ffi::LUA_TNONE => Argument::Absent,
                ffi::LUA_TNIL => Argument::Nil,
                ffi::LUA_TBOOLEAN => Argument::Boolean(ffi::lua_toboolean(state, index) != 0),
                ffi::LUA_TTABLE => Argument::Table,
                ffi::LUA_TUSERDATA => Argument::Userdata,
                _ => Argument::Other,
            }
        }
    }

    /// Shows `visit` each key of the table at `index` and the index of its value, until it fails.
    pub(crate) fn try_each_field<E>(
        &self,
        index: c_int,
        mut visit: impl FnMut(Argument<'_>, c_int) -> Result<(), E>,
    ) -> Result<(), E> {
        assert!(matches!(self.argument(index), Argument::Table));
        let (state, top) = (self.state, self.top());
        let mut result = Ok(());
        // SAFETY: the invariant. `lua_next` cannot raise, since nothing can change the table.
        unsafe {
            ffi::lua_pushnil(state);
            while result.is_ok() && ffi::lua_next(state, index) != 0 {
                let (key, value) = (top + 1, top + 2);
                result = visit(self.argument(key), value);
                ffi::lua_pop(state, 1);
            }
            ffi::lua_settop(state, top);
        }
        result
    }

    pub(crate) fn type_name(&self, index: c_int) -> &'static str {
        // SAFETY: the invariant. The name is a constant.
        unsafe { CStr::from_ptr(ffi::luaL_typename(self.state, index)) }.to_str().unwrap_or("?")
    }

    /// What `tonumber` makes of `text`.
    pub(crate) fn to_number(&self, text: &[u8]) -> Option<Number> {
        let mut terminated = Vec::new();
        terminated.try_reserve_exact(text.len() + 1).ok()?;
        terminated.extend_from_slice(text);
        terminated.push(0);
        // SAFETY: the invariant.
        unsafe { version::parse_number(self.state, CStr::from_bytes_with_nul(&terminated).ok()?) }
    }

    /// Whether Lua could allocate `size` bytes now. This asks its allocator, and so its limit.
    pub(crate) fn has_room_for(&self, size: usize) -> bool {
        let mut context = ptr::null_mut();
        // SAFETY: the invariant. The block is given back at once, with its size.
        unsafe {
            let allocate = ffi::lua_getallocf(self.state, &mut context);
            let block = allocate(context, ptr::null_mut(), 0, size.max(1));
            if !block.is_null() {
                allocate(context, block, size.max(1), 0);
            }
            !block.is_null()
        }
    }

    /// The file at `place`, if that is what is there.
    #[inline(always)]
    pub(crate) fn find_handle(&self, place: Place) -> Option<Handle<'_>> {
        // SAFETY: the invariant. A place cannot change while `self` is borrowed, and a captured
        // value was checked when it was captured.
        let direct = unsafe {
            match place {
                Place::Stack(index) => OurFile::at(self.state, index),
                Place::Captured => {
                    ffi::lua_touserdata(self.state, FIRST_CAPTURED).cast::<OurFile>().as_ref()
                }
                Place::Slot(_) => None,
            }
        };
        match direct {
            Some(file) => Some(Handle::Ours(file)),
            None => self.find_any_handle(place),
        }
    }

    #[inline(never)]
    fn find_any_handle(&self, place: Place) -> Option<Handle<'_>> {
        let (state, top) = (self.state, self.top());
        if matches!(place, Place::Stack(index) if index > top) {
            return None;
        }
        // SAFETY: the invariant. What is popped is still held by its place, and every userdata with
        // the metatable of files starts with a header.
        unsafe {
            self.push_copy(place);
            if ffi::lua_istable(state, -1) != 0 {
                ffi::lua_rawgetp(state, -1, userdata_key());
            }
            let header = ffi::lua_touserdata(state, -1).cast::<FileHeader>();
            let found = OurFile::at(state, -1).map(Handle::Ours).or_else(|| {
                let is_userdata = ffi::lua_type(state, -1) == ffi::LUA_TUSERDATA;
                let is_file = is_userdata && ffi::lua_getmetatable(state, -1) != 0 && {
                    self.push_copy(Place::Slot(Slot::UserdataMetatable));
                    ffi::lua_rawequal(state, -1, -2) != 0
                };
                is_file.then(|| Handle::Foreign { is_open: FileHeader::is_open(header) })
            });
            ffi::lua_settop(state, top);
            found
        }
    }

    /// Pushes the value at `place`.
    ///
    /// # Safety
    /// The caller must pop it, or have made room for it.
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
}
