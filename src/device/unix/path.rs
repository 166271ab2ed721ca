//! The paths to which the system gives a meaning of their own.

use std::path::Path;

/// Whether `path` is only names of files and folders. On Unix no name is special.
#[cfg_attr(not(feature = "sandbox"), allow(dead_code))]
pub(crate) fn is_plain_path(path: &Path) -> bool {
    !path.has_root()
}

/// Whether `path` is that of a pipe by its form alone, which on Unix none is.
pub(crate) fn is_pipe_path(_: &Path) -> bool {
    false
}
