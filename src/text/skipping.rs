//! Passing a record of any length, as text or as bytes.
//!
//! A skip lets go of the bytes that it passes, to run in bounded memory. If the device then fails,
//! or a follower finds the record unfinished, it goes back to the start. A follower also notes how
//! far it got, or each poll of a growing line would read all of that line again.

use super::text_layer::TextLayer;
use super::text_reader::HeldSkip;
use crate::buffer::Buffer;
use crate::buffer::records;
use crate::{ErrorKind, Result};

impl TextLayer {
    /// Passes all up to and with `delimiter`, and says whether there was anything.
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
                // The BOM or `auto` says that this is no text in the encoding, so only bytes can
                // end it.
                Err(error) if error.kind() == ErrorKind::Encoding => {}
                skipped => return skipped,
            }
        }
        self.skip(delimiter, false, held.as_deref(), buffer)
    }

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
