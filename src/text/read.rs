//! Reading lines and counted characters. A call measures what it wants, decoding as it goes, and
//! moves the cursor only when nothing more can fail.

use std::ops::Range;

use super::Text;
use crate::encoding::{Charset, string_from_utf8};
use crate::{Error, Result, storage};

/// For this many characters, a plain loop is quicker than a vector search.
const FEW: usize = 16;

impl Text {
    /// The next line, if it takes no work to find, as it never does in binary mode.
    /// [`Self::slice`] gives its text.
    #[inline(always)]
    pub(crate) fn ready_line(&mut self) -> Option<Range<usize>> {
        self.window.ready_line(self.limit)
    }

    #[inline]
    pub(crate) fn slice(&self, range: Range<usize>) -> &str {
        self.window.slice(range)
    }

    /// The next line. [`Self::slice`] gives its text.
    pub(crate) fn line(&mut self) -> Result<Option<Range<usize>>> {
        let len = self.measure_line()?;
        if self.newline.reads_cr() && self.window.rest()[..len].ends_with('\r') {
            self.has_more_than(len)?;
            return Ok(Some(self.hand_out_cr_line(len)));
        }
        let line = self.window.advance(len);
        if !self.slice(line.clone()).ends_with('\n') {
            self.sync_to_end();
        }
        Ok(Some(line).filter(|line| !line.is_empty()))
    }

    /// The next line as a string of its own.
    pub(crate) fn owned_line(&mut self) -> Result<Option<String>> {
        let len = self.measure_line()?;
        let is_last = self.window.line_len(self.newline.reads_cr(), self.limit).is_none();
        self.take_owned(len, is_last)
    }

    fn measure_line(&mut self) -> Result<usize> {
        self.begin_read()?;
        loop {
            let found = self.window.line_len(self.newline.reads_cr(), self.limit);
            let len = found.unwrap_or(self.window.rest().len());
            Error::check_limit(len, self.limit)?;
            if found.is_some() || !self.decode_more(1)? {
                return Ok(len);
            }
        }
    }

    /// Hands out `len` bytes that end with a CR, once what follows it has been looked for.
    pub(super) fn hand_out_cr_line(&mut self, len: usize) -> Range<usize> {
        let is_open = self.window.rest().len() == len;
        let line = self.window.take_cr_line(len);
        if is_open {
            self.open_cr = Some(self.offset());
        }
        line
    }

    /// Up to `count` characters.
    pub(crate) fn read(&mut self, count: usize) -> Result<Option<String>> {
        let rest = self.window.rest();
        if (1..=FEW).contains(&count)
            && let Some((len, _)) = rest.char_indices().nth(count)
            && len <= self.limit
            && rest.bytes().take(len).all(|byte| byte != b'\r')
        {
            let text = self.window.advance(len);
            return Ok(Some(self.slice(text).to_owned()));
        }
        self.begin_read()?;
        if count == 0 {
            return Ok(self.has_more_than(0)?.then(String::new));
        }
        self.read_counted(count)
    }

    fn read_counted(&mut self, count: usize) -> Result<Option<String>> {
        let (mut len, mut left, mut crlfs) = (0, count, 0);
        while left > 0 && (len < self.window.rest().len() || self.decode_more(left)?) {
            let rest = self.window.rest();
            let (bytes, chars) = measure_chars(&rest[len..], left);
            let from = len.saturating_sub(1);
            len += bytes;
            let found =
                if self.newline.reads_cr() { count_crlfs(&rest.as_bytes()[from..len]) } else { 0 };
            (left, crlfs) = (left - (chars - found), crlfs + found);
            Error::check_limit(len - crlfs, self.limit)?;
        }
        self.take_owned(len, left > 0)
    }

    /// All the rest.
    pub(crate) fn read_all(&mut self) -> Result<Option<String>> {
        self.begin_read()?;
        if (!self.window.rest().is_empty() || self.decode_more(usize::MAX)?)
            && matches!(self.choice.charset(), Charset::Utf8)
            && self.choice.detector.is_none()
            && let Some(text) = self.adopt_utf8()?
        {
            return Ok(Some(text));
        }
        self.read_counted(usize::MAX)
    }

    /// Takes the rest of the raw bytes as the text, if they are valid and within the limit. That
    /// saves a second copy of the whole file.
    fn adopt_utf8(&mut self) -> Result<Option<String>> {
        self.sync();
        let at_start = self.buffer.read_offset() == 0;
        let len = self.buffer.gather(self.limit.saturating_add(1))?;
        if len > self.limit {
            return Ok(None);
        }
        let Some(mut text) = self.buffer.take(len, string_from_utf8)? else { return Ok(None) };
        self.window.restart(self.window.shift());
        if at_start && text.starts_with('\u{FEFF}') {
            text.remove(0);
        }
        Ok(Some(self.translated(text)))
    }

    /// Hands out `len` bytes of the rest, with the LF that completes a CR at their end.
    fn take_owned(&mut self, mut len: usize, is_last: bool) -> Result<Option<String>> {
        if self.newline.reads_cr() && self.window.rest()[..len].ends_with('\r') {
            self.has_more_than(len)?;
            len += usize::from(self.window.rest()[len..].starts_with('\n'));
        }
        let copy = match self.window.is_worth_taking(len) {
            true => None,
            false => Some(storage::copy_str(&self.window.rest()[..len])?),
        };
        self.window.advance(len);
        if is_last {
            self.sync_to_end();
        }
        let text = copy.unwrap_or_else(|| {
            self.sync();
            self.window.take_all()
        });
        Ok((len > 0).then(|| self.translated(text)))
    }

    /// Turns the line ends of `text`, which has just been handed out, into LF.
    fn translated(&mut self, text: String) -> String {
        if !self.newline.reads_cr() || memchr::memchr(b'\r', text.as_bytes()).is_none() {
            return text;
        }
        if text.ends_with('\r') && self.window.rest().is_empty() {
            self.open_cr = Some(self.offset());
        }
        let mut bytes = text.into_bytes();
        let (mut from, mut to) = (0, 0);
        while from < bytes.len() {
            let len = memchr::memchr(b'\r', &bytes[from..]).unwrap_or(bytes.len() - from);
            bytes.copy_within(from..from + len, to);
            (from, to) = (from + len, to + len);
            if from < bytes.len() {
                from += if bytes.get(from + 1) == Some(&b'\n') { 2 } else { 1 };
                bytes[to] = b'\n';
                to += 1;
            }
        }
        bytes.truncate(to);
        string_from_utf8(bytes).expect("only ASCII bytes were changed")
    }

    /// Whether a read of a seekable file would find nothing.
    pub(crate) fn is_at_end(&mut self) -> Result<bool> {
        self.begin_read()?;
        Ok(!self.has_more_than(0)?)
    }

    /// Whether a read of a stream has met the end, and nothing is left before it.
    pub(crate) fn has_met_end(&mut self, binary: bool) -> bool {
        self.sync();
        let silent =
            if binary || !self.window.rest().is_empty() { 0 } else { self.window.raw_len() };
        self.buffer.met_end() && self.buffer.unread().len() == silent
    }
}

/// The bytes and the count of up to `most` characters at the start of `text`.
#[inline]
fn measure_chars(text: &str, most: usize) -> (usize, usize) {
    if text.len() > most
        && let Some((len, _)) = text.char_indices().nth(most)
    {
        return (len, most);
    }
    (text.len(), text.chars().count())
}

#[inline]
fn count_crlfs(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\r', bytes).filter(|&cr| bytes.get(cr + 1) == Some(&b'\n')).count()
}
