//! Reading. Bytes gather in the input until a call has all that it needs, and only then are they
//! consumed, so a call that fails has taken nothing.

use std::io::ErrorKind;

use super::buffer::{BufferOver, FIRST_READ, Sharing};
use super::buffering::DEFAULT_CAPACITY;
use crate::Result;
use crate::device::Io;

const LONGEST_BOM: usize = 4;

/// Room for a long value is zeroed in steps that stay in the processor's cache.
const MAX_STEP: usize = 256 * 1024;

impl<D: Io + ?Sized> BufferOver<D> {
    /// Starts a call that reads. Pending output is written first.
    pub(crate) fn begin_read(&mut self) -> Result<()> {
        if self.writing {
            self.drain()?;
            if self.is_seekable() {
                self.jump(self.output_offset);
            } else {
                // The other end may be waiting for this before it answers.
                self.device.flush()?;
                self.writing = false;
            }
        }
        self.met_end = false;
        Ok(())
    }

    #[inline]
    pub(crate) fn read_offset(&self) -> u64 {
        self.input.offset()
    }

    #[inline]
    pub(crate) fn unread(&self) -> &[u8] {
        self.input.unread()
    }

    #[inline]
    pub(crate) fn consume(&mut self, len: usize) -> &[u8] {
        self.input.consume(len)
    }

    /// Takes the next unread byte if `mask` is all ones, and nothing if it is zero. The mask lets a
    /// fast path be turned off without a second comparison.
    #[inline]
    pub(crate) fn next_byte(&mut self, mask: usize) -> Option<u8> {
        self.input.next_byte(mask)
    }

    /// Hands the next `len` bytes to `accept`, and consumes them unless it gives them back.
    pub(crate) fn take<T>(
        &mut self,
        len: usize,
        accept: impl FnOnce(Vec<u8>) -> Result<T, Vec<u8>>,
    ) -> Result<Option<T>> {
        Ok(self.input.take(len, accept)?)
    }

    /// Whether the last search for the end of a record did not find one.
    #[inline]
    pub(crate) fn awaits_record(&self) -> bool {
        self.input.search.is_some()
    }

    pub(crate) fn met_end(&self) -> bool {
        self.met_end
    }

    /// Reads once from the device, and says whether it gave anything. The caller is sure to use
    /// `wanted` bytes, so to read that many does not count as reading ahead.
    pub(crate) fn fill(&mut self, wanted: usize) -> Result<bool> {
        if self.met_end {
            return Ok(false);
        }
        // Room grows with the data that exists, never with a size that a caller names.
        let step = self.read_size.max(self.unread().len().min(MAX_STEP));
        let size = wanted.clamp(1, step).max(self.read_size.min(self.capacity));
        let offset = self.input.end();
        let len = self.device.read(offset, self.input.spare(size)?)?;
        // Check for a cut after the read. If the check came first, the file could be cut between
        // the two, and the read would return new contents unnoticed.
        let len = if len > 0 && self.stops_at_cut && self.has_new_head()? { 0 } else { len };
        self.input.commit(len);
        if len == size {
            self.grow_reads();
        }
        (self.met_end, self.is_resynced) = (len == 0, false);
        Ok(len > 0)
    }

    fn grow_reads(&mut self) {
        self.read_size = (4 * self.read_size).min(self.capacity.max(DEFAULT_CAPACITY));
    }

    /// Reads until `len` bytes are unread or the file ends. Returns how many of them there are.
    pub(crate) fn gather(&mut self, len: usize) -> Result<usize> {
        let mut is_sized = len <= MAX_STEP || !self.is_seekable();
        while self.unread().len() < len && self.fill(len - self.unread().len())? {
            if !is_sized && self.unread().len() >= FIRST_READ {
                self.reserve_for_rest(len);
                is_sized = true;
            }
        }
        Ok(self.unread().len().min(len))
    }

    /// Makes room for the rest of the file, up to `most` bytes, in one allocation. That saves
    /// growing the input in steps.
    fn reserve_for_rest(&mut self, most: usize) {
        let rest = self.len().map_or(0, |len| len.saturating_sub(self.read_offset()));
        let rest = usize::try_from(rest).map_or(most, |rest| rest.min(most));
        self.input.reserve(rest.saturating_add(MAX_STEP));
    }

    /// Reads from `offset` of a seekable file, leaving the position alone. A device that cannot
    /// read gives nothing.
    pub(crate) fn read_at<'b>(&mut self, offset: u64, bytes: &'b mut [u8]) -> Result<&'b [u8]> {
        self.drain()?;
        let mut len = 0;
        while len < bytes.len() && matches!(self.sharing, Sharing::Nothing | Sharing::Input) {
            match self.device.read(offset + len as u64, &mut bytes[len..]) {
                Ok(0) => break,
                Ok(more) => len += more,
                Err(error) if error.kind() == ErrorKind::Unsupported => break,
                Err(error) => return Err(error.into()),
            }
        }
        Ok(&bytes[..len])
    }

    /// Runs `read` at `offset` of a seekable file, then restores the position and the input.
    pub(crate) fn read_elsewhere(
        &mut self,
        offset: u64,
        read: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.begin_read()?;
        let own = (std::mem::take(&mut self.input), self.read_size);
        self.jump(offset);
        let result = read(self);
        ((self.input, self.read_size), self.met_end) = (own, false);
        result
    }

    /// The two bytes of a seekable file before `offset`, or `None` at offset 0. At offset 1 there
    /// is only one, so a space stands in for the other.
    pub(crate) fn pair_before(&mut self, offset: u64) -> Result<Option<[u8; 2]>> {
        let start = match offset {
            0 => return Ok(None),
            1 => return Ok(self.read_at(0, &mut [0])?.first().map(|&only| [b' ', only])),
            _ => offset - 2,
        };
        if let Some(&pair) = self.input.kept_from(start).and_then(<[u8]>::first_chunk) {
            return Ok(Some(pair));
        }
        Ok(self.read_at(start, &mut [0; 2])?.first_chunk().copied())
    }

    /// The first bytes of the file, as many as a BOM can have. A stream waits for more of them only
    /// while they are `too_few`.
    pub(crate) fn head(&mut self, too_few: impl Fn(&[u8]) -> bool) -> Result<Vec<u8>> {
        if self.is_seekable() {
            return Ok(self.read_at(0, &mut [0; LONGEST_BOM])?.into());
        }
        while too_few(&self.device.fingerprint.head) && self.fill(1)? {}
        Ok(self.device.fingerprint.head.iter().copied().take(LONGEST_BOM).collect())
    }

    /// Whether a stream has given any bytes.
    pub(crate) fn has_streamed(&self) -> bool {
        !self.device.fingerprint.head.is_empty()
    }

    /// Keeps the bytes from the position on, even once they are consumed, for [`Self::rewind`].
    /// Pins nest: this returns the outer one, which the caller passes to [`Self::unpin`].
    pub(crate) fn pin(&mut self) -> Option<u64> {
        let outer = self.input.pin;
        self.input.pin = outer.or(Some(self.input.offset()));
        outer
    }

    pub(crate) fn is_pinned(&self) -> bool {
        self.input.pin.is_some()
    }

    pub(crate) fn unpin(&mut self, outer: Option<u64>) {
        self.input.pin = outer;
    }

    /// Goes back to an earlier offset, and returns whether it could. It cannot after a write, or on
    /// a stream that has dropped the bytes at that offset.
    pub(crate) fn rewind(&mut self, offset: u64) -> bool {
        if self.writing {
            return false;
        }
        let is_kept = self.input.rewind(offset);
        if !is_kept && self.is_seekable() {
            self.jump(offset);
        }
        is_kept || self.is_seekable()
    }
}

/// When a block is loaded for the bytes before an offset, this many bytes after the offset are
/// loaded too, since a line end cannot be judged without what follows it.
const OVERLAP: usize = 16;

/// Searching a seekable file, forwards and backwards, a block at a time.
///
/// Each block takes the place of the input, so the next search or read nearby needs no call on the
/// device. That moves the position: the caller notes it first, and ends with [`Self::step`].
impl<D: Io + ?Sized> BufferOver<D> {
    /// Bytes that start at `offset`: at least `least` of them, unless the file ends first.
    pub(crate) fn bytes_from(&mut self, offset: u64, least: usize) -> Result<&[u8]> {
        if self.input.kept_from(offset).is_none_or(|kept| kept.len() < least) {
            self.load(offset, least, least.max(self.read_size))?;
        }
        Ok(self.input.kept_from(offset).unwrap_or_default())
    }

    /// Bytes that end at `offset`: at least `least` of them, or all from the start of the file. The
    /// result is empty if the file ends before `offset`.
    pub(crate) fn bytes_before(&mut self, offset: u64, least: usize) -> Result<&[u8]> {
        let at_most_all = |len: usize| offset.min(len as u64) as usize;
        if self.input.kept_before(offset).len() < at_most_all(least) {
            let len = at_most_all(least + self.read_size);
            self.load(offset - len as u64, len, len + OVERLAP)?;
        }
        Ok(self.input.kept_before(offset))
    }

    /// Ends a search that began at the position `from`, and moves to `to`. Unlike a seek, this
    /// keeps the block that is loaded if `to` is in it.
    pub(crate) fn step(&mut self, from: u64, to: u64) {
        if to != from {
            self.untouched_at = self.untouched_at.filter(|&at| at == from).and(Some(to));
        }
        self.read_size = FIRST_READ;
        if self.capacity < FIRST_READ || !self.input.rewind(to) {
            self.jump(to);
        }
    }

    /// Replaces the input with `least` to `most` bytes from `offset`, or fewer if the file ends.
    fn load(&mut self, offset: u64, least: usize, most: usize) -> Result<()> {
        self.input.restart(offset);
        while self.unread().len() < least {
            let (end, room) = (self.input.end(), most - self.unread().len());
            match self.device.read(end, self.input.spare(room)?)? {
                0 => break,
                len => self.input.commit(len),
            }
        }
        self.grow_reads();
        Ok(())
    }
}
