//! The part of Uncil 0.8's public C API that this library calls. The interpreter defines it.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_int, c_void};

/// The start of one thread's view of a runtime.
#[repr(C)]
pub(crate) struct View {
    pub(crate) runtime: *const c_void,
}

/// A value. A bitwise copy does not count as a reference to it.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct RawValue {
    kind: c_int,
    payload: u64,
}

#[repr(C)]
pub(crate) struct Tuple {
    pub(crate) count: usize,
    pub(crate) values: *const RawValue,
}

/// The results of a call, on the interpreter's stack.
#[derive(Default)]
#[repr(C)]
pub(crate) struct Pile {
    region: usize,
}

/// 0, or the code of an error.
pub(crate) type Status = c_int;

pub(crate) const OK: Status = 0;
pub(crate) const NO_SUCH_ATTRIBUTE: Status = 0x040C;

pub(crate) const TYPE_NULL: c_int = 0;
pub(crate) const TYPE_BOOL: c_int = 1;
pub(crate) const TYPE_INT: c_int = 2;
pub(crate) const TYPE_FLOAT: c_int = 3;
pub(crate) const TYPE_STRING: c_int = -1;
pub(crate) const TYPE_ARRAY: c_int = -2;
pub(crate) const TYPE_TABLE: c_int = -3;
pub(crate) const TYPE_OBJECT: c_int = -4;
pub(crate) const TYPE_BLOB: c_int = -5;
pub(crate) const TYPE_FUNCTION: c_int = -6;
pub(crate) const TYPE_OPAQUE: c_int = -7;

/// Lets several threads be in a function at once.
pub(crate) const CONCURRENT: c_int = 1;

pub(crate) type CFunction = unsafe extern "C" fn(*mut View, Tuple, *const c_void) -> Status;
pub(crate) type Destructor = unsafe extern "C" fn(*mut View, usize, *mut c_void) -> Status;

type Vm = *mut View;
type In = *const RawValue;
type Out = *mut RawValue;

unsafe extern "C" {
    pub(crate) fn unc_gettype(vm: Vm, value: In) -> c_int;
    pub(crate) fn unc_getbool(vm: Vm, value: In, if_null: Status) -> Status;
    pub(crate) fn unc_getint(vm: Vm, value: In, int: *mut i64) -> Status;
    pub(crate) fn unc_getstring(vm: Vm, value: In, len: *mut usize, at: *mut *const u8) -> Status;
    pub(crate) fn unc_getopaquesize(vm: Vm, value: In) -> usize;
    pub(crate) fn unc_lockblob(vm: Vm, value: In, len: *mut usize, at: *mut *const u8) -> Status;
    pub(crate) fn unc_trylockopaque(
        vm: Vm,
        value: In,
        len: *mut usize,
        at: *mut *mut c_void,
    ) -> Status;
    pub(crate) fn unc_unlock(vm: Vm, value: In);

    pub(crate) fn unc_clear(vm: Vm, value: Out);
    pub(crate) fn unc_copy(vm: Vm, to: Out, from: In);
    pub(crate) fn unc_move(vm: Vm, to: Out, from: Out);
    pub(crate) fn unc_setbool(vm: Vm, value: Out, flag: c_int);
    pub(crate) fn unc_setint(vm: Vm, value: Out, int: i64);
    pub(crate) fn unc_newstring(vm: Vm, value: Out, len: usize, text: *const u8) -> Status;
    pub(crate) fn unc_newblobfrom(vm: Vm, value: Out, len: usize, bytes: *const u8) -> Status;
    pub(crate) fn unc_resizeblob(vm: Vm, value: In, len: usize, at: *mut *mut u8) -> Status;
    pub(crate) fn unc_newarrayfrom(vm: Vm, value: Out, len: usize, items: In) -> Status;
    pub(crate) fn unc_newtable(vm: Vm, value: Out) -> Status;
    pub(crate) fn unc_newobject(vm: Vm, value: Out, prototype: In) -> Status;
    pub(crate) fn unc_newopaque(
        vm: Vm,
        value: Out,
        prototype: In,
        size: usize,
        at: *mut *mut c_void,
        destructor: Destructor,
        bound_count: usize,
        bound: In,
        copied_count: usize,
        copied: *const usize,
    ) -> Status;
    pub(crate) fn unc_newcfunction(
        vm: Vm,
        value: Out,
        function: CFunction,
        required: usize,
        optional: usize,
        has_ellipsis: c_int,
        flags: c_int,
        defaults: In,
        bound_count: usize,
        bound: In,
        copied_count: usize,
        copied: *const usize,
        name: *const c_char,
        data: *const c_void,
    ) -> Status;

    pub(crate) fn unc_getiterator(vm: Vm, value: In, iterator: Out) -> Status;
    pub(crate) fn unc_call(vm: Vm, function: In, count: usize, results: *mut Pile) -> Status;
    pub(crate) fn unc_returnvalues(vm: Vm, results: *mut Pile, values: *mut Tuple);
    pub(crate) fn unc_discard(vm: Vm, results: *mut Pile) -> Status;
    pub(crate) fn unc_getattrs(
        vm: Vm,
        object: In,
        len: usize,
        name: *const u8,
        value: Out,
    ) -> Status;
    pub(crate) fn unc_setattrs(
        vm: Vm,
        object: In,
        len: usize,
        name: *const u8,
        value: In,
    ) -> Status;
    pub(crate) fn unc_setpublic(vm: Vm, len: usize, name: *const u8, value: In) -> Status;
    pub(crate) fn unc_boundvalue(vm: Vm, index: usize) -> In;
    pub(crate) fn unc_pushmove(vm: Vm, value: Out) -> Status;
    /// Keeps `kind` without copying it.
    pub(crate) fn unc_throwext(vm: Vm, kind: *const c_char, message: In) -> Status;
    pub(crate) fn unc_vmpause(vm: Vm);
    pub(crate) fn unc_vmresume(vm: Vm) -> Status;
}
