//! What `uio` itself asks of the system: its limit on open files, which files may be written,
//! and which paths are no files.

use std::path::Path;
use std::{fs, io};

/// A path that stands for something already open, which must be written to and not replaced.
pub(crate) enum Special {
    StandardOutput,
    Stream(fs::File),
}

#[cfg(unix)]
pub(crate) fn most_open_files() -> usize {
    use rustix::process::{Resource, getrlimit};
    let limit = getrlimit(Resource::Nofile).current;
    limit.and_then(|limit| limit.try_into().ok()).unwrap_or(usize::MAX)
}

/// Whether the file is marked read-only, or this user may not write to it.
pub(crate) fn is_read_only(path: &Path) -> bool {
    #[cfg(unix)]
    if rustix::fs::access(path, rustix::fs::Access::WRITE_OK) == Err(rustix::io::Errno::ACCESS) {
        return true;
    }
    path.metadata().is_ok_and(|found| found.permissions().readonly())
}

/// Opens `path` if, like `/dev/fd/3`, it stands for a descriptor and not for a name in a folder.
/// A link to such a path, as `/dev/stdout` is, does not.
#[cfg(unix)]
#[allow(unsafe_code)]
pub(crate) fn special(path: &Path) -> io::Result<Option<Special>> {
    use std::os::fd::{BorrowedFd, RawFd};
    let number = path.file_name().and_then(|name| name.to_str()?.parse::<RawFd>().ok());
    let Some(number) = number else { return Ok(None) };
    let folder = fs::canonicalize(path.with_file_name("."))?;
    let is_ours = |own: &&str| fs::canonicalize(own).is_ok_and(|own| own == folder);
    if ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].iter().any(is_ours) {
        if number == libc::STDOUT_FILENO {
            return Ok(Some(Special::StandardOutput));
        }
        path.symlink_metadata()?;
        // SAFETY: the descriptor is open, since its name exists, and no other thread runs yet.
        let descriptor = unsafe { BorrowedFd::borrow_raw(number) };
        // A copy shares its offset, where opening the path would start again from 0.
        return Ok(Some(Special::Stream(descriptor.try_clone_to_owned()?.into())));
    }
    if folder.starts_with("/proc") && folder.ends_with("fd") {
        return Ok(Some(Special::Stream(fs::File::options().append(true).open(path)?)));
    }
    Ok(None)
}

/// Opens `path` if it names a device, as `NUL` and `\\.\pipe\name` do.
#[cfg(windows)]
pub(crate) fn special(path: &Path) -> io::Result<Option<Special>> {
    use std::path::{self, Component, Prefix};
    match path::absolute(path)?.components().next() {
        Some(Component::Prefix(prefix)) => match prefix.kind() {
            Prefix::DeviceNS(name) if name.eq_ignore_ascii_case("CON") => {
                Ok(Some(Special::StandardOutput))
            }
            // `\\.\C:\a.txt` is an ordinary file.
            Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":") => {
                // Only a handle that can read can be recognised as a console, and so get Unicode.
                let reads = name.eq_ignore_ascii_case("CONOUT$");
                Ok(Some(Special::Stream(fs::File::options().read(reads).write(true).open(path)?)))
            }
            _ => Ok(None),
        },
        _ => Ok(None),
    }
}

#[cfg(windows)]
pub(crate) fn most_open_files() -> usize {
    usize::MAX
}
