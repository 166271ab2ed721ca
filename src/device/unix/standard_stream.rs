//! Descriptors 0, 1 and 2.
#![allow(unsafe_code)]

use std::fs;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::mem::ManuallyDrop;
use std::os::fd::FromRawFd;

use super::descriptor::{self, appends};
use crate::device::device::{Device, Standard};

/// A standard stream, without the buffer that `std::io` has on it. It is never closed.
pub(crate) struct StandardStream(ManuallyDrop<fs::File>);

impl StandardStream {
    pub(crate) fn new(which: Standard) -> Self {
        let descriptor = match which {
            Standard::Input => libc::STDIN_FILENO,
            Standard::Output => libc::STDOUT_FILENO,
            Standard::Error => libc::STDERR_FILENO,
        };
        // SAFETY: these descriptors belong to the whole process, and `ManuallyDrop` only borrows.
        let mut file = ManuallyDrop::new(unsafe { fs::File::from_raw_fd(descriptor) });
        if which != Standard::Input && appends(&file) {
            // A descriptor that appends is at offset 0 until its first write. Without this seek the
            // file would look new, and could be given a second BOM.
            let _ = file.seek(SeekFrom::End(0));
        }
        Self(file)
    }
}

impl Device for StandardStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        descriptor::seek(&self.0, to)
    }

    fn is_terminal(&self) -> bool {
        self.0.is_terminal()
    }

    fn as_file(&self) -> Option<&fs::File> {
        Some(&self.0)
    }

    fn sync(&mut self) -> io::Result<()> {
        descriptor::sync(&self.0)
    }
}
