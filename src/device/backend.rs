//! The two ways in which a file can hold its source or sink of bytes.
//!
//! A [`Device`] must be `Send`, which a locked standard input is not. So a stream that is only
//! borrowed has a type of its own, and [`Io`] is what the two have in common.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::{fmt, fs};

use super::device::Device;

/// How a [`File`](crate::File) holds its source or sink of bytes: [`Owned`] or [`Borrowed`].
///
/// An owned [`Device`] must be `Send` and `'static`. A borrowed stream need be neither, so it can
/// be a slice or a locked standard input. The trait is sealed: to supply bytes in a new way,
/// implement [`Device`].
///
/// Use it as a bound to write a function that takes either kind of file.
///
/// ```
/// use uncil_io::{Backend, File, Options};
///
/// fn title(file: &mut File<impl Backend>) -> uncil_io::Result<Option<String>> {
///     file.readline_text()
/// }
///
/// let page = Vec::from(*b"Notes\n...");
/// assert_eq!(title(&mut Options::new().reader(&page[..])?)?.unwrap(), "Notes\n");
/// # Ok::<(), uncil_io::Error>(())
/// ```
pub trait Backend: Io {}

/// The calls that a file's buffer makes on its backend. Other crates cannot name this trait, which
/// seals [`Backend`].
pub trait Io {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize>;

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize>;

    fn flush(&mut self) -> io::Result<()>;

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64>;

    /// Releases the device or the stream.
    fn close(&mut self) -> io::Result<()>;

    /// The owned device, for calls such as `sync` and `set_len`. A borrowed stream has none.
    fn device(&mut self) -> Option<&mut dyn Device> {
        None
    }

    fn as_file(&self) -> Option<&fs::File> {
        None
    }

    fn identity(&self) -> Option<(u64, u64)> {
        None
    }
}

/// The backend of a plain `File`: a [`Device`] that the file owns.
pub struct Owned(Box<dyn Device>);

/// Takes the place of a device that has been closed, so that the device can be dropped at once.
struct Closed;

impl Device for Closed {}

impl Owned {
    pub(crate) fn new(device: impl Device + 'static) -> Self {
        Self(Box::new(device))
    }

    pub(crate) fn from_box(device: Box<dyn Device>) -> Self {
        Self(device)
    }
}

impl Backend for Owned {}

impl Io for Owned {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }

    fn close(&mut self) -> io::Result<()> {
        std::mem::replace(self, Self::new(Closed)).0.close()
    }

    fn device(&mut self) -> Option<&mut dyn Device> {
        Some(&mut *self.0)
    }

    fn as_file(&self) -> Option<&fs::File> {
        self.0.as_file()
    }

    fn identity(&self) -> Option<(u64, u64)> {
        self.0.identity()
    }
}

impl fmt::Debug for Owned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Owned").finish_non_exhaustive()
    }
}

/// The stream of [`Options::reader`](crate::Options::reader) or
/// [`Options::writer`](crate::Options::writer), which may borrow for `'a`.
pub struct Borrowed<'a>(BorrowedStream<'a>);

enum BorrowedStream<'a> {
    Reader(Box<dyn Read + 'a>),
    SeekableReader(Box<dyn ReadAndSeek + 'a>),
    Writer(Box<dyn Write + 'a>),
    Closed,
}

trait ReadAndSeek: Read + Seek {}

impl<T: Read + Seek> ReadAndSeek for T {}

impl<'a> Borrowed<'a> {
    pub(crate) fn reader(reader: impl Read + 'a) -> Self {
        Self(BorrowedStream::Reader(Box::new(reader)))
    }

    pub(crate) fn seekable_reader(reader: impl Read + Seek + 'a) -> Self {
        Self(BorrowedStream::SeekableReader(Box::new(reader)))
    }

    pub(crate) fn writer(writer: impl Write + 'a) -> Self {
        Self(BorrowedStream::Writer(Box::new(writer)))
    }
}

impl Backend for Borrowed<'_> {}

impl Io for Borrowed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.0 {
            BorrowedStream::Reader(reader) => reader.read(buffer),
            BorrowedStream::SeekableReader(reader) => reader.read(buffer),
            _ => Err(ErrorKind::Unsupported.into()),
        }
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.0 {
            BorrowedStream::Writer(writer) => writer.write(bytes),
            _ => Err(ErrorKind::Unsupported.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.0 {
            BorrowedStream::Writer(writer) => writer.flush(),
            _ => Ok(()),
        }
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match &mut self.0 {
            BorrowedStream::SeekableReader(reader) => reader.seek(to),
            _ => Err(ErrorKind::NotSeekable.into()),
        }
    }

    fn close(&mut self) -> io::Result<()> {
        self.0 = BorrowedStream::Closed;
        Ok(())
    }
}

impl fmt::Debug for Borrowed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Borrowed").finish_non_exhaustive()
    }
}
