//! Rust values in Lua userdata.
//!
//! Invariant: a full userdata that has the size of a `Tagged<T>` and starts with the `TypeId` of
//! `T` is one. The metatable says nothing, since scripts can change it.
#![allow(unsafe_code)]

use std::any::TypeId;
use std::cell::RefCell;
use std::ffi::c_int;

use mlua::ffi::{self, lua_State};

/// Empty once the value has been closed or collected. Lua then frees it without a destructor.
pub(crate) type Cell<T> = RefCell<Option<T>>;

#[repr(C)]
struct Tagged<T> {
    tag: TypeId,
    cell: Cell<T>,
}

/// Pushes an empty cell.
///
/// # Safety
/// This can raise, and needs a free stack slot.
pub(super) unsafe fn push<T: 'static>(state: *mut lua_State) {
    const { assert!(align_of::<Tagged<T>>() <= align_of::<f64>()) };
    // SAFETY: the caller's promise. Lua aligns userdata at least as it does its numbers.
    unsafe {
        let memory = ffi::lua_newuserdatauv(state, size_of::<Tagged<T>>(), 0);
        memory
            .cast::<Tagged<T>>()
            .write(Tagged { tag: TypeId::of::<T>(), cell: RefCell::new(None) });
    }
}

/// The cell at `index`, if that is what is there.
///
/// # Safety
/// `index` must be acceptable, and the value must not be collected during `'a`.
#[inline(always)]
pub(super) unsafe fn get<'a, T: 'static>(
    state: *mut lua_State,
    index: c_int,
) -> Option<&'a Cell<T>> {
    // SAFETY: the caller's promise, and the invariant. A light userdata has length 0.
    unsafe {
        let memory = ffi::lua_touserdata(state, index);
        let is_ours = !memory.is_null()
            && ffi::lua_rawlen(state, index) == size_of::<Tagged<T>>()
            && *memory.cast::<TypeId>() == TypeId::of::<T>();
        is_ours.then(|| &(*memory.cast::<Tagged<T>>()).cell)
    }
}
