//! Files of the operating system, and the folders that they are opened in.

use std::fs;
use std::io::{self, IsTerminal, Read, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::{Device, Mode, platform};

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
}

/// What paths are relative to, and what they can reach.
pub(crate) trait Folder: Send + Sync {
    /// Opens with exactly the access that `mode` names.
    fn open_as(&self, path: &Path, mode: Mode) -> io::Result<fs::File>;

    fn file_type(&self, path: &Path) -> io::Result<FileType>;

    fn create_folders(&self, path: &Path) -> io::Result<()>;

    /// A new file that only its user can open, and its name if it was to have one.
    fn temporary(&self, named: bool, append: bool) -> io::Result<(SystemFile, Option<PathBuf>)>;

    fn open(&self, path: &Path, mode: Mode) -> io::Result<SystemFile> {
        // A writer needs to see the BOM or the shift state that the file has. Read access is taken
        // only where it is harmless: on a FIFO it would change when calls block.
        if !mode.read
            && matches!(self.file_type(path), Ok(FileType::Regular) | Err(_))
            && let Ok(file) = self.open_as(path, Mode { read: true, ..mode })
        {
            return Ok(SystemFile::new(file, true));
        }
        Ok(SystemFile::new(self.open_as(path, mode)?, mode.read))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileType {
    Regular,
    Folder,
    Special,
}

impl FileType {
    pub(super) fn new(is_file: bool, is_dir: bool) -> Self {
        match (is_file, is_dir) {
            (true, _) => Self::Regular,
            (_, true) => Self::Folder,
            _ => Self::Special,
        }
    }
}

/// The whole file system, as the process sees it.
pub(crate) struct Ambient;

impl Folder for Ambient {
    fn open_as(&self, path: &Path, mode: Mode) -> io::Result<fs::File> {
        fs::File::options()
            .read(mode.read)
            .write(mode.write)
            .append(mode.append)
            .truncate(mode.truncate)
            .create(mode.creates())
            .create_new(mode.exclusive)
            .open(path)
    }

    fn file_type(&self, path: &Path) -> io::Result<FileType> {
        path.metadata().map(|found| FileType::new(found.is_file(), found.is_dir()))
    }

    fn create_folders(&self, path: &Path) -> io::Result<()> {
        fs::create_dir_all(path)
    }

    fn temporary(&self, named: bool, append: bool) -> io::Result<(SystemFile, Option<PathBuf>)> {
        if !named {
            return Ok((SystemFile::new(tempfile::tempfile()?, true), None));
        }
        let (file, path) = tempfile::Builder::new().append(append).tempfile()?.into_parts();
        let name = path.to_path_buf();
        Ok((SystemFile::temporary(file, || path.close()), Some(name)))
    }
}
