//! The folders that files are opened in.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::mode::Mode;
use super::platform;
use super::system_file::SystemFile;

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
        let mut options = fs::File::options();
        options
            .read(mode.read)
            .write(mode.write)
            .append(mode.append)
            .truncate(mode.truncate)
            .create(mode.creates())
            .create_new(mode.exclusive);
        platform::open(&mut options, path)
    }

    fn file_type(&self, path: &Path) -> io::Result<FileType> {
        if platform::is_pipe_path(path) {
            return Ok(FileType::Special);
        }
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
