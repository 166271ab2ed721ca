//! The state that lasts from one text read to the next, and the reads that need nothing else.

use std::ops::Range;

use super::shifts::Shifts;
use super::text_state::TextState;
use crate::buffer::Buffer;
use crate::buffer::records::ReadRules;
use crate::encoding::Shift;
use crate::lines::Newline;
use crate::stream::Window;

/// The text that has been decoded ahead of the position.
///
/// The `ready_` methods are fast paths, which give `None` unless the window can serve them at once.
/// Invariant: the window is empty unless the reader is active. So those methods need not check the
/// state of the file.
pub(crate) struct TextReader {
    pub(super) window: Window,
    pub(super) rules: ReadRules,
    /// The window may hold text whose bytes the buffer has not consumed.
    is_active: bool,
    /// The setting as it was when the reader became active.
    pub(super) newline: Newline,
    /// The offset after a CR that was handed out before anything followed it. An LF that arrives at
    /// this offset later is the second half of that line end, and is dropped.
    pub(super) after_last_cr: Option<u64>,
    /// The progress of a follower's unfinished skip. Like the window, it is dropped by
    /// [`Self::stop`].
    pub(super) held_skip: Option<Box<HeldSkip>>,
}

/// A position that a reader can go back to, with the state that decoding needs there.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub(super) offset: u64,
    shifts: Shifts,
    after_last_cr: Option<u64>,
}

/// How far a follower had got in skipping a record that turned out to be unfinished. The next skip
/// from `start` resumes at `reached`.
pub(super) struct HeldSkip {
    pub(super) start: u64,
    pub(super) delimiter: u8,
    pub(super) is_text: bool,
    pub(super) reached: Mark,
}

impl TextReader {
    pub(super) fn new(rules: ReadRules) -> Self {
        let (window, after_last_cr, held_skip) = Default::default();
        Self { window, rules, is_active: false, newline: Newline::Keep, after_last_cr, held_skip }
    }

    #[inline]
    pub(crate) fn rules(&self) -> ReadRules {
        self.rules
    }

    #[inline]
    pub(super) fn is_active(&self) -> bool {
        self.is_active
    }

    /// The text of a range that the last read returned.
    #[inline]
    pub(crate) fn slice(&self, range: Range<usize>) -> &str {
        self.window.slice(range)
    }

    /// Hands out the next line.
    #[inline(always)]
    pub(crate) fn ready_line(&mut self) -> Option<Range<usize>> {
        self.window.ready_line(self.rules.limit)
    }

    /// Hands out the next character. A CR is never ready, since an LF may belong to it.
    #[inline(always)]
    pub(crate) fn ready_char(&mut self) -> Option<char> {
        self.window.ready_char()
    }

    /// The character that [`Self::ready_char`] would give.
    #[inline]
    pub(crate) fn peek_ready_char(&self) -> Option<char> {
        self.window.rest().chars().next().filter(|&next| next != '\r')
    }

    /// How many raw bytes the buffer has to consume to catch up, if that is known without counting
    /// characters.
    #[inline(always)]
    pub(crate) fn unreleased_len(&self) -> Option<usize> {
        self.window.unreleased_len()
    }

    /// Whether a read of a stream has met the end, and no text is left before it.
    pub(crate) fn has_met_end(&self, buffer: &Buffer<'_>) -> bool {
        let without_text = if self.window.rest().is_empty() { self.window.raw_len() } else { 0 };
        buffer.met_end() && buffer.unread().len() == without_text
    }

    /// Finds the line ends of the text that has been decoded, which makes its lines ready.
    pub(crate) fn find_lines(&mut self) {
        self.window.find_lines(self.newline, self.rules.limit);
    }

    /// Whether the next `len` bytes of text end with a CR that ends a line.
    #[inline]
    pub(super) fn ends_with_cr(&self, len: usize) -> bool {
        self.newline.ends_with_cr(&self.window.rest()[..len])
    }

    /// Hands out `len` bytes of text, as a range of the window. A CR at their end is turned into an
    /// LF, and an LF that follows that CR is passed too.
    pub(super) fn hand_out(&mut self, len: usize, buffer: &mut Buffer<'_>) -> Range<usize> {
        if !self.ends_with_cr(len) {
            return self.window.advance(len);
        }
        let is_bare = self.window.rest().len() == len;
        let range = self.window.advance_over_cr(len, self.newline);
        if is_bare {
            self.note_cr(buffer);
        }
        range
    }

    /// Notes that a CR has just been handed out, in case its LF has yet to be written.
    pub(super) fn note_cr(&mut self, buffer: &mut Buffer<'_>) {
        if self.window.rest().is_empty() {
            self.catch_up(buffer);
            self.after_last_cr = Some(buffer.read_offset());
        }
    }

    pub(super) fn forget_last_cr(&mut self) {
        self.after_last_cr = None;
    }

    /// Makes the reader active, with an empty window that starts in the state `shift`.
    pub(super) fn start(&mut self, shift: Shift, newline: Newline) {
        self.window.restart(shift);
        (self.is_active, self.newline) = (true, newline);
    }

    /// Brings the buffer to the position: consumes the bytes of the text that has been handed out.
    #[inline]
    pub(crate) fn catch_up(&mut self, buffer: &mut Buffer<'_>) {
        let len = self.window.release_handed_out(buffer.unread());
        buffer.consume(len);
    }

    /// Makes the reader inactive: the buffer catches up, and the rest of the window is dropped.
    /// Nothing is lost, since the raw bytes of that rest are still in the buffer.
    #[inline]
    pub(super) fn stop(&mut self, state: &mut TextState, buffer: &mut Buffer<'_>) {
        self.held_skip = None;
        if self.is_active {
            self.catch_up(buffer);
            state.shifts.remember(buffer.read_offset(), self.window.released_shift());
            self.window.restart(Shift::INITIAL);
            self.is_active = false;
        }
    }

    pub(super) fn mark(&mut self, state: &TextState, buffer: &mut Buffer<'_>) -> Mark {
        self.catch_up(buffer);
        let (offset, mut shifts) = (buffer.offset(), state.shifts);
        if self.is_active {
            shifts.remember(offset, self.window.released_shift());
        }
        Mark { offset, shifts, after_last_cr: self.after_last_cr }
    }

    pub(super) fn rewind(&mut self, mark: Mark, state: &mut TextState, buffer: &mut Buffer<'_>) {
        self.stop(state, buffer);
        if buffer.rewind(mark.offset) {
            (state.shifts, self.after_last_cr) = (mark.shifts, mark.after_last_cr);
        }
    }
}

/// The text as UTF-8 bytes, of which the `std::io` view may take any number.
impl TextReader {
    /// Whether [`Self::next_utf8`] has something to give without more decoding.
    #[inline]
    pub(crate) fn has_ready_utf8(&self) -> bool {
        self.window.rest().len() > usize::from(self.is_at_cr())
    }

    /// Whether a part of the next character has been taken.
    #[inline]
    pub(crate) fn is_inside_char(&self) -> bool {
        self.window.is_inside_char()
    }

    /// The translated text that comes next.
    #[inline]
    pub(crate) fn next_utf8(&mut self) -> &[u8] {
        if self.is_at_cr() { b"\n" } else { self.window.next_bytes(self.newline.reads_cr()) }
    }

    /// Hands out `len` bytes of [`Self::next_utf8`].
    #[inline]
    pub(crate) fn consume_utf8(&mut self, len: usize, buffer: &mut Buffer<'_>) {
        let len = len.min(self.next_utf8().len());
        if len > 0 && self.is_at_cr() {
            self.hand_out(1, buffer);
        } else {
            self.window.advance_bytes(len);
        }
    }

    /// Whether the next character is a CR that ends a line.
    #[inline]
    pub(super) fn is_at_cr(&self) -> bool {
        self.newline.reads_cr() && self.window.rest().starts_with('\r')
    }
}
