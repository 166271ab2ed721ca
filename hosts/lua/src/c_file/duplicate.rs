//! Without glibc, a `FILE` has no buffer and owns a duplicate of our file's descriptor.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_int};
use std::{fs, ptr};

use libc::FILE;

use crate::preview::SharedFile;

/// Opens a `FILE` for `shared`. Returns null if the file is locked or has no descriptor, or if the
/// process has no descriptor to spare.
pub(super) fn open(shared: &SharedFile, _closes: bool) -> *mut FILE {
    let Some(file) = shared.handle().try_lock() else { return ptr::null_mut() };
    let mode = if !file.canwrite() {
        c"rb"
    } else if file.canread() {
        c"r+b"
    } else {
        c"wb"
    };
    let duplicate = file.as_file().and_then(|file| file.try_clone().ok());
    duplicate.and_then(into_descriptor).map_or(ptr::null_mut(), |fd| open_descriptor(fd, mode))
}

fn open_descriptor(descriptor: c_int, mode: &CStr) -> *mut FILE {
    // SAFETY: the descriptor is ours, and either the stream takes it over or it is closed.
    unsafe {
        let file = libc::fdopen(descriptor, mode.as_ptr());
        if file.is_null() {
            libc::close(descriptor);
        } else {
            libc::setvbuf(file, ptr::null_mut(), libc::_IONBF, 0);
        }
        file
    }
}

#[cfg(unix)]
fn into_descriptor(file: fs::File) -> Option<c_int> {
    Some(std::os::fd::IntoRawFd::into_raw_fd(file))
}

#[cfg(windows)]
fn into_descriptor(file: fs::File) -> Option<c_int> {
    use std::os::windows::io::AsRawHandle;
    // SAFETY: the handle is open, and `file` gives it up if the C library takes it.
    let descriptor =
        unsafe { libc::open_osfhandle(file.as_raw_handle() as isize, libc::O_NOINHERIT) };
    (descriptor >= 0).then(|| {
        std::mem::forget(file);
        descriptor
    })
}

/// Does nothing, since the duplicate stays valid whatever becomes of our descriptor.
///
/// # Safety
/// Always safe.
pub(super) unsafe fn hide_descriptor(_: *mut FILE) {}

pub(super) fn open_placeholder() -> *mut FILE {
    let nothing = if cfg!(windows) { c"NUL" } else { c"/dev/null" };
    // SAFETY: both are C strings.
    unsafe { libc::fopen(nothing.as_ptr(), c"r".as_ptr()) }
}

/// Always false, since only glibc lets us see what C has left in a `FILE`.
///
/// # Safety
/// Always safe.
#[inline(always)]
pub(crate) unsafe fn is_used(_: *mut FILE) -> bool {
    false
}
