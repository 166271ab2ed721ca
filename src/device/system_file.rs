//! Files of the operating system.

use std::fs;
use std::io::{self, IsTerminal, Read, SeekFrom, Write};

use super::interface::Device;
use super::platform;

type Removal = Box<dyn FnOnce() -> io::Result<()> + Send>;

pub(crate) struct SystemFile {
    file: Option<fs::File>,
    readable: bool,
    removal: Option<Removal>,
}

impl SystemFile {
    pub(crate) fn new(file: fs::File, readable: bool) -> Self {
        Self { file: Some(file), readable, removal: None }
    }

    /// A file whose name `remove` takes away when it is closed.
    pub(super) fn temporary(
        file: fs::File,
        remove: impl FnOnce() -> io::Result<()> + Send + 'static,
    ) -> Self {
        Self { file: Some(file), readable: true, removal: Some(Box::new(remove)) }
    }

    fn file(&self) -> io::Result<&fs::File> {
        self.file.as_ref().ok_or_else(|| io::ErrorKind::NotConnected.into())
    }
}

impl Device for SystemFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.readable {
            return Err(io::ErrorKind::Unsupported.into());
        }
        self.file()?.read(buffer)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file()?.write(bytes)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        platform::seek(self.file()?, to)
    }

    fn close(&mut self) -> io::Result<()> {
        let closed = self.file.take().map_or(Ok(()), platform::close);
        match self.removal.take().map_or(Ok(()), |remove| remove()) {
            // A user may keep a temporary file by renaming it.
            Err(error) if error.kind() != io::ErrorKind::NotFound => closed.and(Err(error)),
            _ => closed,
        }
    }

    fn is_terminal(&self) -> bool {
        self.file.as_ref().is_some_and(IsTerminal::is_terminal)
    }

    fn as_file(&self) -> Option<&fs::File> {
        self.file.as_ref()
    }
}
