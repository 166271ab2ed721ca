//! Making and renaming files on Unix.

use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;
use std::time::Duration;
use std::{fs, io, thread};

#[cfg(target_os = "linux")]
use super::linux::{create_unnamed, has_writer};
#[cfg(not(target_os = "linux"))]
use super::not_linux::{create_unnamed, has_writer};
use super::types::{GRACE, Identity, cannot_create};
use super::unix_metadata::copy_owner;
use crate::device::replace::temporary::{Temporary, folder_of};

/// Creates an empty file in the folder of `target`, and returns it with its temporary name, if it
/// has one. If there is a `model`, the new file gets the model's owner, and stays private until
/// `copy_metadata` gives it the model's permissions.
pub(in crate::device::replace) fn create(
    target: &Path,
    model: Option<&Path>,
) -> io::Result<(fs::File, Option<Temporary>)> {
    let mode = if model.is_some() { 0o600 } else { 0o666 };
    let (file, name) = match create_unnamed(folder_of(target), mode) {
        Some(file) => (file, None),
        None => {
            let mut options = fs::File::options();
            options.read(true).write(true).create_new(true).mode(mode);
            let (file, name) =
                Temporary::beside(model.unwrap_or(target), |name| options.open(name))
                    .map_err(cannot_create)?;
            (file, Some(name))
        }
    };
    // The owner is set now, so that a refusal comes before the contents have been written.
    model.map_or(Ok(()), |model| copy_owner(&model.metadata()?, &file))?;
    Ok((file, name))
}

pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

/// Gives each of two files the other's name, in one step. Not every file system can.
#[cfg(any(target_os = "linux", target_os = "macos"))]
pub(crate) fn swap(one: &Path, other: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
pub(crate) fn swap(_one: &Path, _other: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// How long to wait before trying a failed rename again, or `None` to give up. There is one retry,
/// made with the old file closed, since some file systems refuse to replace an open file.
pub(crate) fn pause_before_retry(_error: &io::Error, failures: u32) -> Option<Duration> {
    (failures == 0).then_some(Duration::ZERO)
}

/// Whether a hard link to the file would keep its metadata when the file is replaced.
pub(crate) fn can_share(_file: &fs::Metadata) -> bool {
    true
}

/// Opens what is at `path` now, without following a link or waiting for a FIFO.
pub(crate) fn open_to_inspect(path: &Path) -> io::Result<fs::File> {
    fs::File::options().read(true).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK).open(path)
}

pub(crate) fn inspect(file: &fs::File) -> io::Result<(fs::Metadata, Identity)> {
    file.metadata().map(with_identity)
}

pub(crate) fn inspect_path(path: &Path) -> io::Result<(fs::Metadata, Identity)> {
    path.symlink_metadata().map(with_identity)
}

fn with_identity(metadata: fs::Metadata) -> (fs::Metadata, Identity) {
    let identity = Identity {
        number: (metadata.dev(), metadata.ino()),
        names: metadata.nlink(),
        changed: Some((metadata.ctime(), metadata.ctime_nsec())),
    };
    (metadata, identity)
}

/// Opens the file at `path`, or returns `None` if a program keeps it open for writing.
pub(crate) fn open_without_writers(path: &Path) -> io::Result<Option<fs::File>> {
    let file = open_to_inspect(path)?;
    let is_busy = has_writer(&file) && {
        thread::sleep(GRACE);
        has_writer(&file)
    };
    Ok((!is_busy).then_some(file))
}
