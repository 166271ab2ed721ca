//! The calls that read or skip lines and other records of text.
//!
//! A record is the text up to and including a separator. The separator is matched against the text
//! after its line ends are translated, so `\n` in it matches any line end. A CRLF or CR in the
//! separator is translated too, since it could never match otherwise.

use std::borrow::Cow;
use std::ops::Range;

use super::read_call::ReadCall;
use crate::search::{Extent, Records, Search, find_record};
use crate::{Result, char_boundary};

impl ReadCall<'_> {
    /// Hands out the next line as a range of the window.
    pub(crate) fn borrowed_line(mut self) -> Result<Option<Range<usize>>> {
        let Some(line) = self.measure_record(b"\n")? else { return Ok(None) };
        let range = self.hand_out(line);
        self.reader.find_lines();
        Ok(Some(range).filter(|range| !range.is_empty()))
    }

    /// Hands out the next line as a string of its own.
    pub(crate) fn owned_line(mut self) -> Result<Option<String>> {
        let Some(line) = self.measure_record(b"\n")? else { return Ok(None) };
        self.take(line.len, line.ends_file).inspect(|_| self.reader.find_lines())
    }

    /// Hands out the next record. `separator` is not empty.
    pub(crate) fn record(mut self, separator: &str) -> Result<Option<String>> {
        let separator = match separator.contains('\r') {
            true => Cow::Owned(self.reader.newline.translate(separator.to_owned())),
            false => Cow::Borrowed(separator),
        };
        let Some(record) = self.measure_record(separator.as_bytes())? else { return Ok(None) };
        self.take(record.len, record.ends_file)
    }

    /// Whether the next record is one that a follower has to wait for.
    pub(crate) fn is_record_held_back(&mut self, delimiter: u8) -> Result<bool> {
        self.is_unbounded = true;
        Ok(self.measure_record(&[delimiter])?.is_none())
    }

    /// Skips a record of text, even one with bad bytes. The result means the same as that of
    /// [`records::pass`](crate::buffer::records::pass).
    pub(super) fn pass_record(mut self, delimiter: u8) -> Result<Option<bool>> {
        self.reader.catch_up(self.buffer);
        let (offset, old_len) = (self.buffer.read_offset(), self.rest().len());
        (self.is_unbounded, self.passes_bad_bytes) = (true, true);
        let mut records = TextRecords::new(&mut self, true);
        let (record, has_let_go) = (find_record(&mut records, &[delimiter]), records.has_let_go);
        if let Ok(Some(record)) = record {
            return Ok(Some(!self.hand_out(record).is_empty() || has_let_go));
        }
        // The skip did not finish. Drop the window if the skip has consumed bytes, or has decoded
        // bad bytes as U+FFFD: a later read must report those bytes, not return the U+FFFD.
        let is_intact = self.buffer.read_offset() == offset
            && !(self.state.errors.stops_at_bad_bytes()
                && self.rest()[old_len..].contains(char::REPLACEMENT_CHARACTER));
        if !is_intact {
            self.reader.stop(self.state, self.buffer);
        }
        record.map(|_| None)
    }

    fn measure_record(&mut self, separator: &[u8]) -> Result<Option<Extent>> {
        find_record(&mut TextRecords::new(self, false), separator)
    }

    fn hand_out(&mut self, record: Extent) -> Range<usize> {
        let range = self.reader.hand_out(record.len, self.buffer);
        if record.ends_file {
            self.reach_end();
        }
        range
    }
}

/// The window's text, as a source for [`find_record`].
struct TextRecords<'c, 'a> {
    call: &'c mut ReadCall<'a>,
    /// The record is being skipped, so the text that has been searched need not be kept.
    is_skip: bool,
    /// Some of the record has been dropped already. So there was a record, even if none is left.
    has_let_go: bool,
    /// How much of the rest has been searched for CRLFs, and how many it has.
    counted: usize,
    crlfs: usize,
}

impl<'c, 'a> TextRecords<'c, 'a> {
    fn new(call: &'c mut ReadCall<'a>, is_skip: bool) -> Self {
        Self { call, is_skip, has_let_go: false, counted: 0, crlfs: 0 }
    }
}

impl Records for TextRecords<'_, '_> {
    fn rest(&self) -> &[u8] {
        self.call.rest().as_bytes()
    }

    fn read_more(&mut self) -> Result<bool> {
        self.call.decode_more(1)
    }

    fn follows(&self) -> bool {
        self.call.follows()
    }

    fn check_len(&mut self, len: usize) -> Result<()> {
        self.call.check_limit(len).or_else(|_| {
            // It may fit once its line ends are translated.
            self.crlfs +=
                self.call.reader.newline.count_crlfs(&self.call.rest()[..len], self.counted);
            self.counted = len;
            self.call.check_limit(len - self.crlfs)
        })
    }

    fn let_go(&mut self, len: usize) -> bool {
        let (rules, window) = (self.call.reader.rules, &mut self.call.reader.window);
        let lets_go =
            self.is_skip && len > 0 && rules.lets_go_of(window.raw_len(), self.call.buffer);
        if lets_go {
            window.advance(len);
            self.has_let_go = true;
        }
        lets_go
    }

    fn record_len(&mut self, end: usize) -> Result<Option<usize>> {
        // The `std::io` view lets a delimiter be one byte of a longer character.
        let len = char_boundary::ceil(self.call.rest(), end);
        // Bad bytes after a CR belong to the next record.
        self.call.passes_bad_bytes = false;
        Ok(self.call.await_lf(len)?.then_some(len))
    }

    fn resume<'s>(&mut self, separator: &'s [u8]) -> Search<'s> {
        let ReadCall { reader, buffer, .. } = self.call;
        let paused = reader.window.search.take();
        if paused.is_some() {
            reader.catch_up(buffer);
        }
        Search::new(separator, reader.newline.reads_cr(), buffer.read_offset(), paused)
    }

    fn pause(&mut self, search: Search<'_>) {
        let ReadCall { reader, buffer, .. } = self.call;
        reader.catch_up(buffer);
        reader.window.search = search.pause(buffer.read_offset());
    }
}
