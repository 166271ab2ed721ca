//! Reading a count of characters, or all of them.

use super::reading::Reading;
use super::value;
use crate::encoding::{Charset, string_from_utf8};
use crate::{Result, storage};

/// For this many characters, a plain loop is quicker than a vector search.
const FEW: usize = 16;

/// Hands out up to `count` characters.
pub(crate) fn read(mut reading: Reading<'_>, count: usize) -> Result<Option<String>> {
    if count == 0 {
        return Ok((!is_at_end(reading)?).then(String::new));
    }
    if let Some(len) = measure_few(&reading, count) {
        let range = reading.reader.window.advance(len);
        return Ok(Some(reading.reader.slice(range).to_owned()));
    }
    let (len, is_last) = measure(&mut reading, count)?;
    value::take(&mut reading, len, is_last)
}

/// What [`read`] would give.
pub(crate) fn peek(mut reading: Reading<'_>, count: usize) -> Result<Option<String>> {
    if count == 0 {
        return read(reading, 0);
    }
    let len = match measure_few(&reading, count) {
        Some(len) => len,
        None => measure(&mut reading, count)?.0,
    };
    let text = storage::copy_str(&reading.rest()[..len])?;
    Ok((len > 0).then(|| value::translate(&reading, text)))
}

/// Hands out one character.
pub(crate) fn read_one(mut reading: Reading<'_>) -> Result<Option<char>> {
    let Some(len) = measure_one(&mut reading)? else {
        if !reading.follows() {
            reading.catch_up_fully();
        }
        return Ok(None);
    };
    let range = reading.hand_out(len);
    Ok(reading.reader.slice(range).chars().next())
}

/// What [`read_one`] would give.
pub(crate) fn peek_one(mut reading: Reading<'_>) -> Result<Option<char>> {
    Ok(measure_one(&mut reading)?.and_then(|len| match reading.ends_with_cr(len) {
        true => Some('\n'),
        false => reading.rest().chars().next(),
    }))
}

/// Hands out all the rest.
pub(crate) fn read_all(mut reading: Reading<'_>) -> Result<Option<String>> {
    if !reading.follows()
        && (!reading.rest().is_empty() || reading.decode_more(usize::MAX)?)
        && matches!(reading.state.charset(), Charset::Utf8)
        && !reading.state.encoding.is_auto()
        && let Some(text) = adopt_utf8(&mut reading)?
    {
        return Ok(Some(text));
    }
    read(reading, usize::MAX)
}

/// Whether a read would find nothing.
pub(crate) fn is_at_end(mut reading: Reading<'_>) -> Result<bool> {
    let has_more = reading.has_more_than(0)?;
    let holds_cr =
        has_more && reading.follows() && reading.rest() == "\r" && !reading.await_lf(1)?;
    Ok(!has_more || holds_cr)
}

/// The length of a few characters that have been decoded and need no translation.
#[inline]
fn measure_few(reading: &Reading<'_>, count: usize) -> Option<usize> {
    let rest = Some(reading.rest()).filter(|_| count <= FEW)?;
    let (len, _) = rest.char_indices().nth(count)?;
    let is_plain = rest.bytes().take(len).all(|byte| byte != b'\r');
    (is_plain && len <= reading.reader.rules.limit).then_some(len)
}

fn measure_one(reading: &mut Reading<'_>) -> Result<Option<usize>> {
    if reading.rest().is_empty() && !reading.decode_more(1)? {
        return Ok(None);
    }
    let len = reading.rest().ceil_char_boundary(1);
    Ok(reading.await_lf(len)?.then_some(len))
}

/// The length of up to `count` characters, and whether the file ended before there were that many.
fn measure(reading: &mut Reading<'_>, count: usize) -> Result<(usize, bool)> {
    let (mut len, mut left, mut all_crlfs) = (0, count, 0);
    while left > 0 && (len < reading.rest().len() || reading.decode_more(left)?) {
        let (bytes, chars) = prefix(&reading.rest()[len..], left);
        // A CRLF counts as one character.
        let crlfs = value::count_crlfs(reading, len, len + bytes);
        (len, left, all_crlfs) = (len + bytes, left - (chars - crlfs), all_crlfs + crlfs);
        reading.check_limit(len - all_crlfs)?;
    }
    let held_cr = usize::from(!reading.await_lf(len)?);
    Ok((len - held_cr, left > 0))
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

/// Takes the rest of the raw bytes as the text, if they are valid and within the limit. That saves
/// a second copy of the whole file.
fn adopt_utf8(reading: &mut Reading<'_>) -> Result<Option<String>> {
    reading.catch_up();
    let (at_start, limit) = (reading.buffer.read_offset() == 0, reading.reader.rules.limit);
    let len = reading.buffer.gather(limit.saturating_add(1))?;
    if len > limit {
        return Ok(None);
    }
    let Some(mut text) = reading.buffer.take(len, string_from_utf8)? else { return Ok(None) };
    if !reading.buffer.is_seekable() {
        reading.state.first_line_end.expect_repeat();
        reading.state.first_line_end.observe(text.as_bytes());
    }
    let window = &mut reading.reader.window;
    window.restart(window.shift());
    if at_start && text.starts_with('\u{FEFF}') {
        text.remove(0);
    }
    Ok(Some(value::finish(reading, text)))
}
