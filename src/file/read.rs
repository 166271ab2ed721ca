//! The calls that read.

use std::ops::Range;

use bytes::Bytes;

use super::data::{Data, DataRef};
use super::file::{File, Need, check_binary, check_bytewise};
use crate::buffer::records::ReadRules;
use crate::buffer::{self, Buffer};
use crate::device::Backend;
use crate::text::ReadCall;
use crate::{Error, Result};

/// # Reading
///
/// Every read gives `None` at the end of the file, and consumes nothing if it fails. The `_text`
/// and `_blob` forms give a [`Type`](crate::ErrorKind::Type) error in the other mode.
impl<D: Backend> File<D> {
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

    /// What [`read`](Self::read) would give, without moving the position.
    pub fn peek(&mut self, count: usize) -> Result<Option<Data>> {
        self.by_mode(
            |file| file.as_text(|call| call.peek_chars(count)),
            |file| {
                file.as_bytes(|buffer, rules| {
                    let Some(len) = gather(buffer, count, rules)? else { return Ok(None) };
                    Ok(Some(crate::storage::copy(&buffer.unread()[..len])?.into()))
                })
            },
        )
    }

    /// Reads up to and including `separator`, or to the end of the file if it does not occur.
    ///
    /// The separator must not be empty, and must be text in text mode and bytes in binary mode. In
    /// text, each of `\n`, `\r\n` and `\r` in the separator matches any line end, unless line ends
    /// are [kept](crate::Newline::Keep).
    ///
    /// ```
    /// use uncil_io::Options;
    ///
    /// let mut mail = Options::new().reader(&b"To: me\r\n\r\nHello"[..])?;
    /// assert_eq!(mail.readuntil("\n\n")?.unwrap().to_string(), "To: me\n\n");
    /// assert_eq!(mail.readuntil("\n\n")?.unwrap().to_string(), "Hello");
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn readuntil<'a>(&mut self, separator: impl Into<DataRef<'a>>) -> Result<Option<Data>> {
        match separator.into() {
            DataRef::Text("") | DataRef::Blob([]) => {
                self.call(Need::Read, |_, _| Err(Error::value("the separator is empty")))
            }
            DataRef::Text(separator) => {
                Ok(self.as_text(|call| call.record(separator))?.map(Data::Text))
            }
            DataRef::Blob(separator) => Ok(self.read_record(separator)?.map(Data::Blob)),
        }
    }

    /// Skips the rest of the line, whatever its length and whatever bad bytes it has. Returns false
    /// at the end of the file.
    pub fn skipline(&mut self) -> Result<bool> {
        if self.layers.ready_line().is_some() {
            return Ok(true);
        }
        let binary = self.layers.mode().binary;
        if binary && let Some(len) = self.ready_line_of_bytes() {
            self.layers.consume_bytes(len);
            return Ok(true);
        }
        self.call(Need::Read, |text, buffer| {
            let skipped = text.skip_record(b'\n', binary, buffer)?;
            if !binary {
                text.reader.find_lines();
            }
            Ok(skipped)
        })
    }

    /// [`read`](Self::read) in text mode.
    pub fn read_text(&mut self, count: usize) -> Result<Option<String>> {
        self.as_text(|call| call.chars(count))
    }

    /// [`readline`](Self::readline) in text mode.
    #[inline(always)]
    pub fn readline_text(&mut self) -> Result<Option<String>> {
        match self.layers.ready_line() {
            Some(line) => Ok(Some(self.layers.text().reader.slice(line).to_owned())),
            None => self.as_text(|call| call.owned_line()),
        }
    }

    /// [`readall`](Self::readall) in text mode.
    pub fn readall_text(&mut self) -> Result<Option<String>> {
        self.as_text(|call| call.all())
    }

    /// [`read`](Self::read) in binary mode.
    pub fn read_blob(&mut self, count: usize) -> Result<Option<Bytes>> {
        self.as_bytes(|buffer, rules| match gather(buffer, count, rules)? {
            None => Ok(None),
            Some(len) => take_blob(buffer, len),
        })
    }

    /// [`readline`](Self::readline) in binary mode, where only the byte `\n` ends a line.
    pub fn readline_blob(&mut self) -> Result<Option<Bytes>> {
        self.read_record(b"\n")
    }

    /// [`readall`](Self::readall) in binary mode.
    pub fn readall_blob(&mut self) -> Result<Option<Bytes>> {
        self.read_blob(usize::MAX)
    }

    /// Lends the next line in text mode, without allocating. This is the fastest way to read text.
    #[inline(always)]
    pub fn readline_str(&mut self) -> Result<Option<&str>> {
        let line = match self.layers.ready_line() {
            Some(line) => Some(line),
            None => self.find_line()?,
        };
        Ok(line.map(|line| self.layers.text().reader.slice(line)))
    }

    /// Lends the next line without allocating: its bytes in binary mode, its UTF-8 in text mode.
    #[inline]
    pub fn readline_bytes(&mut self) -> Result<Option<&[u8]>> {
        if !self.layers.mode().binary {
            return Ok(self.readline_str()?.map(str::as_bytes));
        }
        let len = match self.ready_line_of_bytes() {
            Some(len) if len <= self.layers.text().reader.rules().limit => len,
            _ => self.as_bytes(|buffer, rules| buffer::records::gather(buffer, b"\n", rules))?,
        };
        Ok((len > 0).then(|| self.layers.consume_bytes(len)))
    }

    /// Reads one character in text mode, without allocating.
    #[inline(always)]
    pub fn readchar(&mut self) -> Result<Option<char>> {
        // Check the mode first: the `utf8` view leaves decoded text ready even in binary mode.
        if !self.layers.mode().binary
            && let Some(character) = self.layers.ready_char()
        {
            return Ok(Some(character));
        }
        self.find_char(|call| call.char())
    }

    /// What [`readchar`](Self::readchar) would give, without moving the position.
    #[inline]
    pub fn peekchar(&mut self) -> Result<Option<char>> {
        match self.layers.text().reader.peek_ready_char() {
            Some(character) if !self.layers.mode().binary => Ok(Some(character)),
            _ => self.find_char(|call| call.peek_char()),
        }
    }

    /// Reads one byte. In text mode this is an [`Io`](crate::ErrorKind::Io) error.
    #[inline]
    pub fn readbyte(&mut self) -> Result<Option<u8>> {
        match self.layers.ready_byte() {
            Some(byte) => Ok(Some(byte)),
            None => self.find_byte(),
        }
    }

    /// The length of the next line in binary mode, if all of it has been read ahead.
    #[inline]
    fn ready_line_of_bytes(&self) -> Option<usize> {
        let ready =
            if self.layers.buffer().awaits_record() { &[] } else { self.layers.ready_bytes() };
        memchr::memchr(b'\n', ready).map(|end| end + 1)
    }

    /// The slow path of `readbyte`. It opens the fast path for the calls that follow.
    #[cold]
    fn find_byte(&mut self) -> Result<Option<u8>> {
        let binary = self.layers.mode().binary;
        self.call(Need::Read, |text, buffer| {
            check_bytewise(binary)?;
            text.reading_bytes(buffer)?;
            buffer.gather(1)
        })?;
        self.layers.open_byte_reads();
        Ok(self.layers.ready_byte())
    }

    /// The slow path of `readchar` and `peekchar`.
    #[cold]
    fn find_char(
        &mut self,
        read: fn(ReadCall<'_>) -> Result<Option<char>>,
    ) -> Result<Option<char>> {
        self.as_text(read)
    }

    /// The slow path of `readline_str`.
    #[cold]
    fn find_line(&mut self) -> Result<Option<Range<usize>>> {
        self.as_text(|call| call.borrowed_line())
    }

    fn read_record(&mut self, separator: &[u8]) -> Result<Option<Bytes>> {
        self.as_bytes(|buffer, rules| match buffer::records::gather(buffer, separator, rules)? {
            0 => Ok(None),
            len => take_blob(buffer, len),
        })
    }

    #[inline(always)]
    fn by_mode(
        &mut self,
        text: impl FnOnce(&mut Self) -> Result<Option<String>>,
        blob: impl FnOnce(&mut Self) -> Result<Option<Bytes>>,
    ) -> Result<Option<Data>> {
        Ok(if self.layers.mode().binary {
            blob(self)?.map(Data::Blob)
        } else {
            text(self)?.map(Data::Text)
        })
    }

    /// Runs `read`, if the file is open for reading and in text mode.
    fn as_text<T>(&mut self, read: impl FnOnce(ReadCall<'_>) -> Result<T>) -> Result<T> {
        let binary = self.layers.mode().binary;
        self.call(Need::Read, |text, buffer| {
            check_binary(binary, false)?;
            read(text.reading(buffer)?)
        })
    }

    /// Runs `read`, if the file is open for reading and in binary mode.
    fn as_bytes<T>(
        &mut self,
        read: impl FnOnce(&mut Buffer<'_>, ReadRules) -> Result<T>,
    ) -> Result<T> {
        let binary = self.layers.mode().binary;
        self.call(Need::Read, |text, buffer| {
            check_binary(binary, true)?;
            text.reading_bytes(buffer)?;
            read(buffer, text.reader.rules())
        })
    }
}

/// Reads ahead until `count` bytes are unread or the file ends, and returns how many of them there
/// are. It returns `None` at the end of the file, even for a count of 0.
fn gather(buffer: &mut Buffer<'_>, count: usize, rules: ReadRules) -> Result<Option<usize>> {
    let found = buffer.gather(count.clamp(1, rules.limit.saturating_add(1)))?;
    Error::check_limit(found.min(count), rules.limit)?;
    Ok((found > 0).then_some(found.min(count)))
}

fn take_blob(buffer: &mut Buffer<'_>, len: usize) -> Result<Option<Bytes>> {
    buffer.take(len, |bytes| Ok(Bytes::from(bytes)))
}
