//! Writing. A call is accepted whole or not at all: if the device fails before it has taken any of
//! the call's bytes they are withdrawn, and otherwise the rest wait for the next flush.
//!
//! One call's bytes are offered to the device together, so lines that several processes append do
//! not mix.

use std::io::{self, SeekFrom};

use super::{Buffer, Flushing, Lane};
use crate::{Error, Result, storage};

impl Buffer {
    /// Adds `bytes` to the output, if that is all that writing them takes.
    #[inline(always)]
    pub(crate) fn try_push(&mut self, bytes: &[u8], newline: bool, lane: Lane) -> bool {
        let fits = self.output.len() + bytes.len() < lane.0;
        if fits {
            self.output.extend_from_slice(bytes);
            if newline {
                self.output.push(b'\n');
            }
        }
        fits
    }

    /// Lets `produce` add at most `most` bytes to the output, if that is all that writing them takes.
    /// Returns their count, unless it gives up.
    #[inline(always)]
    pub(crate) fn try_produce(
        &mut self,
        most: usize,
        produce: impl FnOnce(&mut Vec<u8>) -> bool,
    ) -> Option<usize> {
        let earlier = self.output.len();
        if earlier + most < self.room && produce(&mut self.output) {
            return Some(self.output.len() - earlier);
        }
        self.output.truncate(earlier);
        None
    }

    /// The lane for [`Self::try_push`].
    #[inline]
    pub(crate) fn write_lane(&self) -> Lane {
        Lane(self.room)
    }

    /// Where the next write will land.
    #[inline]
    pub(crate) fn write_offset(&mut self) -> Result<u64> {
        if !self.writing && self.is_seekable() {
            self.follow_device()?;
            self.output_offset = if self.append { self.len()? } else { self.input.offset() };
        }
        Ok(self.output_end())
    }

    /// Writes `bytes` and, if asked, an LF. Returns how many bytes that is.
    pub(crate) fn write(&mut self, bytes: &[u8], newline: bool) -> Result<usize> {
        let has_newline = || newline || memchr::memchr(b'\n', bytes).is_some();
        if newline || bytes.len() <= self.capacity {
            return self.write_with(has_newline, |output| {
                storage::reserve(output, bytes.len() + 1)?;
                output.extend_from_slice(bytes);
                output.extend(newline.then_some(b'\n'));
                Ok(())
            });
        }
        self.drain().and_then(|()| self.write_offset()).map_err(|error| error.accepting(0))?;
        let mut rest = bytes;
        if let Err(error) = self.send(&mut rest) {
            let mut accepted = bytes.len() - rest.len();
            if accepted > 0 {
                self.begin_write();
                accepted += storage::append(&mut self.output, rest).map_or(0, |()| rest.len());
            }
            return Err(Error::from(error).accepting(accepted));
        }
        self.accept(bytes.len(), self.must_flush(has_newline))
    }

    /// Writes the bytes that `produce` appends to the output, and returns their count.
    #[inline]
    pub(crate) fn write_with(
        &mut self,
        has_newline: impl FnOnce() -> bool,
        produce: impl FnOnce(&mut Vec<u8>) -> Result<()>,
    ) -> Result<usize> {
        self.write_offset().map_err(|error| error.accepting(0))?;
        let earlier = self.output.len();
        produce(&mut self.output).inspect_err(|_| self.output.truncate(earlier))?;
        let len = self.output.len() - earlier;
        if len == 0 {
            return Ok(0);
        }
        let flush = self.must_flush(has_newline);
        if (flush || self.output.len() > self.capacity)
            && let Err(error) = self.drain()
        {
            return Err(self.withdraw_or_keep(len, error));
        }
        self.accept(len, flush)
    }

    #[cold]
    fn withdraw_or_keep(&mut self, len: usize, error: Error) -> Error {
        if let Some(earlier) = self.output.len().checked_sub(len) {
            self.output.truncate(earlier);
            return error.accepting(0);
        }
        self.begin_write();
        error.accepting(len)
    }

    #[inline]
    fn must_flush(&self, has_newline: impl FnOnce() -> bool) -> bool {
        self.flushing == Flushing::Always || self.flushing == Flushing::Lines && has_newline()
    }

    #[inline]
    fn accept(&mut self, len: usize, flush: bool) -> Result<usize> {
        self.begin_write();
        if self.flushing == Flushing::Never {
            self.room = self.capacity.min(self.output.capacity());
        }
        if flush {
            self.port.flush().map_err(|error| Error::from(error).accepting(len))?;
        }
        Ok(len)
    }

    #[inline]
    fn begin_write(&mut self) {
        if !self.writing && self.is_seekable() {
            self.input.restart(self.output_offset);
        }
        self.writing = true;
    }

    #[inline]
    pub(super) fn output_end(&self) -> u64 {
        self.output_offset + self.output.len() as u64
    }

    /// Gives the output to the device. What it does not take stays.
    pub(super) fn drain(&mut self) -> Result<()> {
        if self.output.is_empty() {
            return Ok(());
        }
        let mut output = std::mem::take(&mut self.output);
        let mut rest = output.as_slice();
        let result = self.send(&mut rest);
        let left = rest.len();
        output.drain(..output.len() - left);
        storage::trim(&mut output, left);
        self.output = output;
        Ok(result?)
    }

    fn send(&mut self, bytes: &mut &[u8]) -> io::Result<()> {
        if self.append {
            self.output_offset = self.port.seek(SeekFrom::End(0))?;
        }
        self.port.write(&mut self.output_offset, bytes)
    }
}
