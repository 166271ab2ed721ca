//! The one loop that decodes bytes, and the places that its text can go to.
//!
//! A codec stops at each escape sequence and at each bad byte. [`decode`] calls it again, applies
//! the error policy, and tells a [`Sink`] which bytes each piece of text came from. A file keeps
//! those runs to find its position, and a string has no use for them.

use std::collections::TryReserveError;
use std::mem;

use super::catalogue::{Encoding, Meaning};
use super::codec::{Charset, Mending, Shift, Step, TextBuffer};
use super::errors::Errors;

/// The most bytes in one run. They and their text stay in the processor's cache at this size.
pub(crate) const LONGEST_RUN: usize = 16 * 1024;

/// Outside UTF-8, a place inside a run is found by counting characters, so runs are kept shorter.
const LONGEST_COUNTED_RUN: usize = 4096;

/// The most bytes in the run after a fault. Faults seldom come alone, and each wastes the work that
/// was done on the bytes after it.
const SHORT_RUN: usize = 48;

/// Text and the bytes that it came from. A BOM, an escape sequence or a skipped bad byte is a run
/// with no text.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub(crate) text: u16,
    pub(crate) raw: u16,
    /// In force after each character of the run.
    pub(crate) shift: Shift,
    /// Present if it is a damaged stretch, faults and all.
    mending: Option<Mending>,
}

impl Run {
    /// How many bytes at the start of `raw` gave `text`, which is some of the start of this run.
    #[inline]
    pub(crate) fn raw_len(self, charset: Charset, text: &str, raw: &[u8]) -> usize {
        match self.mending {
            None => charset.raw_len(self.shift, text, raw),
            Some(mending) => charset.mended_len(mending, text, raw),
        }
    }

    /// Whether its text is a copy of its bytes.
    #[inline(always)]
    pub(crate) fn is_verbatim(self, charset: Charset) -> bool {
        matches!((charset, self.mending), (Charset::Utf8, None))
    }
}

/// Where decoded text goes.
pub(crate) trait Sink {
    fn text(&mut self) -> &mut TextBuffer;

    /// The shift state after the last run.
    fn shift(&self) -> Shift;

    /// Takes note of a run, whose text has just been appended.
    fn record(&mut self, charset: Charset, run: Run) -> Result<(), TryReserveError>;

    /// Takes `len` bad bytes as U+FFFD or, if they are to be skipped, as no text.
    fn pass_bad_bytes(
        &mut self,
        charset: Charset,
        len: usize,
        errors: Errors,
    ) -> Result<(), TryReserveError> {
        let start = self.text().len();
        if errors != Errors::Skip {
            self.text().push(char::REPLACEMENT_CHARACTER)?;
        }
        self.end_run(charset, start, len, self.shift().outside_pair())
    }

    /// Records the text from `start` on as the run of `raw` bytes, or else takes that text back.
    fn end_run(
        &mut self,
        charset: Charset,
        start: usize,
        raw: usize,
        shift: Shift,
    ) -> Result<(), TryReserveError> {
        record_from(self, start, charset, Run { text: 0, raw: raw as u16, shift, mending: None })
    }
}

/// Records `run` with the text from `start` on, or else takes that text back.
#[inline]
fn record_from(
    sink: &mut (impl Sink + ?Sized),
    start: usize,
    charset: Charset,
    run: Run,
) -> Result<(), TryReserveError> {
    let run = Run { text: (sink.text().len() - start) as u16, ..run };
    sink.record(charset, run).inspect_err(|_| sink.text().truncate(start))
}

/// Decodes `bytes` into `sink`. Returns how many it took and, if that is not all, what stopped it:
/// a cut character, or bad bytes under [`Errors::Strict`].
pub(crate) fn decode(
    charset: Charset,
    bytes: &[u8],
    errors: Errors,
    sink: &mut impl Sink,
) -> Result<(usize, Option<Step>), TryReserveError> {
    let longest = if matches!(charset, Charset::Utf8) { LONGEST_RUN } else { LONGEST_COUNTED_RUN };
    let (mut rest, mut most) = (bytes, longest);
    while !rest.is_empty() {
        let (start, shift) = (sink.text().len(), sink.shift());
        let len = match sink.text().decode(charset, shift, &rest[..rest.len().min(most)])? {
            Step::Text { read, shift, .. } => {
                most = longest.min(most + 2 * read);
                sink.end_run(charset, start, read, shift).map(|()| read)
            }
            Step::Malformed(len) if errors != Errors::Strict => {
                most = SHORT_RUN;
                pass_faults(charset, rest, len, errors, sink)
            }
            obstacle => return Ok((bytes.len() - rest.len(), Some(obstacle))),
        }?;
        rest = &rest[len..];
    }
    Ok((bytes.len(), None))
}

/// Passes the fault of `len` bytes that `bytes` start with, and any damaged text after it.
/// Returns how many bytes that was.
#[inline(never)]
fn pass_faults(
    charset: Charset,
    bytes: &[u8],
    len: usize,
    errors: Errors,
    sink: &mut impl Sink,
) -> Result<usize, TryReserveError> {
    let mending =
        Mending { skips: errors == Errors::Skip, is_utf8: matches!(charset, Charset::Utf8) };
    let (start, bytes) = (sink.text().len(), &bytes[..bytes.len().min(LONGEST_COUNTED_RUN)]);
    match sink.text().mend(charset, mending, bytes)? {
        0 => sink.pass_bad_bytes(charset, len, errors).map(|()| len),
        read => {
            let shift = sink.shift().outside_pair();
            let run = Run { text: 0, raw: read as u16, shift, mending: Some(mending) };
            record_from(sink, start, charset, run).map(|()| read)
        }
    }
}

/// A [`Sink`] that appends to a string. The string has its text back when this is dropped.
pub(crate) struct StringSink<'a> {
    target: &'a mut String,
    text: TextBuffer,
    pub(crate) shift: Shift,
    /// How many bytes have been decoded, even by a call that then ran out of memory.
    pub(crate) raw_len: usize,
}

impl<'a> StringSink<'a> {
    pub(crate) fn new(target: &'a mut String, shift: Shift) -> Self {
        Self { text: mem::take(target).into(), target, shift, raw_len: 0 }
    }
}

impl Sink for StringSink<'_> {
    fn text(&mut self) -> &mut TextBuffer {
        &mut self.text
    }

    fn shift(&self) -> Shift {
        self.shift
    }

    fn record(&mut self, _: Charset, run: Run) -> Result<(), TryReserveError> {
        (self.shift, self.raw_len) = (run.shift, self.raw_len + usize::from(run.raw));
        Ok(())
    }
}

impl Drop for StringSink<'_> {
    fn drop(&mut self) {
        *self.target = self.text.take();
    }
}

/// The text of a short value that needs nothing but one step of the codec. To set up the loop would
/// take as long as to decode it.
#[inline]
pub(crate) fn decode_plain(encoding: Encoding, bytes: &[u8]) -> Option<String> {
    let (Meaning::Legacy(charset), 1..=LONGEST_COUNTED_RUN) = (encoding.meaning(), bytes.len())
    else {
        return None;
    };
    let mut text = TextBuffer::with_room_for(charset, bytes.len());
    let step = text.decode(charset, Shift::Initial, bytes).ok()?;
    matches!(step, Step::Text { read, .. } if read == bytes.len()).then(|| text.take())
}

/// The text of a sample, with U+FFFD for what is not valid. A BOM is a character like any other.
pub(crate) fn lossy(encoding: Encoding, mut bytes: &[u8]) -> String {
    let (mut text, charset) = (String::new(), encoding.charset());
    let mut sink = StringSink::new(&mut text, Shift::Initial);
    // If memory runs out, the text so far has to do.
    while let Ok((read, Some(Step::Cut(cut)))) = decode(charset, bytes, Errors::Replace, &mut sink)
        && sink.pass_bad_bytes(charset, cut, Errors::Replace).is_ok()
    {
        bytes = &bytes[read + cut..];
    }
    drop(sink);
    text
}
