//! [`TextLayer`], through which a file makes every call on text. It stops the reader before a write
//! and the writer before a read, so at most one of the two is active.

use super::backward_reader::BackwardReader;
use super::format::Format;
use super::line_finder::LineFinder;
use super::read_call::ReadCall;
use super::text_reader::{Mark, TextReader};
use super::text_state::TextState;
use super::text_writer::{TextWriter, WriteCall};
use crate::buffer::Buffer;
use crate::buffer::records::ReadRules;
use crate::encoding::{Encoding, Errors};
use crate::lines::{LineCounter, Newline};
use crate::stream::{EncodingChoice, Request};
use crate::{Error, Result};

/// All that a file keeps for reading and writing text. Each method borrows the file's buffer.
pub(crate) struct TextLayer {
    state: TextState,
    pub(crate) reader: TextReader,
    pub(crate) writer: TextWriter,
}

impl TextLayer {
    pub(crate) fn new(state: TextState, rules: ReadRules) -> Self {
        Self { reader: TextReader::new(rules), writer: TextWriter::new(state.errors), state }
    }

    /// A new layer with the same settings, for another user of `buffer`. Its reads return at most
    /// `limit` bytes. What this layer has learnt of the file, the new one learns again.
    pub(crate) fn fork(&self, limit: usize, buffer: &Buffer<'_>) -> Self {
        let TextState { choice, newline, errors, .. } = &self.state;
        let encoding = (!choice.is_default()).then(|| choice.encoding());
        let bom = choice.bom_to_write().is_some();
        let request = Request { encoding, bom, hints: choice.hints().clone() };
        let rules = self.reader.rules();
        let state = TextState::new(request, *newline, *errors, false, buffer);
        Self::new(state, ReadRules { limit: rules.limit.min(limit), ..rules })
    }

    pub(crate) fn choice(&self) -> &EncodingChoice {
        &self.state.choice
    }

    /// Looks for a BOM ahead of time, so that the file can name its encoding before any read.
    pub(crate) fn preview_bom(&mut self, buffer: &mut Buffer<'_>) {
        if self.state.is_bom_unknown {
            // The first read or write looks again, and reports any error.
            let _ = self.state.learn_bom(buffer);
            self.state.is_bom_unknown = true;
        }
    }

    /// Whether neither the reader nor the writer is active. The buffer is then at the file's
    /// position, and can be used for bytes.
    #[inline]
    pub(crate) fn is_suspended(&self) -> bool {
        !self.reader.is_active() && !self.writer.is_active()
    }

    /// Brings the buffer to the position, and ends the text that was being written.
    pub(crate) fn suspend(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        self.reader.stop(&mut self.state, buffer);
        self.stop_writing(buffer)
    }

    /// [`Self::suspend`], for a caller that will write bytes or truncate the file. The last CR that
    /// was read is forgotten, since an LF after it would no longer be part of the same line end.
    pub(crate) fn suspend_for_change(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        self.suspend(buffer)?;
        self.reader.forget_last_cr();
        Ok(())
    }

    /// Starts a call that reads text.
    pub(crate) fn reading<'a>(&'a mut self, buffer: &'a mut Buffer<'_>) -> Result<ReadCall<'a>> {
        self.stop_writing(buffer)?;
        ReadCall::begin(&mut self.reader, &mut self.state, buffer)
    }

    /// Starts a call that reads bytes.
    #[inline]
    pub(crate) fn reading_bytes(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        self.suspend(buffer)?;
        buffer.begin_read()
    }

    /// Starts a call that writes text.
    pub(crate) fn writing<'a>(&'a mut self, buffer: &'a mut Buffer<'_>) -> WriteCall<'a> {
        self.reader.stop(&mut self.state, buffer);
        self.reader.forget_last_cr();
        WriteCall::new(&mut self.writer, &mut self.state, buffer)
    }

    /// Ends the text that is being written: settles an unfinished character, and writes the escape
    /// sequence that returns to the initial shift state.
    pub(crate) fn stop_writing(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        if !self.writer.is_active() {
            return Ok(());
        }
        WriteCall::new(&mut self.writer, &mut self.state, buffer).stop()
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
        if encoding != self.choice().encoding() {
            self.reader.forget_last_cr();
        }
        self.state.set_encoding(encoding, buffer);
        Ok(())
    }

    pub(crate) fn set_errors(&mut self, errors: Errors, buffer: &mut Buffer<'_>) {
        self.stop_reading(buffer);
        if errors.drops_bad_bytes() && !self.state.errors.drops_bad_bytes() {
            // A CR may have ended its line because bad bytes came after it. Now that those bytes
            // will be dropped, an LF after them must not be taken for the second half of a CRLF.
            self.reader.forget_last_cr();
        }
        self.state.errors = errors;
        self.writer.set_errors(errors);
    }

    pub(crate) fn set_newline(&mut self, newline: Newline, buffer: &mut Buffer<'_>) {
        self.stop_reading(buffer);
        self.state.newline = newline;
        self.writer.forget_line_end();
    }

    /// Notes that a seek has moved the position, perhaps into earlier text. `is_to_line` says that
    /// the new position was found by a search for the start of a line.
    pub(crate) fn note_seek(&mut self, is_to_line: bool) {
        self.state.has_moved_by_lines = is_to_line;
        self.state.shifts = self.state.shifts.after_seek();
    }

    /// Notes a seek to offset 0. The caller may be about to read a file that has been rewritten, so
    /// what was learnt of the old contents is dropped or checked.
    pub(crate) fn note_rewind(&mut self, buffer: &mut Buffer<'_>) {
        self.state.file_count = None;
        if !self.choice().is_auto() {
            buffer.forget_contents();
        }
        // A device that fails now is asked again by the next read.
        let _ = self.state.start_over_if_rewritten(buffer);
    }

    /// Notes a switch from binary to text mode, so that code units are counted from the position.
    pub(crate) fn note_start_of_text(&mut self, buffer: &mut Buffer<'_>) {
        // `auto` goes on judging the text from where it began.
        if !self.choice().is_auto() {
            self.reader.catch_up(buffer);
            self.state.text_start = buffer.offset();
        }
    }

    /// Makes a [`LineFinder`] for a seekable file. The layer must be suspended.
    pub(crate) fn line_finder(
        &mut self,
        is_binary: bool,
        buffer: &mut Buffer<'_>,
    ) -> Result<LineFinder> {
        match is_binary {
            true => Ok(LineFinder::for_bytes()),
            false => LineFinder::for_text(&mut self.state, buffer),
        }
    }

    /// Makes a reader of the lines before the position of a seekable file. The layer must be
    /// suspended.
    pub(crate) fn backward_reader(
        &mut self,
        is_binary: bool,
        buffer: &mut Buffer<'_>,
    ) -> Result<BackwardReader> {
        let (position, rules) = (buffer.read_offset(), self.reader.rules());
        let finder = self.line_finder(is_binary, buffer)?;
        BackwardReader::new(finder, is_binary, rules, position, &self.state, buffer)
    }

    /// Gives `reader` more lines, or returns false at the start of the file.
    pub(crate) fn read_backward(
        &mut self,
        reader: &mut BackwardReader,
        buffer: &mut Buffer<'_>,
    ) -> Result<bool> {
        reader.next_block(&mut self.state, buffer)
    }

    /// Says whether the file may grow, so that what is unfinished at its end is held back.
    pub(crate) fn set_follow(&mut self, follow: bool) {
        self.reader.rules.follow = follow;
    }

    /// Begins again with the same settings, since the file now has other contents.
    pub(crate) fn start_over(&mut self, buffer: &Buffer<'_>) {
        self.release();
        self.state.start_over(buffer);
    }

    /// The format of the file. A stream is read ahead, if need be, until its line end is known.
    pub(crate) fn format(&mut self, buffer: &mut Buffer<'_>) -> Result<Format> {
        if buffer.is_seekable() {
            self.stop_reading(buffer);
            return self.state.format_of_file(buffer);
        }
        if buffer.is_readable() {
            self.reading(buffer)?.look_for_own_line_end()?;
            self.state.check_bom(buffer)?;
        }
        Ok(self.state.format_of_stream(buffer))
    }

    /// Counts all the line ends of a seekable file.
    pub(crate) fn count_line_ends(&mut self, buffer: &mut Buffer<'_>) -> Result<LineCounter> {
        self.state.learn_units(buffer)?;
        self.state.count_line_ends(|_| false, buffer)
    }

    /// Learns the format of a seekable file that is about to be truncated, so that later writes
    /// keep it.
    pub(crate) fn remember_format(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        // A file that cannot be read as text has no format to keep.
        self.state.prepare_to_write(false, buffer).or_else(Error::unless_encoding)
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

    /// Frees the storage of the reader and the writer, and drops what is in it.
    pub(crate) fn release(&mut self) {
        (self.reader, self.writer) =
            (TextReader::new(self.reader.rules()), TextWriter::new(self.state.errors));
    }
}
