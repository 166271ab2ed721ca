//! Characters and lines over the buffer: newlines, byte-order marks and positions.
//!
//! Text is decoded ahead in bulk, while its raw bytes stay unconsumed in the buffer. The buffer
//! catches up only when an offset is needed. So [`Text::suspend`] can drop the decoded text at any
//! moment and lose nothing, which is all that a switch of mode or encoding takes.

mod auto;
mod choice;
mod decode;
mod line_index;
mod read;
mod read_utf8;
mod shifts;
mod watched;
mod window;
mod write;
mod write_utf8;

use std::io::SeekFrom;

use crate::buffer::{Buffer, offset_from};
use crate::detect::Certainty;
use crate::device::NEWLINE;
pub(crate) use crate::encoding::Errors;
use crate::encoding::{Charset, Encoder, Encoding};
use crate::{ErrorKind, Result};
pub(crate) use choice::Choice;
use shifts::Shifts;
use window::Window;
use write_utf8::SplitChar;

/// How line ends are translated in text mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Newline {
    /// CRLF and CR are read as `\n`, which is written as [`NEWLINE`].
    #[default]
    Native,
    /// Nothing is translated, and only `\n` ends a line.
    Keep,
    /// CRLF and CR are read as `\n`, which is written as LF.
    Lf,
    /// CRLF and CR are read as `\n`, which is written as CRLF.
    CrLf,
}

impl Newline {
    fn reads_cr(self) -> bool {
        self != Self::Keep
    }

    fn writes_cr(self) -> bool {
        self == Self::CrLf || self == Self::Native && NEWLINE != "\n"
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    /// The buffer is at the position, and is free for use as bytes.
    Suspended,
    /// The window holds text whose bytes the buffer has not consumed.
    Reading,
    /// The encoder has written the last bytes, and may owe an end to them.
    Writing,
}

pub(crate) struct Text {
    /// Its position is only right while the text layer is suspended.
    pub(crate) buffer: Buffer,
    pub(crate) newline: Newline,
    pub(crate) errors: Errors,
    /// The most bytes in one value.
    pub(crate) limit: usize,
    state: State,
    choice: Choice,
    shifts: Shifts,
    failed_seek: Option<FailedSeek>,

    window: Window,
    /// The offset after a CR that was read with nothing behind it. An LF that arrives there later
    /// is the rest of the same line end.
    open_cr: Option<u64>,

    encoder: Encoder,
    /// Text is being written, and needs no BOM, no CR and no shift state.
    is_simple: bool,
    split_char: SplitChar,
}

#[derive(Clone, Copy)]
struct FailedSeek {
    base: u64,
    left_at: u64,
}

/// A place to return to; see [`Text::mark`].
pub(crate) struct Mark {
    offset: u64,
    shifts: Shifts,
    open_cr: Option<u64>,
    outer_pin: Option<u64>,
}

impl Text {
    pub(crate) fn new(buffer: Buffer, choice: Choice, limit: usize) -> Self {
        Self {
            shifts: Shifts::new(buffer.offset()),
            buffer,
            newline: Newline::default(),
            errors: Errors::default(),
            limit,
            state: State::Suspended,
            choice,
            failed_seek: None,
            window: Window::default(),
            open_cr: None,
            encoder: Encoder::new(),
            is_simple: false,
            split_char: SplitChar::default(),
        }
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.choice.encoding()
    }

    pub(crate) fn alternatives(&self) -> &[Encoding] {
        self.choice.detector.as_ref().map_or(&[], |detector| detector.alternatives())
    }

    pub(crate) fn certainty(&self) -> Certainty {
        self.choice.certainty()
    }

    #[inline]
    pub(crate) fn is_suspended(&self) -> bool {
        self.state == State::Suspended && self.split_char.is_empty()
    }

    /// Brings the buffer to the position, and ends the text that was being written.
    pub(crate) fn suspend(&mut self) -> Result<()> {
        self.stop_reading();
        self.stop_writing()
    }

    /// Starts a call that reads bytes.
    pub(crate) fn begin_raw_read(&mut self) -> Result<&mut Buffer> {
        self.suspend()?;
        self.buffer.begin_read()?;
        Ok(&mut self.buffer)
    }

    pub(crate) fn write_raw(&mut self, bytes: &[u8], newline: bool) -> Result<usize> {
        self.suspend()?;
        self.open_cr = None;
        self.buffer.write(bytes, newline)
    }

    pub(crate) fn set_encoding(&mut self, encoding: Encoding) -> Result<()> {
        self.suspend()?;
        let offset = self.buffer.offset();
        if encoding != self.encoding() {
            self.shifts.restart(offset);
            self.open_cr = None;
        }
        self.choice = Choice::new(Some(encoding), offset);
        Ok(())
    }

    /// Changes the newline or error setting, which does not end the text being written.
    pub(crate) fn reconfigure(&mut self, change: impl FnOnce(&mut Self)) {
        self.stop_reading();
        self.is_simple = false;
        change(self);
    }

    #[inline]
    pub(crate) fn offset(&mut self) -> u64 {
        self.sync();
        self.buffer.offset()
    }

    /// The position, if it follows from the length of the text that has been handed out.
    #[inline(always)]
    pub(crate) fn ready_offset(&self) -> Option<u64> {
        let is_direct = matches!(self.choice.charset(), Charset::Utf8) && self.buffer.is_own_file();
        let len = self.window.unsynced_len().filter(|_| is_direct)?;
        Some(self.buffer.read_offset() + len as u64)
    }

    #[inline]
    pub(crate) fn tell(&mut self) -> Result<u64> {
        self.sync();
        self.buffer.tell()
    }

    pub(crate) fn seek(&mut self, to: SeekFrom) -> Result<u64> {
        let target = match to {
            SeekFrom::Start(offset) => offset_from(offset, 0)?,
            SeekFrom::Current(delta) => return self.seek_by(delta),
            SeekFrom::End(delta) => {
                self.suspend()?;
                offset_from(self.buffer.len()?, delta)?
            }
        };
        self.suspend()?;
        let before = self.buffer.offset();
        let offset = self.buffer.seek(target)?;
        if offset != before {
            self.shifts.note_seek();
        }
        self.failed_seek = None;
        Ok(offset)
    }

    /// Counts from before any escape sequence that the seek adds, even if it has to be repeated.
    fn seek_by(&mut self, delta: i64) -> Result<u64> {
        let here = self.tell()?;
        let base = self
            .failed_seek
            .filter(|failed| failed.left_at == here)
            .map_or(here, |failed| failed.base);
        self.seek(SeekFrom::Start(offset_from(base, delta)?)).inspect_err(|_| {
            self.failed_seek = Some(FailedSeek { base, left_at: self.buffer.offset() })
        })
    }

    pub(crate) fn flush(&mut self, writable: bool) -> Result<()> {
        if self.buffer.is_seekable() {
            self.stop_reading();
        }
        self.buffer.flush(writable)
    }

    /// Ends the text and flushes, even if one of the two fails.
    pub(crate) fn finish(&mut self, writable: bool) -> Result<()> {
        let ended = self.suspend();
        let flushed = self.buffer.flush(writable);
        match ended {
            Err(error) if error.kind() == ErrorKind::Encoding => flushed.and(Err(error)),
            _ => ended.and(flushed),
        }
    }

    pub(crate) fn close(&mut self, writable: bool) -> Result<()> {
        let finished = self.finish(writable);
        (self.state, self.window, self.is_simple) = (State::Suspended, Window::default(), false);
        finished.and(self.buffer.close())
    }

    /// Notes the position, and keeps the bytes after it until [`Self::release`].
    pub(crate) fn mark(&mut self) -> Mark {
        let offset = self.offset();
        let mut shifts = self.shifts;
        if self.state == State::Reading {
            shifts.remember(offset, self.window.shift());
        }
        Mark { offset, shifts, open_cr: self.open_cr, outer_pin: self.buffer.pin() }
    }

    pub(crate) fn release(&mut self, mark: Mark, rewind: bool) {
        if rewind && self.state != State::Writing {
            self.stop_reading();
            self.buffer.rewind(mark.offset);
            (self.shifts, self.open_cr) = (mark.shifts, mark.open_cr);
        }
        self.buffer.unpin(mark.outer_pin);
    }
}
