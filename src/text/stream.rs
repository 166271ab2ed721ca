//! Text as a stream of UTF-8 bytes, which a caller may cut anywhere.

use super::{Errors, Text};
use crate::encoding::string_from_utf8;
use crate::{Error, Result, storage};

impl Text {
    /// Makes sure that [`Self::next_utf8`] is right, and is empty only at the end of the file.
    pub(crate) fn fill_utf8(&mut self) -> Result<()> {
        if self.has_ready_utf8() {
            return Ok(());
        }
        self.begin_read()?;
        if self.window.rest().is_empty() && !self.decode_more(1)? {
            self.sync_to_end();
        } else if self.is_at_cr() {
            self.has_more_than(1)?;
        }
        Ok(())
    }

    /// Whether [`Self::next_utf8`] can be used without reading.
    pub(crate) fn has_ready_utf8(&self) -> bool {
        self.window.rest().len() > usize::from(self.is_at_cr())
    }

    /// The translated text that comes next.
    pub(crate) fn next_utf8(&mut self) -> &[u8] {
        if self.is_at_cr() { b"\n" } else { self.window.next_bytes(self.newline.reads_cr()) }
    }

    /// Hands out `len` bytes of [`Self::next_utf8`].
    pub(crate) fn consume_utf8(&mut self, len: usize) {
        let len = len.min(self.next_utf8().len());
        if len > 0 && self.is_at_cr() {
            self.hand_out_cr_line(1);
        } else {
            self.window.advance_bytes(len);
        }
    }

    fn is_at_cr(&self) -> bool {
        self.newline.reads_cr() && self.window.rest().starts_with('\r')
    }

    /// Writes UTF-8 that may start or end inside a character.
    pub(crate) fn write_utf8(&mut self, bytes: &[u8]) -> Result<()> {
        if self.split_char.is_empty()
            && let Ok(text) = simdutf8::basic::from_utf8(bytes)
        {
            return self.write(text, false).map(drop);
        }
        let mut joined = self.split_char.clone();
        storage::append(&mut joined, bytes)?;
        let tail = joined.split_off(joined.len() - unfinished_len(&joined));
        let text = string_from_utf8(joined).or_else(|bytes| self.mended(&bytes))?;
        self.stop_reading();
        let earlier = std::mem::replace(&mut self.split_char, tail);
        match self.encode(&text, false) {
            Err(error) if error.accepted() > 0 => Err(error.accepting(bytes.len())),
            result => result.map(drop).inspect_err(|_| self.split_char = earlier),
        }
    }

    /// Text for bytes that are not UTF-8, if the policy allows any.
    fn mended(&mut self, bytes: &[u8]) -> Result<String> {
        let mut text = String::new();
        for chunk in bytes.utf8_chunks() {
            text.try_reserve(chunk.valid().len() + 1)?;
            text.push_str(chunk.valid());
            match chunk.invalid().first() {
                None => {}
                Some(_) if self.errors == Errors::Replace => text.push('?'),
                Some(byte) => {
                    // If the bad bytes are ones that wait, they would fail every later write too.
                    if text.is_empty() {
                        self.split_char.clear();
                    }
                    return Err(Error::encoding(format_args!(
                        "0x{byte:02X} in the text to write is not valid utf8"
                    )));
                }
            }
        }
        Ok(text)
    }

    /// Settles a character that a write left unfinished, now that its rest will not come.
    pub(super) fn end_split_char(&mut self) -> Result<()> {
        let Some(&first) = self.split_char.first() else { return Ok(()) };
        if self.errors == Errors::Replace {
            self.encode("?", false).inspect_err(|error| {
                if error.accepted() > 0 {
                    self.split_char.clear();
                }
            })?;
        }
        self.split_char.clear();
        match self.errors {
            Errors::Replace => Ok(()),
            Errors::Strict => Err(Error::encoding(format_args!(
                "the character that an earlier write began with 0x{first:02X} was never finished"
            ))),
        }
    }
}

/// How many bytes at the end of `bytes` are the valid start of a longer character.
fn unfinished_len(bytes: &[u8]) -> usize {
    let is_unfinished = |tail| str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
    (1..=bytes.len().min(3)).find(|len| is_unfinished(&bytes[bytes.len() - len..])).unwrap_or(0)
}
