//! The items of `unix` and `windows` for any other target, such as WebAssembly.
//!
//! It uses only the standard library. Where that has no files, opening one is an error, and the
//! core and [`Memory`](super::Memory) still work. There are no pipes, and nothing runs at exit.

use std::fs;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::device::{Device, Standard};

pub(crate) use super::disk::sync_all as sync;

pub(crate) fn pipe() -> io::Result<(fs::File, fs::File)> {
    Err(io::ErrorKind::Unsupported.into())
}

pub(crate) fn open(options: &mut fs::OpenOptions, path: &Path) -> io::Result<fs::File> {
    options.open(path)
}

pub(crate) fn seek(mut file: &fs::File, to: SeekFrom) -> io::Result<u64> {
    file.seek(to)
}

pub(crate) fn set_len(file: &fs::File, len: u64) -> io::Result<()> {
    file.set_len(len)
}

pub(crate) fn close(_: fs::File) -> io::Result<()> {
    Ok(())
}

/// There is no way to ask, so only the mode that a file is wrapped in counts.
pub(crate) fn appends(_: &fs::File) -> bool {
    false
}

/// There is no way to ask, so only the mode that a file is wrapped in counts.
pub(crate) fn is_readable(_: &fs::File) -> bool {
    false
}

pub(crate) fn is_pipe_path(_: &Path) -> bool {
    false
}

pub(crate) fn locale_encoding() -> String {
    "utf8".into()
}

pub(crate) fn ansi_and_oem() -> Option<(String, String)> {
    None
}

pub(crate) fn at_exit(_: extern "C" fn()) {}

pub(crate) fn fail_at_exit() {}

pub(crate) fn is_plain_path(path: &Path) -> bool {
    !path.has_root()
}

pub(crate) fn fork_depth() -> u32 {
    0
}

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

/// A stream of `std::io`.
pub(crate) struct StandardStream(Standard);

impl StandardStream {
    pub(crate) fn new(which: Standard) -> Self {
        Self(which)
    }
}

impl Device for StandardStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        io::stdin().read(buffer)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0 {
            Standard::Error => io::stderr().write(bytes),
            Standard::Input | Standard::Output => io::stdout().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// With no C library to take turns with, this is the plain stream.
pub(crate) fn c_stdin() -> impl Device {
    StandardStream(Standard::Input)
}

/// With no C library to take turns with, this is the plain stream.
pub(crate) fn c_output(which: Standard) -> impl Device {
    StandardStream(which)
}
