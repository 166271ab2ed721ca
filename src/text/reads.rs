//! The kinds of call that read text: lines, characters, records, and UTF-8 bytes.
//!
//! Each has a `measure_` step that may fail and moves nothing, and then hands out what it measured.
//! Lengths are in bytes of the window's text, where a CRLF is still two.

use std::borrow::Cow;
use std::ops::Range;

use super::read_call::ReadCall;
use crate::buffer::records::Skip;
use crate::search::Search;
use crate::{Result, char_boundary, storage};

/// For this many characters, a plain loop is quicker than a vector search.
const FEW: usize = 16;

/// How much of the rest a value takes.
struct Extent {
    /// If the value ends with a CRLF, this stops after the CR.
    len: usize,
    /// The file ends before the value is complete.
    ends_file: bool,
}

/// Lines.
impl ReadCall<'_> {
    /// Hands out the next line as a range of the window.
    pub(crate) fn borrowed_line(mut self) -> Result<Option<Range<usize>>> {
        let Some(line) = self.measure_line()? else { return Ok(None) };
        let range = self.reader.hand_out(line.len, self.buffer);
        if line.ends_file {
            self.reach_end();
        }
        Ok(Some(range).filter(|range| !range.is_empty()))
    }

    /// Hands out the next line as a string of its own.
    pub(crate) fn owned_line(mut self) -> Result<Option<String>> {
        let Some(line) = self.measure_line()? else { return Ok(None) };
        self.take(line.len, line.ends_file)
    }

    /// `None` is a line that a follower has to wait for.
    fn measure_line(&mut self) -> Result<Option<Extent>> {
        loop {
            let found = self.reader.find_lines();
            let len = found.unwrap_or(self.rest().len());
            self.check_limit(len)?;
            if found.is_some() {
                return Ok(self.await_lf(len)?.then_some(Extent { len, ends_file: false }));
            }
            if !self.decode_more(1)? {
                return Ok((!self.follows()).then_some(Extent { len, ends_file: true }));
            }
        }
    }
}

/// Characters.
impl ReadCall<'_> {
    /// Hands out up to `count` characters.
    pub(crate) fn chars(mut self, count: usize) -> Result<Option<String>> {
        if count == 0 {
            return Ok((!self.is_at_end()?).then(String::new));
        }
        if let Some(len) = self.measure_few_chars(count) {
            let range = self.reader.window.advance(len);
            return Ok(Some(self.reader.slice(range).to_owned()));
        }
        let Extent { len, ends_file } = self.measure_chars(count)?;
        self.take(len, ends_file)
    }

    /// What [`Self::chars`] would give.
    pub(crate) fn peek_chars(mut self, count: usize) -> Result<Option<String>> {
        if count == 0 {
            return self.chars(0);
        }
        let len = match self.measure_few_chars(count) {
            Some(len) => len,
            None => self.measure_chars(count)?.len,
        };
        let text = storage::copy_str(&self.rest()[..len])?;
        Ok((len > 0).then(|| self.reader.newline.translate(text)))
    }

    /// Hands out one character.
    pub(crate) fn char(mut self) -> Result<Option<char>> {
        let Some(len) = self.measure_char()? else {
            self.reach_end();
            return Ok(None);
        };
        let range = self.reader.hand_out(len, self.buffer);
        Ok(self.reader.slice(range).chars().next())
    }

    /// What [`Self::char`] would give.
    pub(crate) fn peek_char(mut self) -> Result<Option<char>> {
        Ok(self.measure_char()?.and_then(|_| match self.reader.is_at_cr() {
            true => Some('\n'),
            false => self.rest().chars().next(),
        }))
    }

    /// Hands out all the rest.
    pub(crate) fn all(mut self) -> Result<Option<String>> {
        match self.take_rest_of_utf8()? {
            None => self.chars(usize::MAX),
            text => Ok(text),
        }
    }

    /// Whether a read would find nothing.
    pub(crate) fn is_at_end(&mut self) -> Result<bool> {
        let has_more = self.has_more_than(0)?;
        let holds_cr = has_more && self.follows() && self.reader.is_at_cr() && !self.await_lf(1)?;
        Ok(!has_more || holds_cr)
    }

    /// The length of a few characters that have been decoded and need no translation.
    #[inline]
    fn measure_few_chars(&self, count: usize) -> Option<usize> {
        let rest = Some(self.rest()).filter(|_| count <= FEW)?;
        let (len, _) = rest.char_indices().nth(count)?;
        let is_plain = rest.bytes().take(len).all(|byte| byte != b'\r');
        (is_plain && len <= self.reader.rules.limit).then_some(len)
    }

    fn measure_char(&mut self) -> Result<Option<usize>> {
        if self.rest().is_empty() && !self.decode_more(1)? {
            return Ok(None);
        }
        let len = char_boundary::ceil(self.rest(), 1);
        Ok(self.await_lf(len)?.then_some(len))
    }

    fn measure_chars(&mut self, count: usize) -> Result<Extent> {
        let (mut len, mut left, mut all_crlfs) = (0, count, 0);
        while left > 0 && (len < self.rest().len() || self.decode_more(left)?) {
            let (bytes, chars) = prefix(&self.rest()[len..], left);
            // A CRLF counts as one character.
            let crlfs = self.reader.newline.count_crlfs(&self.rest()[..len + bytes], len);
            (len, left, all_crlfs) = (len + bytes, left - (chars - crlfs), all_crlfs + crlfs);
            self.check_limit(len - all_crlfs)?;
        }
        let held_cr = usize::from(!self.await_lf(len)?);
        Ok(Extent { len: len - held_cr, ends_file: left > 0 })
    }
}

/// The bytes and the count of up to `most` characters at the start of `text`.
#[inline]
fn prefix(text: &str, most: usize) -> (usize, usize) {
    if text.len() > most
        && let Some((len, _)) = text.char_indices().nth(most)
    {
        return (len, most);
    }
    (text.len(), text.chars().count())
}

/// Records: the text up to and with a separator. That is matched against the text as a read gives
/// it, so `\n` stands for any line end. So do CRLF and CR, which could never match otherwise.
impl ReadCall<'_> {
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

    /// Passes a record of any length and with any bad bytes. If it stops short, the caller has to go
    /// back over what it has let go of.
    pub(super) fn pass_record(mut self, delimiter: u8) -> Result<Skip> {
        self.reader.catch_up(self.buffer);
        let (offset, separator) = (self.buffer.read_offset(), [delimiter]);
        let (mut search, old_len) = (self.resume(&separator), self.rest().len());
        let outcome = self.pass_until(&mut search);
        if matches!(outcome, Ok(Skip::HeldBack) | Err(_)) {
            // The window must not keep a U+FFFD that it has been given for bad bytes.
            self.reader.catch_up(self.buffer);
            let is_intact = self.buffer.read_offset() == offset
                && !(self.state.errors.stops_at_bad_bytes()
                    && self.rest()[old_len..].contains(char::REPLACEMENT_CHARACTER));
            match is_intact {
                true => self.pause(search),
                false => self.reader.stop(self.state, self.buffer),
            }
        }
        outcome
    }

    fn pass_until(&mut self, search: &mut Search<'_>) -> Result<Skip> {
        let mut has_text = false;
        (self.is_unbounded, self.passes_bad_bytes) = (true, true);
        let len = loop {
            has_text |= !self.rest().is_empty();
            if let Some(len) = self.find(search) {
                break len;
            }
            let window = &mut self.reader.window;
            if self.reader.rules.lets_go_of(window.raw_len(), self.buffer) {
                window.advance(search.passed());
                search.restart();
            }
            if !self.decode_more(1)? {
                if self.follows() {
                    return Ok(Skip::HeldBack);
                }
                self.reader.window.advance(search.passed());
                self.reach_end();
                return Ok(if has_text { Skip::Passed } else { Skip::Nothing });
            }
        };
        // Bad bytes after a CR belong to the next record.
        self.passes_bad_bytes = false;
        if !self.await_lf(len)? {
            return Ok(Skip::HeldBack);
        }
        self.reader.hand_out(len, self.buffer);
        Ok(Skip::Passed)
    }

    /// `None` is a record that a follower has to wait for.
    fn measure_record(&mut self, separator: &[u8]) -> Result<Option<Extent>> {
        let (mut search, mut counted, mut crlfs) = (self.resume(separator), 0, 0);
        let mut read_on = || loop {
            let found = self.find(&mut search);
            let len = found.unwrap_or(self.rest().len());
            if self.check_limit(len).is_err() {
                // It may fit once it is translated.
                crlfs += self.reader.newline.count_crlfs(&self.rest()[..len], counted);
                counted = len;
                self.check_limit(len - crlfs)?;
            }
            if found.is_some() {
                return Ok(self.await_lf(len)?.then_some(Extent { len, ends_file: false }));
            }
            if !self.decode_more(1)? {
                return Ok((!self.follows()).then_some(Extent { len, ends_file: true }));
            }
        };
        let record = read_on();
        if !matches!(record, Ok(Some(_))) {
            self.pause(search);
        }
        record
    }

    /// The length of the rest up to and with the separator, if that has been decoded.
    fn find(&self, search: &mut Search<'_>) -> Option<usize> {
        // The `std::io` view lets a delimiter be one byte of a longer character.
        search.find(self.rest().as_bytes()).map(|end| char_boundary::ceil(self.rest(), end))
    }

    /// A search of the rest, which goes on from where the last call had to stop.
    fn resume<'s>(&mut self, separator: &'s [u8]) -> Search<'s> {
        let paused = self.reader.window.search.take();
        if paused.is_some() {
            self.reader.catch_up(self.buffer);
        }
        Search::new(separator, self.reader.newline.reads_cr(), self.buffer.read_offset(), paused)
    }

    fn pause(&mut self, search: Search<'_>) {
        self.reader.catch_up(self.buffer);
        self.reader.window.search = search.pause(self.buffer.read_offset());
    }
}

/// UTF-8 bytes, for the `std::io` view.
impl ReadCall<'_> {
    /// Decodes until the reader has some to give, and says whether it has.
    pub(crate) fn fill_utf8(mut self) -> Result<bool> {
        self.is_unbounded = true;
        if self.rest().is_empty() && !self.decode_more(1)? {
            self.reach_end();
            return Ok(false);
        }
        Ok(!self.reader.is_at_cr() || self.await_lf(1)?)
    }
}
