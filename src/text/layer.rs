//! The text layer as a whole. It sees to it that at most one of its reader and writer is active.

use super::file_encoding::FileEncoding;
use super::format::Format;
use super::newline::Newline;
use super::read::{Mark, Reader, Reading, utf8};
use super::state::TextState;
use super::write::{Writer, Writing};
use crate::buffer::Buffer;
use crate::buffer::records::ReadRules;
use crate::encoding::{Charset, Encoding, Errors};
use crate::{Error, Result};

pub(crate) struct Text {
    state: TextState,
    pub(crate) reader: Reader,
    pub(crate) writer: Writer,
}

impl Text {
    pub(crate) fn new(state: TextState, rules: ReadRules) -> Self {
        Self { reader: Reader::new(rules), writer: Writer::new(state.errors), state }
    }

    pub(crate) fn encoding(&self) -> &FileEncoding {
        &self.state.encoding
    }

    #[inline]
    pub(crate) fn is_utf8(&self) -> bool {
        matches!(self.state.charset(), Charset::Utf8)
    }

    /// Whether the buffer is at the position, and so is free for use as bytes.
    #[inline]
    pub(crate) fn is_suspended(&self) -> bool {
        !self.reader.is_active() && !self.writer.is_active()
    }

    /// Brings the buffer to the position, and ends the text that was being written.
    pub(crate) fn suspend(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        self.reader.stop(&mut self.state, buffer);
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
        Reading::begin(&mut self.reader, &mut self.state, buffer)
    }

    /// Starts a call that writes text.
    pub(crate) fn writing<'a>(&'a mut self, buffer: &'a mut Buffer<'_>) -> Writing<'a> {
        self.reader.stop(&mut self.state, buffer);
        self.reader.forget_last_cr();
        Writing::new(&mut self.writer, &mut self.state, buffer)
    }

    /// Writes what the text so far needs in order to stand alone.
    pub(crate) fn stop_writing(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        if !self.writer.is_active() {
            return Ok(());
        }
        Writing::new(&mut self.writer, &mut self.state, buffer).stop()
    }

    /// Brings the buffer to the position, but keeps the text that has been decoded ahead.
    #[inline]
    pub(crate) fn catch_up(&mut self, buffer: &mut Buffer<'_>) {
        self.reader.catch_up(self.state.charset(), buffer);
    }

    /// Hands out `len` bytes of [`utf8::next`].
    #[inline]
    pub(crate) fn consume_utf8(&mut self, len: usize, buffer: &mut Buffer<'_>) {
        utf8::consume(&mut self.reader, len, self.state.charset(), buffer);
    }

    /// Drops the text that has been decoded ahead, but does not end the text being written.
    pub(crate) fn stop_reading(&mut self, buffer: &mut Buffer<'_>) {
        self.reader.stop(&mut self.state, buffer);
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
        self.state.set_encoding(encoding, buffer);
        Ok(())
    }

    pub(crate) fn set_errors(&mut self, errors: Errors, buffer: &mut Buffer<'_>) {
        self.stop_reading(buffer);
        self.state.errors = errors;
        self.writer.set_errors(errors);
    }

    pub(crate) fn set_newline(&mut self, newline: Newline, buffer: &mut Buffer<'_>) {
        self.stop_reading(buffer);
        self.state.newline = newline;
        self.writer.forget_line_end();
    }

    /// Notes that a seek has moved the position, perhaps into earlier text.
    pub(crate) fn note_seek(&mut self) {
        self.state.shifts.note_seek();
    }

    /// The form of the file. A stream is read ahead, if need be, to the end of its first line.
    pub(crate) fn format(&mut self, buffer: &mut Buffer<'_>) -> Result<Format> {
        if buffer.is_seekable() {
            self.stop_reading(buffer);
            return self.state.of_file(buffer);
        }
        if buffer.is_readable() {
            self.reading(buffer)?.look_for_first_line_end()?;
            self.state.encoding.check_head(buffer)?;
        }
        Ok(self.state.of_stream(buffer))
    }

    /// Learns the form of a seekable file that is about to be cut, so that later writes keep it.
    pub(crate) fn remember_format(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        // What cannot be read as text has no form to keep.
        self.state.prepare_to_write(buffer).or_else(Error::unless_encoding)
    }

    /// Notes the position, for [`Self::rewind`].
    pub(crate) fn mark(&mut self, buffer: &mut Buffer<'_>) -> Mark {
        self.reader.mark(&self.state, buffer)
    }

    /// Goes back to `mark`, unless a write has come between.
    pub(crate) fn rewind(&mut self, mark: Mark, buffer: &mut Buffer<'_>) {
        if !self.writer.is_active() {
            self.reader.rewind(mark, &mut self.state, buffer);
        }
    }

    /// Frees the storage of a file that has been closed.
    pub(crate) fn release(&mut self) {
        (self.reader, self.writer) =
            (Reader::new(self.reader.rules()), Writer::new(self.state.errors));
    }
}
