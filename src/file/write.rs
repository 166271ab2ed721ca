//! The calls that write.

use super::{DataRef, File, Need, check_binary, check_bytewise};
use crate::Result;

/// # Writing
///
/// Text that cannot be encoded writes nothing. If the device fails, the call has been accepted
/// whole or not at all, and [`Error::accepted`](crate::Error::accepted) says which.
impl File {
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

    /// Writes one byte. In text mode this is an [`Io`](crate::ErrorKind::Io) error.
    #[inline]
    pub fn writebyte(&mut self, byte: u8) -> Result<usize> {
        if self.try_push_bytes(&[byte], false) { Ok(1) } else { self.put_byte(byte) }
    }

    #[cold]
    fn put_byte(&mut self, byte: u8) -> Result<usize> {
        let binary = self.mode.binary;
        self.call(Need::Write, |text| {
            check_bytewise(binary)?;
            text.write_raw(&[byte], false)
        })
    }

    #[inline]
    fn try_push_bytes(&mut self, bytes: &[u8], newline: bool) -> bool {
        self.mode.binary && self.text.is_suspended() && self.text.buffer.try_push(bytes, newline)
    }

    #[inline]
    fn put(&mut self, data: DataRef<'_>, newline: bool) -> Result<usize> {
        let pushed = match data {
            DataRef::Text(text) => {
                (!self.mode.binary && self.text.try_push(text, newline)).then_some(text.len())
            }
            DataRef::Blob(bytes) => self.try_push_bytes(bytes, newline).then_some(bytes.len()),
        };
        match pushed {
            Some(len) => Ok(len + usize::from(newline)),
            None => self.put_in_full(data, newline),
        }
    }

    fn put_in_full(&mut self, data: DataRef<'_>, newline: bool) -> Result<usize> {
        let binary = self.mode.binary;
        self.call(Need::Write, |layer| {
            check_binary(binary, matches!(data, DataRef::Blob(_)))?;
            match data {
                DataRef::Text(text) => layer.write(text, newline),
                DataRef::Blob(bytes) => layer.write_raw(bytes, newline),
            }
        })
    }
}
