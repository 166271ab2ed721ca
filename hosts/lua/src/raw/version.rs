//! Which Lua this is, and how its C API and the layout of its files differ from the others'.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::{CStr, c_int};
use std::ptr;

use libc::FILE;
use mlua::Lua;
use mlua::ffi::{self, lua_CFunction, lua_State};

use crate::formats::Number;

/// Lua 5.1 and LuaJIT have one C API, so a module that is built for either loads in both.
const HAS_API_51: bool = cfg!(any(feature = "lua51", feature = "luajit"));

/// Whether integers are a kind of their own, and type errors use a metatable's `__name`.
pub(super) const IS_53_OR_LATER: bool = !HAS_API_51 && !cfg!(feature = "lua52");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Version {
    Lua51,
    LuaJit,
    /// LuaJIT built with `LUAJIT_ENABLE_LUA52COMPAT`, as OpenResty's is.
    LuaJit52,
    Lua52,
    Lua53,
    Lua54,
    Lua55,
}

impl Version {
    pub(crate) fn of(lua: &Lua) -> Self {
        // Scripts can change globals, but not the grammar.
        let compiles = |source: &str| lua.load(source).into_function().is_ok();
        match () {
            () if HAS_API_51 && !compiles("::label::") => Self::Lua51,
            () if HAS_API_51 && !compiles(";;") => Self::LuaJit,
            () if HAS_API_51 => Self::LuaJit52,
            () if cfg!(feature = "lua52") => Self::Lua52,
            () if cfg!(feature = "lua53") => Self::Lua53,
            () if cfg!(feature = "lua55") => Self::Lua55,
            () => Self::Lua54,
        }
    }
}

/// The start of any userdata that has the metatable `FILE*`, as C code reads and changes it.
#[repr(C)]
pub(super) struct FileHeader {
    pub(super) file: Cell<*mut FILE>,
    /// LuaJIT's kind of file. Lua 5.1 has nothing here.
    #[cfg(any(feature = "lua51", feature = "luajit"))]
    kind: Cell<u32>,
    /// Whoever closes the file clears this and then calls it.
    #[cfg(not(any(feature = "lua51", feature = "luajit")))]
    close: Cell<Option<lua_CFunction>>,
}

#[cfg(any(feature = "lua51", feature = "luajit"))]
impl FileHeader {
    pub(super) fn closed() -> Self {
        Self { file: Cell::new(ptr::null_mut()), kind: Cell::new(0) }
    }

    pub(super) fn open(&self, file: *mut FILE, _: lua_CFunction, may_fclose: bool) {
        const ORDINARY: u32 = 0;
        const STANDARD_STREAM: u32 = 2;
        self.file.set(file);
        self.kind.set(if may_fclose { ORDINARY } else { STANDARD_STREAM });
    }

    pub(super) fn mark_closed(&self) {
        self.file.set(ptr::null_mut());
    }

    /// # Safety
    /// `header` must point at a file's userdata, which may end after its first field.
    #[inline(always)]
    pub(super) unsafe fn is_open(header: *const Self) -> bool {
        // SAFETY: the caller's promise.
        unsafe { !(*header.cast::<*mut FILE>()).is_null() }
    }
}

#[cfg(not(any(feature = "lua51", feature = "luajit")))]
impl FileHeader {
    pub(super) fn closed() -> Self {
        Self { file: Cell::new(ptr::null_mut()), close: Cell::new(None) }
    }

    pub(super) fn open(&self, file: *mut FILE, close: lua_CFunction, _may_fclose: bool) {
        self.file.set(file);
        self.close.set(Some(close));
    }

    pub(super) fn mark_closed(&self) {
        self.file.set(ptr::null_mut());
        self.close.set(None);
    }

    /// # Safety
    /// `header` must point at a file's userdata.
    #[inline(always)]
    pub(super) unsafe fn is_open(header: *const Self) -> bool {
        // SAFETY: the caller's promise.
        unsafe { (*header).close.get().is_some() && !(*header).file.get().is_null() }
    }
}

/// Makes the interpreter's own io take the new userdata on the top of the stack for a file.
///
/// # Safety
/// `environment` must be the positive index of the value of `Slot::FileEnvironment`.
#[cfg(any(feature = "lua51", feature = "luajit"))]
pub(super) unsafe fn present_as_file(state: *mut lua_State, environment: c_int) {
    // SAFETY: the caller's promise.
    unsafe {
        if ffi::lua_istable(state, environment) != 0 {
            ffi::lua_pushvalue(state, environment);
            ffi::lua_setfenv(state, -2);
        } else {
            mark_as_luajit_file(ffi::lua_touserdata(state, -1).cast(), ffi::lua_rawlen(state, -1));
        }
    }
}

/// The metatable is enough in these versions.
///
/// # Safety
/// Always safe.
#[cfg(not(any(feature = "lua51", feature = "luajit")))]
pub(super) unsafe fn present_as_file(_: *mut lua_State, _: c_int) {}

/// LuaJIT knows a file by a byte in the header of its userdata, which no call of its API sets.
/// Without it, the FFI would pass the address of the userdata where C expects the `FILE *`.
///
/// # Safety
/// `data` must be a new userdata of LuaJIT that is `len` bytes long.
#[cfg(any(feature = "lua51", feature = "luajit"))]
unsafe fn mark_as_luajit_file(data: *mut u8, len: usize) {
    const PLAIN_USERDATA: [u8; 2] = [12, 0];
    const FILE_USERDATA: [u8; 2] = [12, 1];
    // How far before the data the length and the two type bytes are, with 64-bit references and
    // with 32-bit ones. Either header is at least 24 bytes long.
    for (to_len, to_types) in [(24, 39), (12, 19)] {
        // SAFETY: the caller's promise. The length confirms the layout before more is touched.
        unsafe {
            if data.sub(to_len).cast::<u32>().read() as usize == len {
                let types = data.sub(to_types).cast::<[u8; 2]>();
                if types.read() == PLAIN_USERDATA {
                    types.write(FILE_USERDATA);
                }
                return;
            }
        }
    }
}

/// Pushes the table that the C function at `index` was registered with, or else nil.
///
/// # Safety
/// `index` must be valid, and a stack slot free.
pub(super) unsafe fn push_home_table(state: *mut lua_State, index: c_int) {
    // SAFETY: the caller's promise.
    unsafe {
        #[cfg(any(feature = "lua51", feature = "luajit"))]
        ffi::lua_getfenv(state, index);
        #[cfg(not(any(feature = "lua51", feature = "luajit")))]
        if ffi::lua_getupvalue(state, index, 1).is_null() {
            ffi::lua_pushnil(state);
        }
    }
}

/// The number at `index`.
///
/// # Safety
/// `index` must be valid.
#[inline]
pub(super) unsafe fn number_at(state: *mut lua_State, index: c_int) -> Number {
    // SAFETY: the caller's promise.
    unsafe {
        if IS_53_OR_LATER && ffi::lua_isinteger(state, index) != 0 {
            #[allow(clippy::useless_conversion, reason = "a 32-bit Lua has narrower integers")]
            Number::Integer(ffi::lua_tointeger(state, index).into())
        } else {
            Number::Float(ffi::lua_tonumber(state, index))
        }
    }
}

/// What `tonumber` makes of `text`.
///
/// # Safety
/// A stack slot must be free.
#[cfg(not(any(feature = "lua51", feature = "luajit", feature = "lua52")))]
pub(super) unsafe fn parse_number(state: *mut lua_State, text: &CStr) -> Option<Number> {
    // SAFETY: the caller's promise. On success one value is pushed, and it is popped here.
    unsafe {
        (ffi::lua_stringtonumber(state, text.as_ptr()) != 0).then(|| {
            let number = number_at(state, -1);
            ffi::lua_pop(state, 1);
            number
        })
    }
}

/// These versions convert only strings that Lua has, and making one could raise.
///
/// # Safety
/// Always safe.
#[cfg(any(feature = "lua51", feature = "luajit", feature = "lua52"))]
pub(super) unsafe fn parse_number(_: *mut lua_State, text: &CStr) -> Option<Number> {
    let (float, len) = crate::c_library::leading_float(text)?;
    let (numeral, rest) = text.to_bytes().split_at(len);
    let is_word = numeral.iter().any(|byte| b"nN".contains(byte));
    (rest.trim_ascii().is_empty() && !is_word).then_some(Number::Float(float))
}
