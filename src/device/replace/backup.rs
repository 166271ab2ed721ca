//! Keeping the old file under another name.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{fs, io};

use super::new_file::NewFile;
use super::stamp::Stamp;
use super::{path_bytes, platform};

/// Backups whose names are those of their files with a suffix, from which this parses.
#[derive(Clone, Debug)]
pub struct Backups {
    suffix: String,
}

impl FromStr for Backups {
    type Err = &'static str;

    fn from_str(suffix: &str) -> Result<Self, Self::Err> {
        if suffix.is_empty() || suffix.contains(std::path::is_separator) {
            return Err("expected the end of a file name, such as .bak");
        }
        Ok(Self { suffix: suffix.into() })
    }
}

impl Backups {
    /// Whether `path` is the backup of a file beside it, as an earlier run leaves them.
    pub fn includes(&self, path: &Path) -> bool {
        let (name, suffix) = (path_bytes::encode(path), path_bytes::encode(self.suffix.as_ref()));
        name.strip_suffix(&*suffix).is_some_and(|stem| path_bytes::decode(stem).is_file())
    }

    /// Fails if the name for the backup of `path` is taken.
    pub fn ensure_possible(&self, path: &Path, stamp: &Stamp) -> io::Result<()> {
        let backup = self.name_for(path);
        match backup.symlink_metadata() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            Err(error) => Err(failure(&backup, error)),
            Ok(_) if is_name_of(&backup, stamp) => Ok(()),
            Ok(_) => Err(failure(&backup, io::ErrorKind::AlreadyExists.into())),
        }
    }

    /// Gives `path` its backup, if the file still has that stamp.
    ///
    /// A backup is never taken away again, even if the file is then left: another run may have
    /// found it meanwhile, and replaced the file because it was there.
    pub fn make(&self, path: &Path, stamp: &mut Stamp) -> io::Result<()> {
        let can_link = platform::can_share(&stamp.hold_at_rest(path)?.metadata()?);
        let backup = self.name_for(path);
        if is_name_of(&backup, stamp) {
            // It is not one of the links that the user should hear about.
            stamp.identity.names -= 1;
        } else if !can_link || fs::hard_link(path, &backup).is_err() {
            copy(path, &backup).map_err(|error| failure(&backup, error))?;
        }
        Ok(())
    }

    fn name_for(&self, path: &Path) -> PathBuf {
        let mut name = path.as_os_str().to_owned();
        name.push(&self.suffix);
        name.into()
    }
}

/// Whether `backup` is a hard link to the file. One that has a single name is that very name.
fn is_name_of(backup: &Path, stamp: &Stamp) -> bool {
    stamp.identity.names > 1 && Stamp::of_path(backup).is_ok_and(|found| found.is_same_file(stamp))
}

/// For file systems that have no hard links.
fn copy(path: &Path, backup: &Path) -> io::Result<()> {
    let (mut original, copy) = (fs::File::open(path)?, NewFile::modelled_on(Some(path), backup)?);
    io::copy(&mut original, &mut copy.file())?;
    copy.file().set_modified(original.metadata()?.modified()?)?;
    copy.seal(|_| true)?;
    copy.sync()?;
    copy.commit_as_new()
}

fn failure(backup: &Path, error: io::Error) -> io::Error {
    io::Error::other(match error.kind() {
        io::ErrorKind::AlreadyExists => {
            format!("its backup {} exists; move that or use another suffix", backup.display())
        }
        _ => format!("cannot make its backup {}: {error}", backup.display()),
    })
}
