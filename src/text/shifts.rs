//! Recovering the shift state at a byte offset.
//!
//! In an encoding such as ISO-2022-JP, what a byte means depends on the escape sequences before it.
//! This module finds that state by looking back in the file, which is what lets `tell` return a
//! plain offset in those encodings too.

use crate::Result;
use crate::buffer::Buffer;
use crate::encoding::{self, Encoding, LONGEST_ESCAPE, Shift, StringSink};

const BLOCK: usize = 4096;

/// A stretch of a file, from `start` to `end`, in which the shift state is `shift` after every
/// character.
#[derive(Clone, Copy)]
pub(super) struct Steady {
    start: u64,
    /// This is always an offset between two characters.
    pub(super) end: u64,
    pub(super) shift: Shift,
}

impl Steady {
    pub(super) const START_OF_FILE: Self = Self::at(0, Shift::INITIAL);

    const fn at(offset: u64, shift: Shift) -> Self {
        Self { start: offset, end: offset, shift }
    }

    /// Returns the stretch that ends at `offset`, or just before it if `offset` is inside a
    /// character.
    ///
    /// It searches backwards for a place where the codec can tell the state, and decodes forwards
    /// from there. `self` must end at or before `offset`, and the search never goes back past it.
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

    /// Decodes from the end of this stretch up to `offset`, and begins a new stretch at each change
    /// of state.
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
                // Some codes stand for two characters, and `offset` may be between the two. The
                // decoder can tell that only if it also sees the byte at `offset`.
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

/// The shift states that are known in a file, which shorten or save a search.
#[derive(Clone, Copy)]
pub(super) struct Shifts {
    /// Where text was last read or written up to, and the state there.
    last: Steady,
    /// The result of the last search. It is cached because a caller that moves backwards through a
    /// file asks about the same stretch many times.
    found: Steady,
    /// The buffer's count of writes when `found` was found. Any later write makes `found` stale.
    writes_before_search: u64,
    /// A seek may have put the position inside earlier text. If this is false, only binary data has
    /// been read or written since `last`, and text after binary data starts in the initial state.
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

    /// Notes that reading or writing text has stopped at `offset`, in the state `shift`.
    pub(super) fn remember(&mut self, offset: u64, shift: Shift) {
        (self.last, self.may_be_mid_text) = (Steady::at(offset, shift), false);
    }

    /// Notes that a new encoding takes over at `offset`.
    pub(super) fn restart(&mut self, offset: u64) {
        // After a seek, the caller is naming the encoding of text that began earlier, so escape
        // sequences before `offset` still count. Otherwise the text starts here.
        self.last = Steady::at(if self.may_be_mid_text { 0 } else { offset }, Shift::INITIAL);
        self.found = Steady::START_OF_FILE;
    }

    pub(super) fn after_seek(self) -> Self {
        Self { may_be_mid_text: true, ..self }
    }

    /// The state in which to read or write text at `offset`. That offset is the file's position or,
    /// in append mode, its end.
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

    /// The state at an `offset` that may be in the middle of text, found by looking back if need
    /// be.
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
