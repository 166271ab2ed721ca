//! The bytes that have been read from the device and are still in memory.
//!
//! Invariant: `cursor <= filled <= bytes.len()`, and `bytes[0]` is the byte at offset `start`.
#![allow(unsafe_code)]

use std::collections::TryReserveError;

use crate::search::PausedSearch;
use crate::storage::{self, WORTH_MOVING};

#[derive(Default)]
pub(super) struct Input {
    bytes: Vec<u8>,
    cursor: usize,
    filled: usize,
    start: u64,
    /// Bytes from this offset on are kept even after they are consumed.
    pub(super) pin: Option<u64>,
    /// A search of these bytes for the end of a record that has not come yet.
    pub(super) search: Option<Box<PausedSearch>>,
}

impl Input {
    #[inline]
    pub(super) fn offset(&self) -> u64 {
        self.start + self.cursor as u64
    }

    /// The offset of the first byte that has not been read from the device.
    pub(super) fn end(&self) -> u64 {
        self.start + self.filled as u64
    }

    #[inline]
    pub(super) fn unread(&self) -> &[u8] {
        &self.bytes[self.cursor..self.filled]
    }

    #[inline]
    pub(super) fn consume(&mut self, len: usize) -> &[u8] {
        let taken = &self.bytes[self.cursor..self.filled][..len];
        self.cursor += len;
        taken
    }

    /// Takes the next unread byte. `mask` is all ones, or zero to refuse, so that one comparison
    /// checks both that the fast path is open and that there is a byte.
    #[inline]
    pub(super) fn next_byte(&mut self, mask: usize) -> Option<u8> {
        (self.cursor < (self.filled & mask)).then(|| {
            self.cursor += 1;
            // SAFETY: the index is below `filled`. A second comparison measurably slows a byte
            // loop.
            unsafe { *self.bytes.get_unchecked(self.cursor - 1) }
        })
    }

    /// Forgets every byte, and goes on from `offset`.
    pub(super) fn restart(&mut self, offset: u64) {
        (self.start, self.cursor, self.filled, self.search) = (offset, 0, 0, None);
        storage::trim(&mut self.bytes, 0);
    }

    /// Keeps the bytes, but changes their offsets so that they end at `end`.
    pub(super) fn renumber(&mut self, end: u64) {
        (self.start, self.search) = (end.saturating_sub(self.filled as u64), None);
    }

    /// Moves to `offset` if it is within the kept bytes or at their end, and says whether it did.
    pub(super) fn rewind(&mut self, offset: u64) -> bool {
        let is_here = (self.start..=self.end()).contains(&offset);
        if is_here {
            self.cursor = (offset - self.start) as usize;
        }
        is_here
    }

    /// The bytes from `offset` on, consumed or not, as far as they are still here.
    pub(super) fn kept_from(&self, offset: u64) -> Option<&[u8]> {
        self.bytes[..self.filled].get(usize::try_from(offset.checked_sub(self.start)?).ok()?..)
    }

    /// The bytes that end at `offset`, as far back as they are still here.
    pub(super) fn kept_before(&self, offset: u64) -> &[u8] {
        let after = self.kept_from(offset).map_or(self.filled, <[u8]>::len);
        &self.bytes[..self.filled - after]
    }

    /// Room for `len` more bytes, which become input once they are passed to [`Self::commit`].
    /// Consumed bytes may be dropped to make the room, unless they are pinned.
    pub(super) fn spare(&mut self, len: usize) -> Result<&mut [u8], TryReserveError> {
        let keep_from = self.pin.map_or(self.offset(), |pin| pin.clamp(self.start, self.offset()));
        let unwanted = (keep_from - self.start) as usize;
        if storage::is_worth_compacting(unwanted, self.filled) {
            self.remove_first(unwanted);
        }
        storage::grow(&mut self.bytes, self.filled + len)?;
        Ok(&mut self.bytes[self.filled..][..len])
    }

    /// Tries to make room for `len` bytes after the cursor.
    pub(super) fn reserve(&mut self, len: usize) {
        let more = self.cursor.saturating_add(len).saturating_sub(self.bytes.len());
        let _ = self.bytes.try_reserve_exact(more);
    }

    pub(super) fn commit(&mut self, len: usize) {
        self.filled += len;
    }

    /// Hands the next `len` bytes to `accept`, and consumes them unless it gives them back. If they
    /// are many, and are all the unread input, their storage is moved instead of copied.
    pub(super) fn take<T>(
        &mut self,
        len: usize,
        accept: impl FnOnce(Vec<u8>) -> Result<T, Vec<u8>>,
    ) -> Result<Option<T>, TryReserveError> {
        if len < WORTH_MOVING || len < self.unread().len() || self.pin.is_some() {
            let value = accept(storage::copy(&self.unread()[..len])?).ok();
            self.cursor += if value.is_some() { len } else { 0 };
            return Ok(value);
        }
        self.remove_first(self.cursor);
        self.bytes.truncate(len);
        self.bytes.shrink_to(len + len / 8);
        let value = accept(std::mem::take(&mut self.bytes)).map_err(|back| self.bytes = back).ok();
        if value.is_some() {
            self.restart(self.end());
        }
        Ok(value)
    }

    fn remove_first(&mut self, len: usize) {
        if len > 0 {
            self.bytes.copy_within(len..self.filled, 0);
            self.start += len as u64;
            self.cursor -= len;
            self.filled -= len;
            storage::trim(&mut self.bytes, self.filled);
        }
    }
}
