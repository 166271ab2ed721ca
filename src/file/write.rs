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
        let pushed = self.text.buffer.try_push(&[byte], false, self.lanes.write_blob);
        if pushed { Ok(1) } else { self.put_byte(byte) }
    }

    #[cold]
    fn put_byte(&mut self, byte: u8) -> Result<usize> {
        let binary = self.mode.binary;
        self.call(Need::Write, |_| check_bytewise(binary))?;
        self.put_in_full(DataRef::Blob(&[byte]), false)
    }

    #[inline(always)]
    fn put(&mut self, data: DataRef<'_>, newline: bool) -> Result<usize> {
        let (bytes, lane) = match data {
            DataRef::Text(text) => (text.as_bytes(), self.lanes.write_text),
            DataRef::Blob(bytes) => (bytes, self.lanes.write_blob),
        };
        if self.text.buffer.try_push(bytes, newline, lane) {
            return Ok(bytes.len() + usize::from(newline));
        }
        self.put_in_full(data, newline)
    }

    #[inline(never)]
    fn put_in_full(&mut self, data: DataRef<'_>, newline: bool) -> Result<usize> {
        let binary = self.mode.binary;
        let len = self.call(Need::Write, |layer| {
            check_binary(binary, matches!(data, DataRef::Blob(_)))?;
            match data {
                DataRef::Text(text) => layer.write(text, newline),
                DataRef::Blob(bytes) => layer.write_raw(bytes, newline),
            }
        })?;
        if binary {
            self.lanes.write_blob = self.text.buffer.write_lane();
        } else {
            self.lanes.write_text = self.text.write_lane();
        }
        Ok(len)
    }
}
