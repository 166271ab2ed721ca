//! A standard stream of C's stdio, locked against other threads.
#![allow(unsafe_code)]

use std::io::{self, SeekFrom};

use super::descriptor::check;
use crate::device::device::Standard;

unsafe extern "C" {
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdinp")]
    static mut stdin: *mut libc::FILE;
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdoutp")]
    static mut stdout: *mut libc::FILE;
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stderrp")]
    static mut stderr: *mut libc::FILE;

    fn flockfile(stream: *mut libc::FILE);
    fn funlockfile(stream: *mut libc::FILE);
    fn getc_unlocked(stream: *mut libc::FILE) -> libc::c_int;
}

/// The stream that C's variable has now, and the descriptor that it had when the process began.
fn current(which: Standard) -> (*mut libc::FILE, libc::c_int) {
    // SAFETY: the variables are only read. C code may not assign to one while another thread
    // uses it, by C's own rules.
    unsafe {
        match which {
            Standard::Input => (stdin, libc::STDIN_FILENO),
            Standard::Output => (stdout, libc::STDOUT_FILENO),
            Standard::Error => (stderr, libc::STDERR_FILENO),
        }
    }
}

/// Whether C's variable has been given a stream that does not lead to the usual descriptor.
pub(super) fn is_reassigned(which: Standard) -> bool {
    let (stream, usual) = current(which);
    // SAFETY: C's standard streams are valid, or its own `printf` would fail too.
    unsafe { libc::fileno(stream) != usual }
}

/// A valid stream, whose lock this thread holds until the drop.
pub(super) struct CStream(*mut libc::FILE);

impl CStream {
    pub(super) fn lock(which: Standard) -> Self {
        let (stream, _) = current(which);
        // SAFETY: C's standard streams are valid, or its own `printf` would fail too.
        unsafe { flockfile(stream) };
        Self(stream)
    }

    pub(super) fn as_ptr(&self) -> *mut libc::FILE {
        self.0
    }

    /// Forgets an earlier end or error, which would stop the next read.
    pub(super) fn clear_state(&mut self) {
        // SAFETY: the stream is valid, and this thread has locked it.
        unsafe { libc::clearerr(self.0) }
    }

    pub(super) fn next_byte(&mut self) -> io::Result<Option<u8>> {
        // SAFETY: the stream is valid, and this thread has locked it.
        match u8::try_from(unsafe { getc_unlocked(self.0) }) {
            Ok(byte) => Ok(Some(byte)),
            // SAFETY: the stream is valid, and this thread has locked it.
            Err(_) => check(unsafe { libc::ferror(self.0) }).map(|()| None),
        }
    }

    /// Writes a prefix of `bytes`, which must not be empty.
    pub(super) fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the stream is valid, and the pointer and the length are those of a slice.
        match unsafe { libc::fwrite(bytes.as_ptr().cast(), 1, bytes.len(), self.0) } {
            0 => Err(io::Error::last_os_error()),
            written => Ok(written),
        }
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        // SAFETY: the stream is valid, and this thread has locked it.
        check(unsafe { libc::fflush(self.0) })
    }

    pub(super) fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (offset, whence) = match to {
            SeekFrom::Start(offset) => (offset.try_into().ok(), libc::SEEK_SET),
            SeekFrom::Current(delta) => (libc::off_t::try_from(delta).ok(), libc::SEEK_CUR),
            SeekFrom::End(delta) => (libc::off_t::try_from(delta).ok(), libc::SEEK_END),
        };
        let offset = offset.ok_or(io::ErrorKind::InvalidInput)?;
        if to != SeekFrom::Current(0) {
            // SAFETY: the stream is valid, and this thread has locked it.
            check(unsafe { libc::fseeko(self.0, offset, whence) })?;
        }
        // SAFETY: the stream is valid, and this thread has locked it.
        unsafe { libc::ftello(self.0) }.try_into().map_err(|_| io::Error::last_os_error())
    }
}

impl Drop for CStream {
    fn drop(&mut self) {
        // SAFETY: the stream is valid, and this thread has locked it.
        unsafe { funlockfile(self.as_ptr()) }
    }
}
