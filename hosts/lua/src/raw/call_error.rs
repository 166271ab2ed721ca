//! Why a function gives no results of its own.

use std::collections::TryReserveError;
use std::ffi::{CStr, c_int};

use super::value::{Reply, ValueLocation};

pub(crate) type Outcome<T = Reply> = Result<T, CallError>;

/// All but `Foreign` are errors to raise.
pub(crate) enum CallError {
    /// Lua has raised it already, and it is on the top of the stack.
    Thrown,
    OutOfMemory,
    Message(Vec<u8>),
    Argument(c_int, Vec<u8>),
    /// The argument is not of this type.
    Type(c_int, &'static CStr),
    /// The file here was opened by other code, so the call goes to the method that ours replaced.
    Foreign(ValueLocation),
}

impl CallError {
    pub(crate) fn message(message: impl Into<Vec<u8>>) -> Self {
        Self::Message(message.into())
    }

    pub(crate) fn argument(index: c_int, message: impl Into<Vec<u8>>) -> Self {
        Self::Argument(index, message.into())
    }
}

impl From<TryReserveError> for CallError {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}
