//! Noticing that a file has been truncated or rewritten, or that another has taken its name.

use std::mem;

use super::buffer::BufferOver;
use super::fingerprint::{Fingerprint, HEAD_LEN, SAMPLE_LEN};
use crate::Result;
use crate::device::Io;

impl<D: Io + ?Sized> BufferOver<D> {
    /// Whether the fingerprint has none of the file's first bytes, and this buffer has not written.
    pub(crate) fn lacks_head(&self) -> bool {
        self.device.fingerprint.head.is_empty() && !self.has_written()
    }

    /// Reads the first bytes of the file, which records them in the fingerprint.
    pub(crate) fn learn_head(&mut self) -> Result<()> {
        self.read_at(0, &mut [0; HEAD_LEN]).map(drop)
    }

    /// Whether the file now ends before the offset that this buffer has read or written up to, or
    /// starts with other bytes. A truncation beyond that offset does not count.
    ///
    /// From the first call on, a read that finds other first bytes reports the end of the file.
    /// Reads would otherwise go on in the middle of the new contents, and those bytes would be
    /// handed out again once the caller starts over.
    pub(crate) fn is_cut(&mut self) -> Result<bool> {
        self.stops_at_cut = true;
        let len = self.len()?;
        Ok(len < self.device_offset() || self.has_new_head()?)
    }

    /// Makes the bytes at `offset` the fingerprint's sample, if they are still in the input.
    pub(crate) fn remember_bytes_at(&mut self, offset: u64) {
        if let Some(bytes) = self.input.kept_from(offset) {
            self.device.fingerprint.note_sample(offset, bytes);
        }
    }

    /// Whether someone else has changed or lengthened the file. One that has only been emptied
    /// shows nothing new, and does not count.
    pub(crate) fn has_changed(&mut self) -> Result<bool> {
        if self.device.fingerprint.head.is_empty() && self.device.fingerprint.sample.is_empty() {
            return Ok(false);
        }
        let (len, mut sample) = (self.len()?, [0; SAMPLE_LEN]);
        let Fingerprint { sample_offset, end, .. } = self.device.fingerprint;
        let sample = self.read_at(sample_offset, &mut sample)?;
        let has_sample = sample.starts_with(&self.device.fingerprint.sample);
        Ok(len > 0 && (!has_sample || end.is_some_and(|end| len > end) || self.has_new_head()?))
    }

    /// Clears the fingerprint, so that the file's present contents no longer count as a change.
    pub(crate) fn forget_contents(&mut self) {
        self.device.fingerprint = Fingerprint::default();
    }

    /// Whether the first `len` bytes are as they were at the last call of this method. It does not
    /// read them all: it checks the file's length, its first bytes and this buffer's own writes.
    /// The first call returns false, since there is no earlier call to compare with.
    pub(crate) fn is_unchanged(&mut self, len: u64) -> Result<bool> {
        let is_unchanged = len > 0
            && self.len()? >= len
            && self.device.fingerprint.unwritten_until >= len
            && !self.has_new_head()?;
        self.drain()?;
        self.device.fingerprint.unwritten_until = u64::MAX;
        Ok(is_unchanged)
    }

    /// Whether the first bytes of the file differ from those in the fingerprint.
    pub(super) fn has_new_head(&mut self) -> Result<bool> {
        let mut head = [0; HEAD_LEN];
        let head = self.read_at(0, &mut head)?;
        Ok(!head.starts_with(&self.device.fingerprint.head))
    }

    /// Treats the file as newly opened, and goes to its start or, if it cannot be read, to its end.
    pub(crate) fn start_over(&mut self) -> Result<()> {
        let start = if self.is_readable() { 0 } else { self.len()? };
        self.seek(start)?;
        self.forget_contents();
        (self.writes, self.untouched_at, self.input.pin) = (0, Some(start), None);
        Ok(())
    }
}

impl<D: Io> BufferOver<D> {
    /// A buffer over `device`, which is to take the place of this one's.
    pub(crate) fn successor(&self, device: D) -> Result<Self> {
        let mut next = Self::new(device, self.mode)?;
        (next.locked_to_end, next.stops_at_cut) = (self.locked_to_end, self.stops_at_cut);
        Ok(next)
    }

    /// Whether `newer`, which was opened later, is over the same file.
    pub(crate) fn is_same_file(&mut self, newer: &mut Self) -> Result<bool> {
        if let (Some(own), Some(other)) = (self.device.identity(), newer.device.identity()) {
            return Ok(own == other);
        }
        // The devices have no identity, so compare the contents. The file may grow between the two
        // looks, so the newer one need only start with the same bytes and be at least as long.
        let (len, mut head) = (self.len()?, [0; HEAD_LEN]);
        let head = self.read_at(0, &mut head)?;
        Ok(newer.len()? >= len && newer.read_at(0, &mut [0; HEAD_LEN])?.starts_with(head))
    }

    /// Replaces this buffer with `next`, which inherits its [`Pacing`](super::Pacing), and closes
    /// the old device.
    pub(crate) fn replace(&mut self, mut next: Self) -> Result<()> {
        next.replace_pacing(self.pacing());
        mem::replace(self, next).close()
    }
}
