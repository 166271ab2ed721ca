//! Making and renaming files on Windows.
//!
//! `ReplaceFileW` would keep the metadata, but it takes several steps, and between two of them the
//! file has no name. So the new file gets the metadata first, and then one rename.
#![allow(unsafe_code)]

use std::os::windows::ffi::OsStrExt;
use std::os::windows::fs::{FileTimesExt, MetadataExt, OpenOptionsExt};
use std::path::{self, Component, Path, Prefix};
use std::time::Duration;
use std::{fs, io, ptr};

use windows_sys::Win32::Foundation::{ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GROUP_SECURITY_INFORMATION, GetFileSecurityW,
    OWNER_SECURITY_INFORMATION, SetFileSecurityW,
};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_ARCHIVE, FILE_ATTRIBUTE_READONLY, FILE_READ_ATTRIBUTES, FILE_SHARE_DELETE,
    FILE_SHARE_READ, FILE_WRITE_ATTRIBUTES, SetFileAttributesW,
};

use super::types::{Identity, cannot_create, cannot_keep};
use crate::device::replace::temporary::Temporary;

/// An empty file beside `target`, and its name. It has the owner, the access list and the alternate
/// data streams of `model`.
pub(in crate::device::replace) fn create(
    target: &Path,
    model: Option<&Path>,
) -> io::Result<(fs::File, Option<Temporary>)> {
    let (file, name) =
        Temporary::beside(target, |name| fs::File::create_new(name)).map_err(cannot_create)?;
    let Some(model) = model else { return Ok((file, Some(name))) };
    drop(file);
    copy_security(model, &name).map_err(cannot_keep("owner and access list"))?;
    // Only a copy brings the streams, the compression and the encryption along.
    fs::copy(model, &*name)?;
    set_attributes(&name, FILE_ATTRIBUTE_ARCHIVE)?;
    let file = fs::File::options().read(true).write(true).open(&*name)?;
    file.set_len(0)?;
    Ok((file, Some(name)))
}

pub(crate) fn copy_metadata(
    model: &Path,
    file: &fs::File,
    name: Option<&Path>,
    _is_right: &dyn Fn(&str) -> bool,
) -> io::Result<()> {
    let old = model.metadata()?;
    file.set_times(fs::FileTimes::new().set_created(old.created()?))?;
    // The archive bit tells backup programs that the contents have changed.
    let attributes = old.file_attributes() | FILE_ATTRIBUTE_ARCHIVE;
    name.map_or(Ok(()), |name| set_attributes(name, attributes)).map_err(cannot_keep("attributes"))
}

pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let attributes = to.metadata().map_or(0, |metadata| metadata.file_attributes());
    if attributes & FILE_ATTRIBUTE_READONLY == 0 {
        return fs::rename(from, to);
    }
    // A read-only file cannot be renamed over. Its other hard links share that attribute, and
    // afterwards only a handle can give it back to them.
    let rights = FILE_READ_ATTRIBUTES | FILE_WRITE_ATTRIBUTES;
    let old = fs::File::options().access_mode(rights).open(to)?;
    let (metadata, identity) = inspect(&old)?;
    let shared = (identity.names > 1).then_some(old);
    set_attributes(to, attributes & !FILE_ATTRIBUTE_READONLY)?;
    fs::rename(from, to).inspect_err(|_| drop(set_attributes(to, attributes)))?;
    // The file has been replaced, so this must not fail now.
    let _ = shared.map(|old| old.set_permissions(metadata.permissions()));
    Ok(())
}

pub(crate) fn swap(_one: &Path, _other: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// A file that is open may refuse to be renamed over. A virus scanner, or our own thread at another
/// name of the file, soon lets go, so the tries go on for about a second.
pub(crate) fn pause_before_retry(error: &io::Error, failures: u32) -> Option<Duration> {
    let code = error.raw_os_error().map(i32::cast_unsigned);
    let is_busy = matches!(code, Some(ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION));
    (failures == 0 || is_busy && failures < 11).then(|| Duration::from_millis((1 << failures) / 2))
}

/// Whether a hard link to the file is sure to keep its metadata when the file is replaced. A link
/// to a read-only file keeps that attribute only where an open file can be renamed over.
pub(crate) fn can_share(file: &fs::Metadata) -> bool {
    !file.permissions().readonly()
}

pub(crate) fn open_to_inspect(path: &Path) -> io::Result<fs::File> {
    fs::File::open(path)
}

pub(crate) fn inspect(file: &fs::File) -> io::Result<(fs::Metadata, Identity)> {
    let found = winapi_util::file::information(file)?;
    let identity = Identity {
        number: (found.volume_serial_number(), found.file_index()),
        names: found.number_of_links(),
        changed: None,
    };
    Ok((file.metadata()?, identity))
}

pub(crate) fn inspect_path(path: &Path) -> io::Result<(fs::Metadata, Identity)> {
    inspect(&open_to_inspect(path)?)
}

/// Opens the file at `path`, or returns `None` if a program has it open for writing. Until the
/// returned file is closed, no program can open it for writing.
pub(crate) fn open_without_writers(path: &Path) -> io::Result<Option<fs::File>> {
    match fs::File::options().read(true).share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE).open(path)
    {
        Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION.cast_signed()) => {
            Ok(None)
        }
        opened => opened.map(Some),
    }
}

/// Copies the group, the access list and the owner. Each is set only if it differs, because setting
/// the owner needs a privilege.
fn copy_security(from: &Path, to: &Path) -> io::Result<()> {
    let (from, to) = (wide(from)?, wide(to)?);
    for part in [GROUP_SECURITY_INFORMATION, DACL_SECURITY_INFORMATION, OWNER_SECURITY_INFORMATION]
    {
        // A file system that cannot describe our own file has no access control.
        let Ok(present) = descriptor(&to, part) else { continue };
        let mut wanted = descriptor(&from, part)?;
        if wanted != present {
            // SAFETY: the name ends in a NUL, and the system made the descriptor.
            check(unsafe { SetFileSecurityW(to.as_ptr(), part, wanted.as_mut_ptr().cast()) })?;
        }
    }
    Ok(())
}

fn set_attributes(path: &Path, attributes: u32) -> io::Result<()> {
    let name = wide(path)?;
    // SAFETY: the name ends in a NUL.
    check(unsafe { SetFileAttributesW(name.as_ptr(), attributes) })
}

/// One part of a file's security descriptor, in words for the sake of alignment.
fn descriptor(name: &[u16], part: u32) -> io::Result<Vec<u32>> {
    let mut len = 0;
    // SAFETY: the name ends in a NUL. With no buffer, the call only stores the length.
    unsafe { GetFileSecurityW(name.as_ptr(), part, ptr::null_mut(), 0, &raw mut len) };
    let mut words = vec![0_u32; len.div_ceil(4) as usize];
    let buffer = words.as_mut_ptr().cast();
    // SAFETY: the buffer has `len` bytes.
    check(unsafe { GetFileSecurityW(name.as_ptr(), part, buffer, len, &raw mut len) })?;
    Ok(words)
}

/// The path in the form that starts with `\\?\`, which has no limit on its length.
fn wide(path: &Path) -> io::Result<Vec<u16>> {
    let path = path::absolute(path)?;
    let (start, replaced) = match path.components().next() {
        Some(Component::Prefix(prefix)) => match prefix.kind() {
            Prefix::Disk(_) => (r"\\?\", ""),
            Prefix::UNC(..) => (r"\\?\UNC\", r"\\"),
            _ => ("", ""),
        },
        _ => ("", ""),
    };
    let rest = path.as_os_str().encode_wide().skip(replaced.len());
    Ok(start.encode_utf16().chain(rest).chain([0]).collect())
}

fn check(succeeded: i32) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
