//! Stands in for what only Linux can do.

use std::path::Path;
use std::{fs, io};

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

#[cfg(unix)]
pub(super) fn is_open_for_writing(_file: &fs::File) -> bool {
    false
}
