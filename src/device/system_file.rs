//! Files of the operating system.

use std::fs;
use std::io::{self, IsTerminal, SeekFrom};

use super::device::Device;
use super::platform::{self, Transport};

type Removal = Box<dyn FnOnce() -> io::Result<()> + Send>;

pub(crate) struct SystemFile {
    file: Option<fs::File>,
    transport: Transport,
    readable: bool,
    removal: Option<Removal>,
}

impl SystemFile {
    pub(crate) fn new(file: fs::File, readable: bool) -> Self {
        Self { transport: Transport::of(&file), file: Some(file), readable, removal: None }
    }

    /// A file whose name `remove` takes away when it is closed.
    pub(super) fn temporary(
        file: fs::File,
        remove: impl FnOnce() -> io::Result<()> + Send + 'static,
    ) -> Self {
        Self { removal: Some(Box::new(remove)), ..Self::new(file, true) }
    }
}

fn if_open(file: &Option<fs::File>) -> io::Result<&fs::File> {
    file.as_ref().ok_or_else(|| io::ErrorKind::NotConnected.into())
}

impl Device for SystemFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.readable {
            return Err(io::ErrorKind::Unsupported.into());
        }
        self.transport.read(if_open(&self.file)?, buffer)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.transport.write(if_open(&self.file)?, bytes)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        platform::seek(if_open(&self.file)?, to)
    }

    fn close(&mut self) -> io::Result<()> {
        self.file.take().map_or(Ok(()), platform::close).and(self.remove_temporary_name())
    }

    fn remove_temporary_name(&mut self) -> io::Result<()> {
        match self.removal.take().map_or(Ok(()), |remove| remove()) {
            // A user may keep a temporary file by renaming it.
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            removed => removed,
        }
    }

    fn is_terminal(&self) -> bool {
        self.file.as_ref().is_some_and(IsTerminal::is_terminal)
    }

    fn as_file(&self) -> Option<&fs::File> {
        self.file.as_ref()
    }

    fn set_len(&mut self, len: u64) -> io::Result<()> {
        platform::set_len(if_open(&self.file)?, len)
    }

    fn sync(&mut self) -> io::Result<()> {
        platform::sync(if_open(&self.file)?)
    }
}
