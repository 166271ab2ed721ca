//! The calls that read.

use std::iter::FusedIterator;
use std::ops::Range;

use bytes::Bytes;

use super::{Data, File, Need, check_binary, check_bytewise};
use crate::buffer::Buffer;
use crate::text::Text;
use crate::{Error, Result};

/// # Reading
///
/// Every read gives `None` at the end of the file, and consumes nothing if it fails. The `_text`
/// and `_blob` forms give a [`Type`](crate::ErrorKind::Type) error in the other mode.
impl File {
    /// Reads `count` characters in text mode, or `count` bytes in binary mode. It waits for that
    /// many, and gives fewer only at the end.
    pub fn read(&mut self, count: usize) -> Result<Option<Data>> {
        self.by_mode(|file| file.read_text(count), |file| file.read_blob(count))
    }

    /// Reads a line, with its `\n` if it has one.
    #[inline]
    pub fn readline(&mut self) -> Result<Option<Data>> {
        self.by_mode(Self::readline_text, Self::readline_blob)
    }

    /// Reads the rest of the file.
    pub fn readall(&mut self) -> Result<Option<Data>> {
        self.by_mode(Self::readall_text, Self::readall_blob)
    }

    /// An iterator over [`readline`](Self::readline). It ends after the first error.
    pub fn lines(&mut self) -> Lines<'_> {
        Lines(Some(self))
    }

    /// [`read`](Self::read) in text mode.
    pub fn read_text(&mut self, count: usize) -> Result<Option<String>> {
        self.as_text(|text| text.read(count))
    }

    /// [`readline`](Self::readline) in text mode.
    #[inline]
    pub fn readline_text(&mut self) -> Result<Option<String>> {
        match self.text.ready_line() {
            Some(line) => Ok(Some(self.text.slice(line).to_owned())),
            None => self.as_text(Text::owned_line),
        }
    }

    /// [`readall`](Self::readall) in text mode.
    pub fn readall_text(&mut self) -> Result<Option<String>> {
        self.as_text(Text::read_all)
    }

    /// [`read`](Self::read) in binary mode.
    pub fn read_blob(&mut self, count: usize) -> Result<Option<Bytes>> {
        self.as_bytes(|buffer, limit| {
            // Even a read of nothing tells whether the file has ended.
            let found = buffer.gather(count.clamp(1, limit.saturating_add(1)))?;
            Error::check_limit(found.min(count), limit)?;
            if found == 0 { Ok(None) } else { take_blob(buffer, found.min(count)) }
        })
    }

    /// [`readline`](Self::readline) in binary mode, where only the byte `\n` ends a line.
    pub fn readline_blob(&mut self) -> Result<Option<Bytes>> {
        self.as_bytes(|buffer, limit| match buffer.gather_line(limit)? {
            0 => Ok(None),
            len => take_blob(buffer, len),
        })
    }

    /// [`readall`](Self::readall) in binary mode.
    pub fn readall_blob(&mut self) -> Result<Option<Bytes>> {
        self.read_blob(usize::MAX)
    }

    /// Lends the next line in text mode, without allocating. This is the fastest way to read text.
    #[inline(always)]
    pub fn readline_str(&mut self) -> Result<Option<&str>> {
        let line = match self.text.ready_line() {
            Some(line) => Some(line),
            None => self.find_line()?,
        };
        Ok(line.map(|line| self.text.slice(line)))
    }

    /// Lends the next line without allocating: its bytes in binary mode, its UTF-8 in text mode.
    #[inline]
    pub fn readline_bytes(&mut self) -> Result<Option<&[u8]>> {
        if !self.mode.binary {
            return Ok(self.readline_str()?.map(str::as_bytes));
        }
        let ready = self.text.is_suspended().then(|| self.text.buffer.ready_line()).flatten();
        let len = match ready {
            Some(len) if len <= self.text.limit => len,
            _ => self.as_bytes(Buffer::gather_line)?,
        };
        Ok((len > 0).then(|| self.text.buffer.consume(len)))
    }

    /// Reads one byte. In text mode this is an [`Io`](crate::ErrorKind::Io) error.
    #[inline]
    pub fn readbyte(&mut self) -> Result<Option<u8>> {
        match self.text.buffer.next_byte() {
            Some(byte) => Ok(Some(byte)),
            None => self.await_byte(),
        }
    }

    #[cold]
    fn await_byte(&mut self) -> Result<Option<u8>> {
        let binary = self.mode.binary;
        self.call(Need::Read, |text| {
            check_bytewise(binary)?;
            text.begin_raw_read()?.gather(1)
        })?;
        self.text.buffer.set_bytewise(true);
        Ok(self.text.buffer.next_byte())
    }

    #[cold]
    fn find_line(&mut self) -> Result<Option<Range<usize>>> {
        self.as_text(Text::line)
    }

    #[inline]
    fn by_mode(
        &mut self,
        text: impl FnOnce(&mut Self) -> Result<Option<String>>,
        blob: impl FnOnce(&mut Self) -> Result<Option<Bytes>>,
    ) -> Result<Option<Data>> {
        Ok(if self.mode.binary { blob(self)?.map(Data::Blob) } else { text(self)?.map(Data::Text) })
    }

    fn as_text<T>(&mut self, read: impl FnOnce(&mut Text) -> Result<T>) -> Result<T> {
        let binary = self.mode.binary;
        self.call(Need::Read, |text| check_binary(binary, false).and_then(|()| read(text)))
    }

    /// Runs `read` with the buffer and the size limit.
    fn as_bytes<T>(&mut self, read: impl FnOnce(&mut Buffer, usize) -> Result<T>) -> Result<T> {
        let (binary, limit) = (self.mode.binary, self.text.limit);
        self.call(Need::Read, |text| {
            check_binary(binary, true)?;
            read(text.begin_raw_read()?, limit)
        })
    }
}

fn take_blob(buffer: &mut Buffer, len: usize) -> Result<Option<Bytes>> {
    buffer.take(len, |bytes| Ok(Bytes::from(bytes)))
}

/// The iterator of [`File::lines`].
#[derive(Debug)]
pub struct Lines<'a>(Option<&'a mut File>);

impl Iterator for Lines<'_> {
    type Item = Result<Data>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let line = self.0.as_mut()?.readline().transpose();
        if !matches!(line, Some(Ok(_))) {
            self.0 = None;
        }
        line
    }
}

impl FusedIterator for Lines<'_> {}
