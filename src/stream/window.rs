//! Decoded text, and the map from it back to raw bytes.
//!
//! ```text
//! text:  | bytes consumed | handed out, bytes not yet consumed | the rest |
//!        0                released                             cursor
//! ```
//!
//! Invariant: the text from `released` on is that of `runs`, whose raw bytes are the first
//! `raw_len` bytes that its user holds. A run with no text is consumed with the character that
//! follows it. Line ends are not translated until they are handed out.

use std::collections::{TryReserveError, VecDeque};
use std::ops::Range;

use crate::char_boundary;
use crate::encoding::{LONGEST_RUN, Run, Shift, Sink, TextBuffer};
use crate::lines::{LineIndex, Newline};
use crate::search::PausedSearch;
use crate::storage::{self, WORTH_MOVING};

/// A stride is the count of raw bytes that are decoded in one go. It starts this small after a seek
/// or a switch, when only a little may be wanted, and then grows.
const FIRST_STRIDE: usize = 256;

/// Text that was decoded ahead of its reader. The caller keeps the raw bytes until they are
/// released, so it can always tell the offset of the cursor, or drop the window and lose nothing.
#[derive(Default)]
pub(crate) struct Window {
    text: TextBuffer,
    /// The index in `text` up to which it has been handed out.
    cursor: usize,
    /// The index in `text` up to which its raw bytes have been consumed.
    released: usize,
    runs: VecDeque<Run>,
    raw_len: usize,
    /// The shift state at `released`.
    shift: Shift,
    stride: usize,
    lines: LineIndex,
    /// Where a reader of UTF-8 bytes has got to, if that is inside the character at the cursor.
    inside_char: usize,
    /// There is no CR between the cursor and this index.
    no_cr_until: usize,
    /// The progress of a search through the rest, for the end of a record that has not arrived yet.
    pub(crate) search: Option<Box<PausedSearch>>,
}

impl Window {
    /// Forgets all text. Decoding goes on in the state `shift`.
    pub(crate) fn restart(&mut self, shift: Shift) {
        self.text.remove_before(self.text.len());
        self.runs.clear();
        self.lines.clear();
        (self.cursor, self.released, self.raw_len, self.inside_char, self.no_cr_until) =
            (0, 0, 0, 0, 0);
        (self.shift, self.stride, self.search) = (shift, FIRST_STRIDE, None);
    }

    /// The text that has not been handed out.
    #[inline]
    pub(crate) fn rest(&self) -> &str {
        &self.text.as_str()[self.cursor..]
    }

    #[inline]
    pub(crate) fn slice(&self, range: Range<usize>) -> &str {
        &self.text.as_str()[range]
    }

    /// How many raw bytes have been decoded and not yet released.
    pub(crate) fn raw_len(&self) -> usize {
        self.raw_len
    }

    /// The shift state where the released text ends.
    pub(crate) fn released_shift(&self) -> Shift {
        self.shift
    }

    /// How many raw bytes to decode next. Each call gives more, up to a limit.
    pub(crate) fn next_stride(&mut self) -> usize {
        let longer = (4 * self.stride).min(LONGEST_RUN);
        std::mem::replace(&mut self.stride, longer)
    }

    /// Returns how many of the `unread` bytes belong to the text that was handed out since the
    /// last call. The caller must consume them.
    #[inline]
    pub(crate) fn release_handed_out(&mut self, unread: &[u8]) -> usize {
        let mut consumed = 0;
        while self.released < self.cursor
            && let Some(run) = self.runs.front_mut()
        {
            if self.cursor - self.released < usize::from(run.text) {
                let text = &self.text.as_str()[self.released..self.cursor];
                let raw = run.pass_start(&mut self.shift, text, &unread[consumed..]);
                (run.text, run.raw) = (run.text - text.len() as u16, run.raw - raw as u16);
                (self.released, consumed) = (self.cursor, consumed + raw);
            } else {
                self.shift = run.shift;
                self.released += usize::from(run.text);
                consumed += usize::from(run.raw);
                self.runs.pop_front();
            }
        }
        self.raw_len -= consumed;
        consumed
    }

    /// How many raw bytes have been handed out and not released, if that is known without counting
    /// characters. It is when they are UTF-8 and inside one run.
    #[inline(always)]
    pub(crate) fn unreleased_len(&self) -> Option<usize> {
        let len = self.cursor - self.released;
        let run = self.runs.front()?;
        (len < run.text.into() && run.is_verbatim()).then_some(len)
    }

    /// Like [`Self::release_handed_out`] once all text is handed out and none follows: it also
    /// covers a BOM or escape sequence at the very end.
    pub(crate) fn release_all(&mut self) -> usize {
        debug_assert_eq!(self.cursor, self.text.len());
        (self.shift, self.released) = (self.shift(), self.cursor);
        self.runs.clear();
        std::mem::take(&mut self.raw_len)
    }

    /// Frees the room of the text that was handed out and released.
    pub(crate) fn compact(&mut self) {
        if self.released > 0 && storage::is_worth_compacting(self.released, self.text.len()) {
            self.text.remove_before(self.released);
            self.forget_first(self.released);
        }
    }

    /// Adjusts every index for the removal of the first `len` bytes of text.
    fn forget_first(&mut self, len: usize) {
        self.lines.remove_first(len);
        for index in
            [&mut self.cursor, &mut self.released, &mut self.inside_char, &mut self.no_cr_until]
        {
            *index = index.saturating_sub(len);
        }
        if self.runs.capacity() > WORTH_MOVING.max(4 * self.runs.len()) {
            self.runs.shrink_to_fit();
        }
    }

    /// Hands out `len` bytes as they are.
    #[inline]
    pub(crate) fn advance(&mut self, len: usize) -> Range<usize> {
        self.cursor += len;
        self.lines.skip_to(self.cursor);
        self.cursor - len..self.cursor
    }

    /// Hands out the next line, if it is indexed, within `limit`, and sure of its end.
    #[inline(always)]
    pub(crate) fn ready_line(&mut self, limit: usize) -> Option<Range<usize>> {
        if let Some(end) = self.lines.pop_plain() {
            return Some(std::mem::replace(&mut self.cursor, end + 1)..end + 1);
        }
        let end = self.lines.peek()?;
        let line = self.cursor..end + 1;
        if line.end - line.start > limit {
            return None;
        }
        let bytes = self.text.as_str().as_bytes();
        if bytes[end] == b'\r' {
            self.cursor = line.end + usize::from(*bytes.get(end + 1)? == b'\n');
            self.text.turn_cr_into_lf(end);
        } else {
            self.cursor = line.end;
        }
        self.lines.pop();
        Some(line)
    }

    /// Hands out the next character, unless it is a CR or has yet to be decoded.
    #[inline(always)]
    pub(crate) fn ready_char(&mut self) -> Option<char> {
        let first = *self.text.as_str().as_bytes().get(self.cursor)?;
        if (b'\r' + 1..0x80).contains(&first) {
            // This character ends no line, so the index of lines needs no update.
            self.cursor += 1;
            return Some(first.into());
        }
        let character = self.rest().chars().next().filter(|&next| next != '\r')?;
        self.advance(character.len_utf8());
        Some(character)
    }

    /// Indexes the next line ends of the rest, for [`Self::ready_line`].
    pub(crate) fn find_lines(&mut self, newline: Newline, limit: usize) {
        self.lines.find(self.text.as_str().as_bytes(), self.cursor, newline, limit);
    }

    /// Hands out `len` bytes that end with a CR, and the LF after them if there is one, as a line.
    pub(crate) fn advance_over_cr(&mut self, len: usize, newline: Newline) -> Range<usize> {
        let line = self.cursor..self.cursor + len;
        self.advance(newline.with_lf(self.rest(), len));
        self.text.turn_cr_into_lf(line.end - 1);
        line
    }

    /// Whether [`Self::take_text`] is the better way to own the next `len` bytes.
    pub(crate) fn is_worth_taking(&self, len: usize) -> bool {
        self.cursor == 0 && len == self.text.len() && len >= WORTH_MOVING
    }

    /// Takes the text, all of which has been handed out and released.
    pub(crate) fn take_text(&mut self) -> String {
        self.forget_first(self.released);
        self.text.take()
    }

    /// The UTF-8 bytes that come next, up to the first CR if `stop_at_cr`.
    pub(crate) fn next_bytes(&mut self, stop_at_cr: bool) -> &[u8] {
        let bytes = self.text.as_str().as_bytes();
        let start = self.cursor.max(self.inside_char);
        if !stop_at_cr {
            return &bytes[start..];
        }
        let from = start.max(self.no_cr_until);
        self.no_cr_until =
            memchr::memchr(b'\r', &bytes[from..]).map_or(bytes.len(), |cr| from + cr);
        &bytes[start..self.no_cr_until]
    }

    /// Whether [`Self::advance_bytes`] has handed out only part of the character at the cursor.
    #[inline]
    pub(crate) fn is_inside_char(&self) -> bool {
        self.inside_char > self.cursor
    }

    /// Hands out `len` of [`Self::next_bytes`]. The cursor passes only whole characters.
    pub(crate) fn advance_bytes(&mut self, len: usize) {
        self.inside_char = self.cursor.max(self.inside_char) + len;
        self.advance(char_boundary::floor(self.text.as_str(), self.inside_char) - self.cursor);
    }
}

impl Sink for Window {
    fn text(&mut self) -> &mut TextBuffer {
        &mut self.text
    }

    fn shift(&self) -> Shift {
        self.runs.back().map_or(self.shift, |run| run.shift)
    }

    #[inline(always)]
    fn record(&mut self, run: Run) -> Result<(), TryReserveError> {
        self.runs.try_reserve(1)?;
        match self.runs.back_mut() {
            // Runs with no text are merged, or a flood of escape sequences would take more room as
            // runs than as bytes.
            Some(last)
                if run.text == 0 && last.text == 0 && usize::from(last.raw) < LONGEST_RUN =>
            {
                (last.raw, last.shift) = (last.raw + run.raw, run.shift);
            }
            _ => self.runs.push_back(run),
        }
        self.raw_len += usize::from(run.raw);
        Ok(())
    }
}
