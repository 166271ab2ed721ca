//! The standard streams of the C runtime.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_uint, c_void};
use std::io::{self, SeekFrom};

use crate::device::device::Standard;

type Stream = *mut c_void;

const STDIN: c_uint = 0;
const STDOUT: c_uint = 1;
const STDERR: c_uint = 2;
const O_BINARY: c_int = 0x8000;

unsafe extern "C" {
    /// What the macros `stdin`, `stdout` and `stderr` stand for.
    fn __acrt_iob_func(index: c_uint) -> Stream;
    fn _fileno(stream: Stream) -> c_int;
    fn _setmode(descriptor: c_int, mode: c_int) -> c_int;
    fn _fseeki64(stream: Stream, offset: i64, whence: c_int) -> c_int;
    fn _ftelli64(stream: Stream) -> i64;
    fn clearerr(stream: Stream);
    fn ferror(stream: Stream) -> c_int;
    fn fflush(stream: Stream) -> c_int;
    fn fgetc(stream: Stream) -> c_int;
}

pub(super) fn flush(which: Standard) -> io::Result<()> {
    let index = if which == Standard::Error { STDERR } else { STDOUT };
    // SAFETY: the C runtime keeps its standard streams valid.
    check(unsafe { fflush(__acrt_iob_func(index)) })
}

/// C's `stdin`, switched to binary mode until this is dropped. In text mode it would drop the CR of
/// a line end and stop at a Ctrl-Z.
///
/// Invariant: `stream` is valid, and `descriptor` is the open one that it reads.
pub(super) struct BinaryStdin {
    stream: Stream,
    descriptor: c_int,
    former_mode: c_int,
}

impl BinaryStdin {
    pub(super) fn new() -> io::Result<Self> {
        let missing = || io::Error::new(io::ErrorKind::Unsupported, "there is no standard input");
        // SAFETY: the C runtime keeps its standard streams valid, and the descriptor is checked.
        unsafe {
            let stream = __acrt_iob_func(STDIN);
            let descriptor = Some(_fileno(stream)).filter(|&fd| fd >= 0).ok_or_else(missing)?;
            // An earlier end or error would stop the next read.
            clearerr(stream);
            Ok(Self { stream, descriptor, former_mode: _setmode(descriptor, O_BINARY) })
        }
    }

    pub(super) fn next_byte(&mut self) -> io::Result<Option<u8>> {
        // SAFETY: the stream is C's `stdin`, which its runtime keeps valid.
        match u8::try_from(unsafe { fgetc(self.stream) }) {
            Ok(byte) => Ok(Some(byte)),
            // SAFETY: the stream is C's `stdin`, which its runtime keeps valid.
            Err(_) => check(unsafe { ferror(self.stream) }).map(|()| None),
        }
    }

    pub(super) fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (offset, whence) = match to {
            SeekFrom::Start(offset) => (offset.try_into().unwrap_or(-1), 0),
            SeekFrom::Current(delta) => (delta, 1),
            SeekFrom::End(delta) => (delta, 2),
        };
        // SAFETY: the stream is C's `stdin`, which its runtime keeps valid.
        if to != SeekFrom::Current(0) && unsafe { _fseeki64(self.stream, offset, whence) } != 0 {
            return Err(io::ErrorKind::InvalidInput.into());
        }
        // SAFETY: the stream is C's `stdin`, which its runtime keeps valid.
        unsafe { _ftelli64(self.stream) }.try_into().map_err(|_| io::ErrorKind::NotSeekable.into())
    }
}

impl Drop for BinaryStdin {
    fn drop(&mut self) {
        if self.former_mode != -1 {
            // SAFETY: the descriptor is open, and the mode is one that it had.
            unsafe { _setmode(self.descriptor, self.former_mode) };
        }
    }
}

/// Turns the status of a C runtime call into a result. Such a call fails because a system call did,
/// so the last system error is still the cause.
fn check(status: c_int) -> io::Result<()> {
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}
