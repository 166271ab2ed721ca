//! What needs the C library, on Unix. `portable.rs` has the same items for other systems.
#![allow(unsafe_code)]

use std::fs;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::mem::ManuallyDrop;
use std::os::fd::{AsRawFd, FromRawFd, IntoRawFd};

pub(crate) use super::c_stdio::{CStdin, CStdout};
use super::{Device, Standard};

pub(super) fn seek(mut file: &fs::File, to: SeekFrom) -> io::Result<u64> {
    file.seek(to)
}

/// Closes `file` and, unlike dropping it, reports what a network file system has to say.
pub(super) fn close(file: fs::File) -> io::Result<()> {
    // SAFETY: `into_raw_fd` gives up the descriptor, so it is closed once.
    let result = check(unsafe { libc::close(file.into_raw_fd()) });
    // The descriptor is gone even after an interruption.
    result.or_else(|error| (error.kind() == io::ErrorKind::Interrupted).then_some(()).ok_or(error))
}

/// Whether the system puts every write at the end, as after a shell's `>>`.
pub(crate) fn appends(file: &fs::File) -> bool {
    flags(file).is_some_and(|flags| flags & libc::O_APPEND != 0)
}

pub(crate) fn is_readable(file: &fs::File) -> bool {
    flags(file).is_some_and(|flags| flags & libc::O_ACCMODE != libc::O_WRONLY)
}

fn flags(file: &fs::File) -> Option<libc::c_int> {
    // SAFETY: this command takes no argument and changes nothing.
    Some(unsafe { libc::fcntl(file.as_raw_fd(), libc::F_GETFL) }).filter(|&flags| flags != -1)
}

pub(crate) fn at_exit(hook: extern "C" fn()) {
    // SAFETY: `hook` cannot unwind, and the C library runs it before this code is unloaded.
    unsafe { libc::atexit(hook) };
}

pub(super) fn check(status: libc::c_int) -> io::Result<()> {
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// A standard stream, without the buffer that `std::io` has on it. It is never closed.
pub(crate) struct StandardStream(ManuallyDrop<fs::File>);

impl StandardStream {
    pub(crate) fn new(which: Standard) -> Self {
        let descriptor = match which {
            Standard::Input => libc::STDIN_FILENO,
            Standard::Output => libc::STDOUT_FILENO,
            Standard::Error => libc::STDERR_FILENO,
        };
        // SAFETY: these descriptors belong to the whole process, and `ManuallyDrop` only borrows.
        let mut file = ManuallyDrop::new(unsafe { fs::File::from_raw_fd(descriptor) });
        if which != Standard::Input && appends(&file) {
            // Until the first write its offset is 0, which would call for a BOM.
            let _ = file.seek(SeekFrom::End(0));
        }
        Self(file)
    }
}

impl Device for StandardStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }

    fn is_terminal(&self) -> bool {
        self.0.is_terminal()
    }
}
