//! Text to bytes, in any charset.

use std::collections::TryReserveError;

use encoding_rs::BIG5;

use super::multi_byte::encode_units;
use super::{Charset, Errors, Shift, iso_2022_jp, utf16, utf32};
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

    /// Appends the bytes of `text`. `errors` says what becomes of a character that has none.
    pub(crate) fn encode(
        &mut self,
        mut text: &str,
        errors: Errors,
        output: &mut Vec<u8>,
    ) -> Result<(), EncodeError> {
        while !text.is_empty() {
            let piece = &text[..text.floor_char_boundary(PIECE)];
            storage::reserve(output, Self::most_bytes(piece.len()))
                .map_err(EncodeError::OutOfMemory)?;
            let read = self.encode_mappable(piece, output);
            text = &text[read..];
            if let Some(unmappable) = piece[read..].chars().next() {
                match errors {
                    Errors::Strict => return Err(EncodeError::Unmappable(unmappable)),
                    Errors::Skip => {}
                    Errors::Replace | Errors::Translit => {
                        self.finish(output);
                        output.push(b'?');
                    }
                }
                text = &text[unmappable.len_utf8()..];
            }
        }
        Ok(())
    }

    /// Appends the bytes of a short `text` to an `output` that has room for [`Self::most_bytes`].
    /// Returns false, perhaps having appended some, if it takes more care than that.
    #[inline]
    pub(crate) fn try_encode(&mut self, text: &str, output: &mut Vec<u8>) -> bool {
        text.len() <= PIECE && self.encode_mappable(text, output) == text.len()
    }

    /// The room that encoding `len` bytes of text can take, with slack for a vector store.
    pub(crate) fn most_bytes(len: usize) -> usize {
        MAX_GROWTH.saturating_mul(len).min(isize::MAX as usize) + 16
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
    #[inline]
    fn encode_mappable(&mut self, text: &str, output: &mut Vec<u8>) -> usize {
        match self.charset {
            Charset::Utf8 => output.extend_from_slice(text.as_bytes()),
            Charset::Utf16(endian) => utf16::encode(endian, self.units_of(text), output),
            Charset::Utf32(endian) => utf32::encode(endian, text, output),
            Charset::SingleByte(page) if page.try_encode(text, output) => {}
            Charset::SingleByte(page) => {
                return self.by_units(text, |units| page.encode(units, output));
            }
            Charset::MultiByte(encoding, memo) => {
                return self.by_units(text, |units| encode_units(encoding, memo, units, output));
            }
            Charset::Big5(memo) => {
                return self.by_units(text, |units| encode_units(BIG5, memo, units, output));
            }
            Charset::Iso2022Jp => return iso_2022_jp::encode(&mut self.shift, text, output),
        }
        text.len()
    }

    /// Lets `encode` take some of the UTF-16 of `text`, and returns the length of that text.
    #[inline]
    fn by_units(&mut self, text: &str, encode: impl FnOnce(&[u16]) -> usize) -> usize {
        let units = self.units_of(text);
        match encode(units) {
            all if all == units.len() => text.len(),
            some => char::decode_utf16(units[..some].iter().copied())
                .flatten()
                .map(char::len_utf8)
                .sum(),
        }
    }

    #[inline]
    fn units_of(&mut self, text: &str) -> &[u16] {
        let needed = text.len() + utf16::UNIT_SLACK;
        if self.units.len() < needed {
            self.units.resize(needed, 0);
        }
        let count = utf16::units_from_str(text, &mut self.units);
        &self.units[..count]
    }
}
