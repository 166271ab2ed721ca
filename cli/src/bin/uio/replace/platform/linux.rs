//! Files without a name, one sync for many files, and asking whether a file has a writer.
#![allow(unsafe_code)]

use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;
use std::sync::LazyLock;
use std::{fs, io};

use rustix::fs::{AtFlags, CWD};

const DESCRIPTORS: &str = "/proc/self/fd";

/// Not in the `libc` crate for every C library.
const F_SETSIG: libc::c_int = 10;

/// A file that is gone when it is closed, unless [`link`] names it. Not every file system has them.
pub(super) fn create_unnamed(folder: &Path, mode: u32) -> Option<fs::File> {
    static CAN_LINK: LazyLock<bool> = LazyLock::new(|| Path::new(DESCRIPTORS).is_dir());
    let mut options = fs::File::options();
    options.write(true).mode(mode).custom_flags(libc::O_TMPFILE);
    CAN_LINK.then(|| options.open(folder).ok())?
}

pub(crate) fn link(file: &fs::File, name: &Path) -> io::Result<()> {
    let descriptor = format!("{DESCRIPTORS}/{}", file.as_raw_fd());
    Ok(rustix::fs::linkat(CWD, descriptor, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

/// Syncs the file systems that `files` are on, and says whether that has synced them all.
pub(crate) fn sync_together(files: &[&fs::File]) -> bool {
    let mut synced = None;
    files.iter().all(|file| {
        let Ok(device) = file.metadata().map(|metadata| metadata.dev()) else { return false };
        synced.replace(device) == Some(device) || is_local(file) && rustix::fs::syncfs(file).is_ok()
    })
}

/// The kernel refuses a read lease on a file that any process has open for writing. It answers only
/// the file's owner and root; for others this is false.
pub(super) fn is_open_for_writing(file: &fs::File) -> bool {
    let control = |command, argument: libc::c_int| {
        // SAFETY: the descriptor is open, and these commands take an integer.
        let status = unsafe { libc::fcntl(file.as_raw_fd(), command, argument) };
        if status == -1 { Err(io::Error::last_os_error()) } else { Ok(()) }
    };
    // A writer that arrives during the lease sends a signal. The default one would end the process.
    let leased = control(F_SETSIG, libc::SIGURG)
        .and_then(|()| control(libc::F_SETLEASE, libc::F_RDLCK))
        .and_then(|()| control(libc::F_SETLEASE, libc::F_UNLCK));
    leased.is_err_and(|error| error.kind() == io::ErrorKind::WouldBlock) && is_local(file)
}

/// Network and FUSE file systems refuse leases for reasons of their own, and may ignore `syncfs`.
fn is_local(file: &fs::File) -> bool {
    const LOCAL: [u32; 7] = [
        0xEF53,      // ext2 to ext4
        0x5846_5342, // XFS
        0x9123_683E, // Btrfs
        0xF2F5_2010, // F2FS
        0x2FC1_2FC1, // ZFS
        0x0102_1994, // tmpfs
        0x794C_7630, // overlayfs
    ];
    rustix::fs::fstatfs(file).is_ok_and(|system| LOCAL.contains(&(system.f_type as u32)))
}
