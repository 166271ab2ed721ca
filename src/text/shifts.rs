//! The shift state at a byte offset, for the encodings in which an offset alone does not say what
//! the next bytes mean. This is what lets `tell` be a plain offset in them too.

use crate::Result;
use crate::buffer::Buffer;
use crate::encoding::{Encoding, LONGEST_ESCAPE, Shift};

const BLOCK: usize = 4096;

#[derive(Clone, Copy)]
pub(super) struct Shifts {
    /// Where text last stopped, and in which state.
    last: (u64, Shift),
    /// The position may be inside earlier text. If not, only binary data has passed since `last`,
    /// and text after that starts afresh.
    may_be_mid_text: bool,
}

impl Shifts {
    /// For a file that starts at `offset`.
    pub(super) fn new(offset: u64) -> Self {
        Self { last: (0, Shift::INITIAL), may_be_mid_text: offset > 0 }
    }

    pub(super) fn remember(&mut self, offset: u64, shift: Shift) {
        *self = Self { last: (offset, shift), may_be_mid_text: false };
    }

    /// Notes that a new encoding takes over at `offset`.
    pub(super) fn restart(&mut self, offset: u64) {
        // After a seek, the caller is naming the encoding of text that it wants to resume.
        self.last = (if self.may_be_mid_text { 0 } else { offset }, Shift::INITIAL);
    }

    pub(super) fn after_seek(self) -> Self {
        Self { may_be_mid_text: true, ..self }
    }

    /// The state for text at `offset`. That is the position, or the end of a file that is appended
    /// to.
    pub(super) fn at(
        self,
        offset: u64,
        encoding: Encoding,
        buffer: &mut Buffer<'_>,
    ) -> Result<Shift> {
        Ok(self.since(offset, encoding, buffer)?.1)
    }

    /// Like [`Self::at`], with an offset from which the state has been the same. A caller on its way
    /// back through the file need not look again until it has passed that.
    pub(super) fn since(
        self,
        offset: u64,
        encoding: Encoding,
        buffer: &mut Buffer<'_>,
    ) -> Result<(u64, Shift)> {
        let (floor, shift) = if self.last.0 <= offset { self.last } else { (0, Shift::INITIAL) };
        if floor == offset {
            return Ok((floor, shift));
        }
        let may_be_mid_text = self.may_be_mid_text || offset != buffer.offset();
        if !(may_be_mid_text && encoding.codec().has_shifts() && buffer.is_seekable()) {
            return Ok((offset, Shift::INITIAL));
        }
        let (mut block, mut end) = ([0; BLOCK], offset);
        loop {
            let start = end.saturating_sub(BLOCK as u64).max(floor);
            let wanted = (end - start) as usize;
            let before = buffer.read_at(start, &mut block[..wanted])?;
            if before.len() < wanted {
                // Past the end of the file, or on a device that cannot read.
                return Ok((offset, Shift::INITIAL));
            }
            match encoding.codec().shift_after(before) {
                Some(found) => return Ok((end, found)),
                None if start == floor => return Ok((floor, shift)),
                None => end = start + LONGEST_ESCAPE as u64 - 1,
            }
        }
    }
}
