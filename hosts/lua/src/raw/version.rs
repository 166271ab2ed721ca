//! Which Lua this is, and how its C API and the layout of its files differ from the others'.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::{CStr, c_int, c_void};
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
        // Lua 5.1 and LuaJIT load the same module, so they are told apart at run time. The test is
        // what compiles, since a script can change globals such as `_VERSION` but not the grammar.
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
    /// Lua's `closef`. Whoever closes the file clears this field and then calls the function.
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

/// Makes the interpreter's own io take the new userdata on the top of the stack for a file. From
/// Lua 5.2 on, the metatable is enough.
///
/// # Safety
/// `environment` must be the positive index of the value of `Slot::FileEnvironment`, and a stack
/// slot must be free.
#[cfg_attr(not(any(feature = "lua51", feature = "luajit")), expect(unused_variables))]
pub(super) unsafe fn present_as_file(state: *mut lua_State, environment: c_int) {
    #[cfg(any(feature = "lua51", feature = "luajit"))]
    // SAFETY: the caller's promise. That slot has a table in Lua 5.1, so the other case is LuaJIT.
    unsafe {
        if ffi::lua_istable(state, environment) != 0 {
            ffi::lua_pushvalue(state, environment);
            ffi::lua_setfenv(state, -2);
        } else if let Some(kind) =
            luajit_kind_byte(ffi::lua_touserdata(state, -1).cast(), ffi::lua_rawlen(state, -1))
        {
            const FILE_USERDATA: u8 = 1;
            kind.write(FILE_USERDATA);
        }
    }
}

/// Fails on a LuaJIT whose userdata are not laid out as [`luajit_kind_byte`] expects. Our files
/// could not be marked there, and its FFI would hand C a wrong pointer for one.
pub(super) fn check_luajit_layout(lua: &Lua) -> mlua::Result<()> {
    // SAFETY: the userdata is new and has that length. The closure leaves one result.
    let is_known: bool = unsafe {
        lua.exec_raw((), |state| {
            // No other field of a header is likely to have this value.
            const LEN: usize = 0x1A5;
            let is_known = luajit_kind_byte(ffi::lua_newuserdata(state, LEN).cast(), LEN).is_some();
            ffi::lua_pop(state, 1);
            ffi::lua_pushboolean(state, is_known.into());
        })
    }?;
    let refusal = "uncil_io does not know how this version of LuaJIT lays out its userdata";
    if is_known { Ok(()) } else { Err(mlua::Error::runtime(refusal)) }
}

/// LuaJIT knows a file by a byte in the private header of its userdata, which no call of its API
/// sets. Without it, the FFI would pass the address of the userdata where C expects the `FILE *`.
/// This finds that byte, if the header has a layout that we know.
///
/// # Safety
/// `data` must be a new userdata of LuaJIT that is `len` bytes long.
unsafe fn luajit_kind_byte(data: *mut u8, len: usize) -> Option<*mut u8> {
    /// The type of the object, and then its kind of userdata.
    const PLAIN_USERDATA: [u8; 2] = [12, 0];
    // How far before the data the length and those two bytes are, with 64-bit references and with
    // 32-bit ones. Either header is at least 24 bytes long.
    let layouts = [(24, 39), (12, 19)];
    // SAFETY: the caller's promise. The length confirms the layout before more is read.
    unsafe {
        let has_len = |to_len: usize| data.sub(to_len).cast::<u32>().read() as usize == len;
        let (_, to_type) = layouts.into_iter().find(|&(to_len, _)| has_len(to_len))?;
        let object_type = data.sub(to_type);
        (object_type.cast::<[u8; 2]>().read() == PLAIN_USERDATA).then(|| object_type.add(1))
    }
}

/// Calls `function` with `data` as its one argument, and cannot raise. Returns Lua's status, and
/// leaves only an error on the stack.
///
/// # Safety
/// Two stack slots must be free, and `function` must be safe to call with `data`.
pub(super) unsafe fn call_protected(
    state: *mut lua_State,
    function: lua_CFunction,
    data: *mut c_void,
) -> c_int {
    // SAFETY: the caller's promise. Only in Lua 5.1 does pushing a C function allocate.
    unsafe {
        #[cfg(any(feature = "lua51", feature = "luajit"))]
        return ffi::lua_cpcall(state, function, data);
        #[cfg(not(any(feature = "lua51", feature = "luajit")))]
        {
            ffi::lua_pushcfunction(state, function);
            ffi::lua_pushlightuserdata(state, data);
            ffi::lua_pcall(state, 1, 0, 0)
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

/// What `tonumber` makes of `text`, by way of `strtod`. These versions can convert only a Lua
/// string, and making one could raise.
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

#[cfg(test)]
mod tests {
    use super::luajit_kind_byte;

    /// How far before the data of 9 bytes the kind is found, in a header that has these bytes.
    fn kind_in(fields: &[(usize, u8)]) -> Option<usize> {
        let mut memory = [0u64; 8];
        // SAFETY: the header is the first 48 bytes of `memory`, and every field is in it.
        unsafe {
            let data = memory.as_mut_ptr().add(6).cast::<u8>();
            fields.iter().for_each(|&(before, byte)| data.sub(before).write(byte));
            luajit_kind_byte(data, 9).map(|kind| data.addr() - kind.addr())
        }
    }

    #[test]
    #[cfg(target_endian = "little")]
    fn only_the_two_layouts_of_luajit_are_known() {
        assert_eq!(kind_in(&[(24, 9), (39, 12)]), Some(38));
        assert_eq!(kind_in(&[(12, 9), (19, 12)]), Some(18));
        assert_eq!(kind_in(&[(16, 9), (39, 12)]), None);
        assert_eq!(kind_in(&[(24, 9), (31, 12)]), None);
    }
}
