//! The buffer of a C stream in glibc.
//!
//! When glibc fails to write its buffer out, even for `EINTR` or `EAGAIN`, it discards the bytes.
//! So `fwrite` is never used here: bytes are put in the buffer as `putc` would put them, and a
//! full buffer is written out by this code, which keeps what the device does not take.
#![allow(unsafe_code)]

use std::{io, ptr, slice};

use super::c_stream::CStream;
use crate::device::device::Device;

unsafe extern "C" {
    /// With `EOF` and nothing pending, it only makes the stream ready for writing.
    fn __overflow(stream: *mut libc::FILE, byte: libc::c_int) -> libc::c_int;
    /// Whether the stream is buffered by line.
    fn __flbf(stream: *mut libc::FILE) -> libc::c_int;
}

/// The start of glibc's `FILE`. Its `getc` and `putc` macros make this layout part of its ABI.
#[repr(C)]
#[derive(Clone, Copy)]
struct Pointers {
    flags: libc::c_int,
    read_next: *mut u8,
    read_end: *mut u8,
    read_start: *mut u8,
    write_start: *mut u8,
    write_next: *mut u8,
    write_end: *mut u8,
    buffer_start: *mut u8,
    buffer_end: *mut u8,
}

impl Pointers {
    fn of(stream: &CStream) -> Self {
        // SAFETY: the stream is valid and locked, and starts with these fields.
        unsafe { *stream.as_ptr().cast() }
    }

    /// How many bytes in the buffer have yet to be written out.
    fn pending(self) -> usize {
        self.write_next.addr() - self.write_start.addr()
    }

    /// Whether `len` more bytes fit in the buffer with a byte to spare. An unbuffered stream has a
    /// buffer of one byte, so nothing ever fits there.
    fn fits(self, len: usize) -> bool {
        len < self.buffer_end.addr().saturating_sub(self.write_next.addr())
    }
}

/// Whether the next byte is sure to come without a wait.
pub(super) fn has_input(stream: &CStream) -> bool {
    let pointers = Pointers::of(stream);
    pointers.read_next < pointers.read_end
}

/// Writes a prefix of `bytes` after what the stream holds. `device` is the stream's descriptor.
pub(super) fn write(
    stream: &mut CStream,
    device: &mut dyn Device,
    bytes: &[u8],
) -> io::Result<usize> {
    if !Pointers::of(stream).fits(bytes.len()) {
        flush(stream, device)?;
    }
    // SAFETY: the stream is valid and locked.
    if Pointers::of(stream).pending() == 0 && unsafe { __overflow(stream.as_ptr(), libc::EOF) } != 0
    {
        return Err(io::Error::last_os_error());
    }
    let pointers = Pointers::of(stream);
    if !pointers.fits(bytes.len()) {
        return device.write(bytes);
    }
    // SAFETY: the stream is locked and ready for writing, and the bytes fit in its buffer.
    let is_by_line = unsafe {
        ptr::copy_nonoverlapping(bytes.as_ptr(), pointers.write_next, bytes.len());
        (*stream.as_ptr().cast::<Pointers>()).write_next = pointers.write_next.add(bytes.len());
        __flbf(stream.as_ptr()) != 0
    };
    if is_by_line && bytes.contains(&b'\n') {
        // The bytes have been accepted, so this call must succeed. If the flush fails they stay in
        // the buffer, and the next flush reports the error.
        let _ = flush(stream, device);
    }
    Ok(bytes.len())
}

pub(super) fn flush(stream: &mut CStream, device: &mut dyn Device) -> io::Result<()> {
    while let pointers = Pointers::of(stream)
        && pointers.pending() > 0
    {
        // SAFETY: these bytes are in the stream's buffer, which the lock keeps for this thread.
        let pending =
            unsafe { slice::from_raw_parts_mut(pointers.write_start, pointers.pending()) };
        let written = device.write(pending)?;
        if written == 0 {
            return Err(io::ErrorKind::WriteZero.into());
        }
        pending.copy_within(written.., 0);
        let unwritten = &mut pending[..pointers.pending() - written];
        // SAFETY: the stream is locked, and the pointer stays inside its buffer.
        unsafe {
            (*stream.as_ptr().cast::<Pointers>()).write_next = unwritten.as_mut_ptr_range().end
        };
    }
    // The buffer is empty, so `fflush` has nothing to discard. Calling it makes glibc forget the
    // offset that it believes the file has.
    stream.flush()
}
