//! Reading lines backwards. Text can only be decoded forwards, so a block of whole lines is decoded
//! from its start, and its lines are then handed out from the last to the first.
//!
//! Invariant: while a block has lines left, the buffer's position is the start of the block, and
//! the buffer holds all of the block's bytes.

use super::lazy_auto;
use super::line_finder::LineFinder;
use super::read_call::least_text_len;
use super::text_state::TextState;
use crate::buffer::Buffer;
use crate::buffer::records::ReadRules;
use crate::encoding::{RawInput, Shift};
use crate::lines::Newline;
use crate::stream::{DecodeRules, Window};
use crate::{Error, ErrorKind, Result, storage};

/// The first block is small, since a caller may want only the last few lines.
const FIRST_BLOCK: usize = 1024;
const BLOCK: usize = 16 * 1024;

/// The state of one iteration over the lines before a position.
pub(crate) struct BackwardReader {
    finder: LineFinder,
    rules: ReadRules,
    newline: Newline,
    is_binary: bool,
    /// The decoded text of the block. It is not used in binary mode.
    window: Window,
    /// Where the block starts, and so where the next one ends.
    start: u64,
    /// The length of the block: that of its text, or of its bytes in binary mode.
    len: usize,
    /// How much of `len` has not been handed out yet.
    left: usize,
    /// The file's position as of the last [`Self::stop`]. It is not updated for each line, since
    /// that would mean measuring the line's raw bytes.
    position: u64,
    /// How many bytes to try for in the next block. It grows from [`FIRST_BLOCK`] to [`BLOCK`].
    block_size: usize,
}

impl BackwardReader {
    /// A reader of the lines before `position`.
    pub(super) fn new(
        finder: LineFinder,
        is_binary: bool,
        rules: ReadRules,
        position: u64,
        state: &TextState,
        buffer: &mut Buffer<'_>,
    ) -> Result<Self> {
        let len = buffer.len()?;
        let mut start = position.min(len);
        if rules.follow && start == len {
            let last_line = finder.last_start(len, buffer)?;
            start = if finder.has_lf_after(last_line, buffer)? { len } else { last_line };
        }
        Ok(Self {
            finder,
            rules,
            newline: if is_binary { Newline::Keep } else { state.newline },
            is_binary,
            window: Window::default(),
            start,
            len: 0,
            left: 0,
            position,
            block_size: FIRST_BLOCK,
        })
    }

    /// Whether the block has a line left.
    #[inline]
    pub(crate) fn is_ready(&self) -> bool {
        self.left > 0
    }

    /// Hands out the last line of a block of text.
    #[inline]
    pub(crate) fn take_text(&mut self) -> Result<String> {
        let text = &self.window.rest()[..self.left];
        let line = self.newline.last_line(text.as_bytes());
        Error::check_limit(line.len(), self.rules.limit)?;
        let mut copy = storage::copy_str(&text[line.clone()])?;
        if self.newline.ends_with_cr(&copy) {
            copy.pop();
            copy.push('\n');
        }
        self.left = line.start;
        Ok(copy)
    }

    /// Hands out the last line of a binary block. `unread` is the buffer's unread bytes, which
    /// start with the block.
    #[inline]
    pub(crate) fn take_bytes(&mut self, unread: &[u8]) -> Result<Vec<u8>> {
        let line = self.newline.last_line(&unread[..self.left]);
        Error::check_limit(line.len(), self.rules.limit)?;
        let copy = storage::copy(&unread[line.clone()])?;
        self.left = line.start;
        Ok(copy)
    }

    /// Drops the rest of the block, and returns the offset of the last line that was handed out.
    pub(crate) fn stop(&mut self, unread: &[u8]) -> u64 {
        if self.left < self.len {
            let raw_len = if self.is_binary {
                self.left
            } else {
                self.window.advance(self.left);
                self.window.release_handed_out(unread)
            };
            self.position = self.start + raw_len as u64;
        }
        (self.len, self.left) = (0, 0);
        self.position
    }

    /// Goes on to the block before this one, or returns false at the start of the file.
    pub(super) fn next_block(
        &mut self,
        state: &mut TextState,
        buffer: &mut Buffer<'_>,
    ) -> Result<bool> {
        self.stop(buffer.unread());
        while self.len == 0 && self.start > 0 {
            let end = self.start;
            self.start = self.find_block(end, buffer)?;
            self.len = if self.is_binary {
                load(self.start, end, buffer)?.len()
            } else {
                self.decode_sound_lines(end, state, buffer)?
            };
        }
        self.left = self.len;
        Ok(self.is_ready())
    }

    /// The start of a block of whole lines that ends at `end`.
    fn find_block(&mut self, end: u64, buffer: &mut Buffer<'_>) -> Result<u64> {
        let size = self.block_size;
        self.block_size = BLOCK.min(4 * size);
        buffer.bytes_before(end, size + size_of::<char>())?;
        if let Some(start) =
            self.finder.first_start(end.saturating_sub(size as u64), end, buffer)?
        {
            return Ok(start);
        }
        // No line starts in that range, so the block is one long line. Its length is checked first,
        // since it must not be loaded if it is far over the limit.
        let start = self.finder.last_start(end, buffer)?;
        let raw_len = usize::try_from(end - start).unwrap_or(usize::MAX);
        Error::check_limit(least_text_len(raw_len), self.rules.limit)?;
        Ok(start)
    }

    /// Decodes the block, and returns the length of its text.
    ///
    /// If the block has bad bytes, it is shortened to the lines after them. So the caller gets
    /// those lines first, and the error only when it reaches the bad line.
    fn decode_sound_lines(
        &mut self,
        end: u64,
        state: &mut TextState,
        buffer: &mut Buffer<'_>,
    ) -> Result<usize> {
        if state.can_read_ascii_undecided() && self.decode_ascii(end, buffer)? {
            return Ok(self.window.rest().len());
        }
        // Let `auto` read the file for itself. If it saw only the block, it might decide on a
        // sample that the end of the block has cut short.
        state.detect_up_to(buffer, end).or_else(Error::unless_encoding)?;
        loop {
            self.window.restart(Shift::INITIAL);
            let error = match self.decode(end, state, buffer) {
                Err(error) if error.kind() == ErrorKind::Encoding => error,
                result => return result,
            };
            let bad = self.start + self.window.raw_len() as u64;
            self.start = self.finder.first_start(bad + 1, end, buffer)?.ok_or(error)?;
        }
    }

    /// Decodes the block without asking `auto`, if it is all plain ASCII. Returns whether it was.
    fn decode_ascii(&mut self, end: u64, buffer: &mut Buffer<'_>) -> Result<bool> {
        let (bytes, window) = (load(self.start, end, buffer)?, &mut self.window);
        window.restart(Shift::INITIAL);
        while lazy_auto::decode_ascii(&bytes[window.raw_len()..], window)? > 0 {}
        Ok(window.raw_len() == bytes.len())
    }

    /// Decodes the bytes from the start of the block to `end`, and returns the length of the text.
    fn decode(
        &mut self,
        end: u64,
        state: &mut TextState,
        buffer: &mut Buffer<'_>,
    ) -> Result<usize> {
        let encoding = state.choice.definite();
        // A few Big5 codes stand for two characters, and the position may be between the two. The
        // whole code is then decoded, and its second character is left out.
        let is_inside_code = end == self.position
            && state.shifts.search(end, encoding, buffer)?.is_inside_code
            && !buffer.bytes_from(end, 1)?.is_empty();
        let shift = state.shifts.search(self.start, encoding, buffer)?;
        buffer.rewind(self.start);
        state.bring_auto_to(self.start, buffer)?;
        let bytes = load(self.start, end + u64::from(is_inside_code), buffer)?;
        let input = RawInput { offset: self.start, ..RawInput::whole(bytes) };
        let rules = DecodeRules { errors: state.errors, most: BLOCK, passes_bad_bytes: false };
        self.window.restart(shift);
        while self.window.raw_len() < bytes.len()
            && state.choice.decode(input.skip(self.window.raw_len()), rules, &mut self.window)? > 0
        {
        }
        let text = self.window.rest();
        Ok(text.strip_suffix(|_| is_inside_code).unwrap_or(text).len())
    }
}

/// Loads the bytes in `start..end`, and moves the buffer's position to `start`.
fn load<'b>(start: u64, end: u64, buffer: &'b mut Buffer<'_>) -> Result<&'b [u8]> {
    let len = usize::try_from(end - start).unwrap_or(usize::MAX);
    let len = buffer.bytes_from(start, len)?.len().min(len);
    buffer.rewind(start);
    Ok(&buffer.unread()[..len])
}
