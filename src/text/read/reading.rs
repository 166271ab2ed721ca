//! One call that reads text, and how it fills the window from the buffer.

use std::fmt::Write;
use std::ops::Range;

use super::reader::{Mark, Reader};
use crate::buffer::Buffer;
use crate::detect::{self, Certainty};
use crate::encoding::{Encoding, Errors, Step};
use crate::text::text_format::TextFormat;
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
    pub(super) format: &'a mut TextFormat,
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
        format: &'a mut TextFormat,
        buffer: &'a mut Buffer<'_>,
    ) -> Result<Self> {
        buffer.begin_read()?;
        if !reader.is_active() {
            buffer.follow_device()?;
            let offset = buffer.read_offset();
            if offset > 0 {
                format.encoding.prepare_to_resume(buffer, offset)?;
            }
            let shift = format.shifts.at(offset, false, format.charset(), buffer)?;
            reader.start(shift, format.newline.reads_cr());
        }
        Ok(Self { reader, format, buffer, is_unbounded: false, passes_bad_bytes: false })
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
        Error::check_limit(len, self.reader.rules.limit)
    }

    /// Consumes the bytes of the text that has been handed out.
    #[inline]
    pub(super) fn catch_up(&mut self) {
        self.reader.catch_up(self.format.charset(), self.buffer);
    }

    /// Once all the text has been handed out, also consumes the bytes after it that yielded none.
    pub(super) fn catch_up_fully(&mut self) {
        let len = self.reader.window.release_all();
        self.buffer.consume(len);
    }

    pub(super) fn note_cr(&mut self) {
        self.reader.note_cr(self.format.charset(), self.buffer);
    }

    /// See [`Reader::hand_out`].
    pub(super) fn hand_out(&mut self, len: usize) -> Range<usize> {
        self.reader.hand_out(len, self.format.charset(), self.buffer)
    }

    pub(super) fn mark(&mut self) -> Mark {
        self.reader.mark(self.format, self.buffer)
    }

    pub(super) fn rewind(self, mark: Mark) {
        self.reader.rewind(mark, self.format, self.buffer);
    }

    /// Whether the first `len` bytes of the rest can be handed out. If they end with a CR, this
    /// looks for its LF; a follower has to wait until it is known whether there is one.
    pub(super) fn is_settled(&mut self, len: usize) -> Result<bool> {
        Ok(!self.ends_with_cr(len) || self.has_more_than(len)? || !self.follows())
    }

    /// Whether anything follows the first `len` bytes of the rest. Bad bytes count, and are left
    /// for the call that reaches them to report.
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
        while !self.format.first_line_end.is_found() && self.check_limit(self.rest().len()).is_ok()
        {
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
    /// `wanted` more characters. Lengths within the rest stay valid, but ranges of the window do not.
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
            self.format.first_line_end.observe(&self.reader.window.rest().as_bytes()[had..]);
        }
        if had == 0 && self.is_after_cr() && self.rest().starts_with('\n') {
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
        if !self.is_unbounded {
            let raw_len = self.reader.window.raw_len();
            self.check_limit(raw_len.saturating_sub(MAX_LOOKAHEAD) / MAX_SHRINKAGE)?;
        }
        if !self.pass_bom()? || self.awaits_sample()? {
            return Ok(false);
        }
        let (window, errors) = (&mut self.reader.window, self.format.errors);
        let (start, strict) = (window.raw_len(), errors == Errors::Strict);
        let len =
            self.format.encoding.decodable_len(self.buffer, start, window.stride(), strict)?;
        let obstacle =
            window.decode(self.format.charset(), &self.buffer.unread()[start..][..len], errors)?;
        if window.raw_len() > start {
            return Ok(true);
        }
        match obstacle {
            Some(Step::Malformed(bad)) => self.meet_bad_bytes(bad, bad, "is not valid"),
            // Some of the characters that are wanted have begun to arrive.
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
            match self.format.encoding.read_bom(self.buffer, self.reader.rules.follow)? {
                None => return Ok(false),
                Some(0) => {}
                Some(len) => self.reader.window.push_bom(len),
            }
        }
        Ok(true)
    }

    /// Whether `auto` would have to decide on an unfinished line, which a follower waits for.
    fn awaits_sample(&mut self) -> Result<bool> {
        if !self.follows() || self.format.encoding.certainty() != Certainty::Undecided {
            return Ok(false);
        }
        loop {
            let undecoded = &self.buffer.unread()[self.reader.window.raw_len()..];
            let is_plain = |byte: &u8| matches!(byte, b'\t' | b'\r' | b' '..=b'~');
            if undecoded.len() > MAX_UNDECIDED
                || undecoded.contains(&b'\n')
                || !undecoded.is_empty() && undecoded.iter().all(is_plain)
            {
                return Ok(false);
            }
            if !self.buffer.fill(1)? {
                return Ok(true);
            }
        }
    }

    /// Passes the `len` bytes after those that have been decoded, or reports `shown` of them.
    #[cold]
    fn meet_bad_bytes(&mut self, len: usize, shown: usize, fault: &str) -> Result<bool> {
        if self.passes_bad_bytes || self.format.errors != Errors::Strict {
            self.reader.window.push_bad_bytes(len, self.format.errors)?;
            return Ok(true);
        }
        let (before, after) = self.buffer.unread().split_at(self.reader.window.raw_len());
        let mut reason = String::new();
        for byte in &after[..shown] {
            let _ = write!(reason, "0x{byte:02X} ");
        }
        let encoding = self.format.encoding.encoding();
        let _ = write!(reason, "{fault} {encoding}");
        if self.format.encoding.is_auto()
            && encoding == Encoding::UTF8
            && let Some(cause) = detect::cause_of_invalid_utf8(before, after)
        {
            let _ = write!(reason, "; {cause}");
        }
        Err(Error::encoding(reason).at(self.buffer.read_offset() + before.len() as u64))
    }
}
