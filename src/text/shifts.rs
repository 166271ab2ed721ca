//! The shift state at a byte offset, for the encodings in which an offset alone does not say what
//! the next bytes mean. This is what lets `tell` be a plain offset in them too.

use crate::Result;
use crate::buffer::Buffer;
use crate::encoding::{self, Encoding, LONGEST_ESCAPE, Shift, StringSink};

const BLOCK: usize = 4096;

/// A stretch of a file in which the state is the same after each character.
#[derive(Clone, Copy)]
pub(super) struct Steady {
    start: u64,
    /// A place between two characters.
    pub(super) end: u64,
    pub(super) shift: Shift,
}

impl Steady {
    pub(super) const START_OF_FILE: Self = Self::at(0, Shift::INITIAL);

    const fn at(offset: u64, shift: Shift) -> Self {
        Self { start: offset, end: offset, shift }
    }

    /// The stretch that ends at `offset`, or just before if that is inside a character. This one
    /// ends no later, so no search goes further back.
    pub(super) fn advance_to(
        self,
        offset: u64,
        encoding: Encoding,
        buffer: &mut Buffer<'_>,
    ) -> Result<Self> {
        let (mut block, mut end) = ([0; BLOCK], offset);
        let footing = loop {
            let start = end.saturating_sub(BLOCK as u64).max(self.end);
            let wanted = (end - start) as usize;
            let before = buffer.read_at(start, &mut block[..wanted])?;
            if before.len() < wanted {
                // Past the end of the file, or on a device that cannot read.
                return Ok(Self::at(offset, Shift::INITIAL));
            }
            match encoding.codec().footing(before) {
                Some(found) => break Self::at(start + found.index as u64, found.shift),
                None if start == self.end => break self,
                None => end = start + LONGEST_ESCAPE as u64 - 1,
            }
        };
        footing.decode_to(offset, encoding, buffer)
    }

    fn decode_to(
        mut self,
        offset: u64,
        encoding: Encoding,
        buffer: &mut Buffer<'_>,
    ) -> Result<Self> {
        let (mut block, mut text) = ([0; BLOCK + 1], String::new());
        while self.end < offset {
            let (start, wanted) = (self.end, (offset - self.end).min(BLOCK as u64) as usize);
            let bytes = buffer.read_at(start, &mut block[..=wanted])?;
            let (mut read, len) = (0, wanted.min(bytes.len()));
            while read < len {
                text.clear();
                let mut sink = StringSink::new(&mut text, self.shift);
                let mut step = encoding::decode_one_step(encoding, &bytes[read..len], &mut sink)?;
                // Only the next byte shows that the offset is between two characters of one code.
                if step == 0 {
                    step = encoding::decode_one_step(encoding, &bytes[read..], &mut sink)?;
                }
                if step == 0 || read + step > len {
                    break;
                }
                read += step;
                self.end = start + read as u64;
                if sink.shift != self.shift {
                    self = Self::at(self.end, sink.shift);
                }
            }
            if read == 0 {
                break;
            }
        }
        Ok(self)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Shifts {
    /// Where text last stopped.
    last: Steady,
    /// What the last search found. A caller on its way back through a file needs it again and again.
    found: Steady,
    writes_before_search: u64,
    /// The position may be inside earlier text. If not, only binary data has passed since `last`,
    /// and text after that starts afresh.
    may_be_mid_text: bool,
}

impl Shifts {
    /// For a file that starts at `offset`.
    pub(super) fn new(offset: u64) -> Self {
        Self {
            last: Steady::START_OF_FILE,
            found: Steady::START_OF_FILE,
            writes_before_search: 0,
            may_be_mid_text: offset > 0,
        }
    }

    pub(super) fn remember(&mut self, offset: u64, shift: Shift) {
        (self.last, self.may_be_mid_text) = (Steady::at(offset, shift), false);
    }

    /// Notes that a new encoding takes over at `offset`.
    pub(super) fn restart(&mut self, offset: u64) {
        // After a seek, the caller is naming the encoding of text that it wants to resume.
        self.last = Steady::at(if self.may_be_mid_text { 0 } else { offset }, Shift::INITIAL);
        self.found = Steady::START_OF_FILE;
    }

    pub(super) fn after_seek(self) -> Self {
        Self { may_be_mid_text: true, ..self }
    }

    /// The state for text at `offset`. That is the position, or the end of a file that is appended
    /// to.
    pub(super) fn at(
        &mut self,
        offset: u64,
        encoding: Encoding,
        buffer: &mut Buffer<'_>,
    ) -> Result<Shift> {
        match self.may_be_mid_text || offset != buffer.offset() || offset == self.last.end {
            true => self.search(offset, encoding, buffer),
            false => Ok(Shift::INITIAL),
        }
    }

    /// The state at an `offset` that may be inside a text.
    pub(super) fn search(
        &mut self,
        offset: u64,
        encoding: Encoding,
        buffer: &mut Buffer<'_>,
    ) -> Result<Shift> {
        let floor = if self.last.end <= offset { self.last } else { Steady::START_OF_FILE };
        if floor.end == offset {
            return Ok(floor.shift);
        }
        if !(encoding.codec().has_shifts() && buffer.is_seekable()) {
            return Ok(Shift::INITIAL);
        }
        // Where characters share bytes, the state can change and come back within one step.
        let is_known = (self.found.start..=self.found.end).contains(&offset)
            && !encoding.codec().shares_bytes()
            && self.writes_before_search == buffer.writes();
        if !is_known {
            self.found = floor.advance_to(offset, encoding, buffer)?;
            self.writes_before_search = buffer.writes();
        }
        Ok(self.found.shift)
    }
}
