//! The standard streams of C's stdio, with its buffers.
#![allow(unsafe_code)]

use std::io::{self, SeekFrom};

use super::Device;
use super::platform::check;

unsafe extern "C" {
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdinp")]
    static mut stdin: *mut libc::FILE;
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdoutp")]
    static mut stdout: *mut libc::FILE;

    fn flockfile(stream: *mut libc::FILE);
    fn funlockfile(stream: *mut libc::FILE);
    fn getc_unlocked(stream: *mut libc::FILE) -> libc::c_int;
}

/// Gives at most a line at a time, so that C code can read the next one.
pub(crate) struct CStdin;

impl Device for CStdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut len = 0;
        // SAFETY: the C library keeps its stream valid, and it is locked for the unlocked calls.
        unsafe {
            flockfile(stdin);
            libc::clearerr(stdin);
            while let Ok(byte) = u8::try_from(getc_unlocked(stdin)) {
                buffer[len] = byte;
                len += 1;
                if byte == b'\n' || len == buffer.len() || !has_input(stdin) {
                    break;
                }
            }
            let failure = (len == 0 && libc::ferror(stdin) != 0).then(io::Error::last_os_error);
            funlockfile(stdin);
            failure.map_or(Ok(len), Err)
        }
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        // SAFETY: the C library keeps its stream valid.
        unsafe { seek(stdin, to) }
    }
}

/// Whether `getc` is sure not to wait.
///
/// # Safety
/// `stream` must be valid and locked.
unsafe fn has_input(stream: *mut libc::FILE) -> bool {
    /// The start of glibc's `FILE`. Its `getc_unlocked` macro makes these fields part of its ABI.
    #[repr(C)]
    struct Head {
        flags: libc::c_int,
        next: *const u8,
        end: *const u8,
    }
    // SAFETY: the caller's promise.
    cfg!(all(target_os = "linux", target_env = "gnu"))
        && unsafe { (*stream.cast::<Head>()).next < (*stream.cast::<Head>()).end }
}

pub(crate) struct CStdout;

impl Device for CStdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the pointer and length are those of a slice, and the stream locks itself.
        match unsafe { libc::fwrite(bytes.as_ptr().cast(), 1, bytes.len(), stdout) } {
            0 => Err(io::Error::last_os_error()),
            written => Ok(written),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        // SAFETY: the stream is valid and locks itself.
        check(unsafe { libc::fflush(stdout) })
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.flush()?;
        super::platform::StandardStream::new(super::Standard::Output).seek(to)
    }
}

/// # Safety
/// `stream` must be valid.
unsafe fn seek(stream: *mut libc::FILE, to: SeekFrom) -> io::Result<u64> {
    let (offset, whence) = match to {
        SeekFrom::Start(offset) => (offset.try_into().ok(), libc::SEEK_SET),
        SeekFrom::Current(delta) => (libc::off_t::try_from(delta).ok(), libc::SEEK_CUR),
        SeekFrom::End(delta) => (libc::off_t::try_from(delta).ok(), libc::SEEK_END),
    };
    let offset = offset.ok_or(io::ErrorKind::InvalidInput)?;
    // SAFETY: the caller's promise.
    unsafe {
        if to != SeekFrom::Current(0) {
            check(libc::fseeko(stream, offset, whence))?;
        }
        libc::ftello(stream).try_into().map_err(|_| io::Error::last_os_error())
    }
}
