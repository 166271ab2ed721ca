//! Every function that the interpreter finds by its symbol.
//!
//! Safety, for all of them: `view` is the calling thread's, values are alive for the call, and a
//! `file` came from [`unc0_io_lockfile`] and has not been unlocked.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::io::{self, Read, Write};
use std::mem::MaybeUninit;
use std::os::fd::BorrowedFd;
use std::panic::{AssertUnwindSafe, catch_unwind};

use uncil_io::module::Value;
use uncil_io::{ErrorKind, File, Options};

use crate::calls::{export_module, file_prototype, to_script};
use crate::ffi::{self, RawValue, Status, View};
use crate::json;
use crate::object::{Contents, Locked, Slot};
use crate::vm::{Vm, VmError, bytes_at};

const END: c_int = -1;

thread_local! {
    /// The error that [`unc0_io_ferror`] last found, for [`unc0_io_makeerr_errno`] to throw. It
    /// stands in for `errno`, which could not say which byte was bad.
    static LAST_ERROR: Cell<Option<(ErrorKind, String)>> = const { Cell::new(None) };
}

/// Loads the module, for `require("io")`.
#[unsafe(no_mangle)]
unsafe extern "C" fn uncilmain_io(view: *mut View) -> Status {
    // SAFETY: see the top of the file.
    let vm = unsafe { Vm::new(view) };
    vm.serve(|| export_module(vm))
}

/// Called by each module that takes files. They are recognised by a tag, so nothing is set up.
#[unsafe(no_mangle)]
extern "C" fn unc0_io_init(_: *mut View) -> Status {
    ffi::OK
}

/// Locks the file `value` for the calls below. With `quiet`, another value gives 1, not an
/// exception.
#[unsafe(no_mangle)]
unsafe extern "C" fn unc0_io_lockfile(
    view: *mut View,
    value: *const RawValue,
    file: &mut MaybeUninit<*mut Slot>,
    quiet: c_int,
) -> Status {
    // SAFETY: see the top of the file.
    let value = unsafe { Vm::new(view).borrow(value) };
    value.vm.serve(|| {
        if let Some(mut locked) = Locked::new(value)?
            && matches!(locked.slot().contents, Contents::Value(Value::File(_)))
        {
            file.write(locked.leak());
            return Ok(());
        }
        Err(match quiet {
            0 => VmError::new(ErrorKind::Type, "argument is not a file"),
            _ => VmError::Status(1),
        })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn unc0_io_unlockfile(view: *mut View, value: *const RawValue) {
    // SAFETY: see the top of the file.
    unsafe { ffi::unc_unlock(view, value) }
}

/// Runs `work` on a locked file. A failure is kept for [`unc0_io_ferror`].
fn with_file<T>(file: &mut Slot, work: impl FnOnce(&mut File) -> io::Result<T>) -> Option<T> {
    let Contents::Value(Value::File(handle)) = &file.contents else { return None };
    // SAFETY: the holder of the lock is the thread that is calling.
    let vm = unsafe { Vm::new(file.holder) };
    let result = match catch_unwind(AssertUnwindSafe(|| vm.paused(|| work(&mut handle.lock())))) {
        Ok(Ok(result)) => result,
        Ok(Err(_)) => Err(io::Error::other("the script was halted")),
        Err(_) => Err(io::Error::other("the io module panicked")),
    };
    result.map_err(|error| file.error = Some(error.into())).ok()
}

/// The next byte, or -1 at the end or on an error.
#[unsafe(no_mangle)]
extern "C" fn unc0_io_fgetc(file: &mut Slot) -> c_int {
    let mut byte = [0];
    match with_file(file, |file| file.raw().read(&mut byte)) {
        Some(1) => byte[0].into(),
        _ => END,
    }
}

/// Stores the next character for `json.decodefile`, which is the only caller. Returns its length,
/// or -1 at the end or on an error.
#[unsafe(no_mangle)]
extern "C" fn unc0_io_fgetc_text(
    _: *mut View,
    file: &mut Slot,
    buffer: &mut [MaybeUninit<u8>; json::LONGEST_PIECE],
) -> c_int {
    let Some(piece) = with_file(file, json::next_piece).flatten() else { return END };
    for (place, byte) in buffer.iter_mut().zip(piece.bytes()) {
        place.write(byte);
    }
    piece.len() as c_int
}

/// Writes bytes as they are. Returns 0, or 1 on an error.
#[unsafe(no_mangle)]
unsafe extern "C" fn unc0_io_fwrite_p(
    _: *mut View,
    file: &mut Slot,
    at: *const u8,
    len: usize,
) -> c_int {
    // SAFETY: the caller passes `len` bytes.
    let bytes = unsafe { bytes_at(at, len) };
    with_file(file, |file| file.raw().write_all(bytes)).is_none().into()
}

/// Writes UTF-8 in the encoding of a text file, or as it is to a binary one. Returns 0, or 1.
#[unsafe(no_mangle)]
unsafe extern "C" fn unc0_io_fwrite_text(
    _: *mut View,
    file: &mut Slot,
    at: *const u8,
    len: usize,
) -> c_int {
    // SAFETY: the caller passes `len` bytes.
    let bytes = unsafe { bytes_at(at, len) };
    let write = |file: &mut File| match file.getbinary() {
        true => file.raw().write_all(bytes),
        false => file.utf8().write_all(bytes),
    };
    with_file(file, write).is_none().into()
}

/// Closes the file. Returns 0, or -1 on an error.
#[unsafe(no_mangle)]
extern "C" fn unc0_io_fclose_p(_: *mut View, _allocator: *mut c_void, file: &mut Slot) -> c_int {
    with_file(file, |file| Ok(file.close()?)).map_or(END, |()| 0)
}

/// Whether a call has failed since the file was locked.
#[unsafe(no_mangle)]
extern "C" fn unc0_io_ferror(file: &mut Slot) -> c_int {
    LAST_ERROR.set(file.error.as_ref().map(|error| (error.kind(), error.to_string())));
    file.error.is_some().into()
}

/// Throws what [`unc0_io_ferror`] has just found, or else `errno`.
#[unsafe(no_mangle)]
unsafe extern "C" fn unc0_io_makeerr_errno(view: *mut View, prefix: *const c_char) -> Status {
    let errno = uncil_io::Error::from(io::Error::last_os_error());
    let (kind, reason) = LAST_ERROR.take().unwrap_or_else(|| (errno.kind(), errno.reason()));
    // SAFETY: see the top of the file. The prefix is a C string.
    let (vm, prefix) = unsafe { (Vm::new(view), CStr::from_ptr(prefix).to_string_lossy()) };
    vm.serve(|| Err(VmError::new(kind, format_args!("{prefix}: {reason}"))))
}

/// Stores a binary file over `stream` in `value`. On success, the stream is no longer the caller's.
#[unsafe(no_mangle)]
unsafe extern "C" fn unc0_io_fwrap(
    view: *mut View,
    value: *mut RawValue,
    stream: *mut libc::FILE,
    writes: c_int,
) -> Status {
    // SAFETY: see the top of the file.
    let vm = unsafe { Vm::new(view) };
    vm.serve(|| {
        // SAFETY: `stream` is open.
        let file = unsafe { take_over(stream, writes != 0) }?;
        let file = to_script(vm, Value::File(file.into()), file_prototype(vm)?.as_ref())?;
        // SAFETY: `value` is valid, and `stream` is ours to close now that nothing can fail.
        unsafe {
            file.move_to(value);
            libc::fclose(stream);
        }
        Ok(())
    })
}

/// A file on a copy of the descriptor of `stream`, which must be open.
unsafe fn take_over(stream: *mut libc::FILE, writes: bool) -> uncil_io::Result<File> {
    // SAFETY: the caller's promise. The descriptor is only borrowed once `fcntl` has accepted it.
    let (descriptor, access) = unsafe {
        let descriptor = libc::fileno(stream);
        let flags = libc::fcntl(descriptor, libc::F_GETFL);
        if flags == -1 || libc::fflush(stream) != 0 {
            return Err(io::Error::last_os_error().into());
        }
        (BorrowedFd::borrow_raw(descriptor), flags & libc::O_ACCMODE)
    };
    // Uncil's process module passes `writes` the wrong way round. So the descriptor's access mode
    // decides, and `writes` counts only if that allows both.
    let writes = access == libc::O_WRONLY || access == libc::O_RDWR && writes;
    Options::new()
        .mode(if writes { "wb" } else { "rb" })
        .wrap_file(descriptor.try_clone_to_owned()?.into())
}
