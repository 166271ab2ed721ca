//! Keeping the old file under another name.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{fs, io};

use super::new_file::NewFile;
use super::stamp::Stamp;
use super::{path_bytes, platform};

/// Makes backups that are named by adding a suffix, such as `.bak`, to the name of the file. Parse
/// the suffix to get one.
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
    /// Whether `path` looks like a backup from an earlier run: it ends in the suffix, and there is
    /// a file with the same name without it.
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

    /// Makes the backup of `path`, as a hard link if possible and otherwise as a copy. Fails if the
    /// file has changed since `stamp` was taken.
    ///
    /// A backup is never removed, even if the file ends up not being replaced. Another run may have
    /// seen the backup meanwhile, and replaced the file because it was there.
    pub fn make(&self, path: &Path, stamp: &mut Stamp) -> io::Result<()> {
        let can_link = platform::can_share(&stamp.hold_at_rest(path)?.metadata()?);
        let backup = self.name_for(path);
        if is_name_of(&backup, stamp) {
            // The backup is already a hard link to the file. Do not count it, or it would be
            // reported as a link that was left with the old contents.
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

/// Whether `backup` is a second hard link to the stamped file. If the file has only one link, a
/// match would be the file's own name, which is no backup.
fn is_name_of(backup: &Path, stamp: &Stamp) -> bool {
    stamp.identity.names > 1 && Stamp::of_path(backup).is_ok_and(|found| found.is_same_file(stamp))
}

/// Makes the backup as a copy with the same metadata, for when a hard link cannot be used.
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
