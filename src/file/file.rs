//! The `File` type: its probes, the checks that every call goes through, flushing and closing.

use std::io::ErrorKind as IoKind;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::{fmt, fs, thread};

use super::layers::Layers;
use super::origin::Origin;
use crate::buffer::Buffer;
use crate::device::{Backend, Mode, Owned};
use crate::text::TextLayer;
use crate::{Error, ErrorKind, Result};

/// A buffered file, pipe or other device, read and written as text or as bytes.
///
/// It has one position, in bytes, which all reads, writes and seeks share. A call that fails
/// leaves it where it was. Dropping a file closes it, but only [`close`](Self::close) can report
/// an error.
///
/// A plain `File` owns its device. Only [`Options::reader`](crate::Options::reader) and
/// [`Options::writer`](crate::Options::writer) make one with another [`Backend`].
///
/// ```
/// use std::io::SeekFrom;
/// use uncil_io::{Memory, Options};
///
/// let mut file = Options::new().mode("w+").encoding("shift_jis").wrap(Memory::new())?;
/// file.writeline("一行目")?;
/// let second = file.tell()?;
/// file.writeline("二行目")?;
///
/// file.seek(SeekFrom::Start(second))?;
/// assert_eq!((second, file.readline_str()?), (7, Some("二行目\n")));
/// # Ok::<(), uncil_io::Error>(())
/// ```
pub struct File<D: Backend = Owned> {
    pub(super) layers: Layers<D>,
    pub(super) path: Option<PathBuf>,
    pub(super) origin: Origin,
    pub(super) failed_seek: Option<FailedSeek>,
}

/// A relative seek that failed. Before it failed, it may have ended the text with an escape
/// sequence, which moved the position from `base` to `left_at`. If the seek is repeated, it must
/// still count from `base`.
#[derive(Clone, Copy)]
pub(super) struct FailedSeek {
    pub(super) base: u64,
    pub(super) left_at: u64,
}

/// What a call needs the file to be open for.
#[derive(Clone, Copy)]
pub(super) enum Need {
    Open,
    Read,
    Write,
    Seek,
}

/// # Probes
impl<D: Backend> File<D> {
    /// Whether the file has not been closed.
    pub fn isopen(&self) -> bool {
        self.layers.mode().read || self.layers.mode().write
    }

    /// Whether the file is open for reading.
    pub fn canread(&self) -> bool {
        self.layers.mode().read
    }

    /// Whether the file is open for writing.
    pub fn canwrite(&self) -> bool {
        self.layers.mode().write
    }

    /// Whether the file is open and can seek. Pipes and terminals cannot.
    #[inline]
    pub fn canseek(&self) -> bool {
        let buffer = self.layers.buffer();
        self.isopen()
            && (buffer.is_own_file() || buffer.is_seekable() && !self.origin.has_confined_user())
    }

    /// The path that the file was opened by, if any.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The file of the operating system behind this one, for its metadata, locks and descriptor.
    ///
    /// Pipes and the standard streams have one too. It does not see what is buffered, so
    /// [`flush`](Self::flush) first. After moving its offset, call [`seek`](Self::seek).
    pub fn as_file(&self) -> Option<&fs::File> {
        self.layers.buffer().as_file()
    }
}

/// # Flushing and closing
impl<D: Backend> File<D> {
    /// Writes the buffered output to the device. If that fails, the bytes that the device has not
    /// taken stay buffered for the next flush.
    ///
    /// On a seekable file that is being read, it instead drops the bytes that were read ahead, and
    /// moves the device back to the position.
    pub fn flush(&mut self) -> Result<()> {
        self.call(Need::Open, |text, buffer| {
            if buffer.is_seekable() {
                text.stop_reading(buffer);
            }
            buffer.flush()
        })
    }

    /// Flushes, then waits until the data is on the disk. On a stream it only flushes.
    pub fn sync(&mut self) -> Result<()> {
        self.flush()?;
        self.call(Need::Open, |_, buffer| buffer.sync())
    }

    /// Flushes, then closes the device. The device is closed even if the flush fails. Closing twice
    /// is harmless.
    pub fn close(&mut self) -> Result<()> {
        if !self.isopen() {
            return Ok(());
        }
        // A signal must not interrupt the last flush, since the caller cannot repeat it.
        self.layers.close_fast_paths().1.set_interruptible(false);
        let finished = self.finish();
        self.layers.set_mode(Mode { read: false, write: false, ..self.layers.mode() });
        self.layers.successor = None;
        let (text, buffer) = self.layers.close_fast_paths();
        text.release();
        if self.origin.view.is_some() {
            // The stream stays open for its other users.
            return finished;
        }
        self.origin.release();
        finished.and(buffer.close().map_err(|error| error.in_file(self.path.as_deref())))
    }

    /// Ends the text and flushes, even if one of the two fails.
    pub(super) fn finish(&mut self) -> Result<()> {
        self.call(Need::Open, |text, buffer| match (text.suspend(buffer), buffer.flush()) {
            // Data that did not reach the device matters more than an unfinished character.
            (Err(error), flushed) if error.kind() == ErrorKind::Encoding => flushed.and(Err(error)),
            (ended, flushed) => ended.and(flushed),
        })
    }
}

impl<D: Backend> File<D> {
    /// The path that every call takes unless a fast path serves it. This checks that the file is
    /// open for `need`, changes to a rotated log's successor if that is due, runs `work`, and adds
    /// the file's path to any error.
    #[inline]
    pub(super) fn call<T>(
        &mut self,
        need: Need,
        work: impl FnOnce(&mut TextLayer, &mut Buffer<'_>) -> Result<T>,
    ) -> Result<T> {
        let result = self.check(need).and_then(|()| {
            if matches!(need, Need::Read | Need::Write) {
                self.pass_to_successor(need)?;
            }
            let (text, buffer) = self.layers.close_fast_paths();
            work(text, buffer)
        });
        result.map_err(|error| self.explain(error))
    }

    /// Adds the file's path to `error`, and names the host's quota if that is what stopped a read.
    #[cold]
    pub(super) fn explain(&self, error: Error) -> Error {
        error.under_quota(self.origin.max_read()).in_file(self.path())
    }

    /// Looks for a BOM now, if the file is text and no encoding was named. Otherwise `getencoding`
    /// would say `utf8` until the first read or write, and a caller who passed that name back to
    /// `setencoding` would get a UTF-16 file wrong.
    pub(crate) fn preview_bom(&mut self) {
        if !self.layers.mode().binary
            && self.layers.text().choice().is_default()
            && self.has_contents()
        {
            let (text, buffer) = self.layers.close_fast_paths();
            text.preview_bom(buffer);
        }
    }

    /// Whether the file may have bytes that are safe to look at. Reading a device such as
    /// `/dev/kmsg` consumes its data, so a file of the operating system counts only if it is a
    /// regular file.
    pub(super) fn has_contents(&self) -> bool {
        let is_regular =
            |file: &fs::File| file.metadata().is_ok_and(|it| it.is_file() && it.len() > 0);
        self.canseek() && self.as_file().is_none_or(is_regular)
    }

    pub(crate) fn check_open(&self) -> Result<()> {
        self.check(Need::Open).map_err(|error| error.in_file(self.path()))
    }

    #[inline]
    pub(super) fn check(&self, need: Need) -> Result<()> {
        let is_fit = match need {
            Need::Open => self.isopen(),
            Need::Read => self.layers.mode().read,
            Need::Write => self.layers.mode().write,
            Need::Seek => self.canseek(),
        };
        if is_fit { Ok(()) } else { Err(self.unfit(need)) }
    }

    #[cold]
    fn unfit(&self, need: Need) -> Error {
        match need {
            Need::Read if self.isopen() => {
                Error::io(IoKind::Unsupported, "the file is not open for reading")
            }
            Need::Write if self.isopen() => {
                Error::io(IoKind::Unsupported, "the file is not open for writing")
            }
            Need::Seek if self.isopen() => {
                Error::io(IoKind::NotSeekable, "the file is a stream, which cannot seek")
            }
            _ => Error::io(IoKind::NotConnected, "the file is closed"),
        }
    }
}

/// Refuses text on a binary file, or bytes on a text file.
#[inline]
pub(super) fn check_binary(is_binary: bool, wants_binary: bool) -> Result<()> {
    match (is_binary, wants_binary) {
        (true, false) => {
            Err(Error::wrong_type("the file is in binary mode, so it has blobs, not text"))
        }
        (false, true) => {
            Err(Error::wrong_type("the file is in text mode, so it has text, not blobs"))
        }
        _ => Ok(()),
    }
}

/// Refuses a call on single bytes in text mode.
#[inline]
pub(super) fn check_bytewise(is_binary: bool) -> Result<()> {
    if is_binary {
        return Ok(());
    }
    Err(Error::io(IoKind::InvalidInput, "single bytes need binary mode; call setbinary first"))
}

impl<D: Backend> Drop for File<D> {
    fn drop(&mut self) {
        // Do not flush to a device that has panicked. It may panic again, and it is not known how
        // much of the last write it took.
        if self.layers.buffer().has_panicked() {
            return;
        }
        if thread::panicking() {
            // A second panic would abort the process.
            let _ = panic::catch_unwind(AssertUnwindSafe(|| self.close()));
        } else {
            let _ = self.close();
        }
    }
}

impl<D: Backend> fmt::Debug for File<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("File")
            .field("path", &self.path)
            .field("canread", &self.canread())
            .field("canwrite", &self.canwrite())
            .field("binary", &self.layers.mode().binary)
            .field("encoding", &self.layers.text().choice().encoding().name())
            .finish_non_exhaustive()
    }
}
