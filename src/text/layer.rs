//! The text layer as a whole. It sees to it that at most one of its reader and writer is active.

use super::file_encoding::FileEncoding;
use super::format::Format;
use super::newline::Newline;
use super::read::{Mark, Reader, Reading, utf8};
use super::text_format::TextFormat;
use super::write::{Writer, Writing};
use crate::buffer::Buffer;
use crate::buffer::records::ReadRules;
use crate::encoding::{Charset, Encoding, Errors};
use crate::{Error, ErrorKind, Result};

pub(crate) struct Text {
    format: TextFormat,
    pub(crate) reader: Reader,
    pub(crate) writer: Writer,
}

impl Text {
    pub(crate) fn new(format: TextFormat, rules: ReadRules) -> Self {
        Self { format, reader: Reader::new(rules), writer: Writer::new() }
    }

    pub(crate) fn encoding(&self) -> &FileEncoding {
        &self.format.encoding
    }

    #[inline]
    pub(crate) fn is_utf8(&self) -> bool {
        matches!(self.format.charset(), Charset::Utf8)
    }

    /// Whether the buffer is at the position, and so is free for use as bytes.
    #[inline]
    pub(crate) fn is_suspended(&self) -> bool {
        !self.reader.is_active() && !self.writer.is_active()
    }

    /// Brings the buffer to the position, and ends the text that was being written.
    pub(crate) fn suspend(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        self.reader.stop(&mut self.format, buffer);
        self.stop_writing(buffer)
    }

    /// [`Self::suspend`], before bytes are written or cut off.
    pub(crate) fn suspend_for_change(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        self.suspend(buffer)?;
        self.reader.forget_last_cr();
        Ok(())
    }

    /// Starts a call that reads text.
    pub(crate) fn reading<'a>(&'a mut self, buffer: &'a mut Buffer<'_>) -> Result<Reading<'a>> {
        self.stop_writing(buffer)?;
        Reading::begin(&mut self.reader, &mut self.format, buffer)
    }

    /// Starts a call that writes text.
    pub(crate) fn writing<'a>(&'a mut self, buffer: &'a mut Buffer<'_>) -> Writing<'a> {
        self.reader.stop(&mut self.format, buffer);
        self.reader.forget_last_cr();
        Writing::new(&mut self.writer, &mut self.format, buffer)
    }

    /// Writes what the text so far needs in order to stand alone.
    pub(crate) fn stop_writing(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        if !self.writer.is_active() {
            return Ok(());
        }
        Writing::new(&mut self.writer, &mut self.format, buffer).stop()
    }

    /// Brings the buffer to the position, but keeps the text that has been decoded ahead.
    #[inline]
    pub(crate) fn catch_up(&mut self, buffer: &mut Buffer<'_>) {
        self.reader.catch_up(self.format.charset(), buffer);
    }

    /// Hands out `len` bytes of [`utf8::next`].
    #[inline]
    pub(crate) fn consume_utf8(&mut self, len: usize, buffer: &mut Buffer<'_>) {
        utf8::consume(&mut self.reader, len, self.format.charset(), buffer);
    }

    /// Drops the text that has been decoded ahead, but does not end the text being written.
    pub(crate) fn stop_reading(&mut self, buffer: &mut Buffer<'_>) {
        self.reader.stop(&mut self.format, buffer);
    }

    pub(crate) fn set_encoding(
        &mut self,
        encoding: Encoding,
        buffer: &mut Buffer<'_>,
    ) -> Result<()> {
        self.suspend(buffer)?;
        if encoding != self.encoding().encoding() {
            self.reader.forget_last_cr();
        }
        self.format.set_encoding(encoding, buffer);
        Ok(())
    }

    pub(crate) fn set_errors(&mut self, errors: Errors, buffer: &mut Buffer<'_>) {
        self.stop_reading(buffer);
        self.format.errors = errors;
    }

    pub(crate) fn set_newline(&mut self, newline: Newline, buffer: &mut Buffer<'_>) {
        self.stop_reading(buffer);
        self.format.newline = newline;
        self.writer.forget_line_end();
    }

    /// Notes that a seek has moved the position, perhaps into earlier text.
    pub(crate) fn note_seek(&mut self) {
        self.format.shifts.note_seek();
    }

    /// The form of the file. A stream is read ahead, if need be, to the end of its first line.
    pub(crate) fn format(&mut self, buffer: &mut Buffer<'_>) -> Result<Format> {
        if buffer.is_seekable() {
            self.suspend(buffer)?;
            return self.format.of_file(buffer);
        }
        if buffer.is_readable() {
            self.reading(buffer)?.look_for_first_line_end()?;
        }
        Ok(self.format.of_stream(buffer))
    }

    /// Learns the form of a seekable file that is about to be cut, so that later writes keep it.
    pub(crate) fn remember_format(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        // What cannot be read as text has no form to keep.
        let unless_unreadable =
            |error: Error| if error.kind() == ErrorKind::Encoding { Ok(()) } else { Err(error) };
        self.format.prepare_to_write(buffer).or_else(unless_unreadable)
    }

    /// Notes the position, for [`Self::rewind`].
    pub(crate) fn mark(&mut self, buffer: &mut Buffer<'_>) -> Mark {
        self.reader.mark(&self.format, buffer)
    }

    /// Goes back to `mark`, unless a write has come between.
    pub(crate) fn rewind(&mut self, mark: Mark, buffer: &mut Buffer<'_>) {
        if !self.writer.is_active() {
            self.reader.rewind(mark, &mut self.format, buffer);
        }
    }

    /// Frees the storage of a file that has been closed.
    pub(crate) fn release(&mut self) {
        (self.reader, self.writer) = (Reader::new(self.reader.rules()), Writer::new());
    }
}
