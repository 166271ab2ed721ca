//! A standard stream of C's stdio, locked against other threads.
#![allow(unsafe_code)]

use std::io::{self, SeekFrom};

use super::descriptor::check;

unsafe extern "C" {
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdinp")]
    static mut stdin: *mut libc::FILE;
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdoutp")]
    static mut stdout: *mut libc::FILE;

    fn flockfile(stream: *mut libc::FILE);
    fn funlockfile(stream: *mut libc::FILE);
    fn getc_unlocked(stream: *mut libc::FILE) -> libc::c_int;
}

/// Invariant: the stream is valid, and this thread holds its lock.
pub(super) struct CStream(*mut libc::FILE);

impl CStream {
    pub(super) fn stdin() -> Self {
        // SAFETY: the C library keeps its standard streams valid.
        unsafe { Self::lock(stdin) }
    }

    pub(super) fn stdout() -> Self {
        // SAFETY: the C library keeps its standard streams valid.
        unsafe { Self::lock(stdout) }
    }

    /// # Safety
    /// `stream` must stay valid.
    unsafe fn lock(stream: *mut libc::FILE) -> Self {
        // SAFETY: the caller's promise.
        unsafe { flockfile(stream) };
        Self(stream)
    }

    pub(super) fn as_ptr(&self) -> *mut libc::FILE {
        self.0
    }

    /// Forgets an earlier end or error, which would stop the next read.
    pub(super) fn clear_state(&mut self) {
        // SAFETY: the invariant.
        unsafe { libc::clearerr(self.0) }
    }

    pub(super) fn next_byte(&mut self) -> io::Result<Option<u8>> {
        // SAFETY: the invariant.
        match u8::try_from(unsafe { getc_unlocked(self.0) }) {
            Ok(byte) => Ok(Some(byte)),
            // SAFETY: the invariant.
            Err(_) => check(unsafe { libc::ferror(self.0) }).map(|()| None),
        }
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        // SAFETY: the invariant.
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
            // SAFETY: the invariant.
            check(unsafe { libc::fseeko(self.0, offset, whence) })?;
        }
        // SAFETY: the invariant.
        unsafe { libc::ftello(self.0) }.try_into().map_err(|_| io::Error::last_os_error())
    }
}

impl Drop for CStream {
    fn drop(&mut self) {
        // SAFETY: the invariant.
        unsafe { funlockfile(self.as_ptr()) }
    }
}
