//! The one error type.

use std::collections::TryReserveError;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::fault::Fault;

/// The result of every call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of an [`Error`], which is also the type of the exception that a script sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The device failed or refused, or the file is closed or not open for the call.
    Io,
    /// An argument has a value that makes no sense, such as an unknown encoding.
    Value,
    /// Text was used with a binary file or the reverse, or a script passed the wrong type.
    Type,
    /// Bytes are not valid in the encoding, or text cannot be written in it.
    Encoding,
    /// The host's mask leaves the module out.
    Require,
}

impl ErrorKind {
    /// The name of the exception type: `io`, `value`, `type`, `encoding` or `require`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Io => "io",
            Self::Value => "value",
            Self::Type => "type",
            Self::Encoding => "encoding",
            Self::Require => "require",
        }
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What went wrong, in which file, and where.
///
/// It converts to [`io::Error`] and back without loss.
///
/// ```
/// use uncil_io::{ErrorKind, Memory, Options};
///
/// let mut file = Options::new().wrap(Memory::from(b"caf\xE9!".to_vec()))?;
/// let error = file.readline().unwrap_err();
/// assert_eq!((error.kind(), error.offset()), (ErrorKind::Encoding, Some(3)));
/// assert_eq!(error.to_string(), "byte 3: 0xE9 is not valid utf8");
/// # Ok::<(), uncil_io::Error>(())
/// ```
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    cause: io::Error,
    path: Option<PathBuf>,
    offset: Option<u64>,
    accepted: Option<usize>,
    fault: Option<Fault>,
}

impl Error {
    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The nearest [`io::ErrorKind`], for telling `WouldBlock` or `NotFound` from the rest.
    pub fn io_kind(&self) -> io::ErrorKind {
        self.0.cause.kind()
    }

    /// The operating system's error code, if the error came from there.
    pub fn raw_os_error(&self) -> Option<i32> {
        self.0.cause.raw_os_error()
    }

    /// The name of the file, if it has one.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The byte offset of the bad bytes. For text that cannot be encoded, this is the file offset
    /// at which the write began or, from an [`Encoder`](crate::Encoder), the offset of the
    /// character in the text that it was given.
    pub fn offset(&self) -> Option<u64> {
        self.0.offset
    }

    /// How many bytes of its argument a failed write accepted, counting `writeline`'s newline.
    ///
    /// This is usually none or all of them. If it is 0, the call can be repeated. If it is all of
    /// them, do not repeat the call: the next flush writes what the device has not yet taken. It is
    /// in between only if there was no memory to keep the rest.
    pub fn accepted(&self) -> usize {
        self.0.accepted.unwrap_or(0)
    }

    /// What is wrong with the text or with its size. A failure of the device, and a mistake in a
    /// call, have none.
    pub fn fault(&self) -> Option<&Fault> {
        self.0.fault.as_ref()
    }

    /// Whether the encoding `auto` found binary data, and so read nothing as text.
    pub fn is_binary(&self) -> bool {
        self.fault() == Some(&Fault::Binary)
    }

    /// The cause alone, without path or offset. For a system error this is C's `strerror` text.
    pub fn reason(&self) -> String {
        let mut reason = self.0.cause.to_string();
        if let Some(suffix) = reason.rfind(" (os error ") {
            reason.truncate(suffix);
        }
        reason
    }

    #[cold]
    fn new(kind: ErrorKind, cause: io::Error) -> Self {
        Self(Box::new(Details {
            kind,
            cause,
            path: None,
            offset: None,
            accepted: None,
            fault: None,
        }))
    }

    #[cold]
    fn described(kind: ErrorKind, io_kind: io::ErrorKind, reason: impl fmt::Display) -> Self {
        Self::new(kind, io::Error::new(io_kind, reason.to_string()))
    }

    pub(crate) fn io(kind: io::ErrorKind, reason: impl fmt::Display) -> Self {
        Self::described(ErrorKind::Io, kind, reason)
    }

    /// An error of the kind [`Value`](ErrorKind::Value), for a binding's own checks.
    pub fn value(reason: impl fmt::Display) -> Self {
        Self::described(ErrorKind::Value, io::ErrorKind::InvalidInput, reason)
    }

    /// The one of `choices` that has this `name`, or an error that lists them.
    pub(crate) fn choose<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
        let found = choices.iter().find(|(known, _)| *known == name);
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let known: Vec<&str> = choices.iter().map(|&(known, _)| known).collect();
            let (name, known) = (name.escape_debug(), known.join(", "));
            Self::value(format_args!("invalid {what} '{name}': expected one of {known}"))
        })
    }

    /// An error of the kind [`Type`](ErrorKind::Type), for a binding's own checks.
    pub fn wrong_type(reason: impl fmt::Display) -> Self {
        Self::described(ErrorKind::Type, io::ErrorKind::InvalidInput, reason)
    }

    pub(crate) fn encoding(reason: impl fmt::Display) -> Self {
        Self::described(ErrorKind::Encoding, io::ErrorKind::InvalidData, reason)
    }

    pub(crate) fn auto_cannot_write() -> Self {
        Self::value("encoding 'auto' needs text to read; name the encoding to write")
    }

    pub(crate) fn module_not_found() -> Self {
        Self::described(ErrorKind::Require, io::ErrorKind::NotFound, "module not found")
    }

    #[inline]
    pub(crate) fn check_limit(len: usize, limit: usize) -> Result<()> {
        if len > limit { Err(Fault::Limit { most: limit }.into()) } else { Ok(()) }
    }

    /// Turns a [`Fault::Limit`] into a [`Fault::Quota`], if the limit was the host's `max_read`.
    pub(crate) fn under_quota(mut self, max_read: Option<usize>) -> Self {
        let Some(most) = max_read.filter(|&most| self.0.fault == Some(Fault::Limit { most }))
        else {
            return self;
        };
        let fault = Fault::Quota { name: "max_read", most: most as u64, unit: "bytes in one read" };
        self.0.fault = Some(fault.clone());
        self.worded(fault)
    }

    /// The same error with another reason, where the caller knows more than the fault does.
    pub(crate) fn worded(mut self, reason: impl fmt::Display) -> Self {
        self.0.cause = io::Error::new(self.io_kind(), reason.to_string());
        self
    }

    /// A copy of the kind, the reason, the path and the fault. `io::Error` cannot be cloned.
    pub(crate) fn duplicate(&self) -> Self {
        let described = || io::Error::new(self.io_kind(), self.reason());
        let cause = self.raw_os_error().map_or_else(described, io::Error::from_raw_os_error);
        let mut copy = Self::new(self.kind(), cause).in_file(self.path());
        copy.0.fault.clone_from(&self.0.fault);
        copy
    }

    /// Turns an encoding error into success, and returns any other. This is for a look at a file
    /// that need not be valid text.
    pub(crate) fn unless_encoding(self) -> Result<()> {
        if self.kind() == ErrorKind::Encoding { Ok(()) } else { Err(self) }
    }

    pub(crate) fn at(mut self, offset: u64) -> Self {
        self.0.offset = Some(offset);
        self
    }

    pub(crate) fn in_file(mut self, path: Option<&Path>) -> Self {
        if self.0.path.is_none() {
            self.0.path = path.map(Path::to_owned);
        }
        self
    }

    pub(crate) fn with_accepted(mut self, bytes: usize) -> Self {
        self.0.accepted = Some(bytes);
        self
    }

    /// Drops the count of accepted bytes. This is for a write that the library made on its own
    /// account, such as an escape sequence, where the count would mislead the caller.
    pub(crate) fn without_accepted(mut self) -> Self {
        self.0.accepted = None;
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = self.path() {
            write!(f, "{}: ", path.display())?;
        }
        if let Some(offset) = self.offset() {
            write!(f, "byte {offset}: ")?;
        }
        f.write_str(&self.reason())?;
        match self.0.accepted {
            None => Ok(()),
            Some(0) => f.write_str(" (0 bytes of this write were accepted)"),
            Some(len) => write!(f, " ({len} bytes were accepted; flush to write those that wait)"),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.cause.source()
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| Self::new(ErrorKind::Io, error))
    }
}

impl From<Fault> for Error {
    #[cold]
    fn from(fault: Fault) -> Self {
        let mut error = match fault {
            Fault::Limit { .. } => Self::io(io::ErrorKind::FileTooLarge, &fault),
            Fault::Quota { .. } => Self::io(io::ErrorKind::QuotaExceeded, &fault),
            _ => Self::encoding(&fault),
        };
        error.0.fault = Some(fault);
        error
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::new(ErrorKind::Io, io::ErrorKind::OutOfMemory.into())
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::new(error.io_kind(), error)
    }
}
