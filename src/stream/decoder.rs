//! Decoding bytes in memory, whole or in pieces.

use std::borrow::Cow;
use std::fmt;

use super::encoding_choice::{DecodeRules, EncodingChoice, Request};
use crate::detect::{self, Certainty, Detection, Hints, InputKind};
use crate::encoding::{
    Backlog, Bom, Encoding, Errors, LONGEST_RUN, RawInput, Shift, StringSink, decode_plain,
    str_from_ascii,
};
use crate::{Error, Result};

/// `auto` looks through this many bytes and they are then decoded, while they are in the cache.
const STRIDE: usize = 64 * 1024;

/// Turns bytes that come in pieces into text, with no I/O.
///
/// The text is what a file with those bytes gives, but no line end is translated. It does not
/// depend on where the pieces are cut, since a cut character is held back. `auto` decides as it
/// does on a pipe, at the first line that leaves no doubt. Always end with
/// [`finish`](Self::finish).
///
/// After an error, the text is complete up to the bytes at its [`offset`](crate::Error::offset).
/// The rest are kept, and each call fails on them again. If they are only bad bytes,
/// [`seterrors`](Self::seterrors) can let them pass.
///
/// ```
/// use uncil_io::{Decoder, Errors};
///
/// let (mut decoder, mut text) = (Decoder::new("shift_jis".parse()?, Errors::Strict), String::new());
/// decoder.push(b"\x93\x8C\x8B", &mut text)?;
/// assert_eq!(text, "東");
/// decoder.push(b"\x9E", &mut text)?;
/// decoder.finish(&mut text)?;
/// assert_eq!(text, "東京");
/// # Ok::<(), uncil_io::Error>(())
/// ```
pub struct Decoder {
    pub(super) choice: EncodingChoice,
    pub(super) errors: Errors,
    shift: Shift,
    pub(super) backlog: Backlog,
}

impl Decoder {
    /// A decoder at the start of an input.
    pub fn new(encoding: Encoding, errors: Errors) -> Self {
        Self::with(Request::named(encoding), errors)
    }

    pub(crate) fn with(request: Request, errors: Errors) -> Self {
        let choice = EncodingChoice::new(request, 0, InputKind::Stream);
        Self { choice, errors, shift: Shift::INITIAL, backlog: Backlog::default() }
    }

    /// Makes `auto` wait for a full sample, as it does in a file. That gives better guesses, and
    /// suits an input whose next piece never takes long to come.
    #[must_use]
    pub fn look_ahead(mut self) -> Self {
        self.choice
            .examiner()
            .into_iter()
            .for_each(|examiner| examiner.set_input_kind(InputKind::File));
        self
    }

    /// Tells `auto` what an earlier pass `found` all of the input to be, so that it need not guess
    /// from a sample. It still notices a second encoding.
    #[must_use]
    pub fn detected(mut self, found: &Detection) -> Self {
        if let (Some(examiner), Some(encoding)) = (self.choice.examiner(), found.encoding()) {
            examiner.accept(encoding, found.certainty(), found.alternatives());
        }
        self.look_ahead()
    }

    /// Reads each line as UTF-8 if it is that, whole or damaged, and otherwise in `legacy`.
    ///
    /// It takes the place of the decoder's own encoding, unless that or a BOM says UTF-16, UTF-32
    /// or EBCDIC. It is an error unless `legacy` [extends ASCII](Encoding::extends_ascii).
    ///
    /// ```
    /// use uncil_io::{Decoder, Encoding, Errors};
    ///
    /// let mut decoder = Decoder::new(Encoding::UTF8, Errors::Strict).fallback("latin1".parse()?)?;
    /// let mut text = String::new();
    /// decoder.push(b"caf\xC3\xA9\nth\xE9\n", &mut text)?;
    /// assert_eq!(text, "café\nthé\n");
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn fallback(mut self, legacy: Encoding) -> Result<Self> {
        if !legacy.extends_ascii() {
            return Err(Error::value(format_args!(
                "{legacy} cannot be a fallback; name an encoding such as windows-1252, in which \
                 ASCII is ASCII"
            )));
        }
        self.choice.fall_back(legacy);
        Ok(self)
    }

    /// Appends the text of the next piece, as far as later bytes cannot change it.
    pub fn push(&mut self, bytes: &[u8], text: &mut String) -> Result<()> {
        self.offer(bytes, false, text)
    }

    /// Ends the input, and appends the text of what was held back. An unfinished character now
    /// counts as bad bytes.
    pub fn finish(&mut self, text: &mut String) -> Result<()> {
        self.offer(&[], true, text)
    }

    /// Changes what happens to bytes that cannot be decoded.
    pub fn seterrors(&mut self, errors: Errors) {
        self.errors = errors;
    }

    /// The encoding. Under `auto` it changes when that decides.
    pub fn encoding(&self) -> Encoding {
        self.choice.encoding()
    }

    /// The encoding of the lines that are not UTF-8, if it has a [`fallback`](Self::fallback).
    pub fn fallback_encoding(&self) -> Option<Encoding> {
        self.choice.fallback.filter(|_| self.encoding().is_utf8()).map(|fallback| fallback.legacy)
    }

    /// How sure it is of [`encoding`](Self::encoding).
    pub fn certainty(&self) -> Certainty {
        self.choice.certainty()
    }

    /// The encodings that are nearly as likely as a guess and give other text, the likeliest first.
    pub fn alternatives(&self) -> &[Encoding] {
        self.choice.alternatives()
    }

    /// Does the work of `push` and, if `is_last`, of `finish`.
    pub(crate) fn offer(&mut self, piece: &[u8], is_last: bool, text: &mut String) -> Result<()> {
        let mut sink = StringSink::new(text, self.shift);
        let result = self.backlog.offer(piece, is_last, |input| {
            let result = decode_all(&mut self.choice, input, self.errors, &mut sink);
            (sink.raw_len, result)
        });
        self.shift = sink.shift;
        result
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("encoding", &self.encoding())
            .field("errors", &self.errors)
            .finish_non_exhaustive()
    }
}

impl Encoding {
    /// The text of `bytes`, as a file gives it, but with no line end translated. It is borrowed if
    /// the bytes are its UTF-8.
    ///
    /// ```
    /// use uncil_io::{Encoding, Errors};
    ///
    /// assert_eq!(Encoding::AUTO.decode(b"\xFF\xFE\xE9\0\r\0", Errors::Strict)?, "é\r");
    /// assert_eq!(Encoding::UTF8.decode(b"ab\xFF", Errors::Strict).unwrap_err().offset(), Some(2));
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn decode(self, bytes: &[u8], errors: Errors) -> Result<Cow<'_, str>> {
        let is_utf8 = self.is_utf8();
        let body = bytes.strip_prefix(Bom::Utf8.bytes()).filter(|_| is_utf8).unwrap_or(bytes);
        let as_is = || simdutf8::basic::from_utf8(body).ok();
        let borrowed = match is_utf8 {
            true if self == Self::AUTO => return by_hints(Hints::default(), bytes, errors),
            true => as_is(),
            false if self.unit_len() > 1 => None,
            false => str_from_ascii(bytes).filter(|_| self.codec().reads_ascii_as_is()),
        };
        if let Some(text) = borrowed {
            return Ok(text.into());
        }
        // A text of the same length as `bytes` may be identical to them, and must then be borrowed.
        // `decode_whole` checks for that.
        match decode_plain(self, bytes).filter(|text| text.len() != bytes.len()) {
            Some(text) => Ok(text.into()),
            None => decode_whole(Request::named(self), bytes, body, errors),
        }
    }
}

/// [`Encoding::decode`] for `auto`.
pub(crate) fn by_hints(hints: Hints, bytes: &[u8], errors: Errors) -> Result<Cow<'_, str>> {
    let body = bytes.strip_prefix(Bom::Utf8.bytes()).unwrap_or(bytes);
    match detect::obvious_utf8(body) {
        Some(text) => Ok(text.into()),
        None => {
            decode_whole(Request { hints, ..Request::named(Encoding::AUTO) }, bytes, body, errors)
        }
    }
}

/// Decodes all of `bytes`. `body` is `bytes` without a UTF-8 BOM, and is borrowed if the text turns
/// out to equal it.
fn decode_whole<'a>(
    request: Request,
    bytes: &[u8],
    body: &'a [u8],
    errors: Errors,
) -> Result<Cow<'a, str>> {
    let mut choice = EncodingChoice::new(request, 0, InputKind::File);
    let mut text = String::new();
    // Growing the string step by step would take as long as decoding. A failure to reserve is
    // ignored, since the text may need less.
    let _ = text.try_reserve(bytes.len() + bytes.len() / 2 + 3 * bytes.len().min(LONGEST_RUN));
    let mut sink = StringSink::new(&mut text, Shift::INITIAL);
    decode_all(&mut choice, RawInput::whole(bytes), errors, &mut sink)?;
    drop(sink);
    let as_is = (text.as_bytes() == body).then(|| simdutf8::basic::from_utf8(body).ok()).flatten();
    Ok(as_is.map_or(text.into(), Cow::Borrowed))
}

/// Decodes as much of `input` as possible. `sink` must be new, since its `raw_len` is used as the
/// position in `input`.
fn decode_all(
    choice: &mut EncodingChoice,
    input: RawInput<'_>,
    errors: Errors,
    sink: &mut StringSink<'_>,
) -> Result<()> {
    let rules = DecodeRules { errors, most: STRIDE, passes_bad_bytes: false };
    while sink.raw_len < input.bytes.len()
        && choice.decode(input.skip(sink.raw_len), rules, sink)? > 0
    {}
    Ok(())
}
