//! Text to bytes, in any charset, and what becomes of the text that a charset lacks.

use std::collections::TryReserveError;

use unicode_normalization::UnicodeNormalization;

use super::codec::{Charset, Shift, Utf16Scratch};
use super::errors::Errors;
use super::{cluster, spellings};
use crate::{kernel, storage};

/// Text is encoded in pieces of about this size, so that scratch space and estimates stay small.
const PIECE: usize = 4096;

/// The size of the next piece after a character that the charset lacks. Such characters seldom
/// come alone, and each wastes the work that was done on the rest of its piece.
const SHORT_PIECE: usize = 16;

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
    scratch: Utf16Scratch,
}

impl Encoder {
    pub(crate) fn new() -> Self {
        Self { charset: Charset::Utf8, shift: Shift::Initial, scratch: Utf16Scratch::default() }
    }

    #[inline]
    pub(crate) fn charset(&self) -> Charset {
        self.charset
    }

    pub(crate) fn restart(&mut self, charset: Charset, shift: Shift) {
        (self.charset, self.shift) = (charset, shift.outside_pair());
    }

    /// Appends the bytes of `text`. What the charset lacks is written in an equivalent spelling if
    /// there is one, and otherwise as `errors` says.
    pub(crate) fn encode(
        &mut self,
        mut text: &str,
        errors: Errors,
        output: &mut Vec<u8>,
    ) -> Result<(), EncodeError> {
        let mut size = PIECE;
        while !text.is_empty() {
            let piece = first_piece(text, size);
            let (len, shift) = (output.len(), self.shift);
            let read = self.encode_mappable(piece, output)?;
            if read == piece.len() {
                (text, size) = (&text[read..], PIECE.min(2 * size));
                continue;
            }
            let cluster = cluster::around(piece, read);
            if cluster.start < read {
                // It stopped at an accent, so the letter before that has to be taken back.
                output.truncate(len);
                self.shift = shift;
                self.encode_mappable(&piece[..cluster.start], output)?;
            }
            self.respell(&piece[cluster.clone()], errors, output)?;
            (text, size) = (&text[cluster.end..], SHORT_PIECE);
        }
        Ok(())
    }

    /// Appends the bytes of a short `text` to an `output` that has room for [`Self::most_bytes`].
    /// Returns false, perhaps having appended some, if the text needs [`Self::encode`].
    #[inline]
    pub(crate) fn try_encode(&mut self, text: &str, output: &mut Vec<u8>) -> bool {
        text.len() <= PIECE
            && self.charset.encode(&mut self.shift, text, &mut self.scratch, output) == text.len()
    }

    /// The room that encoding `len` bytes of text can take, with slack for a vector store.
    pub(crate) fn most_bytes(len: usize) -> usize {
        MAX_GROWTH.saturating_mul(len).min(isize::MAX as usize) + kernel::SLACK
    }

    /// Whether [`Self::finish`] has anything to write.
    pub(crate) fn is_shifted(&self) -> bool {
        !self.charset.ending(self.shift).is_empty()
    }

    /// Appends what ends a stream in this charset.
    pub(crate) fn finish(&mut self, output: &mut Vec<u8>) {
        output.extend_from_slice(self.charset.ending(std::mem::take(&mut self.shift)));
    }

    /// Encodes up to the first character that the charset lacks. Returns the length of that text.
    #[inline]
    fn encode_mappable(&mut self, text: &str, output: &mut Vec<u8>) -> Result<usize, EncodeError> {
        storage::reserve(output, Self::most_bytes(text.len())).map_err(EncodeError::OutOfMemory)?;
        Ok(self.charset.encode(&mut self.shift, text, &mut self.scratch, output))
    }

    /// Writes a cluster that cannot be written as it stands.
    #[cold]
    fn respell(
        &mut self,
        cluster: &str,
        errors: Errors,
        output: &mut Vec<u8>,
    ) -> Result<(), EncodeError> {
        if self.encode_first_of(spellings::equivalents(cluster), output)? {
            return Ok(());
        }
        let mut characters = cluster.chars();
        if let (Some(only), None) = (characters.next(), characters.next()) {
            return self.substitute(only, errors, output);
        }
        // Transliteration needs whole letters: か with a voicing mark is "ga", not "ka".
        let parts: String =
            if errors == Errors::Translit { cluster.nfc().collect() } else { cluster.into() };
        for part in parts.split_inclusive(|_| true) {
            if !self.encode_first_of([part], output)? {
                self.respell(part, errors, output)?;
            }
        }
        Ok(())
    }

    /// Deals with a character that has no bytes in any equivalent spelling.
    fn substitute(
        &mut self,
        character: char,
        errors: Errors,
        output: &mut Vec<u8>,
    ) -> Result<(), EncodeError> {
        let is_done = match errors {
            Errors::Strict => return Err(EncodeError::Unmappable(character)),
            Errors::Skip => true,
            Errors::Replace => false,
            Errors::Translit => {
                self.encode_first_of(spellings::approximations(character), output)?
            }
        };
        if !is_done {
            self.finish(output);
            self.encode_mappable("?", output)?;
        }
        Ok(())
    }

    /// Writes the first of `spellings` that the charset has in full, or returns false.
    fn encode_first_of(
        &mut self,
        spellings: impl IntoIterator<Item = impl AsRef<str>>,
        output: &mut Vec<u8>,
    ) -> Result<bool, EncodeError> {
        let (len, shift) = (output.len(), self.shift);
        for spelling in spellings {
            if self.encode_mappable(spelling.as_ref(), output)? == spelling.as_ref().len() {
                return Ok(true);
            }
            output.truncate(len);
            self.shift = shift;
        }
        Ok(false)
    }
}

/// About `size` bytes from the start of `text`, in whole clusters.
#[inline]
fn first_piece(text: &str, size: usize) -> &str {
    if text.len() <= size {
        return text;
    }
    &text[..cluster::around(text, text.floor_char_boundary(size)).end]
}
