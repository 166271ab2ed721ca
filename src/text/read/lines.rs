//! Reading a line.

use std::ops::Range;

use super::reading::Reading;
use super::value;
use crate::Result;

/// Hands out the next line as a range of the window.
pub(crate) fn borrowed(mut reading: Reading<'_>) -> Result<Option<Range<usize>>> {
    let Some(line) = measure(&mut reading)? else { return Ok(None) };
    let range = reading.hand_out(line.len);
    if line.is_last {
        reading.catch_up_fully();
    }
    Ok(Some(range).filter(|range| !range.is_empty()))
}

/// Hands out the next line as a string of its own.
pub(crate) fn owned(mut reading: Reading<'_>) -> Result<Option<String>> {
    let Some(line) = measure(&mut reading)? else { return Ok(None) };
    value::take(&mut reading, line.len, line.is_last)
}

struct Line {
    /// Up to and with its first CR or LF.
    len: usize,
    /// The file ends before the line does.
    is_last: bool,
}

/// `None` is a line that a follower has to wait for.
fn measure(reading: &mut Reading<'_>) -> Result<Option<Line>> {
    loop {
        let found = reading.reader.find_lines();
        let len = found.unwrap_or(reading.rest().len());
        reading.check_limit(len)?;
        if found.is_some() {
            return Ok(reading.await_lf(len)?.then_some(Line { len, is_last: false }));
        }
        if !reading.decode_more(1)? {
            return Ok((!reading.follows()).then_some(Line { len, is_last: true }));
        }
    }
}
