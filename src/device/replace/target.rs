//! One file that is to be replaced, from the first look at it to the commit.

use std::io::{ErrorKind, Write};
use std::path::{self, Path, PathBuf};
use std::{fs, io};

use super::new_file::NewFile;
use super::stamp::Stamp;
use crate::device::file_system::like_the_system;

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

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

    /// The same for a path that is no link.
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
        // A rename asks only the folder, and so would go over a file that is protected.
        if self.old.is_some() {
            fs::File::options().write(true).open(&self.path)?;
        }
        NewFile::begin(&self.path)
    }

    /// Fails if the file has changed since it was first seen. See [`NewFile::seal`] for the rest.
    pub(crate) fn commit(&self, new: NewFile, is_right: impl Fn(&str) -> bool) -> io::Result<()> {
        new.seal(is_right)?;
        new.sync()?;
        new.commit(self.old.as_ref())?;
        NewFile::sync_name(&self.path);
        Ok(())
    }

    /// Gives the file these `bytes`, which are in the encoding that it has.
    pub(crate) fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let new = self.begin()?;
        new.file().write_all(bytes)?;
        self.commit(new, |_| true)
    }
}

/// The name that `path` leads to in the end, whether or not a file has it. To replace that keeps
/// the links.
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
