//! Noticing that a file has been cut or rewritten, or that another has taken its name.

use std::mem;

use super::buffer::BufferOver;
use super::fingerprint::{Fingerprint, HEAD_LEN, SAMPLE_LEN};
use crate::Result;
use crate::device::Io;

impl<D: Io + ?Sized> BufferOver<D> {
    /// Whether none of the first bytes of the file are known, in a file that is not being written.
    pub(crate) fn lacks_head(&self) -> bool {
        self.device.fingerprint.head.is_empty() && !self.has_written()
    }

    /// Reads the first bytes, which the device then remembers.
    pub(crate) fn learn_head(&mut self) -> Result<()> {
        self.read_at(0, &mut [0; HEAD_LEN]).map(drop)
    }

    /// Whether the file is shorter than it was, or starts with other bytes.
    ///
    /// From the first call on, reads take a file with other first bytes to have ended. They would
    /// otherwise go on in the middle of the new contents, and hand some of those out twice.
    pub(crate) fn is_cut(&mut self) -> Result<bool> {
        self.stops_at_cut = true;
        let len = self.len()?;
        Ok(len < self.device_offset() || self.has_new_head()?)
    }

    /// Adds the bytes at `offset` to those that the file is known by, if they are at hand.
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

    /// Takes the file to be as it is found from now on.
    pub(crate) fn forget_contents(&mut self) {
        self.device.fingerprint = Fingerprint::default();
    }

    /// Whether the first `len` bytes are as they were at the last call, as far as a quick look can
    /// tell.
    pub(crate) fn is_unchanged(&mut self, len: u64) -> Result<bool> {
        let is_unchanged = len > 0
            && self.len()? >= len
            && self.device.fingerprint.unwritten_until >= len
            && !self.has_new_head()?;
        self.drain()?;
        self.device.fingerprint.unwritten_until = u64::MAX;
        Ok(is_unchanged)
    }

    pub(super) fn has_new_head(&mut self) -> Result<bool> {
        let mut head = [0; HEAD_LEN];
        let head = self.read_at(0, &mut head)?;
        Ok(!head.starts_with(&self.device.fingerprint.head))
    }

    /// Goes to where a new file is begun: its start or, if it cannot be read, its end.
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
        // The file may grow between the two looks.
        let (len, mut head) = (self.len()?, [0; HEAD_LEN]);
        let head = self.read_at(0, &mut head)?;
        Ok(newer.len()? >= len && newer.read_at(0, &mut [0; HEAD_LEN])?.starts_with(head))
    }

    /// Gives way to `next`, which takes on its settings, and closes the old device.
    pub(crate) fn replace(&mut self, mut next: Self) -> Result<()> {
        next.replace_pacing(self.pacing());
        mem::replace(self, next).close()
    }
}
