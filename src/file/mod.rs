//! The public handle: its mode, the switch between text and bytes, probes and closing.

mod data;
mod handle;
mod options;
mod read;
mod standard;
mod views;
mod write;

use std::fmt;
use std::io::{ErrorKind as IoKind, SeekFrom};
use std::path::{Path, PathBuf};

use crate::buffer::{Buffering, Lane};
use crate::detect::Certainty;
use crate::device::Mode;
use crate::encoding::Encoding;
use crate::text::{Errors, Newline, Text};
use crate::{Error, Result};
pub use data::{Data, DataRef};
pub use handle::Handle;
pub use options::{Options, open, pipe, tempfile};
pub use read::Lines;
pub use standard::{c_stdin, c_stdout, stderr, stdin, stdout};
pub use views::{Raw, Utf8};

/// A buffered file, pipe or other device, read and written as text or as bytes.
///
/// It has one position, in bytes, which all reads, writes and seeks share. A call that fails
/// leaves it where it was. Dropping a file closes it, but only [`close`](Self::close) can report
/// an error.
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
pub struct File {
    text: Text,
    /// Neither reads nor writes once the file is closed.
    mode: Mode,
    path: Option<PathBuf>,
    lanes: Lanes,
}

/// The smallest calls check one number instead of the file's whole state. Each lane is opened by
/// the full form of its call, and all are closed by anything else that could change the state.
#[derive(Default)]
struct Lanes {
    write_blob: Lane,
    write_text: Lane,
}

/// What a call needs the file to be open for.
#[derive(Clone, Copy)]
enum Need {
    Open,
    Read,
    Write,
    Seek,
}

/// # Probes and settings
impl File {
    /// Whether the file has not been closed.
    pub fn isopen(&self) -> bool {
        self.mode.read || self.mode.write
    }

    /// Whether the file is open for reading.
    pub fn canread(&self) -> bool {
        self.mode.read
    }

    /// Whether the file is open for writing.
    pub fn canwrite(&self) -> bool {
        self.mode.write
    }

    /// Whether the file is open and has offsets, as pipes and terminals do not.
    #[inline]
    pub fn canseek(&self) -> bool {
        self.text.buffer.is_seekable()
    }

    /// The path that the file was opened by, if any.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Whether the file is in binary mode.
    #[inline]
    pub fn getbinary(&self) -> bool {
        self.mode.binary
    }

    /// Switches between binary and text mode, from the next byte on.
    pub fn setbinary(&mut self, binary: bool) -> Result<()> {
        self.call(Need::Open, |text| if binary { text.suspend() } else { Ok(()) })?;
        self.mode.binary = binary;
        Ok(())
    }

    /// The name of the encoding. A read changes it if it finds a BOM or lets `auto` decide.
    pub fn getencoding(&self) -> &'static str {
        self.text.encoding().name()
    }

    /// How sure the file is of [`getencoding`](Self::getencoding).
    pub fn certainty(&self) -> Certainty {
        self.text.certainty()
    }

    /// x
    pub fn alternatives(&self) -> &[crate::Encoding] {
        self.text.alternatives()
    }

    /// Changes the encoding, from the next byte on. A binary file stays binary.
    pub fn setencoding(&mut self, name: &str) -> Result<()> {
        let readable = self.mode.read;
        self.call(Need::Open, |text| text.set_encoding(encoding_for(name, readable)?))
    }

    /// Changes what happens to bytes that cannot be decoded and text that cannot be encoded.
    pub fn seterrors(&mut self, errors: Errors) {
        self.text.reconfigure(|text| text.errors = errors);
    }

    /// Changes how line ends are translated.
    pub fn setnewline(&mut self, newline: Newline) {
        self.close_lanes();
        self.text.reconfigure(|text| text.newline = newline);
    }

    /// Flushes, then changes the buffering.
    pub fn setbuffering(&mut self, buffering: Buffering) -> Result<()> {
        self.flush()?;
        self.text.buffer.set_buffering(buffering, self.mode.write);
        Ok(())
    }
}

/// # Position
impl File {
    /// The offset of the first byte that has not been handed out, or of the next one to write.
    ///
    /// While reading, this makes no system call. It fails on a file that cannot seek.
    #[inline(always)]
    pub fn tell(&mut self) -> Result<u64> {
        self.text.ready_offset().map_or_else(|| self.call(Need::Seek, Text::tell), Ok)
    }

    /// Like [`tell`](Self::tell), but also for a stream, where it counts the bytes so far.
    pub fn offset(&mut self) -> Result<u64> {
        self.call(Need::Open, Text::tell)
    }

    /// Moves to a byte offset, and returns it. In mode `a` the file stays at its end.
    pub fn seek(&mut self, to: SeekFrom) -> Result<u64> {
        self.call(Need::Seek, |text| text.seek(to))
    }

    /// Whether the file is at its end.
    ///
    /// This is exact on a file that can seek. On a stream it never waits, and is true once a read
    /// has met the end.
    pub fn iseof(&mut self) -> Result<bool> {
        let (mode, seekable) = (self.mode, self.canseek());
        self.call(Need::Open, |text| match (seekable, mode.read) {
            (false, _) => Ok(text.has_met_end(mode.binary)),
            (true, false) => Ok(text.tell()? >= text.buffer.len()?),
            (true, true) if mode.binary => Ok(text.begin_raw_read()?.gather(1)? == 0),
            (true, true) => text.is_at_end(),
        })
    }

    /// Runs several reads as one: if `reads` fails, all that it consumed is unread again, on a
    /// pipe too. Writes and changed settings are not undone.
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
        let mark = self.text.mark();
        let result = reads(self);
        self.close_lanes();
        self.text.release(mark, result.is_err() && self.isopen());
        result
    }
}

/// # Flushing and closing
impl File {
    /// Gives what has been written to the device. If that fails, the rest stays for the next flush.
    ///
    /// On a seekable file that is being read, it gives back the read-ahead instead.
    pub fn flush(&mut self) -> Result<()> {
        let writable = self.mode.write;
        self.call(Need::Open, |text| text.flush(writable))
    }

    /// Flushes and releases the device. It is released even if this fails. Closing twice is harmless.
    pub fn close(&mut self) -> Result<()> {
        if !self.isopen() {
            return Ok(());
        }
        let writable = self.mode.write;
        let result = self.call(Need::Open, |text| text.close(writable));
        (self.mode.read, self.mode.write) = (false, false);
        result
    }

    /// Does all of [`close`](Self::close) but release the device.
    fn finish(&mut self) -> Result<()> {
        let writable = self.mode.write;
        self.call(Need::Open, |text| text.finish(writable))
    }
}

impl File {
    /// Runs `work` if the file is fit for it, and puts the path in any error.
    #[inline]
    fn call<T>(&mut self, need: Need, work: impl FnOnce(&mut Text) -> Result<T>) -> Result<T> {
        self.close_lanes();
        let is_fit = match need {
            Need::Open => self.isopen(),
            Need::Read => self.mode.read,
            Need::Write => self.mode.write,
            Need::Seek => self.canseek(),
        };
        let result = if is_fit { work(&mut self.text) } else { Err(self.unfit(need)) };
        result.map_err(|error| error.in_file(self.path()))
    }

    #[inline]
    fn close_lanes(&mut self) {
        self.lanes = Lanes::default();
        self.text.buffer.set_bytewise(false);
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

/// The encoding of that name, if the file can use it.
fn encoding_for(name: &str, has_text_to_read: bool) -> Result<Encoding> {
    let encoding = name.parse()?;
    if encoding == Encoding::AUTO && !has_text_to_read {
        return Err(Error::value("encoding 'auto' needs text to read; name the encoding to write"));
    }
    Ok(encoding)
}

/// Refuses text on a binary file, or bytes on a text file.
fn check_binary(is_binary: bool, wants_binary: bool) -> Result<()> {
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
fn check_bytewise(is_binary: bool) -> Result<()> {
    if is_binary {
        return Ok(());
    }
    Err(Error::io(IoKind::InvalidInput, "single bytes need binary mode; call setbinary first"))
}

impl Drop for File {
    fn drop(&mut self) {
        let _ = self.close();
    }
}

impl fmt::Debug for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("File")
            .field("path", &self.path)
            .field("canread", &self.canread())
            .field("canwrite", &self.canwrite())
            .field("binary", &self.getbinary())
            .field("encoding", &self.getencoding())
            .finish_non_exhaustive()
    }
}
