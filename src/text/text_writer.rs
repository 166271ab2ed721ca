//! Writing text: the state that lasts from one write to the next, and the steps of one write.
//!
//! Text is encoded straight into the buffer's output, and taken back if that fails.

use super::split_char::SplitChar;
use super::text_state::TextState;
use crate::buffer::Buffer;
use crate::encoding::{ClusterEncoder, EncodeError, Encoding, Errors, Shift};
use crate::{Error, ErrorKind, Result, storage};

pub(crate) struct TextWriter {
    encoder: ClusterEncoder,
    /// The encoder has written the last bytes of the output, and may owe an end to them.
    has_written: bool,
    /// What is written for `\n`, or `None` until the next write has found that out.
    line_end: Option<&'static str>,
    /// `auto` has not decided, so the encoder is one for ASCII that serves until other text comes.
    is_provisional: bool,
    split_char: SplitChar,
    /// A stand-in depends on the text before it, even that of an earlier write.
    transliterates: bool,
}

impl TextWriter {
    pub(super) fn new(errors: Errors) -> Self {
        let (encoder, split_char) =
            (ClusterEncoder::new(Encoding::UTF8, Shift::INITIAL), SplitChar::default());
        Self {
            encoder,
            has_written: false,
            line_end: None,
            is_provisional: false,
            split_char,
            transliterates: errors.transliterates(),
        }
    }

    #[inline]
    pub(super) fn is_active(&self) -> bool {
        self.has_written || !self.split_char.is_empty()
    }

    pub(super) fn forget_line_end(&mut self) {
        self.line_end = None;
    }

    /// Prepares for a new error policy.
    pub(super) fn set_errors(&mut self, errors: Errors) {
        if errors.transliterates() && !self.transliterates {
            self.encoder.forget_text();
        }
        self.transliterates = errors.transliterates();
    }

    /// Whether more text needs nothing but [`Self::try_encode`]: no BOM, no look at the file, and
    /// no state to keep or to restore if it fails.
    #[inline]
    pub(crate) fn only_encodes(&self) -> bool {
        self.has_written
            && (!self.transliterates || !self.encoder.encoding().is_legacy())
            && self.line_end.is_some()
            && self.split_char.is_empty()
            && !self.encoder.encoding().codec().has_shifts()
    }

    /// Whether more text needs nothing but a copy.
    #[inline]
    pub(crate) fn only_copies(&self) -> bool {
        self.only_encodes() && self.encoder.encoding().is_utf8() && self.line_end == Some("\n")
    }

    /// Appends `text` and, if asked, a line end. Returns false, perhaps having appended some, if
    /// the text needs a [`WriteCall`].
    #[inline]
    pub(crate) fn try_encode(&mut self, text: &str, newline: bool, output: &mut Vec<u8>) -> bool {
        let Some(line_end) = self.line_end else { return false };
        (line_end == "\n" || !text.contains('\n'))
            && self.encoder.try_encode(text, output)
            && (!newline || self.encoder.try_encode(line_end, output))
    }

    /// The most room that [`Self::try_encode`] takes for `text`.
    #[inline]
    pub(crate) fn most_bytes(text: &str) -> usize {
        ClusterEncoder::most_bytes(text.len() + "\r\n".len())
    }
}

/// One call that writes text.
pub(crate) struct WriteCall<'a> {
    writer: &'a mut TextWriter,
    state: &'a mut TextState,
    buffer: &'a mut Buffer<'a>,
}

impl<'a> WriteCall<'a> {
    pub(super) fn new(
        writer: &'a mut TextWriter,
        state: &'a mut TextState,
        buffer: &'a mut Buffer<'_>,
    ) -> Self {
        Self { writer, state, buffer }
    }

    /// Writes `text` and, if asked, a line end. Returns how many bytes they came to.
    pub(crate) fn write(mut self, text: &str, newline: bool) -> Result<usize> {
        self.end_split_char()?;
        if text.is_empty() && !newline && self.is_before_bom()? {
            return self.encode_after_bom("", false);
        }
        self.encode(text, newline)
    }

    /// Whether the position is 0 in a file that has a BOM. Even an empty write keeps that, or an
    /// edit that leaves no text would take the BOM away with it.
    fn is_before_bom(&mut self) -> Result<bool> {
        if !(self.buffer.is_seekable()
            && self.buffer.is_readable()
            && self.buffer.write_offset()? == 0)
        {
            return Ok(false);
        }
        self.state.learn_bom(self.buffer)?;
        Ok(self.state.choice.bom().is_some())
    }

    /// Writes UTF-8 that may start or end inside a character.
    pub(crate) fn write_utf8(mut self, bytes: &[u8]) -> Result<()> {
        if self.writer.split_char.is_empty()
            && let Ok(text) = simdutf8::basic::from_utf8(bytes)
        {
            return self.write(text, false).map(drop);
        }
        let joined = self.writer.split_char.join(bytes, self.state.errors);
        let result = joined.and_then(|(text, unfinished)| {
            let written = self.encode(&text, false);
            if !is_refusal(&written) {
                self.writer.split_char = unfinished;
            }
            written
        });
        match result {
            Err(error) if error.accepted() > 0 => Err(error.with_accepted(bytes.len())),
            Err(error) if error.kind() == ErrorKind::Encoding => {
                self.writer.split_char.note_refusal();
                Err(error)
            }
            result => result.map(drop),
        }
    }

    /// Writes what the text so far needs in order to stand alone.
    pub(super) fn stop(mut self) -> Result<()> {
        let split_char = self.end_split_char();
        if self.writer.has_written {
            self.end_shift().map_err(Error::without_accepted)?;
            if self.buffer.is_seekable() {
                self.state.shifts.remember(self.buffer.offset(), Shift::INITIAL);
            }
            (self.writer.has_written, self.writer.line_end) = (false, None);
        }
        split_char
    }

    fn encode(&mut self, text: &str, newline: bool) -> Result<usize> {
        if text.is_empty() && !newline { Ok(0) } else { self.encode_after_bom(text, newline) }
    }

    /// Writes the BOM if one is due, and then `text`.
    fn encode_after_bom(&mut self, text: &str, newline: bool) -> Result<usize> {
        let line_end = self.prepare(text)?;
        let offset = self.buffer.write_offset()?;
        let bom = if offset == 0 { self.state.choice.bom_to_write() } else { None };
        let encoder = &mut self.writer.encoder;
        let state = encoder.state;
        let result = if encoder.encoding().is_utf8() && line_end == "\n" && bom.is_none() {
            self.buffer.write(text.as_bytes(), newline)
        } else {
            let (encoding, errors) = (self.state.choice.encoding(), self.state.errors);
            let produce = |output: &mut Vec<u8>| {
                storage::append(output, bom.map_or(&[], |bom| bom.bytes()))?;
                encode_lines(encoder, text, newline, line_end, errors, output)
                    .map_err(|error| error.describe(encoding, |_| offset))?;
                Ok(encoder.ending().len())
            };
            let result = self.buffer.write_with(|| newline || text.contains('\n'), produce);
            // The caller counts what was accepted in bytes of its text, not of the file.
            result.map_err(|error| match error.accepted() {
                0 => error,
                _ => error.with_accepted(text.len() + usize::from(newline)),
            })
        };
        if is_refusal(&result) {
            encoder.state = state;
        } else if !matches!(result, Ok(0)) {
            (self.writer.has_written, self.writer.line_end) = (true, Some(line_end));
        }
        result
    }

    /// Finds out what the file needs of `text` and the text after it, and returns its line end.
    fn prepare(&mut self, text: &str) -> Result<&'static str> {
        if let Some(line_end) = self.writer.line_end
            && (!self.writer.is_provisional || text.is_ascii())
        {
            return Ok(line_end);
        }
        let is_seekable = self.buffer.is_seekable();
        if is_seekable {
            self.state.prepare_to_write(text.is_ascii(), self.buffer)?;
        }
        if !self.writer.has_written || self.writer.is_provisional {
            let shift = if is_seekable { self.shift_in_file()? } else { Shift::INITIAL };
            let is_provisional = is_seekable && self.state.choice.encoding() == Encoding::AUTO;
            let encoding =
                if is_provisional { Encoding::ascii() } else { self.state.choice.definite() };
            self.writer.encoder = ClusterEncoder::new(encoding, shift);
            self.writer.is_provisional = is_provisional;
        }
        Ok(self.state.newline_to_write().characters())
    }

    /// The shift state where the write will land.
    fn shift_in_file(&mut self) -> Result<Shift> {
        let offset = self.buffer.write_offset()?;
        self.state.shifts.at(offset, self.state.choice.definite(), self.buffer)
    }

    /// Settles a character that a write left unfinished, now that its rest will not come.
    fn end_split_char(&mut self) -> Result<()> {
        let split_char = std::mem::take(&mut self.writer.split_char);
        let written = self.encode(split_char.substitute(self.state.errors)?, false);
        if is_refusal(&written) {
            self.writer.split_char = split_char;
        }
        written.map(drop).map_err(Error::without_accepted)
    }

    /// Writes the escape sequence that returns to ASCII, if the text has left it.
    fn end_shift(&mut self) -> Result<()> {
        let encoder = &mut self.writer.encoder;
        if encoder.ending().is_empty() {
            return Ok(());
        }
        let state = encoder.state;
        let produce = |output: &mut Vec<u8>| {
            encoder.end_shift(output);
            Ok(0)
        };
        let written = self.buffer.write_with(|| false, produce);
        if is_refusal(&written) {
            encoder.state = state;
        }
        written.map(drop)
    }
}

/// Whether a write failed with none of its bytes accepted.
fn is_refusal(written: &Result<usize>) -> bool {
    written.as_ref().is_err_and(|error| error.accepted() == 0)
}

fn encode_lines(
    encoder: &mut ClusterEncoder,
    mut text: &str,
    newline: bool,
    line_end: &str,
    errors: Errors,
    output: &mut Vec<u8>,
) -> Result<(), EncodeError> {
    while line_end != "\n"
        && let Some((line, rest)) = text.split_once('\n')
    {
        encoder.encode(line, None, errors, output)?;
        encoder.encode(line_end, None, errors, output)?;
        text = rest;
    }
    encoder.encode(text, None, errors, output)?;
    if newline { encoder.encode(line_end, None, errors, output) } else { Ok(()) }
}
