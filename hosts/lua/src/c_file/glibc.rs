//! With glibc, a `FILE` has no buffer and does its work through our file. So C code and Lua code
//! see one position, and their writes keep their order.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::io::{Read, SeekFrom, Write};
use std::os::fd::AsRawFd;
use std::{ptr, slice};

use libc::{FILE, off64_t};
use uncil_io::{File, Result};

use crate::c_library::error_number;
use crate::preview::SharedFile;

/// The start of glibc's `FILE`, which its public headers make part of its ABI.
#[repr(C)]
struct Fields {
    flags: c_int,
    read_next: *const u8,
    read_end: *const u8,
    read_start: *const u8,
    write_start: *const u8,
    write_next: *const u8,
    others: [*const c_void; 8],
    descriptor: c_int,
}

#[repr(C)]
#[derive(Default)]
struct Callbacks {
    read: Option<unsafe extern "C" fn(*mut Link, *mut u8, usize) -> isize>,
    write: Option<unsafe extern "C" fn(*mut Link, *const u8, usize) -> isize>,
    seek: Option<unsafe extern "C" fn(*mut Link, *mut off64_t, c_int) -> c_int>,
    close: Option<unsafe extern "C" fn(*mut Link) -> c_int>,
}

/// What glibc passes to each callback. The `FILE` owns it.
struct Link {
    file: SharedFile,
    /// Whether `fclose` closes our file too.
    closes: bool,
}

#[allow(improper_ctypes, reason = "glibc does not look inside a `Link`")]
unsafe extern "C" {
    fn fopencookie(link: *mut Link, mode: *const c_char, callbacks: Callbacks) -> *mut FILE;
}

/// Opens a `FILE` that works through `shared`. Returns null if there is no memory.
pub(super) fn open(shared: &SharedFile, closes: bool) -> *mut FILE {
    // A standard stream may be in use by another thread, which must not hold up this one.
    let (mode, descriptor) = shared.handle().try_lock().map_or((c"r+", None), |file| {
        let mode: &CStr = match (file.canread(), file.canwrite()) {
            (true, true) => c"r+",
            (true, false) => c"r",
            (false, _) => c"w",
        };
        (mode, file.as_file().map(AsRawFd::as_raw_fd))
    });
    let link = Box::into_raw(Box::new(Link { file: shared.clone(), closes }));
    let callbacks =
        Callbacks { read: Some(read), write: Some(write), seek: Some(seek), close: Some(close) };
    // SAFETY: `link` is valid until `close` frees it. glibc keeps the descriptor of such a stream
    // only for `fileno` to return.
    unsafe {
        let file = fopencookie(link, mode.as_ptr(), callbacks);
        if file.is_null() {
            drop(Box::from_raw(link));
            return file;
        }
        libc::setvbuf(file, ptr::null_mut(), libc::_IONBF, 0);
        if let Some(descriptor) = descriptor {
            (*file.cast::<Fields>()).descriptor = descriptor;
        }
        file
    }
}

/// Makes `fileno` fail for `file`.
///
/// # Safety
/// `file` must be open, and from [`open`].
pub(super) unsafe fn hide_descriptor(file: *mut FILE) {
    /// The descriptor that `fopencookie` gives a new stream. With -1, glibc would take the stream
    /// for closed.
    const NONE: c_int = -2;
    // SAFETY: the caller's promise.
    unsafe { (*file.cast::<Fields>()).descriptor = NONE };
}

pub(super) fn open_placeholder() -> *mut FILE {
    // SAFETY: each callback may be null.
    unsafe { fopencookie(ptr::null_mut(), c"r".as_ptr(), Callbacks::default()) }
}

/// Whether C has left something in `file`: the mark of its end, a byte that was put back, as
/// `fscanf` does, or bytes in a buffer that C has asked for.
///
/// # Safety
/// `file` must be open.
#[inline(always)]
pub(crate) unsafe fn is_used(file: *mut FILE) -> bool {
    const AT_END: c_int = 0x10;
    let fields = file.cast::<Fields>();
    // SAFETY: the caller's promise.
    unsafe {
        ((*fields).flags & AT_END != 0)
            | ((*fields).read_next < (*fields).read_end)
            | ((*fields).write_start < (*fields).write_next)
    }
}

impl Link {
    /// Sets `errno` if `work` fails.
    fn run<T>(&self, work: impl FnOnce(&mut File) -> Result<T>) -> Option<T> {
        let result = work(&mut self.file.lock());
        // SAFETY: this is the calling thread's `errno`.
        result.map_err(|error| unsafe { *libc::__errno_location() = error_number(&error).0 }).ok()
    }
}

unsafe extern "C" fn read(link: *mut Link, into: *mut u8, len: usize) -> isize {
    // SAFETY: glibc passes the link of `open`, and room for `len` bytes.
    let (link, into) = unsafe {
        into.write_bytes(0, len);
        (&*link, slice::from_raw_parts_mut(into, len))
    };
    link.run(|file| Ok(file.raw().read(into)?)).map_or(-1, usize::cast_signed)
}

/// This flushes, since a later `fflush` finds nothing in the `FILE` and would not call us.
unsafe extern "C" fn write(link: *mut Link, bytes: *const u8, len: usize) -> isize {
    // SAFETY: glibc passes the link of `open`, and `len` bytes.
    let (link, bytes) = unsafe { (&*link, slice::from_raw_parts(bytes, len)) };
    let written = link.run(|file| {
        let len = file.raw().write(bytes)?;
        file.flush().map(|()| len)
    });
    written.map_or(0, usize::cast_signed)
}

unsafe extern "C" fn seek(link: *mut Link, offset: *mut off64_t, whence: c_int) -> c_int {
    // SAFETY: glibc passes the link of `open`, and an offset to replace.
    let (link, offset) = unsafe { (&*link, &mut *offset) };
    let moved = link.run(|file| match (whence, *offset) {
        (libc::SEEK_CUR, 0) => file.tell(),
        (libc::SEEK_CUR, delta) => file.seek(SeekFrom::Current(delta)),
        (libc::SEEK_END, delta) => file.seek(SeekFrom::End(delta)),
        (_, start) => file.seek(SeekFrom::Start(start.cast_unsigned())),
    });
    moved.map(|position| *offset = position.cast_signed()).map_or(-1, |()| 0)
}

unsafe extern "C" fn close(link: *mut Link) -> c_int {
    // SAFETY: glibc passes the link of `open`, for the last time.
    let link = unsafe { Box::from_raw(link) };
    if link.closes { link.run(File::close).map_or(libc::EOF, |()| 0) } else { 0 }
}
