//! Making and renaming files on Windows.
//!
//! `ReplaceFileW` would keep the metadata, but it takes several steps, and between two of them the
//! file has no name. So the new file gets the metadata first, and then one rename.

use std::os::windows::fs::{FileTimesExt, MetadataExt, OpenOptionsExt};
use std::path::{Component, Path, Prefix};
use std::time::Duration;
use std::{fs, io, thread};

use tempfile::TempPath;
use windows_sys::Win32::Foundation::{ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_ARCHIVE, FILE_ATTRIBUTE_READONLY, FILE_SHARE_DELETE, FILE_SHARE_READ,
};

use super::types::{Identity, Special, cannot_create, cannot_keep};
use super::windows_security::{copy_security, set_attributes};
use crate::replace::temporary;

/// An empty file beside `target`, and its name. It has the owner, the access list and the alternate
/// data streams of `model`.
pub(crate) fn create(
    target: &Path,
    model: Option<&Path>,
) -> io::Result<(fs::File, Option<TempPath>)> {
    let (file, name) =
        temporary::make_beside(target, |name| fs::File::create_new(name)).map_err(cannot_create)?;
    let Some(model) = model else { return Ok((file, Some(name))) };
    drop(file);
    copy_security(model, &name).map_err(cannot_keep("owner and access list"))?;
    // Only a copy brings the streams, the compression and the encryption along.
    fs::copy(model, &name)?;
    set_attributes(&name, FILE_ATTRIBUTE_ARCHIVE)?;
    let file = fs::File::options().write(true).open(&name)?;
    file.set_len(0)?;
    Ok((file, Some(name)))
}

pub(crate) fn copy_metadata(model: &Path, file: &fs::File, name: Option<&Path>) -> io::Result<()> {
    let old = model.metadata()?;
    file.set_times(fs::FileTimes::new().set_created(old.created()?))?;
    // The archive bit tells backup programs that the contents have changed.
    let attributes = old.file_attributes() | FILE_ATTRIBUTE_ARCHIVE;
    name.map_or(Ok(()), |name| set_attributes(name, attributes)).map_err(cannot_keep("attributes"))
}

pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let attributes = to.metadata().map_or(0, |metadata| metadata.file_attributes());
    if attributes & FILE_ATTRIBUTE_READONLY == 0 {
        return rename_patiently(from, to);
    }
    // A read-only file cannot be renamed over.
    set_attributes(to, attributes & !FILE_ATTRIBUTE_READONLY)?;
    rename_patiently(from, to).inspect_err(|_| drop(set_attributes(to, attributes)))
}

/// A file that is open may refuse to be renamed over. A virus scanner, or our own thread at another
/// name of the file, soon lets go, so this tries for about a second.
fn rename_patiently(from: &Path, to: &Path) -> io::Result<()> {
    let is_busy = |error: &io::Error| {
        let code = error.raw_os_error().map(i32::cast_unsigned);
        matches!(code, Some(ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION))
    };
    for doublings in 0..10 {
        match fs::rename(from, to) {
            Err(error) if is_busy(&error) => thread::sleep(Duration::from_millis(1 << doublings)),
            result => return result,
        }
    }
    fs::rename(from, to)
}

pub(crate) fn open_to_inspect(path: &Path) -> io::Result<fs::File> {
    fs::File::open(path)
}

pub(crate) fn identity(file: &fs::File, _metadata: &fs::Metadata) -> io::Result<Identity> {
    let found = winapi_util::file::information(file)?;
    Ok(Identity {
        number: (found.volume_serial_number(), found.file_index()),
        names: found.number_of_links(),
        changed: None,
    })
}

pub(crate) fn has_writer(_file: &fs::File, path: &Path) -> bool {
    let mut options = fs::File::options();
    let opened = options.read(true).share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE).open(path);
    opened.is_err_and(|error| error.raw_os_error() == Some(ERROR_SHARING_VIOLATION.cast_signed()))
}

/// Opens `path` if it names a device, as `NUL` and `\\.\pipe\name` do.
pub(crate) fn special(path: &Path) -> io::Result<Option<Special>> {
    match std::path::absolute(path)?.components().next() {
        Some(Component::Prefix(prefix)) => match prefix.kind() {
            Prefix::DeviceNS(name) if name.eq_ignore_ascii_case("CON") => {
                Ok(Some(Special::StandardOutput))
            }
            // `\\.\C:\a.txt` is an ordinary file.
            Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":") => {
                Ok(Some(Special::Stream(fs::File::options().write(true).open(path)?)))
            }
            _ => Ok(None),
        },
        _ => Ok(None),
    }
}

pub(crate) fn most_open_files() -> usize {
    usize::MAX
}
