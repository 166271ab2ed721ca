//! Joins copies of old bytes and newly encoded text, so that each reads as it would alone.
//!
//! Three things reach across a joint. A shift state is restored by an escape sequence. A CR and an
//! LF are kept from becoming one line end. Bad bytes can form a character with the bytes that now
//! follow them, and nothing can prevent that, so it is an error.

use std::ops::Range;

use crate::encoding::{
    Bom, ClusterEncoder, Encoding, Errors, LONGEST_ESCAPE, Shift, Sniff, Step, StringSink,
};
use crate::lines::{Breaks, LineCounter, Newline};
use crate::{Fault, Result, encoding, kernel, storage};

/// A position between two characters of the old bytes, with the shift state there. It lies before
/// any escape sequences between the two.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct OldPosition {
    pub(super) offset: usize,
    pub(super) shift: Shift,
}

/// A place at which the old text is cut.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub(super) place: OldPosition,
    pub(super) follows_cr: bool,
    pub(super) precedes_lf: bool,
}

/// How the output starts, and how new text is written in it.
pub(super) struct Form {
    pub(super) bom: Option<Bom>,
    pub(super) encoding: Encoding,
    pub(super) newline: Newline,
}

/// Builds the new bytes, from calls of `copy` and `write` in the order of the new text.
pub(super) struct Joiner<'a> {
    old: &'a [u8],
    encoder: ClusterEncoder,
    errors: Errors,
    newline: Newline,
    output: Vec<u8>,
    bom: Option<Bom>,
    /// Where the last copy ended, unless something has been written since.
    copied_to: Option<OldPosition>,
    /// The output ends with a CR, which an LF that came next would join.
    ends_with_cr: bool,
    /// The text that the output must decode to. It is kept only if the old text may have bad bytes,
    /// which could join their new neighbours.
    expected: Option<String>,
}

impl<'a> Joiner<'a> {
    /// A joiner for the `old` bytes, which decode to `old_text`. The memory of `old_text` is reused
    /// for the output, since new memory would take longer than all the rest of a small edit.
    pub(super) fn new(old: &'a [u8], old_text: String, form: Form, errors: Errors) -> Self {
        let is_damaged = memchr::memmem::find(old_text.as_bytes(), "\u{FFFD}".as_bytes()).is_some();
        let mut output = old_text.into_bytes();
        output.clear();
        output.extend_from_slice(form.bom.map_or(&[], Bom::bytes));
        let start = OldPosition { offset: output.len().min(old.len()), shift: Shift::INITIAL };
        Self {
            old,
            encoder: ClusterEncoder::new(form.encoding, Shift::INITIAL),
            errors,
            newline: form.newline,
            output,
            bom: form.bom,
            copied_to: Some(start),
            ends_with_cr: false,
            expected: is_damaged.then(String::new),
        }
    }

    /// Copies the old bytes from `start` to `end`, which read as `text`.
    pub(super) fn copy(&mut self, text: &str, start: Cut, end: Cut) -> Result<()> {
        if self.ends_with_cr && start.precedes_lf {
            // The CR becomes a CRLF, so that this LF still ends a line of its own.
            self.encode("\n", 0, None)?;
        }
        if self.encoder.encoding().codec().shares_bytes() {
            self.copy_whole_bytes(start.place, end.place)?;
        } else {
            self.copy_bytes(text, start.place, end.place)?;
        }
        self.ends_with_cr = end.follows_cr && self.newline.reads_cr();
        self.expect(text)
    }

    fn copy_bytes(&mut self, text: &str, start: OldPosition, end: OldPosition) -> Result<()> {
        let from = self.shift_for(start);
        storage::append(&mut self.output, &self.old[from..end.offset])?;
        self.encoder.note_copy(text, end.shift);
        self.copied_to = Some(end);
        Ok(())
    }

    /// Like [`Self::copy_bytes`], for UTF-7, where characters share bytes. A stretch of base 64
    /// that is cut at either end cannot be copied, so its text is encoded again.
    fn copy_whole_bytes(&mut self, start: OldPosition, end: OldPosition) -> Result<()> {
        let encoding = self.encoder.encoding();
        let (mut place, mut cut_text, mut inner) =
            (start, String::new(), None::<Range<OldPosition>>);
        loop {
            if place.shift == Shift::INITIAL {
                if inner.is_none() {
                    self.encode(&cut_text, 0, None)?;
                }
                inner = Some(inner.map_or(place, |inner| inner.start)..place);
                cut_text.clear();
            }
            let mut sink = StringSink::new(&mut cut_text, place.shift);
            let rest = &self.old[place.offset..end.offset];
            match encoding::decode_one_step(encoding, rest, &mut sink)? {
                0 => break,
                len => place = OldPosition { offset: place.offset + len, shift: sink.shift },
            }
        }
        if let Some(inner) = inner.filter(|inner| inner.start.offset < inner.end.offset) {
            self.encoder.end_shift(&mut self.output);
            storage::append(&mut self.output, &self.old[inner.start.offset..inner.end.offset])?;
        }
        self.encode(&cut_text, 0, None)?;
        self.copied_to = None;
        Ok(())
    }

    /// Encodes a `part` of the new `text`.
    pub(super) fn write(&mut self, text: &str, part: Range<usize>) -> Result<()> {
        let Some(first) = text[part.clone()].chars().next() else { return Ok(()) };
        self.copy_escapes_that_suit(first);
        let (line_end, mut start) = (self.newline.characters(), part.start);
        for line in text[part].split_inclusive('\n') {
            // A CRLF is written as it was given.
            let words = line.strip_suffix('\n').filter(|words| !words.ends_with('\r'));
            let given = words.unwrap_or(line);
            let (shift, len) = (self.encoder.shift(), self.output.len());
            self.encode(given, start, text[start + given.len()..].chars().next())?;
            self.expect_as_written(given, shift, len)?;
            if words.is_some() {
                let would_join = self.ends_with_cr && line_end == "\n";
                self.encode(if would_join { "\r\n" } else { line_end }, start, None)?;
                self.expect("\n")?;
            }
            start += line.len();
        }
        Ok(())
    }

    /// Returns the output. The old text ends at `end`, and was read as `encoding`.
    pub(super) fn finish(mut self, end: OldPosition, encoding: Encoding) -> Result<Vec<u8>> {
        if encoding.codec().shares_bytes() {
            self.encoder.end_shift(&mut self.output);
        } else {
            let has_escapes = self.after_escapes(end) != end;
            let shift = if has_escapes { end.shift } else { Shift::INITIAL };
            let from = self.shift_for(OldPosition { shift, ..end });
            storage::append(&mut self.output, &self.old[from..])?;
        }
        let body = &self.output[self.bom.map_or(0, |bom| bom.bytes().len())..];
        if let Some(expected) = self.expected.take() {
            let found = self.newline.translate(encoding::lossy(encoding, body));
            ensure_same(&found, &self.newline.translate(expected))?;
        }
        // A text that starts like a BOM needs a real one before it, or a reader would drop its
        // start.
        if let (None, Some(bom)) = (self.bom, self.encoder.encoding().bom())
            && Bom::sniff(body, true, true) != Sniff::Known(None)
        {
            self.output.splice(..0, bom.bytes().iter().copied());
        }
        Ok(self.output)
    }

    /// Encodes `text` into the output. `index` is its place in the new text, for error messages,
    /// and `next` is the character after it.
    fn encode(&mut self, text: &str, index: usize, next: Option<char>) -> Result<()> {
        let (encoding, start) = (self.encoder.encoding(), self.output.len());
        let encoded = self.encoder.encode(text, next, self.errors, &mut self.output);
        encoded.map_err(|error| error.describe(encoding, |at| (index + at) as u64))?;
        if self.output.len() > start {
            (self.copied_to, self.ends_with_cr) = (None, self.newline.ends_with_cr(text));
        }
        Ok(())
    }

    /// Adds to `expected` what the `given` text now reads as, which the error policy may have
    /// changed. It was written at `start` of the output, in the state `shift`.
    fn expect_as_written(&mut self, given: &str, shift: Shift, start: usize) -> Result<()> {
        let (encoding, Some(_)) = (self.encoder.encoding(), &self.expected) else { return Ok(()) };
        if encoding.codec().shares_bytes() {
            return self.expect(given);
        }
        let alone = [&encoding.codec().escape(Shift::INITIAL, shift), &self.output[start..]];
        self.expect(&encoding::lossy(encoding, &alone.concat()))
    }

    /// Adds `text` to `expected`, if that is being kept.
    fn expect(&mut self, text: &str) -> Result<()> {
        if let Some(expected) = &mut self.expected {
            expected.try_reserve(text.len())?;
            expected.push_str(text);
        }
        Ok(())
    }

    /// Brings the output to the state that the character at `place` needs, with the old escape
    /// sequences if there are any. Returns the offset from which to copy.
    fn shift_for(&mut self, place: OldPosition) -> usize {
        let (character, shift) = (self.after_escapes(place), self.encoder.shift());
        if self.copied_to.is_some_and(|last| last.offset == place.offset) {
            return place.offset;
        }
        if shift != character.shift
            && self.after_escapes(OldPosition { shift, ..place }) == character
        {
            return place.offset;
        }
        self.output.extend(&*self.encoder.encoding().codec().escape(shift, character.shift));
        character.offset
    }

    /// Keeps the escape sequences that led to the replaced text, if `first` can follow them.
    fn copy_escapes_that_suit(&mut self, first: char) {
        let Some(place) = self.copied_to else { return };
        let (next, codec) = (self.after_escapes(place), self.encoder.encoding().codec());
        let mut shift = next.shift;
        if next.offset > place.offset
            && codec.encode(&mut shift, &first.to_string(), &mut Vec::new()) > 0
            && shift == next.shift
        {
            self.output.extend_from_slice(&self.old[place.offset..next.offset]);
            self.encoder.note_copy("", shift);
            self.copied_to = None;
        }
    }

    /// `place`, moved past any escape sequences that start there.
    fn after_escapes(&self, mut place: OldPosition) -> OldPosition {
        let codec = self.encoder.encoding().codec();
        while codec.has_escapes()
            && let bytes @ [_, ..] =
                &self.old[place.offset..self.old.len().min(place.offset + LONGEST_ESCAPE)]
            && let Step::Text { read, written: 0, shift } =
                codec.decode(place.shift, bytes, &mut [0; 3 * LONGEST_ESCAPE + kernel::SLACK])
        {
            place = OldPosition { offset: place.offset + read, shift };
        }
        place
    }
}

/// Fails with the line of the first difference, if the output does not read as expected.
fn ensure_same(found: &str, expected: &str) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    let len = found.bytes().zip(expected.bytes()).take_while(|(one, other)| one == other).count();
    let mut line_ends = LineCounter::new(Encoding::UTF8);
    line_ends.push(&expected.as_bytes()[..len]);
    Err(Fault::BadJoint { line: line_ends.line(Breaks::Any) }.into())
}
