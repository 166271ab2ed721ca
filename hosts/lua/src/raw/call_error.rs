//! Why a function gives no results of its own.

use std::collections::TryReserveError;
use std::ffi::{CStr, c_int};

use super::value::{Reply, ValueLocation};

/// The result of a function that Lua calls, or of a step in one.
pub(crate) type Outcome<T = Reply> = Result<T, CallError>;

/// Why a call ends early. It is returned like any Rust error, so that destructors run. All but
/// `Foreign` are then raised in Lua.
pub(crate) enum CallError {
    /// Lua has raised an error in a protected call, and its value is on the top of the stack.
    Thrown,
    OutOfMemory,
    Message(Vec<u8>),
    /// The argument at this index is bad, for this reason.
    Argument(c_int, Vec<u8>),
    /// The argument at this index is not of the named type.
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
