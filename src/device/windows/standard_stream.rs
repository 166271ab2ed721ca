//! The three standard handles.
#![allow(unsafe_code)]

use std::fs;
use std::io::{self, IsTerminal, SeekFrom};
use std::mem::ManuallyDrop;
use std::os::windows::io::{AsRawHandle, FromRawHandle, RawHandle};

use super::handle;
use super::transport::Transport;
use crate::device::device::{Device, Standard};

/// A standard stream, without the buffer that `std::io` has on it. It is never closed.
pub(crate) struct StandardStream {
    which: Standard,
    file: ManuallyDrop<fs::File>,
    transport: Transport,
}

impl StandardStream {
    pub(crate) fn new(which: Standard) -> Self {
        // SAFETY: the handle belongs to the whole process, and `ManuallyDrop` only borrows it. A
        // process without the stream has a null handle, on which every call fails.
        let file = ManuallyDrop::new(unsafe { fs::File::from_raw_handle(handle_of(which)) });
        if which != Standard::Input && handle::appends(&file) {
            // A handle that appends is at offset 0 until its first write. Without this seek the
            // file would look new, and could be given a second BOM.
            let _ = handle::seek(&file, SeekFrom::End(0));
        }
        Self { which, transport: Transport::of(&file), file }
    }

    pub(super) fn is_console(&mut self) -> bool {
        self.follow_redirection();
        self.transport.is_console()
    }

    pub(super) fn is_on_disk(&self) -> bool {
        handle::is_on_disk(&self.file)
    }

    /// Picks up the current handle of the stream. Redirecting a stream changes its handle, whereas
    /// on Unix the descriptor stays the same.
    fn follow_redirection(&mut self) {
        if self.file.as_raw_handle() != handle_of(self.which) {
            *self = Self::new(self.which);
        }
    }
}

fn handle_of(which: Standard) -> RawHandle {
    match which {
        Standard::Input => io::stdin().as_raw_handle(),
        Standard::Output => io::stdout().as_raw_handle(),
        Standard::Error => io::stderr().as_raw_handle(),
    }
}

impl Device for StandardStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.follow_redirection();
        self.transport.read(&self.file, buffer)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.follow_redirection();
        self.transport.write(&self.file, bytes)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.follow_redirection();
        handle::seek(&self.file, to)
    }

    fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    fn as_file(&self) -> Option<&fs::File> {
        let handle = self.file.as_raw_handle();
        (!handle.is_null() && handle == handle_of(self.which)).then_some(&self.file)
    }

    fn set_len(&mut self, len: u64) -> io::Result<()> {
        self.follow_redirection();
        handle::set_len(&self.file, len)
    }

    fn sync(&mut self) -> io::Result<()> {
        self.follow_redirection();
        handle::sync(&self.file)
    }
}
