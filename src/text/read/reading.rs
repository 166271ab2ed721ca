//! One call that reads text, and how it fills the window from the buffer.

use std::fmt::Write;
use std::ops::Range;

use super::reader::{Mark, Reader};
use crate::buffer::Buffer;
use crate::detect::{self, Certainty};
use crate::encoding::{Encoding, Errors, Step};
use crate::text::state::TextState;
use crate::{Error, ErrorKind, Result};

/// Real text has at most this many raw bytes for each byte that it yields: a UTF-32 CRLF. The
/// bound stops an endless series of escape sequences, which yields nothing.
const MAX_SHRINKAGE: usize = 8;

/// What may be decoded beyond the value that a call is after.
const MAX_LOOKAHEAD: usize = 1 << 20;

/// The most bytes that a follower lets pile up before `auto` must decide on them.
const MAX_UNDECIDED: usize = 64 * 1024;

pub(crate) struct Reading<'a> {
    pub(super) reader: &'a mut Reader,
    pub(super) state: &'a mut TextState,
    pub(super) buffer: &'a mut Buffer<'a>,
    /// The call keeps no value, so it has no limit. Instead, a long stretch of bytes that yield no
    /// text is consumed as it is passed.
    pub(super) is_unbounded: bool,
    /// Bad bytes that the call runs into read as U+FFFD where they would be an error.
    pub(super) passes_bad_bytes: bool,
}

impl<'a> Reading<'a> {
    pub(in crate::text) fn begin(
        reader: &'a mut Reader,
        state: &'a mut TextState,
        buffer: &'a mut Buffer<'_>,
    ) -> Result<Self> {
        buffer.begin_read()?;
        if !reader.is_active() {
            buffer.resync_offset()?;
            let offset = buffer.read_offset();
            if offset > 0 {
                state.encoding.prepare_to_resume(buffer, offset)?;
            }
            let shift = state.shifts.at(offset, false, state.charset(), buffer)?;
            reader.start(shift, state.newline.reads_cr());
        }
        Ok(Self { reader, state, buffer, is_unbounded: false, passes_bad_bytes: false })
    }

    /// The text that has been decoded and not handed out. Its line ends are as in the file.
    #[inline]
    pub(super) fn rest(&self) -> &str {
        self.reader.window.rest()
    }

    pub(super) fn ends_with_cr(&self, len: usize) -> bool {
        self.reader.ends_with_cr(len)
    }

    pub(super) fn follows(&self) -> bool {
        self.reader.rules.follow
    }

    pub(super) fn check_limit(&self, len: usize) -> Result<()> {
        if self.is_unbounded { Ok(()) } else { Error::check_limit(len, self.reader.rules.limit) }
    }

    /// Consumes the bytes of the text that has been handed out.
    #[inline]
    pub(super) fn catch_up(&mut self) {
        self.reader.catch_up(self.state.charset(), self.buffer);
    }

    /// Once all the text has been handed out, also consumes the bytes after it that yielded none.
    pub(super) fn catch_up_fully(&mut self) {
        let len = self.reader.window.release_all();
        self.buffer.consume(len);
    }

    pub(super) fn note_cr(&mut self) {
        self.reader.note_cr(self.state.charset(), self.buffer);
    }

    /// See [`Reader::hand_out`].
    pub(super) fn hand_out(&mut self, len: usize) -> Range<usize> {
        self.reader.hand_out(len, self.state.charset(), self.buffer)
    }

    pub(super) fn mark(&mut self) -> Mark {
        self.reader.mark(self.state, self.buffer)
    }

    pub(super) fn rewind(self, mark: Mark) {
        self.reader.rewind(mark, self.state, self.buffer);
    }

    /// If the first `len` bytes of the rest end with a CR, reads on to see whether an LF belongs to
    /// it. Returns false if that is not yet known, and a follower therefore has to hold them back.
    pub(super) fn await_lf(&mut self, len: usize) -> Result<bool> {
        Ok(!self.ends_with_cr(len) || self.has_more_than(len)? || !self.follows())
    }

    /// Reads on to see whether anything follows the first `len` bytes of the rest. Bad bytes count,
    /// and are left for the call that reaches them to report.
    pub(super) fn has_more_than(&mut self, len: usize) -> Result<bool> {
        if self.rest().len() > len {
            return Ok(true);
        }
        match self.decode_more(1) {
            Err(error) if error.kind() == ErrorKind::Encoding => Ok(true),
            result => result,
        }
    }

    /// Decodes a stream as far as its first line end. Bad bytes or the limit end the search.
    pub(in crate::text) fn look_for_first_line_end(mut self) -> Result<()> {
        while !self.state.first_line_end.is_found() && self.check_limit(self.rest().len()).is_ok() {
            match self.decode_more(1) {
                Ok(true) => {}
                Err(error) if error.kind() != ErrorKind::Encoding || error.is_binary() => {
                    return Err(error);
                }
                _ => break,
            }
        }
        Ok(())
    }

    /// Adds to the rest, or returns false at the end of the file. The caller is sure to use
    /// `wanted` more characters. Lengths within the rest stay valid, but ranges of the window do
    /// not.
    pub(super) fn decode_more(&mut self, wanted: usize) -> Result<bool> {
        self.catch_up();
        self.reader.window.compact();
        let had = self.rest().len();
        while self.rest().len() == had {
            if !self.decode_step(wanted)? {
                return Ok(false);
            }
            let is_flood = self.reader.window.raw_len() > MAX_LOOKAHEAD + MAX_SHRINKAGE * had;
            if self.is_unbounded && is_flood && self.rest().len() == had {
                if had > 0 {
                    // The bytes cannot be consumed until the caller has taken the text before them.
                    return Ok(true);
                }
                self.consume_bytes_without_text();
            }
        }
        if !self.buffer.is_seekable() {
            self.state.first_line_end.observe(&self.reader.window.rest().as_bytes()[had..]);
        }
        if had == 0 && self.is_after_cr() && self.rest().starts_with('\n') {
            // This LF belongs to a CR that was handed out before it arrived.
            self.reader.window.advance(1);
            return Ok(!self.rest().is_empty() || self.decode_more(wanted)?);
        }
        Ok(true)
    }

    fn is_after_cr(&self) -> bool {
        self.reader.reads_cr && self.reader.after_last_cr == Some(self.buffer.read_offset())
    }

    fn consume_bytes_without_text(&mut self) {
        let is_after_cr = self.is_after_cr();
        self.catch_up_fully();
        if is_after_cr {
            self.note_cr();
        }
    }

    /// Decodes or reads a little, or returns false if there is nothing left of either.
    fn decode_step(&mut self, wanted: usize) -> Result<bool> {
        self.check_limit(
            self.reader.window.raw_len().saturating_sub(MAX_LOOKAHEAD) / MAX_SHRINKAGE,
        )?;
        if !self.pass_bom()? || !self.await_sample()? {
            return Ok(false);
        }
        let (window, errors) = (&mut self.reader.window, self.state.errors);
        let (start, strict) = (window.raw_len(), errors == Errors::Strict);
        let len = self.state.encoding.decodable_len(self.buffer, start, window.stride(), strict)?;
        let obstacle =
            window.decode(self.state.charset(), &self.buffer.unread()[start..][..len], errors)?;
        if window.raw_len() > start {
            return Ok(true);
        }
        match obstacle {
            Some(Step::Malformed(bad)) => self.meet_bad_bytes(bad, bad, "is not valid"),
            // Read more. The bytes of a cut character count towards those that are wanted.
            _ if self.buffer.fill(wanted.saturating_sub(len))? => Ok(true),
            Some(Step::Cut(bad)) if !self.follows() => {
                self.meet_bad_bytes(bad, len, "at the end of the file is incomplete")
            }
            _ => Ok(false),
        }
    }

    /// At the start of the file, takes note of a BOM. Returns false if it may not all be there yet.
    fn pass_bom(&mut self) -> Result<bool> {
        if self.buffer.read_offset() == 0 && self.reader.window.raw_len() == 0 {
            match self.state.encoding.read_bom(self.buffer, self.reader.rules.follow)? {
                None => return Ok(false),
                Some(0) => {}
                Some(len) => self.reader.window.push_bom(len),
            }
        }
        Ok(true)
    }

    /// Reads on until `auto` has enough to decide on. Returns false if the file ends first, in a
    /// line that may be cut inside a character, which a follower has to hold back.
    fn await_sample(&mut self) -> Result<bool> {
        if !self.follows() || self.state.encoding.certainty() != Certainty::Undecided {
            return Ok(true);
        }
        let is_utf8 =
            |bytes: &[u8]| str::from_utf8(bytes).is_ok_and(|text| !text.contains(['\0', '\x1B']));
        loop {
            let undecoded = &self.buffer.unread()[self.reader.window.raw_len()..];
            if undecoded.len() > MAX_UNDECIDED
                || memchr::memchr2(b'\n', b'\r', undecoded).is_some()
                || !undecoded.is_empty() && is_utf8(undecoded)
            {
                return Ok(true);
            }
            if !self.buffer.fill(1)? {
                return Ok(false);
            }
        }
    }

    /// Passes the bad bytes after those that have been decoded, or makes the error that lists them.
    #[cold]
    fn meet_bad_bytes(&mut self, pass_len: usize, report_len: usize, fault: &str) -> Result<bool> {
        if self.passes_bad_bytes || self.state.errors != Errors::Strict {
            self.reader.window.push_bad_bytes(pass_len, self.state.errors)?;
            return Ok(true);
        }
        let (before, after) = self.buffer.unread().split_at(self.reader.window.raw_len());
        let mut reason = String::new();
        for byte in &after[..report_len] {
            let _ = write!(reason, "0x{byte:02X} ");
        }
        let encoding = self.state.encoding.encoding();
        let _ = write!(reason, "{fault} {encoding}");
        if self.state.encoding.is_auto()
            && encoding == Encoding::UTF8
            && let Some(cause) = detect::cause_of_invalid_utf8(before, after)
        {
            let _ = write!(reason, "; {cause}");
        }
        Err(Error::encoding(reason).at(self.buffer.read_offset() + before.len() as u64))
    }
}
