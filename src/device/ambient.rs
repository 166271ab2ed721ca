//! The files of the operating system, by path.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::device::Device;
use super::file_system::FileSystem;
use super::mode::Mode;
use super::platform;
use super::system_file::SystemFile;

/// The whole file system, as the process sees it.
pub(crate) struct Ambient;

impl FileSystem for Ambient {
    fn open(&self, path: &Path, mode: Mode) -> io::Result<Box<dyn Device>> {
        open_to_look_back(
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

/// Opens a file through `open_as`, if possible with read access that `mode` does not ask for: a
/// writer needs to see the BOM or the shift state that the file has. A file that `is_special` gets
/// none, since on a FIFO it would change when calls block.
pub(super) fn open_to_look_back(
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
