//! Text to bytes, in any charset.

use std::collections::TryReserveError;

use super::{Charset, Shift, iso_2022_jp, multi_byte, utf16, utf32};
use crate::storage;

/// Text is encoded in pieces of this size, so that scratch space and estimates stay small.
const PIECE: usize = 4096;

/// The most bytes that one byte of UTF-8 can become: UTF-32, or an escape and a character.
const MAX_GROWTH: usize = 4;

#[derive(Debug)]
pub(crate) enum EncodeError {
    Unmappable(char),
    OutOfMemory(TryReserveError),
}

#[derive(Debug)]
pub(crate) struct Encoder {
    charset: Charset,
    /// The state after the last byte written. A caller that takes bytes back restores it.
    pub(crate) shift: Shift,
    units: Vec<u16>,
}

impl Encoder {
    pub(crate) fn new() -> Self {
        Self { charset: Charset::Utf8, shift: Shift::Initial, units: Vec::new() }
    }

    pub(crate) fn restart(&mut self, charset: Charset, shift: Shift) {
        (self.charset, self.shift) = (charset, shift.outside_pair());
    }

    /// Appends the bytes of `text`. A character that has none is an error or, with `replace`, a `?`.
    pub(crate) fn encode(
        &mut self,
        mut text: &str,
        replace: bool,
        output: &mut Vec<u8>,
    ) -> Result<(), EncodeError> {
        while !text.is_empty() {
            let piece = &text[..text.floor_char_boundary(PIECE)];
            storage::reserve(output, MAX_GROWTH * piece.len() + 16)
                .map_err(EncodeError::OutOfMemory)?;
            let read = self.encode_mappable(piece, output);
            text = &text[read..];
            if let Some(unmappable) = piece[read..].chars().next() {
                if !replace {
                    return Err(EncodeError::Unmappable(unmappable));
                }
                self.finish(output);
                output.push(b'?');
                text = &text[unmappable.len_utf8()..];
            }
        }
        Ok(())
    }

    /// Whether [`Self::finish`] has anything to write.
    pub(crate) fn is_shifted(&self) -> bool {
        matches!(self.charset, Charset::Iso2022Jp) && self.shift != Shift::Initial
    }

    /// Appends what ends a stream in this charset.
    pub(crate) fn finish(&mut self, output: &mut Vec<u8>) {
        if self.is_shifted() {
            iso_2022_jp::finish(&mut self.shift, output);
        }
    }

    /// Encodes up to the first unmappable character, and returns the length of that text.
    fn encode_mappable(&mut self, text: &str, output: &mut Vec<u8>) -> usize {
        match self.charset {
            Charset::Utf8 => output.extend_from_slice(text.as_bytes()),
            Charset::Utf16(endian) => utf16::encode(endian, self.units_of(text), output),
            Charset::Utf32(endian) => utf32::encode(endian, text, output),
            Charset::SingleByte(page) => {
                let units = self.units_of(text);
                let count = page.encode(units, output);
                if count < units.len() {
                    return text.chars().take(count).map(char::len_utf8).sum();
                }
            }
            Charset::MultiByte(encoding) => {
                return multi_byte::encode(&mut encoding.new_encoder(), text, output);
            }
            Charset::Big5 => {
                return multi_byte::encode(&mut encoding_rs::BIG5.new_encoder(), text, output);
            }
            Charset::Iso2022Jp => return iso_2022_jp::encode(&mut self.shift, text, output),
        }
        text.len()
    }

    fn units_of(&mut self, text: &str) -> &[u16] {
        let needed = text.len() + utf16::UNIT_SLACK;
        if self.units.len() < needed {
            self.units.resize(needed, 0);
        }
        let count = utf16::units_from_str(text, &mut self.units);
        &self.units[..count]
    }
}
