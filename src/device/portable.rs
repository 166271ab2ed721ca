//! The items of `unix/`, as far as the standard library alone can give them.

use std::fs;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::os::windows::io::OwnedHandle;

use super::interface::{Device, Standard};

pub(super) fn seek(mut file: &fs::File, to: SeekFrom) -> io::Result<u64> {
    // Windows lets a seek on a pipe succeed.
    if !file.metadata().is_ok_and(|found| found.is_file()) {
        return Err(io::ErrorKind::NotSeekable.into());
    }
    file.seek(to)
}

pub(super) fn close(file: fs::File) -> io::Result<()> {
    drop(file);
    Ok(())
}

pub(crate) fn appends(_file: &fs::File) -> bool {
    false
}

pub(crate) fn is_readable(_file: &fs::File) -> bool {
    false
}

/// There is no such hook: a program calls `Handle::flush_all` before it exits.
pub(crate) fn at_exit(_hook: extern "C" fn()) {}

pub(crate) fn fork_depth() -> u32 {
    0
}

pub(crate) fn pipe() -> io::Result<(fs::File, fs::File)> {
    let (reader, writer) = io::pipe()?;
    Ok((OwnedHandle::from(reader).into(), OwnedHandle::from(writer).into()))
}

pub(crate) struct StandardStream(Standard);

impl StandardStream {
    pub(crate) fn new(which: Standard) -> Self {
        Self(which)
    }
}

impl Device for StandardStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0 {
            Standard::Input => io::stdin().read(buffer),
            _ => Err(io::ErrorKind::Unsupported.into()),
        }
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0 {
            Standard::Error => io::stderr().write(bytes),
            _ => io::stdout().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }

    fn is_terminal(&self) -> bool {
        self.0 == Standard::Output && io::stdout().is_terminal()
    }
}

// C's buffers are out of reach, so these go past them.
pub(crate) struct CStdin;

impl CStdin {
    pub(crate) fn new() -> Self {
        Self
    }
}

impl Device for CStdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        io::stdin().read(buffer)
    }
}

pub(crate) struct CStdout;

impl CStdout {
    pub(crate) fn new() -> Self {
        Self
    }
}

impl Device for CStdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
