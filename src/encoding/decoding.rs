//! The one loop that decodes bytes, and the places that its text can go to.
//!
//! A codec stops at each escape sequence and at each bad byte. [`decode`] calls it again, applies
//! the error policy, and tells a [`Sink`] which bytes each piece of text came from. A file keeps
//! those runs to find its position, and a string has no use for them.

use std::collections::TryReserveError;
use std::mem;

use super::catalogue::Encoding;
use super::codec::{Shift, StandIn, Step};
use super::errors::Errors;
use super::text_buffer::TextBuffer;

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
    /// The length of the text, in bytes of UTF-8.
    pub(crate) text: u16,
    /// How many bytes of the input gave that text.
    pub(crate) raw: u16,
    /// The shift state after the run.
    pub(crate) shift: Shift,
    kind: RunKind,
    encoding: Encoding,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum RunKind {
    /// Valid UTF-8, whose text is a copy of its bytes.
    Verbatim,
    /// Valid text in any other encoding.
    Sound,
    /// A stretch that has both characters and faults.
    Damaged(StandIn),
    /// A BOM or one fault. No position lies inside such a run.
    Whole,
}

impl Run {
    /// How many bytes at the start of `raw` gave `text`, which is a prefix of this run's text. It
    /// also advances `shift` past those bytes.
    #[inline]
    pub(crate) fn pass_start(self, shift: &mut Shift, text: &str, raw: &[u8]) -> usize {
        let codec = self.encoding.codec();
        match self.kind {
            RunKind::Verbatim => text.len(),
            RunKind::Sound => {
                let len = codec.raw_len(*shift, text, raw);
                *shift = codec.shift_after(*shift, &raw[..len]);
                len
            }
            RunKind::Whole => 0,
            RunKind::Damaged(stand_in) => {
                *shift = self.shift;
                let (mut read, mut written) = (0, 0);
                while written < text.len() {
                    let (len, utf8_len) = codec.measure_damaged(&raw[read..]);
                    (read, written) = (read + len, written + stand_in.text_len(utf8_len));
                }
                read
            }
        }
    }

    /// Whether its text is a copy of its bytes.
    #[inline(always)]
    pub(crate) fn is_verbatim(self) -> bool {
        self.kind == RunKind::Verbatim
    }
}

/// Where [`decode`] puts its text.
///
/// For each run, the loop appends to [`text`](Self::text) and then calls [`record`](Self::record).
/// If that fails, the loop removes the text again, so the text and the records always agree. The
/// sink keeps the shift state, because the codecs and the loop keep nothing between calls.
pub(crate) trait Sink {
    /// The buffer that the codec appends to.
    fn text(&mut self) -> &mut TextBuffer;

    /// The shift state after the last run.
    fn shift(&self) -> Shift;

    /// Records a run whose text has just been appended. From then on, [`Self::shift`] must return
    /// the run's `shift`.
    fn record(&mut self, run: Run) -> Result<(), TryReserveError>;

    /// Appends `text`, which may be empty, in place of `bytes` that are not a character of
    /// `encoding`, such as a BOM or a fault.
    fn pass(
        &mut self,
        encoding: Encoding,
        bytes: &[u8],
        text: &str,
    ) -> Result<(), TryReserveError> {
        let (start, shift) = (self.text().len(), encoding.codec().shift_after(self.shift(), bytes));
        self.text().push_str(text)?;
        end_run(self, start, bytes.len(), shift, RunKind::Whole, Encoding::UTF8)
    }
}

/// Records the text from `start` on as a run that came from `raw` bytes. If the sink has no memory
/// for the record, the text is removed.
#[inline]
fn end_run(
    sink: &mut (impl Sink + ?Sized),
    start: usize,
    raw: usize,
    shift: Shift,
    kind: RunKind,
    encoding: Encoding,
) -> Result<(), TryReserveError> {
    let (text, raw) = ((sink.text().len() - start) as u16, raw as u16);
    sink.record(Run { text, raw, shift, kind, encoding })
        .inspect_err(|_| sink.text().truncate(start))
}

/// Decodes `bytes` into `sink`. Returns how many it took and, if that is not all, what stopped it:
/// a cut character, or bad bytes that `errors` does not pass.
pub(crate) fn decode(
    encoding: Encoding,
    bytes: &[u8],
    errors: Errors,
    sink: &mut impl Sink,
) -> Result<(usize, Option<Step>), TryReserveError> {
    let (kind, longest) = match encoding.is_utf8() {
        true => (RunKind::Verbatim, LONGEST_RUN),
        false => (RunKind::Sound, LONGEST_COUNTED_RUN),
    };
    let (mut rest, mut most) = (bytes, longest);
    while !rest.is_empty() {
        let (start, shift) = (sink.text().len(), sink.shift());
        let step = sink.text().decode(encoding, shift, &rest[..rest.len().min(most)])?;
        let len = match step {
            Step::Text { read, shift, .. } => {
                most = longest.min(most + 2 * read);
                end_run(sink, start, read, shift, kind, encoding).map(|()| Some(read))?
            }
            Step::Malformed(len) => {
                most = SHORT_RUN;
                pass_faults(encoding, rest, len, errors, sink)?
            }
            Step::Cut(_) => None,
        };
        let Some(len) = len else { return Ok((bytes.len() - rest.len(), Some(step))) };
        rest = &rest[len..];
    }
    Ok((bytes.len(), None))
}

/// Decodes one step, or reads one fault as U+FFFD. Returns how many bytes it took, which is 0 if
/// `bytes` are empty or only the start of a character.
pub(crate) fn decode_one_step(
    encoding: Encoding,
    bytes: &[u8],
    sink: &mut impl Sink,
) -> Result<usize, TryReserveError> {
    let (start, shift) = (sink.text().len(), sink.shift());
    let bytes = &bytes[..bytes.len().min(LONGEST_COUNTED_RUN)];
    if bytes.is_empty() {
        return Ok(0);
    }
    match sink.text().decode(encoding, shift, bytes)? {
        Step::Text { read, shift, .. } => {
            end_run(sink, start, read, shift, RunKind::Sound, encoding).map(|()| read)
        }
        Step::Malformed(len) => sink.pass(encoding, &bytes[..len], "\u{FFFD}").map(|()| len),
        Step::Cut(_) => Ok(0),
    }
}

/// Applies `errors` to the fault of `len` bytes at the start of `bytes`, and to any damaged stretch
/// after it. Returns how many bytes it took, or `None` if the policy makes the fault an error.
#[inline(never)]
fn pass_faults(
    encoding: Encoding,
    bytes: &[u8],
    len: usize,
    errors: Errors,
    sink: &mut impl Sink,
) -> Result<Option<usize>, TryReserveError> {
    let Some(text) = errors.read(&bytes[..len]) else { return Ok(None) };
    let (start, bytes) = (sink.text().len(), &bytes[..bytes.len().min(LONGEST_COUNTED_RUN)]);
    if let Some(stand_in) = StandIn::of(&text)
        && let read @ 1.. = sink.text().decode_damaged(encoding, stand_in, bytes)?
    {
        let shift = sink.shift().outside_code();
        end_run(sink, start, read, shift, RunKind::Damaged(stand_in), encoding)?;
        return Ok(Some(read));
    }
    sink.pass(encoding, &bytes[..len], &text).map(|()| Some(len))
}

/// A [`Sink`] that appends to a string. It takes the string's contents, and puts them back with the
/// new text when it is dropped.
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

    fn record(&mut self, run: Run) -> Result<(), TryReserveError> {
        (self.shift, self.raw_len) = (run.shift, self.raw_len + usize::from(run.raw));
        Ok(())
    }
}

impl Drop for StringSink<'_> {
    fn drop(&mut self) {
        *self.target = self.text.take();
    }
}

/// A fast path for a short value in a legacy encoding, where setting up [`decode`] would take as
/// long as the decoding. Returns `None` unless one step of the codec decodes all of `bytes`.
#[inline]
pub(crate) fn decode_plain(encoding: Encoding, bytes: &[u8]) -> Option<String> {
    if !(encoding.is_legacy() && (1..=LONGEST_COUNTED_RUN).contains(&bytes.len())) {
        return None;
    }
    let mut text = TextBuffer::with_room_for(bytes.len());
    let step = text.decode(encoding, Shift::INITIAL, bytes).ok()?;
    matches!(step, Step::Text { read, .. } if read == bytes.len()).then(|| text.take())
}

/// The text of a sample, with U+FFFD for what is not valid. A BOM is a character like any other.
pub(crate) fn lossy(encoding: Encoding, mut bytes: &[u8]) -> String {
    let mut text = String::new();
    let mut sink = StringSink::new(&mut text, Shift::INITIAL);
    // If memory runs out, the text so far has to do.
    while let Ok((read, Some(Step::Cut(cut)))) = decode(encoding, bytes, Errors::Replace, &mut sink)
        && sink.pass(encoding, &bytes[read..][..cut], "\u{FFFD}").is_ok()
    {
        bytes = &bytes[read + cut..];
    }
    drop(sink);
    text
}
