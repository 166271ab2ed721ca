//! One file that is to be replaced, from the first look at it to the commit.

use std::io::{ErrorKind, Write};
use std::path::{self, Path, PathBuf};
use std::{fs, io};

use super::new_file::NewFile;
use super::stamp::{Stamp, changed};
use crate::device::file_system::like_the_system;

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

/// A file that is to be replaced, with its stamp from before it was read.
pub(crate) struct Target {
    path: PathBuf,
    /// `None` if there is no file yet.
    old: Option<Stamp>,
}

impl Target {
    /// Notes the state of the file at `path`, or of the one behind it if that is a symbolic link.
    pub(crate) fn behind(path: &Path) -> io::Result<Self> {
        Self::at(path::absolute(follow_links(path, |link| fs::read_link(link))?)?)
    }

    /// Like [`Self::behind`], for a path that is not a symbolic link.
    pub(crate) fn at(path: PathBuf) -> io::Result<Self> {
        let old = match path.symlink_metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
            Ok(found) if found.is_file() => Some(Stamp::of_path(&path)?),
            Ok(found) if found.is_dir() => return Err(like_the_system(ErrorKind::IsADirectory)),
            Ok(_) => return Err(io::Error::other("only a regular file can be replaced")),
        };
        Ok(Self { path, old })
    }

    pub(crate) fn begin(&self) -> io::Result<NewFile> {
        // A rename needs only permission on the folder, so it would replace a write-protected file.
        // Opening the file for writing checks its own permissions.
        if self.old.is_some() {
            fs::File::options().write(true).open(&self.path)?;
        }
        NewFile::begin(&self.path)
    }

    /// Seals, syncs and commits `new`. Fails if the file has changed or appeared since the first
    /// look. `is_right` is as for [`NewFile::seal`].
    pub(crate) fn commit(&self, new: NewFile, is_right: impl Fn(&str) -> bool) -> io::Result<()> {
        new.seal(is_right)?;
        new.sync()?;
        if self.old.is_none() && self.path.symlink_metadata().is_ok() {
            return Err(changed());
        }
        new.commit(self.old.as_ref())?;
        NewFile::sync_name(&self.path);
        Ok(())
    }

    /// Replaces the contents with `bytes`, which must be in the encoding that the file already has.
    pub(crate) fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let new = self.begin()?;
        new.file().write_all(bytes)?;
        self.commit(new, |_| true)
    }
}

/// Follows symbolic links from `path` to the final name, whether or not a file has that name.
/// Replacing the file there leaves the links intact.
pub(crate) fn follow_links(
    path: &Path,
    read_link: impl Fn(&Path) -> io::Result<PathBuf>,
) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(link) = read_link(&path) else { break };
        path.set_file_name(link);
    }
    // `Path` takes `a/` and `a/.` for `a`, but the system does not.
    match path.to_string_lossy().rsplit(path::is_separator).next() {
        _ if path.as_os_str().is_empty() => Err(like_the_system(ErrorKind::NotFound)),
        Some("" | "." | "..") => Err(like_the_system(ErrorKind::IsADirectory)),
        _ => Ok(path),
    }
}
