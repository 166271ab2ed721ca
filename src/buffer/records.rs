//! Lines and other records in binary mode: the bytes up to and with a separator.

use memchr::memmem;

use super::buffer::Buffer;
use crate::{Error, Result};

/// A stream keeps this much of a record that is being skipped, so that a failure can give it back.
pub(crate) const KEPT_WHILE_SKIPPING: usize = 4 << 20;

/// How a read bounds what it hands out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReadRules {
    /// The most bytes in one value.
    pub(crate) limit: usize,
    /// The file may grow, so what is unfinished at its end is held back.
    pub(crate) follow: bool,
}

impl ReadRules {
    /// Whether a skip should let go of the `len` bytes that it has passed, to bound its memory.
    pub(crate) fn lets_go_of(self, len: usize, buffer: &Buffer<'_>) -> bool {
        // A follower may have to give the record back, which a stream cannot read again.
        len > KEPT_WHILE_SKIPPING && (buffer.is_seekable() || !self.follow)
    }
}

/// Reads until a whole record is unread, and returns its length. That is 0 if there is none.
pub(crate) fn gather(buffer: &mut Buffer<'_>, separator: &[u8], rules: ReadRules) -> Result<usize> {
    let mut from = 0;
    loop {
        let unread = buffer.unread();
        let end = memmem::find(&unread[from..], separator).map(|at| from + at + separator.len());
        let len = end.unwrap_or(unread.len());
        Error::check_limit(len, rules.limit)?;
        if end.is_some() {
            return Ok(len);
        }
        if !buffer.fill(1)? {
            return Ok(if rules.follow { 0 } else { len });
        }
        // The separator may have begun in the bytes that were searched.
        from = len.saturating_sub(separator.len() - 1);
    }
}

/// Consumes a record of any length that ends with `delimiter`, and says whether there was one.
pub(crate) fn skip(buffer: &mut Buffer<'_>, delimiter: u8, rules: ReadRules) -> Result<bool> {
    let start = buffer.read_offset();
    let outcome = pass(buffer, delimiter, rules);
    if !matches!(outcome, Ok(Skip::Passed)) {
        buffer.rewind(start);
    }
    Ok(outcome? == Skip::Passed && buffer.read_offset() > start)
}

/// How far a skip got.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Skip {
    /// Past the delimiter, or to the end of the file.
    Passed,
    /// To the end of an unfinished record, which a follower has to give back.
    HeldBack,
}

fn pass(buffer: &mut Buffer<'_>, delimiter: u8, rules: ReadRules) -> Result<Skip> {
    let mut searched = 0;
    loop {
        if let Some(at) = memchr::memchr(delimiter, &buffer.unread()[searched..]) {
            buffer.consume(searched + at + 1);
            return Ok(Skip::Passed);
        }
        searched = buffer.unread().len();
        if rules.lets_go_of(searched, buffer) {
            buffer.consume(std::mem::take(&mut searched));
        }
        if !buffer.fill(1)? {
            buffer.consume(searched);
            return Ok(if rules.follow { Skip::HeldBack } else { Skip::Passed });
        }
    }
}
