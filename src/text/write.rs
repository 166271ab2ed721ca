//! Writing text. It is encoded straight into the buffer's output, and withdrawn if that fails.

use super::{Errors, State, Text};
use crate::buffer::Lane;
use crate::detect::Certainty;
use crate::encoding::{Charset, EncodeError, Encoder, Encoding, Shift};
use crate::{Error, Result, storage};

impl Text {
    /// The lane for writing text as a plain copy.
    #[inline]
    pub(crate) fn write_lane(&self) -> Lane {
        if self.is_simple && matches!(self.choice.charset(), Charset::Utf8) {
            self.buffer.write_lane()
        } else {
            Lane::default()
        }
    }

    /// Writes `text` and, if asked, a newline. Returns how many bytes they came to.
    #[inline]
    pub(crate) fn write(&mut self, text: &str, newline: bool) -> Result<usize> {
        if !self.split_char.is_empty() {
            self.end_split_char()?;
        } else if self.is_simple {
            let encode = |output: &mut _| {
                self.encoder.try_encode(text, output)
                    && (!newline || self.encoder.try_encode("\n", output))
            };
            if let Some(len) = self.buffer.try_produce(Encoder::most_bytes(text.len() + 1), encode)
            {
                return Ok(len);
            }
        }
        self.encode(text, newline)
    }

    pub(super) fn encode(&mut self, text: &str, newline: bool) -> Result<usize> {
        self.is_simple = false;
        if text.is_empty() && !newline {
            return Ok(0);
        }
        if self.state != State::Writing {
            self.prepare_to_write()?;
        }
        let offset = self.buffer.write_offset()?;
        let bom = self.choice.bom().filter(|_| offset == 0).map(|bom| bom.bytes());
        let (crlf, shift) = (self.newline.writes_cr(), self.encoder.shift);
        let is_plain = matches!(self.choice.charset(), Charset::Utf8) && !crlf;
        let result = if is_plain && bom.is_none() {
            self.buffer.write(text.as_bytes(), newline)
        } else {
            let (encoder, encoding) = (&mut self.encoder, self.choice.encoding());
            let errors = self.errors;
            let produce = |output: &mut Vec<u8>| {
                if let Some(bom) = bom {
                    storage::append(output, bom)?;
                }
                encode_lines(encoder, text, newline, crlf, errors, output)
                    .map_err(|error| describe(error, encoding, offset))
            };
            let result = self.buffer.write_with(|| newline || text.contains('\n'), produce);
            result.map_err(|error| match error.accepted() {
                0 => error,
                _ => error.accepting(text.len() + usize::from(newline)),
            })
        };
        if result.as_ref().is_err_and(|error| error.accepted() == 0) {
            self.encoder.shift = shift;
        } else {
            self.state = State::Writing;
            self.is_simple = !crlf && !self.choice.charset().has_shifts();
        }
        result
    }

    fn prepare_to_write(&mut self) -> Result<()> {
        self.stop_reading();
        self.open_cr = None;
        self.choice.prepare_to_write(&mut self.buffer)?;
        self.catch_up_detection(u64::MAX)?;
        if self.certainty() == Certainty::Undecided && self.buffer.is_seekable() {
            self.choice.decide(Encoding::UTF8, Certainty::Certain);
        }
        let charset = self.choice.charset();
        let shift = if self.buffer.is_seekable() {
            let offset = self.buffer.write_offset()?;
            self.shifts.at(offset, offset != self.buffer.offset(), charset, &mut self.buffer)?
        } else {
            Shift::Initial
        };
        self.encoder.restart(charset, shift);
        Ok(())
    }

    /// Writes what the text so far needs in order to stand alone.
    pub(super) fn stop_writing(&mut self) -> Result<()> {
        let split_char = self.end_split_char();
        if self.state == State::Writing {
            self.finish_encoder().map_err(Error::accepting_none)?;
            if self.buffer.is_seekable() {
                self.shifts.remember(self.buffer.offset(), Shift::Initial);
            }
            (self.state, self.is_simple) = (State::Suspended, false);
        }
        split_char
    }

    fn finish_encoder(&mut self) -> Result<()> {
        if !self.encoder.is_shifted() {
            return Ok(());
        }
        let shift = self.encoder.shift;
        let produce = |output: &mut Vec<u8>| {
            self.encoder.finish(output);
            Ok(())
        };
        self.buffer.write_with(|| false, produce).map(drop).inspect_err(|error| {
            if error.accepted() == 0 {
                self.encoder.shift = shift;
            }
        })
    }
}

#[inline]
fn encode_lines(
    encoder: &mut Encoder,
    mut text: &str,
    newline: bool,
    crlf: bool,
    errors: Errors,
    output: &mut Vec<u8>,
) -> Result<(), EncodeError> {
    let line_end = if crlf { "\r\n" } else { "\n" };
    while crlf && let Some((line, rest)) = text.split_once('\n') {
        encoder.encode(line, errors, output)?;
        encoder.encode(line_end, errors, output)?;
        text = rest;
    }
    encoder.encode(text, errors, output)?;
    if newline { encoder.encode(line_end, errors, output) } else { Ok(()) }
}

#[cold]
fn describe(error: EncodeError, encoding: Encoding, offset: u64) -> Error {
    match error {
        EncodeError::OutOfMemory(error) => error.into(),
        EncodeError::Unmappable(character) => Error::encoding(format_args!(
            "U+{:04X} {character:?} cannot be written in {encoding}",
            u32::from(character)
        ))
        .at(offset),
    }
}
