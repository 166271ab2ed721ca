//! Encoding text in memory, whole or in pieces.

use std::borrow::Cow;
use std::{fmt, mem};

use super::bom::Bom;
use super::catalogue::{Encoding, Meaning};
use super::cluster_encoder::ClusterEncoder;
use super::codec::Shift;
use super::errors::Errors;
use crate::{Error, Result, kernel, storage};

/// The longest text that `encode_plain` tries. If it fails, its work is done again, which costs
/// little at this size.
const SHORT: usize = 1024;

/// Turns text that comes in pieces into bytes, with no I/O.
///
/// The bytes are those that a file would be given, BOM and all, but no line end is translated. They
/// do not depend on where the pieces are cut: a letter is held back until it is known whether an
/// accent follows. So always end with [`finish`](Self::finish).
///
/// After an error, the output is complete up to the character at its [`offset`](Error::offset),
/// which counts the bytes of all the text. The rest is kept, and nothing more is written until
/// [`seterrors`](Self::seterrors) lets it pass.
///
/// ```
/// use uncil_io::{Encoder, Errors};
///
/// let (mut encoder, mut bytes) = (Encoder::new("latin1".parse()?, Errors::Strict), Vec::new());
/// encoder.push("cafe", &mut bytes)?;
/// encoder.push("\u{301}", &mut bytes)?;
/// encoder.finish(&mut bytes)?;
/// assert_eq!(bytes, b"caf\xE9");
/// # Ok::<(), uncil_io::Error>(())
/// ```
pub struct Encoder {
    encoding: Encoding,
    errors: Errors,
    clusters: ClusterEncoder,
    /// The BOM that is still to be written. It waits for the first text, so empty text gives no
    /// bytes.
    bom: Option<Bom>,
    /// Text that has been pushed and not written.
    held: String,
    /// Where `held` starts in all the text.
    offset: u64,
}

impl Encoder {
    /// An encoder at the start of a text. `auto` cannot be written, so with it `push` and `finish`
    /// fail.
    pub fn new(encoding: Encoding, errors: Errors) -> Self {
        let clusters = ClusterEncoder::new(encoding, Shift::INITIAL);
        let bom = encoding.written_bom();
        Self { encoding, errors, clusters, bom, held: String::new(), offset: 0 }
    }

    /// Appends the bytes of the next piece, as far as later text cannot change them.
    pub fn push(&mut self, text: &str, bytes: &mut Vec<u8>) -> Result<()> {
        if self.held.is_empty() {
            return self.write(text.into(), self.encoding.settled_len(text), bytes);
        }
        self.held.try_reserve(text.len())?;
        let joined = mem::take(&mut self.held) + text;
        let len = self.encoding.settled_len(&joined);
        self.write(joined.into(), len, bytes)
    }

    /// Appends what was held back, and returns ISO-2022-JP to ASCII.
    pub fn finish(&mut self, bytes: &mut Vec<u8>) -> Result<()> {
        let (len, held) = (self.held.len(), mem::take(&mut self.held));
        self.write(held.into(), len, bytes)?;
        self.clusters.end_shift(bytes);
        Ok(())
    }

    /// How many bytes of the pushed text have been encoded. The encoder is holding the rest.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Changes what happens to text that cannot be encoded.
    pub fn seterrors(&mut self, errors: Errors) {
        self.errors = errors;
    }

    /// Writes the first `len` bytes of `text`, and holds what it has not written.
    fn write(&mut self, text: Cow<'_, str>, len: usize, bytes: &mut Vec<u8>) -> Result<()> {
        if self.encoding == Encoding::AUTO {
            return Err(Error::auto_cannot_write());
        }
        let (settled, rest) = text.split_at(len);
        if let Some(bom) = self.bom.take_if(|_| !settled.is_empty()) {
            bytes.extend_from_slice(bom.bytes());
        }
        let (offset, next) = (self.offset, rest.chars().next());
        let (written, result) = self.clusters.encode_up_to_error(settled, next, self.errors, bytes);
        self.offset += written as u64;
        self.held = match text {
            Cow::Borrowed(text) => storage::copy_str(&text[written..])?,
            // A copy could fail for want of memory, and so lose the text of earlier calls.
            Cow::Owned(mut text) => {
                text.replace_range(..written, "");
                text
            }
        };
        result.map_err(|error| error.describe(self.encoding, |index| offset + index as u64))
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder")
            .field("encoding", &self.encoding)
            .field("errors", &self.errors)
            .finish_non_exhaustive()
    }
}

impl Encoding {
    /// Encodes all of `text`, as an [`Encoder`] would. The result borrows from `text` if the bytes
    /// are the same as its UTF-8.
    ///
    /// ```
    /// use uncil_io::{Encoding, Errors};
    ///
    /// let latin1: Encoding = "latin1".parse()?;
    /// assert_eq!(*latin1.encode("5 €", Errors::Charref)?, *b"5 &#8364;");
    /// assert_eq!(latin1.encode("5 €", Errors::Strict).unwrap_err().offset(), Some(2));
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn encode(self, text: &str, errors: Errors) -> Result<Cow<'_, [u8]>> {
        let is_verbatim = match self.meaning() {
            Meaning::Unicode(bom) => bom == Bom::Utf8,
            Meaning::Legacy => text.is_ascii() && self.codec().writes_ascii_as_is(),
            Meaning::Marked(_) | Meaning::Auto => false,
        };
        if is_verbatim {
            return Ok(text.as_bytes().into());
        }
        let bytes = match self.encode_plain(text) {
            Some(bytes) => bytes,
            None => {
                let (mut encoder, mut bytes) = (Encoder::new(self, errors), Vec::new());
                // Growing the vector would take as long as encoding, so reserve an estimate. A
                // failure is ignored, because the text may need less.
                let _ = bytes.try_reserve(
                    self.unit_len() * text.len() + ClusterEncoder::headroom(text.len()),
                );
                encoder.write(text.into(), text.len(), &mut bytes)?;
                encoder.clusters.end_shift(&mut bytes);
                bytes
            }
        };
        Ok(if bytes == text.as_bytes() { text.as_bytes().into() } else { bytes.into() })
    }

    /// A fast path for short `text` in a legacy encoding, where setting up an [`Encoder`] would
    /// take as long as the encoding. Returns `None` unless the codec writes all of the text and
    /// ends in its initial state.
    #[inline]
    fn encode_plain(self, text: &str) -> Option<Vec<u8>> {
        if !self.is_legacy() || text.len() > SHORT {
            return None;
        }
        let (mut bytes, mut shift) =
            (Vec::with_capacity(text.len() + kernel::SLACK), Shift::INITIAL);
        let read = self.codec().encode(&mut shift, text, &mut bytes);
        (read == text.len() && shift == Shift::INITIAL).then_some(bytes)
    }
}
