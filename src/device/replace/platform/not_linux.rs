//! Stands in for what only Linux can do.

use std::path::Path;
use std::{fs, io, thread};

use super::types::GRACE;

/// Every file has a name here, so none needs to be given one.
pub(crate) fn link(_file: &fs::File, _name: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub(crate) fn sync_together(_files: &[&fs::File]) -> bool {
    false
}

#[cfg(unix)]
pub(super) fn create_unnamed(_folder: &Path, _mode: u32) -> Option<fs::File> {
    None
}

pub(crate) fn has_writer(_file: &fs::File) -> bool {
    false
}

pub(crate) fn let_writers_finish(_file: &fs::File) {
    thread::sleep(GRACE);
}

/// Whether it is safe to rename over a file while it is `open`. A network file system may move an
/// open file aside first, and for a while no file would have the name.
#[cfg(any(target_os = "macos", target_os = "freebsd"))]
#[allow(clippy::unnecessary_cast, reason = "the types differ between the systems")]
pub(crate) fn can_rename_over(open: &fs::File) -> bool {
    rustix::fs::fstatfs(open)
        .is_ok_and(|system| system.f_flags as u64 & libc::MNT_LOCAL as u64 != 0)
}

/// Windows renames over an open file in one step or refuses, so it is safe to try. On other systems
/// that is not known.
#[cfg(not(any(target_os = "macos", target_os = "freebsd")))]
pub(crate) fn can_rename_over(_open: &fs::File) -> bool {
    cfg!(windows)
}
