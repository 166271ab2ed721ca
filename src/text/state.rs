//! What the reader and the writer share: the settings, and what they have learnt of the file.

use super::file_encoding::FileEncoding;
use super::first_line_end::FirstLineEnd;
use super::format::Format;
use super::newline::Newline;
use super::shifts::Shifts;
use crate::Result;
use crate::buffer::Buffer;
use crate::encoding::{Charset, Encoding, Errors};

pub(crate) struct TextState {
    pub(super) encoding: FileEncoding,
    pub(super) newline: Newline,
    pub(super) errors: Errors,
    pub(super) shifts: Shifts,
    /// On a stream, the reader fills this in as it decodes. On a seekable file it is searched for
    /// before the first write, which may go over it.
    pub(super) first_line_end: FirstLineEnd,
}

impl TextState {
    /// For a file that starts at `offset`.
    pub(crate) fn new(
        encoding: FileEncoding,
        newline: Newline,
        errors: Errors,
        offset: u64,
    ) -> Self {
        let (shifts, first_line_end) = (Shifts::new(offset), FirstLineEnd::default());
        Self { encoding, newline, errors, shifts, first_line_end }
    }

    #[inline]
    pub(super) fn charset(&self) -> Charset {
        self.encoding.charset()
    }

    /// Changes the encoding from the position on.
    pub(super) fn set_encoding(&mut self, encoding: Encoding, buffer: &Buffer<'_>) {
        if encoding != self.encoding.encoding() {
            self.shifts.restart(buffer.offset());
        }
        // In mode `a`, the text for `auto` to judge is what the file has already.
        let start = if buffer.is_readable() { buffer.offset() } else { 0 };
        self.encoding = FileEncoding::new(Some(encoding), start);
    }

    /// Learns from a seekable file all that a write needs, before anything in it changes.
    pub(super) fn prepare_to_write(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        self.encoding.prepare_to_write(buffer)?;
        if self.newline == Newline::Same && !self.first_line_end.is_found() {
            let found = FirstLineEnd::of_file(self.charset(), buffer)?.so_far();
            self.first_line_end = FirstLineEnd::Found(found.unwrap_or(Newline::Native.definite()));
        }
        Ok(())
    }

    /// Which of `Lf`, `CrLf` and `Cr` is written for `\n`.
    pub(super) fn newline_to_write(&self) -> Newline {
        let imitated = self.first_line_end.so_far().filter(|_| self.newline == Newline::Same);
        imitated.unwrap_or(self.newline).definite()
    }

    /// The form of a seekable file. Where it shows none, this is the form that a write would give.
    pub(super) fn of_file(&mut self, buffer: &mut Buffer<'_>) -> Result<Format> {
        self.encoding.check_head(buffer)?;
        self.encoding.detect_up_to(buffer, u64::MAX)?;
        let has_content = !buffer.read_at(0, &mut [0])?.is_empty();
        Ok(self.describe(has_content, FirstLineEnd::of_file(self.charset(), buffer)?))
    }

    /// The form of a stream, as far as it has been decoded.
    pub(super) fn of_stream(&self, buffer: &Buffer<'_>) -> Format {
        self.describe(!buffer.stream_head().is_empty(), self.first_line_end)
    }

    fn describe(&self, has_content: bool, first_line_end: FirstLineEnd) -> Format {
        let encoding = &self.encoding;
        Format {
            encoding: encoding.definite(),
            bom: if has_content {
                encoding.has_found_bom()
            } else {
                encoding.bom_to_write().is_some()
            },
            newline: first_line_end.so_far().unwrap_or(self.newline_to_write()),
        }
    }
}
