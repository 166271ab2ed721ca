//! The trait [`Device`], and the adapters that make a device of a reader or a writer.

use std::fs;
use std::io::{self, Read, Seek, SeekFrom, Write};

use super::disk;

/// An unbuffered source or sink of bytes, for [`Options::wrap`](crate::Options::wrap).
///
/// Every method has a default, so implement only what the device can do. The file does the
/// buffering, the decoding and the line ends.
///
/// The methods have the contracts of their namesakes in [`std::io`]. Reads and writes may be short,
/// and the file repeats a call that fails with `Interrupted`.
///
/// ```
/// use uncil_io::{Device, Options};
///
/// struct Dots;
///
/// impl Device for Dots {
///     fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
///         buffer.fill(b'.');
///         Ok(buffer.len())
///     }
/// }
///
/// let mut file = Options::new().wrap(Dots)?;
/// assert_eq!(file.read_text(3)?.as_deref(), Some("..."));
/// assert!(!file.canseek());
/// # Ok::<(), uncil_io::Error>(())
/// ```
pub trait Device: Send {
    /// Reads into `buffer`, which is never empty, and returns the count of bytes. 0 means the end
    /// of the data for now; a later read may find more.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let _ = buffer;
        Err(io::ErrorKind::Unsupported.into())
    }

    /// Writes a prefix of `bytes`, which is never empty, and returns its length.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let _ = bytes;
        Err(io::ErrorKind::Unsupported.into())
    }

    /// Passes on anything that the device itself holds back.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Moves to a new offset and returns it.
    ///
    /// A new file calls this with `Current(0)`. If that fails with `Unsupported` or `NotSeekable`,
    /// the file treats the device as a stream that cannot seek.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let _ = to;
        Err(io::ErrorKind::NotSeekable.into())
    }

    /// Releases the device, which is then dropped. This is the place to report a late error.
    fn close(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Whether the device is a terminal. Output to a terminal is buffered by line.
    fn is_terminal(&self) -> bool {
        false
    }

    /// The file of the operating system that the device reads or writes, if there is one.
    fn as_file(&self) -> Option<&fs::File> {
        None
    }

    /// Identifies the underlying file, as a device number and an inode number do. Two open devices
    /// must give the same pair if and only if they are on the same file.
    ///
    /// With `None`, a file that has been replaced can be noticed only by its length and its first
    /// bytes.
    fn identity(&self) -> Option<(u64, u64)> {
        self.as_file().and_then(disk::identity)
    }

    /// Truncates the data to `len` bytes, or extends it with zeros. The offset does not change.
    fn set_len(&mut self, len: u64) -> io::Result<()> {
        self.as_file().ok_or(io::ErrorKind::Unsupported)?.set_len(len)
    }

    /// Waits until what has been written is on the disk.
    fn sync(&mut self) -> io::Result<()> {
        match self.as_file().map_or(Ok(()), disk::sync_all) {
            // A file such as `/dev/null` has no disk.
            Err(error) if error.kind() == io::ErrorKind::InvalidInput => Ok(()),
            result => result,
        }
    }

    /// Removes the name of a temporary file, and leaves the file open. The library does this to its
    /// own temporary files when the process exits.
    #[doc(hidden)]
    fn remove_temporary_name(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// One of the three streams that a process starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standard {
    Input,
    Output,
    Error,
}

pub(crate) struct ReadDevice<R>(pub(crate) R);

impl<R: Read + Send> Device for ReadDevice<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

pub(crate) struct ReadSeekDevice<R>(pub(crate) R);

impl<R: Read + Seek + Send> Device for ReadSeekDevice<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

pub(crate) struct WriteDevice<W>(pub(crate) W);

impl<W: Write + Send> Device for WriteDevice<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
