//! Making a string of text that has been measured, with its line ends translated.

use super::reading::Reading;
use crate::encoding::string_from_utf8;
use crate::{Result, storage};

/// Hands out `len` bytes of the rest, with the LF that completes a CR at their end. `is_last` says
/// that the file ends after them.
pub(super) fn take(
    reading: &mut Reading<'_>,
    mut len: usize,
    is_last: bool,
) -> Result<Option<String>> {
    len += usize::from(reading.ends_with_cr(len) && reading.rest()[len..].starts_with('\n'));
    let copy = match reading.reader.window.is_worth_taking(len) {
        true => None,
        false => Some(storage::copy_str(&reading.rest()[..len])?),
    };
    reading.reader.window.advance(len);
    if is_last && !reading.follows() {
        reading.catch_up_fully();
    }
    let text = copy.unwrap_or_else(|| {
        reading.catch_up();
        reading.reader.window.take_text()
    });
    Ok((len > 0).then(|| finish(reading, text)))
}

/// Translates `text`, which has just been handed out.
pub(super) fn finish(reading: &mut Reading<'_>, text: String) -> String {
    if reading.reader.reads_cr && text.ends_with('\r') {
        reading.note_cr();
    }
    translate(reading, text)
}

/// Turns each CRLF and CR into an LF, unless line ends are to be kept.
pub(super) fn translate(reading: &Reading<'_>, text: String) -> String {
    if !reading.reader.reads_cr || memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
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

/// By how much translation shortens the rest between `from` and `to`: the count of LFs there that
/// follow a CR.
#[inline]
pub(super) fn count_crlfs(reading: &Reading<'_>, from: usize, to: usize) -> usize {
    if !reading.reader.reads_cr {
        return 0;
    }
    let bytes = &reading.rest().as_bytes()[from.saturating_sub(1)..to];
    memchr::memchr_iter(b'\r', bytes).filter(|&cr| bytes.get(cr + 1) == Some(&b'\n')).count()
}
