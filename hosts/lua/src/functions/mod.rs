//! The functions that scripts call. They learn how a dialect differs from its `Rules`.
//!
//! Each is safe code that takes a `Call` and returns an `Outcome`. It can fail in two ways, as
//! Lua's own io does. A mistake in the script, such as a bad argument, is a `CallError` and is
//! raised. A failure of the file is a `Refusal`, which the script gets as nil, a message and a
//! code.

pub(crate) mod auxiliary;
pub(crate) mod control;
pub(crate) mod convert;
pub(crate) mod extensions;
pub(crate) mod lines;
pub(crate) mod open;
pub(crate) mod read;
pub(crate) mod write;
