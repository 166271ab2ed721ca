//! A text buffer that decoders write into directly.
//!
//! Invariant: `bytes[..len]` exists and is valid UTF-8. `String` cannot serve, because it offers no
//! safe way to fill spare room, and checking the decoders' output again would cost as much as
//! decoding it.
#![allow(unsafe_code)]

use std::collections::TryReserveError;

use super::catalogue::Encoding;
use super::codec::{Shift, StandIn, Step};
use crate::{kernel, storage};

/// UTF-8 text in `bytes[..len]`, followed by initialised room for a codec to write into.
#[derive(Default)]
pub(crate) struct TextBuffer {
    bytes: Vec<u8>,
    len: usize,
}

impl TextBuffer {
    /// An empty buffer that need not grow to decode `len` bytes, which are few.
    #[inline]
    pub(super) fn with_room_for(len: usize) -> Self {
        Self { bytes: Vec::with_capacity(room_for(len)), len: 0 }
    }

    #[inline]
    pub(crate) fn as_str(&self) -> &str {
        // SAFETY: the first `len` bytes are always there, and are UTF-8. A check of the length
        // would measurably slow a loop of `readchar`.
        unsafe { str::from_utf8_unchecked(self.bytes.get_unchecked(..self.len)) }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Appends the text at the start of `input`, which is not empty.
    #[inline(always)]
    pub(super) fn decode(
        &mut self,
        encoding: Encoding,
        shift: Shift,
        input: &[u8],
    ) -> Result<Step, TryReserveError> {
        // Valid UTF-8 is only copied, so it needs no extra room. Asking for less saves time,
        // because new room has to be zeroed.
        let len = if encoding.is_utf8() { input.len() } else { room_for(input.len()) };
        let step = encoding.codec().decode(shift, input, self.room(len)?);
        if let Step::Text { written, .. } = step {
            self.accept(written);
        }
        Ok(step)
    }

    /// Appends the text of a damaged stretch at the start of `input`, and returns its length.
    pub(super) fn decode_damaged(
        &mut self,
        encoding: Encoding,
        stand_in: StandIn,
        input: &[u8],
    ) -> Result<usize, TryReserveError> {
        let room = self.room(room_for(input.len()))?;
        let (read, written) = encoding.codec().decode_damaged(stand_in, input, room);
        self.accept(written);
        Ok(read)
    }

    /// The `len` bytes of room after the text. The buffer grows if it has too few.
    #[inline]
    pub(crate) fn room(&mut self, len: usize) -> Result<&mut [u8], TryReserveError> {
        storage::grow(&mut self.bytes, self.len + len)?;
        Ok(&mut self.bytes[self.len..][..len])
    }

    /// Extends the text over `len` bytes that a codec has written into the room.
    #[inline]
    fn accept(&mut self, len: usize) {
        let text = &self.bytes[self.len..][..len];
        // Each codec promises this, and the invariant rests on it. Tests and fuzz targets check it.
        if cfg!(any(debug_assertions, test)) {
            assert!(str::from_utf8(text).is_ok(), "a codec wrote {text:02X?}, which is not UTF-8");
        }
        self.len += len;
    }

    pub(super) fn push_str(&mut self, text: &str) -> Result<(), TryReserveError> {
        self.room(text.len())?.copy_from_slice(text.as_bytes());
        self.len += text.len();
        Ok(())
    }

    /// Removes the text after `len`, which must be a character boundary.
    pub(crate) fn truncate(&mut self, len: usize) {
        assert!(self.as_str().is_char_boundary(len));
        self.len = len;
    }

    /// Overwrites the CR at `index` with an LF.
    #[inline]
    pub(crate) fn turn_cr_into_lf(&mut self, index: usize) {
        assert_eq!(self.bytes[index], b'\r');
        self.bytes[index] = b'\n';
    }

    /// Removes the text before `start`, which must be a character boundary.
    pub(crate) fn remove_before(&mut self, start: usize) {
        assert!(self.as_str().is_char_boundary(start));
        self.bytes.copy_within(start..self.len, 0);
        self.len -= start;
        storage::trim(&mut self.bytes, self.len);
    }

    /// Takes all the text, without copying it.
    pub(crate) fn take(&mut self) -> String {
        let Self { mut bytes, len } = std::mem::take(self);
        bytes.truncate(len);
        // SAFETY: the first `len` bytes are always UTF-8, and the rest has just been cut off.
        unsafe { String::from_utf8_unchecked(bytes) }
    }
}

/// Room for the UTF-8 of `len` bytes, and for a vector store past its end.
fn room_for(len: usize) -> usize {
    3 * len + kernel::SLACK
}

impl From<String> for TextBuffer {
    fn from(text: String) -> Self {
        Self { len: text.len(), bytes: text.into_bytes() }
    }
}

/// [`String::from_utf8`] with the vectorised check.
pub(crate) fn string_from_utf8(bytes: Vec<u8>) -> Result<String, Vec<u8>> {
    if simdutf8::basic::from_utf8(&bytes).is_err() {
        return Err(bytes);
    }
    // SAFETY: checked just above.
    Ok(unsafe { String::from_utf8_unchecked(bytes) })
}

/// `bytes` as text, if they are all ASCII.
#[inline]
pub(crate) fn str_from_ascii(bytes: &[u8]) -> Option<&str> {
    // SAFETY: ASCII is UTF-8. To check that too would double the time for a short value.
    bytes.is_ascii().then(|| unsafe { str::from_utf8_unchecked(bytes) })
}
