//! Looking about in a seekable file, forwards and backwards, a block at a time.
//!
//! Each block takes the place of the input, so the next look or read nearby needs no call on the
//! device. That moves the position: the caller notes it first, and ends with
//! [`BufferOver::step`].

use super::buffer::{BufferOver, FIRST_READ};
use crate::Result;
use crate::device::Io;

/// When a block is loaded for the bytes before an offset, this many bytes after the offset are
/// loaded too, since a line end cannot be judged without what follows it.
const OVERLAP: usize = 16;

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
