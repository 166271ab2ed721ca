//! Bytes that cannot be read, or a character that cannot be written, and where they are.

use super::line_ends::LoneCr;
use super::tally::Tally;

pub(crate) struct Fault {
    pub(crate) reason: String,
    /// In the input. A BOM that contradicts the encoding has none.
    pub(crate) offset: Option<u64>,
    /// The line ends before it.
    before: Tally,
}

impl Fault {
    pub(super) fn new(error: &uncil_io::Error, offset: Option<u64>, before: Tally) -> Self {
        Self { reason: error.reason(), offset, before }
    }

    pub(crate) fn line(&self, lone_cr: LoneCr) -> u64 {
        self.before.line(lone_cr)
    }

    /// The place, the reason, and what the user can do about it.
    pub(crate) fn describe(&self, lone_cr: LoneCr, cure: &str) -> String {
        let (line, offset) = (self.line(lone_cr), self.offset.unwrap_or(0));
        format!("line {line}, byte {offset}: {}; {cure}", self.reason)
    }
}
