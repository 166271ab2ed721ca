//! Writing text: the state that lasts from one write to the next, and the steps of one write.
//!
//! Text is encoded straight into the buffer's output, and taken back if that fails.
//!
//! A caller of the `utf8` view may write a letter in one call and its combining accents in the
//! next, while a legacy encoding has to write them as one character. To hold the letter back would
//! delay its errors and the position. So it is encoded at once, and the next write takes it back
//! out of the buffer if accents follow.
//!
//! Such a caller may also cut the UTF-8 of one character in two. [`SplitChar`] keeps the first part
//! until the next write brings the rest.

use std::borrow::Cow;

use super::text_state::TextState;
use crate::buffer::{Buffer, Ending};
use crate::encoding::{
    ClusterEncoder, EncodeError, EncoderState, Encoding, Errors, Shift, is_mark, string_from_utf8,
};
use crate::{Error, ErrorKind, Fault, Result, storage};

/// The state that lasts from one write of text to the next.
pub(crate) struct TextWriter {
    encoder: ClusterEncoder,
    /// The last bytes of the output came from the encoder, so it may still have to write an escape
    /// sequence to end them.
    has_written: bool,
    /// What is written for `\n`, or `None` until the next write has found that out.
    line_end: Option<&'static str>,
    /// `auto` has not decided, so `encoder` is a temporary one for ASCII. It is replaced when text
    /// comes that is not ASCII.
    is_provisional: bool,
    split_char: SplitChar,
    /// The error policy writes look-alikes for characters that the encoding lacks. The choice of
    /// one depends on the text before it, even that of an earlier write.
    transliterates: bool,
    last_letter: Option<Letter>,
}

/// A letter at the end of the output, which has to be encoded again if an accent follows it.
struct Letter {
    text: String,
    /// The state that the encoder had before it encoded the letter.
    state: EncoderState,
    /// How many bytes the letter was encoded as.
    len: usize,
    /// The offset just after those bytes.
    end: u64,
}

/// What comes after the text of a write.
#[derive(Clone, Copy, PartialEq, Eq)]
enum After {
    Nothing,
    LineEnd,
    /// More of the same text, which was cut at an arbitrary place.
    More,
}

impl TextWriter {
    pub(super) fn new(errors: Errors) -> Self {
        let (encoder, split_char) =
            (ClusterEncoder::new(Encoding::UTF8, Shift::INITIAL), SplitChar::default());
        Self {
            encoder,
            has_written: false,
            line_end: None,
            is_provisional: false,
            split_char,
            transliterates: errors.transliterates(),
            last_letter: None,
        }
    }

    #[inline]
    pub(super) fn is_active(&self) -> bool {
        self.has_written || !self.split_char.is_empty()
    }

    pub(super) fn forget_line_end(&mut self) {
        self.line_end = None;
    }

    /// Prepares for a new error policy.
    pub(super) fn set_errors(&mut self, errors: Errors) {
        if errors.transliterates() && !self.transliterates {
            self.encoder.forget_text();
        }
        (self.transliterates, self.last_letter) = (errors.transliterates(), None);
    }

    /// Whether `text` may be a piece of a longer text that was cut between a letter and its
    /// accents, at either end. Such a piece cannot take the fast path.
    #[inline]
    pub(crate) fn may_be_cut(&self, text: &str) -> bool {
        let encoding = self.encoder.encoding();
        encoding.is_legacy()
            && (text.starts_with(is_mark) || encoding.settled_len(text) < text.len())
    }

    /// Whether more text needs nothing but [`Self::try_encode`]: no BOM, no look at the file, and
    /// no state to keep or to restore if it fails.
    #[inline]
    pub(crate) fn only_encodes(&self) -> bool {
        self.has_written
            && (!self.transliterates || !self.encoder.encoding().is_legacy())
            && self.line_end.is_some()
            && self.split_char.is_empty()
            && !self.encoder.encoding().codec().has_shifts()
    }

    /// Whether more text can be copied to the output as it is: the file is UTF-8 with LF line ends.
    #[inline]
    pub(crate) fn only_copies(&self) -> bool {
        self.only_encodes() && self.encoder.encoding().is_utf8() && self.line_end == Some("\n")
    }

    /// Appends `text` and, if asked, a line end. Returns false, perhaps having appended some, if
    /// the text needs a [`WriteCall`].
    #[inline]
    pub(crate) fn try_encode(&mut self, text: &str, newline: bool, output: &mut Vec<u8>) -> bool {
        let Some(line_end) = self.line_end else { return false };
        (line_end == "\n" || !text.contains('\n'))
            && self.encoder.try_encode(text, output)
            && (!newline || self.encoder.try_encode(line_end, output))
    }

    /// The most room that [`Self::try_encode`] takes for `text`.
    #[inline]
    pub(crate) fn most_bytes(text: &str) -> usize {
        ClusterEncoder::most_bytes(text.len() + "\r\n".len())
    }
}

/// One call that writes text.
pub(crate) struct WriteCall<'a> {
    writer: &'a mut TextWriter,
    state: &'a mut TextState,
    buffer: &'a mut Buffer<'a>,
}

impl<'a> WriteCall<'a> {
    pub(super) fn new(
        writer: &'a mut TextWriter,
        state: &'a mut TextState,
        buffer: &'a mut Buffer<'_>,
    ) -> Self {
        Self { writer, state, buffer }
    }

    /// Writes `text` and, if asked, a line end. Returns how many bytes they came to.
    pub(crate) fn write(mut self, text: &str, newline: bool) -> Result<usize> {
        self.end_split_char()?;
        if text.is_empty() && !newline && !self.is_before_bom()? {
            return Ok(0);
        }
        self.encode(text, if newline { After::LineEnd } else { After::Nothing })
    }

    /// Whether the position is 0 in a file that has a BOM. Even an empty write has to write the BOM
    /// there. Otherwise a caller who writes an empty text and truncates would remove the BOM too.
    fn is_before_bom(&mut self) -> Result<bool> {
        if !(self.buffer.is_seekable()
            && self.buffer.is_readable()
            && self.buffer.write_offset()? == 0)
        {
            return Ok(false);
        }
        self.state.learn_bom(self.buffer)?;
        Ok(self.state.choice.bom().is_some())
    }

    /// Writes UTF-8 that may start or end inside a character.
    pub(crate) fn write_utf8(mut self, bytes: &[u8]) -> Result<()> {
        if bytes.is_empty() && self.writer.split_char.is_empty() {
            return self.write("", false).map(drop);
        }
        let encoding = self.state.choice.definite();
        let joined = self.writer.split_char.join(bytes, encoding, self.state.errors);
        let result = joined.and_then(|(text, unfinished)| {
            let written = self.encode_piece(&text);
            if !is_refusal(&written) {
                self.writer.split_char = unfinished;
            }
            written
        });
        match result {
            Err(error) if error.accepted() > 0 => Err(error.with_accepted(bytes.len())),
            Err(error) if error.kind() == ErrorKind::Encoding => {
                self.writer.split_char.note_refusal();
                Err(error)
            }
            result => result.map(drop),
        }
    }

    /// Ends the text: settles an unfinished character, and returns to the initial shift state.
    pub(super) fn stop(mut self) -> Result<()> {
        let split_char = self.end_split_char();
        if self.writer.has_written {
            self.end_shift().map_err(Error::without_accepted)?;
            if self.buffer.is_seekable() {
                self.state.shifts.remember(self.buffer.offset(), Shift::INITIAL);
            }
            (self.writer.has_written, self.writer.line_end) = (false, None);
            self.writer.last_letter = None;
        }
        split_char
    }

    /// Writes `text` as if it had come in one piece with the text before it. If it may change the
    /// last letter, that letter is taken back out of the buffer and encoded again with `text`.
    fn encode_piece(&mut self, text: &str) -> Result<usize> {
        if text.is_empty() {
            return Ok(0);
        }
        // This may flush, so it comes before anything is taken back.
        self.prepare(text)?;
        let may_change = self.writer.transliterates || text.starts_with(is_mark);
        let end = self.buffer.offset();
        let letter = self.writer.last_letter.take_if(|letter| may_change && letter.end == end);
        let taken = letter.and_then(|letter| Some((self.buffer.take_back(letter.len)?, letter)));
        let Some((bytes, letter)) = taken else { return self.encode(text, After::More) };

        let state = std::mem::replace(&mut self.writer.encoder.state, letter.state);
        let written = self.encode(&[&letter.text, text].concat(), After::More);
        if is_refusal(&written) {
            self.buffer.put_back(&bytes);
            self.writer.encoder.state = state;
            self.writer.last_letter = Some(Letter { end: self.buffer.offset(), ..letter });
        }
        written
    }

    /// Writes the BOM if one is due, and then `text`.
    fn encode(&mut self, text: &str, after: After) -> Result<usize> {
        let (line_end, newline) = (self.prepare(text)?, after == After::LineEnd);
        let offset = self.buffer.write_offset()?;
        let bom = if offset == 0 { self.state.choice.bom_to_write() } else { None };
        let encoder = &mut self.writer.encoder;
        let (state, mut letter) = (encoder.state, None);
        let result = if encoder.encoding().is_utf8() && line_end == "\n" && bom.is_none() {
            self.buffer.write(text.as_bytes(), newline)
        } else {
            let (choice, errors) = (&self.state.choice, self.state.errors);
            let name = if choice.is_auto() { encoder.encoding() } else { choice.encoding() };
            let describe = |error: EncodeError| error.describe(name, |_| offset);
            let (settled, last) = match after {
                After::More => text.split_at(encoder.encoding().settled_len(text)),
                After::Nothing => (text, ""),
                After::LineEnd => (text, line_end),
            };
            let produce = |output: &mut Vec<u8>| {
                storage::append(output, bom.map_or(&[], |bom| bom.bytes()))?;
                let next = last.chars().next();
                encode_lines(encoder, settled, next, line_end, errors, output).map_err(describe)?;
                let (start, state) = (output.len(), encoder.state);
                encoder.encode(last, None, errors, output).map_err(describe)?;
                let open = if after == After::More { output.len() - start } else { 0 };
                letter = (after == After::More && !last.is_empty()).then_some((last, state, open));
                Ok(Ending { owed: encoder.ending().len(), open })
            };
            let result = self.buffer.write_with(|| newline || text.contains('\n'), produce);
            // The caller counts what was accepted in bytes of its text, not of the file.
            result.map_err(|error| match error.accepted() {
                0 => error,
                _ => error.with_accepted(text.len() + usize::from(newline)),
            })
        };
        if is_refusal(&result) {
            encoder.state = state;
            return result;
        }
        if !matches!(result, Ok(0)) {
            (self.writer.has_written, self.writer.line_end) = (true, Some(line_end));
        }
        let end = self.buffer.offset();
        self.writer.last_letter = (letter.filter(|_| self.writer.has_written))
            .map(|(text, state, len)| Letter { text: text.into(), state, len, end });
        result
    }

    /// Prepares to write `text`: learns the format of the file and sets up the encoder, unless that
    /// has been done. Returns the line end to write for `\n`.
    fn prepare(&mut self, text: &str) -> Result<&'static str> {
        if let Some(line_end) = self.writer.line_end
            && (!self.writer.is_provisional || text.is_ascii())
        {
            return Ok(line_end);
        }
        let is_seekable = self.buffer.is_seekable();
        if is_seekable {
            self.state.prepare_to_write(text.is_ascii(), self.buffer)?;
        }
        if !self.writer.has_written || self.writer.is_provisional {
            let shift = if is_seekable { self.shift_in_file()? } else { Shift::INITIAL };
            let is_provisional = is_seekable && self.state.choice.encoding() == Encoding::AUTO;
            let encoding =
                if is_provisional { Encoding::ascii() } else { self.state.choice.to_write() };
            self.writer.encoder = ClusterEncoder::new(encoding, shift);
            self.writer.is_provisional = is_provisional;
        }
        Ok(self.state.newline_to_write().characters())
    }

    /// The shift state where the write will land.
    fn shift_in_file(&mut self) -> Result<Shift> {
        let offset = self.buffer.write_offset()?;
        self.state.shifts.at(offset, self.state.choice.definite(), self.buffer)
    }

    /// Settles a character that a write left unfinished, now that its rest will not come.
    fn end_split_char(&mut self) -> Result<()> {
        let split_char = std::mem::take(&mut self.writer.split_char);
        let text = split_char.substitute(self.state.errors)?;
        let written = if text.is_empty() { Ok(0) } else { self.encode(&text, After::Nothing) };
        // Keep the character for another try only if the device failed. An encoding error would
        // just happen again.
        if is_refusal(&written) && written.as_ref().is_err_and(|it| it.kind() == ErrorKind::Io) {
            self.writer.split_char = split_char;
        }
        written.map(drop).map_err(Error::without_accepted)
    }

    /// Writes the escape sequence that returns to ASCII, if the text has left it.
    fn end_shift(&mut self) -> Result<()> {
        let encoder = &mut self.writer.encoder;
        if encoder.ending().is_empty() {
            return Ok(());
        }
        let state = encoder.state;
        let produce = |output: &mut Vec<u8>| {
            encoder.end_shift(output);
            Ok(Ending::default())
        };
        let written = self.buffer.write_with(|| false, produce);
        if is_refusal(&written) {
            encoder.state = state;
        }
        written.map(drop)
    }
}

/// Whether a write failed with none of its bytes accepted.
fn is_refusal(written: &Result<usize>) -> bool {
    written.as_ref().is_err_and(|error| error.accepted() == 0)
}

/// Encodes `text`, with `line_end` for each `\n`. `next` is the character that will follow it.
fn encode_lines(
    encoder: &mut ClusterEncoder,
    mut text: &str,
    next: Option<char>,
    line_end: &str,
    errors: Errors,
    output: &mut Vec<u8>,
) -> Result<(), EncodeError> {
    while line_end != "\n"
        && let Some((line, rest)) = text.split_once('\n')
    {
        encoder.encode(line, None, errors, output)?;
        encoder.encode(line_end, None, errors, output)?;
        text = rest;
    }
    encoder.encode(text, next, errors, output)
}

/// The first bytes of a character that a write of UTF-8 bytes left unfinished.
#[derive(Default)]
struct SplitChar {
    bytes: Vec<u8>,
    /// The write that should have finished the character was refused. The bytes are kept in case
    /// that write is repeated. If it is not, they are dropped silently, since the caller has had an
    /// error already.
    was_refused: bool,
}

impl SplitChar {
    #[inline]
    fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    fn note_refusal(&mut self) {
        self.was_refused = true;
    }

    /// Joins `bytes` to the unfinished character. Returns the whole characters that result, and the
    /// new unfinished one.
    fn join<'a>(
        &mut self,
        bytes: &'a [u8],
        encoding: Encoding,
        errors: Errors,
    ) -> Result<(Cow<'a, str>, Self)> {
        if self.was_refused && !matches!(bytes.first(), Some(0x80..0xC0)) {
            *self = Self::default();
        }
        if self.is_empty()
            && unfinished_len(bytes, encoding) == 0
            && let Ok(text) = simdutf8::basic::from_utf8(bytes)
        {
            return Ok((text.into(), Self::default()));
        }
        let mut joined = self.bytes.clone();
        storage::append(&mut joined, bytes)?;
        let unfinished = joined.split_off(joined.len() - unfinished_len(&joined, encoding));
        let text = string_from_utf8(joined).or_else(|bytes| errors.text_to_write(&bytes))?;
        Ok((text.into(), Self { bytes: unfinished, was_refused: false }))
    }

    /// The text to write in place of the unfinished character, now that its rest will not come. The
    /// error policy decides whether that is an error.
    fn substitute(&self, errors: Errors) -> Result<String> {
        let Some(first) = self.bytes.first().filter(|_| !self.was_refused) else {
            return Ok(String::new());
        };
        errors.text_to_write(&self.bytes).map_err(|_| {
            let fault = Fault::CutCharacter { bytes: self.bytes.clone(), encoding: Encoding::UTF8 };
            Error::from(fault).worded(format_args!(
                "the character that an earlier write began with 0x{first:02X} was never finished"
            ))
        })
    }
}

/// How many bytes at the end of the UTF-8 `bytes` have to wait for the next write, because they are
/// only the start of a character of `encoding`.
fn unfinished_len(bytes: &[u8], encoding: Encoding) -> usize {
    let is_cut = |tail| str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
    let lens = 1..=bytes.len().min(3);
    let cut = lens.into_iter().find(|len| is_cut(&bytes[bytes.len() - len..])).unwrap_or(0);
    // Korean encodings have whole syllables, but not the consonant that starts a decomposed one. So
    // such a consonant (U+1100 to U+1112) has to wait for its vowel.
    let can_write = |text| encoding.encode(text, Errors::Strict).is_ok();
    match bytes[..bytes.len() - cut] {
        [.., 0xE1, 0x84, 0x80..=0x92] if can_write("가") && !can_write("\u{1100}") => cut + 3,
        _ => cut,
    }
}
