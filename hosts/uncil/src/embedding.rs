//! The functions of `uncil_io.h`, which a C program that embeds Uncil calls.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

use uncil_io_c::{CPolicy, policy_from_c};

use crate::ffi::{Status, View};
use crate::runtime::Runtime;
use crate::vm::Vm;

/// The result of a call that fails and throws nothing.
const FAILED: c_int = -1;

/// Gives the runtime of `view` a policy. It must be called before a script requires io.
///
/// # Safety
/// `view` must be null, or a view that no other thread is using. `policy` must be as
/// [`policy_from_c`] asks, until the runtime ends.
#[unsafe(no_mangle)]
unsafe extern "C" fn uncil_io_attach(view: *mut View, policy: *const CPolicy) -> Status {
    if view.is_null() {
        return FAILED;
    }
    // SAFETY: the caller's promise about `view`.
    let vm = unsafe { Vm::new(view) };
    // SAFETY: the caller's promise about `policy`. Only the runtime's values hold the result.
    vm.serve(|| Runtime::attach(vm, unsafe { policy_from_c(policy) }))
}

/// Closes the files of the runtime of `view`. Returns 0, or -1 with the reason in `message`, cut to
/// fit.
///
/// # Safety
/// `view` must be null, or a view that no other thread is using. `message` must be null, or have
/// room for `size` bytes.
#[unsafe(no_mangle)]
unsafe extern "C" fn uncil_io_close_all(
    view: *mut View,
    message: *mut c_char,
    size: usize,
) -> c_int {
    // SAFETY: the caller's promise about `view`.
    let vm = (!view.is_null()).then(|| unsafe { Vm::new(view) });
    let closed = catch_unwind(AssertUnwindSafe(|| close_all(vm.ok_or("the view is NULL")?)))
        .unwrap_or_else(|_| Err("the io module panicked".into()));
    if !message.is_null() && size > 0 {
        let text = closed.as_ref().err().map_or("", String::as_str);
        let len = (0..size.min(text.len() + 1)).rfind(|&len| text.is_char_boundary(len));
        let len = len.unwrap_or(0);
        // SAFETY: `len` is less than `size`, which leaves room for the NUL.
        unsafe {
            message.copy_from_nonoverlapping(text.as_ptr().cast(), len);
            message.add(len).write(0);
        }
    }
    closed.map_or(FAILED, |()| 0)
}

fn close_all(vm: Vm<'_>) -> Result<(), String> {
    // A runtime that has no module has no files.
    let Ok(module) = Runtime::module(vm) else { return Ok(()) };
    module.close_all().map_err(|error| error.to_string())
}
