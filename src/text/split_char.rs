//! Text that is written as UTF-8 bytes, which a caller may cut anywhere.

use std::borrow::Cow;

use crate::encoding::{Encoding, Errors, string_from_utf8};
use crate::{Error, Fault, Result, storage};

/// The first bytes of a character that a write of UTF-8 bytes left unfinished.
#[derive(Default)]
pub(super) struct SplitChar {
    bytes: Vec<u8>,
    /// The write that should have finished the character was refused. The bytes are kept in case
    /// that write is repeated. If it is not, they are dropped silently, since the caller has had an
    /// error already.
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

    /// Joins `bytes` to the unfinished character. Returns the whole characters that result, and the
    /// new unfinished one.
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

    /// The text to write in place of the unfinished character, now that its rest will not come. The
    /// error policy decides whether that is an error.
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

/// How many bytes at the end of the UTF-8 `bytes` have to wait for the next write, because they are
/// only the start of a character of `encoding`.
fn unfinished_len(bytes: &[u8], encoding: Encoding) -> usize {
    let is_cut = |tail| str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
    let lens = 1..=bytes.len().min(3);
    let cut = lens.into_iter().find(|len| is_cut(&bytes[bytes.len() - len..])).unwrap_or(0);
    // Korean encodings have whole syllables, but not the consonant that starts a decomposed one. So
    // such a consonant (U+1100 to U+1112) has to wait for its vowel.
    let can_write = |text| encoding.encode(text, Errors::Strict).is_ok();
    match bytes[..bytes.len() - cut] {
        [.., 0xE1, 0x84, 0x80..=0x92] if can_write("가") && !can_write("\u{1100}") => cut + 3,
        _ => cut,
    }
}
