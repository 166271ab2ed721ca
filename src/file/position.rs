//! The calls that give or move the position, or truncate the file there.

use std::io::SeekFrom;

use super::file::{FailedSeek, File, Need};
use crate::Result;
use crate::buffer::{Buffer, offset_from};
use crate::device::Backend;
use crate::text::TextLayer;

/// # Position
impl<D: Backend> File<D> {
    /// The offset of the first byte that has not been handed out, or of the next one to write.
    ///
    /// While reading, this makes no system call. It fails on a file that cannot seek.
    #[inline(always)]
    pub fn tell(&mut self) -> Result<u64> {
        self.layers.ready_offset().map_or_else(|| self.call(Need::Seek, tell), Ok)
    }

    /// Like [`tell`](Self::tell), but also for a stream, where it counts the bytes so far.
    pub fn offset(&mut self) -> Result<u64> {
        self.call(Need::Open, tell)
    }

    /// Moves to a byte offset, and returns it. In mode `a` the file stays at its end.
    pub fn seek(&mut self, to: SeekFrom) -> Result<u64> {
        if to != SeekFrom::Start(0) {
            self.learn_head();
        }
        let mut failed = self.failed_seek;
        let result = self.call(Need::Seek, |text, buffer| match to {
            SeekFrom::Start(offset) => seek(text, buffer, offset_from(offset, 0)?),
            SeekFrom::End(delta) => {
                text.suspend(buffer)?;
                let target = offset_from(buffer.len()?, delta)?;
                seek(text, buffer, target)
            }
            SeekFrom::Current(delta) => {
                let here = tell(text, buffer)?;
                let base =
                    failed.filter(|last| last.left_at == here).map_or(here, |last| last.base);
                seek(text, buffer, offset_from(base, delta)?)
                    .inspect_err(|_| failed = Some(FailedSeek { base, left_at: buffer.offset() }))
            }
        });
        self.failed_seek = failed.filter(|_| result.is_err());
        result
    }

    /// Moves to the first line that starts at or after `offset`, or else to the end, and returns
    /// that position. Any offset will do, even one inside a character. For a
    /// [follower](crate::Options::follow), the end is never inside a unit of UTF-16 or UTF-32.
    ///
    /// So if a file is divided into byte ranges at any offsets, each line belongs to exactly one
    /// range: the one that it starts in. The first line starts at 0, before any BOM. Without a BOM,
    /// the units of UTF-16 and UTF-32 are counted from where the file was opened, or last changed
    /// to text or to another encoding.
    ///
    /// ```
    /// use uncil_io::{Memory, Options};
    ///
    /// let mut file = Options::new().wrap(Memory::from(&b"\xFF\xFEa\0\r\0\n\0b\0"[..]))?;
    /// assert_eq!(file.seekline(3)?, 8);
    /// assert_eq!(file.readline_str()?, Some("b"));
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn seekline(&mut self, offset: u64) -> Result<u64> {
        if offset == 0 && self.canread() {
            return self.seek(SeekFrom::Start(0));
        }
        let binary = self.layers.mode().binary;
        let (_, target) = self.look_about(|text, buffer| {
            let len = buffer.len()?;
            // Drop the buffered input, as any seek does, so that changes by others show.
            buffer.jump(buffer.offset());
            let follows = text.reader.rules().follow;
            if offset >= len && !follows {
                return Ok(len);
            }
            let finder = text.line_finder(binary, buffer)?;
            let end = if follows { finder.round_down(len).min(len) } else { len };
            Ok(finder.first_start(offset.min(len), len, buffer)?.unwrap_or(end))
        })?;
        Ok(target)
    }

    /// Moves to the nearest start of a line before the position. Returns false at the start of the
    /// file.
    ///
    /// ```
    /// use std::io::SeekFrom;
    /// use uncil_io::{Memory, Options};
    ///
    /// let mut log = Options::new().wrap(Memory::from(&b"one\ntwo\nthree\n"[..]))?;
    /// log.seek(SeekFrom::End(0))?;
    /// assert!(log.backline()? && log.backline()?);
    /// assert_eq!(log.readall_text()?.unwrap(), "two\nthree\n");
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn backline(&mut self) -> Result<bool> {
        let binary = self.layers.mode().binary;
        let (from, _) = self.look_about(|text, buffer| match buffer.offset() {
            0 => Ok(0),
            position => text.line_finder(binary, buffer)?.last_start(position, buffer),
        })?;
        Ok(from > 0)
    }

    /// Lets `find` read anywhere in the file, and moves to the offset that it returns. If it fails,
    /// the position stays. Returns the old position and the new.
    pub(super) fn look_about(
        &mut self,
        find: impl FnOnce(&mut TextLayer, &mut Buffer<'_>) -> Result<u64>,
    ) -> Result<(u64, u64)> {
        self.learn_head();
        let can_read = self.check(Need::Read);
        self.call(Need::Seek, |text, buffer| {
            can_read?;
            text.reading_bytes(buffer)?;
            let from = buffer.tell()?;
            let found = find(text, buffer);
            step(text, buffer, from, *found.as_ref().unwrap_or(&from));
            Ok((from, found?))
        })
    }

    /// Makes the file end at the position. Even if nothing of it is left, later writes keep its
    /// encoding, its BOM and, under [`Newline::Same`](crate::Newline::Same), its line end.
    ///
    /// ```
    /// use std::io::SeekFrom;
    /// use uncil_io::{Memory, Newline, Options};
    ///
    /// let memory = Memory::from(&b"\xEF\xBB\xBFsize=100\r\n"[..]);
    /// let mut file = Options::new().mode("r+").newline(Newline::Same).wrap(memory.clone())?;
    /// let text = file.readall_text()?.unwrap_or_default();
    /// file.seek(SeekFrom::Start(0))?;
    /// file.write(&text.replace("100", "5"))?;
    /// file.truncate()?;
    /// assert_eq!(memory.contents(), b"\xEF\xBB\xBFsize=5\r\n");
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn truncate(&mut self) -> Result<()> {
        let can_seek = self.check(Need::Seek);
        self.call(Need::Write, |text, buffer| {
            can_seek?;
            text.suspend_for_change(buffer)?;
            text.remember_format(buffer)?;
            buffer.truncate()
        })
    }

    /// Whether the file is at its end.
    ///
    /// This is exact on a file that can seek. On a stream it never waits, and is true once a read
    /// has met the end.
    pub fn iseof(&mut self) -> Result<bool> {
        self.pass_to_successor(Need::Read)?;
        self.is_at_end()
    }

    /// [`Self::iseof`] for the current file alone, without changing to a successor.
    pub(super) fn is_at_end(&mut self) -> Result<bool> {
        let mode = self.layers.mode();
        self.call(Need::Open, |text, buffer| match (buffer.is_seekable(), mode.read) {
            (false, _) => {
                text.reader.catch_up(buffer);
                Ok(text.reader.has_met_end(buffer))
            }
            (true, false) => Ok(tell(text, buffer)? >= buffer.len()?),
            (true, true) if mode.binary => {
                text.reading_bytes(buffer)?;
                Ok(buffer.gather(1)? == 0)
            }
            (true, true) => text.reading(buffer)?.is_at_end(),
        })
    }

    /// Runs several reads as one: if `reads` fails, all that it consumed is unread again, on a
    /// pipe too. Writes and changed settings are not undone, and the position stays if the last
    /// call was a write.
    ///
    /// ```
    /// use uncil_io::Options;
    ///
    /// let mut file = Options::new().wrap_reader(&b"name\nRen\xE9\n"[..])?;
    /// let record = |file: &mut uncil_io::File| -> uncil_io::Result<_> {
    ///     Ok([file.readline_text()?, file.readline_text()?].map(Option::unwrap))
    /// };
    /// assert!(file.attempt(record).is_err());
    /// file.setencoding("latin1")?;
    /// assert_eq!(file.attempt(record)?, ["name\n", "René\n"]);
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn attempt<T, E>(&mut self, reads: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        // Change to a rotated log's successor now, since the pin below prevents that during the
        // reads. An error can be ignored here, because the reads will meet it again.
        let _ = self.pass_to_successor(Need::Read);
        let (text, buffer) = self.layers.close_fast_paths();
        let (mark, outer_pin) = (text.mark(buffer), buffer.pin());
        let result = reads(self);
        let (text, buffer) = self.layers.close_fast_paths();
        // If `reads` closed or reopened the file, the pin is gone and there is no way back.
        if buffer.is_pinned() {
            if result.is_err() {
                text.rewind(mark, buffer);
            }
            buffer.unpin(outer_pin);
        }
        result
    }
}

#[inline]
fn tell(text: &mut TextLayer, buffer: &mut Buffer<'_>) -> Result<u64> {
    text.reader.catch_up(buffer);
    buffer.tell()
}

fn seek(text: &mut TextLayer, buffer: &mut Buffer<'_>, target: u64) -> Result<u64> {
    text.suspend(buffer)?;
    let before = buffer.offset();
    let offset = buffer.seek(target)?;
    if offset != before {
        text.note_seek(false);
    }
    if offset == 0 {
        text.note_rewind(buffer);
    }
    Ok(offset)
}

/// Ends a search for a line that began at the position `from`, and moves to `to`.
pub(super) fn step(text: &mut TextLayer, buffer: &mut Buffer<'_>, from: u64, to: u64) {
    buffer.step(from, to);
    if to != from {
        text.note_seek(true);
    }
}
