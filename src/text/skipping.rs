//! Passing a record of any length, as text or as bytes.
//!
//! To run in bounded memory, a skip drops the bytes that it has passed. If the device then fails,
//! or a follower finds the record unfinished, the skip goes back to the start of the record. A
//! follower also notes how far it got, or each poll of a growing line would read all of that line
//! again.

use super::text_layer::TextLayer;
use super::text_reader::HeldSkip;
use crate::buffer::Buffer;
use crate::buffer::records;
use crate::{ErrorKind, Result};

impl TextLayer {
    /// Skips up to and including `delimiter`. Returns whether there was anything to skip.
    pub(crate) fn skip_record(
        &mut self,
        delimiter: u8,
        is_binary: bool,
        buffer: &mut Buffer<'_>,
    ) -> Result<bool> {
        let held = self.reader.held_skip.take().filter(|_| self.reader.rules().follow);
        self.stop_writing(buffer)?;
        if !is_binary {
            match self.skip(delimiter, true, held.as_deref(), buffer) {
                // A skip passes bad bytes, so this error is from the BOM or from `auto`: the file
                // cannot be read as text at all. Look for the delimiter as a byte instead.
                Err(error) if error.kind() == ErrorKind::Encoding => {}
                skipped => return skipped,
            }
        }
        self.skip(delimiter, false, held.as_deref(), buffer)
    }

    /// One try at a skip, as text or as bytes. It resumes from `held` if that is the same skip.
    fn skip(
        &mut self,
        delimiter: u8,
        is_text: bool,
        held: Option<&HeldSkip>,
        buffer: &mut Buffer<'_>,
    ) -> Result<bool> {
        // The offset is not known until a read has begun.
        match is_text {
            true => _ = self.reading(buffer)?,
            false => self.reading_bytes(buffer)?,
        }
        let start = self.mark(buffer);
        if let Some(held) = held
            && (held.start, held.delimiter, held.is_text) == (start.offset, delimiter, is_text)
            && held.reached.offset <= buffer.len()?
        {
            self.rewind(held.reached, buffer);
        }
        let outcome = match is_text {
            true => self.reading(buffer).and_then(|call| call.pass_record(delimiter)),
            false => records::pass(buffer, delimiter, self.reader.rules()),
        };
        if matches!(outcome, Ok(None) | Err(_)) && buffer.read_offset() != start.offset {
            let reached = self.mark(buffer);
            self.rewind(start, buffer);
            let held = HeldSkip { start: start.offset, delimiter, is_text, reached };
            self.reader.held_skip = (outcome.is_ok() && buffer.is_seekable()).then(|| held.into());
        }
        Ok(outcome? == Some(true))
    }
}
