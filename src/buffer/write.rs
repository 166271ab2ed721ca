//! Writing. A call is accepted whole or not at all: if the device fails before it has taken any of
//! the call's bytes they are withdrawn, and otherwise the rest wait for the next flush.
//!
//! One call's bytes are offered to the device together, so lines that several processes append do
//! not mix.

use std::sync::Arc;

use super::buffer::BufferOver;
use super::buffering::Flushing;
use super::quota::{Meter, Quota};
use crate::device::Io;
use crate::{Error, Result, storage};

/// The settings for when a buffer flushes, and whether a signal ends its waits. Each user of a
/// shared stream has its own.
#[derive(Clone, Copy)]
pub(crate) struct Pacing {
    capacity: usize,
    flushing: Flushing,
    is_interruptible: bool,
}

/// What the encoder may still do at the end of the bytes that it has just written.
#[derive(Default)]
pub(crate) struct Ending {
    /// How many more bytes will have to follow, such as a closing escape sequence. They are charged
    /// now, so that a quota cannot refuse them later.
    pub(crate) owed: usize,
    /// How many of the last bytes the next write may [take back](BufferOver::take_back). They stay
    /// pending when a full buffer is drained, but a flush writes them.
    pub(crate) open: usize,
}

impl<D: Io + ?Sized> BufferOver<D> {
    pub(crate) fn pacing(&self) -> Pacing {
        let (capacity, flushing) = (self.capacity, self.flushing);
        Pacing { capacity, flushing, is_interruptible: self.device.is_interruptible }
    }

    pub(crate) fn replace_pacing(&mut self, pacing: Pacing) -> Pacing {
        let old = self.pacing();
        (self.capacity, self.flushing) = (pacing.capacity, pacing.flushing);
        self.device.is_interruptible = pacing.is_interruptible;
        old
    }

    /// Makes all that is added to the file count against `quota`.
    pub(crate) fn charge_to(&mut self, quota: Option<Arc<Quota>>) {
        self.meter = quota.map(Meter::new);
    }

    /// The bound for the fast paths: while the output stays shorter than this, a write need only
    /// append to it. The bound holds until the next call on the buffer other than
    /// [`Self::try_push`] and [`Self::try_produce`].
    #[inline]
    pub(crate) fn append_bound(&self) -> usize {
        let only_appends = self.writing && self.flushing == Flushing::Never && self.meter.is_none();
        if only_appends { self.capacity.min(self.output.capacity()) } else { 0 }
    }

    /// Appends `bytes` and, if asked, an LF, and says whether it did. The output with `bytes` must
    /// stay shorter than `bound`, which leaves room for the LF.
    #[inline(always)]
    pub(crate) fn try_push(&mut self, bytes: &[u8], newline: bool, bound: usize) -> bool {
        let fits = self.output.len() + bytes.len() < bound;
        if fits {
            self.output.extend_from_slice(bytes);
            if newline {
                self.output.push(b'\n');
            }
        }
        fits
    }

    /// Lets `produce` append at most `most` bytes, unless that could pass `bound`. Returns their
    /// count. If `produce` gives up, they are taken back.
    #[inline(always)]
    pub(crate) fn try_produce(
        &mut self,
        most: usize,
        bound: usize,
        produce: impl FnOnce(&mut Vec<u8>) -> bool,
    ) -> Option<usize> {
        let earlier = self.output.len();
        if earlier + most < bound && produce(&mut self.output) {
            return Some(self.output.len() - earlier);
        }
        self.output.truncate(earlier);
        None
    }

    /// Where the next write will land.
    #[inline]
    pub(crate) fn write_offset(&mut self) -> Result<u64> {
        if !self.writing && self.is_seekable() {
            self.resync_offset()?;
            self.output_offset = if self.appends { self.len()? } else { self.input.offset() };
            if self.meter.is_some() && !self.appends {
                let len = self.len()?;
                self.meter.iter_mut().for_each(|meter| meter.aim(self.output_offset, len));
            }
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
                Ok(Ending::default())
            });
        }
        // Too much to buffer, so it goes straight to the device.
        self.drain().and_then(|()| self.write_offset()).map_err(|error| error.with_accepted(0))?;
        self.charge(bytes.len(), 0)?;
        let mut accepted = 0;
        let sent = (self.aim_at_end())
            .and_then(|()| self.device.write(&mut self.output_offset, bytes, &mut accepted));
        if let Err(error) = sent {
            if accepted > 0 {
                self.begin_write();
                let rest = &bytes[accepted..];
                accepted += storage::append(&mut self.output, rest).map_or(0, |()| rest.len());
                self.failed_write_end = Some(self.output_end());
            } else {
                self.refund();
            }
            return Err(Error::from(error).with_accepted(accepted));
        }
        self.accept(bytes.len(), self.must_flush(has_newline))
    }

    /// Writes the bytes that `produce` appends to the output, and returns their count.
    #[inline]
    pub(crate) fn write_with(
        &mut self,
        has_newline: impl FnOnce() -> bool,
        produce: impl FnOnce(&mut Vec<u8>) -> Result<Ending>,
    ) -> Result<usize> {
        self.write_offset().map_err(|error| error.with_accepted(0))?;
        let earlier = self.output.len();
        let Ending { owed, open } =
            produce(&mut self.output).inspect_err(|_| self.output.truncate(earlier))?;
        let len = self.output.len() - earlier;
        if len == 0 {
            return Ok(0);
        }
        self.charge(len, owed).inspect_err(|_| self.output.truncate(earlier))?;
        let flush = self.must_flush(has_newline);
        if (flush || self.output.len() > self.capacity)
            && let Err(error) = self.drain_all_but(if flush { 0 } else { open })
        {
            return Err(self.withdraw_or_keep(len, error));
        }
        self.accept(len, flush)
    }

    /// Removes and returns the last `len` bytes that were written, if they are still pending. Their
    /// quota is not refunded, but covers the bytes that are written in their place.
    pub(crate) fn take_back(&mut self, len: usize) -> Option<Vec<u8>> {
        let bytes = self.output.split_off(self.output.len().checked_sub(len)?);
        self.meter.iter_mut().for_each(|meter| meter.step_back(len));
        Some(bytes)
    }

    /// Undoes [`Self::take_back`].
    pub(crate) fn put_back(&mut self, bytes: &[u8]) {
        self.output.extend_from_slice(bytes);
        // They have been paid for, so this cannot fail.
        let _ = self.charge(bytes.len(), 0);
    }

    /// Truncates or lengthens a file that has no pending output.
    pub(super) fn set_len(&mut self, len: u64) -> Result<()> {
        let Some(quota) = self.meter.as_ref().map(Meter::quota) else {
            return Ok(self.device.set_len(len)?);
        };
        let growth = len.saturating_sub(self.len()?);
        quota.take(growth)?;
        Ok(self.device.set_len(len).inspect_err(|_| quota.give_back(growth))?)
    }

    #[inline]
    fn charge(&mut self, len: usize, owed: usize) -> Result<()> {
        self.meter.as_mut().map_or(Ok(()), |meter| meter.charge(len, owed))
    }

    fn refund(&mut self) {
        self.meter.iter_mut().for_each(Meter::refund);
    }

    /// Handles a failure of the device during a write of `len` bytes. If the device took none of
    /// them, the write is withdrawn. Otherwise it counts as accepted, and its rest stays pending.
    #[cold]
    fn withdraw_or_keep(&mut self, len: usize, error: Error) -> Error {
        if let Some(earlier) = self.output.len().checked_sub(len) {
            self.output.truncate(earlier);
            self.refund();
            return error.with_accepted(0);
        }
        self.begin_write();
        self.failed_write_end = Some(self.output_end());
        error.with_accepted(len)
    }

    /// Whether the only pending output is the rest of a write that has already returned an error.
    pub(crate) fn holds_only_a_failed_write(&self) -> bool {
        !self.output.is_empty() && self.failed_write_end == Some(self.output_end())
    }

    #[inline]
    fn must_flush(&self, has_newline: impl FnOnce() -> bool) -> bool {
        self.flushing == Flushing::Always || self.flushing == Flushing::Lines && has_newline()
    }

    /// Completes a write of `len` bytes, and flushes the device if asked.
    #[inline]
    fn accept(&mut self, len: usize, flush: bool) -> Result<usize> {
        self.begin_write();
        if flush {
            self.device.flush().map_err(|error| Error::from(error).with_accepted(len))?;
        }
        Ok(len)
    }

    /// Switches to writing. A seekable file drops its input, which the write may have made stale.
    #[inline]
    fn begin_write(&mut self) {
        if !self.writing && self.is_seekable() {
            self.input.restart(self.output_offset);
        }
        (self.writing, self.writes) = (true, self.writes + 1);
    }
}
