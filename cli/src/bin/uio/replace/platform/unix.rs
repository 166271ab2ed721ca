//! Making and renaming files on Unix.

use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;
use std::time::Duration;
use std::{fs, io, thread};

use rustix::process::{Resource, getrlimit};
use tempfile::TempPath;

#[cfg(target_os = "linux")]
use super::linux::{create_unnamed, is_open_for_writing};
#[cfg(not(target_os = "linux"))]
use super::not_linux::{create_unnamed, is_open_for_writing};
use super::types::{Identity, cannot_create};
use super::unix_metadata::copy_owner;
use crate::replace::temporary;

/// How long a writer that is about to finish is given.
const GRACE: Duration = Duration::from_millis(50);

/// An empty file beside `target`, and its name if it has one. If there is a `model`, the file has
/// its owner, and is private until it is given its permissions.
pub(crate) fn create(
    target: &Path,
    model: Option<&Path>,
) -> io::Result<(fs::File, Option<TempPath>)> {
    let mode = if model.is_some() { 0o600 } else { 0o666 };
    let (file, name) = match create_unnamed(temporary::folder_of(target), mode) {
        Some(file) => (file, None),
        None => {
            let mut options = fs::File::options();
            options.write(true).create_new(true).mode(mode);
            let (file, name) =
                temporary::make_beside(target, |name| options.open(name)).map_err(cannot_create)?;
            (file, Some(name))
        }
    };
    // Done now, so that a refusal comes before the work.
    model.map_or(Ok(()), |model| copy_owner(&model.metadata()?, &file))?;
    Ok((file, name))
}

pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

/// Opens what is at `path` now, without following a link or waiting for a FIFO.
pub(crate) fn open_to_inspect(path: &Path) -> io::Result<fs::File> {
    fs::File::options().read(true).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK).open(path)
}

pub(crate) fn identity(_file: &fs::File, metadata: &fs::Metadata) -> io::Result<Identity> {
    Ok(Identity {
        number: (metadata.dev(), metadata.ino()),
        names: metadata.nlink(),
        changed: Some((metadata.ctime(), metadata.ctime_nsec())),
    })
}

pub(crate) fn has_writer(file: &fs::File, _path: &Path) -> bool {
    is_open_for_writing(file) && {
        thread::sleep(GRACE);
        is_open_for_writing(file)
    }
}

pub(crate) fn most_open_files() -> usize {
    let limit = getrlimit(Resource::Nofile).current;
    limit.and_then(|limit| limit.try_into().ok()).unwrap_or(usize::MAX)
}
