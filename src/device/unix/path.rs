//! The paths to which the system gives a meaning of their own.

use std::path::Path;

/// Whether `path` is only names of files and folders. On Unix no name is special.
pub(crate) fn is_plain_path(path: &Path) -> bool {
    !path.has_root()
}
