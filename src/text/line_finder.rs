//! Finding where lines start in a seekable file, from any offset and in either direction.
//!
//! Text cannot be decoded from just any byte, so line ends are looked for among the raw bytes. Only
//! the character after each is decoded. That shows whether a reader who came from the start of the
//! file would begin a line there: it would not at the LF of a CRLF, or if no text follows.

use std::ops::Range;

use super::shifts::Steady;
use super::text_state::TextState;
use crate::Result;
use crate::buffer::Buffer;
use crate::encoding::{self, Encoding, Errors, Shift, Step, StringSink};
use crate::lines::{Newline, Scanner};
use crate::stream::Window;

/// Enough bytes for any character.
const PEEK: usize = 8;

/// How far back to look for an escape sequence that turns the bytes of a line end into something
/// else. The search is bounded because valid text may have no escape sequence in the whole file,
/// and only damaged ISO-2022-JP has such false line ends.
const SHIFT_REACH: usize = 4096;

/// How many bytes are decoded at a time, in an encoding whose lines can only be found by decoding.
const DECODED_BLOCK: usize = 2048;

/// Finds the starts of lines. Its methods move the buffer's position, so the caller has to set that
/// afterwards.
pub(crate) struct LineFinder {
    scanner: Scanner,
    newline: Newline,
    /// The encoding and the error policy, or `None` in binary mode. The policy is never `Strict`,
    /// since bad bytes must not stop a search.
    decoding: Option<(Encoding, Errors)>,
    /// The length of a code unit: 2 in UTF-16, 4 in UTF-32 and otherwise 1.
    unit_len: u64,
    /// The offset of the first whole code unit. It is less than `unit_len`.
    phase: u64,
}

impl LineFinder {
    pub(super) fn for_bytes() -> Self {
        let scanner = Scanner::new(Encoding::UTF8);
        Self { scanner, newline: Newline::Keep, decoding: None, unit_len: 1, phase: 0 }
    }

    pub(super) fn for_text(state: &mut TextState, buffer: &mut Buffer<'_>) -> Result<Self> {
        state.learn_units(buffer)?;
        let encoding = state.choice.definite();
        // Until `auto` has decided, no byte is known to be bad.
        let skips = state.errors.drops_bad_bytes() && state.choice.encoding() != Encoding::AUTO;
        let errors = if skips { Errors::Skip } else { Errors::Replace };
        let unit_len = encoding.unit_len() as u64;
        Ok(Self {
            scanner: Scanner::new(encoding),
            newline: state.newline,
            decoding: Some((encoding, errors)),
            unit_len,
            phase: state.start_of_units() % unit_len,
        })
    }

    /// The first offset in `from..before` at which a line starts. The start of the file does not
    /// count, since no line end comes before it.
    pub(crate) fn first_start(
        &self,
        mut from: u64,
        before: u64,
        buffer: &mut Buffer<'_>,
    ) -> Result<Option<u64>> {
        if let Some(decoding) = self.decoding.filter(|it| it.0.codec().has_visible_escapes()) {
            let end = before.min(buffer.len()?);
            for start in (from..end).step_by(DECODED_BLOCK) {
                let block = start..end.min(start + DECODED_BLOCK as u64);
                if let Some(&first) = self.decoded_starts(decoding, block, buffer)?.first() {
                    return Ok(Some(first));
                }
            }
            return Ok(None);
        }
        while let Some(start) = self.after_first_end(from, before, self.newline, buffer)? {
            if self.starts_line(start, buffer)? {
                return Ok(Some(start));
            }
            from = start + 1;
        }
        Ok(None)
    }

    /// The last offset below `before` at which a line starts.
    pub(crate) fn last_start(&self, before: u64, buffer: &mut Buffer<'_>) -> Result<u64> {
        if let Some(decoding) = self.decoding.filter(|it| it.0.codec().has_visible_escapes()) {
            for end in (1..=before.min(buffer.len()?)).rev().step_by(DECODED_BLOCK) {
                let block = end.saturating_sub(DECODED_BLOCK as u64)..end;
                if let Some(&last) = self.decoded_starts(decoding, block, buffer)?.last() {
                    return Ok(last);
                }
            }
            return Ok(0);
        }
        let mut top = self.round_down(before.saturating_sub(1));
        while top > self.phase {
            let bytes = buffer.bytes_before(top, self.unit_len as usize)?;
            let units = &bytes[bytes.len() % self.unit_len as usize..];
            let bottom = top - units.len() as u64;
            let last_end = self.scanner.line_ends(units, self.newline).next_back();
            top = match last_end.map(|index| bottom + index as u64) {
                Some(end) if self.starts_line(end + self.unit_len, buffer)? => {
                    return Ok(end + self.unit_len);
                }
                Some(end) => end,
                // The position is past the end of the file.
                None if bottom == top => self.round_down(buffer.len()?.min(top - 1)),
                None => bottom,
            };
        }
        Ok(0)
    }

    /// The offsets in `block` at which a line starts after a line end, found by decoding. This is
    /// for the encodings whose raw bytes do not show their line ends: UTF-7 can have one inside
    /// base 64, and in HZ a `~` before an LF cancels it.
    fn decoded_starts(
        &self,
        (encoding, errors): (Encoding, Errors),
        block: Range<u64>,
        buffer: &mut Buffer<'_>,
    ) -> Result<Vec<u64>> {
        const MARGIN: u64 = 64;
        let from =
            Steady::START_OF_FILE.advance_to(block.start.saturating_sub(1), encoding, buffer)?;
        let mut bytes = vec![0; (block.end + MARGIN - from.end) as usize];
        let bytes = buffer.read_at(from.end, &mut bytes)?;
        let mut window = Window::default();
        window.restart(from.shift);
        let (read, _) = encoding::decode(encoding, bytes, errors, &mut window)?;
        let ends_with_fault = read < bytes.len() && !errors.drops_bad_bytes();

        let (mut starts, mut passed) = (Vec::new(), 0);
        let is_line_end = |it: char| it == '\n' || it == '\r' && self.newline.reads_cr();
        while let Some(end) = window.rest().find(is_line_end) {
            let is_crlf = window.rest()[end..].starts_with("\r\n");
            window.advance(end + 1 + usize::from(is_crlf));
            passed += window.release_handed_out(&bytes[passed..]);
            let has_more = !window.rest().is_empty() || ends_with_fault;
            starts
                .extend(Some(from.end + passed as u64).filter(|it| has_more && block.contains(it)));
        }
        Ok(starts)
    }

    /// Whether there is an LF after `start`. If so, the line at `start` is complete, and bytes that
    /// are appended to the file cannot become part of it.
    pub(super) fn has_lf_after(&self, start: u64, buffer: &mut Buffer<'_>) -> Result<bool> {
        Ok(self.after_first_end(start + 1, u64::MAX, Newline::Keep, buffer)?.is_some())
    }

    /// The first offset in `from..before` that comes just after the bytes of a line end.
    fn after_first_end(
        &self,
        from: u64,
        before: u64,
        newline: Newline,
        buffer: &mut Buffer<'_>,
    ) -> Result<Option<u64>> {
        let mut at = self.round_down(from.saturating_sub(1));
        while at + self.unit_len < before {
            let bytes = buffer.bytes_from(at, self.unit_len as usize)?;
            let units = &bytes[..bytes.len() - bytes.len() % self.unit_len as usize];
            if let Some(index) = self.scanner.line_ends(units, newline).next() {
                return Ok(Some(at + index as u64 + self.unit_len).filter(|&next| next < before));
            }
            if units.is_empty() {
                break;
            }
            at += units.len() as u64;
        }
        Ok(None)
    }

    /// The start of the code unit that contains `offset`, or of the first unit if that is later.
    pub(crate) fn round_down(&self, offset: u64) -> u64 {
        self.phase + offset.saturating_sub(self.phase) / self.unit_len * self.unit_len
    }

    /// Whether a line starts at `offset`, given that the bytes of a CR or an LF come just before
    /// it.
    fn starts_line(&self, offset: u64, buffer: &mut Buffer<'_>) -> Result<bool> {
        let Some((encoding, errors)) = self.decoding else {
            return Ok(!buffer.bytes_from(offset, 1)?.is_empty());
        };
        if encoding.codec().has_escapes() && is_shifted(encoding, offset, buffer)? {
            return Ok(false);
        }
        let end = buffer.bytes_from(offset - self.unit_len, self.unit_len as usize)?;
        let is_after_cr = end.starts_with(self.scanner.cr());
        let first = first_char(encoding, errors, offset, buffer)?;
        Ok(first.is_some_and(|first| !(is_after_cr && first == '\n')))
    }
}

/// Whether an escape sequence before `offset` has selected a character set that has no line ends.
fn is_shifted(encoding: Encoding, offset: u64, buffer: &mut Buffer<'_>) -> Result<bool> {
    // Try the bytes that are in the buffer first. They usually have the answer, which saves a read.
    for least in [1, SHIFT_REACH] {
        let before = buffer.bytes_before(offset, least)?;
        let before = &before[before.len().saturating_sub(SHIFT_REACH)..];
        if let Some(footing) = encoding.codec().footing(before) {
            return Ok(!encoding.codec().has_line_ends(footing.shift));
        }
    }
    Ok(false)
}

/// The first character from `offset` on, passing over any bytes that decode to no text.
fn first_char(
    encoding: Encoding,
    errors: Errors,
    mut offset: u64,
    buffer: &mut Buffer<'_>,
) -> Result<Option<char>> {
    let (mut text, mut shift) = (String::new(), Shift::INITIAL);
    while text.is_empty()
        && let bytes @ [_, ..] = buffer.bytes_from(offset, PEEK)?
    {
        let mut sink = StringSink::new(&mut text, shift);
        offset +=
            match encoding::decode(encoding, &bytes[..bytes.len().min(PEEK)], errors, &mut sink)? {
                (0, Some(Step::Cut(len))) if errors.drops_bad_bytes() => len,
                (0, _) => return Ok(Some(char::REPLACEMENT_CHARACTER)),
                (len, _) => len,
            } as u64;
        shift = sink.shift;
    }
    Ok(text.chars().next())
}
