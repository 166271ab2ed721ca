//! Files without a name, one sync for many files, and asking whether a file has a writer.
#![allow(unsafe_code)]

use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;
use std::sync::LazyLock;
use std::{fs, io, thread};

use rustix::fs::{AtFlags, CWD};

use super::types::GRACE;

const DESCRIPTORS: &str = "/proc/self/fd";

/// Not in the `libc` crate for every C library.
const F_SETSIG: libc::c_int = 10;

const ZFS: u32 = 0x2FC1_2FC1;

/// A file that is gone when it is closed, unless [`link`] names it. Not every file system has them.
pub(super) fn create_unnamed(folder: &Path, mode: u32) -> Option<fs::File> {
    static CAN_LINK: LazyLock<bool> = LazyLock::new(|| Path::new(DESCRIPTORS).is_dir());
    let mut options = fs::File::options();
    options.read(true).write(true).mode(mode).custom_flags(libc::O_TMPFILE);
    let file = CAN_LINK.then(|| options.open(folder).ok())??;
    // To link such a file, OpenZFS waits until the whole pool has been written out.
    (file_system(&file) != Some(ZFS)).then_some(file)
}

/// Gives `name` to a file from [`create_unnamed`].
pub(crate) fn link(file: &fs::File, name: &Path) -> io::Result<()> {
    let descriptor = format!("{DESCRIPTORS}/{}", file.as_raw_fd());
    Ok(rustix::fs::linkat(CWD, descriptor, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

/// Syncs the file systems that `files` are on, and says whether that has synced them all.
pub(crate) fn sync_together(files: &[&fs::File]) -> bool {
    let mut synced = None;
    let is_synced = files.iter().all(|file| {
        let Ok(device) = file.metadata().map(|metadata| metadata.dev()) else { return false };
        synced.replace(device) == Some(device) || is_local(file) && rustix::fs::syncfs(file).is_ok()
    });
    // Where `syncfs` does not report errors, each file still needs its own sync to learn of one.
    // That is quick, since the data has been written by now.
    is_synced && syncfs_reports_errors(&rustix::system::uname().release().to_string_lossy())
}

/// Whether the kernel `release` is 5.8 or later. Before that, `syncfs` hid failed writes.
fn syncfs_reports_errors(release: &str) -> bool {
    let mut numbers = release.split(|it: char| !it.is_ascii_digit()).map(|it| it.parse().ok());
    (numbers.next().flatten(), numbers.next().flatten()) >= (Some(5_u32), Some(8_u32))
}

/// Whether any process has the file open for writing, or is waiting to open it so. This takes a
/// read lease, which the kernel refuses in those cases. Only the file's owner and root may take a
/// lease, so for other users the answer is always false.
///
/// Until `file` is closed, the lease makes a process that opens it for writing wait.
pub(crate) fn has_writer(file: &fs::File) -> bool {
    // A writer that arrives during the lease sends a signal. The default one would end the process.
    let leased = control(file, F_SETSIG, libc::SIGURG)
        .and_then(|()| control(file, libc::F_SETLEASE, libc::F_RDLCK));
    leased.is_err_and(|error| error.kind() == io::ErrorKind::WouldBlock) && is_local(file)
}

/// Gives up the lease, and waits briefly for the writers that it held back.
pub(crate) fn let_writers_finish(file: &fs::File) {
    let _ = control(file, libc::F_SETLEASE, libc::F_UNLCK);
    thread::sleep(GRACE);
}

fn control(file: &fs::File, command: libc::c_int, argument: libc::c_int) -> io::Result<()> {
    // SAFETY: the descriptor is open, and the commands of this module take an integer.
    let status = unsafe { libc::fcntl(file.as_raw_fd(), command, argument) };
    if status == -1 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// Whether it is safe to rename over a file while it is `open`. Some file systems first move an
/// open file aside, to delete it when it is closed. If the rename then failed or was killed,
/// neither file would be left.
pub(crate) fn can_rename_over(open: &fs::File) -> bool {
    const MOVE_ASIDE: [u32; 6] = [
        0x6969,      // NFS
        0xFF53_4D42, // SMB 1
        0xFE53_4D42, // SMB 2 and 3
        0x5346_414F, // OpenAFS
        0x6B41_4653, // the kernel's AFS
        0x6573_5546, // FUSE
    ];
    file_system(open).is_some_and(|kind| !MOVE_ASIDE.contains(&kind))
}

/// Whether `file` is on a well-known local file system. Network and FUSE file systems refuse leases
/// for reasons of their own, and may ignore `syncfs`.
fn is_local(file: &fs::File) -> bool {
    const LOCAL: [u32; 7] = [
        0xEF53,      // ext2 to ext4
        0x5846_5342, // XFS
        0x9123_683E, // Btrfs
        0xF2F5_2010, // F2FS
        0x0102_1994, // tmpfs
        0x794C_7630, // overlayfs
        ZFS,
    ];
    file_system(file).is_some_and(|kind| LOCAL.contains(&kind))
}

fn file_system(file: &fs::File) -> Option<u32> {
    rustix::fs::fstatfs(file).ok().map(|system| system.f_type as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn syncfs_is_trusted_from_linux_5_8() {
        let releases = ["", "4.18.0-553.el8", "5.7.19", "5.8-rc1", "5.10.0", "6.1.0-13-amd64"];
        assert_eq!(releases.map(syncfs_reports_errors), [false, false, false, true, true, true]);
    }
}
