//! Paths such as `/dev/fd/3`, which stand for a descriptor and not for a name in a folder.
#![allow(unsafe_code)]

use std::os::fd::{BorrowedFd, RawFd};
use std::path::Path;
use std::{fs, io};

use super::types::Special;
use crate::replace::temporary::folder_of;

/// Opens `path` if it is such a path itself. A link to one, as `/dev/stdout` is, is not.
pub(crate) fn special(path: &Path) -> io::Result<Option<Special>> {
    let number = path.file_name().and_then(|name| name.to_str()?.parse::<RawFd>().ok());
    let Some(number) = number else { return Ok(None) };
    let folder = fs::canonicalize(folder_of(path))?;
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
