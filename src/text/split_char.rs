//! Text that is written as UTF-8 bytes, which a caller may cut anywhere.

use std::borrow::Cow;

use crate::encoding::{Encoding, Errors, string_from_utf8};
use crate::{Error, Fault, Result, storage};

/// The start of a character that a write left unfinished.
#[derive(Default)]
pub(super) struct SplitChar {
    bytes: Vec<u8>,
    /// The write that followed it was refused. It is kept in case that write is repeated, but
    /// dropping it takes no second error.
    was_refused: bool,
}

impl SplitChar {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub(super) fn note_refusal(&mut self) {
        self.was_refused = true;
    }

    /// Puts `bytes` after this. Returns the whole characters, and what is left unfinished.
    pub(super) fn join<'a>(
        &mut self,
        bytes: &'a [u8],
        encoding: Encoding,
        errors: Errors,
    ) -> Result<(Cow<'a, str>, Self)> {
        if self.was_refused && !matches!(bytes.first(), Some(0x80..0xC0)) {
            *self = Self::default();
        }
        if self.is_empty()
            && unfinished_len(bytes, encoding) == 0
            && let Ok(text) = simdutf8::basic::from_utf8(bytes)
        {
            return Ok((text.into(), Self::default()));
        }
        let mut joined = self.bytes.clone();
        storage::append(&mut joined, bytes)?;
        let unfinished = joined.split_off(joined.len() - unfinished_len(&joined, encoding));
        let text = string_from_utf8(joined).or_else(|bytes| errors.text_to_write(&bytes))?;
        Ok((text.into(), Self { bytes: unfinished, was_refused: false }))
    }

    /// The text to write in its place, now that its rest will not come.
    pub(super) fn substitute(&self, errors: Errors) -> Result<String> {
        let Some(first) = self.bytes.first().filter(|_| !self.was_refused) else {
            return Ok(String::new());
        };
        errors.text_to_write(&self.bytes).map_err(|_| {
            let fault = Fault::CutCharacter { bytes: self.bytes.clone(), encoding: Encoding::UTF8 };
            Error::from(fault).worded(format_args!(
                "the character that an earlier write began with 0x{first:02X} was never finished"
            ))
        })
    }
}

/// How many bytes at the end of `bytes` are the valid start of a longer character of `encoding`.
fn unfinished_len(bytes: &[u8], encoding: Encoding) -> usize {
    let is_cut = |tail| str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
    let lens = 1..=bytes.len().min(3);
    let cut = lens.into_iter().find(|len| is_cut(&bytes[bytes.len() - len..])).unwrap_or(0);
    // Korean encodings have whole syllables, but not the consonant that starts a decomposed one.
    let can_write = |text| encoding.encode(text, Errors::Strict).is_ok();
    match bytes[..bytes.len() - cut] {
        [.., 0xE1, 0x84, 0x80..=0x92] if can_write("가") && !can_write("\u{1100}") => cut + 3,
        _ => cut,
    }
}
