//! Why a command, or its work on one file, stopped.

use std::fmt::Display;
use std::io;
use std::path::Path;

use uncil_io::Error;

use crate::console::{self, Shown};
use crate::wording;

pub(crate) enum Failure {
    /// The output is a pipe whose reader has gone, as `head` does. `uio` then ends quietly, with
    /// success.
    NobodyIsReading,
    /// A message that has yet to be printed.
    Message(String),
    /// The reasons have been printed already, so only the exit status remains to be set.
    Reported,
}

impl Failure {
    pub(crate) fn about(path: &Path, reason: impl Display) -> Self {
        Self::Message(format!("{}: {reason}", Shown(path)))
    }

    pub(crate) fn of_path(path: &Path, error: impl Into<Error>) -> Self {
        Self::new(Some(path), &error.into())
    }

    fn new(path: Option<&Path>, error: &Error) -> Self {
        match path {
            _ if error.io_kind() == io::ErrorKind::BrokenPipe => Self::NobodyIsReading,
            Some(path) => Self::about(path, wording::reason(error)),
            None => Self::Message(wording::reason(error)),
        }
    }

    pub(crate) fn report(&self) {
        if let Self::Message(message) = self {
            console::notify(message);
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::new(error.path(), &error)
    }
}
