//! The system calls behind the default methods of `Device`. They cannot be in `platform`, which
//! itself imports `Device`.

use std::{fs, io};

/// The device number and the inode number of `file`.
#[cfg(unix)]
pub(super) fn identity(file: &fs::File) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    file.metadata().ok().map(|found| (found.dev(), found.ino()))
}

#[cfg(windows)]
#[allow(unsafe_code)]
pub(super) fn identity(file: &fs::File) -> Option<(u64, u64)> {
    use std::os::windows::io::AsRawHandle;
    use windows_sys::Win32::Storage::FileSystem::{
        BY_HANDLE_FILE_INFORMATION, GetFileInformationByHandle,
    };
    let mut found = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: the handle is open, and the call only fills `found`.
    let is_known = unsafe { GetFileInformationByHandle(file.as_raw_handle(), &mut found) } != 0;
    let index = u64::from(found.nFileIndexHigh) << 32 | u64::from(found.nFileIndexLow);
    // Some network drives give every file the index 0.
    (is_known && index != 0).then_some((found.dwVolumeSerialNumber.into(), index))
}

#[cfg(not(any(unix, windows)))]
pub(super) fn identity(_: &fs::File) -> Option<(u64, u64)> {
    None
}

/// Like [`fs::File::sync_all`], but falls back on a plain `fsync` if the file system refuses it.
pub(crate) fn sync_all(file: &fs::File) -> io::Result<()> {
    match file.sync_all() {
        #[cfg(unix)]
        Err(error) => sync_plainly_after(error, file),
        result => result,
    }
}

/// On macOS `sync_all` also empties the drive's cache, which SMB and others refuse. They still take
/// `fsync`. Any other error stands, since a second sync may succeed although data was lost.
#[cfg(unix)]
#[allow(unsafe_code)]
fn sync_plainly_after(error: io::Error, file: &fs::File) -> io::Result<()> {
    let refusals = [libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOTTY, libc::EINVAL];
    if !error.raw_os_error().is_some_and(|code| refusals.contains(&code)) {
        return Err(error);
    }
    // SAFETY: the descriptor is open.
    while unsafe { libc::fsync(std::os::fd::AsRawFd::as_raw_fd(file)) } != 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_sync_that_is_refused_is_tried_plainly_but_one_that_fails_is_not() {
        let file = tempfile::tempfile().unwrap();
        let after = |code| sync_plainly_after(io::Error::from_raw_os_error(code), &file);
        after(libc::ENOTSUP).unwrap();
        assert_eq!(after(libc::EIO).unwrap_err().raw_os_error(), Some(libc::EIO));
    }
}
