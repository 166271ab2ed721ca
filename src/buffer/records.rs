//! Lines and other records in binary mode: the bytes up to and with a separator.

use memchr::memmem;

use super::position::Buffer;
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
    let mut searched = 0;
    let len = loop {
        if let Some(at) = memchr::memchr(delimiter, &buffer.unread()[searched..]) {
            break Ok(Some(searched + at + 1));
        }
        searched = buffer.unread().len();
        if rules.lets_go_of(searched, buffer) {
            buffer.consume(std::mem::take(&mut searched));
        }
        match buffer.fill(1) {
            Ok(true) => {}
            ended => break ended.map(|_| Some(searched).filter(|_| !rules.follow)),
        }
    };
    match len {
        Ok(Some(len)) => _ = buffer.consume(len),
        _ => _ = buffer.rewind(start),
    }
    Ok(len?.is_some() && buffer.read_offset() > start)
}
