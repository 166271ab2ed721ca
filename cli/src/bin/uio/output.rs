//! Where `uio cat` writes: standard output, or a file that is replaced only on success.

use std::path::{Path, PathBuf};
use std::{fs, io};

use atomic_write_file::AtomicWriteFile;
use uncil_io::{Handle, Options};

use crate::failure::Failure;

pub(crate) struct Output {
    pub(crate) file: Handle,
    pub(crate) name: PathBuf,
    /// Dropping this leaves the target as it was.
    replacement: Option<AtomicWriteFile>,
}

impl Output {
    pub(crate) fn open(target: Option<&Path>) -> Result<Self, Failure> {
        let Some(name) = target.filter(|&target| target != "-") else {
            return Ok(Self {
                file: uncil_io::stdout(),
                name: "<stdout>".into(),
                replacement: None,
            });
        };
        let options = Options::new().mode("w");
        // A device or a FIFO cannot be replaced, and has no contents to lose.
        if name.metadata().is_ok_and(|found| !found.is_file()) {
            return Ok(Self {
                file: options.open(name)?.into(),
                name: name.into(),
                replacement: None,
            });
        }
        let begin = || -> io::Result<_> {
            let replacement = AtomicWriteFile::open(behind_links(name)?)?;
            Ok((options.wrap_file(replacement.as_file().try_clone()?)?, replacement))
        };
        let (file, replacement) = begin().map_err(|error| Failure::of_path(name, error))?;
        Ok(Self { file: file.into(), name: name.into(), replacement: Some(replacement) })
    }

    pub(crate) fn commit(mut self) -> Result<(), Failure> {
        self.file.lock().close().map_err(|error| Failure::of_path(&self.name, error))?;
        let committed = self.replacement.take().map_or(Ok(()), AtomicWriteFile::commit);
        committed.map_err(|error| Failure::of_path(&self.name, error))
    }
}

/// The file that `path` leads to, which need not exist. Replacing that keeps a symbolic link.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    match (fs::canonicalize(path), fs::read_link(path)) {
        (Err(error), _) if error.kind() != io::ErrorKind::NotFound => Err(error),
        (Err(_), Ok(target)) => behind_links(&path.with_file_name("").join(target)),
        (Err(_), Err(_)) => Ok(path.into()),
        (Ok(real), _) => Ok(real),
    }
}
