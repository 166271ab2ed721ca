//! One call from Lua, and what can be asked of it without raising or running Lua code.
//!
//! A [`Call`] exists only while its state is running a closure of ours, which gives two promises.
//! The closure has *our upvalues*: those named below, and then any captured values. And there are
//! *spare slots*: at least [`SPARE`] above the top, which any method may use if it pops them again.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::{CStr, c_int};
use std::{ptr, slice};

use mlua::ffi::{self, lua_State};
use uncil_io::module::Policy;

use super::userdata::{OurFile, PolicyCell, userdata_key};
use super::value::{Slot, ValueLocation};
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

/// The free slots that are kept above what has been pushed. Lua starts a call with more.
pub(super) const SPARE: c_int = 8;

/// A value on the stack, as safe code sees it.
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

/// One call from Lua to a function of ours.
pub(crate) struct Call {
    pub(super) state: *mut lua_State,
    /// Whether the first argument is the file of a method call. CC:Tweaked's messages do not count
    /// it when they number the arguments.
    pub(crate) is_method: Cell<bool>,
    /// How many values [`anchor`](Self::anchor) has put above the arguments.
    pub(super) anchored: c_int,
    /// False when the call is run again after an offer failed, so that it cannot fail that way for
    /// ever.
    pub(super) may_offer: bool,
    pub(super) offer: Cell<Option<Offer>>,
    /// The file that was last found on the stack or in an upvalue, which keeps it alive. Whatever
    /// takes a value off the stack resets this to null.
    pub(super) held_file: Cell<*const OurFile>,
}

/// Bytes in a file's `copy` that are to become a Lua string, and only then be consumed. The module
/// `offer` says why.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    /// The file's address. It is only compared, since the file may have been freed by the time of
    /// delivery.
    pub(super) file: *const OurFile,
    pub(super) location: ValueLocation,
    /// The file's count of uses at the time of the offer. A change means that a finalizer has used
    /// the file since.
    pub(super) uses: usize,
    pub(super) start: usize,
    pub(super) cut: Cut,
}

impl Call {
    /// # Safety
    /// `state` must be running a closure with our upvalues, and have the spare slots.
    #[inline(always)]
    pub(super) unsafe fn new(state: *mut lua_State, may_offer: bool) -> Self {
        Self {
            state,
            is_method: Cell::new(false),
            anchored: 0,
            may_offer,
            offer: Cell::new(None),
            held_file: Cell::new(ptr::null()),
        }
    }

    pub(crate) fn rules(&self) -> &'static Rules {
        // SAFETY: this one of our upvalues points at static rules.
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
        // SAFETY: this borrows a spare slot. `store` refuses to change the policy's slot, which
        // keeps its userdata alive.
        unsafe {
            self.push_copy(ValueLocation::Slot(Slot::Policy));
            let cell = ffi::lua_touserdata(self.state, -1);
            ffi::lua_pop(self.state, 1);
            &*cell.cast()
        }
    }

    /// The index of the last argument, or of the last value pushed.
    #[inline(always)]
    pub(crate) fn top(&self) -> c_int {
        // SAFETY: the state is running this call.
        unsafe { ffi::lua_gettop(self.state) }
    }

    /// Whether Lua may be asked about `index`, which it does not check. Every call has room for
    /// `LUA_MINSTACK` values, so most indices need no look at the top.
    #[inline(always)]
    fn is_acceptable(&self, index: c_int) -> bool {
        index >= 1 && (index <= ffi::LUA_MINSTACK || index <= self.top())
    }

    /// The value at `index`, which is absent if the stack has no such location.
    #[inline(always)]
    pub(crate) fn argument(&self, index: c_int) -> Argument<'_> {
        let state = self.state;
        if !self.is_acceptable(index) {
            return Argument::Absent;
        }
        // SAFETY: the index has been checked. A string lives while `self` is borrowed, since
        // nothing can then change the stack or a table, or collect garbage.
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
        // SAFETY: the value is a table, and `visit` keeps the spare slots above the key and the
        // value. `lua_next` cannot raise, since nothing can change the table.
        unsafe {
            assert!(ffi::lua_checkstack(state, 2 + SPARE) != 0, "tables are nested too deeply");
            ffi::lua_pushnil(state);
            while result.is_ok() && ffi::lua_next(state, index) != 0 {
                let (key, value) = (top + 1, top + 2);
                result = visit(self.argument(key), value);
                ffi::lua_pop(state, 1);
            }
            ffi::lua_settop(state, top);
        }
        self.held_file.set(ptr::null());
        result
    }

    pub(crate) fn type_name(&self, index: c_int) -> &'static str {
        if !self.is_acceptable(index) {
            return "no value";
        }
        // SAFETY: the index has been checked, and the name is a constant.
        unsafe { CStr::from_ptr(ffi::luaL_typename(self.state, index)) }.to_str().unwrap_or("?")
    }

    /// What `tonumber` makes of `text`.
    pub(crate) fn to_number(&self, text: &[u8]) -> Option<Number> {
        let mut terminated = Vec::new();
        terminated.try_reserve_exact(text.len() + 1).ok()?;
        terminated.extend_from_slice(text);
        terminated.push(0);
        // SAFETY: this borrows a spare slot.
        unsafe { version::parse_number(self.state, CStr::from_bytes_with_nul(&terminated).ok()?) }
    }

    pub(crate) fn has_room_for(&self, size: usize) -> bool {
        // SAFETY: the state is running this call.
        unsafe { has_room_for(self.state, size) }
    }

    /// The file at `location`, if that is what is there.
    #[inline(always)]
    pub(crate) fn find_handle(&self, location: ValueLocation) -> Option<Handle<'_>> {
        match self.file_directly_at(location) {
            Some(file) => {
                self.held_file.set(file);
                Some(Handle::Ours(file))
            }
            None => self.find_any_handle(location),
        }
    }

    /// Our file, if its userdata is itself on the stack or captured at `location`.
    #[inline(always)]
    fn file_directly_at(&self, location: ValueLocation) -> Option<&OurFile> {
        // SAFETY: the index is checked, and a location cannot change while `self` is borrowed.
        // `push_closure` has checked the first captured value, and a missing upvalue gives null.
        unsafe {
            match location {
                ValueLocation::Stack(index) if self.is_acceptable(index) => {
                    OurFile::at(self.state, index)
                }
                ValueLocation::Captured => {
                    ffi::lua_touserdata(self.state, FIRST_CAPTURED).cast::<OurFile>().as_ref()
                }
                _ => None,
            }
        }
    }

    /// The slow path of [`find_handle`](Self::find_handle), which also finds files in slots,
    /// handles that are tables, and files that are not ours.
    #[inline(never)]
    fn find_any_handle(&self, location: ValueLocation) -> Option<Handle<'_>> {
        let (state, top) = (self.state, self.top());
        // SAFETY: this borrows four spare slots. What is popped is still held by its location, and
        // every userdata with the metatable of files starts with a header.
        unsafe {
            self.push_userdata_of(location);
            let header = ffi::lua_touserdata(state, -1).cast::<FileHeader>();
            let found = OurFile::at(state, -1).map(Handle::Ours).or_else(|| {
                let is_userdata = ffi::lua_type(state, -1) == ffi::LUA_TUSERDATA;
                let is_file = is_userdata && ffi::lua_getmetatable(state, -1) != 0 && {
                    self.push_copy(ValueLocation::Slot(Slot::UserdataMetatable));
                    ffi::lua_rawequal(state, -1, -2) != 0
                };
                is_file.then(|| Handle::Foreign { is_open: FileHeader::is_open(header) })
            });
            ffi::lua_settop(state, top);
            found
        }
    }

    /// Pushes the value at `location` and, if that is a table, the userdata that a handle has in
    /// it. Returns how many values that makes.
    ///
    /// # Safety
    /// Two slots must be free, and the caller must see that the spare ones are there again.
    pub(super) unsafe fn push_userdata_of(&self, location: ValueLocation) -> c_int {
        // SAFETY: the caller's promise. A raw access cannot raise.
        unsafe {
            self.push_copy(location);
            if ffi::lua_istable(self.state, -1) == 0 {
                return 1;
            }
            ffi::lua_rawgetp(self.state, -1, userdata_key());
        }
        2
    }

    /// Pushes the value at `location`, or nil if there is none.
    ///
    /// # Safety
    /// A slot must be free, and the caller must see that the spare ones are there again.
    #[inline(always)]
    pub(super) unsafe fn push_copy(&self, location: ValueLocation) {
        // SAFETY: the caller's promise. The slots are one of our upvalues, and the index is
        // checked.
        unsafe {
            match location {
                ValueLocation::Slot(slot) => _ = ffi::lua_rawgeti(self.state, SLOTS, slot as _),
                ValueLocation::Stack(index) if self.is_acceptable(index) => {
                    ffi::lua_pushvalue(self.state, index);
                }
                ValueLocation::Stack(_) => ffi::lua_pushnil(self.state),
                ValueLocation::Captured => ffi::lua_pushvalue(self.state, FIRST_CAPTURED),
            }
        }
    }
}

/// Whether Lua could allocate `size` bytes now. This asks its allocator, and so its limit.
///
/// # Safety
/// No other thread may be using `state`.
pub(super) unsafe fn has_room_for(state: *mut lua_State, size: usize) -> bool {
    let mut context = ptr::null_mut();
    // SAFETY: the allocator gets its own context, and the block back at once with its size.
    unsafe {
        let allocate = ffi::lua_getallocf(state, &mut context);
        let block = allocate(context, ptr::null_mut(), 0, size.max(1));
        if !block.is_null() {
            allocate(context, block, size.max(1), 0);
        }
        !block.is_null()
    }
}
