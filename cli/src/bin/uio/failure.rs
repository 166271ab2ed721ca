//! Why a command stopped.

use std::io;
use std::path::Path;

use uncil_io::Error;

pub(crate) enum Failure {
    /// The output is a pipe whose reader has gone, as `head` does. That is no fault.
    NobodyIsReading,
    Message(String),
    /// The causes have been printed as they came.
    Reported,
}

impl Failure {
    pub(crate) fn of_path(path: &Path, error: impl Into<Error>) -> Self {
        Self::new(Some(path), &error.into())
    }

    fn new(path: Option<&Path>, error: &Error) -> Self {
        match path {
            _ if error.io_kind() == io::ErrorKind::BrokenPipe => Self::NobodyIsReading,
            Some(path) => Self::Message(format!("{}: {}", path.display(), error.reason())),
            None => Self::Message(error.reason()),
        }
    }

    pub(crate) fn report(&self) {
        if let Self::Message(message) = self {
            crate::notify(message);
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::new(error.path(), &error)
    }
}
