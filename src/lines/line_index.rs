//! The line ends of one block of decoded text, found together and handed out one by one.
//!
//! Invariant: `ends[next..count]`, counted from `base`, are all the line ends between the reader's
//! cursor and `scanned`.

use super::newline::Newline;
use crate::kernel::{self, MAX_LINE_BLOCK, SLACK};

#[derive(Default)]
pub(crate) struct LineIndex {
    /// The offsets of the line ends in the block, relative to `base`.
    ends: Vec<u16>,
    next: usize,
    count: usize,
    /// Equal to `count` if no line of the block has a CR to translate or can be over the read
    /// limit. Otherwise it is 0, which turns [`Self::pop_plain`] off.
    plain_count: usize,
    base: usize,
    scanned: usize,
}

impl LineIndex {
    /// The next line end, if it has been found already.
    #[inline]
    pub(crate) fn peek(&self) -> Option<usize> {
        let end = self.ends.get(self.next).filter(|_| self.next < self.count)?;
        Some(self.base + usize::from(*end))
    }

    /// Takes the next line end, if its line needs no more checks.
    #[inline(always)]
    pub(crate) fn pop_plain(&mut self) -> Option<usize> {
        let end = self.ends.get(self.next).filter(|_| self.next < self.plain_count)?;
        self.next += 1;
        Some(self.base + usize::from(*end))
    }

    #[inline]
    pub(crate) fn pop(&mut self) {
        self.next += 1;
    }

    /// Scans `text` from `cursor` on, a block at a time, until a block has line ends. It does
    /// nothing while some from an earlier scan are left.
    pub(crate) fn find(&mut self, text: &[u8], cursor: usize, newline: Newline, limit: usize) {
        self.scanned = self.scanned.max(cursor);
        while self.next == self.count && self.scanned < text.len() {
            let block = &text[self.scanned..text.len().min(self.scanned + MAX_LINE_BLOCK)];
            if self.ends.len() < block.len() + SLACK {
                self.ends.resize(block.len() + SLACK, 0);
            }
            let has_cr = newline.reads_cr() && memchr::memchr(b'\r', block).is_some();
            (self.next, self.count) = (0, kernel::find_line_ends(block, has_cr, &mut self.ends));
            self.base = self.scanned;
            self.scanned += block.len();
            self.plain_count = if has_cr || self.scanned - cursor > limit { 0 } else { self.count };
        }
    }

    /// Drops the line ends that the cursor has passed.
    #[inline]
    pub(crate) fn skip_to(&mut self, cursor: usize) {
        while self.peek().is_some_and(|end| end < cursor) {
            self.pop();
        }
    }

    /// Adjusts to the removal of the first `len` bytes of the text.
    pub(crate) fn remove_first(&mut self, len: usize) {
        self.scanned = self.peek().unwrap_or(self.scanned).saturating_sub(len);
        (self.next, self.count, self.plain_count) = (0, 0, 0);
    }

    pub(crate) fn clear(&mut self) {
        self.remove_first(usize::MAX);
    }
}
