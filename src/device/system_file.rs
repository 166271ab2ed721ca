//! The files of the operating system: [`SystemFile`] is one that is open, and [`Ambient`] opens
//! them by path.

use std::fs;
use std::io::{self, IsTerminal, SeekFrom};
use std::path::{Path, PathBuf};

use super::device::Device;
use super::file_system::{FileSystem, Mode};
use super::platform::{self, Transport};

/// Removes the name of a temporary file.
type Removal = Box<dyn FnOnce() -> io::Result<()> + Send>;

/// An open file, pipe or terminal of the operating system, as a [`Device`].
pub(crate) struct SystemFile {
    /// `None` once the file has been closed.
    file: Option<fs::File>,
    transport: Transport,
    readable: bool,
    removal: Option<Removal>,
}

impl SystemFile {
    pub(crate) fn new(file: fs::File, readable: bool) -> Self {
        Self { transport: Transport::of(&file), file: Some(file), readable, removal: None }
    }

    /// A temporary file. `remove` is called to delete its name when it is closed.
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

/// The whole file system, as the process sees it.
pub(crate) struct Ambient;

impl FileSystem for Ambient {
    fn open(&self, path: &Path, mode: Mode) -> io::Result<Box<dyn Device>> {
        open_readable_if_possible(
            mode,
            || self.is_special(path),
            |mode| {
                let mut options = fs::File::options();
                options
                    .read(mode.read)
                    .write(mode.write)
                    .append(mode.append)
                    .truncate(mode.truncate);
                platform::open(options.create(mode.create).create_new(mode.exclusive), path)
            },
        )
    }

    fn temporary(&self, named: bool, mode: Mode) -> io::Result<(Box<dyn Device>, Option<PathBuf>)> {
        if !named {
            return Ok((Box::new(SystemFile::new(tempfile::tempfile()?, true)), None));
        }
        let (file, path) = tempfile::Builder::new().append(mode.append).tempfile()?.into_parts();
        let name = path.to_path_buf();
        Ok((Box::new(SystemFile::temporary(file, || path.close())), Some(name)))
    }

    #[cfg(all(feature = "replace", any(unix, windows)))]
    fn replace(&self, path: &Path) -> io::Result<super::file_system::Commit<'_>> {
        let target = super::replace::Target::behind(path)?;
        Ok(Box::new(move |bytes| target.write(bytes)))
    }

    fn is_folder(&self, path: &Path) -> bool {
        !platform::is_pipe_path(path) && path.is_dir()
    }

    fn is_special(&self, path: &Path) -> bool {
        platform::is_pipe_path(path) || path.metadata().is_ok_and(|it| !it.is_file())
    }

    fn create_folders(&self, path: &Path) -> io::Result<()> {
        fs::create_dir_all(path)
    }
}

/// Opens a file through `open_as`, with read access if possible, even if `mode` does not ask for
/// it. A writer needs to see the BOM or the shift state that the file already has.
///
/// A file that `is_special` is opened only as asked, because read access to a FIFO would change
/// when calls block.
pub(super) fn open_readable_if_possible(
    mode: Mode,
    is_special: impl FnOnce() -> bool,
    open_as: impl Fn(Mode) -> io::Result<fs::File>,
) -> io::Result<Box<dyn Device>> {
    if !mode.read
        && !is_special()
        && let Ok(file) = open_as(Mode { read: true, ..mode })
    {
        return Ok(Box::new(SystemFile::new(file, true)));
    }
    Ok(Box::new(SystemFile::new(open_as(mode)?, mode.read)))
}
