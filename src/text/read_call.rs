//! One call that reads text: how it fills the window from the buffer, and how it hands text out.
//!
//! Each kind of call, in `characters` and `records`, first measures what it wants, with
//! [`ReadCall::decode_more`] as often as it needs. It moves the window's cursor only when nothing
//! more can fail. That is why a failed read consumes nothing.

use super::feed::feed;
use super::lazy_auto;
use super::text_reader::TextReader;
use super::text_state::TextState;
use crate::buffer::Buffer;
use crate::detect::HEAD_SAMPLE;
use crate::encoding::string_from_utf8;
use crate::stream::DecodeRules;
use crate::{Error, ErrorKind, Result, storage};

/// Real text has at most this many raw bytes for each byte that a read returns. The worst case is a
/// CRLF in UTF-32, whose 8 bytes become one `\n`. The bound lets the read limit stop an endless
/// series of escape sequences, which yields no text.
const MAX_SHRINKAGE: usize = 8;

/// How many raw bytes may be decoded beyond the end of the value that a call returns.
const MAX_LOOKAHEAD: usize = 1 << 20;

/// A lower bound on the length of a value for which `raw_len` raw bytes have been read.
pub(super) fn least_text_len(raw_len: usize) -> usize {
    raw_len.saturating_sub(MAX_LOOKAHEAD) / MAX_SHRINKAGE
}

/// The reader, the shared state and the buffer, borrowed for one call that reads text.
pub(crate) struct ReadCall<'a> {
    pub(super) reader: &'a mut TextReader,
    pub(super) state: &'a mut TextState,
    pub(super) buffer: &'a mut Buffer<'a>,
    /// The read limit does not apply, because the call builds no value. To keep memory bounded all
    /// the same, a long stretch of bytes that yield no text is consumed as it is passed.
    pub(super) is_unbounded: bool,
    /// Bad bytes that would be an error are decoded as U+FFFD instead, so a skip can pass them.
    pub(super) passes_bad_bytes: bool,
}

impl<'a> ReadCall<'a> {
    /// Starts a call. If the reader is not active, this first recovers what decoding needs at the
    /// position: the encoding and the shift state.
    pub(super) fn begin(
        reader: &'a mut TextReader,
        state: &'a mut TextState,
        buffer: &'a mut Buffer<'_>,
    ) -> Result<Self> {
        buffer.begin_read()?;
        if !reader.is_active() {
            buffer.resync_offset()?;
            state.prepare_to_read(buffer)?;
            let shift = state.shifts.at(buffer.read_offset(), state.choice.definite(), buffer)?;
            reader.start(shift, state.newline);
        }
        Ok(Self { reader, state, buffer, is_unbounded: false, passes_bad_bytes: false })
    }

    /// The text that has been decoded and not handed out. Its line ends are as in the file.
    #[inline]
    pub(super) fn rest(&self) -> &str {
        self.reader.window.rest()
    }

    /// Whether the file may grow, so that what is unfinished at its end has to be held back.
    pub(super) fn follows(&self) -> bool {
        self.reader.rules.follow
    }

    pub(super) fn check_limit(&self, len: usize) -> Result<()> {
        if self.is_unbounded { Ok(()) } else { Error::check_limit(len, self.reader.rules.limit) }
    }
}

/// Filling the window.
impl ReadCall<'_> {
    /// Decodes more text into the window, or returns false at the end of the file. The caller is
    /// sure to use `wanted` more characters.
    ///
    /// This may compact the window. Lengths measured from the start of [`Self::rest`] stay valid,
    /// but ranges of the window do not.
    pub(super) fn decode_more(&mut self, wanted: usize) -> Result<bool> {
        self.reader.catch_up(self.buffer);
        self.reader.window.compact();
        let had = self.rest().len();
        while self.rest().len() == had {
            if !self.decode_step(wanted)? {
                return Ok(false);
            }
            let is_flood = self.reader.window.raw_len() > MAX_LOOKAHEAD + MAX_SHRINKAGE * had;
            if self.is_unbounded && is_flood && self.rest().len() == had {
                if had > 0 {
                    // The bytes cannot be consumed until the caller has taken the text before them.
                    return Ok(true);
                }
                self.consume_bytes_without_text();
            }
        }
        if had == 0 && self.is_after_cr() && self.rest().starts_with('\n') {
            // This LF belongs to a CR that was handed out before it arrived.
            self.reader.window.advance(1);
            return Ok(!self.rest().is_empty() || self.decode_more(wanted)?);
        }
        Ok(true)
    }

    /// Decodes some more bytes, which need not yield any text. Returns false if there are none.
    fn decode_step(&mut self, wanted: usize) -> Result<bool> {
        let decoded = self.reader.window.raw_len();
        self.check_limit(least_text_len(decoded))?;
        let offset = self.buffer.read_offset() + decoded as u64;
        if self.state.is_ahead_of_auto(offset) {
            self.buffer.gather(decoded + 1)?;
            let (window, bytes) = (&mut self.reader.window, &self.buffer.unread()[decoded..]);
            if bytes.is_empty() || lazy_auto::decode_ascii(bytes, window)? > 0 {
                return Ok(!bytes.is_empty());
            }
            self.state.bring_auto_to(offset, self.buffer)?;
        }
        let (is_stream, follows) = (!self.buffer.is_seekable(), self.follows());
        let (window, state) = (&mut self.reader.window, &mut *self.state);
        let rules = DecodeRules {
            errors: state.errors,
            most: window.next_stride(),
            passes_bad_bytes: self.passes_bad_bytes,
        };
        // `auto` looks ahead in a file anyway, and should not do that a byte at a time.
        let looks_ahead = state.choice.is_auto() && !is_stream;
        let wanted = if looks_ahead { wanted.max(HEAD_SAMPLE) } else { wanted };
        let len = feed(self.buffer, decoded, wanted, follows, |input| {
            let len = state.choice.decode(input, rules, window)?;
            if input.offset == 0 && len > 0 {
                // The step has seen the BOM, if there is one.
                state.is_bom_unknown = false;
            }
            if is_stream {
                state.own_line_end.observe(
                    state.choice.definite(),
                    input.offset,
                    &input.bytes[..len],
                );
            }
            Ok(len)
        });
        if let Some(examiner) = self.state.choice.examiner().filter(|_| !is_stream) {
            self.buffer.remember_bytes_at(examiner.plain_until());
        }
        Ok(len? > 0)
    }

    /// Whether the position is just after a CR that was handed out before anything followed it.
    fn is_after_cr(&self) -> bool {
        self.reader.newline.reads_cr()
            && self.reader.after_last_cr == Some(self.buffer.read_offset())
    }

    /// Consumes the bytes that yielded no text, but remembers a CR before them, since an LF after
    /// them still belongs to that CR.
    fn consume_bytes_without_text(&mut self) {
        let is_after_cr = self.is_after_cr();
        self.consume_all();
        if is_after_cr {
            self.reader.note_cr(self.buffer);
        }
    }

    /// If the first `len` bytes of the rest end with a CR, reads on to see whether an LF belongs to
    /// it. Returns false if a follower has to hold the CR back, because nothing has come after it.
    pub(super) fn await_lf(&mut self, len: usize) -> Result<bool> {
        Ok(!self.reader.ends_with_cr(len) || self.has_more_than(len)? || !self.follows())
    }

    /// Reads on to see whether anything follows the first `len` bytes of the rest. Bad bytes count
    /// as something. They are no error here: the call that reaches them reports them.
    pub(super) fn has_more_than(&mut self, len: usize) -> Result<bool> {
        if self.rest().len() > len {
            return Ok(true);
        }
        match self.decode_more(1) {
            Err(error) if error.kind() == ErrorKind::Encoding => Ok(true),
            result => result,
        }
    }

    /// Decodes a stream until its own line end is known. Bad bytes or the limit end the search.
    pub(super) fn look_for_own_line_end(mut self) -> Result<()> {
        while self.state.own_line_end.wants_more() && self.check_limit(self.rest().len()).is_ok() {
            match self.decode_more(1) {
                Ok(true) => {}
                Err(error) if error.kind() != ErrorKind::Encoding || error.is_binary() => {
                    return Err(error);
                }
                _ => break,
            }
        }
        Ok(())
    }
}

/// Handing text out.
impl ReadCall<'_> {
    /// Once all the text has been handed out, consumes its bytes and those after it that yielded
    /// none, such as a last escape sequence.
    pub(super) fn consume_all(&mut self) {
        let len = self.reader.window.release_all();
        self.buffer.consume(len);
    }

    /// Moves to the end of a file that has no more text, past any last bytes that yielded none. A
    /// follower stays before those bytes, since they belong to the character that is yet to come.
    pub(super) fn reach_end(&mut self) {
        if !self.follows() {
            self.consume_all();
        }
    }

    /// Hands out `len` bytes of the rest as a string, with the LF that completes a CR at their end.
    /// `ends_file` says that the file ends after them.
    pub(super) fn take(&mut self, len: usize, ends_file: bool) -> Result<Option<String>> {
        let len = self.reader.newline.with_lf(self.rest(), len);
        let copy = match self.reader.window.is_worth_taking(len) {
            true => None,
            false => Some(storage::copy_str(&self.rest()[..len])?),
        };
        self.reader.window.advance(len);
        if ends_file {
            self.reach_end();
        }
        let text = copy.unwrap_or_else(|| {
            self.reader.catch_up(self.buffer);
            self.reader.window.take_text()
        });
        Ok((len > 0).then(|| self.translate_handed_out(text)))
    }

    /// Hands out the rest of a UTF-8 file by taking the buffer's bytes as the text, which saves a
    /// second copy of the whole file. Gives `None` unless they are valid and within the limit.
    pub(super) fn take_rest_of_utf8(&mut self) -> Result<Option<String>> {
        // The first text has to be decoded as usual, since a BOM may change the encoding.
        let applies = !self.follows()
            && (!self.rest().is_empty() || self.decode_more(usize::MAX)?)
            && self.state.choice.definite().is_utf8()
            && !self.state.choice.is_auto();
        if !applies {
            return Ok(None);
        }
        self.reader.catch_up(self.buffer);
        let (offset, limit) = (self.buffer.read_offset(), self.reader.rules.limit);
        let len = self.buffer.gather(limit.saturating_add(1))?;
        if len > limit {
            return Ok(None);
        }
        let Some(mut text) = self.buffer.take(len, string_from_utf8)? else { return Ok(None) };
        if !self.buffer.is_seekable() {
            self.state.own_line_end.observe(self.state.choice.definite(), offset, text.as_bytes());
        }
        let window = &mut self.reader.window;
        window.restart(window.released_shift());
        if offset == 0 && text.starts_with('\u{FEFF}') {
            text.remove(0);
        }
        Ok(Some(self.translate_handed_out(text)))
    }

    /// Translates the line ends of `text`. A final CR is noted, so that an LF which arrives after
    /// it is not taken for a second line end.
    fn translate_handed_out(&mut self, text: String) -> String {
        if self.reader.newline.ends_with_cr(&text) {
            self.reader.note_cr(self.buffer);
        }
        self.reader.newline.translate(text)
    }
}
