//! Reading or skipping a record: the text up to and with a separator.
//!
//! A separator is matched against the text as a read gives it, so `\n` stands for any line end. So
//! do CRLF and CR, which could never match otherwise.

use std::borrow::Cow;
use std::ops::ControlFlow::{self, Break, Continue};

use memchr::memmem;

use super::reading::Reading;
use super::value;
use crate::Result;
use crate::buffer::records::Skip;

/// Hands out the next record. `separator` is not empty.
pub(crate) fn read(mut reading: Reading<'_>, separator: &str) -> Result<Option<String>> {
    let separator = match separator.contains('\r') {
        true => Cow::Owned(value::translate(&reading, separator.to_owned())),
        false => Cow::Borrowed(separator),
    };
    let Some((len, is_last)) = measure(&mut reading, separator.as_bytes())? else {
        return Ok(None);
    };
    value::take(&mut reading, len, is_last)
}

/// Whether the next record is one that a follower has to wait for.
pub(crate) fn is_held_back(mut reading: Reading<'_>, delimiter: u8) -> Result<bool> {
    reading.is_unbounded = true;
    Ok(measure(&mut reading, &[delimiter])?.is_none())
}

/// Passes a record of any length and with any bad bytes, and says whether there was one.
pub(crate) fn skip(mut reading: Reading<'_>, delimiter: u8) -> Result<bool> {
    let start = reading.mark();
    let mut has_text = false;
    let outcome = pass(&mut reading, delimiter, &mut has_text);
    if !matches!(outcome, Ok(Skip::Passed)) {
        // This also drops the U+FFFD that the window has been given for bad bytes.
        reading.rewind(start);
    }
    Ok(outcome? == Skip::Passed && has_text)
}

fn pass(reading: &mut Reading<'_>, delimiter: u8, has_text: &mut bool) -> Result<Skip> {
    (reading.is_unbounded, reading.passes_bad_bytes) = (true, true);
    let mut from = 0;
    let len = loop {
        *has_text |= !reading.rest().is_empty();
        match search(reading, from, &[delimiter]) {
            Break(len) => break len,
            Continue(searched) => from = searched,
        }
        let window = &mut reading.reader.window;
        if reading.reader.rules.lets_go_of(window.raw_len(), reading.buffer) {
            window.advance(std::mem::take(&mut from));
        }
        if !reading.decode_more(1)? {
            if reading.follows() {
                return Ok(Skip::HeldBack);
            }
            reading.reader.window.advance(from);
            reading.catch_up_fully();
            return Ok(Skip::Passed);
        }
    };
    // Bad bytes after a CR belong to the next record.
    reading.passes_bad_bytes = false;
    if !reading.await_lf(len)? {
        return Ok(Skip::HeldBack);
    }
    reading.hand_out(len);
    Ok(Skip::Passed)
}

/// The length of the next record, and whether the file ends before its separator. `None` is a
/// record that a follower has to wait for.
fn measure(reading: &mut Reading<'_>, separator: &[u8]) -> Result<Option<(usize, bool)>> {
    let (mut from, mut counted, mut crlfs) = (0, 0, 0);
    loop {
        let found = search(reading, from, separator);
        let len = found.break_value().unwrap_or(reading.rest().len());
        crlfs += value::count_crlfs(reading, counted, len);
        counted = len;
        reading.check_limit(len - crlfs)?;
        match found {
            Break(_) => return Ok(reading.await_lf(len)?.then_some((len, false))),
            Continue(searched) => from = searched,
        }
        if !reading.decode_more(1)? {
            return Ok((!reading.follows()).then_some((len, true)));
        }
    }
}

/// Looks for a separator that starts at or after `from` in the rest. Breaks with its end, or gives
/// the index to continue from once there is more text.
fn search(reading: &Reading<'_>, from: usize, separator: &[u8]) -> ControlFlow<usize, usize> {
    let text = reading.rest().as_bytes();
    if !reading.reader.reads_cr || memchr::memchr2(b'\n', b'\r', separator).is_none() {
        return match memmem::find(&text[from..], separator) {
            // The `std::io` view lets a delimiter be one byte of a longer character.
            Some(at) => Break(reading.rest().ceil_char_boundary(from + at + separator.len())),
            None => Continue(text.len().saturating_sub(separator.len() - 1).max(from)),
        };
    }
    let first = separator[0];
    let other_form = if first == b'\n' { b'\r' } else { first };
    let mut starts = memchr::memchr2_iter(first, other_form, &text[from..]).map(|at| from + at);
    let outcome = starts.find_map(|start| {
        let is_inside_crlf = text[start] == b'\n' && text[..start].ends_with(b"\r");
        if is_inside_crlf { None } else { match_translated(text, start, separator) }
    });
    outcome.unwrap_or(Continue(text.len()))
}

/// Compares `separator` with the text at `start`, in which CRLF and CR read as LF. `None` is a
/// mismatch; the rest is as for [`search`].
fn match_translated(
    text: &[u8],
    start: usize,
    separator: &[u8],
) -> Option<ControlFlow<usize, usize>> {
    let mut at = start;
    for &expected in separator {
        if at > start && text[at - 1..].starts_with(b"\r\n") {
            at += 1;
        }
        let Some(&found) = text.get(at) else { return Some(Continue(start)) };
        if expected != if found == b'\r' { b'\n' } else { found } {
            return None;
        }
        at += 1;
    }
    Some(Break(at))
}
