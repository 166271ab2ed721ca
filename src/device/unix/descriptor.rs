//! Files, by their descriptors and their paths.
#![allow(unsafe_code)]

use std::fs;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::os::fd::{AsRawFd, IntoRawFd, OwnedFd};
use std::os::unix::fs::FileTypeExt;
use std::path::Path;

use crate::device::disk::sync_all;

/// The reading and the writing end of a new pipe.
pub(crate) fn pipe() -> io::Result<(fs::File, fs::File)> {
    let (reader, writer) = os_pipe::pipe()?;
    Ok((OwnedFd::from(reader).into(), OwnedFd::from(writer).into()))
}

pub(crate) fn open(options: &mut fs::OpenOptions, path: &Path) -> io::Result<fs::File> {
    options.open(path)
}

pub(crate) fn seek(mut file: &fs::File, to: SeekFrom) -> io::Result<u64> {
    refuse_terminal(file)?;
    file.seek(to)
}

/// Linux refuses a seek on a terminal by itself. macOS and the BSDs let it succeed.
pub(super) fn refuse_terminal(file: &fs::File) -> io::Result<()> {
    if !cfg!(target_os = "linux") && file.is_terminal() {
        return Err(io::Error::from_raw_os_error(libc::ESPIPE));
    }
    Ok(())
}

pub(crate) fn set_len(file: &fs::File, len: u64) -> io::Result<()> {
    file.set_len(len)
}

pub(crate) fn sync(file: &fs::File) -> io::Result<()> {
    // Only these kinds of file are on a disk. Syncing any other gives a result that differs from
    // one system to the next.
    let kind = file.metadata()?.file_type();
    if kind.is_file() || kind.is_dir() || kind.is_block_device() { sync_all(file) } else { Ok(()) }
}

/// Closes `file` and, unlike dropping it, reports an error. A network file system may report a
/// failed write only now.
pub(crate) fn close(file: fs::File) -> io::Result<()> {
    // SAFETY: `into_raw_fd` gives up the descriptor, so it is closed once.
    let result = check(unsafe { libc::close(file.into_raw_fd()) });
    // The descriptor is gone even after an interruption.
    result.or_else(|error| (error.kind() == io::ErrorKind::Interrupted).then_some(()).ok_or(error))
}

/// Whether the system puts every write at the end, as after a shell's `>>`.
pub(crate) fn appends(file: &fs::File) -> bool {
    flags(file).is_some_and(|flags| flags & libc::O_APPEND != 0)
}

pub(crate) fn is_readable(file: &fs::File) -> bool {
    flags(file).is_some_and(|flags| flags & libc::O_ACCMODE != libc::O_WRONLY)
}

fn flags(file: &fs::File) -> Option<libc::c_int> {
    // SAFETY: this command takes no argument and changes nothing.
    Some(unsafe { libc::fcntl(file.as_raw_fd(), libc::F_GETFL) }).filter(|&flags| flags != -1)
}

pub(super) fn check(status: libc::c_int) -> io::Result<()> {
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// Whether `path` is only names of files and folders. On Unix no name is special.
pub(crate) fn is_plain_path(path: &Path) -> bool {
    !path.has_root()
}

/// Whether `path` is that of a pipe by its form alone, which on Unix none is.
pub(crate) fn is_pipe_path(_: &Path) -> bool {
    false
}

/// How bytes get into and out of one file. On Unix that is the same for every kind.
pub(crate) struct Transport;

impl Transport {
    pub(crate) fn of(_: &fs::File) -> Self {
        Self
    }

    pub(crate) fn read(&mut self, mut file: &fs::File, buffer: &mut [u8]) -> io::Result<usize> {
        file.read(buffer)
    }

    pub(crate) fn write(&mut self, mut file: &fs::File, bytes: &[u8]) -> io::Result<usize> {
        file.write(bytes)
    }
}
