//! Lines and other records in binary mode: the bytes up to and with a separator.

use super::buffer::Buffer;
use crate::search::Search;
use crate::{Error, Result};

/// A stream keeps this much of a record that is being skipped, so that a failure can give it back.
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
    /// Whether a skip should let go of the `len` bytes that it has passed, to bound its memory.
    pub(crate) fn lets_go_of(self, len: usize, buffer: &Buffer<'_>) -> bool {
        // A follower may have to give the record back, which a stream cannot read again.
        buffer.is_seekable() || len > KEPT_WHILE_SKIPPING && !self.follow
    }
}

/// Reads until a whole record is unread, and returns its length. That is 0 if there is none.
pub(crate) fn gather(buffer: &mut Buffer<'_>, separator: &[u8], rules: ReadRules) -> Result<usize> {
    let mut search = resume(buffer, separator);
    let mut read_on = || loop {
        let end = search.find(buffer.unread());
        let len = end.unwrap_or(buffer.unread().len());
        Error::check_limit(len, rules.limit)?;
        if end.is_some() {
            return Ok(len);
        }
        if !buffer.fill(1)? {
            return Ok(if rules.follow { 0 } else { len });
        }
    };
    let len = read_on();
    if !matches!(len, Ok(1..)) {
        buffer.input.search = search.pause(buffer.read_offset());
    }
    len
}

fn resume<'a>(buffer: &mut Buffer<'_>, separator: &'a [u8]) -> Search<'a> {
    Search::new(separator, false, buffer.read_offset(), buffer.input.search.take())
}

/// How far a skip got.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Skip {
    /// Past the delimiter, or to the end of the file.
    Passed,
    /// There was no record left.
    Nothing,
    /// To the end of an unfinished record, which a follower has to give back.
    HeldBack,
}

/// Consumes a record of any length that ends with `delimiter`. If it stops short, the caller has to
/// go back over what it has let go of.
pub(crate) fn pass(buffer: &mut Buffer<'_>, delimiter: u8, rules: ReadRules) -> Result<Skip> {
    let (start, separator) = (buffer.read_offset(), [delimiter]);
    let mut search = resume(buffer, &separator);
    let mut read_on = || loop {
        if let Some(end) = search.find(buffer.unread()) {
            buffer.consume(end);
            return Ok(Skip::Passed);
        }
        if rules.lets_go_of(search.passed(), buffer) {
            buffer.consume(search.passed());
            search.restart();
        }
        if !buffer.fill(1)? {
            if rules.follow {
                return Ok(Skip::HeldBack);
            }
            buffer.consume(search.passed());
            return Ok(if buffer.read_offset() > start { Skip::Passed } else { Skip::Nothing });
        }
    };
    let outcome = read_on();
    if matches!(outcome, Ok(Skip::HeldBack) | Err(_)) {
        buffer.input.search = search.pause(buffer.read_offset());
    }
    outcome
}
