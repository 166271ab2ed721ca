//! The one loop that encodes text, and what becomes of the text that an encoding lacks.
//!
//! It takes text in whole clusters (see [`cluster`]), since a letter and its accents may have to be
//! written as one character. It holds nothing back, so a caller can undo a call by cutting the
//! output and restoring the [`EncoderState`].

use std::borrow::Cow;
use std::collections::TryReserveError;

use unicode_normalization::UnicodeNormalization;

use super::catalogue::Encoding;
use super::cluster;
use super::codec::Shift;
use super::errors::Errors;
use super::spelling_cache::SpellingCache;
use super::translit::{self, Previous};
use crate::{Error, Fault, char_boundary, kernel, storage};

/// Text is encoded in pieces of about this size, so that scratch space and estimates stay small.
const PIECE: usize = 4096;

/// How many bytes of text are left to the [`SpellingCache`] once the codec has stopped at a
/// character that it lacks. Such characters seldom come alone, and the codec would stop at each.
const STRETCH: usize = 512;

/// The most bytes that one byte of UTF-8 can become: UTF-32, or an escape and a character.
const MAX_GROWTH: usize = 4;

#[derive(Debug)]
pub(crate) enum EncodeError {
    /// The text before this index has been written, and the character there cannot be.
    Unmappable(usize, char),
    OutOfMemory(TryReserveError),
}

impl EncodeError {
    /// The public error, for text that was to be written in `encoding`. `offset` converts an index
    /// in that text to the offset that the error reports.
    #[cold]
    pub(crate) fn describe(self, encoding: Encoding, offset: impl FnOnce(usize) -> u64) -> Error {
        match self {
            Self::OutOfMemory(error) => error.into(),
            Self::Unmappable(index, character) => {
                Error::from(Fault::Unwritable { character, encoding }).at(offset(index))
            }
        }
    }
}

/// What the encoder remembers of its output so far, because the next bytes depend on it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct EncoderState {
    shift: Shift,
    previous: Previous,
}

/// Encodes text in one encoding, and applies the error policy to the characters that it lacks.
#[derive(Debug)]
pub(crate) struct ClusterEncoder {
    encoding: Encoding,
    pub(crate) state: EncoderState,
    spellings: SpellingCache,
}

impl ClusterEncoder {
    /// An encoder that continues after bytes which left the encoding in the state `shift`.
    pub(crate) fn new(encoding: Encoding, shift: Shift) -> Self {
        let state = EncoderState { shift: shift.outside_code(), previous: Previous::default() };
        Self { encoding, state, spellings: SpellingCache::default() }
    }

    #[inline]
    pub(crate) fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Appends the bytes of `text`. What the encoding lacks is written in an equivalent spelling if
    /// there is one, and otherwise as `errors` says. `next` is the character after the text, if
    /// that is known.
    pub(crate) fn encode(
        &mut self,
        text: &str,
        next: Option<char>,
        errors: Errors,
        output: &mut Vec<u8>,
    ) -> Result<(), EncodeError> {
        let mut start = 0;
        while start < text.len() {
            let piece = first_piece(&text[start..], PIECE);
            self.keep_numbers_apart(piece, output)?;
            let (len, state) = (output.len(), self.state);
            let read = self.encode_mappable(piece, output)?;
            if read == piece.len() {
                start += read;
                continue;
            }
            let cluster = cluster::around(piece, read);
            if cluster.start < read {
                // It stopped at an accent, so the letter before that has to be taken back.
                output.truncate(len);
                self.state = state;
                self.encode_mappable(&piece[..cluster.start], output)?;
            }
            start = self.encode_stretch(text, start + cluster.start, next, errors, output)?;
        }
        Ok(())
    }

    /// [`Self::encode`] for a caller who keeps what was written before an error. Returns the length
    /// of that text. After an error its bytes end in ASCII, and so can stand alone.
    pub(crate) fn encode_up_to_error(
        &mut self,
        text: &str,
        next: Option<char>,
        errors: Errors,
        output: &mut Vec<u8>,
    ) -> (usize, Result<(), EncodeError>) {
        let (start, state) = (output.len(), self.state);
        let result = self.encode(text, next, errors, output);
        let written = match result {
            Ok(()) => text.len(),
            Err(EncodeError::Unmappable(index, _)) => {
                self.end_shift(output);
                index
            }
            Err(EncodeError::OutOfMemory(_)) => {
                output.truncate(start);
                self.state = state;
                0
            }
        };
        (written, result)
    }

    /// Appends the bytes of a short `text` to an `output` that has room for [`Self::most_bytes`].
    /// Returns false, perhaps having appended some, if the text needs [`Self::encode`].
    ///
    /// This does not record the last character, which transliteration depends on. So call
    /// [`Self::forget_text`] before any transliteration that follows.
    #[inline]
    pub(crate) fn try_encode(&mut self, text: &str, output: &mut Vec<u8>) -> bool {
        let codec = self.encoding.codec();
        text.len() <= PIECE && codec.encode(&mut self.state.shift, text, output) == text.len()
    }

    /// Marks the last character written as unknown. See [`Self::try_encode`].
    pub(crate) fn forget_text(&mut self) {
        self.state.previous = Previous::UNKNOWN;
    }

    /// The room that encoding `len` bytes of text can take, with slack for a vector store.
    pub(crate) fn most_bytes(len: usize) -> usize {
        MAX_GROWTH.saturating_mul(len).min(isize::MAX as usize) + kernel::SLACK
    }

    /// The most spare room that encoding `len` bytes of text asks of the output at any one time.
    pub(super) fn headroom(len: usize) -> usize {
        Self::most_bytes(len.min(PIECE))
    }

    /// What [`Self::end_shift`] would write.
    pub(crate) fn ending(&self) -> Cow<'static, [u8]> {
        self.encoding.codec().escape(self.state.shift, Shift::INITIAL)
    }

    pub(crate) fn shift(&self) -> Shift {
        self.state.shift
    }

    /// Takes note that the caller has copied the bytes of `text` to the output, and that they have
    /// left the encoding in `shift`.
    pub(crate) fn note_copy(&mut self, text: &str, shift: Shift) {
        self.state.shift = shift.outside_code();
        self.state.previous.wrote(text);
    }

    /// Appends the escape sequence that returns to ASCII, if the text has left it.
    pub(crate) fn end_shift(&mut self, output: &mut Vec<u8>) {
        output.extend_from_slice(&self.ending());
        self.state.shift = Shift::INITIAL;
    }

    /// Encodes up to the first character that the encoding lacks. Returns the length of that text.
    #[inline]
    fn encode_mappable(&mut self, text: &str, output: &mut Vec<u8>) -> Result<usize, EncodeError> {
        storage::reserve(output, Self::most_bytes(text.len())).map_err(EncodeError::OutOfMemory)?;
        let read = self.encoding.codec().encode(&mut self.state.shift, text, output);
        self.state.previous.wrote(&text[..read]);
        Ok(read)
    }

    /// Writes a space if `text` starts with a digit and the last stand-in ended in one. Otherwise
    /// `½5` would come out as `1/25`.
    #[inline]
    fn keep_numbers_apart(&mut self, text: &str, output: &mut Vec<u8>) -> Result<(), EncodeError> {
        if self.state.previous.ends_number() && text.starts_with(|next: char| next.is_ascii_digit())
        {
            self.encode_mappable(" ", output)?;
        }
        Ok(())
    }

    /// Writes clusters from `start`, where the codec stopped, and returns the index at which the
    /// codec should resume. That is after [`STRETCH`] bytes, or after the first cluster that is not
    /// in the cache and that the codec can write.
    #[inline(never)]
    fn encode_stretch(
        &mut self,
        text: &str,
        mut start: usize,
        next: Option<char>,
        errors: Errors,
        output: &mut Vec<u8>,
    ) -> Result<usize, EncodeError> {
        let end = start + first_piece(&text[start..], STRETCH).len();
        self.spellings.keep_only(errors);
        loop {
            let known = self.spellings.write(&text[start..end], &mut self.state.previous, output);
            start += known.map_err(EncodeError::OutOfMemory)?;
            if start == end {
                return Ok(end);
            }
            let cluster = first_piece(&text[start..end], 0);
            let next = text[start + cluster.len()..].chars().next().or(next);
            self.keep_numbers_apart(cluster, output)?;
            let len = output.len();
            let is_mappable = self.encode_first_of([cluster], output)?.is_some();
            let is_constant = is_mappable || self.respell(cluster, start, next, errors, output)?;
            if is_constant && !self.encoding.codec().has_escapes() {
                self.spellings.insert(cluster, &output[len..], self.state.previous);
            }
            start += cluster.len();
            if is_mappable {
                return Ok(start);
            }
        }
    }

    /// Writes a cluster that the codec cannot write as it is. `index` is its place in the text, for
    /// the error. Returns whether the spelling is independent of the neighbours, and so can be
    /// cached.
    fn respell(
        &mut self,
        cluster: &str,
        index: usize,
        next: Option<char>,
        errors: Errors,
        output: &mut Vec<u8>,
    ) -> Result<bool, EncodeError> {
        if self.encode_first_of(cluster::equivalents(cluster), output)?.is_some() {
            return Ok(true);
        }
        let mut characters = cluster.chars();
        if let (Some(only), None) = (characters.next(), characters.next()) {
            return self.substitute(only, index, next, errors, output);
        }
        // Transliteration needs whole letters: か with a voicing mark is "ga", not "ka".
        let parts: String =
            if errors.transliterates() { cluster.nfc().collect() } else { cluster.into() };
        for (start, part) in parts.match_indices(|_| true) {
            if self.encode_first_of([part], output)?.is_none() {
                self.respell(part, index + start, next, errors, output)?;
            }
        }
        Ok(false)
    }

    /// Like [`Self::respell`], for a character that has no bytes in any equivalent spelling.
    fn substitute(
        &mut self,
        character: char,
        index: usize,
        next: Option<char>,
        errors: Errors,
        output: &mut Vec<u8>,
    ) -> Result<bool, EncodeError> {
        if errors.transliterates() {
            let stand_ins = translit::stand_ins(self.state.previous, character, next);
            if let Some(spelling) = self.encode_first_of(stand_ins, output)? {
                self.state.previous.wrote_for(character, &spelling);
                return Ok(translit::is_constant(character, &spelling));
            }
        }
        let unmappable = || EncodeError::Unmappable(index, character);
        let text = errors.write(character).ok_or_else(unmappable)?;
        if !text.is_empty() {
            self.end_shift(output);
            self.encode_first_of([&text], output)?.ok_or_else(unmappable)?;
        }
        Ok(!errors.transliterates() || translit::is_constant(character, &text))
    }

    /// Writes the first of `spellings` that the encoding has in full, and returns it.
    fn encode_first_of<S: AsRef<str>>(
        &mut self,
        spellings: impl IntoIterator<Item = S>,
        output: &mut Vec<u8>,
    ) -> Result<Option<S>, EncodeError> {
        let (len, state) = (output.len(), self.state);
        for spelling in spellings {
            if self.encode_mappable(spelling.as_ref(), output)? == spelling.as_ref().len() {
                return Ok(Some(spelling));
            }
            output.truncate(len);
            self.state = state;
        }
        Ok(None)
    }
}

/// About `size` bytes from the start of `text`, in whole clusters.
#[inline]
fn first_piece(text: &str, size: usize) -> &str {
    if text.len() <= size {
        return text;
    }
    &text[..cluster::around(text, char_boundary::floor(text, size)).end]
}
