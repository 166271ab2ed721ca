//! Keeps the window supplied from the buffer, and the buffer in step with the window.

use std::fmt::Write;

use super::auto::Finding;
use super::{Errors, State, Text};
use crate::encoding::{Shift, Step};
use crate::{Error, ErrorKind, Result};

/// Real text has at most this many raw bytes for each byte that it yields: a UTF-32 CRLF. The
/// bound stops an endless series of escape sequences, which yields nothing.
const MAX_SHRINKAGE: usize = 8;

/// What may be decoded beyond the value that a call is after.
const MAX_LOOKAHEAD: usize = 1 << 20;

impl Text {
    /// Starts a call that reads text.
    pub(super) fn begin_read(&mut self) -> Result<()> {
        if self.state == State::Reading {
            return self.buffer.begin_read();
        }
        self.stop_writing()?;
        self.buffer.begin_read()?;
        self.buffer.follow_device()?;
        let offset = self.buffer.read_offset();
        if offset > 0 {
            self.choice.prepare_to_resume(&mut self.buffer)?;
            self.catch_up_detection(offset)?;
        }
        let shift = self.shifts.at(offset, false, self.choice.charset(), &mut self.buffer)?;
        self.window.restart(shift);
        self.state = State::Reading;
        Ok(())
    }

    pub(super) fn stop_reading(&mut self) {
        if self.state == State::Reading {
            self.sync();
            self.shifts.remember(self.buffer.read_offset(), self.window.shift());
            self.window.restart(Shift::Initial);
            self.state = State::Suspended;
        }
    }

    pub(super) fn catch_up_detection(&mut self, offset: u64) -> Result<()> {
        if self.buffer.is_seekable()
            && let Some(detector) = &mut self.choice.detector
            && let Some((encoding, certainty)) = detector.catch_up(&mut self.buffer, offset)?
        {
            self.choice.decide(encoding, certainty);
        }
        Ok(())
    }

    /// Consumes the bytes of the text that has been handed out.
    #[inline]
    pub(super) fn sync(&mut self) {
        let len = self.window.sync(self.choice.charset(), self.buffer.unread());
        self.buffer.consume(len);
    }

    /// Consumes what is left once the last text has been handed out.
    pub(super) fn sync_to_end(&mut self) {
        let len = self.window.sync_to_end();
        self.buffer.consume(len);
    }

    /// Adds to the rest of the window, or returns false at the end of the file. The caller is sure
    /// to use `wanted` more characters. Indexes into the window do not outlast this call.
    pub(super) fn decode_more(&mut self, wanted: usize) -> Result<bool> {
        self.sync();
        self.window.compact();
        let had = self.window.rest().len();
        let follows_cr = had == 0 && self.open_cr == Some(self.buffer.read_offset());
        while self.window.rest().len() == had {
            if !self.decode_step(wanted)? {
                return Ok(false);
            }
        }
        if follows_cr && self.newline.reads_cr() && self.window.rest().starts_with('\n') {
            self.window.advance(1);
            return Ok(!self.window.rest().is_empty() || self.decode_more(wanted)?);
        }
        Ok(true)
    }

    /// Whether anything follows the first `len` bytes of the rest. Bad bytes count, and are left
    /// for the call that reaches them to report.
    pub(super) fn has_more_than(&mut self, len: usize) -> Result<bool> {
        if self.window.rest().len() > len {
            return Ok(true);
        }
        match self.decode_more(1) {
            Err(error) if error.kind() == ErrorKind::Encoding => Ok(true),
            result => result,
        }
    }

    /// Decodes or reads a little, or returns false if there is nothing left of either.
    fn decode_step(&mut self, wanted: usize) -> Result<bool> {
        if self.window.raw_len().saturating_sub(MAX_LOOKAHEAD) / MAX_SHRINKAGE > self.limit {
            return Err(Error::too_large(self.limit));
        }
        if self.buffer.read_offset() == 0 && self.window.raw_len() == 0 {
            match self.choice.read_bom(&mut self.buffer)? {
                0 => {}
                len => self.window.push_bom(len),
            }
        }
        let start = self.window.raw_len();
        let plain_end = self.detect(start)?;
        let raw = &self.buffer.unread()[start..plain_end.unwrap_or(self.buffer.unread().len())];
        let replace = self.errors == Errors::Replace;
        let obstacle = self.window.decode(self.choice.charset(), raw, replace)?;
        if self.window.raw_len() > start {
            return Ok(true);
        }
        match obstacle {
            Some(Step::Malformed(len)) => Err(self.bad_bytes(len, "is not valid")),
            // Some of the characters that are wanted have begun to arrive.
            _ if self.buffer.fill(wanted.saturating_sub(raw.len()))? => Ok(true),
            Some(Step::Cut(len)) if replace => {
                Ok(self.window.push_replacement(len).map(|()| true)?)
            }
            Some(_) => Err(self.bad_bytes(usize::MAX, "at the end of the file is incomplete")),
            None => Ok(false),
        }
    }

    /// While `auto` is undecided, finds where the plain ASCII after `start` unread bytes ends.
    fn detect(&mut self, start: usize) -> Result<Option<usize>> {
        let Some(detector) = &mut self.choice.detector else { return Ok(None) };
        let (most, strict) = (self.window.stride(), self.errors == Errors::Strict);
        match detector.examine(&mut self.buffer, start, most, strict)? {
            Finding::Clear(len) => Ok(Some(start + len)),
            Finding::Decided(encoding, certainty) => {
                self.choice.decide(encoding, certainty);
                self.detect(start)
            }
        }
    }

    /// The error for up to `len` bytes after those that have been decoded.
    #[cold]
    fn bad_bytes(&self, len: usize, fault: &str) -> Error {
        let start = self.window.raw_len();
        let mut reason = String::new();
        for byte in self.buffer.unread()[start..].iter().take(len) {
            let _ = write!(reason, "0x{byte:02X} ");
        }
        let (before, after) = self.buffer.unread().split_at(start);
        let is_auto_utf8 =
            self.choice.detector.is_some() && self.encoding() == crate::Encoding::UTF8;
        let cause =
            is_auto_utf8.then(|| crate::detect::cause_of_invalid_utf8(before, after)).flatten();
        let cause = cause.map(|cause| format!("; {cause}")).unwrap_or_default();
        Error::encoding(format_args!("{reason}{fault} {}{cause}", self.encoding()))
            .at(self.buffer.read_offset() + start as u64)
    }
}
