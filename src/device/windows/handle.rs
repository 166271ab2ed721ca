//! The calls on a handle that the standard library lacks, or that suit only some kinds of handle.
#![allow(unsafe_code)]

use std::fs;
use std::io::{self, Seek, SeekFrom};
use std::os::windows::io::{AsRawHandle, HandleOrInvalid, IntoRawHandle, OwnedHandle};
use std::path::Path;

use windows_sys::Wdk::Storage::FileSystem::{FileAccessInformation, NtQueryInformationFile};
use windows_sys::Win32::Foundation::{CloseHandle, ERROR_INVALID_HANDLE, ERROR_NEGATIVE_SEEK};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_APPEND_DATA, FILE_GENERIC_WRITE, FILE_READ_DATA, FILE_SHARE_DELETE, FILE_SHARE_READ,
    FILE_SHARE_WRITE, FILE_TYPE_DISK, FILE_WRITE_DATA, GetFileType, ReOpenFile,
};
use windows_sys::Win32::System::IO::IO_STATUS_BLOCK;
use windows_sys::core::BOOL;

/// The reading and the writing end of a new pipe.
pub(crate) fn pipe() -> io::Result<(fs::File, fs::File)> {
    let (reader, writer) = os_pipe::pipe()?;
    Ok((OwnedHandle::from(reader).into(), OwnedHandle::from(writer).into()))
}

/// Whether `file` is on a disk, and so is no pipe, socket, console or other device.
pub(super) fn is_on_disk(file: &fs::File) -> bool {
    // SAFETY: the call only looks at the handle.
    unsafe { GetFileType(file.as_raw_handle()) == FILE_TYPE_DISK }
}

pub(crate) fn open(options: &mut fs::OpenOptions, path: &Path) -> io::Result<fs::File> {
    options.open(path).or_else(|error| {
        // Wine gives this when it is asked to empty a device, such as `NUL`.
        if error.raw_os_error() != Some(ERROR_INVALID_HANDLE as i32) {
            return Err(error);
        }
        options.truncate(false).open(path).ok().filter(|file| !is_on_disk(file)).ok_or(error)
    })
}

pub(crate) fn seek(mut file: &fs::File, to: SeekFrom) -> io::Result<u64> {
    // Windows lets a seek on a pipe succeed, and then ignores it.
    if !is_on_disk(file) {
        return Err(io::ErrorKind::NotSeekable.into());
    }
    file.seek(to).map_err(|error| match error.raw_os_error() {
        Some(code) if code == ERROR_NEGATIVE_SEEK as i32 => {
            io::Error::new(io::ErrorKind::InvalidInput, error)
        }
        _ => error,
    })
}

pub(crate) fn set_len(file: &fs::File, len: u64) -> io::Result<()> {
    if !appends(file) {
        return file.set_len(len);
    }
    // An appending handle has no right to change existing bytes, so truncating needs a second one.
    let sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
    // SAFETY: the call gives a new handle that nothing else owns, or the invalid one.
    let writer = unsafe {
        let handle = ReOpenFile(file.as_raw_handle(), FILE_GENERIC_WRITE, sharing, 0);
        HandleOrInvalid::from_raw_handle(handle)
    };
    let writer = OwnedHandle::try_from(writer).map_err(|_| io::Error::last_os_error())?;
    fs::File::from(writer).set_len(len)
}

pub(crate) fn sync(file: &fs::File) -> io::Result<()> {
    // On a pipe this would wait for the reader. Without the right to write it would fail.
    if is_on_disk(file) && rights(file) & (FILE_WRITE_DATA | FILE_APPEND_DATA) != 0 {
        file.sync_all()?;
    }
    Ok(())
}

/// Closes `file` and, unlike dropping it, reports a failure.
pub(crate) fn close(file: fs::File) -> io::Result<()> {
    // SAFETY: `into_raw_handle` gives up the handle, so it is closed once.
    check(unsafe { CloseHandle(file.into_raw_handle()) })
}

/// Whether the system puts every write at the end.
pub(crate) fn appends(file: &fs::File) -> bool {
    rights(file) & (FILE_WRITE_DATA | FILE_APPEND_DATA) == FILE_APPEND_DATA
}

pub(crate) fn is_readable(file: &fs::File) -> bool {
    rights(file) & FILE_READ_DATA != 0
}

/// The access that `file` was opened with, or none if the system does not say.
fn rights(file: &fs::File) -> u32 {
    let (mut rights, mut status) = (0u32, IO_STATUS_BLOCK::default());
    // SAFETY: this class of information is one `u32`, and the call answers it without waiting.
    unsafe {
        let (answer, size) = ((&raw mut rights).cast(), size_of::<u32>() as u32);
        NtQueryInformationFile(
            file.as_raw_handle(),
            &mut status,
            answer,
            size,
            FileAccessInformation,
        );
    }
    rights
}

pub(super) fn check(succeeded: BOOL) -> io::Result<()> {
    if succeeded != 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}
