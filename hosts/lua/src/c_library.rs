//! The calls to the C library. Lua's own io gets its error numbers, messages and numerals from
//! there, and scripts must see the same ones from us.
#![allow(unsafe_code)]

use std::ffi::CStr;
use std::io::ErrorKind;
use std::ptr;

use uncil_io::Error;

/// The `errno` for `error`, and whether `strerror` describes it fully. If not, the message should
/// use the error's own reason.
pub(crate) fn error_number(error: &Error) -> (i32, bool) {
    let is_from_system = error.raw_os_error().is_some();
    match (error.raw_os_error(), error.io_kind()) {
        // Windows has error numbers of its own, which its C library translates.
        (Some(code), _) if cfg!(unix) => (code, true),
        (_, ErrorKind::Unsupported | ErrorKind::NotConnected) => (libc::EBADF, true),
        (_, ErrorKind::NotSeekable) => (libc::ESPIPE, true),
        (_, ErrorKind::InvalidInput | ErrorKind::InvalidFilename) => (libc::EINVAL, true),
        (_, ErrorKind::Interrupted) => (libc::EINTR, true),
        (_, ErrorKind::NotADirectory) if cfg!(unix) => (libc::ENOTDIR, true),
        (_, ErrorKind::IsADirectory) if cfg!(unix) => (libc::EISDIR, true),
        (_, ErrorKind::NotFound | ErrorKind::NotADirectory) => (libc::ENOENT, is_from_system),
        (_, ErrorKind::PermissionDenied | ErrorKind::IsADirectory) => {
            (libc::EACCES, is_from_system)
        }
        (_, ErrorKind::AlreadyExists) => (libc::EEXIST, is_from_system),
        (_, ErrorKind::BrokenPipe) => (libc::EPIPE, is_from_system),
        (_, ErrorKind::StorageFull) => (libc::ENOSPC, is_from_system),
        #[cfg(unix)]
        (_, ErrorKind::QuotaExceeded) => (libc::EDQUOT, false),
        (_, ErrorKind::WouldBlock) => (libc::EAGAIN, is_from_system),
        (_, ErrorKind::OutOfMemory) => (libc::ENOMEM, false),
        (_, ErrorKind::FileTooLarge) => (libc::EFBIG, false),
        _ => (libc::EIO, false),
    }
}

/// `strerror`.
#[cfg(unix)]
pub(crate) fn error_text(code: i32) -> String {
    Error::from(std::io::Error::from_raw_os_error(code)).reason()
}

/// `strerror`.
#[cfg(not(unix))]
pub(crate) fn error_text(code: i32) -> String {
    // SAFETY: the result is a C string that belongs to this thread until its next such call.
    unsafe { CStr::from_ptr(libc::strerror(code)) }.to_string_lossy().into_owned()
}

/// The number at the start of `text`, and its length, as `strtod` reads it.
pub(crate) fn leading_float(text: &CStr) -> Option<(f64, usize)> {
    // Try Rust's parser first. It takes the usual forms and, unlike `strtod`, does not depend on
    // the locale.
    if let Some(float) = text.to_str().ok().and_then(|text| text.parse().ok()) {
        return Some((float, text.count_bytes()));
    }
    let mut end = ptr::null_mut();
    // SAFETY: `text` ends in a NUL.
    let float = unsafe { libc::strtod(text.as_ptr(), &mut end) };
    Some((float, end.addr() - text.as_ptr().addr())).filter(|&(_, len)| len > 0)
}

/// Flushes the files of the interpreter's own io, and of C modules.
pub(crate) fn flush_all() {
    // SAFETY: null stands for every stream.
    unsafe { libc::fflush(ptr::null_mut()) };
}

/// Keeps this code in memory until the process ends. Lua unloads a module when its state closes,
/// but files that are finalized after that, and the flush at exit, still call into it.
#[cfg(unix)]
pub(crate) fn stay_loaded() {
    let mut place = std::mem::MaybeUninit::<libc::Dl_info>::uninit();
    // SAFETY: `dladdr` fills `place` if it succeeds. Opening a loaded library runs no code.
    unsafe {
        if libc::dladdr(stay_loaded as *const _, place.as_mut_ptr()) != 0 {
            libc::dlopen(place.assume_init().dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        }
    }
}

/// Pins this DLL in memory, since finalizers and the flush at exit call into it after Lua has
/// unloaded the module.
#[cfg(windows)]
pub(crate) fn stay_loaded() {
    use windows_sys::Win32::System::LibraryLoader::{
        GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
    };
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with these flags the name is an address in the module.
    unsafe { GetModuleHandleExW(flags, stay_loaded as *const _, &mut ptr::null_mut()) };
}
