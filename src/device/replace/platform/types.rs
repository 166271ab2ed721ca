//! What the systems have in common.

use std::io;
use std::time::Duration;

/// How long to wait for another program that may be about to finish writing the file.
pub(super) const GRACE: Duration = Duration::from_millis(50);

/// A device, and the number of a file on it.
pub(crate) type FileNumber = (u64, u64);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Identity {
    pub(crate) number: FileNumber,
    /// How many hard links it has.
    pub(crate) names: u64,
    /// When its contents or metadata last changed, if the system keeps that.
    pub(crate) changed: Option<(i64, i64)>,
}

/// The error for a part of the old file's metadata that the new one cannot be given.
pub(crate) fn cannot_keep(what: &str) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot keep its {what}: {error}"))
}

/// The error for a folder in which the new file cannot be made.
pub(super) fn cannot_create(error: io::Error) -> io::Error {
    match error.kind() {
        io::ErrorKind::PermissionDenied => {
            io::Error::new(error.kind(), "cannot make a file in its folder: Permission denied")
        }
        _ => error,
    }
}
