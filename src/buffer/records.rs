//! Lines and other records in binary mode. A record is the bytes up to and including a separator.

use super::buffer::Buffer;
use crate::search::{Records, Search, find_record};
use crate::{Error, Result};

/// A stream keeps this much of a record that is being skipped, so that the skip can be undone if
/// the device fails.
const KEPT_WHILE_SKIPPING: usize = 4 << 20;

/// How a read bounds what it hands out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReadRules {
    /// The most bytes in one value.
    pub(crate) limit: usize,
    /// The file may grow, so what is unfinished at its end is held back.
    pub(crate) follow: bool,
}

impl ReadRules {
    /// Whether a skip should drop the `len` bytes that it has passed, to bound its memory.
    pub(crate) fn lets_go_of(self, len: usize, buffer: &Buffer<'_>) -> bool {
        // A seekable file can read them again. A stream cannot, so it keeps some, and a follower
        // keeps all, since it has to go back if the record turns out to be unfinished.
        buffer.is_seekable() || len > KEPT_WHILE_SKIPPING && !self.follow
    }
}

/// Reads until a whole record is unread, and returns its length. That is 0 if there is none.
pub(crate) fn gather(buffer: &mut Buffer<'_>, separator: &[u8], rules: ReadRules) -> Result<usize> {
    let record = find_record(&mut ByteRecords { buffer, rules, is_skip: false }, separator)?;
    Ok(record.map_or(0, |record| record.len))
}

/// Skips a record of any length that ends with `delimiter`, and returns whether there was one.
///
/// `None` means that the record is unfinished, and a follower has to wait for it. After `None` or
/// an error, part of the record may have been consumed, so the caller has to rewind.
pub(crate) fn pass(
    buffer: &mut Buffer<'_>,
    delimiter: u8,
    rules: ReadRules,
) -> Result<Option<bool>> {
    let start = buffer.read_offset();
    let record = find_record(&mut ByteRecords { buffer, rules, is_skip: true }, &[delimiter])?;
    Ok(record.map(|record| {
        buffer.consume(record.len);
        buffer.read_offset() > start
    }))
}

/// The buffer's unread bytes, as a source for [`find_record`].
struct ByteRecords<'a, 'd> {
    buffer: &'a mut Buffer<'d>,
    rules: ReadRules,
    is_skip: bool,
}

impl Records for ByteRecords<'_, '_> {
    fn rest(&self) -> &[u8] {
        self.buffer.unread()
    }

    fn read_more(&mut self) -> Result<bool> {
        self.buffer.fill(1)
    }

    fn follows(&self) -> bool {
        self.rules.follow
    }

    fn check_len(&mut self, len: usize) -> Result<()> {
        if self.is_skip { Ok(()) } else { Error::check_limit(len, self.rules.limit) }
    }

    fn let_go(&mut self, len: usize) -> bool {
        let lets_go = self.is_skip && self.rules.lets_go_of(len, self.buffer);
        self.buffer.consume(if lets_go { len } else { 0 });
        lets_go
    }

    fn resume<'s>(&mut self, separator: &'s [u8]) -> Search<'s> {
        Search::new(separator, false, self.buffer.read_offset(), self.buffer.input.search.take())
    }

    fn pause(&mut self, search: Search<'_>) {
        self.buffer.input.search = search.pause(self.buffer.read_offset());
    }
}
