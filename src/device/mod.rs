//! Where bytes come from and go to. All platform code is in this folder.

mod adapters;
#[cfg(unix)]
mod c_stdio;
mod memory;
mod mode;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "portable.rs")]
pub(crate) mod platform;
#[cfg(feature = "sandbox")]
mod root;
mod system;

use std::io::{self, SeekFrom};

pub(crate) use adapters::{Reader, Writer};
pub use memory::Memory;
pub(crate) use mode::Mode;
#[cfg(feature = "sandbox")]
pub(crate) use root::Root;
pub(crate) use system::{Ambient, FileType, Folder, SystemFile};

/// The platform's newline. Text files write it for `\n`.
pub const NEWLINE: &str = if cfg!(windows) { "\r\n" } else { "\n" };

/// An unbuffered source or sink of bytes, for [`Options::wrap`](crate::Options::wrap).
///
/// Implement what the device can do. The methods have the contracts of their namesakes in
/// [`std::io`]: reads and writes may be short, and `Interrupted` is retried.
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
    /// Reads into `buffer`, which is never empty. 0 means the end, for now.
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
    /// A new file calls this with `Current(0)`. `Unsupported` or `NotSeekable` makes it a stream.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let _ = to;
        Err(io::ErrorKind::NotSeekable.into())
    }

    /// Releases the device, which is then dropped. This is the place to report a late error.
    fn close(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Whether a person reads the output. It is then buffered by line.
    fn is_terminal(&self) -> bool {
        false
    }
}

/// One of the three streams that a process starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standard {
    Input,
    Output,
    Error,
}

/// The device of a closed file.
pub(crate) struct Closed;

impl Device for Closed {}
