//! The calls that write.

use std::{fmt, io};

use super::data::DataRef;
use super::file::{File, Need, check_binary, check_bytewise};
use crate::buffer::Buffer;
use crate::device::Backend;
use crate::text::TextLayer;
use crate::{Error, Result};

/// # Writing
///
/// Text that cannot be encoded writes nothing. If the device fails, the call has been accepted
/// whole or not at all, and [`Error::accepted`](crate::Error::accepted) says which.
impl<D: Backend> File<D> {
    /// Writes text in text mode, or bytes in binary mode. Returns the count of bytes that this
    /// adds to the file.
    #[inline]
    pub fn write<'a>(&mut self, data: impl Into<DataRef<'a>>) -> Result<usize> {
        self.put(data.into(), false)
    }

    /// Like [`write`](Self::write), with a newline at the end.
    #[inline]
    pub fn writeline<'a>(&mut self, data: impl Into<DataRef<'a>>) -> Result<usize> {
        self.put(data.into(), true)
    }

    /// Lets `write!` and `writeln!` write text. Each use is one call of [`write`](Self::write).
    pub fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) -> Result<()> {
        if let Some(text) = arguments.as_str() {
            return self.write(text).map(drop);
        }
        let mut text = String::with_capacity(128);
        fmt::write(&mut text, arguments).map_err(|_| Error::value("a value failed to format"))?;
        self.write(&text).map(drop)
    }

    /// Writes one byte. In text mode this is an [`Io`](crate::ErrorKind::Io) error.
    #[inline]
    pub fn writebyte(&mut self, byte: u8) -> Result<usize> {
        if self.layers.try_write_blob(&[byte], false) { Ok(1) } else { self.put_byte(byte) }
    }

    #[cold]
    fn put_byte(&mut self, byte: u8) -> Result<usize> {
        let binary = self.layers.mode().binary;
        self.call_to_write(|text, buffer| {
            check_bytewise(binary)?;
            write_bytes(text, buffer, &[byte], false)
        })
    }

    #[inline(always)]
    fn put(&mut self, data: DataRef<'_>, newline: bool) -> Result<usize> {
        match data {
            DataRef::Text(text) if self.layers.try_copy_text(text, newline) => {
                Ok(text.len() + usize::from(newline))
            }
            DataRef::Blob(bytes) if self.layers.try_write_blob(bytes, newline) => {
                Ok(bytes.len() + usize::from(newline))
            }
            DataRef::Text(text) => self.put_text(text, newline),
            DataRef::Blob(bytes) => self.put_blob(bytes, newline),
        }
    }

    #[inline(never)]
    fn put_text(&mut self, content: &str, newline: bool) -> Result<usize> {
        if let Some(len) = self.layers.try_encode_text(content, newline) {
            return Ok(len);
        }
        let binary = self.layers.mode().binary;
        self.call_to_write(|text, buffer| {
            check_binary(binary, false)?;
            text.writing(buffer).write(content, newline)
        })
    }

    #[inline(never)]
    fn put_blob(&mut self, bytes: &[u8], newline: bool) -> Result<usize> {
        let binary = self.layers.mode().binary;
        self.call_to_write(|text, buffer| {
            check_binary(binary, true)?;
            write_bytes(text, buffer, bytes, newline)
        })
    }

    /// Runs a write the long way, and then opens the fast paths for the writes that follow.
    pub(super) fn call_to_write(
        &mut self,
        write: impl FnOnce(&mut TextLayer, &mut Buffer<'_>) -> Result<usize>,
    ) -> Result<usize> {
        let len = self.call(Need::Write, write)?;
        self.layers.open_writes();
        Ok(len)
    }
}

pub(super) fn write_bytes(
    text: &mut TextLayer,
    buffer: &mut Buffer<'_>,
    bytes: &[u8],
    newline: bool,
) -> Result<usize> {
    text.suspend_for_change(buffer)?;
    buffer.write(bytes, newline)
}

/// Adapts the result of a write to [`io::Write`], which allows an error only if nothing was
/// accepted. Otherwise this returns the count, and a lasting failure shows at the next call.
pub(super) fn as_count(result: Result<usize>) -> io::Result<usize> {
    match result {
        Err(error) if error.accepted() > 0 => Ok(error.accepted()),
        result => Ok(result?),
    }
}
