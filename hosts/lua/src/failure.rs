//! The two ways to fail in Lua: to raise an error, and to return nil and a message.

use std::ffi::{CStr, c_int};
use std::io;

use uncil_io::{Error, ErrorKind};

use crate::Dialect;
use crate::raw::{Call, Reply};
use crate::value::Value;

pub(crate) type Outcome<T = Reply> = Result<T, Failure>;

/// An error to raise.
pub(crate) enum Failure {
    /// Lua has raised it already, and it is on the top of the stack.
    Thrown,
    Message(String),
    Argument(c_int, String),
    /// The argument is not of this type.
    Type(c_int, &'static CStr),
}

impl Failure {
    pub(crate) fn message(message: impl Into<String>) -> Self {
        Self::Message(message.into())
    }

    pub(crate) fn argument(index: c_int, message: impl ToString) -> Self {
        Self::Argument(index, message.to_string())
    }
}

/// A failure to return.
pub(crate) struct Refusal {
    pub(crate) message: Vec<u8>,
    pub(crate) code: Option<i32>,
}

impl Refusal {
    pub(crate) fn new(message: impl Into<Vec<u8>>) -> Self {
        Self { message: message.into(), code: None }
    }

    /// Puts a file's name before the message.
    pub(crate) fn about(self, name: &[u8]) -> Self {
        Self { message: [name, b": ", &self.message].concat(), ..self }
    }

    pub(crate) fn text(&self) -> String {
        String::from_utf8_lossy(&self.message).into_owned()
    }

    pub(crate) fn reply(self, call: &mut Call) -> Outcome {
        let code = self.code.filter(|_| call.dialect() != Dialect::Cc).map(Value::integer);
        call.reply([Value::Nil, Value::string(self.message)].into_iter().chain(code))
    }
}

/// Says what C's stdio would have said, wherever it has the same failure.
impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let like_c = |code| (code, Error::from(io::Error::from_raw_os_error(code)).reason());
        let (code, message) = match (error.raw_os_error(), error.io_kind()) {
            _ if error.kind() == ErrorKind::Encoding => return Self::new(error.to_string()),
            (Some(code), _) => (code, error.reason()),
            (_, io::ErrorKind::Unsupported | io::ErrorKind::NotConnected) => like_c(libc::EBADF),
            (_, io::ErrorKind::NotSeekable) => like_c(libc::ESPIPE),
            (_, io::ErrorKind::InvalidInput) => like_c(libc::EINVAL),
            (_, io::ErrorKind::PermissionDenied) => (libc::EACCES, error.reason()),
            (_, io::ErrorKind::OutOfMemory) => (libc::ENOMEM, error.reason()),
            (_, io::ErrorKind::FileTooLarge) => (libc::EFBIG, error.reason()),
            _ => (libc::EIO, error.reason()),
        };
        Self { message: message.into(), code: Some(code) }
    }
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        Error::from(error).into()
    }
}

/// Returns the value, or nil and why there is none.
pub(crate) fn reply(call: &mut Call, result: Result<Value, impl Into<Refusal>>) -> Outcome {
    match result {
        Ok(value) => call.reply([value]),
        Err(error) => error.into().reply(call),
    }
}
