//! What the reader and the writer share: the settings, and what has been learnt of the file.
//!
//! A reader that starts at offset 0 learns all that it needs on its way. A reader after a seek, and
//! a writer, have to look elsewhere in the file first: at its BOM, and under `auto` at its text.
//! The methods that do so are here, and none of them moves the position.

use super::feed::feed;
use super::format::Format;
use super::lazy_auto;
use super::own_line_end::{FileCount, OwnLineEnd};
use super::shifts::Shifts;
use crate::buffer::Buffer;
use crate::detect::{HEAD_SAMPLE, InputKind, Watch};
use crate::encoding::{Encoding, Errors};
use crate::lines::{LineCounter, Newline};
use crate::stream::{EncodingChoice, Request};
use crate::{Error, Result};

/// The settings for a file's text, and what has been learnt of its encoding and its line ends.
pub(crate) struct TextState {
    pub(super) choice: EncodingChoice,
    pub(super) newline: Newline,
    pub(super) errors: Errors,
    pub(super) shifts: Shifts,
    /// On a stream, the reader fills this in as it decodes. In a seekable file it is looked for
    /// before the first write, which may overwrite the line ends that show it.
    pub(super) own_line_end: OwnLineEnd,
    /// The last count of the line ends of a seekable file, kept so that the next can continue it.
    pub(super) file_count: Option<Box<FileCount>>,
    /// The encoding depends on the first bytes of the file, and those have not been looked at.
    pub(super) is_bom_unknown: bool,
    /// The next write of text must first check that it suits the existing contents. It fails if the
    /// file has the BOM of another Unicode encoding, or if it would start inside a code unit. A
    /// legacy encoding reads a BOM as ordinary text, so a write in one is never refused.
    guards_contents: bool,
    /// The offset at which the file was opened, or last changed to text or to another encoding.
    pub(super) text_start: u64,
    /// The last move was to the start of a line, so ASCII can be read there before `auto` has
    /// decided; see [`lazy_auto`].
    pub(super) has_moved_by_lines: bool,
}

impl TextState {
    /// For a file that has just been opened. If it `is_empty`, it has no BOM to look for.
    pub(crate) fn new(
        request: Request,
        newline: Newline,
        errors: Errors,
        is_empty: bool,
        buffer: &Buffer<'_>,
    ) -> Self {
        let choice = EncodingChoice::new(request, start_of_text(buffer), input_kind(buffer));
        Self {
            is_bom_unknown: choice.depends_on_bom() && !is_empty,
            guards_contents: buffer.keeps_contents() && !is_empty,
            choice,
            newline,
            errors,
            shifts: Shifts::new(buffer.offset()),
            own_line_end: OwnLineEnd::Unknown,
            text_start: start_of_text(buffer),
            file_count: None,
            has_moved_by_lines: false,
        }
    }

    /// Forgets all that has been learnt, since the file now has other contents.
    pub(super) fn start_over(&mut self, buffer: &Buffer<'_>) {
        self.choice.restart(input_kind(buffer));
        (self.is_bom_unknown, self.guards_contents) = (self.choice.depends_on_bom(), true);
        (self.shifts, self.text_start) = (Shifts::new(buffer.offset()), 0);
        (self.own_line_end, self.file_count) = (OwnLineEnd::Unknown, None);
        self.has_moved_by_lines = false;
    }

    /// Changes the encoding from the position on.
    pub(super) fn set_encoding(&mut self, encoding: Encoding, buffer: &Buffer<'_>) {
        if encoding != self.choice.encoding() {
            self.shifts.restart(buffer.offset());
            self.own_line_end.stop_counting();
            // Once it has read or written, the caller is changing the encoding on purpose.
            self.guards_contents = buffer.keeps_contents() && buffer.is_unused();
        }
        if encoding != self.choice.encoding() || encoding == Encoding::AUTO {
            self.text_start = start_of_text(buffer);
        }
        self.choice.change(encoding, start_of_text(buffer), input_kind(buffer));
        (self.is_bom_unknown, self.has_moved_by_lines) = (self.choice.depends_on_bom(), false);
    }

    /// Makes ready to read at the position, as if all before it had been read.
    pub(super) fn prepare_to_read(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        let offset = buffer.read_offset();
        if offset == 0 {
            self.start_over_if_rewritten(buffer)?;
        }
        if offset > 0 && self.is_bom_unknown {
            self.learn_bom(buffer)?;
        }
        if self.is_ahead_of_auto(offset) { Ok(()) } else { self.bring_auto_to(offset, buffer) }
    }

    /// Whether a reader at `offset` is past all that `auto` has examined, while `auto` is still
    /// undecided; see [`lazy_auto`].
    pub(super) fn is_ahead_of_auto(&mut self, offset: u64) -> bool {
        self.has_moved_by_lines
            && self.can_read_ascii_undecided()
            && self.choice.examiner().is_some_and(|examiner| examiner.plain_until() < offset)
    }

    /// Whether `auto` has found the text to start with plain ASCII, and nothing else so far.
    pub(super) fn can_read_ascii_undecided(&mut self) -> bool {
        (self.choice.examiner())
            .is_some_and(|it| it.encoding().is_none() && it.plain_until() > self.text_start)
    }

    /// Lets `auto` examine the bytes before `offset`, and prepares it to continue from there.
    pub(super) fn bring_auto_to(&mut self, offset: u64, buffer: &mut Buffer<'_>) -> Result<()> {
        self.detect_up_to(buffer, offset)?;
        if let Some(examiner) = self.choice.examiner().filter(|_| buffer.is_seekable()) {
            examiner.resume(offset, buffer.pair_before(offset)?);
        }
        Ok(())
    }

    /// Learns enough of the encoding of a seekable file to find its line ends: how long a code unit
    /// is, and its byte order. The start of the file shows that.
    pub(super) fn learn_units(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        if self.is_bom_unknown {
            self.learn_bom(buffer)?;
        }
        self.detect_up_to(buffer, self.text_start + 1).or_else(Error::unless_encoding)
    }

    /// An offset at which a unit of UTF-16 or UTF-32 starts.
    pub(super) fn start_of_units(&self) -> u64 {
        if self.choice.bom().is_some() { 0 } else { self.text_start }
    }

    /// Lets `auto` decide afresh if another program has changed the bytes that it decided by.
    pub(super) fn start_over_if_rewritten(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        if self.choice.is_auto() && buffer.is_seekable() && buffer.has_changed()? {
            buffer.forget_contents();
            self.start_over(buffer);
        }
        Ok(())
    }

    /// Learns from a seekable file all that a write needs: the BOM, the encoding and the line end.
    /// This comes first because the write may overwrite the evidence. If the text to write
    /// `is_ascii`, `auto` may stay undecided.
    pub(super) fn prepare_to_write(
        &mut self,
        is_ascii: bool,
        buffer: &mut Buffer<'_>,
    ) -> Result<()> {
        if self.guards_contents {
            self.check_bom(buffer)?;
        } else if self.is_bom_unknown || buffer.offset() == 0 && buffer.is_readable() {
            // A write at offset 0 must keep a BOM that a read would skip.
            self.learn_bom(buffer)?;
        }
        let undecided = self.choice.examiner().filter(|examiner| examiner.encoding().is_none());
        if let Some(examiner) = undecided
            && !(is_ascii && buffer.appends() && lazy_auto::can_append_ascii(examiner, buffer)?)
        {
            self.detect_up_to(buffer, u64::MAX)?;
            if let Some(examiner) = self.choice.examiner().filter(|it| it.encoding().is_none()) {
                // ASCII can be written even to a text that declares an encoding which we lack.
                examiner
                    .settle_plain_text()
                    .or_else(|fault| if is_ascii { Ok(()) } else { Err(fault) })?;
            }
        }
        if self.newline == Newline::Same && self.own_line_end.so_far().is_none() {
            let found = self.line_end_of_file(buffer)?;
            self.own_line_end = OwnLineEnd::Settled(found.unwrap_or(Newline::Native.definite()));
        }
        // A caller that has written bytes itself, such as a header, may start text at any offset.
        if self.guards_contents && !buffer.has_written() {
            self.check_alignment(buffer.write_offset()?)?;
        }
        self.guards_contents = false;
        Ok(())
    }

    /// Refuses to write in the middle of a unit of UTF-16 or UTF-32. All the new text would be read
    /// as other characters.
    fn check_alignment(&mut self, offset: u64) -> Result<()> {
        // Without a BOM or `auto`, nothing says where the units start: there may be a header.
        let by_bom = self.choice.bom().map(|_| 0);
        let start = by_bom.or(self.choice.examiner().map(|examiner| examiner.plain_until()));
        let encoding = self.choice.definite();
        match start.map_or(0, |start| offset.saturating_sub(start) % encoding.unit_len() as u64) {
            0 => Ok(()),
            excess => Err(Error::encoding(format_args!(
                "text cannot start inside a unit of {encoding}; the last whole one ends at byte {}",
                offset - excess
            ))
            .at(offset)),
        }
    }

    /// Takes note of the BOM at the start of the file. It is an error if the BOM contradicts the
    /// encoding that was named.
    pub(super) fn check_bom(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        if self.choice.heeds_boms() {
            let head = buffer.head(|head| self.choice.needs_more_than(head))?;
            self.is_bom_unknown = false;
            self.choice.note_first_bytes(&head)?;
        }
        Ok(())
    }

    /// Like [`Self::check_bom`], but a contradiction is no error and the named encoding wins, since
    /// a file may change its encoding part-way.
    pub(super) fn learn_bom(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        self.check_bom(buffer).or_else(Error::unless_encoding)
    }

    /// Lets `auto` decide as it would for a reader on its way to `end` in a seekable file, so that
    /// a seek leads to the same characters.
    pub(super) fn detect_up_to(&mut self, buffer: &mut Buffer<'_>, end: u64) -> Result<()> {
        let Some(examiner) = self.choice.examiner() else { return Ok(()) };
        if !buffer.is_seekable() || examiner.encoding().is_some() || end <= examiner.plain_until() {
            return Ok(());
        }
        examiner.resume(examiner.plain_until(), None);
        buffer.read_elsewhere(examiner.plain_until(), |buffer| {
            while buffer.read_offset() < end && examiner.encoding().is_none() {
                match feed(buffer, 0, HEAD_SAMPLE, false, |input| {
                    examiner.examine(input, usize::MAX, Watch::Nothing)
                })? {
                    0 => break,
                    len => buffer.consume(len),
                };
                buffer.remember_bytes_at(examiner.plain_until());
            }
            Ok(())
        })
    }

    /// Which of `Lf`, `CrLf` and `Cr` is written for `\n`.
    pub(super) fn newline_to_write(&self) -> Newline {
        let imitated = self.own_line_end.so_far().filter(|_| self.newline == Newline::Same);
        imitated.unwrap_or(self.newline).definite()
    }

    /// The format of a seekable file. What the file does not show is filled in as a write would.
    pub(super) fn format_of_file(&mut self, buffer: &mut Buffer<'_>) -> Result<Format> {
        self.check_bom(buffer)?;
        self.detect_up_to(buffer, u64::MAX)?;
        let has_content = !buffer.read_at(0, &mut [0])?.is_empty();
        let newline = self.line_end_of_file(buffer)?;
        Ok(self.describe(has_content, newline))
    }

    fn line_end_of_file(&mut self, buffer: &mut Buffer<'_>) -> Result<Option<Newline>> {
        Ok(self.count_line_ends(FileCount::shows_own_line_end, buffer)?.newline())
    }

    /// Counts the line ends of a seekable file from its start, until the count `is_enough`.
    pub(super) fn count_line_ends(
        &mut self,
        is_enough: fn(&FileCount) -> bool,
        buffer: &mut Buffer<'_>,
    ) -> Result<LineCounter> {
        FileCount::update(&mut self.file_count, self.choice.definite(), is_enough, buffer)
    }

    /// The format of a stream, as far as it has been decoded.
    pub(super) fn format_of_stream(&self, buffer: &Buffer<'_>) -> Format {
        self.describe(buffer.has_streamed(), self.own_line_end.so_far())
    }

    fn describe(&self, has_content: bool, newline: Option<Newline>) -> Format {
        let bom = if has_content { self.choice.bom() } else { self.choice.bom_to_write() };
        let newline = newline.unwrap_or(self.newline_to_write());
        Format { encoding: self.choice.to_write(), bom: bom.is_some(), newline }
    }
}

/// The offset from which `auto` examines the text. That is the position, except in a file that is
/// only written, as in mode `a`, where it is the existing contents that matter.
fn start_of_text(buffer: &Buffer<'_>) -> u64 {
    if buffer.is_readable() { buffer.offset() } else { 0 }
}

fn input_kind(buffer: &Buffer<'_>) -> InputKind {
    if buffer.is_seekable() { InputKind::File } else { InputKind::Stream }
}
