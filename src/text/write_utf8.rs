//! Writing text as UTF-8 bytes, which a caller may cut anywhere.

use super::{Errors, Text};
use crate::encoding::string_from_utf8;
use crate::{Error, ErrorKind, Result, storage};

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
}

impl Text {
    /// Writes UTF-8 that may start or end inside a character.
    pub(crate) fn write_utf8(&mut self, bytes: &[u8]) -> Result<()> {
        let Some(first) = bytes.first() else { return Ok(()) };
        if self.split_char.was_refused && !matches!(first, 0x80..0xC0) {
            self.split_char = SplitChar::default();
        }
        if self.split_char.is_empty()
            && let Ok(text) = simdutf8::basic::from_utf8(bytes)
        {
            return if self.buffer.try_push(bytes, false, self.write_lane()) {
                Ok(())
            } else {
                self.encode(text, false).map(drop)
            };
        }
        let mut joined = self.split_char.bytes.clone();
        storage::append(&mut joined, bytes)?;
        let tail = joined.split_off(joined.len() - unfinished_len(&joined));
        self.stop_reading();
        let result = string_from_utf8(joined)
            .or_else(|bytes| mend(&bytes, self.errors))
            .and_then(|text| self.encode(&text, false));
        match result {
            Err(error) if error.accepted() == 0 => {
                self.split_char.was_refused |= error.kind() == ErrorKind::Encoding;
                Err(error)
            }
            result => {
                self.is_simple &= tail.is_empty();
                self.split_char = SplitChar { bytes: tail, was_refused: false };
                result.map(drop).map_err(|error| error.accepting(bytes.len()))
            }
        }
    }

    /// Settles a character that a write left unfinished, now that its rest will not come.
    pub(super) fn end_split_char(&mut self) -> Result<()> {
        let split = std::mem::take(&mut self.split_char);
        match split.bytes.first().filter(|_| !split.was_refused) {
            None => Ok(()),
            Some(first) if self.errors == Errors::Strict => Err(Error::encoding(format_args!(
                "the character that an earlier write began with 0x{first:02X} was never finished"
            ))),
            Some(_) => self.encode("?", false).map(drop).map_err(|error| {
                if error.accepted() == 0 {
                    self.split_char = split;
                }
                error.accepting_none()
            }),
        }
    }
}

/// How many bytes at the end of `bytes` are the valid start of a longer character.
fn unfinished_len(bytes: &[u8]) -> usize {
    let is_unfinished = |tail| str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
    (1..=bytes.len().min(3)).find(|len| is_unfinished(&bytes[bytes.len() - len..])).unwrap_or(0)
}

/// Text for bytes that are not UTF-8, if the policy allows any.
fn mend(bytes: &[u8], errors: Errors) -> Result<String> {
    let mut text = String::new();
    text.try_reserve(bytes.len())?;
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        match chunk.invalid().first() {
            None => {}
            Some(_) if errors == Errors::Replace => text.push('?'),
            Some(byte) => {
                let reason = format_args!("0x{byte:02X} in the text to write is not valid utf8");
                return Err(Error::encoding(reason));
            }
        }
    }
    Ok(text)
}
