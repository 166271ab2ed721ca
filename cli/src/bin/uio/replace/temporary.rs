//! The names that a new file has before it takes the place of the old one.

use std::ffi::OsStr;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

use tempfile::{Builder, NamedTempFile, TempPath};

const PREFIX: &str = ".uio-";
const SUFFIX: &str = ".tmp";
const UNIQUE_LEN: usize = 16;

/// Whether a running or killed `uio` made a file of this name.
pub(crate) fn is_temporary(name: &OsStr) -> bool {
    let unique = name.to_str().and_then(|name| name.strip_prefix(PREFIX)?.strip_suffix(SUFFIX));
    unique.is_some_and(|unique| unique.len() == UNIQUE_LEN)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != "").unwrap_or(".".as_ref())
}

/// Has `make` create a file beside `target`, under a random name.
pub(super) fn make_beside<T>(
    target: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, TempPath)> {
    let mut builder = Builder::new();
    builder.prefix(PREFIX).suffix(SUFFIX).rand_bytes(UNIQUE_LEN);
    builder.make_in(folder_of(target), make).map(NamedTempFile::into_parts)
}

/// Has `link` give a finished file a name beside `target`, for the moment before it is renamed.
///
/// The name follows from that of `target`. If a kill leaves it behind, the target is still the old
/// file, so the next run comes here again and clears it away.
pub(super) fn link_beside(
    target: &Path,
    link: impl Fn(&Path) -> io::Result<()>,
) -> io::Result<TempPath> {
    let mut hasher = DefaultHasher::new();
    target.file_name().hash(&mut hasher);
    let name = target.with_file_name(format!("{PREFIX}{:0UNIQUE_LEN$x}{SUFFIX}", hasher.finish()));
    match link(&name) {
        Ok(()) => TempPath::try_from_path(name),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
            let _ = fs::remove_file(name);
            // If its maker is alive after all, it must not rename our file for its own.
            Ok(make_beside(target, link)?.1)
        }
        Err(error) => Err(error),
    }
}
