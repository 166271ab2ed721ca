//! The calls that read characters, and UTF-8 bytes.
//!
//! A call first measures how much text it wants, in a `measure_` method that may fail but does not
//! move the position. Then it hands that text out. Lengths are in bytes of the window's text, where
//! a CRLF is still two bytes.

use super::read_call::ReadCall;
use crate::search::Extent;
use crate::{Result, char_boundary, storage};

/// For this many characters, a plain loop is quicker than a vector search.
const FEW: usize = 16;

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

    /// The length of the next `count` characters, if they are few, have been decoded already and
    /// have no CR to translate. `None` sends the caller the long way.
    #[inline]
    fn measure_few_chars(&self, count: usize) -> Option<usize> {
        let rest = Some(self.rest()).filter(|_| count <= FEW)?;
        let (len, _) = rest.char_indices().nth(count)?;
        let is_plain = rest.bytes().take(len).all(|byte| byte != b'\r');
        (is_plain && len <= self.reader.rules.limit).then_some(len)
    }

    /// The length of the next character. `None` means the end of the file, or a final CR that a
    /// follower holds back.
    fn measure_char(&mut self) -> Result<Option<usize>> {
        if self.rest().is_empty() && !self.decode_more(1)? {
            return Ok(None);
        }
        let len = char_boundary::ceil(self.rest(), 1);
        Ok(self.await_lf(len)?.then_some(len))
    }

    /// The extent of the next `count` characters, or of as many as the file has.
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

/// Takes up to `most` characters from the start of `text`. Returns their length in bytes, and their
/// count.
#[inline]
fn prefix(text: &str, most: usize) -> (usize, usize) {
    if text.len() > most
        && let Some((len, _)) = text.char_indices().nth(most)
    {
        return (len, most);
    }
    (text.len(), text.chars().count())
}

/// UTF-8 bytes, for the `std::io` view.
impl ReadCall<'_> {
    /// Decodes until the reader has some UTF-8 to give. Returns false if there is none.
    pub(crate) fn fill_utf8(mut self) -> Result<bool> {
        self.is_unbounded = true;
        if self.rest().is_empty() && !self.decode_more(1)? {
            self.reach_end();
            return Ok(false);
        }
        Ok(!self.reader.is_at_cr() || self.await_lf(1)?)
    }
}
